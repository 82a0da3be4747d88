package planner_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/planner"
)

func parked(id string, x, y, start, end float64) planner.MovingObstacle {
	return planner.MovingObstacle{ID: id, Radius: 0.6, Windows: []planner.Window{{Start: start, End: end, Position: orb.Point{x, y}}}}
}

func TestTheBodyAtFaultIsNamed(t *testing.T) {
	forever := math.Inf(1)
	door := polygons(t, 0.2, box(2, 0.5, 2.5, 3), box(2, -3, 2.5, -0.5), box(2, 2.5, 8, 3), box(2, -3, 8, -2.5), box(7.5, -3, 8, 3))
	beyond := planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{6, 0}}
	far := parked("far", 0, 9, 0, forever)
	for name, c := range map[string]struct {
		planner.Problem
		bodies []planner.MovingObstacle
		status planner.Status
		reason string
	}{
		"parked on the target": {
			bodies: []planner.MovingObstacle{parked("o", 5, 0.1, 0, forever)}, status: planner.Infeasible,
			reason: `Target "a" is too near another body for the robot to fit whenever it could be met, at first that of moving obstacle "o"`},
		"two take turns on it": {
			bodies: []planner.MovingObstacle{parked("p", 5, 0, 9, forever), parked("o", 5, 0, 4, 9)}, status: planner.Infeasible, reason: `at first that of moving obstacle "o"`},
		"two leave a gap": {
			Problem: planner.Problem{Finish: anywhere},
			bodies:  []planner.MovingObstacle{parked("o", 5, 0, 4, 9), parked("p", 5, 0, 10, forever)}, status: planner.Feasible},
		"its reach is longer than the body is wide": {
			Problem: planner.Problem{Targets: targets(near(still("a", 5, 0), 0.7, 0, 0))},
			bodies:  []planner.MovingObstacle{parked("o", 5, 0, 0, forever)}, status: planner.Optimal},
		"on the target until the deadline": {
			Problem: planner.Problem{Deadline: 20}, bodies: []planner.MovingObstacle{parked("o", 5, 0, 0, 30)}, status: planner.Infeasible, reason: `Target "a" is too near`},
		"parked on the finish": {
			Problem: planner.Problem{Finish: beyond}, bodies: []planner.MovingObstacle{parked("o", 6.3, 0, 0, forever)}, status: planner.Infeasible,
			reason: `The finish is covered whenever a tour could end, at first by the body of moving obstacle "o"`},
		"it comes home before the robot": {bodies: []planner.MovingObstacle{parked("o", 0, 0, 9, forever)}, status: planner.Infeasible, reason: "The finish is covered"},
		"it comes home after the robot":  {bodies: []planner.MovingObstacle{parked("o", 0, 0, 10.001, forever)}, status: planner.Optimal},
		"parked in the door": {
			Problem: planner.Problem{Space: door}, bodies: []planner.MovingObstacle{parked("o", 2.2, 0, 0, forever)}, status: planner.Unknown,
			reason: `Target "a" fits in no tour that the search found among the bodies: moving obstacle "o" was in the way.`},
		"it shuts the robot in": {
			Problem: planner.Problem{Space: door}, bodies: []planner.MovingObstacle{parked("o", 2.2, 0, 5, forever)}, status: planner.Unknown,
			reason: `moving obstacle "o" was in the way from there to the finish.`},
		"in the door to the finish": {
			Problem: planner.Problem{Space: door, Finish: beyond, Targets: targets(still("a", 1, 1))},
			bodies:  []planner.MovingObstacle{parked("o", 2.2, 0, 0, forever)}, status: planner.Unknown,
			reason: `The body of moving obstacle "o" was in the way to the finish, even with no target to meet.`},
	} {
		p := c.Problem
		p.MaxSpeed, p.MovingObstacles = 1, append([]planner.MovingObstacle{far}, c.bodies...)
		if p.Targets == nil {
			p.Targets = targets(still("a", 5, 0))
		}
		if plan := solve(t, p, planner.Settings{}); plan.Status != c.status || !strings.Contains(plan.Reason, c.reason) {
			t.Errorf("%s: %s. %s", name, plan.Status, plan.Reason)
		}
	}
}

func TestAPartialTourSkipsACoveredTarget(t *testing.T) {
	p := planner.Problem{MaxSpeed: 1, Targets: targets(near(still("a", 5, 0), 0.3, 0, 0), near(still("b", 0, 3), 1, 0, 0))}
	p.MovingObstacles = []planner.MovingObstacle{parked("o", 5, 0, 0, math.Inf(1))}
	plan := solve(t, p, planner.Settings{Partial: true})
	if len(plan.Skipped) != 1 || !strings.Contains(plan.Skipped[0].Reason, `"o"`) || math.Abs(plan.LowerBound-4) > 1e-5 {
		t.Errorf("%s with the bound %g, skipping %v", plan.Status, plan.LowerBound, plan.Skipped)
	}
}

func TestAReachOfJustTheTwoRadiiIsRefused(t *testing.T) {
	p := planner.Problem{Space: polygons(t, 0.1), MaxSpeed: 1, Targets: targets(near(still("a", 5, 0), 0.8, 0.7, 0))}
	if _, err := planner.Solve(t.Context(), p, planner.Settings{}); !errors.Is(err, planner.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}
