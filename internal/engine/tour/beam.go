package tour

import (
	"math"
	"slices"

	"mtvg/internal/engine/leg"
)

// beam is a beam search on the Bellman–Held–Karp dynamic programme: over the set of targets met and
// the last node, one layer for each visit, it keeps only the most promising states of a layer. If it
// leaves none out, it is exact.
//
// States are grouped by their set. A new state can come from one group only, so its soonest time
// is found there, and dominance needs no table.
type beam struct {
	*model
	worker   *worker
	ahead    *lookahead
	heldKarp *heldKarpBound // may be nil
	memory   int64

	partial  bool           // tours may leave targets out
	deadline func() float64 // by which a tour must end, which may move up during a run
	abandon  func() bool    // whether the run has lost its point

	layer, spare layer
	trail        [][]step // by layer and state
	frontier     frontier
	remaining    []int32
	completed    int // tours found in the last run
}

// step is what is kept of a state to retrace a tour.
type step struct{ node, parent int32 }

func newBeam(w *worker, m *model, memory int64) *beam {
	w.spend(len(m.nodes) * newPairSteps / 4)
	return &beam{
		model: m, worker: w, ahead: newLookahead(m), memory: memory,
		deadline: func() float64 { return m.goal.open.Hi },
		abandon:  func() bool { return false },
	}
}

// useHeldKarp brings in a bound if it is tight enough to repay what it costs at each set.
func (b *beam) useHeldKarp(heldKarp *heldKarpBound) {
	begins := b.origin.open.Lo
	if deadline := b.deadline(); math.IsInf(deadline, 1) || heldKarp.root-begins > beamTuning.heldKarpUseful*(deadline-begins) {
		b.heldKarp = heldKarp
	}
}

// run searches with a width, and offers the worker the tours that it finds. It returns a
// time before which no tour through a state left out can end, which is +Inf if there is none.
// It reports false if it did not get to the end.
func (b *beam) run(width int) (leftOut float64, ok bool) {
	b.layer.begin(len(b.targets), b.origin.open.Lo)
	b.trail, b.completed = b.trail[:0], 0
	b.frontier.leftOut = math.Inf(1)
	for depth := 0; len(b.layer.states) > 0; depth++ {
		b.frontier.reset(width)
		for g := range b.layer.groups {
			if b.partial || depth == len(b.targets) {
				b.finish(g)
			}
			if !b.expand(g) || b.abandon() {
				return 0, false
			}
			if g%64 == 0 && b.bytes() > b.memory {
				b.worker.outOfMemory = true
				b.layer, b.spare, b.trail, b.frontier = layer{}, layer{}, nil, frontier{}
				return 0, false
			}
		}
		b.frontier.cut()
		b.trail = append(b.trail, b.spare.gather(b.model, &b.layer, b.frontier.children))
		b.layer, b.spare = b.spare, b.layer
		if !b.worker.spend(1 + 2*len(b.layer.states)) {
			return 0, false
		}
	}
	return b.frontier.leftOut, true
}

func (b *beam) bytes() int64 {
	const stepBytes, childBytes = 8, 32
	// Each child has yet to become a state and a step.
	bytes := b.ahead.bytes + b.layer.bytes() + b.spare.bytes() + int64(cap(b.frontier.children))*(childBytes+stepBytes)
	for _, steps := range b.trail {
		bytes += stepBytes * int64(len(steps))
	}
	return bytes
}

func (m *model) nodeOf(s *state) *node {
	if s.node < 0 {
		return &m.origin
	}
	return &m.nodes[s.node]
}

// soonest returns when a visit to a node can first begin from any state of a group, and from which.
func (b *beam) soonest(g int, to *node, limit float64) (time float64, parent int32, steps int) {
	return b.soonestOf(b.layer.states, b.layer.groups[g].first, b.layer.end(g), to, limit)
}

// soonestOf is soonest for a run of states in the order of their times.
func (m *model) soonestOf(states []state, first, end int32, to *node, limit float64) (time float64, parent int32, steps int) {
	time, parent = math.Inf(1), -1
	for i := first; i < end; i++ {
		s := &states[i]
		if s.leave > limit+TimeEpsilon || time == to.open.Lo {
			break
		}
		steps++
		if at := m.meet(m.nodeOf(s), s.leave, to, limit); at < time {
			time, parent, limit = at, i, at
		}
	}
	return time, parent, steps
}

// expand adds to the frontier each state that follows from a group. It reports false if the worker is stopped.
func (b *beam) expand(g int) bool {
	b.remaining = b.layer.remaining(g, b.remaining[:0])
	if b.partial {
		return b.expandPartial(g)
	}
	remaining, now, deadline := b.remaining, b.layer.states[b.layer.groups[g].first].leave, min(b.deadline(), b.goal.open.Hi)
	steps, rest := 2+len(remaining)/lookupsPerStep, 0.0
	if b.heldKarp != nil {
		rest = b.heldKarp.through(remaining)
		steps += len(remaining) * len(remaining) / treeEdgesPerStep
	}
	for rank, i := range remaining {
		// The targets are in the order of their deadlines, and the first cannot wait beyond its own.
		closes, after := math.Inf(1), 0.0
		if rank > 0 {
			closes = b.targets[remaining[0]].open.Hi + TimeEpsilon
		}
		target := &b.targets[i]
		if target.open.Lo > closes {
			continue
		}
		if b.heldKarp != nil {
			after = max(rest+b.heldKarp.leaving(i), 0)
		}
		for j := range target.nodes {
			to := &target.nodes[j]
			if to.open.Lo > closes {
				break
			}
			if to.open.Hi < now-TimeEpsilon {
				continue
			}
			row := b.ahead.row(b.worker, target.first+j)
			if row == nil {
				return false
			}
			limit := min(lastSafe(row, remaining), deadline-after, b.frontier.threshold-after) - to.dwell
			steps++
			if limit < to.open.Lo {
				continue
			}
			time, parent, taken := b.soonest(g, to, limit+lateSlack(limit))
			steps += taken
			if parent >= 0 {
				leave := time + to.dwell
				b.frontier.add(child{leave + after, leave, int32(target.first + j), parent, int32(g)})
			}
		}
	}
	return b.worker.spend(steps)
}

// expandPartial is expand for tours that may leave targets out. A state must be able to meet more
// priority than the best tour, or as much and sooner. Those that have lost least go first.
func (b *beam) expandPartial(g int) bool {
	const lossWeight = 1e9 // seconds for all the priority: more than any tour takes
	now, steps := b.layer.states[b.layer.groups[g].first].leave, 2
	for _, i := range b.remaining {
		target := &b.targets[i]
		for j := range target.nodes {
			to := &target.nodes[j]
			if to.open.Hi < now-TimeEpsilon {
				continue
			}
			time, parent, taken := b.soonest(g, to, math.Inf(1))
			steps += taken + len(b.remaining)/lookupsPerStep
			if parent < 0 {
				continue
			}
			row := b.ahead.row(b.worker, target.first+j)
			if row == nil {
				return false
			}
			leave := time + to.dwell
			loss := b.ahead.loss(row, b.remaining, leave)
			if hope := ComparePriority(b.priority, b.worker.best.Priority+loss); hope > 0 || hope == 0 && leave < b.worker.best.Finish-TimeEpsilon {
				b.frontier.add(child{loss/b.priority*lossWeight + leave, leave, int32(target.first + j), parent, int32(g)})
			}
		}
	}
	return b.worker.spend(steps)
}

// finish ends a tour from the best state of a group, and offers it to the worker.
func (b *beam) finish(g int) {
	if b.partial && ComparePriority(b.layer.groups[g].priority, b.worker.best.Priority) < 0 {
		return
	}
	deadline := b.deadline()
	if b.partial && ComparePriority(b.layer.groups[g].priority, b.worker.best.Priority) == 0 {
		deadline = b.worker.best.Finish
	}
	_, last, _ := b.soonest(g, &b.goal, deadline)
	if last < 0 {
		return
	}
	var stops []Stop
	for _, steps := range slices.Backward(b.trail) {
		n := &b.nodes[steps[last].node]
		stops, last = append(stops, b.stop(n, b.real(n.open).Lo)), steps[last].parent
	}
	if b.direction == leg.Forward {
		slices.Reverse(stops)
	}
	b.completed++
	b.worker.offer(b.follow(stops))
}
