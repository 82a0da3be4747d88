package planner_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/planner"
	"mtvg/planner/space"
)

func robot(id string, in *space.Space, x, y float64) planner.Robot {
	return planner.Robot{ID: id, Space: in, Start: orb.Point{x, y}, MaxSpeed: 1}
}

func bound(r planner.Robot, x, y float64) planner.Robot {
	r.Finish = planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{x, y}}
	return r
}

func only(t planner.Target, robots ...string) planner.Target {
	t.Robots = robots
	return t
}

func metres(path []planner.Waypoint) (sum float64) {
	for i, w := range path[1:] {
		sum += planar.Distance(path[i].Position, w.Position)
	}
	return sum
}

// crew returns robots that start at the first targets of a problem, and share the rest.
func crew(p planner.Problem, robots int) planner.Fleet {
	f := planner.Fleet{Targets: p.Targets[robots:]}
	for i, t := range p.Targets[:robots] {
		f.Robots = append(f.Robots, robot(fmt.Sprint("r", i), p.Space, t.Windows[0].Position[0], t.Windows[0].Position[1]))
	}
	return f
}

func TestRobotsPassEachOther(t *testing.T) {
	in := func(radius float64, rows ...string) *space.Space {
		return prepare(t, space.World{Grid: drawn(rows...), Radius: radius})
	}
	plane := prepare(t, space.World{Radius: 0.3})
	wide := in(0.2, "#############", ".............")
	bay := in(0.3, "###.#########", ".............")
	middle := in(0.3, "######.######", ".............")
	rooms := in(0.3, "...#######...", ".............", "...#######...")
	swap := func(s *space.Space, y float64) []planner.Robot {
		return []planner.Robot{bound(robot("a", s, 0.5, y), 12.5, y), bound(robot("b", s, 12.5, y), 0.5, y)}
	}
	parked := robot("b", bay, 6.5, 0.5)
	parked.Finish.Kind = planner.FinishAnywhere
	for name, c := range map[string]struct {
		fleet planner.Fleet
		by    float64
	}{
		"head on, in the open":        {planner.Fleet{Robots: swap(plane, 0)}, 12.2},
		"side by side in an aisle":    {planner.Fleet{Robots: swap(wide, 0.5)}, 12.3},
		"by a bay":                    {planner.Fleet{Robots: swap(bay, 0.5)}, 21},
		"by a bay in the very middle": {planner.Fleet{Robots: swap(middle, 0.5)}, 16},
		"by a deep and narrow bay":    {planner.Fleet{Robots: swap(in(0.45, "#####.#######", "#####.#######", "............."), 0.5)}, 20},
		"one after the other":         {planner.Fleet{Robots: swap(rooms, 1.5)}, 22},
		"an idle one steps aside, and comes back": {planner.Fleet{
			Robots: []planner.Robot{robot("a", bay, 0.5, 0.5), robot("b", bay, 5.5, 0.5)}, Targets: []planner.Target{only(still("far", 12, 0.5), "a")},
		}, 26},
		"an idle one parks in the bay": {planner.Fleet{
			Robots: []planner.Robot{robot("a", bay, 0.5, 0.5), parked}, Targets: []planner.Target{only(still("far", 12, 0.5), "a")},
		}, 27},
	} {
		plan := solveFleet(t, c.fleet, planner.Settings{Work: 3_000_000})
		t.Log(name, plan.Status, plan.FinishTime, plan.Stats.Work)
		if !(plan.FinishTime <= c.by) {
			t.Errorf("%s: the plan is %s and ends at %g, want by %g. %s", name, plan.Status, plan.FinishTime, c.by, plan.Reason)
		}
	}
	// Where they cannot pass, nothing is claimed that is not proved.
	if plan := solveFleet(t, planner.Fleet{Robots: swap(in(0.3, "............."), 0.5)}, planner.Settings{}); plan.Status != planner.Unknown {
		t.Errorf("in an aisle that is too narrow, the plan is %s", plan.Status)
	}
}

func TestAmongPlansThatFinishTogetherTheShortestWins(t *testing.T) {
	// The far target decides the finish. Either of the others could take both near ones in that time.
	f := planner.Fleet{
		Robots:  []planner.Robot{robot("a", nil, 0, 0), robot("b", nil, 0, 50), robot("c", nil, 20, 50)},
		Targets: []planner.Target{still("far", 0, -100), still("by c", 19, 50), still("by b", 1, 50), still("beyond", 2, 50)},
	}
	plan := solveFleet(t, f, planner.Settings{PreviousTours: map[string][]string{"a": {"far"}, "b": {"by c"}, "c": {"by b", "beyond"}}})
	if b, c := metres(plan.Tours[1].Trajectory), metres(plan.Tours[2].Trajectory); plan.Status != planner.Optimal || math.Abs(b-4)+math.Abs(c-2) > 1e-6 {
		t.Errorf("the plan is %s, and the two drive %g m and %g m", plan.Status, b, c)
	}
}

func TestFleetsAreRefusedByName(t *testing.T) {
	plane := prepare(t, space.World{Radius: 0.3})
	walled := prepare(t, space.World{Grid: drawn(".#.")})
	for want, f := range map[string]planner.Fleet{
		`there are 0 robots`:                             {},
		`robot 2 has no id`:                              {Robots: []planner.Robot{robot("a", nil, 0, 0), robot("", nil, 1, 0)}},
		`two robots have the id "a"`:                     {Robots: []planner.Robot{robot("a", nil, 0, 0), robot("a", nil, 1, 0)}},
		`target "t" names the robot "c"`:                 {Robots: []planner.Robot{robot("a", nil, 0, 0)}, Targets: []planner.Target{only(still("t", 1, 1), "a", "c")}},
		`the starts of robots "a" and "b" overlap`:       {Robots: []planner.Robot{robot("a", plane, 0, 0), robot("b", nil, 0.2, 0)}},
		`robot "b": the start is blocked`:                {Robots: []planner.Robot{robot("a", walled, 0.5, 0.5), robot("b", walled, 1.5, 0.5)}},
		`robot "b": invalid problem: the robot's speed `: {Robots: []planner.Robot{robot("a", nil, 0, 0), {ID: "b"}}},
	} {
		_, err := planner.SolveFleet(t.Context(), f, planner.Settings{})
		var refused *planner.RobotError
		if err == nil || !strings.Contains(err.Error(), want) || errors.As(err, &refused) != strings.HasPrefix(want, `robot "b"`) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAFleetsReasonsNameTheCause(t *testing.T) {
	plane, walled := prepare(t, space.World{Radius: 0.3}), prepare(t, space.World{Grid: drawn("..#..")})
	late := bound(robot("b", nil, 5, 5), 50, 5)
	late.Deadline = 10
	at := func(id string, x float64) planner.Target {
		return moving(id, 0, planner.Window{Start: 10, End: 10, Position: orb.Point{x, 0}})
	}
	far := at("t", 90)
	far.Reach = 1
	two := []planner.Robot{robot("a", nil, 0, 0), robot("b", nil, 0, 0)}
	for want, f := range map[string]planner.Fleet{
		`The finishes of robots "a" and "b" overlap`:       {Robots: []planner.Robot{robot("a", plane, 0, 0), bound(robot("b", plane, 5, 0), 0.1, 0)}},
		`Robot "b" has no tour. The way to the finish`:     {Robots: []planner.Robot{robot("a", nil, 0, 0), late}},
		`"t" is only for robot "a", and is walled off`:     {Robots: []planner.Robot{robot("a", walled, 0.5, 0.5), robot("b", walled, 4.5, 0.5)}, Targets: []planner.Target{only(still("t", 4, 0.5), "a")}},
		`However the 2 robots share the targets`:           {Robots: two, Targets: []planner.Target{at("x", 1), at("y", 2), at("z", 3)}},
		`"t" can be met by no robot: for "a", it cannot b`: {Robots: two, Targets: []planner.Target{at("x", 1), far}},
	} {
		if plan := solveFleet(t, f, planner.Settings{}); plan.Status != planner.Infeasible || !strings.Contains(plan.Reason, want) {
			t.Errorf("the plan is %s: %s; want %s", plan.Status, plan.Reason, want)
		}
	}
}

func TestVerifyFleetFindsEachFault(t *testing.T) {
	plane := prepare(t, space.World{Radius: 0.3})
	f := planner.Fleet{
		Robots:  []planner.Robot{robot("a", plane, 0, 0), robot("b", plane, 0, 5)},
		Targets: []planner.Target{still("near a", 3, 0), still("near b", 2, 5)},
	}
	for want, spoil := range map[string]func(*planner.Fleet, *planner.FleetPlan){
		"1 tours for 2 robots":          func(_ *planner.Fleet, p *planner.FleetPlan) { p.Tours = p.Tours[:1] },
		`is that of "b"`:                func(_ *planner.Fleet, p *planner.FleetPlan) { slices.Reverse(p.Tours) },
		"twice":                         func(_ *planner.Fleet, p *planner.FleetPlan) { p.Tours[1].Visits = p.Tours[0].Visits },
		"neither visits nor skips":      func(_ *planner.Fleet, p *planner.FleetPlan) { p.Tours[1].Visits = nil },
		"cannot skip":                   func(_ *planner.Fleet, p *planner.FleetPlan) { p.Skipped = []planner.Skip{{Target: "near a"}} },
		"the last robot finishes":       func(_ *planner.Fleet, p *planner.FleetPlan) { p.FinishTime = 4 },
		"claims to be optimal":          func(_ *planner.Fleet, p *planner.FleetPlan) { p.LowerBound = 4 },
		"which it may not meet":         func(f *planner.Fleet, _ *planner.FleetPlan) { f.Targets[0].Robots = []string{"b"} },
		`robot "b": the step from [0 5`: func(f *planner.Fleet, _ *planner.FleetPlan) { f.Robots[1].MaxSpeed = 0.5 },
		`"a" and "c" touch at 3 s`: func(f *planner.Fleet, p *planner.FleetPlan) { // it has yet to start
			c := robot("c", nil, 3.2, 0)
			c.StartTime = 6
			f.Robots, p.Tours = append(f.Robots, c), append(p.Tours, planner.Tour{Robot: "c", FinishTime: 6, Trajectory: []planner.Waypoint{{Time: 6, Position: c.Start}}})
		},
		`"a" and "c" touch at 1.5 s`: func(f *planner.Fleet, p *planner.FleetPlan) { // it has finished
			c := robot("c", nil, 1.5, 0.2)
			f.Robots, p.Tours = append(f.Robots, c), append(p.Tours, planner.Tour{Robot: "c", Trajectory: []planner.Waypoint{{Position: c.Start}}})
		},
	} {
		f, plan := planner.Fleet{Robots: slices.Clone(f.Robots), Targets: slices.Clone(f.Targets)}, solveFleet(t, f, planner.Settings{})
		spoil(&f, &plan)
		if err := planner.VerifyFleet(f, plan); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAFleetKeepsToItsWorkAndItsPreviousPlan(t *testing.T) {
	for _, mayOverlap := range []bool{true, false} {
		f := crew(crowded(t, 64), 4)
		f.MayOverlap = mayOverlap
		settings := planner.Settings{Work: 1_500_000}
		good := solveFleet(t, f, settings)
		cores := runtime.GOMAXPROCS(1)
		again := solveFleet(t, f, settings)
		runtime.GOMAXPROCS(cores)
		if !reflect.DeepEqual(good.Tours, again.Tours) || good.Stats.Work > 2*settings.Work || good.Stats.Stop != planner.StopWork {
			t.Errorf("two plans end at %g and %g, after %d steps; it stopped for %s", good.FinishTime, again.FinishTime, good.Stats.Work, good.Stats.Stop)
		}
		previous := map[string][]string{"gone": {"7"}}
		for _, tour := range good.Tours {
			previous[tour.Robot] = []string{"gone"}
			for _, v := range tour.Visits {
				previous[tour.Robot] = append(previous[tour.Robot], v.Target)
			}
		}
		cold, warm := solveFleet(t, f, planner.Settings{Work: 1}), solveFleet(t, f, planner.Settings{Work: 1, PreviousTours: previous})
		if warm.FinishTime > 1.02*good.FinishTime || cold.FinishTime < 1.05*good.FinishTime {
			t.Errorf("the good plan ends at %g, one from it at %g, and a first one at %g", good.FinishTime, warm.FinishTime, cold.FinishTime)
		}
	}
}

func TestAFleetStopsWhenAsked(t *testing.T) {
	for _, mayOverlap := range []bool{true, false} {
		f := crew(crowded(t, 44), 4)
		f.MayOverlap = mayOverlap
		ctx, cancel := context.WithCancel(t.Context())
		plan, err := planner.SolveFleet(ctx, f, planner.Settings{Progress: func(p planner.Progress) {
			if p.Met == len(f.Targets) {
				cancel()
			}
		}})
		cancel()
		if err := errors.Join(err, planner.VerifyFleet(f, plan)); err != nil || plan.Status != planner.Feasible || plan.Stats.Stop != planner.StopCancelled {
			t.Errorf("the plan is %s, and stopped for %s: %v", plan.Status, plan.Stats.Stop, err)
		}
		if first := solveFleet(t, f, planner.Settings{Search: planner.DFS}); first.Status != planner.Feasible || first.Stats.Stop != planner.StopDone {
			t.Errorf("the first plan is %s, and stopped for %s", first.Status, first.Stats.Stop)
		}
	}
}

func TestAFleetMeetsATargetOnAShelfFromBesideIt(t *testing.T) {
	s := prepare(t, space.World{Grid: drawn("...........", ".#########.", "..........."), Radius: 0.2})
	f := planner.Fleet{Robots: []planner.Robot{robot("a", s, 0.5, 0.5), robot("b", s, 10.5, 0.5)}}
	for i, x := range []float64{2, 3, 8, 9} {
		f.Targets = append(f.Targets, still(fmt.Sprint(i), x, 1.3))
		f.Targets[i].Reach = 0.8
	}
	if plan := solveFleet(t, f, planner.Settings{Work: 500_000}); len(plan.Tours) != 2 || len(plan.Tours[0].Visits) != 2 || plan.FinishTime > 4.5 {
		t.Errorf("got %+v", plan)
	}
}
