package planner

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// Verify's tolerances. They are some ten times the rounding of the search.
const (
	placeTolerance = 5e-7 // metres
	timeTolerance  = 5e-7 // seconds
)

// Verify returns an error unless the plan is a true tour of the problem: from the start to the
// finish, within the speed, clear of the obstacles, and with each target either met inside a
// window for its dwell or listed as skipped by a Partial plan.
//
// It works from the World as given, not from the prepared free space. It cannot check that a
// plan is the best. A plan without a tour passes if it has no trajectory and no visits.
func Verify(p Problem, plan Plan) error {
	if err := p.validate(); err != nil {
		return err
	}
	if !plan.Status.HasTour() {
		if plan.Status != Infeasible && plan.Status != Unknown || len(plan.Trajectory)+len(plan.Visits) > 0 {
			return fmt.Errorf("a plan with the status %q must be infeasible or unknown, and have no tour", plan.Status)
		}
		return nil
	}
	if len(plan.Trajectory) == 0 {
		return errors.New("the plan has no trajectory")
	}
	v := verifier{p, plan, timeTolerance + 2*max(ulp(p.StartTime), ulp(plan.FinishTime))}
	for _, check := range []func() error{v.ends, v.speed, v.walls, v.visits} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// verifier's comparisons are all written so that NaN fails them.
type verifier struct {
	problem Problem
	plan    Plan
	jitter  float64 // the tolerance for times of this plan's size
}

func (v verifier) sameTime(a, b float64) bool { return math.Abs(a-b) <= v.jitter }

func near(a, b orb.Point, spare float64) bool { return planar.Distance(a, b) <= placeTolerance+spare }

// end returns where the tour must end, if anywhere in particular.
func (p Problem) end() (orb.Point, bool) {
	if p.Finish.Kind == FinishAtStart {
		return p.Start, true
	}
	return p.Finish.Point, p.Finish.Kind == FinishAtPoint
}

func (v verifier) ends() error {
	plan := v.plan
	first, last := plan.Trajectory[0], plan.Trajectory[len(plan.Trajectory)-1]
	end, fixed := v.problem.end()
	switch {
	case !near(first.Position, v.problem.Start, 0) || !v.sameTime(first.Time, v.problem.StartTime):
		return fmt.Errorf("the trajectory begins at %v at %g s, not at the start", first.Position, first.Time)
	case fixed && !near(last.Position, end, 0):
		return fmt.Errorf("the trajectory ends at %v, not at the finish", last.Position)
	case math.IsInf(last.Time, 0) || !v.sameTime(last.Time, plan.FinishTime):
		return fmt.Errorf("the trajectory ends at %g s, but the finish time is %g s", last.Time, plan.FinishTime)
	case !(plan.LowerBound <= plan.FinishTime+v.jitter):
		return fmt.Errorf("the lower bound %g s is after the finish time %g s", plan.LowerBound, plan.FinishTime)
	case plan.Status == Optimal && !(plan.LowerBound >= plan.FinishTime-1e-6-v.jitter):
		return fmt.Errorf("the plan claims to be optimal, but its lower bound is %g s short", plan.FinishTime-plan.LowerBound)
	}
	return nil
}

func (v verifier) speed() error {
	for i, b := range v.plan.Trajectory[1:] {
		a := v.plan.Trajectory[i]
		if took := b.Time - a.Time; !(took >= 0) || !near(a.Position, b.Position, v.problem.MaxSpeed*(took+v.jitter)) {
			return fmt.Errorf("the step from %v at %g s to %v at %g s is too fast", a.Position, a.Time, b.Position, b.Time)
		}
	}
	return nil
}

func (v verifier) visits() error {
	left := make(map[string]Target, len(v.problem.Targets))
	for _, target := range v.problem.Targets {
		left[target.ID] = target
	}
	for i, visit := range v.plan.Visits {
		target, known := left[visit.Target]
		if !known {
			return fmt.Errorf("the plan visits %q twice, or it is no target", visit.Target)
		}
		delete(left, visit.Target)
		if i > 0 && !(visit.Time >= v.plan.Visits[i-1].Time-v.jitter) {
			return fmt.Errorf("the visit to %q is listed after a later one", visit.Target)
		}
		if fault := v.visitFault(target, visit); fault != "" {
			return fmt.Errorf("the visit to %q at %g s %s", visit.Target, visit.Time, fault)
		}
	}
	for _, skip := range v.plan.Skipped {
		if _, known := left[skip.Target]; !known || v.plan.Status != Partial {
			return fmt.Errorf("a plan with the status %q cannot skip %q", v.plan.Status, skip.Target)
		}
		delete(left, skip.Target)
	}
	if i := slices.IndexFunc(v.problem.Targets, func(t Target) bool { return left[t.ID].ID != "" }); i >= 0 {
		return fmt.Errorf("the plan neither visits nor skips %q", v.problem.Targets[i].ID)
	}
	return nil
}

func (v verifier) visitFault(target Target, visit Visit) string {
	if visit.Window < 0 || visit.Window >= len(target.Windows) {
		return fmt.Sprintf("names window %d, which the target does not have", visit.Window)
	}
	w, leave, path := target.Windows[visit.Window], visit.Time+target.Dwell, v.plan.Trajectory
	if !(visit.Time >= max(w.Start, path[0].Time)-v.jitter && leave <= min(w.End, v.plan.FinishTime)+v.jitter) {
		return "is not inside both its window and the tour"
	}
	spare := v.jitter * (v.problem.MaxSpeed + math.Hypot(w.Velocity[0], w.Velocity[1]))
	if !near(visit.Position, w.At(visit.Time), spare) {
		return "is not where the target is"
	}
	// Both move in straight lines between the waypoints, so those are the moments to check.
	moments := []float64{visit.Time, leave}
	for i := sort.Search(len(path), func(i int) bool { return path[i].Time > visit.Time }); i < len(path) && path[i].Time < leave; i++ {
		moments = append(moments, path[i].Time)
	}
	for _, t := range moments {
		if !near(v.plan.At(t), w.At(t), spare) {
			return fmt.Sprintf("misses the target by %g m", planar.Distance(v.plan.At(t), w.At(t)))
		}
	}
	return ""
}
