package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/planner"
	"mtvg/planner/space"
)

// winding returns a track that turns at each window, and begins each up to a gap away from the last.
func winding(random *rand.Rand, id string, from orb.Point, start, gap float64) planner.Target {
	target := planner.Target{ID: id, Continuous: true, Dwell: 0.2 + 4*random.Float64()}
	for range 6 + random.IntN(12) {
		sin, cos := math.Sincos(7 * random.Float64())
		speed := []float64{0, 0.3, 0.6, 0.6, 0.6, 0.6, 0.9, 1.2}[random.IntN(8)]
		w := planner.Window{Start: start, End: start + 0.25*float64(1+random.IntN(8)), Position: from, Velocity: orb.Point{speed * cos, speed * sin}}
		target.Windows = append(target.Windows, w)
		from, start = w.At(w.End), w.End
		from[random.IntN(2)] += gap * float64(random.IntN(3)-1)
	}
	return target
}

func TestADwellRunsAcrossTheWindowsOfATrack(t *testing.T) {
	cart := planner.Target{ID: "cart", Dwell: 4, Windows: []planner.Window{
		{Start: 0, End: 3, Position: orb.Point{0, 2}, Velocity: orb.Point{0, -0.5}},
		{Start: 3, End: 5, Position: orb.Point{0.05, 0.5}, Velocity: orb.Point{0.5, 0}},
		{Start: 5, End: 6.5, Position: orb.Point{1.05, 0.5}, Velocity: orb.Point{0, 0.5}},
	}}
	p := planner.Problem{MaxSpeed: 1, Finish: anywhere, Targets: []planner.Target{cart}}
	listed := p
	if plan := solve(t, listed, planner.Settings{}); plan.Status != planner.Infeasible {
		t.Errorf("with listed windows: %s", plan.Status)
	}
	cart.Continuous = true
	p.Targets = []planner.Target{cart}
	for _, search := range searches {
		plan := solve(t, p, planner.Settings{Search: search})
		if math.Abs(plan.FinishTime-(4.0/3+4)) > 1e-6 || math.Abs(plan.Visits[0].Latest-2.5) > 1e-6 {
			t.Fatalf("%s: %s at %g, with %+v", search, plan.Status, plan.FinishTime, plan.Visits)
		}
		// It catches up the 0.05 m at 0.5 m/s.
		if at := plan.At(3.1); planar.Distance(at, cart.Windows[1].At(3.1)) > 1e-6 {
			t.Errorf("%s: just after the join the robot is at %v", search, at)
		}
		if planner.Verify(listed, plan) == nil {
			t.Errorf("%s: Verify lets a dwell run across listed windows", search)
		}
		plan.Trajectory = slices.DeleteFunc(plan.Trajectory, func(w planner.Waypoint) bool { return w.Time == 5 })
		if err := planner.Verify(p, plan); !strings.Contains(fmt.Sprint(err), "misses the target") {
			t.Errorf("%s: cutting the corner: %v", search, err)
		}
	}
}

func TestADwellDoesNotFollowATrackThroughAWall(t *testing.T) {
	for name, c := range map[string]struct {
		world       space.World
		first, next orb.Point
	}{
		"a jump over a wall": {space.World{Obstacles: []orb.Polygon{box(2.01, -9, 2.02, 9)}}, orb.Point{1, 2}, orb.Point{2.05, 2}},
		"a join in a pinch":  {space.World{Grid: drawn("....", ".#..", "..#.", "....")}, orb.Point{1, 2}, orb.Point{2, 2}},
	} {
		p := planner.Problem{Space: prepare(t, c.world), Start: c.first, MaxSpeed: 1, Targets: []planner.Target{{
			ID: "a", Dwell: 3, Continuous: true, Windows: []planner.Window{
				{End: 2, Position: c.first, Velocity: orb.Point{0.5, 0}}, {Start: 2, End: 4, Position: c.next, Velocity: orb.Point{0.5, 0}},
			},
		}}}
		if plan := solve(t, p, planner.Settings{}); plan.Status != planner.Infeasible {
			t.Errorf("%s: %s by %v", name, plan.Status, plan.Trajectory)
		}
	}
}

func TestVerifyRefusesDwellsThatOverlap(t *testing.T) {
	here := planner.Window{End: 99}
	p := planner.Problem{MaxSpeed: 1, Targets: []planner.Target{moving("a", 3, here), moving("b", 3, here)}}
	plan := solve(t, p, planner.Settings{})
	plan.Visits[1].Time = 2.9
	if err := planner.Verify(p, plan); plan.FinishTime != 6 || !strings.Contains(fmt.Sprint(err), "before the dwell") {
		t.Errorf("ends at %g: %v", plan.FinishTime, err)
	}
}
