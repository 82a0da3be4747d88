package planner_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/planner"
	"mtvg/planner/space"
)

func TestVerifyCatchesEachFault(t *testing.T) {
	p := planner.Problem{MaxSpeed: 1, Targets: []planner.Target{
		moving("a", 1, planner.Window{End: 20, Position: orb.Point{3, 0}, Velocity: orb.Point{0, 0.25}}),
		moving("b", 0, planner.Window{Start: 15, End: 16, Position: orb.Point{0, 5}}),
	}}
	for want, spoil := range map[string]func(*planner.Plan){
		"not at the start":         func(p *planner.Plan) { p.Trajectory[0].Position[0] = 1e-5 },
		"not at the finish":        func(p *planner.Plan) { p.Trajectory[len(p.Trajectory)-1].Position[0] = 1e-5 },
		"but the finish time":      func(p *planner.Plan) { p.FinishTime++ },
		"is after the finish":      func(p *planner.Plan) { p.LowerBound++ },
		"claims to be optimal":     func(p *planner.Plan) { p.LowerBound-- },
		"is too fast":              func(p *planner.Plan) { p.Trajectory[1].Time -= 1e-4 },
		"to [NaN":                  func(p *planner.Plan) { p.Trajectory[1].Position[0] = math.NaN() },
		"misses the target":        func(p *planner.Plan) { p.Trajectory[2].Position[1] += 0.1 },
		"not where the target is":  func(p *planner.Plan) { p.Visits[0].Position[1]++ },
		"not inside both":          func(p *planner.Plan) { p.Visits[1].Time-- },
		"does not have":            func(p *planner.Plan) { p.Visits[1].Window = 1 },
		"twice":                    func(p *planner.Plan) { p.Visits[1] = p.Visits[0] },
		"listed after a later":     func(p *planner.Plan) { p.Visits[0], p.Visits[1] = p.Visits[1], p.Visits[0] },
		`neither visits nor skips`: func(p *planner.Plan) { p.Visits = p.Visits[:1] },
		`cannot skip "b"`:          func(p *planner.Plan) { p.Visits, p.Skipped = p.Visits[:1], []planner.Skip{{Target: "b"}} },
		"has no trajectory":        func(p *planner.Plan) { p.Trajectory = nil },
		"and have no tour":         func(p *planner.Plan) { p.Status = planner.Infeasible },
	} {
		plan := solve(t, p, planner.Settings{})
		spoil(&plan)
		if err := planner.Verify(p, plan); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestVerifyKnowsWalls(t *testing.T) {
	square := func(x, y float64) orb.Polygon { return box(x, y, x+1, y+1) }
	touching := []orb.Polygon{square(1, 2), square(2, 1)}
	pinch, pair := drawn("....", ".#..", "..#.", "...."), drawn("....", ".#..", ".#..", "....")
	for name, c := range map[string]struct {
		world space.World
		path  []orb.Point
		fine  bool
	}{
		"along a wall":                 {space.World{Grid: pair}, []orb.Point{{1, 0}, {1, 4}}, true},
		"into a pinch and out":         {space.World{Grid: pinch}, []orb.Point{{1, 1}, {2, 2}, {1, 2}}, true},
		"through a pinch":              {space.World{Grid: pinch}, []orb.Point{{1, 1}, {3, 3}}, false},
		"pausing in a pinch":           {space.World{Grid: pinch}, []orb.Point{{1, 1}, {2, 2}, {3, 3}}, false},
		"between cells":                {space.World{Grid: pair}, []orb.Point{{0, 2}, {3, 2}}, false},
		"clipping a corner":            {space.World{Grid: pair}, []orb.Point{{0, 2.00001}, {2, 3.9999}}, false},
		"off the map":                  {space.World{Grid: pair}, []orb.Point{{3, 3}, {5, 3}, {3, 3}}, false},
		"standing in a wall":           {space.World{Grid: pair}, []orb.Point{{1.5, 1.5}}, false},
		"at the radius":                {space.World{Grid: pair, Radius: 0.5}, []orb.Point{{0.5, 0.5}, {0.5, 3.5}}, true},
		"within the radius":            {space.World{Grid: pair, Radius: 0.5}, []orb.Point{{0.5, 0.5}, {0.51, 3.5}}, false},
		"along a polygon":              {space.World{Obstacles: []orb.Polygon{square(1, 1)}}, []orb.Point{{0, 1}, {3, 1}}, true},
		"corner to corner":             {space.World{Obstacles: []orb.Polygon{square(1, 1)}}, []orb.Point{{0, 0}, {3, 3}}, false},
		"between polygons":             {space.World{Obstacles: []orb.Polygon{square(1, 1), square(1, 0)}}, []orb.Point{{0, 1}, {3, 1}}, false},
		"polygon against cell":         {space.World{Grid: pair, Obstacles: []orb.Polygon{square(2, 1)}}, []orb.Point{{2, 0}, {2, 4}}, false},
		"through a pinch of polygons":  {space.World{Obstacles: touching}, []orb.Point{{1, 1}, {3, 3}}, false},
		"along their sides":            {space.World{Obstacles: touching}, []orb.Point{{0, 2}, {4, 2}}, false},
		"turning in that pinch":        {space.World{Obstacles: touching}, []orb.Point{{1, 1}, {2, 2}, {2, 2}, {2, 3}}, false},
		"into that pinch and out":      {space.World{Obstacles: touching}, []orb.Point{{1, 2}, {2, 2}, {2, 1}}, true},
		"between a corner and a cell":  {space.World{Grid: pair, Obstacles: []orb.Polygon{square(2, 3)}}, []orb.Point{{1.5, 3.5}, {3, 2}}, false},
		"along a side and past a cell": {space.World{Grid: pair, Obstacles: []orb.Polygon{{{{1.5, 3.5}, {3, 2}, {3, 3.5}}}}}, []orb.Point{{1.5, 3.5}, {3, 2}}, false},
		"standing in a polygon":        {space.World{Obstacles: []orb.Polygon{square(1, 1)}}, []orb.Point{{1.5, 1.5}}, false},
	} {
		p := planner.Problem{Space: prepare(t, c.world), Start: c.path[0], MaxSpeed: 1, Finish: planner.Finish{Kind: planner.FinishAnywhere}}
		if err := planner.Verify(p, driven("", c.path...)); (err == nil) != c.fine {
			t.Errorf("%s: %v", name, err)
		}
	}
}
