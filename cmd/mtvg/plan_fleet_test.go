package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mtvg/internal/present/report"
)

const twoRobots = `
robots:
  - {id: "<a>", start: [0, 0], max_speed: 1, radius: 0.2}
  - {id: b, start: [10, 0], max_speed: 2, finish: anywhere}
  - {id: idle, start: [0, 50], max_speed: 1}
targets:
  - {id: west, windows: [{position: [-3, 0]}]}
  - {id: east, windows: [{position: [14, 0]}]}
`

func TestAFleetInEveryFormat(t *testing.T) {
	path, folder := scenarioFile(t, twoRobots), t.TempDir()
	svg, geojson := filepath.Join(folder, "plan.svg"), filepath.Join(folder, "plan.geojson")
	table := invoke(t.Context(), "plan", "--time-limit=0", "--svg", svg, "--geojson", geojson, path)
	picture, _ := os.ReadFile(svg)
	features, _ := os.ReadFile(geojson)
	for text, wants := range map[string][]string{
		table.stdout:     {"optimal: 3 robots meet 2 of 2 targets in 6.00 s\n", "\nb meets 1, drives 4.00 m and finishes after 2.00 s\n  #  time (s)", "\nidle meets 0"},
		string(picture):  {"start of &lt;a&gt;", "<g><title>b</title>", "east, 2.0 s"},
		string(features): {`"robot":"b"`, `"robot":"idle"`},
	} {
		for _, want := range wants {
			if !strings.Contains(text, want) {
				t.Errorf("no %q in %s", want, text)
			}
		}
	}
	var plan report.FleetPlan
	if err := json.Unmarshal([]byte(invoke(t.Context(), "plan", "--time-limit=0", "--json", path).stdout), &plan); err != nil || len(plan.Robots) != 3 {
		t.Fatalf("got %+v, %v", plan, err)
	}
	if b, idle := plan.Robots[1], plan.Robots[2]; *plan.FinishTime != 6 || b.ID != "b" || *b.FinishTime != 2 || b.Visits[0].Target != "east" ||
		idle.Visits == nil || len(idle.Trajectory) != 1 || plan.Skipped == nil {
		t.Errorf("got %+v", plan)
	}
}

func TestAFleetWithoutAPlanGetsAdvice(t *testing.T) {
	late := invoke(t.Context(), "plan", "--time-limit=0", scenarioFile(t, twoRobots+"  - {id: gone, robots: [b], windows: [{end: 1, position: [0, 9]}]}"))
	if late.status != 1 || !strings.Contains(late.stdout, `"gone" is only for robot "b"`) || !strings.Contains(late.stderr, "--partial") {
		t.Errorf("got %+v", late)
	}
	blocked := invoke(t.Context(), "plan", scenarioFile(t, twoRobots+"obstacles: [[[0.1, -1], [1, -1], [1, 1], [0.1, 1]]]"))
	if blocked.status != 2 || !strings.Contains(blocked.stderr, `robot "<a>": the start is blocked`) || !strings.Contains(blocked.stderr, "set its escape") {
		t.Errorf("got %+v", blocked)
	}
}
