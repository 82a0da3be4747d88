package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"mtvg/internal/files/input"
)

// newFlags returns the flags of a subcommand. The synopsis is its name followed by its
// operands, such as "plan SCENARIO"; --help prints it and the flags to stdout.
func newFlags(synopsis string, stdout io.Writer) *pflag.FlagSet {
	flags := pflag.NewFlagSet(synopsis, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	flags.Usage = func() {
		fmt.Fprintf(stdout, "Usage: mtvg %s [flags]\n\n%s", synopsis, flags.FlagUsagesWrapped(100))
		if _, operand, _ := strings.Cut(synopsis, " "); choices[operand] != "" {
			fmt.Fprintf(stdout, "%s is one of: %s\n", operand, choices[operand])
		}
	}
	if collector, ok := stdout.(*flagCollector); ok {
		collector.flags = flags
	}
	return flags
}

// flagCollector is given to a command as its output, together with --help, to learn its flags.
type flagCollector struct {
	io.Writer
	flags *pflag.FlagSet
}

// listFlags returns the flags in the order of their definition.
func listFlags(flags *pflag.FlagSet) (all []*pflag.Flag) {
	flags.VisitAll(func(f *pflag.Flag) { all = append(all, f) })
	return all
}

// parseFlags parses args, and checks that flags.Args holds the operands of the synopsis.
func parseFlags(flags *pflag.FlagSet, args []string) error {
	words := strings.Fields(flags.Name())
	name, operands := words[0], words[1:]
	err := flags.Parse(args)
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		for _, f := range listFlags(flags) {
			names = append(names, f.Name)
		}
		if nearest, found := input.Nearest(cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName()), names); found {
			return fmt.Errorf("%w; did you mean --%s?", err, nearest)
		}
	}
	switch {
	case err != nil:
	case flags.NArg() < len(operands):
		err = fmt.Errorf("%s is missing", operands[flags.NArg()])
	case flags.NArg() > len(operands):
		err = fmt.Errorf("unexpected argument %q", flags.Arg(len(operands)))
	default:
		return nil
	}
	return fmt.Errorf("%w; see \"mtvg %s --help\"", err, name)
}

// printWarnings prints each warning on a line of its own.
func printWarnings(stderr io.Writer, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintf(stderr, "warning: %s\n", input.Printable(warning))
	}
}

// duration is a flag that takes a time with a unit, or a bare number of seconds.
type duration time.Duration

func (d *duration) String() string { return time.Duration(*d).String() }

func (d *duration) Type() string { return "TIME" }

func (d *duration) Set(text string) error {
	if _, bare := input.Number(text); bare {
		text += "s"
	}
	parsed, err := time.ParseDuration(text)
	if err != nil || parsed < 0 {
		return errors.New("expected a time such as 200ms, 5s or 1m")
	}
	*d = duration(parsed)
	return nil
}
