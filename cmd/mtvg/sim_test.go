package main

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"mtvg/internal/files/input"
)

// simulate runs a command line in an empty folder that holds one scenario, s.yaml.
func simulate(t *testing.T, scenario string, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.WriteFile("s.yaml", []byte("robot: {start: [0, 0], max_speed: 1}\n"+scenario), 0o600); err != nil {
		t.Fatal(err)
	}
	var out, errs strings.Builder
	status = run(t.Context(), args, &out, &errs)
	return status, out.String(), errs.String()
}

func TestDemoNeedsNoFilesAndWritesItsPage(t *testing.T) {
	status, stdout, stderr := simulate(t, "", "demo")
	page, err := os.ReadFile("mtvg-demo.html")
	if status != exitOK || !strings.HasPrefix(stdout, "met 6 of 6") || !strings.Contains(stderr, "mtvg-demo.html") || !strings.Contains(string(page), "forklift") {
		t.Errorf("status %d, %v\n%s%s", status, err, stdout, stderr)
	}
}

func TestSimPrintsJSON(t *testing.T) {
	const targets = "targets: [{id: near, windows: [{position: [3, 0]}]}, {id: brief, windows: [{end: 1, position: [0, 9]}]}]"
	status, stdout, _ := simulate(t, targets, "sim", "s.yaml", "--json")
	var got runJSON
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || status != exitOK {
		t.Fatalf("status %d, %v", status, err)
	}
	if !got.Finished || len(got.Visits) != 1 || got.Visits[0].Target != "near" || len(got.Skipped) != 1 || got.Trajectory[1].Time != 0.05 {
		t.Errorf("got %.300s", stdout)
	}
	if status, _, stderr := simulate(t, targets, "sim", "--duration", "1s", "s.yaml"); status != exitNoPlan || !strings.Contains(stderr, "ended early") {
		t.Errorf("status %d: %s", status, stderr)
	}
}

func TestSimPrintsDatesBesideSeconds(t *testing.T) {
	path := scenarioFile(t, "robot: {start: [0, 0], max_speed: 1, start_time: 2025-01-31T09:30:00+01:00}\n"+
		"targets: [{id: a, windows: [{position: [3, 0]}]}]")
	var got runJSON
	if err := json.Unmarshal([]byte(invoke(t.Context(), "sim", path, "--json").stdout), &got); err != nil || len(got.Visits) != 1 {
		t.Fatalf("got %d visits, %v", len(got.Visits), err)
	}
	for date, want := range map[string]float64{got.FinishDate: got.FinishTime, got.Visits[0].Date: got.Visits[0].Time} {
		if seconds, clock, _ := input.Date(date); math.Abs(seconds-want) > 1e-6 || clock.Offset != 3600 {
			t.Errorf("got %q for %f", date, want)
		}
	}
}

func TestSimRefusesBadFlags(t *testing.T) {
	for flag, words := range map[string]string{
		"--noise=-1": "from 0 to 100", "--noise=NaN": "from 0 to 100", "--method=best": "nearest", "--html=": "name of a file", "--html=s.yaml": "overwrite",
	} {
		if status, _, stderr := simulate(t, "", "sim", "s.yaml", flag); status != exitBadInput || !strings.Contains(stderr, words) {
			t.Errorf("%s: status %d: %s", flag, status, stderr)
		}
	}
}

func TestDemoTakesANumberOfRobots(t *testing.T) {
	status, stdout, _ := simulate(t, "", "demo", "--robots", "3", "--duration", "8s")
	if page, _ := os.ReadFile("mtvg-demo.html"); status != exitOK || !strings.Contains(stdout, ", by r3") || !strings.Contains(string(page), `"name":"r3"`) {
		t.Errorf("status %d\n%s", status, stdout)
	}
	if status, _, stderr := simulate(t, "", "demo", "--robots", "7"); status == exitOK || !strings.Contains(stderr, "--robots: the demo has from 1 to 6") {
		t.Errorf("status %d\n%s", status, stderr)
	}
}

func TestSimPrintsAFleetAsJSONAndKeepsItsNamesText(t *testing.T) {
	const fleet = `
robots:
  - {id: "</script>", start: [0, 0], max_speed: 1, radius: 0.2, fails_at: 1}
  - {id: r2, start: [9, 0], max_speed: 1, radius: 0.2}
targets: [{id: a, windows: [{position: [3, 0]}]}]
`
	t.Chdir(t.TempDir())
	if err := os.WriteFile("s.yaml", []byte(fleet), 0o600); err != nil {
		t.Fatal(err)
	}
	var out, errs strings.Builder
	var got fleetRunJSON
	status := run(t.Context(), []string{"sim", "s.yaml", "--json", "--html", "run.html"}, &out, &errs)
	if err := json.Unmarshal([]byte(out.String()), &got); err != nil || status != exitOK {
		t.Fatalf("status %d, %v\n%s", status, err, errs.String())
	}
	failed, other := got.Robots[0], got.Robots[1]
	if !got.Finished || failed.ID != "</script>" || *failed.FailedAt != 1 || failed.FinishTime > 2.5 || len(failed.Visits) > 0 ||
		len(other.Visits) != 1 || other.FinishTime != got.FinishTime || len(failed.Trajectory) != len(other.Trajectory) {
		t.Errorf("got %.400s", out.String())
	}
	if page, _ := os.ReadFile("run.html"); strings.Count(string(page), "</script>") != 2 {
		t.Error("a robot's id ends the page's script")
	}
}
