package experiment

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"mtvg/internal/experiment/cputime"
	"mtvg/internal/experiment/instance"
	"mtvg/internal/experiment/results"
	"mtvg/internal/experiment/usable"
	"mtvg/planner"
)

// measure runs one method on one instance. The time includes preparing the map, and
// excludes making the instance and verifying the tour.
func (s Settings) measure(ctx context.Context, key results.Key) (results.Row, error) {
	row := results.Row{Key: key, Outcome: results.Done, Limit: s.TimeLimit.Seconds()}
	in, err := instance.Generate(ctx, specOf(key.Case))
	if err != nil {
		return row, err
	}
	runtime.GC() // or this run would pay for the garbage of the last

	began, used := time.Now(), cputime.Used()
	problem, err := in.Prepare(ctx)
	if err != nil {
		return row, err
	}
	var plan planner.Plan
	switch key.Method {
	case results.Baseline:
		plan, err = s.runBaseline(ctx, problem, &row)
	case results.DFS, results.Anytime:
		row.Visibility = time.Since(began).Seconds()
		plan, err = s.runSearch(ctx, problem, &row)
	case results.Usable:
		err = s.runUsable(ctx, problem, &row)
	}
	row.Wall, row.CPU = time.Since(began).Seconds(), (cputime.Used() - used).Seconds()
	if ctx.Err() != nil {
		return row, ctx.Err() // an interruption is not a time-out
	}
	if err != nil || !plan.Status.HasTour() {
		return row, err
	}
	if err := planner.Verify(problem, plan); err != nil {
		return row, fmt.Errorf("the tour is invalid: %w", err)
	}
	row.FinishTime = plan.FinishTime
	return row, nil
}

func (s Settings) runBaseline(ctx context.Context, p planner.Problem, row *results.Row) (planner.Plan, error) {
	result, err := s.Solver.Solve(ctx, p, s.TimeLimit)
	row.Points, row.Graph, row.Programme = result.Points, result.Graph.Seconds(), result.Programme.Seconds()
	if !result.Plan.Status.HasTour() {
		row.Outcome = results.Timeout
	}
	return result.Plan, err
}

func (s Settings) runSearch(ctx context.Context, p planner.Problem, row *results.Row) (planner.Plan, error) {
	ctx, cancel := context.WithTimeout(ctx, s.TimeLimit)
	defer cancel()
	search := planner.Anytime
	if row.Method == results.DFS {
		search = planner.DFS
	}
	plan, err := planner.Solve(ctx, p, planner.Settings{Search: search})
	row.Visibility += plan.Stats.Visibility.Seconds()
	row.WindowGraph, row.Tree = plan.Stats.WindowGraph.Seconds(), plan.Stats.Tree.Seconds()
	switch {
	case plan.Status == planner.Infeasible:
		row.Outcome = results.Infeasible
	case !plan.Status.HasTour(), search == planner.Anytime && plan.Status != planner.Optimal:
		row.Outcome = results.Timeout
	}
	return plan, err
}

func (s Settings) runUsable(ctx context.Context, p planner.Problem, row *results.Row) error {
	ctx, cancel := context.WithTimeout(ctx, s.TimeLimit)
	defer cancel()
	intervals, err := usable.Intervals(ctx, p)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		row.Outcome = results.Timeout
	case err != nil:
		return err
	default:
		row.MinUsableFraction = usable.MinFraction(p, intervals)
	}
	return nil
}
