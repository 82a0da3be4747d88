package reach

import (
	"mtvg/internal/engine/geom"
)

// hiddenSteps is the cost of one call of Problem.Hides.
const hiddenSteps = 16

// hidden reports whether it can prove that a target, which the robot cannot get to, is never in
// sight from within its reach. A line of sight would leave free space by one of the walls, and see the
// target from there too. So it bisects the walls and the target's way, until each pair is hidden as a whole.
func (m *model) hidden(t *target, motion geom.Motion, walls []geom.Segment) bool {
	type pair struct{ robot, target geom.Segment }
	var todo []pair
	for _, wall := range walls {
		if near := motion.Near(wall.A, wall.B, t.Reach+reachSlack); !near.Empty() {
			todo = append(todo, pair{wall, geom.Segment{A: motion.At(near.Lo), B: motion.At(near.Hi)}})
		}
	}
	// Breadth first, since that soonest finds a line of sight if there is one.
	for tries := 0; len(todo) > 0; todo, tries = todo[1:], tries+1 {
		r, c := todo[0].robot, todo[0].target
		if geom.SegmentToSegment(r.A, r.B, c.A, c.B) > t.Reach+10*reachSlack {
			continue
		}
		m.proofSteps -= hiddenSteps
		if tries > tuning.mostBisections || m.proofSteps < 0 {
			return false
		}
		at := c.A.Lerp(c.B, 0.5)
		if robot := geom.Closest(at, r.A, r.B); robot.Dist(at) <= t.Reach {
			if clear, _ := m.InSight(t.number, still(robot), still(at)); clear {
				return false
			}
		}
		switch middle := r.A.Lerp(r.B, 0.5); {
		case m.Hides(t.number, r, c):
		case r.A.Dist(r.B) > c.A.Dist(c.B):
			todo = append(todo, pair{geom.Segment{A: r.A, B: middle}, c}, pair{geom.Segment{A: middle, B: r.B}, c})
		default:
			todo = append(todo, pair{r, geom.Segment{A: c.A, B: at}}, pair{r, geom.Segment{A: at, B: c.B}})
		}
	}
	return true
}
