package main

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"slices"
	"testing"

	"mtvg/internal/present/report"
)

// The first release's node saved this request during its demo, and plan.json is what its command made of it.
func TestARequestSavedByTheReleaseKeepsItsAnswer(t *testing.T) {
	const folder = "testdata/released/request/"
	var want report.Plan
	text, err := os.ReadFile(folder + "plan.json")
	if err := errors.Join(err, json.Unmarshal(text, &want)); err != nil {
		t.Fatal(err)
	}
	got := planJSON(t, exitOK, folder+"scenario.yaml", "--search", "anytime", "--partial=true")
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }
	same := slices.EqualFunc(got.Visits, want.Visits, func(a, b report.PlannedVisit) bool { return a.Target == b.Target && near(a.Time, b.Time) })
	if !same || got.Status != want.Status || len(got.Skipped) != len(want.Skipped) || !near(*got.FinishTime, *want.FinishTime) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
