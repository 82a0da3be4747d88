package reach

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/tour"
)

// localSearch improves a route by simulated annealing over two moves: ruin and recreate, which
// removes strings of nearby stops and inserts their targets again, and 2-opt.
type localSearch struct {
	*meter
	random               *rand.Rand
	current, trial, best *route
	// recent is the best route that was adopted since it was last taken, if fresh is set.
	recent *route
	fresh  bool
	// cost is what it lowers.
	cost func(*route) score

	cycle, movesLeft     float64
	temperature, cooling float64
	// daring scales the slack that an insertion may use. Over 1, it may crowd out other stops.
	daring, blinkRate float64

	legs     []int32 // scratch
	batch    []int
	openings []opening
	misses   []float64 // by target
}

func newLocalSearch(a *atlas, seed uint64) *localSearch {
	s := &localSearch{meter: a.meter, random: rand.New(rand.NewPCG(seed, 2)), current: newRoute(a), cost: (*route).score}
	s.misses = make([]float64, len(a.targets))
	for _, r := range []**route{&s.trial, &s.best, &s.recent} {
		*r = &route{atlas: a}
		(*r).copyFrom(s.current)
	}
	return s
}

// begin starts afresh from some meetings in their order, and inserts the other targets. A meeting
// without a slot is made as soon as it can be.
func (s *localSearch) begin(meetings []appointment) {
	r := s.trial
	r.stops, r.absent, r.pending = append(r.stops[:1], r.stops[len(r.stops)-1]), r.absent[:0], r.pending[:0]
	for number := range r.cover {
		r.cover[number] = loose
	}
	for _, a := range meetings {
		v := stop{target: a.target, offset: a.arrive}
		if a.slot != nil {
			v.entry = entry{a.slot.number, a.time}
		}
		if last := len(r.stops) - 1; r.cover[a.target] == loose && !s.expired() && r.meet(&r.stops[last-1], &v) {
			r.stops, r.cover[a.target] = slices.Insert(r.stops, last, v), stopped
		}
	}
	for number, cover := range r.cover {
		if cover == loose {
			r.loosen(number)
		}
	}
	r.relax(1, r.length(), true)
	s.daring, s.blinkRate = 1, 0
	s.measureMisses()
	s.repair(func(a, b int) int { return cmp.Or(s.byDeadline(a, b), s.byMiss(a, b)) })
	r.relax(1, r.length(), true)
	s.repair(nil)
	s.best.copyFrom(r)
	s.fresh, s.cycle, s.movesLeft = false, 0, 0
	s.adopt()
}

// run makes moves for some steps.
func (s *localSearch) run(steps int64) {
	for until := s.steps + steps; s.steps < until && !s.expired(); s.movesLeft-- {
		if s.movesLeft <= 0 {
			s.reheat()
		}
		s.temperature *= s.cooling
		s.move(-s.temperature * math.Log(1-s.random.Float64()))
		s.steps += 4
	}
}

// reheat begins a cycle, longer than the last, from the best route.
func (s *localSearch) reheat() {
	s.current.copyFrom(s.best)
	stops := float64(s.current.length() + 1)
	s.cycle = max(s.cycle*tuning.cycleGrowth, tuning.firstCycle*stops)
	s.movesLeft, s.cooling = s.cycle, math.Pow(tuning.cold/tuning.hot, 1/s.cycle)
	s.temperature = tuning.hot * s.cost(s.current).finish / stops
}

// move tries one change, and keeps it if it loses no priority and at most the allowance of time.
func (s *localSearch) move(allowance float64) {
	s.daring, s.blinkRate = 1, tuning.blinkRate
	if s.timed && s.random.Float64() < tuning.daringRate {
		s.daring = 2
	}
	if s.random.Float64() < tuning.twoOptRate {
		if !s.twoOpt(allowance) {
			return
		}
	} else {
		s.ruin()
	}
	s.recreate()
	now, was := s.cost(s.trial), s.cost(s.current)
	lost := tour.ComparePriority(now.priority, was.priority) < 0
	if now.beats(was, -allowance) || lost && len(s.current.absent) > 0 && s.random.Float64() < tuning.retreatRate {
		s.adopt()
	}
}

// adopt makes the trial the current route.
func (s *localSearch) adopt() {
	s.current, s.trial = s.trial, s.current
	now := s.cost(s.current)
	if now.beats(s.cost(s.best), timeSlack) {
		s.best.copyFrom(s.current)
	}
	if !s.fresh || now.beats(s.cost(s.recent), timeSlack) {
		s.recent.copyFrom(s.current)
		s.fresh = true
	}
}

// ruin makes the trial the current route less some strings of stops, the first at random and the
// rest as near to it as may be.
func (s *localSearch) ruin() {
	r := s.trial
	r.copyFrom(s.current)
	centre := 1 + s.random.IntN(max(r.length(), 1))
	seed := r.stops[centre].at
	for strings := 1 + s.random.IntN(tuning.mostStrings); strings > 0 && r.length() > 0; strings-- {
		length := 1 + s.random.IntN(min(tuning.longestString, r.length()/2+1, r.length()))
		from := min(max(centre-s.random.IntN(length), 1), r.length()+1-length)
		r.remove(from, from+length)
		r.relax(from-1, from, true)
		least := math.Inf(1)
		for i := 1; i <= r.length(); i++ {
			if step := r.stops[i].at.Sub(seed); step.Dot(step) < least && (i < from-2 || i > from+1) {
				centre, least = i, step.Dot(step)
			}
		}
	}
}

// twoOpt makes the trial the current route with a stretch reversed, the best that has a random stop
// at one end. It reports false if the two new legs alone cost more than the allowance.
func (s *localSearch) twoOpt(allowance float64) bool {
	stops, length := s.current.stops, s.current.length()
	fixed, best := s.random.IntN(length+1), allowance
	var before, last int // the stretch begins after one and ends at the other
	for other := range length + 1 {
		i, j := min(fixed, other), max(fixed, other)
		if j-i < 2 {
			continue
		}
		a, b, c, d := &stops[i], &stops[i+1], &stops[j], &stops[j+1]
		change := a.from.Dist(c.at)*s.pace - b.travel - d.travel
		if d.target != end || s.Finish != nil {
			change += b.from.Dist(d.at) * s.pace
		}
		if change < best && s.random.Float64() > tuning.twoOptBlinkRate {
			best, before, last = change, i, j
		}
	}
	s.spend(length / (2 * estimatesPerStep))
	if last == 0 {
		return false
	}
	r := s.trial
	r.copyFrom(s.current)
	// A leg inside the stretch now ends at its other end.
	s.legs = r.legs(s.legs)
	for number, leg := range r.cover {
		if leg >= 0 && int(s.legs[leg+1]) > before+1 && int(s.legs[leg+1]) <= last {
			r.cover[number] = int32(stops[s.legs[leg+1]-1].target)
		}
	}
	slices.Reverse(r.stops[before+1 : last+1])
	r.relax(before, before+1, true)
	r.relax(min(last, r.length()), last+1, true)
	return true
}

// recreate repairs the trial, in one of several orders, and gives a few absent targets another try.
func (s *localSearch) recreate() {
	r := s.trial
	for range min(len(r.absent), tuning.absentTried) {
		i := s.random.IntN(len(r.absent))
		r.pending = append(r.pending, r.absent[i])
		r.absent[i] = r.absent[len(r.absent)-1]
		r.absent = r.absent[:len(r.absent)-1]
	}
	var order func(a, b int) int
	switch choice := s.random.IntN(4); {
	case choice == 0 && s.timed:
		order = func(a, b int) int { return cmp.Compare(s.targets[b].Priority, s.targets[a].Priority) }
	case choice == 1 && s.timed:
		order = s.byDeadline
	case choice != 3:
		s.legs = r.legs(s.legs)
		r.uncover(s.legs)
		s.measureMisses()
		order = s.byMiss
	}
	s.repair(order)
}

func (s *localSearch) byDeadline(a, b int) int {
	closes := func(t *target) float64 { return t.slots[len(t.slots)-1].passed }
	return cmp.Compare(closes(&s.targets[a]), closes(&s.targets[b]))
}

// byMiss puts the farthest target first. The detour to it may well pass the others.
func (s *localSearch) byMiss(a, b int) int { return cmp.Compare(s.misses[b], s.misses[a]) }

// measureMisses estimates how far the trial stays from the reach of each pending target.
func (s *localSearch) measureMisses() {
	r := s.trial
	for _, number := range r.pending {
		t := &r.targets[number]
		centre, least := t.slots[0].in.At(t.slots[0].Times.Lo), math.Inf(1)
		for i := 1; i < len(r.stops); i++ {
			if gap := geom.Closest(centre, r.stops[i-1].from, r.stops[i].at).Sub(centre); gap.Dot(gap) < least {
				least = gap.Dot(gap)
			}
		}
		s.misses[number] = (math.Sqrt(least) - t.Reach) * (1 + s.blinkRate*tuning.missNoise*s.random.Float64())
	}
	s.spend(len(r.pending) * len(r.stops) / (4 * estimatesPerStep))
}
