package planner_test

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/planner"
	"mtvg/planner/space"
)

func TestTheTargetAtFaultIsNamed(t *testing.T) {
	s := prepare(t, space.World{Grid: drawn("......#.?+")})
	at := func(x float64) orb.Point { return orb.Point{x, 0.5} }
	for reason, target := range map[string]planner.Target{
		"has no window":             {ID: "x"},
		"the last ended 1 s before": moving("x", 0, planner.Window{Start: -2, End: -1, Position: at(1)}),
		"the longest has 3 s, shorter than the dwell of 4 s": moving("x", 4, planner.Window{Start: 5, End: 8, Position: at(1)}),
		"3 s without a break against 4 s": {ID: "x", Dwell: 4, Continuous: true, Windows: []planner.Window{
			{End: 1, Position: at(1)}, {Start: 1, End: 3, Position: at(1)}, {Start: 4, End: 6, Position: at(1)},
		}},
		"jumps between the windows": {ID: "x", Dwell: 3, Continuous: true, Windows: []planner.Window{
			{End: 2, Position: at(1)}, {Start: 2, End: 4, Position: at(5)},
		}},
		"off the map; check its coordinates": moving("x", 0, planner.Window{End: math.Inf(1), Position: orb.Point{0, 2}, Velocity: orb.Point{1, 0}}),
		"in unknown space":                   still("x", 8.5, 0.5),
		"inside an obstacle, and so never in free space; give it a reach":  moving("x", 0, planner.Window{End: math.Inf(1), Position: orb.Point{6.5, -900}, Velocity: orb.Point{0, 1}}),
		"inscribed zone beside an obstacle; give it a reach":               still("x", 9.5, 0.5),
		"walled off from the start.":                                       still("x", 7.5, 0.5),
		"4.5 m long, and in the 1 s that it has the robot goes 1 m; raise": moving("x", 0, planner.Window{End: 1, Position: at(5)}),
		"as long as its dwell: 1.25 s against 2 s":                         moving("x", 2, planner.Window{End: 9, Position: at(5.5), Velocity: orb.Point{0.8, 0}}),
		"2 m/s against 1, which therefore cannot stay":                     moving("x", 1, planner.Window{End: 9, Position: at(5), Velocity: orb.Point{-2, 0}}),
		"2 m/s against 1, and cannot be cut off":                           moving("x", 0, planner.Window{End: 2, Position: at(1), Velocity: orb.Point{2, 0}}),
	} {
		p := planner.Problem{Space: s, Start: at(0.5), MaxSpeed: 1, Targets: []planner.Target{still("fine", 2, 0.5), target}}
		for _, search := range searches {
			plan := solve(t, p, planner.Settings{Search: search})
			if plan.Status != planner.Infeasible || !strings.Contains(plan.Reason, `"x"`) || !strings.Contains(plan.Reason, reason) {
				t.Errorf("%s: %s, %q", reason, plan.Status, plan.Reason)
			}
			plan = solve(t, p, planner.Settings{Search: search, Partial: true})
			if plan.Status != planner.Partial || plan.FinishTime != 3 || !strings.Contains(plan.Skipped[0].Reason+".", reason) {
				t.Errorf("%s: %s at %g, skipping %v", reason, plan.Status, plan.FinishTime, plan.Skipped)
			}
		}
	}
}

func TestReasonsGiveTheDistancesAndTheMargin(t *testing.T) {
	// rooms are parted at x = 2 by a wall with a door from y = 0.5 up, and a slit that is always too narrow.
	rooms := func(door, radius float64) space.World {
		return space.World{Radius: radius, Grid: painted(80, 60, func(x, y float64) space.Cell {
			return blockedIf(x > 2 && x < 2.2 && (y < 0.5 || y > 0.5+door) && (y < 2.5 || y > 2.6 || door == 0))
		})}
	}
	// In spike, a point of one wall comes near the flat side of another, at a corner of the offset's polygon.
	spike := func(gap float64) space.World {
		return space.World{Radius: 0.3, Obstacles: []orb.Polygon{
			{box(-1, -1, 5, 4)[0], box(0, 0, 4, 3)[0]}, {{{2.5, 3.5}, {2, gap}, {2.7, 3.5}}},
		}}
	}
	late := moving("x", 0, planner.Window{End: 2.5, Position: orb.Point{3, 2}})
	for want, c := range map[string]struct {
		world  space.World
		target planner.Target
	}{
		"is 0.15 m from an obstacle, and the robot's radius is 0.3 m; give it a reach": {rooms(1, 0.3), still("x", 1.85, 2)},
		"is 0.32 m from an obstacle, which clears the robot's radius of 0.3 m but not the planner's margin of up to 0.0625 m": {
			rooms(1, 0.3), still("x", 0.32, 0.32)},
		"walled off from the start.":                                                                             {rooms(0, 0.3), still("x", 3, 2)},
		"is 0.4 m wide, and the robot 0.6 m; widen it":                                                           {rooms(0.4, 0.3), still("x", 3, 2)},
		"is 0.65 m wide and the robot 0.63 m, but paths keep up to 0.0625 m more":                                {rooms(0.65, 0.315), still("x", 3, 2)},
		"0.25), is 0.5 m wide, and the robot 0.6 m":                                                              {spike(0.5), still("x", 3, 2)},
		"only by the planner's margin: the passage at (2.00, 0.30) is 0.602 m wide":                              {spike(0.602), still("x", 3, 2)},
		"the robot goes 2.5 m (keeping the radius of 0.3 m from obstacles, and a margin of up to 0.0625 m more)": {rooms(1, 0.3), late},
	} {
		p := planner.Problem{Space: prepare(t, c.world), Start: orb.Point{1, 2}, MaxSpeed: 1, Targets: []planner.Target{c.target}}
		if plan := solve(t, p, planner.Settings{}); !strings.Contains(plan.Reason, want) {
			t.Errorf("%s: %q, want %q", plan.Status, plan.Reason, want)
		}
	}
	p := planner.Problem{
		Space: prepare(t, rooms(0.4, 0.3)), Start: orb.Point{1, 2}, MaxSpeed: 1,
		Finish: planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{3, 2}},
	}
	if plan := solve(t, p, planner.Settings{}); !strings.Contains(plan.Reason, "is 0.4 m wide") {
		t.Errorf("to the finish: %s: %q", plan.Status, plan.Reason)
	}
}
