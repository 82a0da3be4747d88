package tour

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
)

// heldKarpBound bounds the time through a set of targets by a spanning tree over their quickest legs.
// It is the Lagrangian relaxation of Held and Karp (1971): each target has a Lagrange multiplier on
// its legs, chosen to make the tree resemble a path. A path pays every multiplier twice, so any
// multipliers give a true bound.
type heldKarpBound struct {
	// root is a time before which no tour of the model ends.
	root float64

	*model
	legs         []float64 // by two targets: the least time between them
	first, final []float64 // by target: the least time from the origin, and to the goal
	multipliers  []float64

	outside []candidateEdge // scratch for through
	degree  []int
}

// candidateEdge is a target's cheapest edge to the growing tree.
type candidateEdge struct {
	cost           float64
	target, parent int32
}

// newHeldKarpBound returns nil if the model is too large for the memory, or the worker is stopped.
func newHeldKarpBound(w *worker, m *model, memory int64) *heldKarpBound {
	n := len(m.targets)
	if n == 0 || 16*int64(n)*int64(n) > memory || len(m.nodes) > heldKarpTuning.mostNodes {
		return nil
	}
	t := &heldKarpBound{
		model: m, legs: make([]float64, n*n), first: make([]float64, n), final: make([]float64, n),
		multipliers: make([]float64, n), degree: make([]int, n),
	}
	for i, target := range m.targets {
		t.first[i], t.final[i] = target.open.Lo-m.origin.open.Lo, m.quickest(target.nodes, []node{m.goal})
		for j := range i {
			if !w.spend(newPairSteps + len(target.nodes)*len(m.targets[j].nodes)) {
				return nil
			}
			t.legs[i*n+j] = m.quickest(target.nodes, m.targets[j].nodes)
			t.legs[j*n+i] = t.legs[i*n+j]
		}
	}
	if !t.ascend(w) {
		return nil
	}
	return t
}

// quickest returns a time that no leg between two sets of nodes beats, in either direction.
func (m *model) quickest(these, those []node) float64 {
	least, byPath := math.Inf(1), len(these)*len(those) <= heldKarpTuning.mostPairs
	for i := range these {
		for j := range those {
			u, v := &these[i], &those[j]
			if v.arrival == Anywhere {
				return 0
			}
			least = m.quicker(u, v, least, byPath)
			if u.arrival != u.departure || v.arrival != v.departure { // otherwise the bound holds for both directions
				least = m.quicker(v, u, least, byPath)
			}
		}
	}
	return least
}

// quicker returns the lesser of a time and a bound on the legs from u to v, which counts the walls only if byPath.
func (m *model) quicker(u, v *node, least float64, byPath bool) float64 {
	idle := max(u.open.Lo-v.open.Hi-v.dwell, v.open.Lo-u.open.Hi-u.dwell)
	time := max(idle, m.apart(u, v)/m.problem.Speed, m.closingTime(u, v))
	if time < least && byPath {
		time = max(time, m.legs.Least(u.departure, v.arrival)/m.problem.Speed)
	}
	return min(least, time)
}

// closingTime bounds a leg by how near the two nodes ever are at the same moment: the robot and
// the target that it makes for close that gap no faster than their speeds together.
func (m *model) closingTime(u, v *node) float64 {
	p, q := m.problem.WindowNodes[u.departure], m.problem.WindowNodes[v.arrival]
	if p.Still() || q.Still() {
		return 0
	}
	during := m.real(geom.Range{Lo: min(u.open.Lo, v.open.Lo), Hi: max(u.open.Hi+u.dwell, v.open.Hi+v.dwell)})
	a, b := p.Ends(during)
	c, d := q.Ends(during)
	return geom.PointToSegment(geom.Vec{}, a.Sub(c), b.Sub(d)) / (m.problem.Speed + max(p.Velocity.Len(), q.Velocity.Len()))
}

// through returns a bound on the time from meeting any of the targets, through the others, to the
// goal, once leaving for that first one is added. It counts each target's edges in degree.
func (t *heldKarpBound) through(targets []int32) float64 {
	if len(targets) == 0 {
		return 0
	}
	total, exit := 0.0, candidateEdge{cost: math.Inf(1)}
	t.outside = t.outside[:0]
	for _, i := range targets {
		total += t.targets[i].dwell - 2*t.multipliers[i]
		if cost := t.final[i] + t.multipliers[i]; cost < exit.cost {
			exit = candidateEdge{cost: cost, target: i}
		}
		t.outside, t.degree[i] = append(t.outside, candidateEdge{math.Inf(1), i, i}), 0
	}
	t.degree[exit.target]++
	// Prim's algorithm.
	last, outside := targets[0], t.outside[1:]
	for n := len(t.targets); len(outside) > 0; {
		row, multiplier, nearest, least := t.legs[int(last)*n:][:n], t.multipliers[last], 0, math.Inf(1)
		for k := range outside {
			o := &outside[k]
			if cost := row[o.target] + multiplier + t.multipliers[o.target]; cost < o.cost {
				o.cost, o.parent = cost, last
			}
			if o.cost < least {
				nearest, least = k, o.cost
			}
		}
		last = outside[nearest].target
		total += least
		t.degree[last]++
		t.degree[outside[nearest].parent]++
		outside[nearest] = outside[0]
		outside = outside[1:]
	}
	return total + exit.cost
}

// leaving returns what to add to through for the time from leaving its first target.
func (t *heldKarpBound) leaving(target int32) float64 {
	return t.multipliers[target] - t.targets[target].dwell
}

// ascend is subgradient ascent: it raises the multipliers of targets whose degree is more than two
// and lowers the others', in ever smaller steps. It reports false if the worker is stopped.
func (t *heldKarpBound) ascend(w *worker) bool {
	n := len(t.targets)
	all := make([]int32, n)
	for i := range all {
		all[i] = int32(i)
	}
	best, stepSize := slices.Clone(t.multipliers), 0.0
	t.root = math.Inf(-1)
	for round := range heldKarpTuning.rounds {
		entry := 0
		for i := range all {
			if t.first[i]+t.multipliers[i] < t.first[entry]+t.multipliers[entry] {
				entry = i
			}
		}
		length := t.through(all) + t.first[entry] + t.multipliers[entry]
		t.degree[entry]++
		if bound := t.origin.open.Lo + length; bound > t.root {
			t.root = bound
			copy(best, t.multipliers)
		}
		if !w.spend(1 + n*n/treeEdgesPerStep) {
			return false
		}
		if math.IsInf(length, 1) {
			break
		}
		if round == 0 {
			stepSize = heldKarpTuning.firstStep * length / float64(n)
		}
		for i := range all {
			t.multipliers[i] += stepSize * float64(t.degree[i]-2)
		}
		stepSize *= math.Pow(heldKarpTuning.lastStep, 1/float64(heldKarpTuning.rounds))
	}
	t.multipliers = best
	return true
}
