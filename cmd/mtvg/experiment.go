package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"time"

	"mtvg/internal/experiment"
	"mtvg/internal/experiment/baseline"
	"mtvg/internal/experiment/figures"
	"mtvg/internal/experiment/results"
	"mtvg/internal/files/atomicfile"
)

// runExperiment runs the paper's experiments, writes their results and plots, and prints the summary.
func runExperiment(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	settings, err := experimentSettings(args, stdout, stderr)
	if err != nil {
		return err
	}
	bar := newProgressBar(stderr, isTerminal(stderr))
	settings.Progress = bar.show
	table, err := experiment.Run(ctx, settings)
	bar.clear()
	if errors.Is(err, context.Canceled) {
		fmt.Fprintf(stderr, "Interrupted. The same command goes on from the %d results in %s.\n", len(table), settings.Dir)
		return errNoPlan
	}
	if err != nil {
		return err
	}
	if err := figures.WritePlots(settings.Dir, table); err != nil {
		return err
	}
	summary := figures.Summary(table)
	fmt.Fprint(stdout, summary)
	if err := atomicfile.Write(filepath.Join(settings.Dir, "summary.md"), func(w io.Writer) error {
		_, err := io.WriteString(w, summary)
		return err
	}); err != nil {
		return err
	}
	fmt.Fprintf(stderr, "The results and plots are in %s.\n", settings.Dir)
	return nil
}

func experimentSettings(args []string, stdout, stderr io.Writer) (experiment.Settings, error) {
	var s experiment.Settings
	flags := newFlags("experiment", stdout)
	flags.StringVar(&s.Dir, "out", "experiment", "`folder` for the results and plots; runs that it already holds are not made again")
	quick := flags.Bool("quick", false, "change the defaults to --targets 10 --seeds 2 --time-limit 5s")
	flags.DurationVar(&s.TimeLimit, "time-limit", 300*time.Second, "limit for each run")
	methods := flags.StringSlice("methods", []string{"baseline", "dfs", "anytime", "usable"}, "what to run on each instance")
	flags.IntSliceVar(&s.Targets, "targets", []int{10, 20, 30}, "numbers of targets")
	flags.IntVar(&s.Seeds, "seeds", 10, "instances for each choice of parameters")
	options := flags.String("cbc-options", baseline.DefaultOptions, "settings of the baseline's solver")
	if err := parseFlags(flags, args); err != nil {
		return s, err
	}
	if *quick && !flags.Changed("targets") {
		s.Targets = []int{10}
	}
	if *quick && !flags.Changed("seeds") {
		s.Seeds = 2
	}
	if *quick && !flags.Changed("time-limit") {
		s.TimeLimit = 5 * time.Second
	}
	for _, method := range *methods {
		s.Methods = append(s.Methods, results.Method(method))
	}
	i := slices.Index(s.Methods, results.Baseline)
	if i < 0 {
		return s, nil
	}
	var err error
	if s.Solver, err = baseline.FindSolver(*options); err != nil && !flags.Changed("methods") {
		printWarnings(stderr, []string{err.Error() + ". Going on without the baseline."})
		s.Methods, err = slices.Delete(s.Methods, i, i+1), nil
	}
	return s, err
}
