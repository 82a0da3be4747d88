package sim

import (
	"context"
	"fmt"
	"math"

	"mtvg/internal/robot/node"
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

type solver = func(context.Context, planner.Problem, planner.Settings) (planner.Plan, error)

func (m Method) solver() (solver, error) {
	switch m {
	case "", Tour:
		return planner.Solve, nil
	case Nearest, Earliest:
		return m.chase, nil
	}
	return nil, fmt.Errorf("the method must be %s, %s or %s, not %q", Tour, Nearest, Earliest, string(m))
}

// adjust turns off what a simple chaser does not have, and lets it choose anew on each report.
func (m Method) adjust(p *node.Params) {
	if m == Nearest || m == Earliest {
		p.MinGain, p.LearnTraffic, p.ReplanDrift = 0, false, 0.001
	}
}

// chase plans for the one target that is reached first, and from there to the finish.
func (m Method) chase(ctx context.Context, p planner.Problem, s planner.Settings) (planner.Plan, error) {
	best, soonest := p, math.Inf(1)
	best.Targets = nil
	for i, t := range p.Targets {
		if m == Nearest && len(t.Windows) > 0 {
			// This changes the caller's problem too, so that the plan is verified against what the chaser believes.
			p.Targets[i].Windows = []planner.Window{{Start: t.Windows[0].Start, End: math.Inf(1), Position: t.Windows[0].Position}}
		}
		one := p
		one.Targets, one.Finish = p.Targets[i:i+1], planner.Finish{Kind: planner.FinishAnywhere}
		plan, err := planner.Solve(ctx, one, s)
		if err != nil {
			return plan, err
		}
		if len(plan.Visits) > 0 && plan.Visits[0].Time < soonest {
			best.Targets, soonest = one.Targets, plan.Visits[0].Time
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
