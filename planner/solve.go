package planner

import (
	"context"
	"errors"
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
	return s.solve(ctx, settings, began)
}

func infeasible(reason string) Plan {
	return Plan{Status: Infeasible, Reason: reason, FinishTime: math.Inf(1), LowerBound: math.Inf(1), Stats: Stats{Stop: StopDone}}
}

func (s *setup) solve(ctx context.Context, settings Settings, began time.Time) (Plan, error) {
	if reason := s.explainer(ctx).whyNoTourAtAll(); reason != "" {
		return infeasible(reason), nil
	}
	if s.problem.hasReach() || s.problem.hasBodies() {
		plan := s.solveWithReach(ctx, settings)
		plan.Stats.Tree = time.Since(began)
		return plan, nil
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

// options returns the settings in the engine's terms, given each robot's previous order.
func (s *setup) options(settings Settings, previous ...[]string) tour.Options {
	options := tour.Options{Partial: settings.Partial, Work: settings.Work, Memory: settings.Memory}
	if options.Memory == 0 {
		options.Memory = defaultMemory
	}
	numbers := make(map[string]int, len(s.problem.Targets))
	for i, target := range s.problem.Targets {
		numbers[target.ID] = i
	}
	options.Previous = make([][]int, len(previous))
	for robot, order := range previous {
		for _, id := range order {
			if i, known := numbers[id]; known {
				options.Previous[robot] = append(options.Previous[robot], i)
			}
		}
	}
	if settings.Progress != nil {
		options.Progress = func(best tour.Tour, bound float64) {
			settings.Progress(Progress{len(best.Stops), s.absolute(best.Finish), s.absolute(bound)})
		}
	}
	return options
}

func (s *setup) search(ctx context.Context, settings Settings) tour.Result {
	options := s.options(settings, settings.Previous)
	switch {
	case settings.Search != DFS:
		return tour.Anytime(ctx, options, &s.Problem)
	case settings.Partial:
		return s.depthFirstOrPartial(ctx, options)
	}
	return tour.DepthFirst(ctx, options, &s.Problem)
}

// depthFirstOrPartial runs Algorithm 2, which knows no partial tours, on at most half of the work
// and the time. If it finds no tour, the anytime search gets what is left.
func (s *setup) depthFirstOrPartial(ctx context.Context, options tour.Options) tour.Result {
	half := options
	half.Work -= options.Work / 2
	halfTime, cancel := tour.Share(ctx, 0.5)
	defer cancel()
	first := tour.DepthFirst(halfTime, half, &s.Problem)
	if first.Best.Exists() {
		return first
	}
	if options.Work > 0 {
		options.Work = max(options.Work-first.Work, 1)
	}
	result := tour.Anytime(ctx, options, &s.Problem)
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

// plan puts a result in the user's terms.
func (s *setup) plan(ctx context.Context, result tour.Result, stop Stop) Plan {
	explainer := s.explainer(ctx)
	plan := s.judge(verdictOn(result, stop, explainer.whyUnreachable), explainer.whyNoOrder)
	if result.Best.Exists() {
		plan.Visits, plan.Trajectory = s.realise(result.Best)
	}
	return plan
}

// verdictOn returns the verdict of a search among points.
func verdictOn(result tour.Result, stop Stop, whyUnreachable func(target int) string) verdict {
	return verdict{
		finish: result.Best.Finish, bound: result.Bound, proved: result.Proved, stop: stop, strained: result.Strained,
		met: targetsOf(result.Best.Stops, func(stop tour.Stop) int { return stop.Target }),
		unreachable: func(target int) string {
			if _, is := slices.BinarySearch(result.Unreachable, target); is {
				return whyUnreachable(target)
			}
			return ""
		},
		leftOut: func(int) string { return "" },
		gaveUp:  "No tour was found. A target is faster than the robot, so it cannot be proved that there is none.",
	}
}
