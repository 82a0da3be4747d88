package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/examples"
	"mtvg/internal/files/scenario"
	"mtvg/internal/present/report"
	"mtvg/planner"
)

// releasedExample is the README's example as the first release had it, a problem of points.
const releasedExample = "testdata/released/warehouse.yaml"

// outcome is what a command line did.
type outcome struct {
	status         int
	stdout, stderr string
}

func invoke(ctx context.Context, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := run(ctx, args, &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func scenarioFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "scenario.yaml")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// planJSON plans without a time limit, so that a busy machine gives the same answer.
func planJSON(t *testing.T, wantStatus int, args ...string) (plan report.Plan) {
	t.Helper()
	got := invoke(t.Context(), append([]string{"plan", "--json", "--time-limit=0"}, args...)...)
	if err := json.Unmarshal([]byte(got.stdout), &plan); err != nil || got.status != wantStatus {
		t.Fatalf("got %+v: %v", got, err)
	}
	return plan
}

// headOn has a cart that comes at the robot from 10 m, so that they meet at x = 8 after 4 s.
const headOn = `
robot: {start: [0, 0], max_speed: 2}
targets:
- {id: cart, windows: [{end: 10, position: [10, 0], velocity: [-0.5, 0]}]}
`

func TestPlanPrintsATable(t *testing.T) {
	want := outcome{stdout: "optimal: meets 1 of 1 targets in 8.00 s\n\n" +
		"  #  time (s)  x (m)  y (m)  slack (s)  target\n" +
		"  1      4.00   8.00   0.00       6.00  cart\n"}
	if got := invoke(t.Context(), "plan", scenarioFile(t, headOn), "--time-limit", "60"); got != want {
		t.Errorf("got %+v", got)
	}
}

func TestPlanWithEitherSearch(t *testing.T) {
	for _, search := range []string{"anytime", "dfs"} {
		plan := planJSON(t, exitOK, scenarioFile(t, headOn), "--search", search)
		if v := plan.Visits[0]; math.Abs(*plan.FinishTime-8)+math.Abs(v.Time-4)+math.Abs(*v.Slack-6)+math.Abs(*v.Latest-10) > 1e-6 {
			t.Errorf("%s: finishes at %v after %+v", search, *plan.FinishTime, v)
		}
	}
}

func TestNoPlanIsStillAnObjectAndPartialGivesOne(t *testing.T) {
	path := scenarioFile(t, headOn+"- {id: van, windows: [{end: 1, position: [50, 0]}]}")
	for _, c := range []struct {
		flag   string
		exit   int
		status planner.Status
		visits int
	}{{"--partial=false", exitNoPlan, planner.Infeasible, 0}, {"--partial", exitOK, planner.Partial, 1}} {
		plan := planJSON(t, c.exit, path, c.flag)
		if plan.Status != c.status || len(plan.Visits) != c.visits || len(plan.Skipped) != 1 || plan.Skipped[0].Target != "van" {
			t.Errorf("%s: got %+v", c.flag, plan)
		}
	}
}

// crowd is a scenario that no search proves in a short time.
func crowd() string {
	random, text := rand.New(rand.NewPCG(1, 1)), headOn
	for i := range 80 {
		text += fmt.Sprintf("- {id: %d, windows: [{position: [%f, %f], velocity: [%f, 0]}]}\n", i, 50*random.Float64(), 50*random.Float64(), random.Float64()/50)
	}
	return text
}

func TestABudgetOfWorkRepeats(t *testing.T) {
	args := []string{"plan", "--json", "--work", "2000000", scenarioFile(t, crowd())}
	first := invoke(t.Context(), args...)
	if again := invoke(t.Context(), args...); again != first || !strings.Contains(first.stdout, `"stop":"work"`) {
		t.Errorf("got %.200v, then %.200v", first, again)
	}
}

func TestAnInterruptedSearchGivesItsBest(t *testing.T) {
	s, err := scenario.Load(scenarioFile(t, crowd()))
	if err != nil {
		t.Fatal(err)
	}
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	o := planOptions{settings: planner.Settings{Progress: func(p planner.Progress) {
		if !math.IsInf(p.FinishTime, 1) {
			interrupt()
		}
	}}}
	var stderr strings.Builder
	answer, err := planScenario(ctx, s, o, &stderr)
	plan := answer.Plan
	if adviseOnPlan(ctx, &stderr, answer, o); err != nil || plan.Status != planner.Feasible || !strings.Contains(stderr.String(), "interrupted") {
		t.Errorf("got %s, %v and %q", plan.Status, err, &stderr)
	}
}

func TestProgressIsInSecondsSinceTheStart(t *testing.T) {
	got := describeProgress(planner.Progress{Met: 2, FinishTime: 141.5, LowerBound: 130}, 100, 3, 1200*time.Millisecond)
	if want := "1.2 s: best 41.50 s (2/3 targets), bound 30.00 s; Ctrl-C stops"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestUTMCoordinatesAndDatesGiveTheSamePlan(t *testing.T) {
	want := planJSON(t, exitOK, releasedExample)
	s, err := scenario.Load(releasedExample)
	if err != nil {
		t.Fatal(err)
	}
	const east, north, epoch = 683_000.25, 5_247_000.5, 1_738_315_800
	shift := func(p *[2]float64) { p[0], p[1] = p[0]+east, p[1]+north }
	shift((*[2]float64)(&s.World.Grid.Origin))
	shift((*[2]float64)(&s.Problem.Start))
	s.Problem.StartTime += epoch
	for _, target := range s.Problem.Targets {
		for i := range target.Windows {
			w := &target.Windows[i]
			w.Start, w.End = w.Start+epoch, w.End+epoch
			shift((*[2]float64)(&w.Position))
		}
	}
	problem, err := s.Prepare(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "utm.yaml")
	if err := scenario.Save(path, problem, ""); err != nil {
		t.Fatal(err)
	}
	got := planJSON(t, exitOK, path)
	same := slices.EqualFunc(got.Visits, want.Visits, func(a, b report.PlannedVisit) bool {
		return a.Target == b.Target && math.Abs(a.Time-epoch-b.Time)+math.Abs(a.Position[0]-east-b.Position[0])+math.Abs(a.Position[1]-north-b.Position[1]) < 1e-4
	})
	if !same || got.Status != want.Status {
		t.Errorf("got %s %+v, want %s %+v", got.Status, got.Visits, want.Status, want.Visits)
	}
}

func TestTheReleasedExampleKeepsItsAnswer(t *testing.T) {
	var want report.Plan
	text, err := os.ReadFile("testdata/released/warehouse.json") // what that release printed
	if err := errors.Join(err, json.Unmarshal(text, &want)); err != nil {
		t.Fatal(err)
	}
	got := planJSON(t, exitOK, releasedExample)
	same := slices.EqualFunc(got.Visits, want.Visits, func(a, b report.PlannedVisit) bool {
		return a.Target == b.Target && math.Abs(a.Time-b.Time)+math.Abs(*a.Slack-*b.Slack)+planar.Distance(a.RobotPosition, b.Position) < 1e-6
	})
	if !same || got.Status != want.Status || math.Abs(*got.FinishTime-*want.FinishTime) > 1e-6 {
		t.Errorf("got %s %+v, want %s %+v", got.Status, got.Visits, want.Status, want.Visits)
	}
}

func TestEveryExamplePlansAndIsDrawn(t *testing.T) {
	paths, err := filepath.Glob("../../examples/*.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		picture := filepath.Join(t.TempDir(), "plan.svg")
		got := invoke(t.Context(), "plan", path, "--work", "5000000", "--svg", picture)
		if drawn, _ := os.ReadFile(picture); got.status != exitOK || strings.Contains(got.stderr, "warning") || !strings.HasSuffix(string(drawn), "</svg>\n") {
			t.Errorf("%s: got %+v", path, got)
		}
	}
}

func TestBadInputExitsWithTwoAndSaysWhy(t *testing.T) {
	good := scenarioFile(t, headOn)
	inGrid := func(robot string) string {
		return scenarioFile(t, "grid: {resolution: 1, rows: ['....#', '....?', '.....']}\nrobot: {max_speed: 1, "+robot+"}")
	}
	for want, args := range map[string][]string{
		"Usage: mtvg COMMAND":                   {},
		`did you mean "plan"`:                   {"plna"},
		`did you mean "mtvg plan a.yaml"`:       {"a.yaml"},
		"did you mean --time-limit?":            {"plan", good, "--timelimit", "1"},
		"--timeout; did you mean --time-limit?": {"plan", good, "--timeout", "1"},
		"under the key tracks":                  {"plan", "../../examples/carts.csv"},
		"name the map's YAML file":              {"plan", "../../examples/maps/warehouse.png"},
		"must be bash, zsh or fish":             {"completion", "csh"},
		"SCENARIO is missing":                   {"plan"},
		`unexpected argument "b"`:               {"plan", "a", "b"},
		"unknown flag: --fast":                  {"plan", good, "--fast"},
		"must be anytime or dfs":                {"plan", good, "--search", "bfs"},
		"expected a time such as":               {"plan", good, "--time-limit", "-1s"},
		"--memory must be from 1":               {"plan", good, "--memory", "0"},
		"--work must not be negative":           {"plan", good, "--work", "-1"},
		"--svg needs the name":                  {"plan", good, "--svg", "--json"},
		"would overwrite":                       {"plan", good, "--svg", good},
		"cannot write":                          {"plan", good, "--svg", filepath.Join(good, "plan.svg")},
		"gone.yaml: no such file":               {"plan", "gone.yaml"},
		"off the map":                           {"plan", inGrid("start: [9, 9]")},
		"set unknown_is_free":                   {"plan", inGrid("start: [4.5, 1.5]")},
		"set robot.escape":                      {"plan", inGrid("start: [0.1, 1.5], radius: 0.2")},
	} {
		if got := invoke(t.Context(), args...); got.status != exitBadInput || !strings.Contains(got.stderr, want) {
			t.Errorf("%v: got %+v, want %q", args, got, want)
		}
	}
}

func TestAdviceIsGivenOnlyWhereItHelps(t *testing.T) {
	const (
		rooms = "grid: {resolution: 1, rows: ['..#..', '.?#..', '..#..']}\nrobot: {max_speed: 1, radius: 0.2, "
		late  = "- {id: van, windows: [{end: 1, position: [50, 0]}]}"
	)
	for text, want := range map[string]string{
		rooms + "start: [1.5, 1.5]}":                     "unknown_is_free",
		rooms + "start: [0.9, 1.5]}":                     "unknown_is_free",
		rooms + "start: [2.1, 1.5]}":                     "",
		rooms + "start: [1.9, 0.9]}":                     "robot.escape",
		rooms + "start: [0.5, 0.5], finish: [3.1, 0.5]}": "robot.escape",
		rooms + "start: [3.1, 0.5], escape: 0.01}":       "",

		rooms + "start: [0.5, 0.5], finish: [4, 1]}\ntargets: [{id: a, windows: [{position: [0.5, 2.5]}]}]": "",

		headOn + late: "--partial",
		"robot: {start: [0, 0], max_speed: 1}\ntargets:\n" + late: "",
	} {
		got := invoke(t.Context(), "plan", "--time-limit=0", scenarioFile(t, text))
		for _, advice := range []string{"unknown_is_free", "robot.escape", "--partial"} {
			if got.status == exitOK || strings.Contains(got.stderr, advice) != (advice == want) {
				t.Errorf("%s: got %+v, want the advice %q", text, got, want)
			}
		}
	}
}

func TestDatesPrintAsDates(t *testing.T) {
	path := scenarioFile(t, "robot: {start: [0, 0], max_speed: 1, start_time: 2025-01-31T23:59:00+01:00}\n"+
		"targets: [{id: a, windows: [{position: [90, 0]}]}]")
	want := "optimal: meets 1 of 1 targets in 180.00 s, finishing at 2025-02-01T00:02:00.00+01:00\n\n" +
		"  #                          time  x (m)  y (m)  slack (s)  target\n" +
		"  1  2025-02-01T00:00:30.00+01:00  90.00   0.00        any  a\n"
	if got := invoke(t.Context(), "plan", path, "--time-limit=0"); got.stdout != want {
		t.Errorf("got %s", got.stdout)
	}
	if plan := planJSON(t, exitOK, path); plan.FinishDate != "2025-02-01T00:02:00+01:00" || plan.Visits[0].Date != "2025-02-01T00:00:30+01:00" {
		t.Errorf("got %+v", plan)
	}
}

func TestAPictureHasTheFormatOfItsName(t *testing.T) {
	for _, c := range [][3]string{{"--png", "a.png", "\x89PNG"}, {"--svg", "a.PNG", "\x89PNG"}, {"--png", "a.svg", "<svg"}, {"--png", "a", "\x89PNG"}} {
		path := filepath.Join(t.TempDir(), c[1])
		got := invoke(t.Context(), "plan", scenarioFile(t, headOn), c[0], path)
		if drawn, _ := os.ReadFile(path); !strings.HasPrefix(string(drawn), c[2]) {
			t.Errorf("%v: got %+v and %.9q", c, got, drawn)
		}
	}
}

func TestANameOfAnotherKindOfPictureIsAWarning(t *testing.T) {
	got := invoke(t.Context(), "plan", scenarioFile(t, headOn), "--png", filepath.Join(t.TempDir(), "a.JPG"))
	if got.status != exitOK || !strings.Contains(got.stderr, "a.JPG holds PNG despite its name") {
		t.Errorf("got %+v", got)
	}
}

func TestAPictureNeverReplacesTheMap(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, examples.Files); err != nil {
		t.Fatal(err)
	}
	got := invoke(t.Context(), "plan", filepath.Join(folder, "warehouse.yaml"), "--png", filepath.Join(folder, "maps", "warehouse.png"))
	if got.status != exitBadInput || !strings.Contains(got.stderr, "--png would overwrite") {
		t.Errorf("got %+v", got)
	}
}

func TestDegreesGoInAndComeOut(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.geojson")
	plan := planJSON(t, exitOK, "../../examples/harbour.yaml", "--geojson", path, "--work", "5000000")
	text, err := os.ReadFile(path)
	var written struct {
		Features []struct {
			Geometry   struct{ Coordinates json.RawMessage }
			Properties struct{ Target, Date string }
		}
	}
	if err := errors.Join(err, json.Unmarshal(text, &written)); err != nil || len(written.Features) != 1+len(plan.Visits) {
		t.Fatalf("got %s, %v", text, err)
	}
	for i, f := range written.Features[1:] {
		var got orb.Point
		if err := json.Unmarshal(f.Geometry.Coordinates, &got); err != nil {
			t.Fatal(err)
		}
		// At the example's datum, a degree is 65,967 m of longitude and 111,300 m of latitude.
		v := plan.Visits[i]
		if math.Hypot((got[0]-8)*65_967-v.Position[0], (got[1]-53.75)*111_300-v.Position[1]) > 1 || f.Properties.Date != v.Date || f.Properties.Target != v.Target {
			t.Errorf("%+v is written as %v %+v", v, got, f.Properties)
		}
	}
}

func TestEveryCommandHasHelp(t *testing.T) {
	for _, c := range commands() {
		if got := invoke(t.Context(), "help", c.name); got.status != exitOK || !strings.HasPrefix(got.stdout, "Usage: mtvg "+c.name) {
			t.Errorf("%s: got %+v", c.name, got)
		}
	}
	if got := invoke(t.Context(), "completion", "--help"); !strings.Contains(got.stdout, "SHELL is one of: bash zsh fish") {
		t.Errorf("got %+v", got)
	}
}
