package main

import (
	"context"
	"io"

	"mtvg/internal/experiment/instance"
	"mtvg/internal/files/scenario"
)

// runGenerate prints a random scenario that has a tour.
func runGenerate(ctx context.Context, args []string, stdout, _ io.Writer) error {
	spec := instance.Default()
	flags := newFlags("generate", stdout)
	flags.IntVar(&spec.Targets, "targets", spec.Targets, "number of targets")
	flags.IntVar(&spec.Windows, "windows", spec.Windows, "windows for each target")
	flags.Float64Var(&spec.WindowSum, "window-sum", spec.WindowSum, "sum of each target's window lengths, in `seconds`")
	flags.Uint64Var(&spec.Seed, "seed", spec.Seed, "the same seed and flags give the same scenario")
	flags.Float64Var(&spec.ShortenTo, "shorten-to", 0, "then shorten the windows to this sum, in `seconds`, as the paper's Experiment 1 does")
	flags.IntVar(&spec.Split, "split", spec.Split, "then cut each window into this many, as its Experiment 2 does")
	flags.IntVar(&spec.Cells, "cells", spec.Cells, "cells along each side of the map; the paper gives none, so the default is our choice")
	flags.Float64Var(&spec.Resolution, "resolution", spec.Resolution, "side of a cell, in `metres`; also our choice")
	flags.Float64Var(&spec.MaxSpeed, "max-speed", spec.MaxSpeed, "the robot's `speed`, in m/s; also our choice")
	if err := parseFlags(flags, args); err != nil {
		return err
	}
	in, err := instance.Generate(ctx, spec)
	if err != nil {
		return err
	}
	return scenario.Write(stdout, in.World, in.Problem, "mtvg generate "+spec.Flags())
}
