package planner

import (
	"cmp"
	"fmt"
	"math"
)

// verdict is what a search found and proved. Its times count from the start time.
type verdict struct {
	finish, bound float64 // the finish is +Inf without a tour
	proved        bool
	stop          Stop
	strained      bool // memory held it back
	met           map[int]bool
	// unreachable says why a target cannot be met even alone, and leftOut what seems to have kept
	// another out of the tour. Each is empty if it has nothing to say.
	unreachable, leftOut func(target int) string
	// finishFault, if not empty, is a sentence on what keeps every tour from the finish, or seems to.
	finishFault string
	// gaveUp is the reason if the search ended of itself, with neither a tour nor a proof.
	gaveUp string
}

func targetsOf[V any](visits []V, target func(V) int) map[int]bool {
	met := make(map[int]bool, len(visits))
	for _, v := range visits {
		met[target(v)] = true
	}
	return met
}

// undecided says, by the limit that was reached, why there is neither a tour nor a proof.
var undecided = map[Stop]string{
	StopDeadline:  "The time ran out before a tour was found or proved impossible.",
	StopCancelled: "The search was cancelled before a tour was found or proved impossible.",
	StopWork:      "The work ran out before a tour was found or proved impossible.",
	StopMemory:    "The memory limit was reached before a tour was found or proved impossible.",
}

// judge returns a plan that lacks only its visits and its trajectory.
func (s *setup) judge(v verdict, whyNoOrder func() string) Plan {
	plan := Plan{FinishTime: s.absolute(v.finish), LowerBound: s.absolute(v.bound), Stats: Stats{Stop: v.stop, ShortOfMemory: v.strained || v.stop == StopMemory}}
	exists, suspect := !math.IsInf(v.finish, 1), ""
	if v.finishFault != "" {
		suspect = " " + v.finishFault
	}
	for i, target := range s.problem.Targets {
		if v.met[i] {
			continue
		}
		switch why, leftOut := v.unreachable(i), v.leftOut(i); {
		case why != "":
			plan.Skipped = append(plan.Skipped, Skip{target.ID, why})
		case exists && v.proved:
			plan.Skipped = append(plan.Skipped, Skip{target.ID, "cannot be met as well as the targets that are"})
		case exists:
			plan.Skipped = append(plan.Skipped, Skip{target.ID, cmp.Or(leftOut, "fits in no tour that the search found")})
		case suspect == "" && leftOut != "":
			suspect = fmt.Sprintf(" Target %q %s.", target.ID, leftOut)
		}
	}
	switch {
	case !exists && !v.proved:
		plan.Status, plan.Reason = Unknown, cmp.Or(undecided[v.stop], v.gaveUp)+suspect
	case !exists && v.finishFault != "":
		plan.Status, plan.Reason = Infeasible, v.finishFault
	case !exists && len(plan.Skipped) > 0:
		plan.Status, plan.Reason = Infeasible, fmt.Sprintf("Target %q %s.", plan.Skipped[0].Target, plan.Skipped[0].Reason)
	case !exists:
		plan.Status, plan.Reason = Infeasible, whyNoOrder()
	case len(plan.Skipped) > 0:
		plan.Status = Partial
	case v.proved:
		plan.Status = Optimal
	default:
		plan.Status = Feasible
	}
	return plan
}
