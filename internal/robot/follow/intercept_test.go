package follow

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner"
)

var robot = pointMass{MaxSpeed: 2, MaxAccel: 1, Reach: 0.5}

func TestInterceptAgreesWithDrivingIt(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	point := func(size float64) orb.Point { return vec.Rotate(orb.Point{size * rng.Float64()}, 7*rng.Float64()) }
	for range 200 {
		s, w := motion{Velocity: point(2)}, planner.Window{End: 60, Position: point(8), Velocity: point(1.5)}
		want, ok := robot.intercept(s, w)
		if !ok {
			t.Fatalf("%+v does not meet the slower %+v", s, w)
		}
		const steps = 5000
		for range steps {
			s.Velocity = vec.Add(s.Velocity, vec.Limit(vec.Sub(want.Velocity, s.Velocity), robot.MaxAccel*want.Time/steps))
			s.Position = vec.Step(s.Position, s.Velocity, want.Time/steps)
		}
		if vec.Dist(s.Position, want.Position) > 0.02 || vec.Dist(want.Position, w.At(want.Time)) > robot.Reach+1e-9 {
			t.Fatalf("driven to %v, said %+v, and the target is at %v", s.Position, want, w.At(want.Time))
		}
	}
}

func TestInterceptFromRest(t *testing.T) {
	// 2 s and 2 m to reach full speed, and 3 s for the other 6 m.
	w := planner.Window{End: 9, Position: orb.Point{8.5, 0}}
	if s, ok := robot.intercept(motion{}, w); !ok || math.Abs(s.Time/5-1.02) > 0.02 {
		t.Errorf("got %+v", s)
	}
	w.End = 4.9
	if s, ok := robot.intercept(motion{}, w); ok {
		t.Errorf("too soon: %+v", s)
	}
}
