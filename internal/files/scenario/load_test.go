package scenario

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
	"mtvg/internal/files/input/inputtest"
	"mtvg/planner"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

const robot = "robot: {start: [1, 2], max_speed: 1}\n"

const everyKey = `
grid: {resolution: 0.5, origin: [-1, 0, 0.1], rows: ["..?", "#+."]}
unknown_is_free: true
obstacles:
  - [[4, 4], [6, 4], [5, 7]]
  - [[[0, 0], [9, 0], [9, 9]], [[5, 1], [8, 1], [8, 4]]]
robot:
  start: [1, 2]
  start_time: 1970-01-01T00:00:01.5Z
  deadline: 300
  finish: [3, 4]
  max_speed: 1.5
  radius: 0.22
  escape: 0.3
  drive: Holonomic
  max_accel: 1
  max_turn_rate: 2
  capture_radius: 0.4
targets:
  - id: 007
    dwell: 2
    priority: 3
    radius: 0
    continuous: true
    windows:
      - {start: 2, end: 10, position: [3, 1], velocity: [0.2, 0]}
      - {position: [5, 6], end: .inf}
  - {id: cart, dwell: 1, reach: 2}
target_defaults: {radius: 0.25, reach: 0.8, dwell: 4}
moving_obstacles:
  - {id: door, radius: 0.5, windows: [{end: 9, position: [7, 7]}]}
  - {id: forklift, radius: 0.6}
sensing: {latency: 0.15, dropout: 0.1, id_life: 10, pose_noise: 0.02, range: 8}
unmapped: [[[5, 4], [6, 4], [6, 5]]]
tracks: three.csv
tracking: {tolerance: 0.1, horizon: .inf, max_age: 5, max_speed: 3, max_gap: 9}
`

// load reads a scenario that may name the files beside it.
func load(text string) (*Scenario, error) {
	file, _ := inputtest.Files("runs/s.yaml", text,
		"tracks.csv", "time,id,x,y\n0,cart,1,1\n1,cart,2,1\n",
		"runs/three.csv", "time,id,x,y\n0,cart,1,1\n1,cart,2,1\n2,forklift,0,0\n2,walker,5,5\n",
		"runs/shared-id.csv", "time,id,x,y\n0,7,0,0\n1,7,1,0\n2,7,2,0\n3,7,3,0\n4,7,80,0\n5,7,81,0\n6,7,82,0\n",
		"runs/frames.txt", "0 1000 2000\n5 1500 2000\n",
		"runs/boat.csv", "time,lat,lon\n0,60.001,10\n",
		"runs/dated.csv", "time,id,x,y\n2025-01-31T09:30:00.5Z,cart,1,1\n",
		"runs/walls.json", `{"type": "Polygon", "coordinates": [[[4, 4], [6, 4], [5, 7]]]}`,
		"runs/maps/m.yaml", "{image: m.pgm, mode: raw, resolution: 1, origin: [0, 0, 0], occupied_thresh: 0.65, free_thresh: 0.2}",
		"runs/maps/m.pgm", "P2 2 1 255 70 99")
	return LoadFS(file.FS, file.Path)
}

func mustLoad(t *testing.T, text string) *Scenario {
	t.Helper()
	s, err := load(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestEveryKeyIsRead(t *testing.T) {
	want := &Scenario{
		World: space.World{
			Grid: &space.Grid{
				Width: 3, Height: 2, Resolution: 0.5, Origin: orb.Point{-1, 0}, Yaw: 0.1,
				Cells: []space.Cell{space.Blocked, space.Inscribed, space.Free, space.Free, space.Free, space.Unknown},
			},
			Obstacles: []orb.Polygon{{{{4, 4}, {6, 4}, {5, 7}}}, {{{0, 0}, {9, 0}, {9, 9}}, {{5, 1}, {8, 1}, {8, 4}}}},
			Radius:    0.22, UnknownIsFree: true,
		},
		Problem: planner.Problem{
			Start: orb.Point{1, 2}, StartTime: 1.5, MaxSpeed: 1.5, Escape: 0.3, Deadline: 300,
			Finish: planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{3, 4}},
			Targets: []planner.Target{{ID: "007", Dwell: 2, Priority: 3, Reach: 0.8, Continuous: true, Windows: []planner.Window{
				{Start: 2, End: 10, Position: orb.Point{3, 1}, Velocity: orb.Point{0.2, 0}},
				{End: math.Inf(1), Position: orb.Point{5, 6}},
			}}},
			MovingObstacles: []planner.MovingObstacle{{ID: "door", Radius: 0.5, Windows: []planner.Window{{End: 9, Position: orb.Point{7, 7}}}}},
		},
		Sensing:  Sensing{Latency: 0.15, Dropout: 0.1, IDLife: 10, PoseNoise: 0.02, Range: 8},
		Unmapped: []orb.Polygon{{{{5, 4}, {6, 4}, {6, 5}}}},
		Robot:    Robot{Drive: "holonomic", MaxAccel: 1, MaxTurnRate: 2, CaptureRadius: 0.4},
		Tracks: []Track{
			{ID: "cart", Dwell: 1, Priority: 1, Radius: 0.25, Reach: 2, Samples: []track.Sample{{Position: orb.Point{1, 1}}, {Time: 1, Position: orb.Point{2, 1}}}},
			{ID: "forklift", Radius: 0.6, Obstacle: true, Samples: []track.Sample{{Time: 2}}},
			{ID: "walker", Dwell: 4, Priority: 1, Radius: 0.25, Reach: 0.8, Samples: []track.Sample{{Time: 2, Position: orb.Point{5, 5}}}},
		},
		Tracking: track.Settings{Tolerance: 0.1, Horizon: math.Inf(1), MaxAge: 5},
		Clock:    input.Clock{Dates: true, Zoned: true},
		Files:    []string{"runs/s.yaml", "runs/three.csv"},
	}
	for i, track := range want.Tracks {
		want.Tracks[i].Stretches = append(track.Stretches, track.Samples)
	}
	if got := mustLoad(t, everyKey); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestDefaults(t *testing.T) {
	want := &Scenario{Problem: planner.Problem{Start: orb.Point{1, 2}, MaxSpeed: 1}, Tracking: track.Defaults(), Files: []string{"runs/s.yaml"}}
	if got := mustLoad(t, robot+"targets:\nmap:\n"); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestNamedFilesAreRelativeToTheFileThatNamesThem(t *testing.T) {
	world := mustLoad(t, robot+"map: maps\\m.yaml\nobstacles: walls.json\noccupied_threshold: 99").World
	if !reflect.DeepEqual(world.Grid.Cells, []space.Cell{space.Free, space.Blocked}) || len(world.Obstacles) != 1 {
		t.Errorf("got %v and %v", world.Grid, world.Obstacles)
	}
}

func TestPrepareCarriesAHistoryOnToTheHorizon(t *testing.T) {
	p, err := mustLoad(t, "robot: {start: [0, 0], max_speed: 2, start_time: 1}\ntracks: ../tracks.csv\ntracking: {horizon: 9}").Prepare(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if w := p.Targets[0].Windows; len(w) != 1 || w[0].End != 10 || math.Abs(w[0].At(10)[0]-11) > 1e-9 {
		t.Errorf("got %v", w)
	}
}

func TestPrepareMakesTargetsAndMovingObstaclesOfTracks(t *testing.T) {
	p, err := mustLoad(t, everyKey).Prepare(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	walker := planner.Target{
		ID: "walker", Dwell: 4, Priority: 1, Radius: 0.25, Reach: 0.8, Continuous: true,
		Windows: []planner.Window{{Start: 2, End: 2, Position: orb.Point{5, 5}}},
	}
	forklift := planner.MovingObstacle{ID: "forklift", Radius: 0.6, Windows: []planner.Window{{Start: 2, End: 2}}}
	if len(p.Targets) != 3 || !reflect.DeepEqual(p.Targets[2], walker) || !reflect.DeepEqual(p.MovingObstacles[1], forklift) {
		t.Errorf("got %+v and %+v", p.Targets, p.MovingObstacles)
	}
}

func TestTrackingSaysWhatATableDoesNot(t *testing.T) {
	s := mustLoad(t, robot+"tracks: frames.txt\ntracking: {columns: {time: 1, x: 2, y: 3}, rate: 10, units: {position: MM}}")
	if got := fmt.Sprint(s.Tracks[0].ID, s.Tracks[0].Stretches); got != "frames[[{0 [1 2]} {0.5 [1.5 2]}]]" {
		t.Errorf("got %s", got)
	}
}

func TestADatumPlacesTheTracksOfSeveralFiles(t *testing.T) {
	s := mustLoad(t, robot+"datum: [60, 10]\ntracks: [../tracks.csv, boat.csv]\ntargets: [{id: boat, dwell: 3}]")
	if boat := s.Tracks[0]; len(s.Tracks) != 2 || boat.Dwell != 3 || math.Abs(boat.Samples[0].Position[1]-111.41) > 0.01 {
		t.Errorf("got %+v", s.Tracks)
	}
}

func TestDegreesTypedInAScenarioAreAWarning(t *testing.T) {
	const typed = "robot: {start: [10.001, 60], finish: [10.002, 60], max_speed: 1}\n"
	for text, want := range map[string]string{
		typed: "look like degrees; if they are, set datum", typed + "datum: [60, 10]": "that place is [55.80, 0.00]", robot + "datum: [60, 10]": "",
	} {
		inputtest.WantWarning(t, mustLoad(t, text).Warnings, want)
	}
}

func TestADeadlineOfZeroIsADeadline(t *testing.T) {
	for text, want := range map[string]bool{"0": true, ".inf": false, "~": false} {
		if got := mustLoad(t, "robot: {start: [0, 0], max_speed: 1, start_time: -9, deadline: "+text+"}").Problem.Deadline; (got != 0) != want || got > 1e-9 {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestClocksThatDisagree(t *testing.T) {
	dated := mustLoad(t, robot+"tracks: dated.csv")
	if inputtest.WantWarning(t, dated.Warnings, "starts at their first sample, 2025-01-31T09:30:00.5Z"); dated.Problem.StartTime != 1738315800.5 {
		t.Errorf("starts at %f", dated.Problem.StartTime)
	}
	const today = "robot: {start: [1, 2], max_speed: 1, start_time: 1738315800}\n"
	for text, want := range map[string]string{
		today + "tracks: dated.csv":     "",
		today + "tracks: ../tracks.csv": `track "cart" begins at 0 and the robot starts at 1738315800`,

		today + "targets: [{id: a, windows: [{position: [0, 0]}]}]":                    "",
		today + "targets: [{id: a, windows: [{position: [0, 0], velocity: [1, 0]}]}]":  "on one clock",
		robot + "targets: [{id: a, windows: [{position: [0, 0], start: 1738315800}]}]": "on one clock",

		today + "moving_obstacles: [{id: a, radius: 1, windows: [{position: [0, 0], end: 9}]}]": `moving obstacle "a" begins at 0`,
		"robot: {start: [1, 2], max_speed: 1, start_time: 900, deadline: 60}":                   "not a duration",
	} {
		inputtest.WantWarning(t, mustLoad(t, text).Warnings, want)
	}
}

func TestATrackIsAbsentWhereItIsCut(t *testing.T) {
	const shared = robot + "tracks: shared-id.csv\n"
	for text, want := range map[string]struct {
		spans   [][2]float64
		warning string
	}{
		shared:                                 {[][2]float64{{0, 3}, {4, 6}}, `runs/shared-id.csv: track "7" jumps 77 m in 1 s after the time 3, so it is cut there`},
		shared + "tracking: {max_speed: .inf}": {[][2]float64{{0, 3}, {3, 4}, {4, 6}}, ""},
		"robot: {start: [0, 0], max_speed: 1, start_time: 3.5}\ntracks: shared-id.csv": {[][2]float64{{4, 6}}, "jumps"},
		"robot: {start: [0, 0], max_speed: 1, start_time: 50}\ntracks: shared-id.csv":  {[][2]float64{{6, 6}}, "jumps"},
	} {
		s := mustLoad(t, text)
		inputtest.WantWarning(t, s.Warnings, want.warning)
		p, err := s.Prepare(t.Context())
		var spans [][2]float64
		for _, w := range p.Targets[0].Windows {
			spans = append(spans, [2]float64{w.Start, w.End})
		}
		if err != nil || !reflect.DeepEqual(spans, want.spans) {
			t.Errorf("%s: got %v, %v", text, spans, err)
		}
	}
}

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	var crowd strings.Builder
	for i := range planner.MaxTargets + 1 {
		fmt.Fprintf(&crowd, "- {id: %d, windows: []}\n", i)
	}
	const stout = "robot: {start: [1, 2], max_speed: 1, radius: 0.2}\n"
	window := func(keys string) string { return robot + "targets: [{id: a, windows: [{" + keys + "}]}]" }
	for _, c := range [][2]string{
		{"targets: []", "runs/s.yaml:1:1: robot is missing"},
		{"image: m.pgm\nresolution: 1", "this is a map, not a scenario"},
		{robot + "target: []", `runs/s.yaml:2:1: unknown key "target"; did you mean "targets"?`},
		{"robot: {start: [1, 2], speed: 1}", `robot: unknown key "speed"; did you mean "max_speed"?`},
		{"robot: {start: [1,5, 2,5], max_speed: 1}", "start: expected [x, y] with decimal points, found a list of 4"},
		{"robot: {start: [1, ~], max_speed: 1}", "item 2 of the list is empty"},
		{"robot: {start: [1, 2], max_speed: 0}", "max_speed: expected a positive number"},
		{"robot: {start: [1, 2], max_speed: 1, radius: -1}", "radius: expected zero or a positive number"},
		{"robot: {start: [1, 2], max_speed: 1, finish: home}", "expected start, anywhere or [x, y]"},
		{"robot: {start: [1, 2], max_speed: 1, start_time: 1738315800000}", "not milliseconds"},
		{robot + "map: gone.yaml", "runs/s.yaml:2:6: map: runs/gone.yaml: file does not exist"},
		{robot + "map: maps/m.yaml\ngrid: {}", "give one or the other"},
		{robot + "grid: {resolution: 1, rows: []}", "at least one row"},
		{robot + "grid: {resolution: 1, rows: ['..', '.']}", "row 2 has 1 cells, and the first has 2"},
		{robot + "grid: {resolution: 1, rows: ['.é']}", "cell 2 of row 1 is 'é'"},
		{robot + "grid:\n  resolution: 1\n  rows:\n  - ##..\n", "item 1 of the list is empty"},
		{robot + "grid: {resolution: 1, rows: [" + strings.Repeat(".", 20_000) + strings.Repeat(", .", 20_000) + "]}", "more than the limit"},
		{robot + "obstacles: [[0, 0], [1, 0], [1, 1]]", "expected a polygon of at least three"},
		{robot + "targets: [{id: a}]", "windows is missing"},
		{robot + "targets: [{id: ' ', windows: []}]", "expected a name"},
		{robot + "targets: [{id: a, priority: 0, windows: []}]", "priority: expected a positive number"},
		{robot + "targets: [{id: a, priority: 1e9, windows: []}]", "priority: expected a number from 0.0001 to 10000"},
		{robot + "targets:\n- {id: 1, windows: []}\n- {id: '1', windows: []}", `runs/s.yaml:4:8: id: "1" is given twice; the other is on line 3`},
		{robot + "targets: [{id: a, radius: -1, windows: []}]", "runs/s.yaml:2:27: radius: expected zero or a positive number"},
		{robot + "target_defaults: {reach: -1}", "runs/s.yaml:2:26: reach: expected zero or a positive number"},
		{robot + "targets: [{id: a, radius: 0.3, windows: []}]", `runs/s.yaml:2:11: targets: the reach of "a", 0 m, leaves no room`},
		{stout + "targets: [{id: a, radius: 0.3, reach: 0.4, windows: []}]", `2:39: reach: the reach of "a", 0.4 m, leaves no room between its body of radius 0.3 m and the robot's of 0.2 m`},
		{stout + "tracks: ../tracks.csv\ntarget_defaults: {radius: 0.3, reach: 0.4}", `3:18: target_defaults: the reach of "cart"`},
		{robot + "moving_obstacles: [{id: a, windows: []}]", "radius is missing"},
		{robot + "targets: [{id: a, windows: []}]\nmoving_obstacles: [{id: a, radius: 1, windows: []}]", `"a" is given twice`},
		{robot + "tracks: ../tracks.csv\nmoving_obstacles: [{id: kart, radius: 1}]", "the track file has no such id"},
		{robot + "tracks: ../tracks.csv\ntargets: [{id: cart, continuous: false}]", "a track is always continuous"},
		{robot + "datum: [122.4, 37.8]", "datum: expected a number from -90 to 90"},
		{robot + "datum: [~, 10]", "item 1 of the list is empty"},
		{robot + "map: " + strings.Repeat("m", 5000), "mm…: file does not exist"},
		{robot + "datum: here", "expected [latitude, longitude]"},
		{robot + "tracks: [dated.csv, ../tracks.csv]", `the id "cart" is in "dated.csv" too`},
		{robot + "tracks: [" + strings.Repeat("a, ", maxTrackFiles+1) + "]", "limit of 1000 files"},
		{robot + "tracking: {columns: {x: 0}}", "x: expected a column's title, or its number from 1"},
		{robot + "tracking: {columns: {x: 1, latitude: 2}}", "but not both"},
		{robot + "tracking: {rate: 5, units: {time: ms}}", "give one or the other"},
		{robot + "map: maps/m.pgm", "expected the map's YAML file"},
		{robot + "map: dated.csv", "expected the map's YAML file"},
		{"time,id,x,y\n0,a,1,2", "this is not a scenario, which has keys such as robot"},
		{"robot: {end_time: 5}", `did you mean "deadline"?`},
		{robot + "sensing: {dropout: 10}", "dropout: expected a number from 0 to 1"},
		{robot + "tracks: ../tracks.csv\ntargets: [{id: cart, windows: []}]", "has windows here and samples"},
		{robot + "targets:\n" + crowd.String(), "more than the limit of 5000 targets"},
		{robot + "targets: [{id: a, windows: [&w {position: [0, 0]}" + strings.Repeat(", *w", planner.MaxWindows) + "]}]", "limit of 100000 windows"},
		{window("start: 1"), "position is missing"},
		{window("position: [0, 0], start: 2, end: 1"), "end: 1 is before the window's start, 2"},
		{window("position: [0, 0], start: 2025-01-31T10:00, end: 2025-01-31T09:00"), "2025-01-31T09:00:00 is before the window's start, 2025-01-31T10:00:00"},
		{window("position: [0, 0], start: soon"), "start: expected seconds"},
		{window("position: [0, .nan]"), "position: expected a number"},
	} {
		_, err := load(c[0])
		inputtest.WantError(t, err, c[1])
	}
}

// FuzzLoad holds that whatever loads is written so that it loads the same again.
func FuzzLoad(f *testing.F) {
	f.Add(everyKey)
	f.Add(robot + "datum: [60, 10]\ntracks: [boat.csv, dated.csv]\ntracking: {columns: {time: 1, id: none}, units: {time: ms}}")
	f.Add(robot + "map: maps/m.yaml\nobstacles: walls.json\ntracks: dated.csv\noccupied_threshold: 99\n")
	f.Add("robot: {start: &p [1, 2], max_speed: 1, finish: anywhere}\ntargets: [&a {id: \"a\\n\", windows: [{position: *p}]}, {<<: *a, id: b}]")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := load(text)
		if inputtest.WantNamed(t, err, "runs/s.yaml"); err != nil {
			return
		}
		var written strings.Builder
		if err := Write(&written, s.World, s.Problem, text); err != nil {
			t.Fatal(err)
		}
		if again := mustLoad(t, written.String()); !again.World.Equal(s.World) || !reflect.DeepEqual(again.Problem, s.Problem) {
			t.Errorf("loaded %+v, then %+v from\n%s", s, again, &written)
		}
	})
}
