package baseline

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"mtvg/internal/experiment/cputime"
)

// DefaultOptions are the fastest settings of cbc that were found. Its own defaults spend their time on proving
// optimality, which would be unfair to a method that takes the first solution. These are seconds of processor time
// for one round, on instances outside the experiments, with each row adding to the one above:
//
//	targets × points a target               20 × 10   20 × 20   30 × 10, infeasible   30 × 10
//	cbc's defaults                          > 9       6.1       > 9                   > 9
//	-preprocess off -presolve off           > 9       1.2       > 9                   1.1
//	-cuts off -heuristics off               0.4       0.7       8.8                   3.1
//	-strong 0 -trust 0 -perturbation off    0.3       0.5       1.0                   1.2
//
// Other node orders, branching priorities, a diving heuristic, the primal simplex, no scaling and no objective
// gained little or lost. Where the usable fraction is high, the time-outs are mostly in the first round, so they
// show cbc's search going astray rather than too few points.
const DefaultOptions = "-preprocess off -presolve off -cuts off -heuristics off -strong 0 -trust 0 -perturbation off"

// Solver is an installed cbc.
type Solver struct {
	path    string
	options []string
}

// FindSolver looks for cbc on the PATH. The options are as on cbc's command line.
func FindSolver(options string) (*Solver, error) {
	path, err := exec.LookPath("cbc")
	if err != nil {
		return nil, errors.New(`the baseline needs the program cbc, which is not on the PATH; on Debian and Ubuntu, "apt install coinor-cbc" installs it`)
	}
	return &Solver{path, strings.Fields(options)}, nil
}

var errTimeLimit = errors.New("the time limit is reached")

// firstTour returns the first tour that cbc finds before cputime.Used passes the deadline.
func (s *Solver) firstTour(ctx context.Context, g *graph, deadline time.Duration) ([]point, error) {
	dir, err := os.MkdirTemp("", "mtvg-baseline-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // a leftover in the temporary folder harms no result
	programme, err := os.Create(filepath.Join(dir, "gtsp.mps"))
	if err != nil {
		return nil, err
	}
	if err := errors.Join(g.writeProgramme(programme), programme.Close()); err != nil {
		return nil, err
	}

	args := slices.Concat([]string{"gtsp.mps"}, s.options, []string{"-maxSolutions", "1", "-solve", "-solution", "tour.txt"})
	cbc := exec.CommandContext(ctx, s.path, args...)
	var log bytes.Buffer
	cbc.Dir, cbc.Stdout, cbc.Stderr = dir, &log, &log
	if err := cbc.Start(); err != nil {
		return nil, fmt.Errorf("starting cbc: %w", err)
	}
	// cbc's own limit is not looked at while it reads, or solves the first relaxation.
	err = cputime.Wait(cbc, deadline-cputime.Used())
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case cputime.Used() >= deadline:
		return nil, errTimeLimit
	case err != nil:
		return nil, fmt.Errorf("cbc failed: %w; it ended with %q", err, tail(log.String()))
	}
	if _, complaint, found := strings.Cut(log.String(), "No match for "); found {
		option, _, _ := strings.Cut(complaint, " ")
		return nil, fmt.Errorf("cbc does not know the option %q", option)
	}
	solution, err := os.ReadFile(filepath.Join(dir, "tour.txt"))
	if err != nil {
		return nil, fmt.Errorf("cbc wrote no solution; it ended with %q", tail(log.String()))
	}
	return g.readTour(string(solution))
}

func tail(log string) string {
	return strings.TrimSpace(log[max(0, len(log)-200):])
}
