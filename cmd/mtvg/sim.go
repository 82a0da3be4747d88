package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/spf13/pflag"

	"mtvg/internal/files/atomicfile"
	"mtvg/internal/files/input"
	"mtvg/internal/present/render"
	"mtvg/internal/present/report"
	"mtvg/internal/robot/sim"
)

// simOptions is the command line of `mtvg sim` and `mtvg demo`.
type simOptions struct {
	json     bool
	html     string
	settings sim.Settings
	clock    input.Clock
}

// parse adds the flags of a simulated run, with o's page as the default, and reads the command line.
func (o *simOptions) parse(flags *pflag.FlagSet, args []string) error {
	var limit duration
	flags.BoolVar(&o.json, "json", false, "print the run as one JSON object")
	flags.StringVar(&o.html, "html", o.html, "write a page that replays the run to this `FILE`")
	flags.Uint64Var(&o.settings.Seed, "seed", 1, "the `NUMBER` that decides the sensors' noise")
	flags.Float64Var(&o.settings.Noise, "noise", sim.DefaultNoise, "the standard deviation of the tracker's error, in `METRES`")
	method := flags.String("method", string(sim.Tour), "how to choose targets: `NAME` is tour, or for comparison nearest or earliest")
	flags.IntVar(&o.settings.Costmap, "costmap", 0, "give the robot an inflated costmap, read at this `THRESHOLD`: 100 with its radius, or 99 without")
	flags.Var(&limit, "duration", "end the run after this much simulated time, such as 90s; 0 is when it is done")
	if err := parseFlags(flags, args); err != nil {
		return err
	}
	if flags.Changed("html") && (o.html == "" || o.html[0] == '-') {
		return errors.New("--html needs the name of a file")
	}
	o.settings.Method, o.settings.Duration, o.settings.KeepPlans = sim.Method(*method), time.Duration(limit).Seconds(), o.html != ""
	return o.settings.Check()
}

func runSim(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	var o simOptions
	flags := newFlags("sim SCENARIO", stdout)
	if err := o.parse(flags, args); err != nil {
		return err
	}
	path := flags.Arg(0)
	file, err := loadScenario(ctx, path, stderr)
	if err != nil {
		return err
	}
	if err := refuseToOverwrite("html", o.html, file); err != nil {
		return err
	}
	s := sim.FromFile(file)
	o.clock = file.Clock
	result, err := sim.Run(ctx, s, o.settings)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	result.Title = filepath.Base(path)
	return o.present(ctx, result, stdout, stderr)
}

// present prints a run and writes its page. A run that meets nobody, or is interrupted, has no result.
func (o *simOptions) present(ctx context.Context, r *sim.Result, stdout, stderr io.Writer) (err error) {
	if o.json {
		err = report.WriteJSON(stdout, newRunJSON(r, o.clock))
	} else {
		_, err = io.WriteString(stdout, runTable(r, o.clock))
	}
	printWarnings(stderr, r.Warnings)
	if r.Unfinished != "" {
		printWarnings(stderr, []string{"the run ended early: " + r.Unfinished})
	}
	if err == nil && o.html != "" {
		if err = atomicfile.Write(o.html, func(w io.Writer) error { return render.Replay(w, &r.Recording) }); err == nil {
			fmt.Fprintf(stderr, "\nOpen %s in a browser to watch the run.\n", input.Printable(o.html))
		}
	}
	if err == nil && (ctx.Err() != nil || len(r.Meetings) == 0 && len(r.Skipped) > 0) {
		return errNoPlan
	}
	return err
}
