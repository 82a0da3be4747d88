package policy

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

// underWay returns a replan at the time 100 on open ground, from the origin.
func underWay(t *testing.T, predictions ...Prediction) *Snapshot {
	free, err := space.Prepare(t.Context(), space.World{Radius: 0.2})
	if err != nil {
		t.Fatal(err)
	}
	return &Snapshot{
		Params: Params{
			MaxSpeed: 1, MaxAccel: 1, CaptureRadius: 0.2, Horizon: 60, Search: "anytime", Partial: true, Work: 20_000,
			Replan: true, ReplanDrift: 0.2, ReplanLag: 0.5,
		},
		Occasion: UnderWay, Solver: planner.Solve, Predictions: predictions,
		Problem: planner.Problem{Space: free, StartTime: 100, MaxSpeed: 1, Finish: planner.Finish{Kind: planner.FinishAnywhere}},
	}
}

func seenAt(id string, position orb.Point) Prediction {
	return Prediction{Exit: math.Inf(1), Target: targets.Target{
		ID: id, Terms: targets.Terms{Priority: 1}, Age: 5, Motion: track.Motion{Time: 100, Position: position},
	}}
}

func planned(t *testing.T, s *Snapshot) planner.Plan {
	t.Helper()
	plan, _, err := s.Plan(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestAReplanBeginsWhereMomentumCarriesTheRobot(t *testing.T) {
	s := underWay(t, seenAt("behind", orb.Point{-5, 0}))
	s.Velocity = orb.Point{1, 0}
	if plan := planned(t, s); vec.Dist(plan.At(100.49), orb.Point{0.49, 0}) > 0.01 || math.Abs(plan.FinishTime-106) > 0.02 {
		t.Errorf("got %v", plan.Trajectory)
	}
}

func TestWithNobodyToMeetItGoesToTheIdleSpot(t *testing.T) {
	s := underWay(t)
	s.IdleSpot = &orb.Point{3, 4}
	if plan := planned(t, s); plan.At(105) != *s.IdleSpot {
		t.Errorf("got %v", plan.Trajectory)
	}
}

func TestPastTheDeadlineItGoesStraightToTheFinish(t *testing.T) {
	s := underWay(t, seenAt("a", orb.Point{-5, 0}))
	s.Problem.Finish, s.Problem.Deadline = planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{9, 0}}, 103
	if plan := planned(t, s); math.Abs(plan.FinishTime-109) > 1e-3 || len(plan.Skipped) != 1 || !strings.Contains(plan.Skipped[0].Reason, "deadline") {
		t.Errorf("got %+v", plan)
	}
}

func TestABodyIsInTheWayBeforeItMayBeMet(t *testing.T) {
	closed := seenAt("closed", orb.Point{3, 0})
	closed.Radius, closed.Reach, closed.Open = 0.5, 1, []targets.Span{{Start: 130, End: 140}}
	first := seenAt("first", orb.Point{6, 0})
	first.Open = []targets.Span{{End: 110}}
	plan := planned(t, underWay(t, closed, first))
	for time := 100.0; time < plan.FinishTime; time += 0.05 {
		if vec.Dist(plan.At(time), orb.Point{3, 0}) < 0.7 || len(plan.Visits) != 2 {
			t.Fatalf("got %+v", plan)
		}
	}
}

func TestTimeAloneIsACauseToReplan(t *testing.T) {
	for cause, c := range map[string]struct{ exit, now float64 }{
		"":                           {math.Inf(1), 105},
		"a is overdue":               {math.Inf(1), 106},
		"a outlasted its prediction": {103, 104},
	} {
		p := seenAt("a", orb.Point{5, 0})
		s := underWay(t, p)
		b := Basis{Params: s.Params, Time: 100, Plan: planned(t, s), Predictions: s.Predictions}
		b.Predictions[0].Exit = c.exit
		if got := b.Cause(Situation{Time: c.now, Robot: b.Plan.At(c.now), Wanted: []targets.Target{p.Target}}); got != cause {
			t.Errorf("got %q, want %q", got, cause)
		}
	}
}

func TestAMeetingAllowsForNoiseThatHasNotBeenMeasuredYet(t *testing.T) {
	target := targets.Target{Motion: track.Motion{Time: 100}}
	for now, want := range map[float64]float64{100: 0.2, 100.75: 0.292, 101.6: 0.392} { // it is reported only once
		if got := (Params{CaptureRadius: 0.4}).MeetingRadius(target, now, 0, false); math.Abs(got-want) > 1e-9 {
			t.Errorf("at %g s the radius is %g, want %g", now, got, want)
		}
	}
}
