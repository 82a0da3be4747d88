package reach

import (
	"math"
	"math/rand/v2"
	"slices"

	"mtvg/internal/engine/anneal"
	"mtvg/internal/engine/tour"
)

// localSearch improves a route, as the routes of an anneal.Search. A move edits the trial, a copy of the current route.
type localSearch struct {
	*meter
	moves                *anneal.Search
	random               *rand.Rand
	current, trial, best *route
	// recent is the best route that was adopted since it was last taken, if fresh is set.
	recent *route
	fresh  bool
	// cost is what it lowers.
	cost func(*route) score
	// An insertion pays perDelay for each second by which it delays the next stop, and perDetour for each of its detour.
	perDelay, perDetour float64

	// A cycle cools over some moves. Its temperatures are in units of meanLeg.
	cycle, moved, meanLeg float64
	// daring scales the slack that an insertion may use. Over 1, it may crowd out other stops.
	daring float64
	// greedy is set while the first route is built, without blinks or noise.
	greedy bool
	// copied is set once the move has made the trial.
	copied bool
	// nearTo is the target whose candidate lists the move has made, or end.
	nearTo    int32
	met, left anneal.Ranking

	legs, batch []int32 // scratch
	openings    []opening
}

func newLocalSearch(a *atlas, seed uint64) *localSearch {
	s := &localSearch{meter: a.meter, random: rand.New(rand.NewPCG(seed, 2)), current: newRoute(a), cost: (*route).score}
	s.perDelay, s.perDetour = 1, tuning.detourWeight
	s.moves = anneal.New(s, len(a.targets), &tuning.moves, s.random)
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
	s.daring, s.greedy = 1, true
	s.repair(anneal.FarthestFirst, anneal.ByClosing)
	r.relax(1, r.length(), true)
	s.repair()
	s.best.copyFrom(r)
	s.greedy, s.fresh, s.cycle, s.moved = false, false, 0, 0
	s.Keep()
}

// run makes moves for some steps.
func (s *localSearch) run(steps int64) {
	for until := s.steps + steps; s.steps < until && !s.expired(); s.moved++ {
		if s.moved >= s.cycle {
			s.reheat()
		}
		s.moves.Try(s.meanLeg * anneal.Cool(tuning.heat, s.moved/s.cycle))
		s.steps += 4
	}
}

// reheat begins a cycle, longer than the last, from the best route.
func (s *localSearch) reheat() {
	s.current.copyFrom(s.best)
	stops := float64(s.current.length() + 1)
	s.cycle, s.moved = max(s.cycle*tuning.cycleGrowth, tuning.firstCycle*stops), 0
	s.meanLeg = s.cost(s.current).finish / stops
}

// Begin starts a move.
func (s *localSearch) Begin() {
	s.daring, s.copied, s.nearTo = 1, false, end
	if s.timed && s.random.Float64() < tuning.daringRate {
		s.daring = 2
	}
}

// edit returns the trial, which is copied only when the move first changes it.
func (s *localSearch) edit() *route {
	if !s.copied {
		s.trial.copyFrom(s.current)
		s.copied = true
	}
	return s.trial
}

// edited returns the route as the move has left it so far.
func (s *localSearch) edited() *route {
	if s.copied {
		return s.trial
	}
	return s.current
}

// Loss puts priority before time. Now and then it lets a route that leaves targets out lose some more.
func (s *localSearch) Loss() float64 {
	now, was := s.cost(s.trial), s.cost(s.current)
	switch more := tour.ComparePriority(now.priority, was.priority); {
	case more == 0:
		return now.finish - was.finish
	case more > 0 || len(s.current.absent) > 0 && s.random.Float64() < tuning.retreatRate:
		return math.Inf(-1)
	}
	return math.Inf(1)
}

// Keep makes the trial the current route.
func (s *localSearch) Keep() {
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

// Undo has nothing to do, as the next move makes a new trial.
func (s *localSearch) Undo() {}
