package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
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

func TestSimRefusesBadFlags(t *testing.T) {
	for flag, words := range map[string]string{
		"--noise=-1": "from 0 to 100", "--noise=NaN": "from 0 to 100", "--method=best": "nearest", "--html=": "name of a file", "--html=s.yaml": "overwrite",
	} {
		if status, _, stderr := simulate(t, "", "sim", "s.yaml", flag); status != exitBadInput || !strings.Contains(stderr, words) {
			t.Errorf("%s: status %d: %s", flag, status, stderr)
		}
	}
}
