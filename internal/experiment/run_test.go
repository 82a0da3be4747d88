package experiment

import (
	"context"
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"mtvg/internal/experiment/results"
)

func small(t *testing.T) Settings {
	t.Helper()
	return Settings{
		Dir: t.TempDir(), Methods: []results.Method{results.DFS, results.Anytime, results.Usable},
		Targets: []int{3}, Seeds: 1, TimeLimit: time.Minute,
	}
}

// smallRuns counts two searches on 13 + 6 instances, and the usable fraction of 13 + 1.
const smallRuns = 2*19 + 14

func TestThePapersSuiteHas570Instances(t *testing.T) {
	counts := map[results.Experiment]int{}
	distinct := map[string]bool{}
	for _, c := range cases([]int{10, 20, 30}, 10) {
		counts[c.Experiment]++
		distinct[specOf(c).Flags()] = true
	}
	if counts[results.Lengths] != 390 || counts[results.Windows] != 180 || len(distinct) != 570 {
		t.Errorf("got %v, of which %d differ", counts, len(distinct))
	}
}

func TestResultsKeepTheLawsOfTheInstances(t *testing.T) {
	table, err := Run(t.Context(), small(t))
	if err != nil || len(table) != smallRuns {
		t.Fatalf("got %d rows, %v", len(table), err)
	}
	for key, row := range table {
		if row.Outcome != results.Done || row.CPU <= 0 || row.Wall <= 0 {
			t.Errorf("got %+v", row)
		}
		best := table[key.Run(results.Anytime)].FinishTime
		if key.Method == results.DFS && row.FinishTime < best-1e-5 {
			t.Errorf("%+v beats the optimum %g", row, best)
		}
		other := key.Case
		if key.Experiment == results.Lengths {
			other.WindowSum = longestSum
		} else {
			other.Windows = 1
		}
		gain := best - table[other.Run(results.Anytime)].FinishTime
		if gain < -1e-5 || key.Experiment == results.Windows && math.Abs(gain) > 1e-5 {
			t.Errorf("the optimum of %+v is %g later than that of %+v", key.Case, gain, other)
		}
	}
}

func TestAnInterruptedRunGoesOn(t *testing.T) {
	s := small(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s.Progress = func(done, _ int, _ results.Key) {
		if done == 7 {
			cancel()
		}
	}
	if _, err := Run(ctx, s); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	saved, err := results.Load(filepath.Join(s.Dir, ResultsFile))
	if err != nil || len(saved) != 7 {
		t.Fatalf("%d rows were saved, %v", len(saved), err)
	}

	next := 7
	s.Progress = func(done, total int, _ results.Key) {
		if done != next || total != smallRuns {
			t.Errorf("progress is %d of %d, want %d", done, total, next)
		}
		next++
	}
	table, err := Run(t.Context(), s)
	if err != nil || len(table) != smallRuns || next != smallRuns {
		t.Fatalf("got %d rows, %v", len(table), err)
	}
	for key, row := range saved {
		if table[key] != row {
			t.Errorf("%+v was run again", key)
		}
	}
}

func TestOnlyALongerLimitRetriesATimeout(t *testing.T) {
	s := small(t)
	s.Methods, s.TimeLimit = []results.Method{results.Usable}, time.Nanosecond
	first, err := Run(t.Context(), s)
	if err != nil || len(first) != 14 || first.Rows()[0].Outcome != results.Timeout {
		t.Fatalf("got %v, %v", first, err)
	}
	if same, err := Run(t.Context(), s); err != nil || !maps.Equal(same, first) {
		t.Errorf("the same limit changed the results, or failed: %v", err)
	}
	s.TimeLimit = time.Minute
	if longer, err := Run(t.Context(), s); err != nil || longer.Rows()[0].Outcome != results.Done {
		t.Errorf("got %v, %v", longer, err)
	}
}

func TestOthersResultsAreNotOverwritten(t *testing.T) {
	s := small(t)
	s.Methods = []results.Method{results.Usable}
	second := s
	s.Progress = func(int, int, results.Key) {
		if _, err := Run(t.Context(), second); err == nil || !strings.Contains(err.Error(), "another experiment") {
			t.Errorf("a second run in the folder: got %v", err)
		}
	}
	if _, err := Run(t.Context(), s); err != nil {
		t.Fatal(err)
	}

	path := filepath.Join(s.Dir, ResultsFile)
	if err := os.WriteFile(path, []byte("name,mark\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := Run(t.Context(), s)
	if text, _ := os.ReadFile(path); err == nil || string(text) != "name,mark\n" {
		t.Errorf("a foreign file is now %q, with error %v", text, err)
	}
}
