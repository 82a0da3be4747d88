package figures

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"mtvg/internal/experiment/results"
)

const notRun = "not run"

// Summary returns two Markdown tables: the paper's claims beside the results, and the
// results by number of targets.
func Summary(t results.Table) string {
	// The paper's time-outs and its Table 1 are of Experiment 1.
	lengths := where(t, func(r results.Row) bool { return r.Experiment == results.Lengths })
	claims := [][]string{
		{"Claim", "Paper", "Measured"},
		{"Algorithm 2 finds a tour", "570 of 570", share(t, results.DFS, results.Done)},
		{"The baseline times out, in Experiment 1", "11%, at 300 s", share(lengths, results.Baseline, results.Timeout) + limits(lengths)},
		{"Algorithm 2 is sooner than the baseline by up to", "38 times", speedUp(t, results.DFS, slices.Max)},
		{"Its tour against the baseline's, in Experiment 1", "median -0.46%, from -28% to +34%", excesses(pairs(lengths, results.DFS, results.Baseline))},
		{"Its tour against the optimum", "not given", excesses(pairs(t, results.DFS, results.Anytime))},
		{"The anytime search proves the optimum", "not given", share(t, results.Anytime, results.Done)},
	}
	sizes := [][]string{
		{"Targets"}, {"Baseline, first tour: median time"}, {"Baseline: time-outs"},
		{"Algorithm 2, first tour: median time"}, {"Algorithm 2: longest time"},
		{"Anytime, proved optimum: median time"}, {"Anytime: longest time"},
		{"Algorithm 2 is sooner than the baseline by, median"}, {"The proof is sooner than the baseline by, median"},
	}
	for _, targets := range targetCounts(t) {
		sized := where(t, func(r results.Row) bool { return r.Targets == targets })
		for i, cell := range []string{
			strconv.Itoa(targets), seconds(sized, results.Baseline, median), share(sized, results.Baseline, results.Timeout) + limits(sized),
			seconds(sized, results.DFS, median), seconds(sized, results.DFS, slices.Max),
			seconds(sized, results.Anytime, median), seconds(sized, results.Anytime, slices.Max),
			speedUp(sized, results.DFS, median), speedUp(sized, results.Anytime, median),
		} {
			sizes[i] = append(sizes[i], cell)
		}
	}
	return markdown(claims) + "\n" + markdown(sizes) + "\nTimes are processor time. A figure marked ≥ rests on a time-out, and may truly be higher.\n"
}

func where(t results.Table, keep func(results.Row) bool) results.Table {
	kept := results.Table{}
	for key, row := range t {
		if keep(row) {
			kept[key] = row
		}
	}
	return kept
}

// share counts a method's runs that had an outcome.
func share(t results.Table, method results.Method, outcome results.Outcome) string {
	runs := where(t, func(r results.Row) bool { return r.Method == method })
	if len(runs) == 0 {
		return notRun
	}
	count := len(where(runs, func(r results.Row) bool { return r.Outcome == outcome }))
	return fmt.Sprintf("%d of %d (%.1f%%)", count, len(runs), 100*float64(count)/float64(len(runs)))
}

// limits names the limits at which the baseline timed out, if it did.
func limits(t results.Table) string {
	low, high := math.Inf(1), 0.0
	for _, row := range t {
		if row.Method == results.Baseline && row.Outcome == results.Timeout {
			low, high = min(low, row.Limit), max(high, row.Limit)
		}
	}
	switch {
	case low > high:
		return ""
	case low == high:
		return fmt.Sprintf(", at %g s", low)
	}
	return fmt.Sprintf(", at %g to %g s", low, high)
}

// seconds gives a statistic of a method's time.
func seconds(t results.Table, method results.Method, statistic func([]float64) float64) string {
	var sample censored
	for _, row := range t {
		if row.Method == method {
			sample.add(row.CPU, row.Outcome != results.Done)
		}
	}
	if len(sample.low) == 0 {
		return notRun
	}
	value, atLeast := sample.bound(statistic)
	if value < 1 {
		return number(1000*value, atLeast) + " ms"
	}
	return number(value, atLeast) + " s"
}

// speedUp gives a statistic of the baseline's time over a method's on the same instance.
// Where the method itself fell short, all that is known is that the ratio is not negative.
func speedUp(t results.Table, method results.Method, statistic func([]float64) float64) string {
	var sample censored
	for _, p := range pairs(t, method, results.Baseline) {
		if p.ours.Outcome == results.Done && p.ours.CPU > 0 {
			sample.add(p.other.CPU/p.ours.CPU, p.other.Outcome != results.Done)
		} else {
			sample.add(0, true)
		}
	}
	if len(sample.low) == 0 {
		return notRun
	}
	return fmt.Sprintf("%s times (n = %d)", number(sample.bound(statistic)), len(sample.low))
}

func excesses(all []pair) string {
	var values []float64
	for _, p := range all {
		if excess, ok := p.excess(); ok {
			values = append(values, math.Round(100*excess)/100+0) // adding zero makes -0 print as +0
		}
	}
	if len(values) == 0 {
		return notRun
	}
	return fmt.Sprintf("median %+.2f%%, from %+.1f%% to %+.1f%% (n = %d)", median(values), slices.Min(values), slices.Max(values), len(values))
}

func number(value float64, atLeast bool) string {
	digits := strconv.FormatFloat(value, 'f', 0, 64)
	if value < 100 {
		digits = strconv.FormatFloat(value, 'f', 1, 64)
	}
	if atLeast {
		return "≥ " + digits
	}
	return digits
}

// markdown lays out a table whose columns also line up in a terminal.
func markdown(rows [][]string) string {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], len([]rune(cell)))
		}
	}
	rule := make([]string, len(widths))
	for i, width := range widths {
		rule[i] = strings.Repeat("-", width)
	}
	var out strings.Builder
	for _, row := range slices.Insert(rows, 1, rule) {
		for i, cell := range row {
			fmt.Fprintf(&out, "| %-*s ", widths[i], cell)
		}
		out.WriteString("|\n")
	}
	return out.String()
}
