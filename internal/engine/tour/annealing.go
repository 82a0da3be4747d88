package tour

import (
	"math"
	"math/rand/v2"
	"slices"

	"mtvg/internal/engine/geom"
)

// localSearch improves a tour by simulated annealing over two moves: ruin and recreate, which
// removes strings of nearby stops and inserts them again (Christiaens and Vanden Berghe, 2020), and 2-opt.
type localSearch struct {
	worker         *worker
	random         *rand.Rand
	current, trial *route
	backward       *model // the mirror, for latest times
	// missRate is the share of recent moves with a delta evaluation that turned out to miss a window.
	missRate float64
	scores   []float64 // scratch, by visit
	removed  []int
}

// improve runs a local search from a tour until the worker is stopped.
func improve(w *worker, m *model, first Tour, seed uint64) {
	s := &localSearch{
		worker: w, random: rand.New(rand.NewPCG(seed, 1)),
		current: newRoute(m), trial: newRoute(m), backward: m.mirror(),
	}
	s.current.load(first.order())
	s.trial.copyFrom(s.current)
	s.recreate(len(s.trial.absent), true)
	s.adopt()
	for moves := annealingTuning.firstCycle * float64(len(m.targets)+1); !w.stopped; moves *= annealingTuning.cycleGrowth {
		if w.best.Exists() {
			s.current.load(w.best.order())
		}
		meanLeg := (s.current.finish() - m.origin.open.Lo) / float64(s.current.stops()+1)
		temperature, cooling := annealingTuning.hot*meanLeg, math.Pow(annealingTuning.cold/annealingTuning.hot, 1/moves)
		for range int(moves) {
			temperature *= cooling
			s.move(-temperature * math.Log(1-s.random.Float64()))
			if !s.book() {
				return
			}
		}
	}
}

// book passes the steps taken to the worker, and reports whether to go on.
func (s *localSearch) book() bool {
	steps := 1 + s.current.steps + s.trial.steps
	s.current.steps, s.trial.steps = 0, 0
	return s.worker.spend(steps)
}

// move tries one change, and keeps it if it loses no priority and at most the allowance of time,
// which the caller draws by the Metropolis criterion.
func (s *localSearch) move(allowance float64) {
	if s.random.Float64() < annealingTuning.twoOptRate {
		if !s.twoOpt(allowance) {
			return
		}
	} else if !s.ruinAndRecreate(allowance) {
		return
	}
	switch worse := ComparePriority(s.trial.loss(), s.current.loss()); {
	case worse < 0, worse == 0 && s.trial.finish() <= s.current.finish()+allowance:
		s.adopt()
	case worse > 0 && len(s.current.absent) > 0 && s.random.Float64() < annealingTuning.retreatRate:
		s.adopt() // giving up a target now and then is the way out of a dead end
	}
}

// adopt makes the trial the current route.
func (s *localSearch) adopt() {
	s.current, s.trial = s.trial, s.current
	d, best := s.current, s.worker.best
	if more := ComparePriority(d.priority, best.Priority+d.loss()); more > 0 || more == 0 && d.finish() < best.Finish {
		s.worker.offer(d.tour())
	}
}

// twoOpt makes the trial the current route with a stretch reversed, the best that has a random
// stop at one end. It reports false if the two new legs alone cost more than the allowance.
func (s *localSearch) twoOpt(allowance float64) bool {
	d := s.current
	if d.stops() < 2 {
		return false
	}
	fixed, pace := s.random.IntN(d.stops()+1), 1/d.problem.Speed
	var before, last int // the stretch begins after one and ends at the other
	best := allowance
	for other := 0; other <= d.stops(); other++ {
		i, j := min(fixed, other), max(fixed, other)
		if j-i < 2 {
			continue
		}
		a, b, c, e := &d.visits[i], &d.visits[i+1], &d.visits[j], &d.visits[j+1]
		if (a.at.Dist(c.at)+d.straight(b.at, e))*pace-b.gap-e.gap >= best {
			continue
		}
		in, ok := d.next(a, c.target, a.leave()+best+b.gap+e.gap)
		if !ok {
			continue
		}
		// The first stop is now met when the last was, if it is open then.
		turned := *b
		turned.time = min(max(c.time, b.open.Lo), b.open.Hi)
		if out, ok := d.next(&turned, e.target, math.Inf(1)); ok && in.gap+out.gap-b.gap-e.gap < best {
			best, before, last = in.gap+out.gap-b.gap-e.gap, i, j
		}
	}
	d.steps += d.stops() / estimatesPerStep
	if last == 0 {
		return false
	}
	s.trial.copyFrom(d)
	slices.Reverse(s.trial.visits[before+1 : last+1])
	s.trial.retime(before+1, last)
	return true
}

// straight returns the distance from a point to a visit, which is none if that may be anywhere.
func (d *route) straight(p geom.Vec, to *visit) float64 {
	if to.arrival == Anywhere {
		return 0
	}
	return p.Dist(to.at)
}
