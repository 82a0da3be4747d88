package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"mtvg/internal/files/atomicfile"
	"mtvg/internal/files/input"
	"mtvg/internal/files/scenario"
	"mtvg/internal/present/report"
	"mtvg/planner"
)

// planOptions is the command line of `mtvg plan`.
type planOptions struct {
	path      string
	json      bool
	outputs   []output
	timeLimit time.Duration // zero is none
	settings  planner.Settings
}

func parsePlanOptions(args []string, stdout io.Writer) (planOptions, error) {
	const maxMemoryMiB = 1 << 20
	o := planOptions{timeLimit: time.Second}
	flags := newFlags("plan SCENARIO", stdout)
	flags.BoolVar(&o.json, "json", false, "print the plan as one JSON object")
	for _, f := range formats {
		flags.String(f.name, "", f.usage)
	}
	flags.Var((*duration)(&o.timeLimit), "time-limit", "search for this long, such as 200ms or 1m; 0 is until the best tour is proved")
	search := flags.String("search", string(planner.Anytime), "the `METHOD`: anytime improves its tour and proves it; dfs stops at its first")
	flags.BoolVar(&o.settings.Partial, "partial", false, "if not every target can be met, meet the most priority")
	flags.Int64Var(&o.settings.Work, "work", 0, "search for this many `STEPS` in place of a time, for the same plan on every run")
	memory := flags.Int64("memory", 256, "let the search hold this many `MiB`")
	if err := parseFlags(flags, args); err != nil {
		return o, err
	}
	o.path, o.settings.Search, o.settings.Memory = flags.Arg(0), planner.Search(*search), *memory<<20
	if o.settings.Work > 0 && !flags.Changed("time-limit") {
		o.timeLimit = 0
	}
	switch {
	case o.settings.Search != planner.Anytime && o.settings.Search != planner.DFS:
		return o, fmt.Errorf("--search must be anytime or dfs, not %s", input.Quote(*search))
	case o.settings.Work < 0:
		return o, errors.New("--work must not be negative")
	case *memory < 1 || *memory > maxMemoryMiB:
		return o, fmt.Errorf("--memory must be from 1 to %d MiB", maxMemoryMiB)
	}
	var err error
	o.outputs, err = parseOutputs(flags)
	return o, err
}

func runPlan(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parsePlanOptions(args, stdout)
	if err != nil {
		return err
	}
	s, err := loadScenario(ctx, o.path, stderr)
	if err != nil {
		return err
	}
	for _, out := range o.outputs {
		if err := refuseToOverwrite(out.flag, out.path, s); err != nil {
			return err
		}
		printWarnings(stderr, out.warnings(s))
	}
	answer, err := planScenario(ctx, s, o, stderr)
	if err != nil {
		return err
	}
	if o.json {
		err = report.WriteJSON(stdout, answer.JSON())
	} else {
		err = report.WriteTable(stdout, answer)
		adviseOnPlan(ctx, stderr, answer, o)
	}
	for _, out := range o.outputs {
		if err == nil {
			err = atomicfile.Write(out.path, func(w io.Writer) error { return out.write(w, s, answer) })
		}
	}
	if err == nil && !answer.Plan.Status.HasTour() {
		return errNoPlan
	}
	return err
}

// loadScenario prints the scenario's warnings. It gives up on Ctrl-C, since a pipe may never end.
func loadScenario(ctx context.Context, path string, stderr io.Writer) (*scenario.Scenario, error) {
	var s *scenario.Scenario
	done := make(chan error, 1)
	go func() {
		var err error
		s, err = scenario.Load(path)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		if err == nil {
			printWarnings(stderr, s.Warnings)
		}
		return s, err
	}
}

// planScenario prepares, solves and verifies a scenario of one robot or of many.
func planScenario(ctx context.Context, s *scenario.Scenario, o planOptions, stderr io.Writer) (a report.Answer, err error) {
	var fault error
	if s.Robots == nil {
		var plan planner.Plan
		problem, err := s.Prepare(ctx)
		if err == nil {
			o.search(ctx, stderr, s.Problem.StartTime, len(problem.Targets), func(ctx context.Context, settings planner.Settings) {
				plan, err = planner.Solve(ctx, problem, settings)
			})
		}
		if err != nil {
			return a, fmt.Errorf("%s: %w%s", o.path, err, adviseOnRefusal(s, err))
		}
		a, fault = report.Single(problem, plan, s.Clock), planner.Verify(problem, plan)
	} else {
		a.Clock = s.Clock
		if a.Fleet, err = s.PrepareFleet(ctx); err == nil {
			o.search(ctx, stderr, s.Problem.StartTime, len(a.Targets), func(ctx context.Context, settings planner.Settings) {
				a.Plan, err = planner.SolveFleet(ctx, a.Fleet, settings)
			})
		}
		if err != nil {
			return a, fmt.Errorf("%s: %w%s", o.path, err, adviseOnRefusal(s, err))
		}
		fault = planner.VerifyFleet(a.Fleet, a.Plan)
	}
	if fault != nil {
		return a, fmt.Errorf("%w: the tour for %s fails verification, which is a fault in mtvg: %w", errNoPlan, o.path, fault)
	}
	return a, nil
}

// search runs a solver under the time limit, and shows its progress in a terminal.
func (o planOptions) search(ctx context.Context, stderr io.Writer, start float64, targets int, solve func(context.Context, planner.Settings)) {
	if o.timeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.timeLimit)
		defer cancel()
	}
	if isTerminal(stderr) {
		line := startProgress(stderr, start, targets)
		defer line.stop()
		o.settings.Progress = line.update
	}
	solve(ctx, o.settings)
}
