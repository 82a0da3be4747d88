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
			slow.bodies[i].beyond = 99
		}
		if _, want := slow.rollOut(p, math.Inf(1)); fast > want+1e-9 || fast < 0.99*want-2*tuning.negligible {
			t.Fatalf("%+v has a risk of %g, and %g with every body", p, fast, want)
		}
	})
}

func TestTheLeastChangeAgreesWithTryingEveryTime(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	point := func(size float64) vector { return rotate(vector{X: size * rng.Float64()}, 7*rng.Float64()) }
	for range 2000 {
		e := encounter{offset: rotate(vector{X: 0.6 + 1.5*rng.Float64()}, 7*rng.Float64()), rate: point(3), contact: 0.45, reaction: 0.3, latest: 1, flight: 2}
		want, got := math.Inf(1), math.Inf(1)
		for s := soonest; s <= e.latest; s += 0.005 {
			_, change := e.closing(s)
			want = min(want, change)
		}
		for _, s := range e.worstTimes() {
			_, change := e.closing(s)
			got = min(got, change)
		}
		if got < want-0.03 || want > 0 && got > 1.1*want+0.15 {
			t.Fatalf("%+v: got %.2f m/s, want %.2f", e, got, want)
		}
	}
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
		if met[1]*side < 0.2 {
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

// Whatever a meeting is worth, the last check keeps the robot from moving towards a body that it touches.
func TestPassiveSafetyHoldsWithoutAnyOtherCostOfRisk(t *testing.T) {
	was := tuning
	t.Cleanup(func() { tuning = was })
	tuning.riskCost, tuning.spaceCost, tuning.passiveCost = 0, 0, 0
	s := holonomic()
	s.Room = func(p orb.Point) float64 { return 0.1 - math.Abs(p[1]) }
	s.Bodies = []msg.Body{{Position: orb.Point{4, 0}, Radius: 0.25}}
	s.Goals = []msg.Rendezvous{{Position: orb.Point{9, 0}, Reach: 0.8, MeetingRadius: 1}}
	drive(&s, 8, func() {
		if vec.Dist(s.Position, s.Bodies[0].Position) < 0.45 && s.Velocity[0] > 0.1 {
			t.Fatalf("it drives into the body, at %.2f with %.2f", s.Position, s.Velocity)
		}
	})
}

// risk returns that of driving straight on among one body, with a velocity.
func risk(b msg.Body, velocity orb.Point) float64 {
	s := holonomic()
	b.Radius = 0.25
	s.Velocity, s.Bodies = velocity, []msg.Body{b}
	var r roller
	r.load(&s)
	o := r.start(policy{})
	return o.danger(0.1)
}

func TestWhatMakesAStateRisky(t *testing.T) {
	east, walker := orb.Point{1.5, 0}, func(x, y, vx float64) msg.Body {
		return msg.Body{Position: orb.Point{x, y}, Velocity: orb.Point{vx, 0}, VelocityError: 0.1}
	}
	for why, risks := range map[string][2]float64{
		"to close on someone, though still far": {risk(walker(1.5, 0, 0), east), risk(walker(1.5, 0, 0), orb.Point{})},
		"to be behind someone who may stop":     {risk(walker(1.1, 0, 1.5), east), risk(walker(0, 1.1, 1.5), east)},
		"to be the one who drives into another": {risk(walker(1.3, 0, 0), east), risk(walker(1.3, 0, -1.5), orb.Point{})},
		"to stand within someone's space":       {risk(walker(0.6, 0, 0), orb.Point{}), risk(walker(0.8, 0, 0), orb.Point{}) + 0.3},
	} {
		if risks[0] < 2*risks[1] || risks[0] < 0.01 {
			t.Errorf("it costs %.3g %s, and else %.3g", risks[0], why, risks[1])
		}
	}
}

func TestOneBodyThatCannotBeAvoidedDoesNotHideAnother(t *testing.T) {
	breach := func(bodies ...msg.Body) float64 {
		s := holonomic()
		s.Velocity, s.Bodies = orb.Point{1.5, 0}, bodies
		var r roller
		r.load(&s)
		return new(r.start(policy{})).breachIfBraking()
	}
	runner, beside := msg.Body{Position: orb.Point{2, 0}, Velocity: orb.Point{-3, 0}, Radius: 0.25}, msg.Body{Position: orb.Point{0.4, 0.5}, Radius: 0.25}
	if both := breach(runner, beside); breach(beside) == 0 || both < breach(runner)+breach(beside)-1e-9 {
		t.Errorf("%g for both, and %g and %g alone", both, breach(runner), breach(beside))
	}
}
