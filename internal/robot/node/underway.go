package node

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
func (j *job) tourUnderWay(ctx context.Context) (planner.Plan, error) {
	here := planner.Plan{Trajectory: []planner.Waypoint{{Time: j.problem.StartTime, Position: j.problem.Start}}}
	current := -1
	if len(j.previous) > 0 {
		current = slices.IndexFunc(j.problem.Targets, func(t planner.Target) bool { return t.ID == j.previous[0] })
	}
	if i := j.firstOfLeavers(current); i >= 0 {
		if windows := j.problem.Targets[i].Windows; windows[0].End == j.predictions[i].exit && len(j.predictions[i].Open) == 0 {
			windows[0].End += overrun
		}
		if plan, ok := j.beginningWith(ctx, here, i); ok {
			return plan, nil
		}
	}

	lead := j.coast(here)
	best, err := j.after(ctx, lead, j.problem, 0.6)
	if err != nil || len(best.Visits) == 0 || current < 0 || best.Visits[0].Target == j.previous[0] || j.params.MinGain == 0 {
		return best, err
	}
	kept, ok := j.beginningWith(ctx, lead, current)
	if gain := j.worth(best) - j.worth(kept); !ok || gain > samePriority ||
		gain > -samePriority && kept.FinishTime-best.FinishTime > j.params.MinGain*(kept.FinishTime-j.problem.StartTime) {
		return best, nil
	}
	return kept, nil
}

// firstOfLeavers returns the target to meet first if any is expected to leave the view, and else -1.
func (j *job) firstOfLeavers(current int) int {
	p := j.problem
	if !slices.ContainsFunc(j.predictions, func(p prediction) bool { return p.exit < math.Inf(1) }) {
		return -1
	}
	robot := dash.Robot{MaxSpeed: p.MaxSpeed, MaxAccel: j.params.MaxAccel, Reach: standOff * j.params.CaptureRadius}
	weight := func(i int) float64 {
		if i == current {
			return 1 + j.params.MinGain
		}
		return 1
	}
	open := func(a, b orb.Point) bool { return math.Abs(p.Space.Reach(a, b)) == 1 } // -1: out of the inflated zone
	return robot.First(dash.State{Time: p.StartTime, Position: p.Start, Velocity: vec.Limit(j.velocity, p.MaxSpeed)}, p.Targets, weight, open)
}

// beginningWith returns the best tour after a lead that first meets one target as soon as it can.
func (j *job) beginningWith(ctx context.Context, lead planner.Plan, target int) (planner.Plan, bool) {
	first, rest := j.problem, j.problem
	first.Targets, first.Finish = j.problem.Targets[target:target+1], planner.Finish{Kind: planner.FinishAnywhere}
	rest.Targets = slices.Delete(slices.Clone(rest.Targets), target, target+1)
	plan, err := j.after(ctx, lead, first, 0.1)
	if err != nil || len(plan.Visits) == 0 {
		return plan, false
	}
	plan.Visits[0].Latest = plan.Visits[0].Time // what the rest of the tour allows is not known
	plan, err = j.after(ctx, plan, rest, 0.3)
	return plan, err == nil && plan.Status.HasTour()
}

// coast adds to a start the straight stretch that the robot drives before it can turn. To turn a velocity
// by a right angle or so takes about as long as to coast for half the time of braking, and then turn at once.
func (j *job) coast(start planner.Plan) planner.Plan {
	const (
		shortest = 0.01 // seconds
		rounding = 1e-6 // seconds: keeps the stretch under the speed limit at times since 1970
	)
	p := j.problem
	velocity := vec.Limit(j.velocity, p.MaxSpeed)
	span := vec.Len(velocity) / (2 * j.params.MaxAccel)
	if span *= 0.99 * p.Space.Reach(p.Start, vec.Step(p.Start, velocity, span)); span > shortest {
		start.Trajectory = append(start.Trajectory, planner.Waypoint{Time: p.StartTime + span + rounding, Position: vec.Step(p.Start, velocity, span)})
	}
	return start
}

// after solves a problem from the end of a plan's trajectory, and returns both as one plan. Nothing is
// then proved about the whole, unless the first part is a single point.
func (j *job) after(ctx context.Context, before planner.Plan, p planner.Problem, share float64) (planner.Plan, error) {
	last := len(before.Trajectory) - 1
	p.Start, p.StartTime = before.Trajectory[last].Position, before.Trajectory[last].Time
	plan, err := j.solve(ctx, p, share)
	if err != nil || !plan.Status.HasTour() || last == 0 && len(before.Visits) == 0 {
		return plan, err
	}
	plan.Trajectory = slices.Concat(before.Trajectory[:last], plan.Trajectory)
	plan.Visits = slices.Concat(before.Visits, plan.Visits)
	plan.LowerBound = j.problem.StartTime
	if plan.Status == planner.Optimal {
		plan.Status = planner.Feasible
	}
	return plan, nil
}
