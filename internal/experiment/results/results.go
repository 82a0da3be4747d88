package results

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// Experiment names what a series of instances varies.
type Experiment string

// The paper's experiments 1 and 2.
const (
	Lengths Experiment = "lengths" // the sum of each target's window lengths
	Windows Experiment = "windows" // the number of each target's windows
)

// Method names what is run on an instance.
type Method string

// The methods.
const (
	Baseline Method = "baseline" // sampled points, until the first tour
	DFS      Method = "dfs"      // the paper's Algorithm 2, until the first tour
	Anytime  Method = "anytime"  // until the best tour is proved
	Usable   Method = "usable"   // no tour, but the minimum usable fraction
)

// Methods returns every Method.
func Methods() []Method { return []Method{Baseline, DFS, Anytime, Usable} }

// Outcome says how a run ended.
type Outcome string

// The outcomes.
const (
	Done       Outcome = "done"       // the method reached its goal
	Timeout    Outcome = "timeout"    // it would have taken longer than it ran
	Infeasible Outcome = "infeasible" // it claims that there is no tour, although each instance has one
)

// Case identifies an instance.
type Case struct {
	Experiment Experiment
	Targets    int
	Windows    int
	WindowSum  int // in seconds
	Seed       int
}

// Key identifies a run.
type Key struct {
	Case
	Method Method
}

// Run returns the run that stands for a method on this case. Splitting a window does not
// change the times it covers, so, as in the paper, the methods that depend on nothing
// else run on the whole window only.
func (c Case) Run(method Method) Key {
	if c.Experiment == Windows && (method == Baseline || method == Usable) {
		c.Windows = 1
	}
	return Key{c, method}
}

// Row is one run, and a row of results.csv. Times are in seconds, and what a method does not measure is zero.
type Row struct {
	Key
	Outcome    Outcome
	Limit      float64 // of processor time for the baseline, and else of wall time
	CPU, Wall  float64 // outside Linux both are wall time
	FinishTime float64 // of the tour, which Verify accepted

	Visibility, WindowGraph, Tree float64 // the planner's phases, by the wall clock

	Points           int     // for each target, in the baseline's last round
	Graph, Programme float64 // the baseline's phases, in processor time

	MinUsableFraction float64 // from the method Usable
}

// Table holds at most one Row for each run.
type Table map[Key]Row

// Rows returns the rows in the order of their columns.
func (t Table) Rows() []Row {
	return slices.SortedFunc(maps.Values(t), func(a, b Row) int {
		return cmp.Or(cmp.Compare(a.Experiment, b.Experiment), cmp.Compare(a.Targets, b.Targets),
			cmp.Compare(a.Windows, b.Windows), cmp.Compare(a.WindowSum, b.WindowSum),
			cmp.Compare(a.Seed, b.Seed), cmp.Compare(a.Method, b.Method))
	})
}

// Settled reports whether running again with this limit would add nothing.
func (t Table) Settled(key Key, limit float64) bool {
	row, ok := t[key]
	return ok && (row.Outcome != Timeout || row.Limit >= limit)
}

// check refuses a row that lacks what every such run measures, as one that is cut short does.
func (r Row) check() error {
	needed := []any{&r.Targets, &r.Windows, &r.WindowSum, &r.Seed, &r.Limit, &r.CPU, &r.Wall}
	if r.Method == Baseline {
		needed = append(needed, &r.Points)
	}
	if r.Outcome == Done && r.Method == Usable {
		needed = append(needed, &r.MinUsableFraction)
	} else if r.Outcome == Done {
		needed = append(needed, &r.FinishTime)
	}
	for _, c := range r.columns() {
		if slices.Contains(needed, c.field) && c.format() == "" {
			return fmt.Errorf("%s is empty or zero", c.name)
		}
	}
	return nil
}
