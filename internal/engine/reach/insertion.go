package reach

import (
	"math"
	"slices"

	"mtvg/internal/engine/anneal"
	"mtvg/internal/engine/geom"
)

// opening is a place in a route at which a target might be inserted.
type opening struct {
	after  int // the stop that it would follow
	entry  entry
	offset geom.Vec
	// detour ranks the openings, and the next stop is delayed by about least or more.
	detour, least float64
}

// repair inserts the trial's pending targets, and those that it then no longer passes. The ones
// that fit nowhere are left out. The first of them are sorted by each order in turn.
func (s *localSearch) repair(orders ...anneal.Order) {
	r := s.trial
	for round := 0; ; round++ {
		s.legs = r.legs(s.legs)
		r.uncover(s.legs)
		s.batch, r.pending = append(s.batch[:0], r.pending...), r.pending[:0]
		s.batch = slices.DeleteFunc(s.batch, func(number int32) bool { return !s.expired() && r.pass(int(number)) })
		if len(s.batch) == 0 {
			return
		}
		s.moves.Shuffle(s.batch)
		for _, by := range orders {
			s.moves.Sort(s.batch, by)
		}
		orders = nil
		for i, target := range s.batch {
			number := int(target)
			if round == tuning.repairRounds || s.expired() || (i == 0 || !r.pass(number)) && !s.insert(number, round) {
				r.absent = append(r.absent, number)
			}
		}
	}
}

// insert gives a target a stop where that delays the trial least, and reports whether there is any place.
func (s *localSearch) insert(number, round int) bool {
	r, t := s.trial, &s.targets[number]
	if r.timed {
		r.setSlack()
	}
	tries := tuning.openings
	if t.timeless && !r.walled && !r.timed {
		tries = 1 // the estimates are as good as exact
	}
	s.listOpenings(t)
	var best stop
	chosen := s.moves.Cheapest(math.Inf(1), tries, func(opening int32, most float64) float64 {
		o := &s.openings[opening]
		before, was := &r.stops[o.after], &r.stops[o.after+1]
		v, after := stop{target: number, entry: o.entry, offset: o.offset}, *was
		if !r.meet(before, &v) || !r.meet(&v, &after) {
			return math.Inf(1)
		}
		r.slide(before, &v, &after)
		delay := after.time - was.time
		if r.timed && delay > s.daring*was.slack+timeSlack {
			return math.Inf(1)
		}
		cost := s.perDelay*delay + s.perDetour*o.detour
		if cost < most {
			best = v
		}
		return cost
	})
	if chosen < 0 {
		return false
	}
	place := s.openings[chosen].after + 1
	r.stops, r.cover[number] = slices.Insert(r.stops, place, best), stopped
	if round < tuning.slidingRounds {
		r.relax(place-1, place+1, round < tuning.sheddingRounds)
	} else {
		r.retime(place + 1)
	}
	return true
}

// listOpenings offers the search a target's openings, as straight lines estimate them.
func (s *localSearch) listOpenings(t *target) {
	r := s.trial
	s.openings = s.openings[:0]
	entries, looked := t.entries, 0
	for i := range len(r.stops) - 1 {
		before, after := &r.stops[i], &r.stops[i+1]
		for len(entries) > 0 && t.slots[entries[0].slot].closes < before.leave-timeSlack {
			entries = entries[1:]
		}
		for k, e := range entries {
			if r.timed && e.time > after.time+s.daring*after.slack+timeSlack || k == tuning.entriesTried {
				break
			}
			looked++
			if o, ok := r.estimate(t, e, before, after); ok && (s.greedy || !s.moves.Blinks()) {
				o.after = i
				s.moves.Offer(anneal.Place{Number: int32(len(s.openings)), Guess: o.detour, Least: s.perDelay * o.least})
				s.openings = append(s.openings, o)
			}
		}
	}
	r.spend(1 + looked/estimatesPerStep)
}

// estimate returns the opening for a target between two stops, unless that is plainly too late.
func (r *route) estimate(t *target, e entry, before, after *stop) (opening, bool) {
	in, time := &t.slots[e.slot], before.leave
	centre := in.in.Position
	if !t.timeless {
		if time < e.time {
			time = e.time
		}
		k := t.alive(e.slot, time)
		if k == len(t.slots) {
			return opening{}, false
		}
		in = &t.slots[k]
		time = in.Times.Clamp(max(time, before.leave+(in.in.At(time).Dist(before.from)-t.Reach)*r.pace))
		centre = in.in.At(time)
	}
	anywhere := after.target == end && r.Finish == nil
	next := after.at
	if anywhere {
		next = before.from
	}
	o := opening{entry: e, offset: geom.Closest(centre, before.from, next).Sub(centre).Limit(t.Reach)}
	at := centre.Add(o.offset)
	there := before.leave + before.from.Dist(at)*r.pace
	if !t.timeless && in.in.Still() && there > in.closes+2*t.Reach*r.pace+timeSlack {
		return o, false
	}
	if there < e.time {
		there = e.time
	}
	there += t.Dwell
	if !anywhere {
		there += at.Dist(next) * r.pace
	}
	o.detour = there - before.leave - after.travel
	o.least = o.detour - after.idle
	if after.bend != nil {
		o.detour = there - before.leave - before.from.Dist(next)*r.pace
	}
	if !t.timeless {
		o.least = o.least*tuning.trust - t.Reach*r.pace
	}
	if !in.open {
		o.offset = geom.Vec{}
	}
	if t.Keep > 0 {
		o.offset = t.outside(o.offset, next.Sub(before.from))
	}
	return o, !r.timed || o.least <= after.slack+timeSlack
}
