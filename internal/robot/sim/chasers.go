package sim

import (
	"context"
	"fmt"
	"math"

	"mtvg/internal/robot/node"
	"mtvg/internal/robot/policy"
	"mtvg/planner"
)

// Method is a way of choosing whom to meet. All share the tracker, the estimates and the follower.
type Method string

// The methods. The two simple ones are there for comparison.
const (
	// Tour is the node as it runs on a robot.
	Tour Method = "tour"
	// Nearest drives to where the nearest target is now.
	Nearest Method = "nearest"
	// Earliest heads for the one meeting that can happen soonest.
	Earliest Method = "earliest"
)

func (m Method) solver() (policy.Solver, error) {
	switch m {
	case "", Tour:
		return planner.Solve, nil
	case Nearest, Earliest:
		return chase, nil
	}
	return nil, fmt.Errorf("the method must be %s, %s or %s, not %q", Tour, Nearest, Earliest, string(m))
}

// adjust turns off what a simple chaser does not have, and lets it choose anew on each report.
func (m Method) adjust(p *node.Params) {
	if m == Nearest || m == Earliest {
		p.MinGain, p.LearnTraffic, p.ReplanDrift = 0, false, 0.001
	}
	p.Standing = m == Nearest
}

// chase plans for the one target that is reached first, and from there to the finish.
func chase(ctx context.Context, p planner.Problem, s planner.Settings) (planner.Plan, error) {
	best, soonest := policy.Only(p, func(int) bool { return false }), math.Inf(1)
	for i := range p.Targets {
		one := policy.Only(p, func(j int) bool { return j == i })
		one.Finish = planner.Finish{Kind: planner.FinishAnywhere}
		plan, err := planner.Solve(ctx, one, s)
		if err != nil {
			return plan, err
		}
		if len(plan.Visits) > 0 && plan.Visits[0].Time < soonest {
			best.Targets, best.MovingObstacles, soonest = one.Targets, one.MovingObstacles, plan.Visits[0].Time
		}
	}
	plan, err := planner.Solve(ctx, best, s)
	if err != nil || !plan.Status.HasTour() {
		return plan, err
	}
	for _, t := range p.Targets {
		if len(best.Targets) == 0 || t.ID != best.Targets[0].ID {
			plan.Status, plan.Skipped = planner.Partial, append(plan.Skipped, planner.Skip{Target: t.ID, Reason: "is not next"})
		}
	}
	return plan, nil
}
