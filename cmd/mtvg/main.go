// Command mtvg plans and simulates tours that meet moving targets, without ROS.
//
// Run `mtvg help` for its subcommands. It exits with 0 on success, 1 when there
// is no plan, and 2 for bad input.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/pflag"

	"mtvg/internal/files/input"
)

// command is one subcommand. Its context ends on the first Ctrl-C.
type command struct {
	name    string
	summary string
	run     func(ctx context.Context, args []string, stdout, stderr io.Writer) error
}

// commands is a function, since one of them lists the others.
func commands() []command {
	return []command{
		{"demo", "chase carts through a built-in warehouse, and write a page that replays it", runDemo},
		{"plan", "plan the quickest tour for a scenario file", runPlan},
		{"sim", "drive a simulated robot after a scenario's targets", runSim},
		{"generate", "print a random scenario, made as in the MTVG-TSP paper", runGenerate},
		{"experiment", "run the paper's experiments, and plot the results", runExperiment},
		{"completion", "print the script that completes commands in bash, zsh or fish", runCompletion},
	}
}

// errNoPlan is wrapped by a command that understood its input but has no result.
// Returned bare, it prints nothing, for a command that has already said why.
var errNoPlan = errors.New("no plan")

// The exit statuses.
const (
	exitOK = iota
	exitNoPlan
	exitBadInput
)

func main() {
	delayFirstCollection()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run carries out one command line and returns its exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		printUsage(stderr)
		return exitBadInput
	}
	name, args := args[0], args[1:]
	if name == "--version" || name == "version" {
		fmt.Fprintln(stdout, describeVersion())
		return exitOK
	}
	if name == "help" || name == "--help" || name == "-h" {
		if len(args) == 0 {
			printUsage(stdout)
			return exitOK
		}
		name, args = args[0], []string{"--help"}
	}
	var names []string
	for _, c := range commands() {
		if c.name == name {
			return exitStatus(c.run(ctx, args, stdout, stderr), name, stderr)
		}
		names = append(names, c.name)
	}
	fmt.Fprintf(stderr, "mtvg: unknown command %q%s\n\n", name, suggestCommand(name, names))
	printUsage(stderr)
	return exitBadInput
}

func suggestCommand(typed string, names []string) string {
	if nearest, found := input.Nearest(typed, names); found {
		return fmt.Sprintf("; did you mean %q?", nearest)
	}
	if strings.HasSuffix(typed, ".yaml") || strings.HasSuffix(typed, ".yml") {
		return fmt.Sprintf("; did you mean %q?", "mtvg plan "+typed)
	}
	return ""
}

// exitStatus reports a command's error, and is the one place that maps errors to statuses.
func exitStatus(err error, name string, stderr io.Writer) int {
	if err == nil || errors.Is(err, pflag.ErrHelp) {
		return exitOK
	}
	if errors.Is(err, context.Canceled) {
		err = fmt.Errorf("interrupted with %w", errNoPlan)
	}
	if err != errNoPlan { //nolint:errorlint // only the bare sentinel is silent
		fmt.Fprintf(stderr, "mtvg %s: %s\n", name, input.Printable(err.Error()))
	}
	if errors.Is(err, errNoPlan) {
		return exitNoPlan
	}
	return exitBadInput
}

func printUsage(w io.Writer) {
	fmt.Fprint(w, "mtvg plans the quickest tour that meets moving targets among obstacles.\n\nUsage: mtvg COMMAND [flags]\n\n")
	for _, c := range commands() {
		fmt.Fprintf(w, "  %-12s%s\n", c.name, c.summary)
	}
	fmt.Fprint(w, "\nRun \"mtvg COMMAND --help\" for a command's flags, and \"mtvg --version\" for the version.\n")
}
