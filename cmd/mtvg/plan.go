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
		if out.name == "geojson" && s.Datum == nil {
			printWarnings(stderr, []string{"the scenario has no datum, so " + out.path + " is in metres, which most programs take for degrees"})
		}
	}
	problem, err := s.Prepare(ctx)
	if err != nil {
		return fmt.Errorf("%s: %w", o.path, err)
	}
	plan, err := solve(ctx, problem, o, stderr)
	if err != nil {
		return fmt.Errorf("%s: %w%s", o.path, err, adviseOnRefusal(s, err))
	}
	if plan.Status.HasTour() {
		if err := planner.Verify(problem, plan); err != nil {
			return fmt.Errorf("%w: the tour for %s fails verification, which is a fault in mtvg: %w", errNoPlan, o.path, err)
		}
	}

	if o.json {
		err = report.WriteJSON(stdout, report.NewPlan(plan, s.Clock))
	} else {
		err = report.WriteTable(stdout, problem, plan, s.Clock)
		adviseOnPlan(ctx, stderr, problem, plan, o)
	}
	for _, out := range o.outputs {
		if err == nil {
			err = atomicfile.Write(out.path, func(w io.Writer) error { return out.write(w, s, problem, plan) })
		}
	}
	if err == nil && !plan.Status.HasTour() {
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

// solve runs the search under its time limit, and shows its progress in a terminal.
func solve(ctx context.Context, problem planner.Problem, o planOptions, stderr io.Writer) (planner.Plan, error) {
	if o.timeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.timeLimit)
		defer cancel()
	}
	if isTerminal(stderr) {
		line := startProgress(stderr, problem)
		defer line.stop()
		o.settings.Progress = line.update
	}
	return planner.Solve(ctx, problem, o.settings)
}
