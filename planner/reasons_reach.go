package planner

import (
	"context"
	"fmt"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/reach"
	"mtvg/internal/engine/tour"
)

// whyNoTourAtAll says why even a tour that meets nobody cannot be, if that is so.
func (e explainer) whyNoTourAtAll() string {
	start, allowed := e.WindowNodes[e.Start], e.problem.timeAllowed()
	if allowed < 0 {
		return fmt.Sprintf("The deadline passed %.6g s before the start time; move the deadline.", -allowed)
	}
	if e.Finish == tour.Anywhere || e.Finish == e.Start {
		return e.whyStartIsCovered()
	}
	finish := e.WindowNodes[e.Finish]
	if !start.Connected(finish) {
		return e.whyNoPathToFinish()
	}
	if !math.IsInf(allowed, 1) {
		if took := e.search().Meet(start.Depart(0), finish, geom.Always, leg.Forward); took > allowed {
			return fmt.Sprintf("The way to the finish takes %.6g s, and the deadline allows %.6g s%s; raise the speed or move the deadline.",
				took, e.allowed(), e.marginNote())
		}
	}
	return e.whyStartIsCovered()
}

func (e explainer) afterDeadline() string {
	return fmt.Sprintf("cannot be met on any tour that ends by the deadline, which allows %.6g s%s; raise the speed or move the deadline",
		e.allowed(), e.marginNote())
}

// allowed returns the time until the deadline as the user gave it, without the hair for rounding.
func (e explainer) allowed() float64 {
	return math.Round((e.problem.Deadline-e.problem.StartTime)*1e6) / 1e6
}

// reachExplainer explains the result of a search with reach or bodies.
type reachExplainer struct {
	explainer
	result *reach.Result
	owners []mover
}

// whyOutOfReach says why a target cannot be met even alone, if it is among those.
func (e reachExplainer) whyOutOfReach(number int) string {
	cause, is := e.result.Unreachable[number]
	target := e.problem.Targets[number]
	switch {
	case !is:
		return ""
	case cause == reach.AfterDeadline:
		return e.afterDeadline()
	case cause == reach.Covered:
		return fmt.Sprintf("is too near another body for the robot to fit whenever it could be met, at first that of %s; lengthen the reach or lower a radius",
			e.owners[e.result.Blockers[number].Owner])
	case target.Reach == 0:
		return e.whyPointUnreachable(target)
	}
	switch cause {
	case reach.NoSlot:
		return e.whyNoSlot(target, cutLosses{})
	case reach.OutOfReach:
		return e.whyNeverWithinReach(target)
	case reach.Hidden:
		return fmt.Sprintf("is behind a wall from every place that the robot can get to within its reach of %g m, and reach does not pass through walls%s; move it or open a way to it",
			target.Reach, e.marginNote())
	case reach.TooFast:
		return fmt.Sprintf("is so much faster than the robot that it gets out of its reach of %g m during its dwell of %g s; raise the speed or the reach, or shorten the dwell",
			target.Reach, target.Dwell)
	case reach.TooBrief:
		return fmt.Sprintf("is never within its reach of %g m from free space for as long as its dwell of %g s%s; shorten the dwell or lengthen the reach",
			target.Reach, target.Dwell, e.marginNote())
	}
	return fmt.Sprintf("cannot be reached before its windows end, even in a straight line and with its reach of %g m; raise the speed or lengthen a window", target.Reach)
}

// whyPointUnreachable is whyUnreachable for a target whose windows have not been cut.
func (e explainer) whyPointUnreachable(target Target) string {
	alone := *e.setup
	alone.Targets, alone.losses = nil, nil
	alone.WindowNodes, alone.window = slices.Clip(alone.WindowNodes), slices.Clip(alone.window)
	alone.problem.Targets = []Target{target}
	alone.addCutting(target, alone.cut(context.Background(), target))
	e.setup = &alone
	return e.whyUnreachable(0)
}

func (e explainer) whyNeverWithinReach(target Target) string {
	for _, w := range target.Windows {
		if m := e.problem.motion(w); !m.During.Empty() {
			if nodes := leg.Cut(e.Graph, m.Position, m.Velocity, m.During); len(nodes) > 0 {
				return "is walled off from the start" + e.passage(nodes[0])
			}
		}
	}
	return fmt.Sprintf("is %s, and no place that the robot can get to is within its reach of %g m; lengthen the reach",
		e.describe(e.leastObstruction(target)), target.Reach)
}

// whyLeftOut says what seems to have kept a target out of the best tour, if anything in particular did.
func (e reachExplainer) whyLeftOut(number int) string {
	blocker, blocked := e.result.Blockers[number]
	switch {
	case slices.Contains(e.result.Unseen, number):
		return fmt.Sprintf("was behind a wall from every place that the search tried within its reach of %g m; move it or lengthen the reach",
			e.problem.Targets[number].Reach)
	case blocked && blocker.Onward:
		return fmt.Sprintf("fits in no tour that the search found among the bodies: %s was in the way from there to the finish", e.owners[blocker.Owner])
	case blocked:
		return fmt.Sprintf("fits in no tour that the search found among the bodies: %s was in the way", e.owners[blocker.Owner])
	case slices.Contains(e.result.Obstructed, number) && len(e.owners) > 0:
		return "fits in no tour that the search found among the bodies in the way"
	}
	return ""
}

// whyFinishIsBlocked names the body that keeps every tour from the finish, or seems to, if there is one.
func (e reachExplainer) whyFinishIsBlocked() string {
	blocker, blocked := e.result.Blockers[reach.Finish]
	switch {
	case !blocked:
		return ""
	case e.result.Proved:
		return fmt.Sprintf("The finish is covered whenever a tour could end, at first by the body of %s; move the finish or lower a radius.", e.owners[blocker.Owner])
	}
	return fmt.Sprintf("The body of %s was in the way to the finish, even with no target to meet.", e.owners[blocker.Owner])
}
