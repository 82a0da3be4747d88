package mpc

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

func open(orb.Point) float64 { return 99 }

// crowd returns a moving robot among some people, the first of whom are targets.
func crowd(rng *rand.Rand, people int) Scene {
	point := func(size float64) orb.Point {
		return vec.Rotate(orb.Point{size * math.Sqrt(rng.Float64())}, 7*rng.Float64())
	}
	s := Scene{
		Robot:  Robot{Differential: rng.IntN(2) == 0, MaxSpeed: 2, MaxReverse: 0.5, MaxAccel: 2, MaxTurnRate: 3, Radius: 0.2},
		Period: 0.05, Velocity: point(2), Room: open,
	}
	s.Yaw = vec.Angle(s.Velocity)
	dwell := float64(rng.IntN(2))
	for i := range people {
		b := msg.Body{ID: strconv.Itoa(i), Position: point(6), Velocity: point(1.6), Radius: 0.25, PositionError: 0.02, VelocityError: 0.5 * rng.Float64()}
		s.Bodies = append(s.Bodies, b)
		meeting := msg.Rendezvous{Target: b.ID, Position: b.Position, Velocity: b.Velocity, Reach: 0.8, MeetingRadius: 0.95, Dwell: dwell, Latest: 6 * rng.Float64()}
		if i < 2 {
			s.Goals = append(s.Goals, meeting)
		} else if i < 7 {
			s.Passing = append(s.Passing, meeting)
		}
	}
	return s
}

// eachPolicy calls try with many policies in each of some random crowds.
func eachPolicy(scenes int, try func(r *roller, p policy)) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range scenes {
		var r roller
		r.load(new(crowd(rng, 12)))
		each := func(p policy) { try(&r, p) }
		r.approaches(each)
		r.evasions(rng.Float64(), func() bool { return false }, each)
	}
}

func TestARolloutIsGivenUpOnlyIfItWouldPassTheLimit(t *testing.T) {
	eachPolicy(60, func(r *roller, p policy) {
		whole, _ := r.rollOut(p, math.Inf(1))
		if cost, _ := r.rollOut(p, whole+1e-9); cost != whole {
			t.Fatalf("%+v costs %g, and %g with that limit", p, whole, cost)
		}
	})
}

func TestPassingOverFarBodiesLosesNoRisk(t *testing.T) {
	eachPolicy(30, func(r *roller, p policy) {
		_, fast := r.rollOut(p, math.Inf(1))
		slow := roller{Scene: r.Scene, origin: r.origin, room: r.room, goals: r.goals, bodies: append([]body(nil), r.bodies...)}
		for i := range slow.bodies {
			slow.bodies[i].fastest = math.Inf(1) // so that it is looked at in every step
		}
		if _, want := slow.rollOut(p, math.Inf(1)); math.Abs(fast-want) > 1e-9 {
			t.Fatalf("%+v has a risk of %g, and %g with every body", p, fast, want)
		}
	})
}

// drive lets a holonomic robot obey a controller, among bodies that keep their velocity.
func drive(s *Scene, seconds float64, each func()) {
	var c Controller
	for range int(seconds / s.Period) {
		s.Velocity = vec.Add(s.Velocity, vec.Limit(vec.Sub(c.Choose(*s).Velocity, s.Velocity), s.MaxAccel*s.Period))
		s.Position = vec.Step(s.Position, s.Velocity, s.Period)
		for i, b := range s.Bodies {
			s.Bodies[i].Position = vec.Step(b.Position, b.Velocity, s.Period)
		}
		for _, meetings := range [][]msg.Rendezvous{s.Goals, s.Passing} {
			for i, m := range meetings {
				meetings[i].Position, meetings[i].Earliest = vec.Step(m.Position, m.Velocity, s.Period), m.Earliest-s.Period
			}
		}
		each()
	}
}

func holonomic() Scene {
	return Scene{Robot: Robot{MaxSpeed: 2, MaxAccel: 2, Radius: 0.2}, Period: 0.05, Room: open}
}

func TestATargetBesideTheWayIsMetInPassing(t *testing.T) {
	s := holonomic()
	s.Goals = []msg.Rendezvous{{Target: "far", Position: orb.Point{9, 0}, Reach: 0.8, MeetingRadius: 1}}
	s.Passing = []msg.Rendezvous{{Target: "beside", Position: orb.Point{3, 1.8}, Reach: 0.8, MeetingRadius: 1}}
	drive(&s, 3, func() {
		if len(s.Passing) > 0 && vec.Dist(s.Position, s.Passing[0].Position) < 1 {
			s.Passing = nil
		}
	})
	if len(s.Passing) > 0 || s.Position[0] < 4 {
		t.Errorf("it is at %.2f, and has yet to meet %v", s.Position, s.Passing)
	}
}

func TestAfterOneMeetingItGoesForWhoeverIsSoonest(t *testing.T) {
	s := holonomic()
	at := func(x, y float64) msg.Rendezvous {
		return msg.Rendezvous{Position: orb.Point{x, y}, Reach: 0.8, MeetingRadius: 1}
	}
	s.Goals, s.Passing = []msg.Rendezvous{at(1.2, 0), at(20, 0)}, []msg.Rendezvous{at(2, 2.5)}
	var r roller
	r.load(&s)
	if r.rollOut(s.asPlanned(), math.Inf(1)); r.goals[2].done > horizon {
		t.Error("the rollout leaves out the target beside it")
	}
}

func TestItWaitsBesideTheWayOfSomeoneWhoIsComing(t *testing.T) {
	for _, side := range []float64{-1, 1} {
		s := holonomic()
		s.Goals = []msg.Rendezvous{{Position: orb.Point{4, 0.4}, Velocity: orb.Point{-1.5, 0}, Reach: 0.8, MeetingRadius: 1}}
		var r roller
		r.load(&s)
		o := r.start(policy{then: ambush, side: side, out: 0.5})
		for o.time < 2.6 {
			o.drive(o.desired(), 0.05)
		}
		if beside := (vector{Y: 0.4 - side*r.goals[0].aim(0.5)}); o.position.Dist(beside) > 0.15 || o.velocity.Len() > 0.1 {
			t.Errorf("as the walker comes by it is at %.2f with %.2f, want %.2f", o.position, o.velocity, beside)
		}
		tried := 0
		r.approaches(func(p policy) {
			if p.then == ambush && p.side*side > 0 {
				tried++
			}
		})
		if tried == 0 {
			t.Errorf("it does not think of waiting on the side %g", side)
		}
	}
}

func TestWhatMakesAMeetingWorthMore(t *testing.T) {
	cost := func(distance float64, change func(*msg.Rendezvous)) float64 {
		s := holonomic()
		s.Goals = []msg.Rendezvous{{Position: orb.Point{distance, 0}, Reach: 0.8, MeetingRadius: 1}}
		change(&s.Goals[0])
		var r roller
		r.load(&s)
		cost, _ := r.rollOut(policy{hold: horizon}, math.Inf(1))
		return cost
	}
	plain, dwell := func(*msg.Rendezvous) {}, func(m *msg.Rendezvous) { m.Dwell = 1 }
	for why, gain := range map[string]float64{
		"to make it rather than put it off":      cost(1.1, plain) - cost(0.9, plain) - 2*horizon,
		"to come before the target leaves":       cost(9, func(m *msg.Rendezvous) { m.Latest = 4 }) - cost(9, plain),
		"to dwell inside the radius's very edge": cost(0.95, dwell) - cost(0.8, dwell),
	} {
		if gain < 1 {
			t.Errorf("it gains %.2f %s", gain, why)
		}
	}
}

func TestItLeavesAMeetingWellForTheNext(t *testing.T) {
	for _, side := range []float64{-1, 1} {
		s := holonomic()
		s.Goals = []msg.Rendezvous{
			{Target: "a", Position: orb.Point{4, 0}, Reach: 0.8, MeetingRadius: 1}, {Target: "b", Position: orb.Point{6, 5 * side}, Reach: 0.8, MeetingRadius: 1},
		}
		var met orb.Point
		drive(&s, 3, func() {
			if met == (orb.Point{}) && vec.Dist(s.Position, s.Goals[0].Position) < 1 {
				met = s.Position
			}
		})
		if met[1]*side < 0.1 {
			t.Errorf("with the next target on the side %g, it meets the first from %.2f", side, met)
		}
	}
}

func TestItSwervesToTheSideThatHasNoWall(t *testing.T) {
	for _, side := range []float64{-1, 1} {
		s := holonomic()
		s.Room = func(p orb.Point) float64 { return 0.1 - side*p[1] }
		s.Bodies = []msg.Body{{Position: orb.Point{5, -0.1 * side}, Velocity: orb.Point{-1.5, 0}, Radius: 0.25}}
		drive(&s, 5, func() {
			if s.Room(s.Position) < -0.01 || vec.Dist(s.Position, s.Bodies[0].Position) < 0.6 {
				t.Fatalf("it is at %.2f, and the body at %.2f", s.Position, s.Bodies[0].Position)
			}
		})
	}
}

func TestItComesUpToABusyDoorSlowlyAndLeavesItFast(t *testing.T) {
	s := holonomic()
	s.Goals = []msg.Rendezvous{{Position: orb.Point{30, 0}, Reach: 0.8, MeetingRadius: 1}}
	s.Room = func(p orb.Point) float64 { return 0.5 - math.Abs(p[1]) }
	s.Entrances = []Entrance{{Position: orb.Point{7, 0.5}, Rate: 0.3}}
	drive(&s, 9, func() {
		if x, speed := s.Position[0], vec.Len(s.Velocity); x > 5.5 && x < 6.5 && speed > 1.5 || x > 9.5 && speed < 1.9 {
			t.Fatalf("at %.2f it has %.2f m/s", s.Position, speed)
		}
	})
	if s.Position[0] < 10 {
		t.Errorf("it gets no farther than %.2f", s.Position)
	}
}

func TestItPassesAnOldOrDoubtfulEstimateMoreWidely(t *testing.T) {
	room := func(b msg.Body) float64 {
		s, least := holonomic(), math.Inf(1)
		b.Position, b.Radius = orb.Point{4, 0.05}, 0.25
		s.Bodies, s.Goals = []msg.Body{b}, []msg.Rendezvous{{Position: orb.Point{12, 0}, Reach: 0.8, MeetingRadius: 1}}
		drive(&s, 4.5, func() { least = min(least, vec.Dist(s.Position, b.Position)-0.45) })
		return least
	}
	usual := room(msg.Body{VelocityError: 0.2})
	if sure := room(msg.Body{}); sure < 0.15 {
		t.Errorf("it passes even a body that never errs at %.2f m", sure)
	}
	for _, b := range []msg.Body{{VelocityError: 0.6}, {VelocityError: 0.2, PositionError: 0.4}, {VelocityError: 0.2, Age: 1}} {
		if wide := room(b); wide < usual+0.05 {
			t.Errorf("it passes %+v at %.2f m, and a usual one at %.2f m", b, wide, usual)
		}
	}
}
