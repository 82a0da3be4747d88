package node

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/files/scenario"
	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner"
)

func solveWith(solve func(context.Context, planner.Problem, planner.Settings) (planner.Plan, error)) func(*Params, *Options) {
	return func(_ *Params, o *Options) { o.Solve = solve }
}

func TestPathMeetsEachTargetAtItsStamp(t *testing.T) {
	r := ready(t)
	r.SetMap(r.time, room(100, [4]float64{6, 2, 7, 8}))
	r.add("b", 10, 1, 0.1, 0.05)
	r.run(1)
	tour := r.plan(msg.Request{}, msg.OK, "2 of 2")
	if tour.Plan.Status != planner.Optimal {
		t.Errorf("status %s", tour.Plan.Status)
	}
	path := tour.Path.Poses
	for id, at := range r.movers {
		if !slices.ContainsFunc(path, func(p msg.Pose) bool { return vec.Dist(p.Position, at(p.Time)) < 1e-4 }) {
			t.Errorf("no pose meets %s", id)
		}
	}
	for _, w := range tour.Plan.Trajectory {
		if !slices.ContainsFunc(path, func(p msg.Pose) bool { return p.Time == w.Time && p.Position == w.Position }) {
			t.Errorf("the corner %v is missing", w)
		}
	}
	for spacing, poses := range map[float64][]msg.Pose{0.1: path, 0.05 + 1e-9: r.leg.Poses} {
		for i, b := range poses[1:] {
			a := poses[i]
			step := vec.Sub(b.Position, a.Position)
			if vec.Len(step) > spacing || vec.Len(step) > 1e-5 && math.Abs(vec.Wrap(vec.Angle(step)-a.Yaw)) > 1e-6 || b.Time < a.Time {
				t.Fatalf("from %v to %v", a, b)
			}
			if spacing < 0.1 && (b.Time != 0 || vec.Len(step) == 0) {
				t.Fatalf("the leg has a stamp or a repeat: %v", b)
			}
		}
	}
	r.wantNear("the path's end", path[len(path)-1].Position, r.at)
	r.wantNear("the leg's end", r.leg.Poses[len(r.leg.Poses)-1].Position, tour.Plan.Visits[0].Position)
}

func TestMissingInputsAreNamedInTurn(t *testing.T) {
	r := bare(t)
	r.time = 0
	r.plan(msg.Request{}, msg.NoClock, "/clock")
	r.time = 5
	r.plan(msg.Request{}, msg.NoMap, "map server")
	r.SetMap(r.time, room(0))
	r.plan(msg.Request{}, msg.NoTransform, `"base_link" and "map"`)
	r.run(1)
	r.plan(msg.Request{}, msg.NoTargets, "tracker")
	r.add("a", 5, 5, 0, 0)
	r.run(0.1)
	r.plan(msg.Request{}, msg.OK, "")
}

func TestFailuresAreTypedAndClearThePath(t *testing.T) {
	at := func(x, y float64) *msg.Place { return &msg.Place{Position: msg.Vector{x, y}} }
	to := func(x, y float64) msg.Request {
		return msg.Request{Finish: new(planner.FinishAtPoint), FinishAt: *at(x, y)}
	}
	r := ready(t)
	m := room(100, [4]float64{15, 0, 18, 10})
	for i := range 30 * 200 {
		if i%200 < 40 {
			m.Data[i] = -1
		}
	}
	r.SetMap(r.time, m)
	r.add("shut in", 19, 5, 0, 0)
	r.run(1)
	for _, c := range []struct {
		msg.Request
		code  msg.Code
		words string
	}{
		{msg.Request{Start: at(-5, 5)}, msg.StartOffMap, "localisation"},
		{msg.Request{Start: at(16.5, 5)}, msg.StartBlocked, "robot_radius"},
		{msg.Request{Start: at(1, 1)}, msg.StartBlocked, "unknown space"},
		{msg.Request{Start: at(math.NaN(), 1)}, msg.InvalidRequest, "NaN"},
		{msg.Request{Start: &msg.Place{Frame: "mars"}}, msg.NoTransform, "mars"},
		{to(30, 5), msg.FinishOffMap, "another"},
		{to(16.5, 5), msg.FinishBlocked, "another"},
		{msg.Request{Targets: []string{"nobody"}}, msg.NoTargets, "nobody"},
		{msg.Request{Targets: []string{"shut in"}}, msg.Infeasible, "shut in"},
		{msg.Request{TimeLimit: math.NaN()}, msg.InvalidRequest, "from 0 to 3600"},
	} {
		r.plan(msg.Request{}, msg.OK, "1 of 2")
		r.plan(c.Request, c.code, c.words)
		if r.run(1); r.last().Code != c.code || r.next.ID != "" {
			t.Errorf("the mission goes on after %s", c.code)
		}
	}
	p := r.params
	p.Partial = false
	if err := r.SetParams(p); err != nil {
		t.Fatal(err)
	}
	r.plan(msg.Request{}, msg.Infeasible, "shut in")
}

func TestARobotInTheInflatedZoneIsLedOut(t *testing.T) {
	r := ready(t)
	r.at = orb.Point{0.2, 5}
	r.run(1)
	r.wantNear("the start", r.plan(msg.Request{}, msg.OK, "1 of 1").Path.Poses[0].Position, r.at)
}

func TestRequestOptions(t *testing.T) {
	r := ready(t)
	r.add("b", 3, 3, 0, 0)
	r.run(1)
	tour := r.plan(msg.Request{Start: &msg.Place{Position: msg.Vector{10, 5}}, StartTime: 200, Finish: new(planner.FinishAnywhere), Targets: []string{"a"}}, msg.OK, "1 of 1")
	if math.Abs(tour.Plan.FinishTime-202) > 1e-6 {
		t.Errorf("it finishes at %g", tour.Plan.FinishTime)
	}
	if r.run(3); len(r.tours) != 1 {
		t.Errorf("a tour from a given start was replanned: %s", r.last().Cause)
	}
}

func TestAFaultInThePlannerFailsThatRequestOnly(t *testing.T) {
	var spoil func(*planner.Plan)
	r := ready(t, solveWith(func(ctx context.Context, p planner.Problem, s planner.Settings) (planner.Plan, error) {
		plan, err := planner.Solve(ctx, p, s)
		if spoil != nil {
			spoil(&plan)
		}
		return plan, err
	}))
	spoil = func(*planner.Plan) { panic("boom") }
	r.plan(msg.Request{}, msg.Internal, "boom")
	spoil = func(p *planner.Plan) { p.Trajectory[1].Time -= 5 }
	r.plan(msg.Request{}, msg.Internal, "failed its check")
	spoil = func(p *planner.Plan) {
		*p = planner.Plan{Status: planner.Unknown, Stats: planner.Stats{Stop: planner.StopDeadline}}
	}
	r.plan(msg.Request{}, msg.Timeout, "time_limit")
	spoil = nil
	r.plan(msg.Request{}, msg.OK, "")
}

func TestParametersOutOfRangeAreRefused(t *testing.T) {
	p := DefaultParams()
	p.MaxSpeed = -1
	_, atStart := New(p, Options{})
	r := ready(t)
	for _, err := range []error{atStart, r.SetParams(p)} {
		if err == nil || !strings.Contains(err.Error(), "max_speed must be a number from 0.001 to 100") {
			t.Errorf("got %v", err)
		}
	}
	r.plan(msg.Request{}, msg.OK, "20.0 s")
}

func TestWithoutAMap(t *testing.T) {
	r := bare(t, func(p *Params, _ *Options) { p.UseMap = false })
	r.add("a", -48, 5, 0, 0)
	r.run(1)
	r.plan(msg.Request{}, msg.OK, "100.0 s")
}

func TestSavedRequestsGiveTheSamePlan(t *testing.T) {
	for mode, want := range map[string]int{"none": 0, "failed": 1, "all": 2} {
		dir := t.TempDir()
		r := ready(t, func(p *Params, _ *Options) { p.SaveRequests, p.SaveDirectory = mode, dir })
		r.SetMap(r.time, room(100, [4]float64{6, 2, 7, 8}))
		r.add("b", 10, 1, 0.1, 0.05)
		r.run(1)
		r.plan(msg.Request{Start: &msg.Place{Position: msg.Vector{-5}}}, msg.StartOffMap, "")
		tour := r.plan(msg.Request{}, msg.OK, "")
		folders, _ := os.ReadDir(dir)
		if len(folders) != want {
			t.Fatalf("%s: %d saved; log: %q", mode, len(folders), r.logged)
		}
		if mode != "all" {
			continue
		}
		saved, err := scenario.Load(filepath.Join(dir, folders[1].Name(), "scenario.yaml"))
		if err != nil {
			t.Fatal(err)
		}
		problem, err := saved.Prepare(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if plan, err := planner.Solve(t.Context(), problem, planner.Settings{}); err != nil || math.Abs(plan.FinishTime-tour.Plan.FinishTime) > 1e-6 {
			t.Errorf("at the desk it finishes at %g, and on the robot at %g; %v", plan.FinishTime, tour.Plan.FinishTime, err)
		}
	}
}
