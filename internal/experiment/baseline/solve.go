package baseline

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/experiment/cputime"
	"mtvg/planner"
)

// pointStep is the points for each target in the first round, and how many each round adds.
const pointStep = 10

// Result is the outcome of all rounds.
type Result struct {
	Plan   planner.Plan // Feasible, or Unknown at the time limit
	Points int          // for each target, in the last round
	// The processor time spent on building graphs, and on writing and solving their programmes.
	Graph, Programme time.Duration
}

// Solve returns the first tour found within a limit of processor time. The problem must be
// of the kind that package instance makes, with a Space.
func (s *Solver) Solve(ctx context.Context, p planner.Problem, limit time.Duration) (Result, error) {
	result := Result{Plan: planner.Plan{Status: planner.Unknown, FinishTime: math.Inf(1)}}
	for deadline := cputime.Used() + limit; cputime.Used() < deadline; {
		result.Points += pointStep
		began := cputime.Used()
		g, err := newGraph(ctx, p, result.Points)
		if err != nil {
			return result, err
		}
		built := cputime.Used()
		tour, err := s.firstTour(ctx, g, deadline)
		result.Graph += built - began
		result.Programme += cputime.Used() - built
		switch {
		case errors.Is(err, errInfeasible):
		case errors.Is(err, errTimeLimit):
			return result, nil
		case err != nil:
			return result, err
		default:
			result.Plan = drive(p, tour)
			return result, nil
		}
	}
	return result, nil
}

// drive returns the plan that takes the shortest path to each point at top speed, and waits there.
func drive(p planner.Problem, tour []point) planner.Plan {
	plan := planner.Plan{Status: planner.Feasible, LowerBound: p.StartTime}
	at := planner.Waypoint{Time: p.StartTime, Position: p.Start}
	plan.Trajectory = append(plan.Trajectory, at)
	driveTo := func(goal orb.Point, due float64) {
		path, _ := p.Space.Path(at.Position, goal) // the arc shows that there is one
		for i := 1; i < len(path); i++ {
			// Rounding must not make the robot later than the arc allowed.
			at = planner.Waypoint{Time: min(due, at.Time+planar.Distance(path[i-1], path[i])/p.MaxSpeed), Position: path[i]}
			plan.Trajectory = append(plan.Trajectory, at)
		}
	}
	for _, pt := range tour {
		driveTo(pt.Position, pt.Time)
		at = pt.Waypoint
		plan.Trajectory = append(plan.Trajectory, at)
		plan.Visits = append(plan.Visits, planner.Visit{
			Target: p.Targets[pt.target].ID, Window: pt.window, Time: pt.Time, Position: pt.Position, RobotPosition: pt.Position, Latest: pt.Time,
		})
	}
	driveTo(p.Start, math.Inf(1))
	plan.FinishTime = at.Time
	return plan
}
