package tour

import (
	"math"

	"mtvg/internal/engine/geom"
)

// quickest returns a time that no leg between two sets of nodes beats, in either direction. It counts the
// walls only if byTable, and then only for a few nodes.
func (m *model) quickest(these, those []node, byTable bool) float64 {
	least := math.Inf(1)
	byTable = byTable && len(these)*len(those) <= heldKarpTuning.mostPairs
	for i := range these {
		for j := range those {
			u, v := &these[i], &those[j]
			if v.arrival == Anywhere {
				return 0
			}
			if u.still && v.still {
				least = m.quicker(u, v, least, byTable, max(idle(u, v), u.point.Dist(v.point)/m.problem.Speed))
			} else if idle(u, v) < least {
				least = m.quicker(u, v, least, byTable, m.straightLeast(u, v, m.leavingFor(u, v, least)))
				least = m.quicker(v, u, least, byTable, m.straightLeast(v, u, m.leavingFor(v, u, least)))
			}
		}
	}
	return least
}

// idle returns the time between the last visit to one node and the first to the other.
func idle(u, v *node) float64 {
	return max(u.open.Lo-v.open.Hi-v.dwell, v.open.Lo-u.open.Hi-u.dwell)
}

// quicker returns the lesser of a time and a bound on the legs from u to v, given one that knows no walls.
func (m *model) quicker(u, v *node, least float64, byTable bool, straight float64) float64 {
	if straight < least && byTable && !m.convex {
		straight = max(straight, m.legs.Least(u.departure, v.arrival)/m.problem.Speed)
	}
	return min(least, straight)
}

// leavingFor returns the times at which a leg from u to v can begin if it takes no longer than some time.
func (m *model) leavingFor(u, v *node, longest float64) geom.Range {
	return u.open.Shift(u.dwell).Intersect(geom.Range{Lo: v.open.Lo - longest, Hi: v.open.Hi + TimeEpsilon})
}

// straightLeast bounds the legs from u to v that begin at some times, by how near the two are at one moment:
// the robot and the target that it makes for close that gap no faster than their speeds together.
func (m *model) straightLeast(u, v *node, leaving geom.Range) float64 {
	if leaving.Empty() {
		return math.Inf(1)
	}
	p, q := m.problem.WindowNodes[u.departure], m.problem.WindowNodes[v.arrival]
	least := max(v.open.Lo-leaving.Hi, m.apart(u, v)/m.problem.Speed)
	if math.IsInf(leaving.Hi-leaving.Lo, 0) {
		return least
	}
	a, b := p.Ends(m.real(leaving))
	c, d := q.Ends(m.real(leaving))
	return max(least, geom.PointToSegment(geom.Vec{}, a.Sub(c), b.Sub(d))/(m.problem.Speed+q.Velocity.Len()))
}

// legSpan is the legs from one node to another that begin at some times.
type legSpan struct {
	u, v    *node
	leaving geom.Range
}

// quickestRoundWalls is quickest with the walls counted, for a model that is not mirrored. It bisects the
// time: the path at the middle of a span bounds all of its legs, less what the two targets move meanwhile.
func (m *model) quickestRoundWalls(these, those []node) float64 {
	var open geom.Heap[legSpan]
	for i := range these {
		for j := range those {
			for _, s := range [2]legSpan{{u: &these[i], v: &those[j]}, {u: &those[j], v: &these[i]}} {
				if s.leaving = m.leavingFor(s.u, s.v, math.Inf(1)); !s.leaving.Empty() {
					open.Push(m.straightLeast(s.u, s.v, s.leaving), s)
				}
			}
		}
	}
	made := math.Inf(1) // about the quickest leg that was seen
	for looks := 0; len(open) > 0 && open.Least() < heldKarpTuning.closeEnough*made && looks < heldKarpTuning.mostLooks; looks++ {
		least, s := open.Pop()
		p, q := m.problem.WindowNodes[s.u.departure], m.problem.WindowNodes[s.v.arrival]
		middle, half := s.leaving.At(0.5), (s.leaving.Hi-s.leaving.Lo)/2
		if p.Still() && q.Still() {
			middle, half = s.leaving.Clamp(0), 0
		}
		from, to := p.During.Clamp(middle), s.v.open.Clamp(middle)
		length := m.legs.Length(s.u.departure, from, s.v.arrival, to)
		if math.IsInf(length, 1) || math.IsInf(half, 1) {
			return least
		}
		closing := m.problem.Speed + q.Velocity.Len()
		made = min(made, max(length/closing, to-middle))
		// A leg ends no sooner than v opens, so the time until then is no motion of v's.
		moved := p.Velocity.Len()*(half+math.Abs(from-middle)) + q.Velocity.Len()*(half+max(middle-to, 0))
		least = max(least, (length-moved)/closing)
		for _, part := range [2]geom.Range{{Lo: s.leaving.Lo, Hi: middle}, {Lo: middle, Hi: s.leaving.Hi}} {
			open.Push(max(least, m.straightLeast(s.u, s.v, part)), legSpan{s.u, s.v, part})
		}
	}
	if len(open) == 0 {
		return math.Inf(1)
	}
	return open.Least()
}
