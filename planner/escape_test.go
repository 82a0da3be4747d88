package planner_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/testtwin"
	"mtvg/planner"
	"mtvg/planner/space"
)

var anywhere = planner.Finish{Kind: planner.FinishAnywhere}

func box(x0, y0, x1, y1 float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{x0, y0}, Max: orb.Point{x1, y1}}.ToPolygon()
}

// painted returns a grid of 0.05 m cells, each of the kind that a function gives for its centre.
func painted(width, height int, paint func(x, y float64) space.Cell) *space.Grid {
	g := &space.Grid{Width: width, Height: height, Resolution: 0.05}
	for i := range width * height {
		g.Cells = append(g.Cells, paint(0.05*(float64(i%width)+0.5), 0.05*(float64(i/width)+0.5)))
	}
	return g
}

func blockedIf(blocked bool) space.Cell {
	if blocked {
		return space.Blocked
	}
	return space.Free
}

// driven returns the plan that drives along a path at 1 m/s, and visits a target at its end if one is named.
func driven(target string, path ...orb.Point) planner.Plan {
	plan := planner.Plan{Status: planner.Feasible}
	for i, point := range path {
		plan.FinishTime = planar.Length(orb.LineString(path[:i+1]))
		plan.Trajectory = append(plan.Trajectory, planner.Waypoint{Time: plan.FinishTime, Position: point})
	}
	if target != "" {
		plan.Visits = []planner.Visit{{Target: target, Time: plan.FinishTime, Position: path[len(path)-1]}}
	}
	return plan
}

func TestStartsNearWalls(t *testing.T) {
	g := &space.Grid{Width: 60, Height: 40, Resolution: 0.05, Cells: make([]space.Cell, 2400)}
	for y := range 40 {
		g.Cells[y*60+20], g.Cells[y*60+59] = space.Blocked, space.Unknown // a wall from x = 1 to 1.05
	}
	s := prepare(t, space.World{Grid: g, Radius: 0.22})
	for name, c := range map[string]struct {
		x, escape float64
		err       error
		says      string
	}{
		"in the cautious margin":    {x: 1.271},
		"parked too near":           {x: 1.2, err: planner.ErrStartBlocked, says: "0.15 m from an obstacle"},
		"led out":                   {x: 1.2, escape: 0.2},
		"beyond the escape":         {x: 1.1, escape: 0.1, err: planner.ErrStartBlocked},
		"in a wall, with an escape": {x: 1.04, escape: 0.3, err: planner.ErrStartBlocked, says: "inside an obstacle"},
		"touching a wall":           {x: 1.05, escape: 0.3},
		"in a wall":                 {x: 1.04, err: planner.ErrStartBlocked, says: "inside an obstacle"},
		"in unknown space":          {x: 2.99, err: planner.ErrStartBlocked, says: "unknown space"},
		"off the map":               {x: -0.01, escape: 1, err: planner.ErrStartOffMap},
	} {
		p := planner.Problem{Space: s, Start: orb.Point{c.x, 1}, MaxSpeed: 1, Escape: c.escape, Targets: []planner.Target{still("a", 2, 1)}}
		plan, err := planner.Solve(t.Context(), p, planner.Settings{})
		if !errors.Is(err, c.err) || !strings.Contains(fmt.Sprint(err), c.says) {
			t.Errorf("%s: %v", name, err)
		}
		if c.err == nil && (planner.Verify(p, plan) != nil || math.Abs(plan.FinishTime-2*(2-c.x)) > 1e-6) {
			t.Errorf("%s: %s at %g: %v", name, plan.Status, plan.FinishTime, planner.Verify(p, plan))
		}
	}
	// However long the escape, it does not lead through a wall.
	nook := prepare(t, space.World{Grid: drawn(".#...", ".#...", ".#..."), Radius: 0.6})
	if _, err := planner.Solve(t.Context(), planner.Problem{Space: nook, Start: orb.Point{0.5, 1.5}, MaxSpeed: 1, Escape: 9}, planner.Settings{}); !errors.Is(err, planner.ErrStartBlocked) {
		t.Errorf("from behind a wall: %v", err)
	}
}

func TestARobotInANarrowDoorEscapesToEitherRoom(t *testing.T) {
	// Two rooms, parted at x = 3 by a wall 0.2 m thick, with a door from y = 1.8 to 2.2.
	wall := func(x, y float64) space.Cell { return blockedIf(math.Abs(x-3) < 0.1 && math.Abs(y-2) > 0.2) }
	empty := painted(120, 80, func(_, _ float64) space.Cell { return space.Free })
	for name, w := range map[string]space.World{
		"cells":    {Grid: painted(120, 80, wall), Radius: 0.25},
		"polygons": {Grid: empty, Obstacles: []orb.Polygon{box(2.9, -1, 3.1, 1.8), box(2.9, 2.2, 3.1, 5)}, Radius: 0.25},
	} {
		s := prepare(t, w)
		for _, door := range []orb.Point{{2.95, 2}, {3.05, 2}, {2.98, 2.04}} {
			for _, room := range []orb.Point{{1, 2}, {5, 2}} {
				targets := []planner.Target{still("a", room[0], room[1])}
				for kind, p := range map[string]planner.Problem{
					"out":          {Start: door, Finish: anywhere},
					"in":           {Start: room, Finish: planner.Finish{Kind: planner.FinishAtPoint, Point: door}},
					"out and back": {Start: door},
				} {
					p.Space, p.MaxSpeed, p.Escape, p.Targets = s, 1, 0.5, targets
					want := planar.Distance(door, room)
					if p.Finish.Kind == planner.FinishAtStart {
						want *= 2
					}
					for _, search := range searches {
						if plan := solve(t, p, planner.Settings{Search: search}); math.Abs(plan.FinishTime-want) > 0.02 {
							t.Errorf("%s, %s between %v and %v, %s: %s at %g, want %g", name, kind, door, room, search, plan.Status, plan.FinishTime, want)
						}
					}
				}
			}
		}
		// A robot that is only too near the wall beside the door does not get through it.
		p := planner.Problem{Space: s, Start: orb.Point{2.77, 2}, MaxSpeed: 1, Escape: 1, Targets: []planner.Target{still("a", 5, 2)}}
		if plan := solve(t, p, planner.Settings{}); plan.Status != planner.Infeasible {
			t.Errorf("%s: from before the door: %s by %v", name, plan.Status, plan.Trajectory)
		}
	}
}

func TestVerifyKnowsEscapes(t *testing.T) {
	start, exit, goal := orb.Point{1, 0.1}, orb.Point{1, 0.4}, orb.Point{5, 0.5}
	p := planner.Problem{
		Space: prepare(t, space.World{Obstacles: []orb.Polygon{box(-9, -2, 9, 0)}, Radius: 0.4}),
		Start: start, Finish: anywhere, MaxSpeed: 1, Escape: 0.6, Targets: []planner.Target{still("a", 5, 0.5)},
	}
	if plan := solve(t, p, planner.Settings{}); plan.Status != planner.Optimal || math.Abs(plan.FinishTime-driven("a", start, exit, goal).FinishTime) > 1e-6 {
		t.Errorf("%s by %v", plan.Status, plan.Trajectory)
	}
	if err := planner.Verify(p, driven("a", start, start, exit, goal)); err != nil {
		t.Errorf("straight out: %v", err)
	}
	if err := planner.Verify(p, driven("a", start, orb.Point{1.5, 0.4}, goal)); !strings.Contains(fmt.Sprint(err), "straight to an exit") {
		t.Errorf("at a slant: %v", err)
	}
	p.Targets = []planner.Target{still("a", 1, 0.2)}
	passing := driven("", start, exit)
	passing.Visits = []planner.Visit{{Target: "a", Time: 0.1, Position: orb.Point{1, 0.2}}}
	if err := planner.Verify(p, passing); !strings.Contains(fmt.Sprint(err), "on an escape segment") {
		t.Errorf("a visit in passing: %v", err)
	}
	p.Targets, p.Finish = nil, planner.Finish{}
	if plan := solve(t, p, planner.Settings{}); plan.FinishTime != 0 {
		t.Errorf("with nothing to do, the robot drives %v", plan.Trajectory)
	}
}

// The law: from any start among specks, Solve either refuses or gives what Verify accepts.
func TestEscapesInClutterAreValid(t *testing.T) {
	escapes := 0
	for seed := range testtwin.Seeds(12) {
		random := rand.New(rand.NewPCG(seed, 11))
		g := painted(40, 40, func(_, _ float64) space.Cell { return blockedIf(random.IntN(130) == 0) })
		s := prepare(t, space.World{Grid: g, Radius: 0.22})
		goal, _ := s.Nearest(orb.Point{1, 1}, 2)
		for range 300 {
			// Starts in the margin are the hardest, and the rarest.
			start := orb.Point{2 * random.Float64(), 2 * random.Float64()}
			for s.Contains(start) || s.World().Clearance(start, start, 1) < 0.22*float64(seed%2) {
				start = orb.Point{2 * random.Float64(), 2 * random.Float64()}
			}
			p := planner.Problem{Space: s, Start: start, MaxSpeed: 1, Escape: 0.5, Targets: []planner.Target{still("a", goal[0], goal[1])}}
			plan, err := planner.Solve(t.Context(), p, planner.Settings{})
			if errors.Is(err, planner.ErrStartBlocked) {
				continue
			}
			if err = errors.Join(err, planner.Verify(p, plan)); err != nil {
				t.Fatalf("seed %d, from %v: %v", seed, start, err)
			}
			if plan.Status.HasTour() {
				escapes++
			}
		}
	}
	if escapes < 500 {
		t.Errorf("only %d tours were found", escapes)
	}
}

func TestNoEscapeCrossesALethalCell(t *testing.T) {
	// A costmap of a wall from x = 3 to 3.05, with a crate so near to it that no cell between is free.
	lethal := space.World{Grid: painted(120, 80, func(x, y float64) space.Cell {
		return blockedIf(x > 3 && x < 3.05 || x > 1.5 && x < 2.6 && y > 0.8 && y < 3)
	})}
	s := prepare(t, space.World{Grid: painted(120, 80, func(x, y float64) space.Cell {
		switch clearance := lethal.Clearance(orb.Point{x, y}, orb.Point{x, y}, 0.25); {
		case clearance == 0:
			return space.Blocked
		case clearance < 0.25:
			return space.Inscribed
		}
		return space.Free
	})})
	for name, c := range map[string]struct {
		start, target orb.Point
		escape        float64
		want          string
	}{
		"free space is nearest beyond the wall": {orb.Point{2.85, 2}, orb.Point{5, 2}, 0.5, "the start is blocked: (2.85, 2) is in the inscribed zone"},
		"along the wall, the target beyond it":  {orb.Point{2.85, 2.8}, orb.Point{5, 2}, 1, "infeasible"},
		"along the wall, the target this side":  {orb.Point{2.8, 2.8}, orb.Point{1, 3.5}, 1, "optimal"},
		"a centimetre in":                       {orb.Point{3.29, 2}, orb.Point{5, 2}, 0.5, "optimal"},
		"in the wall":                           {orb.Point{3.04, 2}, orb.Point{5, 2}, 0.5, "inside an obstacle"},
	} {
		p := planner.Problem{Space: s, Start: c.start, MaxSpeed: 1, Escape: c.escape, Targets: []planner.Target{still("a", c.target[0], c.target[1])}}
		plan, err := planner.Solve(t.Context(), p, planner.Settings{})
		if got := fmt.Sprint(plan.Status, err); !strings.Contains(got, c.want) || planner.Verify(p, plan) != nil {
			t.Errorf("%s: %s: %v", name, got, planner.Verify(p, plan))
		}
		p.Finish = anywhere
		if c.start[0] < 3 && planner.Verify(p, driven("a", c.start, orb.Point{3.3, c.start[1]}, c.target)) == nil {
			t.Errorf("%s: Verify accepts an escape through the wall", name)
		}
	}
}
