package scenario

import (
	"math"
	"path/filepath"
	"reflect"
	"testing"
	"testing/fstest"

	"mtvg/internal/files/input/inputtest"
)

func loadText(text string) (*Scenario, error) {
	return LoadFS(fstest.MapFS{"s.yaml": {Data: []byte(text)}, "t.csv": {Data: []byte("time,id,x,y\n0,cart,1,1\n9,cart,2,1\n")}}, "s.yaml")
}

func TestAFleetIsReadAndSavedWhole(t *testing.T) {
	s, err := loadText(`
grid: {resolution: 1, rows: ["....", ".#..", "...."]}
robots:
  - {id: 007, start: [0.5, 0.5], max_speed: 1, radius: 0.2, start_time: 3, deadline: 50, fails_at: 4, drive: holonomic}
  - {id: "b: 2", start: [3.5, 0.5], max_speed: 2, radius: 0.3, start_time: 2, finish: [3.5, 2.5], escape: 0.5}
  - {id: c, start: [0.5, 2.5], max_speed: 2, radius: 0.2, start_time: 5, finish: anywhere}
tracks: t.csv
target_defaults: {robots: [c]}
targets:
  - {id: t, robots: [007, "b: 2"], windows: [{position: [2.5, 1.5]}]}
`)
	if err != nil {
		t.Fatal(err)
	}
	f, err := s.PrepareFleet(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if first := s.Alone(0); s.Problem.StartTime != 2 || first.Problem.StartTime != 3 || first.World.Radius != 0.2 || first.Robot.Drive != "holonomic" ||
		s.Robots[0].FailsAt != 4 || !math.IsInf(s.Robots[1].FailsAt, 1) {
		t.Errorf("got %+v", s)
	}
	if f.Robots[0].Space != f.Robots[2].Space || f.Robots[1].Space.World().Radius != 0.3 ||
		!reflect.DeepEqual([][]string{f.Targets[0].Robots, f.Targets[1].Robots}, [][]string{{"007", "b: 2"}, {"c"}}) {
		t.Errorf("got %+v", f)
	}
	path, err := NewArchive(filepath.Join(t.TempDir(), "saved"), 1, 1<<20).SaveFleet(f, "")
	if err != nil {
		t.Fatal(err)
	}
	if s, err = Load(path); err != nil {
		t.Fatal(err)
	}
	again, err := s.PrepareFleet(t.Context())
	for i := range again.Robots {
		if again.Robots[i].Space.World().Equal(f.Robots[i].Space.World()) {
			again.Robots[i].Space = f.Robots[i].Space
		}
	}
	if err != nil || !reflect.DeepEqual(again, f) {
		t.Errorf("it loads as %+v, %v; want %+v", again, err, f)
	}
}

func TestABadFleetIsRefusedByName(t *testing.T) {
	const a = "robots:\n- {id: a, start: [0, 0], max_speed: 1, radius: 0.3}\n"
	const there = "windows: [{position: [1, 1]}]}]"
	for text, want := range map[string]string{
		a + "- {id: a, start: [5, 0], max_speed: 1}":              `"a" is given twice; the other is on line 2`,
		a + "- {id: b, start: [0.2, 0], max_speed: 1}":            `the starts of "a" and "b" overlap`,
		a + "- {start: [5, 0], max_speed: 1}":                     "id",
		a + "targets: [{id: t, robots: [a, z], " + there:          `no robot has the id "z"; the robots are "a"`,
		a + "targets: [{id: t, robots: [], " + there:              "the list is empty",
		a + "targets: [{id: t, radius: 0.2, reach: 0.4, " + there: `and robot "a"'s of 0.3 m`,
		a + "robot: {start: [0, 0], max_speed: 1}":                "keep one of robot and robots",
		"robots: []": "a list of 1 to 200 robots",
		"robot: {start: [0, 0], max_speed: 1}\ntargets: [{id: t, robots: [a], " + there: "only those under the key robots have ids",
	} {
		_, err := loadText(text)
		inputtest.WantError(t, err, want)
	}
}
