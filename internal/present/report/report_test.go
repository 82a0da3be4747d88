package report

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/files/geo"
	"mtvg/internal/files/input"
	"mtvg/internal/files/input/inputtest"
	"mtvg/planner"
)

var feasible = planner.Plan{
	Status: planner.Feasible, FinishTime: 41.2, LowerBound: 40.009, Stats: planner.Stats{Stop: planner.StopDeadline},
	Visits: []planner.Visit{
		{Target: "<a>\x1b[2J", Time: 3, Position: orb.Point{1.0 / 3, 1}, RobotPosition: orb.Point{1, 1}, Latest: 4.5},
		{Target: "台车", Time: 12, Position: orb.Point{-10, 0}, RobotPosition: orb.Point{-10, 0}, Latest: math.Inf(1)},
	},
	Trajectory: []planner.Waypoint{{Time: 1, Position: orb.Point{1, 2}}},
}

var infeasible = planner.Plan{
	Status: planner.Infeasible, Reason: "no way", FinishTime: math.Inf(1), LowerBound: math.Inf(1), Stats: planner.Stats{Stop: planner.StopDone},
	Skipped: []planner.Skip{{Target: "van", Reason: "is never in free space"}},
}

func TestJSON(t *testing.T) {
	for want, plan := range map[string]planner.Plan{
		`{"status":"feasible","finish_time":41.2,"lower_bound":40.009,"stop":"deadline","visits":[` +
			`{"target":"<a>\u001b[2J","time":3,"position":[0.3333333333333333,1],"robot_position":[1,1],"latest":4.5,"slack":1.5},` +
			`{"target":"台车","time":12,"position":[-10,0],"robot_position":[-10,0],"latest":null,"slack":null}],"skipped":[],"trajectory":[{"time":1,"position":[1,2]}]}`: feasible,
		`{"status":"infeasible","reason":"no way","finish_time":null,"lower_bound":null,"stop":"done","visits":[],` +
			`"skipped":[{"target":"van","reason":"is never in free space"}],"trajectory":[]}`: infeasible,
	} {
		var got strings.Builder
		if err := WriteJSON(&got, NewPlan(plan, input.Clock{})); err != nil || got.String() != want+"\n" {
			t.Errorf("got %s, %v", &got, err)
		}
	}
}

func TestTable(t *testing.T) {
	for want, plan := range map[string]planner.Plan{
		"feasible: meets 2 of 2 targets in 40.20 s, finishing at 41.20; no tour takes less than 39.00 s\n\n" +
			"  #  time (s)   x (m)  y (m)  slack (s)  target\n" +
			"  1      3.00    0.33   1.00       1.50  <a>\\x1b[2J\n" +
			"  2     12.00  -10.00   0.00        any  台车\n": feasible,
		"infeasible: no way\n\nNot met:\n  van is never in free space\n": infeasible,
	} {
		var got strings.Builder
		if err := WriteTable(&got, Single(planner.Problem{StartTime: 1, Targets: make([]planner.Target, 2)}, plan, input.Clock{})); err != nil || got.String() != want {
			t.Errorf("got %s, %v", &got, err)
		}
	}
}

func TestWithReachTheTableSaysWhereTheRobotIs(t *testing.T) {
	const want = "  #  time (s)   x (m)  y (m)  robot x  robot y  slack (s)  target\n" +
		"  1      3.00    0.33   1.00     1.00     1.00       1.50  <a>"
	var got strings.Builder
	if err := WriteTable(&got, Single(planner.Problem{Targets: []planner.Target{{}, {Reach: 1}}}, feasible, input.Clock{})); err != nil || !strings.Contains(got.String(), want) {
		t.Errorf("got %s, %v", &got, err)
	}
}

func TestGeoJSON(t *testing.T) {
	partial := feasible
	partial.Visits, partial.Skipped = feasible.Visits[1:], infeasible.Skipped
	for want, plan := range map[string]planner.Plan{
		`{"type":"FeatureCollection","status":"feasible","features":[` +
			`{"type":"Feature","geometry":{"type":"LineString","coordinates":[[1,2],[1,2]]},"properties":{"finish_time":41.2,"kind":"trajectory","times":[1,1]}},` +
			`{"type":"Feature","geometry":{"type":"Point","coordinates":[-10,0]},"properties":` +
			`{"date":"1970-01-01T00:00:12","kind":"visit","order":1,"robot_position":[-10,0],"slack":null,"target":"台车","time":12}},` +
			`{"type":"Feature","geometry":null,"properties":{"kind":"skipped","reason":"is never in free space","target":"van"}}]}`: partial,
		`{"type":"FeatureCollection","status":"unknown","reason":"no time","features":[]}`: {Status: planner.Unknown, Reason: "no time"},
	} {
		var got strings.Builder
		if err := WriteGeoJSON(&got, Single(planner.Problem{}, plan, input.Clock{Dates: true}), nil); err != nil || got.String() != want+"\n" {
			t.Errorf("got %s, %v", &got, err)
		}
	}
	far := planner.Plan{Status: planner.Optimal, Trajectory: []planner.Waypoint{{Position: orb.Point{1e7, 0}}}}
	inputtest.WantError(t, WriteGeoJSON(io.Discard, Single(planner.Problem{}, far, input.Clock{}), &geo.Datum{}), "beyond the limit of 500 km")
}
