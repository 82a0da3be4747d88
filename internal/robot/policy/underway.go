package policy

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
)

// The shares of a replan's time: for the best tour, and for the first meeting and the rest of one that
// keeps its next target.
const bestShare, firstShare, restShare = 0.6, 0.1, 0.3

// tourUnderWay returns the best tour from where momentum takes the robot, with a margin round each body.
// If bodies leave no such tour, it does without both.
func (s *search) tourUnderWay(ctx context.Context) (planner.Plan, error) {
	here := planner.Plan{Trajectory: []planner.Waypoint{{Time: s.Problem.StartTime, Position: s.Problem.Start}}}
	prefix := here
	if s.attending() < 0 {
		prefix = s.coast(here)
	}
	if !hasBodies(s.Problem) {
		return s.steadyTour(ctx, prefix, s.Problem)
	}
	wide, clear := widened(s.Problem, prefix.Trajectory)
	if !clear {
		prefix = here
		wide, _ = widened(s.Problem, here.Trajectory)
	}
	if plan, err := s.steadyTour(ctx, prefix, wide); err == nil && plan.Status.HasTour() {
		plan.LowerBound = s.Problem.StartTime // nothing is proved of the problem without margins
		if plan.Status == planner.Optimal {
			plan.Status = planner.Feasible
		}
		if !meetsAMarkedBody(s.Problem, plan) || planner.Verify(s.Problem, plan) == nil {
			return plan, nil
		}
	}
	return s.steadyTour(ctx, here, s.Problem)
}

// meetsAMarkedBody reports whether a plan meets a target that is in a costmap's inscribed zone. Such a one is seen
// through whatever lies within its radius, so a margin may hide a wall.
func meetsAMarkedBody(p planner.Problem, plan planner.Plan) bool {
	grid := p.Space.World().Grid
	return grid != nil && slices.ContainsFunc(plan.Visits, func(v planner.Visit) bool {
		cell, _ := grid.At(v.Position)
		return cell == space.Inscribed
	})
}

// attending returns the index of the target whose dwell has gone on longest, or -1 if none has begun.
func (s *search) attending() int {
	longest := -1
	for i, p := range s.Predictions {
		if p.Attending && (longest < 0 || p.Served > s.Predictions[longest].Served) {
			longest = i
		}
	}
	return longest
}

// steadyTour returns the best tour after a prefix, unless that breaks off a dwell, or turns to another next
// target for too little gain.
func (s *search) steadyTour(ctx context.Context, prefix planner.Plan, p planner.Problem) (planner.Plan, error) {
	if i := s.attending(); i >= 0 {
		if plan, ok := s.beginningWith(ctx, prefix, p, i); ok {
			return plan, nil
		}
	}
	current := -1
	if len(s.Previous) > 0 {
		current = slices.IndexFunc(p.Targets, func(t planner.Target) bool { return t.ID == s.Previous[0] })
	}
	best, err := s.after(ctx, prefix, p, bestShare)
	if err != nil || len(best.Visits) == 0 || current < 0 || best.Visits[0].Target == s.Previous[0] || s.MinGain == 0 {
		return best, err
	}
	kept, ok := s.beginningWith(ctx, prefix, p, current)
	gain, sooner := s.worth(best)-s.worth(kept), kept.FinishTime-best.FinishTime
	if !ok || gain > samePriority || gain > -samePriority && sooner > s.MinGain*(kept.FinishTime-p.StartTime) {
		return best, nil
	}
	return kept, nil
}

// beginningWith returns the best tour after a prefix that first meets one target as soon as it can.
func (s *search) beginningWith(ctx context.Context, prefix planner.Plan, p planner.Problem, target int) (planner.Plan, bool) {
	first := Only(p, func(i int) bool { return i == target })
	first.Finish = planner.Finish{Kind: planner.FinishAnywhere}
	plan, err := s.after(ctx, prefix, first, firstShare)
	if err != nil || len(plan.Visits) == 0 {
		return plan, false
	}
	plan, err = s.after(ctx, plan, Only(p, func(i int) bool { return i != target }), restShare)
	if err != nil || !plan.Status.HasTour() {
		return plan, false
	}
	if len(plan.Visits) > 1 {
		plan.Visits[0].Latest = latestBefore(p, plan.Visits[0], plan.Visits[1])
	}
	return plan, true
}

// latestBefore returns the last time at which a visit, whose Latest is that of its own window, could begin
// and leave the next one its latest time. It bisects on the shortest path between the two.
func latestBefore(p planner.Problem, v, next planner.Visit) float64 {
	const precision = 0.01 // seconds
	if math.IsInf(next.Latest, 1) {
		return v.Latest
	}
	find := func(v planner.Visit) planner.Target {
		return p.Targets[slices.IndexFunc(p.Targets, func(t planner.Target) bool { return t.ID == v.Target })]
	}
	// robotAt keeps the robot on the side of the target where it meets it.
	robotAt := func(v planner.Visit, time float64) orb.Point {
		return vec.Add(find(v).Windows[v.Window].At(time), vec.Sub(v.RobotPosition, v.Position))
	}
	dwell, to := find(v).Dwell, robotAt(next, next.Latest)
	inTime := func(begin float64) bool {
		from, spare := robotAt(v, begin+dwell), (next.Latest-begin-dwell)*p.MaxSpeed
		if vec.Dist(from, to) > spare {
			return false
		}
		path, ok := p.Space.Path(from, to)
		return ok && planar.Length(path) <= spare
	}
	low, high := v.Time, min(v.Latest, next.Latest)
	for high-low > precision {
		if middle := (low + high) / 2; inTime(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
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
	span *= 0.99 * p.Space.Reach(p.Start, vec.Step(p.Start, velocity, span))
	if span > shortest {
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
