package policy

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/policy/dash"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// overrun is how long past its expected exit, in seconds, a chosen target may be planned for. The plan
// goes to the target's centre, which takes longer than to come within the capture radius.
const overrun = 1.0

// tourUnderWay returns the best tour from where momentum takes the robot, unless that turns to another
// next target for too little gain. Among targets that are about to leave, the robot's acceleration
// decides who is first.
func (s *search) tourUnderWay(ctx context.Context) (planner.Plan, error) {
	here := planner.Plan{Trajectory: []planner.Waypoint{{Time: s.Problem.StartTime, Position: s.Problem.Start}}}
	current := -1
	if len(s.Previous) > 0 {
		current = slices.IndexFunc(s.Problem.Targets, func(t planner.Target) bool { return t.ID == s.Previous[0] })
	}
	if i := s.firstOfLeavers(current); i >= 0 {
		if windows := s.Problem.Targets[i].Windows; windows[0].End == s.Predictions[i].Exit && len(s.Predictions[i].Open) == 0 {
			windows[0].End += overrun
		}
		if plan, ok := s.beginningWith(ctx, here, i); ok {
			return plan, nil
		}
	}

	prefix := s.coast(here)
	best, err := s.after(ctx, prefix, s.Problem, 0.6)
	if err != nil || len(best.Visits) == 0 || current < 0 || best.Visits[0].Target == s.Previous[0] || s.MinGain == 0 {
		return best, err
	}
	kept, ok := s.beginningWith(ctx, prefix, current)
	if gain := s.worth(best) - s.worth(kept); !ok || gain > samePriority ||
		gain > -samePriority && kept.FinishTime-best.FinishTime > s.MinGain*(kept.FinishTime-s.Problem.StartTime) {
		return best, nil
	}
	return kept, nil
}

// firstOfLeavers returns the target to meet first if any is expected to leave the view, and else -1.
func (s *search) firstOfLeavers(current int) int {
	p := s.Problem
	if !slices.ContainsFunc(s.Predictions, func(p Prediction) bool { return p.Exit < math.Inf(1) }) {
		return -1
	}
	robot := dash.Robot{MaxSpeed: p.MaxSpeed, MaxAccel: s.MaxAccel, Reach: standoffShare * s.CaptureRadius}
	weight := func(i int) float64 {
		if i == current {
			return 1 + s.MinGain
		}
		return 1
	}
	open := func(a, b orb.Point) bool { return math.Abs(p.Space.Reach(a, b)) == 1 } // -1: out of the inflated zone
	return robot.First(dash.State{Time: p.StartTime, Position: p.Start, Velocity: vec.Limit(s.Velocity, p.MaxSpeed)}, p.Targets, weight, open)
}

// beginningWith returns the best tour after a prefix that first meets one target as soon as it can.
func (s *search) beginningWith(ctx context.Context, prefix planner.Plan, target int) (planner.Plan, bool) {
	first, rest := s.Problem, s.Problem
	first.Targets, first.Finish = s.Problem.Targets[target:target+1], planner.Finish{Kind: planner.FinishAnywhere}
	rest.Targets = slices.Delete(slices.Clone(rest.Targets), target, target+1)
	plan, err := s.after(ctx, prefix, first, 0.1)
	if err != nil || len(plan.Visits) == 0 {
		return plan, false
	}
	plan.Visits[0].Latest = plan.Visits[0].Time // what the rest of the tour allows is not known
	plan, err = s.after(ctx, plan, rest, 0.3)
	return plan, err == nil && plan.Status.HasTour()
}

// coast adds to a start the straight stretch that the robot drives before it can turn. To turn a velocity
// by a right angle or so takes about as long as to coast for half the time of braking, and then turn at once.
func (s *search) coast(start planner.Plan) planner.Plan {
	const (
		shortest = 0.01 // seconds
		rounding = 1e-6 // seconds: keeps the stretch under the speed limit at times since 1970
	)
	p := s.Problem
	velocity := vec.Limit(s.Velocity, p.MaxSpeed)
	span := vec.Len(velocity) / (2 * s.MaxAccel)
	if span *= 0.99 * p.Space.Reach(p.Start, vec.Step(p.Start, velocity, span)); span > shortest {
		start.Trajectory = append(start.Trajectory, planner.Waypoint{Time: p.StartTime + span + rounding, Position: vec.Step(p.Start, velocity, span)})
	}
	return start
}

// after solves a problem from the end of a plan's trajectory, and returns both as one plan. Nothing is
// then proved about the whole, unless the first part is a single point.
func (s *search) after(ctx context.Context, before planner.Plan, p planner.Problem, share float64) (planner.Plan, error) {
	last := len(before.Trajectory) - 1
	p.Start, p.StartTime = before.Trajectory[last].Position, before.Trajectory[last].Time
	plan, err := s.solve(ctx, p, share)
	if err != nil || !plan.Status.HasTour() || last == 0 && len(before.Visits) == 0 {
		return plan, err
	}
	plan.Trajectory = slices.Concat(before.Trajectory[:last], plan.Trajectory)
	plan.Visits = slices.Concat(before.Visits, plan.Visits)
	plan.LowerBound = s.Problem.StartTime
	if plan.Status == planner.Optimal {
		plan.Status = planner.Feasible
	}
	return plan, nil
}
