package tour

import (
	"math"
	"slices"

	"mtvg/internal/engine/leg"
)

// firstTour follows the stops of an earlier tour if there are any. Otherwise it is a nearest neighbour
// tour: the robot that is free first makes for the target that it can meet soonest. It may leave targets out.
func firstTour(c crew, earlier []Stop, b *Budget) Tour {
	s := newSchedule(c)
	s.load(earlier)
	if s.missing == c.size() {
		left, straight := make([]int32, c.size()), make([]float64, c.size())
		for i := range left {
			left[i] = int32(i)
		}
		free := make([]float64, len(c))
		for r, m := range c {
			free[r] = m.origin.open.Lo
		}
		for first := slices.Min(free); len(left) > 0 && !math.IsInf(first, 1) && !b.interrupted(); first = slices.Min(free) {
			r := slices.Index(free, first)
			free[r] = math.Inf(1)
			if k := s.appendSoonest(int32(r), left, straight[:len(left)]); k >= 0 {
				free[r] = s.visits[left[k]].leave()
				left = slices.Delete(left, k, k+1)
			}
		}
		for r := range c {
			s.retimeRoute(int32(r), false)
		}
	}
	b.Spent += int64(s.steps)
	return s.tour()
}

// appendSoonest adds to a route whichever of some targets can be met soonest after its last, and returns its
// place among them, or −1. It times exactly only those that a straight line would reach in time.
func (s *schedule) appendSoonest(route int32, targets []int32, straight []float64) int {
	m, prev := s.robots[route], s.visits[s.goal(route)].prev
	last := &s.visits[prev]
	from := m.place(last.departure, last.leave())
	for k, i := range targets {
		straight[k] = math.Inf(1)
		for j, nodes := 0, m.targets[i].nodes; j < len(nodes) && nodes[j].open.Lo < straight[k]; j++ {
			if n := &nodes[j]; n.open.Hi >= last.leave()-TimeEpsilon {
				straight[k] = min(straight[k], m.problem.WindowNodes[n.arrival].Intercept(from, last.leave(), n.open, m.problem.Speed, leg.Forward))
			}
		}
	}
	s.steps += len(targets) / 2
	best, chosen := arrival{time: math.Inf(1)}, -1
	for soonest := slices.Min(straight); soonest < best.time; soonest = slices.Min(straight) {
		k := slices.Index(straight, soonest)
		straight[k] = math.Inf(1)
		if a := s.reach(m, last.node, last.leave(), &m.targets[targets[k]], best.time); a.node != nil {
			best, chosen = a, k
		}
	}
	if chosen >= 0 {
		s.link(targets[chosen], prev)
		s.book(targets[chosen], best)
	}
	return chosen
}
