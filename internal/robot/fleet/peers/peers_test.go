package peers

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner/space"
)

func TestASilentRobotLiesInsideItsBodyWheneverItBeganToBrake(t *testing.T) {
	const radius, speed, accel = 0.3, 2.0, 1.5
	var s Set
	s.Hear(10, msg.RobotStatus{Time: 10, Robot: "r1", Velocity: orb.Point{speed, 0}, Radius: radius, MaxAccel: accel})
	for _, delay := range []float64{0, 0.1, 0.35, 0.4} {
		x, v := 0.0, speed
		for age := 0.001; age < 4; age += 0.001 {
			if age > delay {
				v = max(v-accel*0.001, 0)
			}
			x += v * 0.001
			const slack = 0.02 // which the radius of a plan has to spare
			if p := s.At(10 + age)[0]; math.Abs(p.Position[0]-x)+radius > p.Radius+slack || p.Silent != (10+age-10 >= SilentAfter) {
				t.Fatalf("braking after %g s, it is at %.2f after %.2f s, and taken to be %+v", delay, x, age, p)
			}
		}
	}
	if len(Settled(s.At(11.2), nil, 9)) != 0 || len(Settled(s.At(11.6), nil, 9)) != 1 {
		t.Error("it should be on the map once it is at rest")
	}
}

func TestARobotIsStuckOnlyIfItShouldMoveAndDoesNot(t *testing.T) {
	for name, c := range map[string]struct {
		maxSpeed, speed, turn float64
		shouldMove, queues    bool
		want                  float64
	}{
		"held":              {1, 0, 0, true, false, 1.5},
		"resting":           {1, 0, 0, false, false, 0},
		"slow":              {0.05, 0.05, 0, true, false, 0},
		"behind another":    {1, 0, 0, true, true, 11.5},
		"spinning for ever": {1, 0, 1, true, false, 11.5},
	} {
		var h Headway
		got := 0.0
		for time := 0.0; time < 20 && got == 0; time += 0.125 {
			s := msg.RobotStatus{Time: 100 + time, Position: orb.Point{c.speed * time, 0}, MaxSpeed: c.maxSpeed, MaxAccel: 1}
			if h.Watch(s, c.turn*time, c.shouldMove, c.queues); h.Stuck() {
				got = time
			}
		}
		if got != c.want {
			t.Errorf("%s: stuck after %g s, want %g", name, got, c.want)
		}
	}
}

// The twin is the exact shortest path, through an aisle at any angle that leaves the robot 2 cm.
func TestARetreatFindsItsWayOutOfAnyAisle(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		angle := 2 * math.Pi * rng.Float64()
		at := func(x, y float64) orb.Point { return vec.Rotate(orb.Point{x, y}, angle) }
		free, err := space.Prepare(t.Context(), space.World{Radius: 0.25, Obstacles: []orb.Polygon{
			{{at(-9, 0.26), at(5, 0.26), at(5, 0.5), at(-9, 0.5)}}, {{at(-9, -0.26), at(5, -0.26), at(5, -0.5), at(-9, -0.5)}},
		}})
		if err != nil {
			t.Fatal(err)
		}
		from, other := at(-7+10*rng.Float64(), 0), at(-8, 0)
		way := retreat(free, from, func(p orb.Point) bool { return vec.Dist(p, other) < 0.5 }, func(p orb.Point) bool { return !plugs(free, p, 0.7) })
		if way == nil {
			t.Fatalf("there is no way from %v at the angle %g", from, angle)
		}
		end := way[len(way)-1]
		shortest, _ := free.Path(from, end)
		if x := vec.Rotate(end, -angle)[0]; x < 4.5 || x > 6.2 || length(way) > 1.1*length(shortest) {
			t.Errorf("it ends at %.2f after %.2f m, where %.2f m would do", x, length(way), length(shortest))
		}
	}
}

func TestACorneredRobotAndItsQueueOutrankTheQueueThatCorneredIt(t *testing.T) {
	head := Precedence(Driving, 3)
	for range 3 { // one of the new queue is cornered in turn
		cornered := overruling(head - 5)
		if cornered-5 <= head || cornered >= Precedence(Driving, 2) {
			t.Fatalf("it has %d against %d", cornered, head)
		}
		head = cornered
	}
}
