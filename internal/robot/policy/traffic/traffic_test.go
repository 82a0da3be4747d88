package traffic

import (
	"fmt"
	"math"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/targets"
	"mtvg/planner/track"
)

// walk sends targets east along y = 0 side by side, each to its end, and then takes them all away.
func walk(m *Memory, ends ...float64) {
	for x := 0.0; x <= 100; x += 0.5 {
		var live []targets.Target
		for i, end := range ends {
			if x <= end {
				live = append(live, targets.Target{ID: fmt.Sprint(i), Motion: track.Motion{Position: orb.Point{x, 0}}})
			}
		}
		m.Watch(live)
	}
}

func TestExitAndIdleSpot(t *testing.T) {
	var m Memory
	exit := func(x, y, vx float64) float64 {
		return m.Exit(targets.Target{Motion: track.Motion{Time: 100, Position: orb.Point{x, y}, Velocity: orb.Point{vx, 0}}})
	}
	walk(&m, 10, 30)
	if _, ok := m.IdleSpot(); ok || !math.IsInf(exit(2, 0, 2), 1) {
		t.Error("two routes are too few to conclude anything")
	}
	walk(&m, 12)
	if got := exit(2, 1, 2); got != 105 {
		t.Errorf("leaves at %g", got)
	}
	if got := m.Exit(targets.Target{Terms: targets.Terms{Radius: 0.3}, Motion: track.Motion{Position: orb.Point{2, 1}, Velocity: orb.Point{2, 0}}}); got != 4 {
		t.Errorf("a body is to be met until %g", got)
	}
	if spot, _ := m.IdleSpot(); spot != (orb.Point{6, 0}) {
		t.Errorf("the spot is %v", spot)
	}
	for name, got := range map[string]float64{"the other way": exit(2, 0, -1), "elsewhere": exit(2, 5, 1), "at rest": exit(2, 0, 0), "beyond": exit(20, 0, 1)} {
		if !math.IsInf(got, 1) {
			t.Errorf("a target %s leaves at %g", name, got)
		}
	}
}

func TestATrackerThatStopsTeachesNothing(t *testing.T) {
	var m Memory
	if walk(&m, 10, 10, 10, 10); len(m.past) > 0 {
		t.Errorf("%d routes", len(m.past))
	}
}

func TestMemoryIsBounded(t *testing.T) {
	var m Memory
	for range 2 * maxRoutes {
		walk(&m, 90)
	}
	if len(m.past) != maxRoutes || len(m.past[0].points) != maxSteps {
		t.Errorf("%d routes of %d points", len(m.past), len(m.past[0].points))
	}
}
