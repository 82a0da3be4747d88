package tour

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"time"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
)

// treeSearch is Algorithm 2: depth-first search of the trajectory tree. It departs from the paper in three
// ways, none of which changes an answer. It skips a state that has already failed from an earlier time, it drops
// a successor without running Algorithm 1 if even the straight line fails the lookahead, and its A* follows only taut edges.
type treeSearch struct {
	*model
	budget *Budget
	search *leg.Search
	// departures is the time window graph: by node and then node, the latest departure, or −Inf for no edge.
	departures [][]float64
	visited    []byte // by target
	stops      []Stop
	// failed holds, for a visited set and last node, the earliest time from which no tour was
	// found. The paper does not keep this. It changes no answer, since later is never better.
	failed map[string]float64
	memory int64 // left for failed
}

// branch is a tree-node, less the path to it.
type branch struct {
	node int
	time float64
}

func (s *solver) depthFirst(c crew, known outcome, _ bool, _ func(outcome)) outcome {
	m := c[0]
	t := &treeSearch{
		model: m, budget: s.budget, search: leg.NewSearch(m.problem.Graph, m.problem.Speed),
		visited: make([]byte, len(m.targets)), failed: map[string]float64{},
		memory: s.Memory - 8*int64(len(m.nodes))*int64(len(m.nodes)),
	}
	if t.memory < 0 {
		s.budget.Halt = OutOfMemory
		return known
	}
	began := time.Now()
	built := t.buildWindowGraph()
	s.result.WindowGraph += time.Since(began)
	if !built {
		return known
	}
	// The start is left at one time only, so its legs decide without edges.
	known.best = t.extend(&m.origin, slices.Repeat([]float64{math.Inf(1)}, len(m.nodes)), m.origin.open.Lo)
	if !known.best.Exists() && s.budget.Halt == Done {
		known.bound = math.Inf(1)
	}
	return known
}

// buildWindowGraph finds each latest departure by running Algorithm 1 backwards in time from the
// end of the later window. The finish needs no edges, as its window never ends.
func (t *treeSearch) buildWindowGraph() bool {
	t.departures = make([][]float64, len(t.nodes))
	for u := range t.departures {
		t.departures[u] = slices.Repeat([]float64{math.Inf(-1)}, len(t.nodes))
	}
	for v := range t.nodes {
		to := &t.nodes[v]
		end := t.problem.WindowNodes[to.arrival].Depart(to.open.Hi)
		for u := range t.nodes {
			if !t.budget.Charge(searchSteps / 2) {
				return false
			}
			if from := &t.nodes[u]; from.target != to.target {
				t.departures[u][v] = t.latest(from, to, func(within geom.Range) float64 {
					return t.search.Meet(end, t.problem.WindowNodes[from.departure], within, leg.Backward)
				})
			}
		}
	}
	return true
}

// extend returns the first tour that goes on from leaving a node, whose edges are given, at a time.
func (t *treeSearch) extend(from *node, edges []float64, leave float64) Tour {
	departure := t.problem.WindowNodes[from.departure].Depart(leave)
	meet := func(to *node) float64 {
		return t.search.Meet(departure, t.problem.WindowNodes[to.arrival], to.open, leg.Forward)
	}
	if len(t.stops) == len(t.targets) {
		if t.goal.arrival != Anywhere {
			leave = meet(&t.goal)
		}
		if math.IsInf(leave, 1) {
			return None
		}
		return Tour{t.stops, t.priority, leave, []float64{leave}, math.Inf(1)}
	}
	var successors []branch
	for v := range t.nodes {
		to := &t.nodes[v]
		if t.visited[to.target] == 1 || leave > edges[v] {
			continue
		}
		// No path is quicker than the straight one, so what fails with that needs no search.
		straight := t.problem.WindowNodes[to.arrival].Intercept(t.place(from.departure, leave), leave, to.open, t.problem.Speed, leg.Forward)
		if !t.promising(branch{v, straight}) {
			continue
		}
		if !t.budget.Charge(searchSteps) {
			return None
		}
		if next := (branch{v, meet(to)}); t.promising(next) {
			successors = append(successors, next)
		}
	}
	slices.SortStableFunc(successors, func(a, b branch) int { return cmp.Compare(a.time, b.time) })
	for _, next := range successors {
		to := &t.nodes[next.node]
		t.visited[to.target], t.stops = 1, append(t.stops, t.stop(to, next.time))
		if tour := t.extend(to, t.departures[next.node], next.time+to.dwell); tour.Exists() || t.budget.Halt != Done {
			return tour
		}
		t.visited[to.target], t.stops = 0, t.stops[:len(t.stops)-1]
		t.remember(next)
	}
	return None
}

// promising is the paper's Lookahead: every other target left must still be reachable.
func (t *treeSearch) promising(b branch) bool {
	if math.IsInf(b.time, 1) {
		return false
	}
	at := &t.nodes[b.node]
	for i, target := range t.targets {
		if t.visited[i] == 0 && i != at.target && b.time+at.dwell > slices.Max(t.departures[b.node][target.first:][:len(target.nodes)]) {
			return false
		}
	}
	since, failed := t.failed[t.key(b)]
	return !failed || b.time < since
}

func (t *treeSearch) remember(b branch) {
	const entryBytes = 64 // beside the key
	if t.memory > 0 {
		t.failed[t.key(b)] = b.time
		t.memory -= int64(len(t.visited) + entryBytes)
	}
}

func (t *treeSearch) key(b branch) string {
	return string(binary.AppendUvarint(slices.Clip(t.visited), uint64(b.node)))
}
