package tour

import (
	"math"
	"slices"
	"sync/atomic"

	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/parallel"
)

// portfolio is an algorithm portfolio, which runs five searches on two threads.
// Its outcome's bound speaks of the tours that meet every target.
type portfolio struct {
	crew
	outcome
	due, idle float64 // as in the solver
	partial   bool
	// improvedAt is the first local search's steps when the best tour was found.
	improvedAt int64

	forward, second *worker    // the exact searches: for one robot, beams in each direction
	local           [2]*worker // local searches
	subsets         *worker    // the bound for one robot among many moving targets
	// crowded is set when so many targets are open at once that a proof is unlikely.
	crowded bool
	vast    bool // as in crew.isVast
}

// runPortfolio is the anytime search.
func (s *solver) runPortfolio(c crew, known outcome, partial bool, report func(outcome)) outcome {
	open := c[0].openAtOnce()
	r := &portfolio{crew: c, outcome: known, due: s.due, idle: s.idle, partial: partial, vast: c.isVast(), crowded: open > portfolioTuning.crowdedAbove}
	earlier := known.best.Stops
	if !known.best.Exists() {
		earlier = s.previous()
	}
	first := firstTour(c, earlier, s.budget)
	r.take(outcome{best: first, bound: r.bound})
	report(r.incumbent())

	searches := uint8(leg.SearchesPerPathMap)
	if open > portfolioTuning.manyLegsAbove || len(c) > 1 {
		searches /= portfolioTuning.manyLegsFactor
	}
	memory := s.Memory / 4
	if len(c) == 1 {
		r.forward = newWorker(s.budget, func(w *worker) { searchForward(w, c.own(w, searches)[0], memory) })
		r.second = newWorker(s.budget, func(w *worker) { searchSecond(w, c.own(w, searches)[0], partial, memory) })
	} else {
		r.crowded = c.size() > treeTuning.mostForPartitions && (open > treeTuning.crowdedAbove || c.size() > treeTuning.mostToProve)
		r.forward = newWorker(s.budget, func(w *worker) { searchFleet(w, c.own(w, searches), partial, 2*memory) })
		r.second = newWorker(s.budget, func(*worker) {})
		r.second.finished = true
	}
	r.subsets = newWorker(s.budget, func(w *worker) { searchSubsets(w, c[0], memory/2) })
	r.subsets.finished = len(c) > 1 || c[0].drift == 0 || open < subsetTuning.fromOpen || slices.ContainsFunc(c[0].nodes, func(n node) bool { return n.fast })
	for seed := range r.local {
		r.local[seed] = newWorker(s.budget, func(w *worker) { improve(w, c.own(w, searches), first, partial, uint64(seed)) })
	}
	for _, w := range []*worker{r.forward, r.second, r.subsets, r.local[0], r.local[1]} {
		defer w.stop()
	}

	turn := portfolioTuning.firstTurn
	for round := 0; !r.decided() && (!s.First || !r.isWhole(r.best)) && s.budget.Charge(0); round++ {
		if r.forward.outOfMemory && (r.second.outOfMemory || !r.secondHasWork()) && r.stale() > portfolioTuning.giveUpAfter {
			s.budget.Halt = OutOfMemory
			break
		}
		threads := r.withSubsets(r.threads(round), round, s.budget)
		var busy *atomic.Int32
		if s.Work == 0 {
			busy = new(atomic.Int32)
			busy.Store(int32(len(threads)))
		} else {
			turn = min(turn, (s.Work-s.budget.Spent+1)/2)
		}
		var steps [2]int64
		parallel.Run(len(threads), func(i int) {
			threads[i].outcome = r.outcome
			steps[i] = threads[i].run(turn, busy)
		})
		s.budget.Spent += steps[0] + steps[1]
		for _, w := range threads {
			if r.take(w.outcome) {
				r.improvedAt = r.local[0].steps
			}
		}
		report(r.incumbent())
		turn = min(turn+turn/portfolioTuning.turnGrowth+1, portfolioTuning.longestTurn)
	}
	s.result.Strained = s.result.Strained || r.forward.outOfMemory || r.second.outOfMemory || r.subsets.outOfMemory
	if r.decided() && r.best.Exists() {
		r.best = s.tidied(c, r.best, searches)
	}
	return r.incumbent()
}

// previous returns the earlier tour of the options, as stops without slots.
func (s *solver) previous() (stops []Stop) {
	for robot, order := range s.Previous {
		for _, target := range order {
			stops = append(stops, Stop{Target: target, Slot: -1, Robot: robot})
		}
	}
	return stops
}

// tidied returns a tour that is as good as a proved one, and may drive less.
func (s *solver) tidied(c crew, best Tour, searches uint8) Tour {
	w := newWorker(s.budget, func(w *worker) { tidyUp(w, c.own(w, searches)) })
	defer w.stop()
	w.best = best
	steps := portfolioTuning.mostTidying
	if s.Work > 0 {
		steps = min(steps, s.Work-s.budget.Spent)
	}
	s.budget.Spent += w.run(steps, nil)
	return w.best
}

// searchFleet is the exact search of several robots.
func searchFleet(w *worker, c crew, partial bool, memory int64) {
	if c.size() <= treeTuning.mostForPartitions {
		if searchPartitions(w, c, partial, memory); !w.outOfMemory {
			return
		}
		w.outOfMemory = false
	}
	if c[0].openAtOnce() > beamTuning.heldKarpAbove*len(c) && c.isWhole(w.best) {
		raiseBound(w, c, memory)
	}
	w.bounded = true
	searchInsertions(w, c)
}

// take merges what a search found, and reports whether its tour outdoes the best.
func (r *portfolio) take(o outcome) bool {
	r.bound, r.settled = max(r.bound, o.bound), r.settled || o.settled
	if !o.best.betterThan(r.best) || !r.partial && !r.isWhole(o.best) {
		return false
	}
	was := r.best
	r.best = o.best
	return o.best.outdoes(was)
}

// isWhole reports whether a tour meets every target of the model.
func (m *model) isWhole(t Tour) bool { return t.Exists() && len(t.Stops) == len(m.targets) }

func (r *portfolio) decided() bool {
	if r.partial && !r.isWhole(r.best) {
		return r.settled
	}
	return r.bound >= min(r.best.Finish-TimeEpsilon, r.due+TimeEpsilon)
}

// incumbent returns the outcome with a bound that speaks of the best tour.
func (r *portfolio) incumbent() outcome {
	switch {
	case r.decided():
		return outcome{r.best, r.best.Finish, r.settled}
	case r.best.Exists() && !r.isWhole(r.best):
		return outcome{best: r.best, bound: r.idle}
	}
	return r.outcome
}

// openAtOnce returns how many targets are open, on average, in the middle of a target's time.
func (m *model) openAtOnce() int {
	const mostSamples = 128
	count, samples := 0, 0
	for i := 0; i < len(m.targets); i += 1 + len(m.targets)/mostSamples {
		if len(m.targets[i].nodes) == 0 {
			continue
		}
		middle := m.targets[i].open.At(0.5)
		for k := range m.targets {
			if m.targets[k].open.Has(middle) {
				count++
			}
		}
		samples++
	}
	return count / max(samples, 1)
}

// stale returns how long the local search has gone without a better tour, as a multiple of what
// a problem of this size may well need.
func (r *portfolio) stale() float64 {
	n := float64(r.size() + 1)
	return float64(r.local[0].steps-r.improvedAt) / (portfolioTuning.staleSteps * n * n)
}

func (r *portfolio) secondHasWork() bool {
	return !r.second.finished && (r.partial || r.isWhole(r.best))
}

// threads chooses the two searches that run in a round.
func (r *portfolio) threads(round int) [2]*worker {
	period := portfolioTuning.minorPeriod
	if r.vast && r.stale() < portfolioTuning.giveUpAfter/2 {
		// The bound is tighter once the tour is short. The exact searches can wait until the local ones have stalled.
		if !r.forward.bounded && !r.forward.finished && round%2 == 0 && r.isWhole(r.best) && r.local[0].steps > portfolioTuning.boundAfter*int64(r.size()) {
			return [2]*worker{r.forward, r.local[round/2%2]}
		}
		return r.local
	}
	threads := [2]*worker{r.forward, r.local[0]}
	switch {
	case r.crowded && (r.best.Exists() || len(r.crew) > 1):
		// The forward search keeps its thread until it has given a bound.
		if round%period != 0 && r.forward.bounded {
			threads[0] = r.local[1]
		} else if round%(2*period) == period && r.secondHasWork() {
			threads[0] = r.second
		}
	case r.secondHasWork() && (round%period == period-1 || r.stale() > 1 && round%(2*period) != 0):
		threads[1] = r.second
	}
	if threads[0].finished {
		threads[0] = r.local[1]
		if r.secondHasWork() && threads[1] != r.second {
			threads[0] = r.second
		}
	}
	return threads
}

// withSubsets gives the bound from subsets the thread of the second local search, or else
// every other turn of a search that has long found nothing.
func (r *portfolio) withSubsets(threads [2]*worker, round int, b *Budget) [2]*worker {
	if r.subsets.finished || !r.isWhole(r.best) || r.subsets.steps == 0 && (b.Spent < subsetTuning.afterSteps || b.foreseen() < subsetTuning.leastBudget) {
		return threads
	}
	if i := slices.Index(threads[:], r.local[1]); i >= 0 {
		threads[i] = r.subsets
	} else if round%2 == 1 && r.stale() > 1 {
		threads[1] = r.subsets
	}
	return threads
}

// deadline returns the time by which a tour that meets every target must end to be the best so far.
func (m *model) deadline(best Tour) float64 {
	if m.isWhole(best) {
		return best.Finish - TimeEpsilon
	}
	return math.Inf(1)
}
