package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"mtvg/internal/engine/tour"
)

const defaultMemory = 256 << 20

// Solve plans the quickest valid tour, as the package's comment defines one.
//
// An error means that the problem or the settings are refused, and wraps one of this package's
// errors. Otherwise the plan's status says what was found and proved. When the context ends or a
// limit is reached, the plan holds the best tour so far or is Unknown, never Infeasible.
func Solve(ctx context.Context, p Problem, settings Settings) (Plan, error) {
	if err := errors.Join(settings.validate(), p.validate()); err != nil {
		return Plan{Status: Unknown}, err
	}
	began := time.Now()
	s, err := newSetup(p)
	if err != nil {
		return Plan{Status: Unknown}, err
	}
	if s.Finish != tour.Anywhere && !s.WindowNodes[s.Start].Connected(s.WindowNodes[s.Finish]) {
		reason := s.explainer(ctx).whyNoPathToFinish()
		return Plan{Status: Infeasible, Reason: reason, FinishTime: math.Inf(1), LowerBound: math.Inf(1), Stats: Stats{Stop: StopDone}}, nil
	}
	result := tour.Result{Best: tour.None, Halt: tour.Interrupted}
	inTime, err := s.cutWindows(ctx)
	if err != nil {
		return Plan{Status: Unknown}, err
	}
	visibility := time.Since(began)
	if inTime {
		result = s.search(ctx, settings)
	}
	plan := s.plan(ctx, result, stopFor(ctx, result.Halt))
	plan.Stats.Work, plan.Stats.Visibility, plan.Stats.WindowGraph = result.Work, visibility, result.WindowGraph
	plan.Stats.Tree = time.Since(began) - visibility - result.WindowGraph
	return plan, nil
}

func (s *setup) search(ctx context.Context, settings Settings) tour.Result {
	options := tour.Options{Partial: settings.Partial, Work: settings.Work, Memory: settings.Memory}
	if options.Memory == 0 {
		options.Memory = defaultMemory
	}
	numbers := make(map[string]int, len(s.Targets))
	for i, target := range s.problem.Targets {
		numbers[target.ID] = i
	}
	for _, id := range settings.Previous {
		if i, known := numbers[id]; known {
			options.Previous = append(options.Previous, i)
		}
	}
	if settings.Progress != nil {
		options.Progress = func(best tour.Tour, bound float64) {
			settings.Progress(Progress{len(best.Stops), s.absolute(best.Finish), s.absolute(bound)})
		}
	}
	switch {
	case settings.Search != DFS:
		return tour.Anytime(ctx, &s.Problem, options)
	case settings.Partial:
		return s.depthFirstOrPartial(ctx, options)
	}
	return tour.DepthFirst(ctx, &s.Problem, options)
}

// depthFirstOrPartial runs Algorithm 2, which knows no partial tours, on at most half of the work
// and the time. If it finds no tour, the anytime search gets what is left.
func (s *setup) depthFirstOrPartial(ctx context.Context, options tour.Options) tour.Result {
	half, halfTime := options, ctx
	half.Work -= options.Work / 2
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		halfTime, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	first := tour.DepthFirst(halfTime, &s.Problem, half)
	if first.Best.Exists() {
		return first
	}
	if options.Work > 0 {
		options.Work = max(options.Work-first.Work, 1)
	}
	result := tour.Anytime(ctx, &s.Problem, options)
	result.Work += first.Work
	result.WindowGraph = first.WindowGraph
	return result
}

func stopFor(ctx context.Context, halt tour.Halt) Stop {
	switch {
	case halt == tour.Done:
		return StopDone
	case halt == tour.OutOfWork:
		return StopWork
	case halt == tour.OutOfMemory:
		return StopMemory
	case errors.Is(ctx.Err(), context.Canceled):
		return StopCancelled
	}
	return StopDeadline
}

// undecided says, by the reason to stop, why there is neither a tour nor a proof.
var undecided = map[Stop]string{
	StopDone:      "No tour was found. A target is faster than the robot, so it cannot be proved that there is none.",
	StopDeadline:  "The time ran out before a tour was found or proved impossible.",
	StopCancelled: "The search was cancelled before a tour was found or proved impossible.",
	StopWork:      "The work ran out before a tour was found or proved impossible.",
	StopMemory:    "The memory limit was reached before a tour was found or proved impossible.",
}

// plan puts a result in the user's terms.
func (s *setup) plan(ctx context.Context, result tour.Result, stop Stop) Plan {
	best := result.Best
	plan := Plan{FinishTime: s.absolute(best.Finish), LowerBound: s.absolute(result.Bound), Stats: Stats{Stop: stop}}
	met, explainer := make([]bool, len(s.Targets)), s.explainer(ctx)
	for _, visit := range best.Stops {
		met[visit.Target] = true
	}
	for i := range met {
		id := s.problem.Targets[i].ID
		switch _, unreachable := slices.BinarySearch(result.Unreachable, i); {
		case unreachable:
			plan.Skipped = append(plan.Skipped, Skip{id, explainer.whyUnreachable(i)})
		case met[i] || !best.Exists():
		case result.Proved:
			plan.Skipped = append(plan.Skipped, Skip{id, "cannot be met as well as the targets that are"})
		default:
			plan.Skipped = append(plan.Skipped, Skip{id, "fits in no tour that the search found"})
		}
	}
	switch {
	case !best.Exists() && !result.Proved:
		plan.Status, plan.Reason = Unknown, undecided[stop]
	case !best.Exists() && len(plan.Skipped) > 0:
		plan.Status, plan.Reason = Infeasible, fmt.Sprintf("Target %q %s.", plan.Skipped[0].Target, plan.Skipped[0].Reason)
	case !best.Exists():
		plan.Status, plan.Reason = Infeasible, explainer.whyNoOrder()
	case len(plan.Skipped) > 0:
		plan.Status = Partial
	case result.Proved:
		plan.Status = Optimal
	default:
		plan.Status = Feasible
	}
	if best.Exists() {
		plan.Visits, plan.Trajectory = s.realise(best)
	}
	return plan
}
