package planner

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/geom"
)

// Verify's tolerances. They are some ten times the rounding of the search.
const (
	placeTolerance = 5e-7 // metres
	timeTolerance  = 5e-7 // seconds
)

// Verify returns an error unless the plan is a valid tour of the problem, by the numbered rules in
// the package's comment, and its finish time and lower bound agree with its trajectory.
//
// It works from the World as given. Only for where an escape segment may end does it consult the
// prepared free space. It cannot check that a plan is the best. A plan without a tour passes if it
// has no trajectory and no visits.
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
	return verifyTour(p, plan)
}

// jitterOf returns the tolerance for the times of a tour.
func jitterOf(start, finish float64) float64 { return timeTolerance + 2*max(ulp(start), ulp(finish)) }

func verifyTour(p Problem, plan Plan) error {
	if len(plan.Trajectory) == 0 {
		return errors.New("the plan has no trajectory")
	}
	t, err := p.terrain()
	if err != nil {
		return err
	}
	v := &verifier{terrain: t, problem: p, plan: plan, jitter: jitterOf(p.StartTime, plan.FinishTime)}
	for _, check := range []func() error{v.ends, v.speed, v.walls, v.visits, v.bodies, v.deadline} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// verifier's comparisons are all written so that NaN fails them.
type verifier struct {
	terrain
	problem Problem
	plan    Plan
	jitter  float64 // the tolerance for times of this plan's size
	// free is the time between the escape segments. The check of walls sets it.
	free geom.Range
}

func (v *verifier) sameTime(a, b float64) bool { return math.Abs(a-b) <= v.jitter }

func near(a, b orb.Point, spare float64) bool { return planar.Distance(a, b) <= placeTolerance+spare }

// end returns where the tour must end, if anywhere in particular.
func (p Problem) end() (orb.Point, bool) {
	if p.Finish.Kind == FinishAtStart {
		return p.Start, true
	}
	return p.Finish.Point, p.Finish.Kind == FinishAtPoint
}

// ends checks rule 1, and what the plan claims of itself.
func (v *verifier) ends() error {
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
	}
	return checkClaims(plan.Status, plan.FinishTime, plan.LowerBound, v.jitter)
}

// checkClaims holds a plan's bound against its finish time and its status.
func checkClaims(status Status, finish, bound, jitter float64) error {
	switch {
	case !(bound <= finish+jitter):
		return fmt.Errorf("the lower bound %g s is after the finish time %g s", bound, finish)
	case status == Optimal && !(bound >= finish-1e-6-jitter):
		return fmt.Errorf("the plan claims to be optimal, but its lower bound is %g s short", finish-bound)
	}
	return nil
}

// speed checks rule 2. Many short steps must not add their tolerances up, so it also follows how far
// the robot is ahead of its speed over any run of steps. Each leg may add its rounding to that.
func (v *verifier) speed() error {
	speed := v.problem.MaxSpeed
	spare, ahead := placeTolerance+speed*v.jitter, 0.0
	for i, b := range v.plan.Trajectory[1:] {
		a := v.plan.Trajectory[i]
		took := b.Time - a.Time
		excess := planar.Distance(a.Position, b.Position) - speed*took
		ahead = max(ahead+excess, 0)
		if !(took >= 0 && excess <= spare && ahead <= spare*float64(2+len(v.plan.Visits))) {
			return fmt.Errorf("the step from %v at %g s to %v at %g s is too fast", a.Position, a.Time, b.Position, b.Time)
		}
	}
	return nil
}

// visits checks rules 5 to 8.
func (v *verifier) visits() error {
	left := make(map[string]Target, len(v.problem.Targets))
	for _, target := range v.problem.Targets {
		left[target.ID] = target
	}
	busyUntil := math.Inf(-1)
	for i, visit := range v.plan.Visits {
		target, known := left[visit.Target]
		if !known {
			return fmt.Errorf("the plan visits %q twice, or it is no target", visit.Target)
		}
		delete(left, visit.Target)
		if i > 0 && !(visit.Time >= v.plan.Visits[i-1].Time-v.jitter) {
			return fmt.Errorf("the visit to %q is listed after a later one", visit.Target)
		}
		if i > 0 && !(visit.Time >= busyUntil-v.jitter) {
			return fmt.Errorf("the visit to %q begins before the dwell at %q ends", visit.Target, v.plan.Visits[i-1].Target)
		}
		busyUntil = visit.Time + target.Dwell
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

func (v *verifier) visitFault(target Target, visit Visit) string {
	if visit.Window < 0 || visit.Window >= len(target.Windows) {
		return fmt.Sprintf("names window %d, which the target does not have", visit.Window)
	}
	epoch, w, leave := v.problem.StartTime, target.Windows[visit.Window], visit.Time+target.Dwell
	motions, lasts := v.problem.dwellMotions(target, visit.Window, leave-epoch-v.jitter)
	switch {
	case !(lasts && visit.Time >= max(w.Start, epoch)-v.jitter && visit.Time <= w.End+v.jitter && leave <= v.plan.FinishTime+v.jitter):
		return "is not inside both its window and the tour"
	case !(visit.Time >= v.free.Lo-v.jitter && leave <= v.free.Hi+v.jitter):
		return "is made on an escape segment"
	case !near(visit.Position, w.At(visit.Time), v.spare(motions[0])):
		return "is not where the target is"
	}
	from := visit.Time
	for i, m := range motions {
		until := leave
		if i+1 < len(motions) {
			until = min(epoch+m.During.Hi, leave)
		}
		if miss, ok := v.follows(m, target.Reach, from, until); !ok {
			return fmt.Sprintf("misses the target by %g m", miss)
		}
		if until == leave {
			break
		}
		from = until
	}
	if target.Reach > 0 {
		return v.reachFault(target, visit, motions)
	}
	return ""
}

// spare returns how far the robot and a motion can part in the tolerance for times.
func (v *verifier) spare(m geom.Motion) float64 {
	return v.jitter * (v.problem.MaxSpeed + m.Velocity.Len())
}

// follows reports whether the robot is within reach of a motion between two times and, if not, how far off.
func (v *verifier) follows(m geom.Motion, reach, from, until float64) (miss float64, ok bool) {
	// Both move in straight lines between the waypoints, so those are the moments to check.
	path, moments := v.plan.Trajectory, []float64{from, until}
	for i := sort.Search(len(path), func(i int) bool { return path[i].Time > from }); i < len(path) && path[i].Time < until; i++ {
		moments = append(moments, path[i].Time)
	}
	for _, t := range moments {
		if robot, target := v.plan.At(t), m.At(t-v.problem.StartTime).Array(); !near(robot, target, reach+v.spare(m)) {
			return planar.Distance(robot, target) - reach, false
		}
	}
	return 0, true
}
