package node

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/planner"
)

func TestAMissionMeetsEachTargetOnceUntilAskedAgain(t *testing.T) {
	for _, replan := range []bool{true, false} {
		r := ready(t, func(p *Params, _ *Options) { p.Replan = replan })
		r.add("b", 5, 2, 0.1, 0)
		r.run(1)
		r.drives = true
		r.plan(msg.Request{}, msg.OK, "2 of 2")
		r.run(40)
		slices.Sort(r.meetings)
		if !slices.Equal(r.meetings, []string{"a", "b"}) || len(r.ends) != 1 || len(r.last().Path.Poses)+len(r.leg.Poses) > 0 || r.next.ID != "" {
			t.Fatalf("replan %t: met %v, and ended with %q", replan, r.meetings, r.last().Message)
		}
		if !replan && len(r.tours) != 2 {
			t.Errorf("%d tours without replanning", len(r.tours))
		}
		r.Replan(r.time, nil)
		if len(r.last().Plan.Visits) != 2 {
			t.Errorf("asked again: %s", r.last().Message)
		}
	}
}

func TestEachMissionEndsOnceUnderItsOwnID(t *testing.T) {
	r := ready(t)
	r.drives = true
	r.plan(msg.Request{}, msg.OK, "")
	r.plan(msg.Request{Finish: new(planner.FinishAnywhere)}, msg.OK, "")
	r.run(12)
	r.add("late", 13, 5, 0, 0)
	r.run(3)
	r.Cancel(r.time) // of a finished mission, which has had its end
	r.add("b", 2, 2, 0, 0)
	r.run(1)
	r.plan(msg.Request{Targets: []string{"b"}}, msg.OK, "")
	r.Cancel(r.time)
	r.plan(msg.Request{Targets: []string{"b"}}, msg.OK, "")
	r.SetMap(r.time, room(100, [4]float64{10, 0, 20, 10}))
	if r.run(0.2); r.mission.state != msg.MissionWaiting {
		t.Errorf("without a tour it is %s", r.mission.state)
	}
	r.Replan(r.time, nil)
	var got []string
	for _, e := range r.ends {
		got = append(got, fmt.Sprint(e.ID, " ", e.State, " ", e.Met))
	}
	if want := []string{"1 pre-empted []", "2 finished [a]", "3 finished [late]", "4 cancelled []", "5 failed []"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestReplanKeepsTheMeetingsAndTheFinish(t *testing.T) {
	r := ready(t)
	r.add("b", 4, 5, 0, 0)
	r.run(1)
	r.drives = true
	r.plan(msg.Request{Finish: new(planner.FinishAtPoint), FinishAt: msg.Place{Position: msg.Vector{18, 5}}}, msg.OK, "")
	r.run(4)
	r.Replan(r.time, nil)
	if plan := r.last().Plan; len(plan.Visits) != 1 || plan.At(1e9) != (orb.Point{18, 5}) {
		t.Errorf("got %+v", plan)
	}
}

func TestCausesOfReplanning(t *testing.T) {
	for cause, change := range map[string]func(*rig){
		"b appeared":            func(r *rig) { r.add("b", 9, 8, 0, 0) },
		"a vanished":            func(r *rig) { delete(r.movers, "a") },
		"a left its prediction": func(r *rig) { r.add("a", 12, 5, 0, 0.5) },
		"the robot fell behind": func(r *rig) { r.drives = false },
		"the map changed":       func(r *rig) { r.SetMap(r.time, room(100, [4]float64{8, 2, 9, 8})) },
		"":                      func(r *rig) { r.SetMap(r.time, room(20, [4]float64{8, 2, 9, 8})) },
	} {
		for _, replan := range []bool{true, false} {
			r := ready(t, func(p *Params, _ *Options) { p.Replan = replan })
			r.drives = true
			r.plan(msg.Request{}, msg.OK, "")
			r.run(1)
			change(r)
			r.run(3)
			if want := replan && cause != ""; want != (len(r.tours) > 1) || want && r.tours[1].Cause != cause {
				t.Errorf("%q with replan %t: %d tours, the last for %q", cause, replan, len(r.tours), r.last().Cause)
			}
		}
	}
}

func TestNothingMovesUntilAsked(t *testing.T) {
	if r := ready(t); len(r.tours) > 0 {
		t.Error("a tour without a request")
	}
	r := ready(t, func(p *Params, _ *Options) { p.Autostart = true })
	if r.next.ID != "a" {
		t.Fatal("autostart did not start")
	}
	r.Cancel(r.time)
	if r.run(2); r.last().Code != msg.Cancelled || len(r.last().Path.Poses) > 0 || r.next.ID != "" {
		t.Errorf("after Cancel: %+v", r.last())
	}
}

func TestAReplanStartsFromThePreviousTourOnThePreparedMap(t *testing.T) {
	var problems []planner.Problem
	var settings planner.Settings
	r := ready(t, solveWith(func(ctx context.Context, p planner.Problem, s planner.Settings) (planner.Plan, error) {
		problems, settings = append(problems, p), s
		return planner.Solve(ctx, p, s)
	}))
	r.add("b", 6, 6, 0, 0)
	r.run(1)
	first := r.plan(msg.Request{Finish: new(planner.FinishAnywhere)}, msg.OK, "")
	r.SetMap(r.time, room(0))
	r.run(1)
	if len(problems) < 2 || problems[len(problems)-1].Space != problems[0].Space || !slices.Equal(settings.Previous, []string{"b", "a"}) ||
		settings.Search != planner.Anytime || !settings.Partial {
		t.Errorf("%d searches after %v; the last with %+v", len(problems), first.Plan.Visits, settings)
	}
}

func TestItDoesNotDither(t *testing.T) {
	switches := func(minGain float64) (n int) {
		r := ready(t, func(p *Params, _ *Options) { p.MinGain, p.Finish, p.Horizon = minGain, "anywhere", 1 })
		r.at = orb.Point{10, 5}
		// Two targets sway, so that each is the nearer in turn.
		sway := func(t float64) float64 { return 0.1 * float64(max(int(t*10)%40, 40-int(t*10)%40)-30) / 10 }
		r.movers["a"] = func(t float64) orb.Point { return orb.Point{4 + sway(t), 5} }
		r.movers["b"] = func(t float64) orb.Point { return orb.Point{16 + sway(t), 5} }
		r.run(3)
		r.plan(msg.Request{}, msg.OK, "")
		r.run(20)
		for i, tour := range r.tours[1:] {
			if tour.Plan.Visits[0].Target != r.tours[i].Plan.Visits[0].Target {
				n++
			}
		}
		return n
	}
	if eager, steady := switches(0), switches(DefaultParams().MinGain); eager < 5 || steady > 0 {
		t.Errorf("%d switches with no least gain, and %d with the default", eager, steady)
	}
}

func TestAPredictionIntoAWallIsNotGivenUp(t *testing.T) {
	r := ready(t)
	r.add("a", 17, 5, 0.6, 0) // off the map in 5 s, long before the robot can be there
	r.run(2)
	r.plan(msg.Request{}, msg.OK, "1 of 1")
	if r.run(1); r.next.ID != "a" {
		t.Errorf("given up: %s", r.last().Message)
	}
}

func TestATargetBesideAWallIsMet(t *testing.T) {
	r := ready(t)
	r.add("a", 6, 0.1, 0, 0)
	r.drives = true
	r.run(1)
	r.plan(msg.Request{}, msg.OK, "1 of 1")
	if r.run(10); len(r.meetings) != 1 {
		t.Errorf("not met: %s", r.last().Message)
	}
}

func TestDwellAndOpenTimesDelayTheMeeting(t *testing.T) {
	r := ready(t)
	delete(r.movers, "a")
	r.run(3)
	opens := r.time + 6
	step := func() {
		r.Observe(r.time, "targets", msg.Observation{ID: "b", Position: msg.Vector{3, 5}, Dwell: 2, Open: []msg.Span{{Start: opens}}})
		r.run(0.1)
	}
	step()
	r.drives = true
	r.plan(msg.Request{}, msg.OK, "")
	for len(r.meetings) == 0 && r.time < opens+10 {
		step()
	}
	if late := r.time - (opens + 2); late < -1e-6 || late > 0.3 {
		t.Errorf("met %g s after it could be", late)
	}
}

func TestAMissionOutlivesAFailedReplan(t *testing.T) {
	r := ready(t)
	r.plan(msg.Request{}, msg.OK, "")
	r.SetMap(r.time, room(100, [4]float64{0, 0, 5, 10}))
	r.run(3)
	if len(r.tours) != 2 || r.last().Code != msg.StartBlocked || len(r.last().Path.Poses) > 0 {
		t.Fatalf("%d tours, the last: %s", len(r.tours), r.last().Message)
	}
	r.SetMap(r.time, room(0))
	if r.run(1); !r.caused(2, "retry") || r.next.ID != "a" {
		t.Errorf("got %s", r.last().Message)
	}
}

func TestMarkersShowChangesAndDeleteWhatIsStale(t *testing.T) {
	r := ready(t)
	r.add("b", 6, 6, 0.2, 0)
	r.add("far", 90, 90, 0, 0)
	r.run(1)
	r.plan(msg.Request{}, msg.OK, "2 of 3")
	type markerName struct {
		namespace string
		id        int32
	}
	shown := map[markerName]bool{}
	namespaces := func() (names []string) {
		for _, m := range r.Markers(r.time, false) {
			shown[markerName{m.Namespace, m.ID}] = !m.Delete
		}
		for name, visible := range shown {
			if visible {
				names = append(names, name.namespace)
			}
		}
		slices.Sort(names)
		return slices.Compact(names)
	}
	want := []string{"inflated obstacles", "meeting times", "meetings", "predicted windows", "skipped", "target names", "targets", "targets skipped", "tour", "tracks"}
	if got := namespaces(); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if changed, all := r.Markers(r.time, false), r.Markers(r.time, true); len(changed) > 0 || len(all) != len(shown) {
		t.Errorf("%d changed and %d of %d in all", len(changed), len(all), len(shown))
	}
	r.Cancel(r.time)
	clear(r.movers)
	r.run(3)
	if got := namespaces(); !slices.Equal(got, want[:1]) {
		t.Errorf("left over: %q", got)
	}
	if last := r.HideMarkers(); len(last) != 1 || !last[0].Delete {
		t.Errorf("at the end: %+v", last)
	}
}

func TestTheLegForNav2NeverTurnsBack(t *testing.T) {
	r := ready(t)
	r.drives = true
	r.plan(msg.Request{}, msg.OK, "")
	for len(r.meetings) == 0 {
		r.run(0.1)
	}
	if trajectory := r.last().Plan.Trajectory; trajectory[1].Position[0] <= trajectory[0].Position[0] {
		t.Fatalf("the tour does not allow for momentum: %v", trajectory)
	}
	for _, p := range r.leg.Poses {
		if math.Cos(p.Yaw) > -0.99 {
			t.Fatalf("the leg home has the pose %+v", p)
		}
	}
}

func TestEachPathIsNamedByTheGuidanceBeforeIt(t *testing.T) {
	var last msg.Guidance
	paths := 0
	r := ready(t, func(_ *Params, o *Options) {
		o.Guidance = func(g msg.Guidance) { last = g }
		o.Tour = func(tour msg.Tour) {
			if paths++; last.PathTime != tour.Path.Time || last.PathPoses != len(tour.Path.Poses) || last.PathTime == 0 {
				t.Errorf("%+v came before a path of %d poses at %g", last, len(tour.Path.Poses), tour.Path.Time)
			}
		}
	})
	r.Plan(r.time, msg.Request{}, nil)
	if r.run(2); last.Time != r.time || paths < 2 {
		t.Errorf("%d paths, and the last heartbeat at %g", paths, last.Time)
	}
}
