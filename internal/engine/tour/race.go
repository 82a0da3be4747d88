package tour

import (
	"math"
	"sync/atomic"

	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/parallel"
)

// Turns begin short, so that an easy proof is seen at once, and grow to a few milliseconds.
const (
	firstTurn   = 1 << 10
	longestTurn = 1 << 16
)

// race runs four searches on two lanes. Its outcome's bound speaks of the tours that meet every target.
type race struct {
	*model
	outcome
	partial bool
	// improvedAt is the first local search's steps when the best tour was found.
	improvedAt int64

	forward, second *worker    // beam searches
	local           [2]*worker // local searches
	// crowded is set when so many targets are open at once that a proof is unlikely.
	crowded bool
}

// race is the anytime search.
func (s *solver) race(m *model, known outcome, partial bool, report func(outcome)) outcome {
	open := m.openAtOnce()
	r := &race{model: m, outcome: known, partial: partial, crowded: open > crowd}
	order := s.Previous
	if known.best.Exists() {
		order = known.best.order()
	}
	first := firstTour(m, order, s.budget)
	r.take(outcome{best: first, bound: r.bound})
	report(r.standing())

	searches := uint8(leg.SearchesPerField)
	if open > 2*fewOpen { // every course will have many legs timed from it
		searches /= 10
	}
	beamMemory := s.Memory / 4
	r.forward = newWorker(s.budget, func(w *worker) { searchForward(w, m.own(searches), beamMemory) })
	r.second = newWorker(s.budget, func(w *worker) { searchSecond(w, m.own(searches), partial, beamMemory) })
	for seed := range r.local {
		r.local[seed] = newWorker(s.budget, func(w *worker) { improve(w, m.own(searches), first, uint64(seed)) })
	}
	for _, w := range []*worker{r.forward, r.second, r.local[0], r.local[1]} {
		defer w.stop()
	}

	turn := int64(firstTurn)
	for round := 0; !r.decided() && s.budget.charge(0); round++ {
		if r.forward.outOfMemory && (r.second.outOfMemory || !r.secondHasWork()) && r.stale() > giveUp {
			s.budget.halt = OutOfMemory
			break
		}
		lanes := r.lanes(round)
		var busy *atomic.Int32
		if s.Work == 0 {
			busy = new(atomic.Int32)
			busy.Store(int32(len(lanes)))
		} else {
			turn = min(turn, (s.Work-s.budget.spent+1)/2)
		}
		var steps [2]int64
		parallel.Run(len(lanes), func(i int) {
			lanes[i].outcome = r.outcome
			steps[i] = lanes[i].run(turn, busy)
		})
		s.budget.spent += steps[0] + steps[1]
		for _, w := range lanes {
			if r.take(w.outcome) {
				r.improvedAt = r.local[0].steps
			}
		}
		report(r.standing())
		turn = min(turn+turn/4+1, longestTurn)
	}
	return r.standing()
}

// take merges what a search found, and reports whether that was a better tour.
func (r *race) take(o outcome) bool {
	r.bound, r.settled = max(r.bound, o.bound), r.settled || o.settled
	better := o.best.beats(r.best) && (r.partial || r.isWhole(o.best))
	if better {
		r.best = o.best
	}
	return better
}

// isWhole reports whether a tour meets every target of the model.
func (m *model) isWhole(t Tour) bool { return t.Exists() && len(t.Stops) == len(m.targets) }

func (r *race) decided() bool {
	if r.partial && !r.isWhole(r.best) {
		return r.settled
	}
	return r.bound >= r.best.Finish-Gain
}

// standing returns the outcome with a bound that speaks of the best tour.
func (r *race) standing() outcome {
	switch {
	case r.decided():
		return outcome{r.best, r.best.Finish, r.settled}
	case r.best.Exists() && !r.isWhole(r.best):
		return outcome{best: r.best, bound: r.origin.open.Lo}
	}
	return r.outcome
}

const (
	// crowd is the number of targets open at once beyond which the local search gets most of both lanes.
	crowd = 36
	// giveUp is the staleness at which the local search ends, once memory has stopped the beams.
	giveUp = 20
)

// openAtOnce returns how many targets are open, on average, in the middle of a target's time.
func (m *model) openAtOnce() int {
	count := 0
	for _, t := range m.targets {
		middle := t.open.At(0.5)
		for _, other := range m.targets {
			if other.open.Has(middle) {
				count++
			}
		}
	}
	return count / max(len(m.targets), 1)
}

// stale returns how long the local search has gone without a better tour, as a multiple of what
// a problem of this size may well need.
func (r *race) stale() float64 {
	n := float64(len(r.targets) + 1)
	return float64(r.local[0].steps-r.improvedAt) / (200 * n * n)
}

func (r *race) secondHasWork() bool { return !r.second.finished && (r.partial || r.isWhole(r.best)) }

// lanes chooses the two searches that run in a round.
func (r *race) lanes(round int) [2]*worker {
	lanes := [2]*worker{r.forward, r.local[0]}
	switch {
	case r.crowded && r.best.Exists():
		// The forward search keeps its lane until it has given a bound.
		if round%4 != 0 && r.forward.bounded {
			lanes[0] = r.local[1]
		} else if round%8 == 4 && r.secondHasWork() {
			lanes[0] = r.second
		}
	case r.secondHasWork() && (round%4 == 3 || r.stale() > 1 && round%8 != 0):
		lanes[1] = r.second
	}
	if lanes[0].finished {
		lanes[0] = r.local[1]
		if r.secondHasWork() && lanes[1] != r.second {
			lanes[0] = r.second
		}
	}
	return lanes
}

// deadline returns the time by which a tour that meets every target must end to be the best so far.
func (m *model) deadline(best Tour) float64 {
	if m.isWhole(best) {
		return best.Finish - Gain
	}
	return math.Inf(1)
}
