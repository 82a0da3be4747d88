package figures

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mtvg/internal/experiment/results"
)

// sampleTable has three instances of Experiment 1, on the last of which the baseline timed out.
func sampleTable() results.Table {
	table := results.Table{}
	for seed, run := range []struct {
		outcome                results.Outcome
		baseline, dfs, dfsTour float64
	}{{results.Done, 2, 0.1, 99}, {results.Done, 8, 0.1, 110}, {results.Timeout, 30, 0.2, 90}} {
		c := results.Case{Experiment: results.Lengths, Targets: 30, Windows: 2, WindowSum: 6, Seed: seed + 1}
		for method, row := range map[results.Method]results.Row{
			results.Baseline: {Outcome: run.outcome, Limit: 30, CPU: run.baseline, FinishTime: 100, Points: 10 * (seed + 1)},
			results.DFS:      {Outcome: results.Done, CPU: run.dfs, FinishTime: run.dfsTour},
			results.Anytime:  {Outcome: results.Done, CPU: 0.004, FinishTime: 90},
			results.Usable:   {Outcome: results.Done, MinUsableFraction: 0.1},
		} {
			row.Key = c.Run(method)
			table[row.Key] = row
		}
	}
	return table
}

func TestSummary(t *testing.T) {
	got := strings.Join(strings.Fields(Summary(sampleTable())), " ")
	for _, want := range []string{
		"| 570 of 570 | 3 of 3 (100.0%) |",
		"| 11%, at 300 s | 1 of 3 (33.3%), at 30 s |",
		"| 38 times | ≥ 150 times (n = 3) |",
		"+34% | median +4.50%, from -1.0% to +10.0% (n = 2) |",
		"optimum | not given | median +10.00%, from +0.0% to +22.2% (n = 3) |",
		"| Baseline, first tour: median time | 8.0 s |",
		"| Algorithm 2: longest time | 200 ms |",
		"| The proof is sooner than the baseline by, median | 2000 times (n = 3) |",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("the summary lacks %q:\n%s", want, got)
		}
	}
	if got := Summary(results.Table{}); strings.Count(got, notRun) != 6 {
		t.Errorf("without results:\n%s", got)
	}
}

func TestAMedianIsABoundOnlyIfATimeoutCouldMoveIt(t *testing.T) {
	for timedOut, want := range []bool{true, true, false} {
		var sample censored
		for i, value := range []float64{1, 2, 3} {
			sample.add(value, i == timedOut)
		}
		if value, atLeast := sample.bound(median); value != 2 || atLeast != want {
			t.Errorf("with value %d cut short: got %g, %t", timedOut, value, atLeast)
		}
	}
}

func TestTicksEncloseTheValues(t *testing.T) {
	for _, c := range []struct {
		scale  scale
		values []float64
		want   string
	}{
		{secondsScale(), []float64{0.004, 30}, "1 ms,10 ms,100 ms,1 s,10 s,100 s"},
		{scale{log: true}, []float64{100}, "100,1000"},
		{scale{}, []float64{-28, 34}, "-30,-20,-10,0,10,20,30,40"},
		{scale{}, []float64{10, 10}, "10,10.2"},
		{scale{ticks: []float64{1, 6}}, []float64{2, 3}, "1,6"},
		{scale{ticks: []float64{1, 6}}, []float64{2, 13}, "2,4,6,8,10,12,14"},
	} {
		var labels []string
		for _, tick := range c.scale.ticksOver(c.values) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, ","); got != c.want {
			t.Errorf("over %v: got %s, want %s", c.values, got, c.want)
		}
	}
}

func TestTheLineIsTheMedianAndTheBandTheRange(t *testing.T) {
	f := pointsFigure(sampleTable())
	layers := f.layers(f.panels[0].series[0])
	x, high, low := layers[0].(band).GetBoundedValues(0)
	_, middle := layers[1].(interface{ GetValues(int) (float64, float64) }).GetValues(0)
	if got := []float64{x, low, middle, high}; !slices.Equal(got, []float64{6, 10, 20, 30}) {
		t.Errorf("got %v", got)
	}
}

func TestOnlyPlotsWithDataAreLeft(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "phases.svg"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := WritePlots(dir, sampleTable()); err != nil {
		t.Fatal(err)
	}
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	var names []string
	for _, path := range paths {
		names = append(names, filepath.Base(path))
		text, _ := os.ReadFile(path)
		if err := xml.Unmarshal(text, new(struct{})); err != nil || !strings.Contains(string(text), "30 targets") {
			t.Errorf("%s is malformed or lacks its panel: %v", path, err)
		}
	}
	if want := []string{"cost.svg", "phases-baseline.svg", "points.svg", "time-lengths.svg", "usable.svg"}; !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}

// This also holds the reader to a file that a release wrote.
func TestTheManualShowsItsResults(t *testing.T) {
	table, err := results.Load("../../../docs/experiments/results.csv")
	if err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile("../../../docs/experiments.md")
	if summary := Summary(table); err != nil || !strings.Contains(string(page), summary) {
		t.Errorf("docs/experiments.md (%v) should hold\n%s", err, summary)
	}
}
