package mpc

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

func TestTheLeastChangeAgreesWithTryingEveryTime(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		e := encounter{body: &body{reaction: 0.3 + rng.Float64()/2}, time: 2 * rng.Float64(), gap: 1.5 * rng.Float64(), flight: 0.2 + 2*rng.Float64()}
		want := math.Inf(1)
		for lead := 0.001; lead <= min(e.time, ample)+e.reaction; lead += 0.001 {
			fleeing := max(lead-e.reaction, 0)
			want = min(want, (e.gap+e.flight*fleeing*fleeing/2)/lead)
		}
		if got := e.change(e.worstLead()); got > want+1e-9 || got < 0.99*want {
			t.Fatalf("%+v: got %.3f m/s, want %.3f", e, got, want)
		}
	}
}

func TestWhatMakesAnEncounterHazardous(t *testing.T) {
	east := vector{X: 1}
	hazard := func(change func(*encounter)) float64 {
		e := encounter{body: &body{reaction: 0.3, drift: 0.07, halt: tuning.halt}, time: 1, bearing: east, gap: 0.45, flight: 2, braking: 2}
		change(&e)
		return e.hazard()
	}
	type change = func(*encounter)
	for why, changes := range map[string][2]change{
		"to move towards someone": {func(e *encounter) { e.robot = east }, func(e *encounter) { e.robot = east.Scale(-1) }},
		"to pass fast":            {func(e *encounter) { e.robot.Y = 2 }, func(*encounter) {}},
		"to be unable to stop":    {func(e *encounter) { e.robot.X, e.braking = 0.3, 0.5 }, func(e *encounter) { e.robot.X, e.braking = 0.3, 20 }},
		"to be unable to flee":    {func(e *encounter) { e.flight = 0.3 }, func(*encounter) {}},
		"to be behind one who may stop": {
			func(e *encounter) { e.drift, e.speed, e.velocity = 0.03, 1, east }, func(e *encounter) { e.drift, e.speed, e.velocity = 0.03, 1, east.Scale(-1) },
		},
	} {
		if more, less := hazard(changes[0]), hazard(changes[1]); more < 2*less {
			t.Errorf("it costs %.3g %s, and else %.3g", more, why, less)
		}
	}
}

func TestOnlyLargeHazardsCountLessForBeingFarOff(t *testing.T) {
	if small := avoidable(0.1, 2); small < 0.09 {
		t.Errorf("a hazard of 0.1 costs %g", small)
	}
	if near, far := avoidable(500, 0.2), avoidable(500, 2); far > near/10 {
		t.Errorf("a hazard of 500 costs %g now, and %g later", near, far)
	}
}

// risk returns that of a moment's drive at a steady velocity, some time ahead.
func risk(time float64, velocity, acceleration vector, bodies ...msg.Body) float64 {
	s := holonomic()
	for _, b := range bodies {
		b.Position, b.Radius = vec.Step(b.Position, b.Velocity, -time), 0.25
		s.Bodies = append(s.Bodies, b)
	}
	var r roller
	r.load(&s)
	o := r.start(policy{})
	o.time, o.velocity, o.acceleration = time, velocity, acceleration
	return o.danger(velocity.Scale(-0.1), 0.1)
}

func TestWhatMakesAStepRisky(t *testing.T) {
	east, still := vector{X: 1}, vector{}
	walker := func(x, vx float64) msg.Body {
		return msg.Body{Position: orb.Point{x, 0}, Velocity: orb.Point{vx, 0}, VelocityError: 0.3}
	}
	passer := func(speed float64) msg.Body {
		return msg.Body{Position: orb.Point{0, 0.9}, Velocity: orb.Point{speed, 0}, VelocityError: 0.3}
	}
	for why, risks := range map[string][2]float64{
		"to edge towards one rather than be touched": {risk(0.1, east.Scale(0.4), still, walker(0.52, 0)), risk(0.1, still, still, walker(0.4, 0))},
		"to need its acceleration for staying clear": {risk(1, still, east.Scale(-2), walker(0.9, 0)), risk(1, still, still, walker(0.9, 0))},
		"to stand by the way of one who hurries":     {risk(1, still, still, passer(2.4)), risk(1, still, still, passer(1.4))},
		"to drive up to one who is hardly known":     {risk(0.6, east, still, msg.Body{Position: orb.Point{1.1, 0}, VelocityError: 1.4}), 10 * risk(0.6, east, still, msg.Body{Position: orb.Point{1.1, 0}, VelocityError: 0.7})},
		"to plan a touch, however far ahead":         {risk(2, still, still, walker(0.45, 0)), tuning.goalWorth / 2},
		"to plan on standing within someone's space": {risk(1, still, still, walker(0.64, 0)), avoidable(tuning.touchCost*0.004, 1)},
	} {
		if risks[0] < 2*risks[1] {
			t.Errorf("it costs %.3g %s, and else %.3g", risks[0], why, risks[1])
		}
	}
}

func TestMoreRoomIsLeftBehindSomeoneWhoMayStop(t *testing.T) {
	if b := (body{reaction: 0.3}); b.room(0.3, 1.5) < b.room(0.3, -1.5)+0.1 {
		t.Errorf("it leaves %.2f m behind a walker, and %.2f m ahead", b.room(0.3, 1.5), b.room(0.3, -1.5))
	}
}

func TestWhatARobotHasLeftToFleeWith(t *testing.T) {
	s := holonomic()
	var r roller
	r.load(&s)
	o, ahead := r.start(policy{}), vector{X: 1}
	if flight := o.flight(ahead.Left()); flight != s.MaxAccel {
		t.Errorf("at rest it has %g m/s²", flight)
	}
	if s.Differential = true; o.flight(ahead.Left()) > o.flight(ahead)/2 {
		t.Errorf("on wheels it has %g m/s² to the side", o.flight(ahead.Left()))
	}
	if o.velocity = ahead.Scale(0.8 * s.MaxSpeed); o.flight(ahead.Scale(-1)) > o.flight(ahead)/2 {
		t.Errorf("near its top speed it has %g m/s² to get away from someone behind", o.flight(ahead.Scale(-1)))
	}
}

// Each estimate puts a walker who comes head on a little to the other side.
func TestItDoesNotWaverBetweenTwoWaysRound(t *testing.T) {
	var c Controller
	s, turns, last := holonomic(), 0, 0.0
	for i := range 20 {
		s.Bodies = []msg.Body{{Position: orb.Point{1.3, 0.01 * float64(i%2*2-1)}, Velocity: orb.Point{-1.5, 0}, Radius: 0.25, VelocityError: 0.4}}
		side := c.Choose(s).Velocity[1]
		if side*last < 0 {
			turns++
		}
		last = side
	}
	if turns > 1 {
		t.Errorf("it changes sides %d times", turns)
	}
}

func TestOneBodyThatCannotBeAvoidedDoesNotHideAnother(t *testing.T) {
	among := func(bodies ...msg.Body) float64 { return risk(0.1, vector{X: 1.5}, vector{}, bodies...) }
	runner, beside := msg.Body{Position: orb.Point{0.4, 0}, Velocity: orb.Point{-3, 0}}, msg.Body{Position: orb.Point{0.3, 0.5}}
	if both := among(runner, beside); among(beside) == 0 || both < among(runner)+among(beside)-1e-6 {
		t.Errorf("%g for both, and %g and %g alone", both, among(runner), among(beside))
	}
}

// Whatever a meeting is worth, the robot does not move towards a body that it touches.
func TestPassiveSafetyHoldsWithoutAnyOtherCostOfRisk(t *testing.T) {
	was := tuning
	t.Cleanup(func() { tuning = was })
	tuning.touchCost, tuning.ramCost, tuning.spaceCost, tuning.overlapCost = 0, 0, 0, 0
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

func TestItGetsOutOfATouchRatherThanRunBeforeIt(t *testing.T) {
	s := holonomic()
	s.Velocity = orb.Point{2, 0}
	s.Bodies = []msg.Body{{Position: orb.Point{-0.35, 0.05}, Velocity: orb.Point{2.1, 0}, Radius: 0.25, VelocityError: 0.4}}
	drive(&s, 1, func() {})
	if apart := vec.Dist(s.Position, s.Bodies[0].Position); apart < 0.55 {
		t.Errorf("after a second they are %.2f m apart", apart)
	}
}

func TestItDwellsBesideACartAndNotBehindIt(t *testing.T) {
	s := holonomic()
	s.MaxSpeed, s.MaxAccel = 1, 1
	cart := msg.Body{ID: "cart", Position: orb.Point{2, 0}, Velocity: orb.Point{0.45, 0}, Radius: 0.25, VelocityError: 0.07, Age: 0.15}
	s.Bodies = []msg.Body{cart}
	s.Goals = []msg.Rendezvous{{Target: cart.ID, Position: cart.Position, Velocity: cart.Velocity, Reach: 0.75, MeetingRadius: 0.9, Dwell: 2}}
	met := false
	drive(&s, 8, func() {
		offset := vec.Sub(s.Bodies[0].Position, s.Position)
		if vec.Len(offset) > 0.9 {
			return
		}
		if met = true; vec.Unit(offset)[0] > 0.7 {
			t.Fatalf("it is with the cart, which lies at %.2f, and drives at %.2f", offset, s.Velocity)
		}
	})
	if !met {
		t.Error("it does not come up to the cart")
	}
}

func TestAnotherRobotMayBePassedMoreCloselyThanAPerson(t *testing.T) {
	s := Scene{Robot: Robot{MaxSpeed: 1, MaxAccel: 1, Radius: 0.2}, Bodies: []msg.Body{{Radius: 0.25}, {Radius: 0.25, Braking: 1}}}
	if near := s.nearBodies(nil); near[0].contact != 0.45 || near[1].contact > 0.35 {
		t.Errorf("got %+v", near)
	}
}
