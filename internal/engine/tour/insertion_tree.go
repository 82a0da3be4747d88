package tour

import (
	"cmp"
	"math"
	"slices"
)

// insertionTree asks whether a fleet can meet every target by a deadline, by depth-first search on insertions.
// Leaving a target out never makes a robot later, so a branch ends as soon as some target fits nowhere.
// It branches on the target that has the fewest places for the failures that it has caused: the rule
// dom/wdeg of Boussemart and others (2004).
type insertionTree struct {
	crew
	worker   *worker
	members  []int // the targets that it places: all, or the hardest of many
	deadline float64
	nodes    int // of the tree, that this search may still visit

	routes   [][]labels // by robot, from its origin on
	placed   []bool     // by member
	failures []float64  // by member
	counts   [][]int32  // by depth, and then member and robot: the places where it fits
	scratch  [2][]float64
	steps    int
}

// labels are the soonest times at which a visit can begin on each of a target's nodes.
type labels struct {
	nodes []node
	times []float64
}

// answer is how a search of the tree ends.
type answer int

const (
	unanswered answer = iota
	refuted
	possible
)

// searchInsertions raises the bound of a fleet, and may find and prove its best tour. It asks in turn about
// the best tour's finish and about a time nearer to the bound, with ever more patience.
func searchInsertions(w *worker, c crew) {
	t := newInsertionTree(w, c)
	share := 0.5 // of the way from the bound to the best tour
	for patience := treeTuning.firstNodes; !w.stopped; patience += patience / 2 {
		finish := w.best.wholeFinish(c[0])
		switch t.ask(finish-TimeEpsilon, patience) {
		case refuted:
			w.bound = finish
			return
		case possible:
			if len(t.members) == c.size() && w.best.wholeFinish(c[0]) >= finish {
				return // lost to rounding
			}
		case unanswered:
		}
		for asked := refuted; asked == refuted && c.isWhole(w.best) && w.best.Finish-w.bound > treeTuning.closeEnough*(w.best.Finish-c.begins()); {
			deadline := w.bound + share*(w.best.Finish-w.bound)
			if asked = t.ask(deadline, patience); asked == refuted {
				w.bound, share = max(w.bound, deadline), min(1.5*share, 0.5)
			} else {
				share /= 2
			}
		}
	}
}

func newInsertionTree(w *worker, c crew) *insertionTree {
	t := &insertionTree{crew: c, worker: w, members: make([]int, c.size())}
	opens := slices.Repeat([]float64{math.Inf(1)}, c.size())
	for i := range t.members {
		t.members[i] = i
		for _, m := range c {
			opens[i] = min(opens[i], m.targets[i].open.Lo)
		}
	}
	slices.SortStableFunc(t.members, func(a, b int) int { return cmp.Compare(opens[b], opens[a]) })
	t.members = t.members[:min(c.size(), treeTuning.mostTargets)]
	t.placed, t.failures = make([]bool, len(t.members)), slices.Repeat([]float64{1}, len(t.members))
	t.counts = make([][]int32, len(t.members)+1)
	for _, m := range c {
		t.routes = append(t.routes, []labels{{[]node{m.origin}, []float64{m.origin.open.Lo}}})
	}
	return t
}

// ask searches up to some nodes of the tree. It offers the worker any tour that it finds.
func (t *insertionTree) ask(deadline float64, nodes int) answer {
	t.deadline, t.nodes = deadline, nodes
	t.counts[0] = slices.Repeat([]int32{1}, len(t.members)*len(t.crew))
	for r, m := range t.crew {
		if math.IsInf(t.finish(m, t.routes[r][0]), 1) {
			return refuted
		}
		if !t.count(t.counts[0], r) {
			return unanswered
		}
	}
	return t.search(0)
}

func (t *insertionTree) search(depth int) answer {
	if depth == len(t.members) {
		t.offer()
		return possible
	}
	if t.nodes--; t.nodes < 0 {
		return unanswered
	}
	counts, robots := t.counts[depth], len(t.crew)
	chosen, least := 0, math.Inf(1)
	for i, placed := range t.placed {
		if placed {
			continue
		}
		places := int32(0)
		for _, n := range counts[i*robots:][:robots] {
			places += n
		}
		if places == 0 {
			t.failures[i]++
			return refuted
		}
		if score := float64(places) / t.failures[i]; score < least {
			chosen, least = i, score
		}
	}
	t.steps += len(counts) / lookupsPerStep
	t.placed[chosen] = true
	defer func() { t.placed[chosen] = false }()
	for r, route := range t.routes {
		if counts[chosen*robots+r] == 0 || t.hasIdleTwin(r) {
			continue
		}
		for after := len(route) - 1; after >= 0; after-- {
			if !t.fits(r, after, t.members[chosen]) {
				continue
			}
			t.routes[r] = t.inserted(r, after, t.members[chosen])
			t.counts[depth+1] = append(t.counts[depth+1][:0], counts...)
			result := unanswered
			if t.count(t.counts[depth+1], r) {
				result = t.search(depth + 1)
			}
			if t.routes[r] = route; result != refuted {
				return result
			}
		}
	}
	return refuted
}

// hasIdleTwin reports whether a robot has no target, nor has one before it that is just like it.
func (t *insertionTree) hasIdleTwin(robot int) bool {
	for r := 0; r < robot && len(t.routes[robot]) == 1; r++ {
		if t.crew[r].twin == t.crew[robot].twin && len(t.routes[r]) == 1 {
			return true
		}
	}
	return false
}

// count counts anew the places in one route, for the members that had any. It reports false if the worker is stopped.
func (t *insertionTree) count(counts []int32, robot int) bool {
	for i, target := range t.members {
		n := &counts[i*len(t.crew)+robot]
		if t.placed[i] || *n == 0 {
			continue
		}
		*n = 0
		for after := range t.routes[robot] {
			if t.fits(robot, after, target) {
				*n++
			}
		}
		steps := 1 + t.steps
		if t.steps = 0; !t.worker.spend(steps) {
			return false
		}
	}
	return true
}

// advance appends the labels of some nodes after those of a visit, and reports whether any has a time.
func (t *insertionTree) advance(m *model, from labels, nodes []node, times []float64) (labels, bool) {
	some := false
	for j := range nodes {
		to, soonest := &nodes[j], math.Inf(1)
		for k, time := range from.times {
			if leave := time + from.nodes[k].dwell; leave <= to.open.Hi+TimeEpsilon && !math.IsInf(leave, 1) && soonest > to.open.Lo {
				t.steps++
				soonest = min(soonest, m.meet(&from.nodes[k], leave, to, min(soonest, t.deadline)))
			}
		}
		times, some = append(times, soonest), some || !math.IsInf(soonest, 1)
	}
	return labels{nodes, times}, some
}

// finish returns the soonest end after a visit, or +Inf if not by the deadline.
func (t *insertionTree) finish(m *model, from labels) float64 {
	soonest := math.Inf(1)
	for k, time := range from.times {
		if !math.IsInf(time, 1) {
			t.steps++
			soonest = min(soonest, m.meet(&from.nodes[k], time+from.nodes[k].dwell, &m.goal, t.deadline))
		}
	}
	return soonest
}

// fits reports whether a robot can meet a target after one of its visits, and still make the rest.
func (t *insertionTree) fits(robot, after, target int) bool {
	m, route := t.crew[robot], t.routes[robot]
	if after+1 < len(route) && m.targets[target].open.Lo > m.targets[route[after+1].nodes[0].target].open.Hi+TimeEpsilon {
		return false
	}
	now, ok := t.advance(m, route[after], m.targets[target].nodes, t.scratch[0][:0])
	for k := after + 1; ok && k < len(route); k++ {
		t.scratch[0], t.scratch[1] = t.scratch[1], now.times
		if now, ok = t.advance(m, now, route[k].nodes, t.scratch[0][:0]); slices.Equal(now.times, route[k].times) {
			return true
		}
	}
	t.scratch[0] = now.times
	return ok && !math.IsInf(t.finish(m, now), 1)
}

// inserted returns a route with a target that fits after one of its visits.
func (t *insertionTree) inserted(robot, after, target int) []labels {
	m := t.crew[robot]
	route := slices.Insert(slices.Clip(t.routes[robot]), after+1, labels{nodes: m.targets[target].nodes})
	for k := after + 1; k < len(route); k++ {
		was := route[k].times
		if route[k], _ = t.advance(m, route[k-1], route[k].nodes, nil); slices.Equal(route[k].times, was) {
			break
		}
	}
	return route
}

// offer gives the worker the tour of the routes, if they hold every target.
func (t *insertionTree) offer() {
	if len(t.members) < t.size() {
		return
	}
	routes := make([][]Stop, len(t.crew))
	for r, m := range t.crew {
		next := &m.goal
		for _, visit := range slices.Backward(t.routes[r][1:]) {
			best, soonest := 0, math.Inf(1)
			for k, time := range visit.times {
				if n := &visit.nodes[k]; !math.IsInf(time, 1) {
					if met := m.meet(n, time+n.dwell, next, math.Inf(1)); met < soonest {
						best, soonest = k, met
					}
				}
			}
			next = &visit.nodes[best]
			routes[r] = append(routes[r], m.stop(next, next.open.Lo))
		}
		slices.Reverse(routes[r])
	}
	t.worker.offer(t.follow(routes))
}
