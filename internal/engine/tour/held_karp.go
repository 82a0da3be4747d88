package tour

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/anneal"
	"mtvg/internal/engine/leg"
)

// heldKarpBound bounds the time through a set of targets by a spanning tree over their quickest legs.
// It is the Lagrangian relaxation of Held and Karp (1971): each target has a Lagrange multiplier on
// its legs, chosen to make the tree resemble a path. A path pays every multiplier twice, so any
// multipliers give a true bound. For several robots the tree becomes a forest, and the last takes at least their mean.
type heldKarpBound struct {
	// root is a time before which no tour of the model ends.
	root float64

	*model
	robots       int
	begins       float64
	walled       []bool    // by two targets: their leg counts the walls; nil if none is to
	legs         []float64 // by two targets: the least time between them
	first, final []float64 // by target: the least time from the origin, and to the goal
	multipliers  []float64

	outside []candidateEdge // scratch for through
	degree  []int
	tree    []candidateEdge // the last that through found, with its exit first
}

// candidateEdge is a target's cheapest edge to the growing tree.
type candidateEdge struct {
	cost           float64
	target, parent int32
}

// newHeldKarpBound returns the bound of a crew on one graph, or nil if that is too large for the memory, or the
// worker is stopped. If thorough, it looks at the walls of each leg that a tree uses, and raises the worker's bound as it goes.
func newHeldKarpBound(w *worker, c crew, memory int64, thorough bool) *heldKarpBound {
	m, n := c.merged(), c.size()
	if m == nil || n == 0 || 16*int64(n)*int64(n) > memory || len(m.nodes) > heldKarpTuning.mostNodes {
		return nil
	}
	t := &heldKarpBound{
		model: m, robots: len(c), begins: c.begins(), legs: make([]float64, n*n), first: make([]float64, n), final: make([]float64, n),
		multipliers: make([]float64, n), degree: make([]int, n),
	}
	if thorough && !m.convex {
		t.walled = make([]bool, n*n)
		t.model = crew{m}.own(w, leg.AlwaysSearch)[0]
	}
	for i, target := range m.targets {
		t.first[i], t.final[i] = target.open.Lo-t.begins, math.Inf(1)
		for _, own := range c {
			t.final[i] = min(t.final[i], own.quickest(own.targets[i].nodes, []node{own.goal}, !thorough))
		}
		for j := range i {
			t.legs[i*n+j] = m.quickest(target.nodes, m.targets[j].nodes, !thorough)
			t.legs[j*n+i] = t.legs[i*n+j]
			steps := len(target.nodes) * len(m.targets[j].nodes)
			if !thorough && !m.convex {
				steps += newPairSteps
			}
			if !w.spend(steps) {
				return nil
			}
		}
	}
	if !t.ascend(w) {
		return nil
	}
	return t
}

// merged returns the model of a robot that is as fast as any of a crew, and has all their nodes. It is nil if their graphs differ.
func (c crew) merged() *model {
	if len(c) == 1 {
		return c[0]
	}
	fastest := slices.MaxFunc(c, func(a, b *model) int { return cmp.Compare(a.problem.Speed, b.problem.Speed) })
	if slices.ContainsFunc(c, func(m *model) bool { return m.problem.Graph != fastest.problem.Graph }) {
		return nil
	}
	targets := slices.Clone(fastest.targets)
	for i := range targets {
		var nodes []node
		for _, m := range c {
			for _, n := range m.targets[i].nodes {
				if k := slices.IndexFunc(nodes, func(o node) bool { return o.arrival == n.arrival && o.departure == n.departure }); k >= 0 {
					nodes[k].open = nodes[k].open.Hull(n.open)
				} else {
					nodes = append(nodes, n)
				}
			}
		}
		targets[i].nodes = nodes
	}
	return fastest.with(targets)
}

// through returns a bound on the time from meeting any of the targets, through the others, to the
// goal, once leaving for that first one is added.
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
		t.outside = append(t.outside, candidateEdge{math.Inf(1), i, i})
	}
	t.tree = append(t.tree[:0], exit)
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
		t.tree = append(t.tree, outside[nearest])
		outside[nearest] = outside[0]
		outside = outside[1:]
	}
	return total + exit.cost
}

// leaving returns what to add to through for the time from leaving its first target.
func (t *heldKarpBound) leaving(target int32) float64 {
	return t.multipliers[target] - t.targets[target].dwell
}

// relaxed returns the least mean time of the routes that the multipliers allow, and counts each target's edges in degree.
func (t *heldKarpBound) relaxed(all []int32) float64 {
	total := t.through(all) - t.tree[0].cost
	edges := t.tree[1:]
	slices.SortStableFunc(edges, func(a, b candidateEdge) int { return cmp.Compare(b.cost, a.cost) })
	most := min(t.robots, len(all))
	entries, exits := anneal.Ranking{}, anneal.Ranking{}
	for _, i := range all {
		entries.Add(t.first[i]+t.multipliers[i], i, most)
		exits.Add(t.final[i]+t.multipliers[i], i, most)
	}
	// Each route more has an entry and an exit, in place of the longest edge.
	least, routes := math.Inf(1), 1
	for k := range most {
		if total += entries.Scores[k] + exits.Scores[k]; k > 0 {
			total -= edges[k-1].cost
		}
		if mean := total / float64(k+1); mean < least {
			least, routes = mean, k+1
		}
	}
	if most > 1 && math.IsInf(edges[0].cost, 1) { // some targets need a route of their own
		return 0
	}
	clear(t.degree)
	for k := range routes {
		t.degree[entries.Items[k]]++
		t.degree[exits.Items[k]]++
	}
	for _, e := range edges[routes-1:] {
		t.degree[e.target]++
		t.degree[e.parent]++
	}
	return least
}

// countWalls raises the legs of the last tree to what the walls make them. It returns how many were new, or −1 if the worker is stopped.
func (t *heldKarpBound) countWalls(w *worker) (count int) {
	n := int32(len(t.targets))
	for _, e := range t.tree[1:] {
		if t.walled == nil || t.walled[e.target*n+e.parent] {
			continue
		}
		these, those := t.targets[e.target].nodes, t.targets[e.parent].nodes
		least := max(t.legs[e.target*n+e.parent], t.quickestRoundWalls(these, those))
		for _, k := range [2]int32{e.target*n + e.parent, e.parent*n + e.target} {
			t.legs[k], t.walled[k] = least, true
		}
		if count++; !w.spend(2 * len(these) * len(those)) {
			return -1
		}
	}
	return count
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
	for round := 0; round < heldKarpTuning.rounds; round++ {
		length := t.relaxed(all)
		if bound := t.begins + length; bound > t.root {
			t.root = bound
			copy(best, t.multipliers)
			w.bound = max(w.bound, min(bound, w.best.wholeFinish(t.model)))
		}
		raised := t.countWalls(w)
		if raised < 0 || !w.spend(1+n*n/treeEdgesPerStep) {
			return false
		}
		if math.IsInf(length, 1) {
			break
		}
		if round == 0 {
			stepSize = heldKarpTuning.firstStep * length * float64(min(t.robots, n)) / float64(n)
		}
		if round == 0 && raised > 0 { // the first tree is to be the true one
			round--
			continue
		}
		for i := range all {
			t.multipliers[i] += stepSize * float64(t.degree[i]-2)
		}
		stepSize *= math.Pow(heldKarpTuning.lastStep, 1/float64(heldKarpTuning.rounds))
	}
	t.multipliers = best
	return true
}
