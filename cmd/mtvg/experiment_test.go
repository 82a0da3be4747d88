package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mtvg/internal/experiment/baseline"
	"mtvg/internal/experiment/results"
)

func TestGeneratedScenarioIsPlannedAndSaysHowToMakeItAgain(t *testing.T) {
	got := invoke(t.Context(), "generate", "--targets", "5", "--window-sum", "30", "--shorten-to", "6", "--split", "2", "--seed", "7")
	if plan := planJSON(t, exitOK, scenarioFile(t, got.stdout)); len(plan.Visits) != 5 {
		t.Errorf("got %+v", plan)
	}
	comment, _, _ := strings.Cut(got.stdout, "\n")
	if again := invoke(t.Context(), strings.Fields(strings.TrimPrefix(comment, "# mtvg"))...); again != got {
		t.Errorf("%s gives another scenario", comment)
	}
}

func TestExperimentWritesEveryFile(t *testing.T) {
	if _, err := baseline.FindSolver(""); err != nil {
		t.Skip(err)
	}
	dir := t.TempDir()
	got := invoke(t.Context(), "experiment", "--quick", "--targets", "2", "--seeds", "1", "--out", dir)
	if got.status != exitOK || !strings.Contains(got.stdout, "19 of 19") || strings.Contains(got.stdout, "not run") || !strings.Contains(got.stderr, "] 0/66") {
		t.Fatalf("got %+v", got)
	}
	plots, _ := filepath.Glob(filepath.Join(dir, "*.svg"))
	if summary, _ := os.ReadFile(filepath.Join(dir, "summary.md")); string(summary) != got.stdout || len(plots) != 7 {
		t.Errorf("the plots are %v, and the summary is %s", plots, summary)
	}
}

func TestExperimentWithoutTheSolver(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	line := []string{"experiment", "--targets", "2", "--seeds", "1", "--out", t.TempDir()}
	if got := invoke(t.Context(), append(line, "--methods", "baseline")...); got.status != exitBadInput || !strings.Contains(got.stderr, "coinor-cbc") {
		t.Errorf("asked for the baseline: got %+v", got)
	}
	if got := invoke(t.Context(), line...); got.status != exitOK || !strings.Contains(got.stderr, "coinor-cbc") || !strings.Contains(got.stdout, "19 of 19") {
		t.Errorf("by default: got %+v", got)
	}
}

func TestExperimentNamesABadFlag(t *testing.T) {
	for flag, value := range map[string]string{"--methods": "simplex", "--targets": "10,65", "--seeds": "0", "--time-limit": "0s", "--out": ""} {
		if got := invoke(t.Context(), "experiment", "--out", t.TempDir(), flag, value); got.status != exitBadInput || !strings.Contains(got.stderr, flag) {
			t.Errorf("%s %s: got %+v", flag, value, got)
		}
	}
}

func TestProgressBarRedrawsOnlyInATerminal(t *testing.T) {
	for terminal, lines := range map[bool]int{true: 0, false: barCells} {
		var out strings.Builder
		bar := newProgressBar(&out, terminal)
		for done := range 100 {
			bar.show(done, 100, results.Key{})
		}
		got := out.String()
		if strings.Count(got, "\n") != lines || strings.Contains(got, clearLine) != terminal || !strings.Contains(got, "[##########          ] 50/100") {
			t.Errorf("terminal %t: got %q", terminal, got)
		}
	}
}
