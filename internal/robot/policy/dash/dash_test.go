package dash

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner"
)

var robot = Robot{MaxSpeed: 2, MaxAccel: 1, Reach: 0.5}

func TestMeetAgreesWithDrivingIt(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	point := func(size float64) orb.Point { return vec.Rotate(orb.Point{size * rng.Float64()}, 7*rng.Float64()) }
	for range 200 {
		s, w := State{Velocity: point(2)}, planner.Window{End: 60, Position: point(8), Velocity: point(1.5)}
		want, ok := robot.Meet(s, w)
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

func TestMeetFromRest(t *testing.T) {
	// 2 s and 2 m to reach full speed, and 3 s for the other 6 m.
	w := planner.Window{End: 9, Position: orb.Point{8.5, 0}}
	if s, ok := robot.Meet(State{}, w); !ok || math.Abs(s.Time/5-1.02) > 0.02 {
		t.Errorf("got %+v", s)
	}
	w.End = 4.9
	if s, ok := robot.Meet(State{}, w); ok {
		t.Errorf("too soon: %+v", s)
	}
}

func TestFirst(t *testing.T) {
	still := func(x, end float64) planner.Target {
		return planner.Target{Priority: 1, Windows: []planner.Window{{End: end, Position: orb.Point{x, 0}}}}
	}
	east := State{Velocity: orb.Point{2, 0}}
	even, open := func(int) float64 { return 1 }, func(_, _ orb.Point) bool { return true }
	for _, c := range []struct {
		name    string
		from    State
		targets []planner.Target
		open    func(a, b orb.Point) bool
		want    int
	}{
		{"momentum outweighs distance", east, []planner.Target{still(-2, 6), still(4, 6)}, open, 1},
		{"who leaves first is met first", State{}, []planner.Target{still(-2, 99), still(4, 4)}, open, 1},
		{"two outweigh one", State{}, []planner.Target{still(-2, 5), still(4, 5), still(5, 5)}, open, 1},
		{"not through a wall", east, []planner.Target{still(-2, 6), still(4, 6)}, func(_, b orb.Point) bool { return b[0] < 3 }, 0},
		{"nobody", east, []planner.Target{{Priority: 1}, still(-2, 2)}, open, -1},
	} {
		if got := robot.First(c.from, c.targets, even, c.open); got != c.want {
			t.Errorf("%s: got %d", c.name, got)
		}
	}
}
