package reach

import (
	"math"
	"slices"

	"mtvg/internal/engine/anneal"
	"mtvg/internal/engine/geom"
)

// Seed returns a target that has a stop or, now and then, one that is left out. One that is met in passing decides nothing.
func (s *localSearch) Seed() int32 {
	r := s.current
	switch {
	case len(r.absent) > 0 && (r.length() == 0 || s.random.Float64() < tuning.absentSeedRate):
		return s.AnyAbsent()
	case r.length() == 0:
		return end
	}
	return int32(r.stops[1+s.random.IntN(r.length())].target)
}

func (s *localSearch) Missing() int { return len(s.current.absent) }

func (s *localSearch) AnyAbsent() int32 {
	return int32(s.current.absent[s.random.IntN(len(s.current.absent))])
}

func (s *localSearch) Stops(target int32) int {
	if r := s.edited(); r.cover[target] == stopped {
		return r.length()
	}
	return 0
}

// Near ranks the current route's stops, and the targets that it leaves out. Stops slide, so no list outlasts its move.
func (s *localSearch) Near(target int32) (met, absent []int32) {
	if s.nearTo == target {
		return s.met.Items, s.left.Items
	}
	r, seed := s.current, s.targets[target].whereabouts(0)
	time := 0.0
	if r.cover[target] == stopped {
		v := &r.stops[r.stopOf(target)]
		seed, time = v.at, v.time
	}
	s.nearTo = target
	s.met.Reset(s.met.Items)
	s.left.Reset(s.left.Items)
	for i := 1; i <= r.length(); i++ {
		if step := r.stops[i].at.Sub(seed); r.stops[i].target != int(target) {
			s.met.Add(step.Dot(step), int32(r.stops[i].target), tuning.neighbours)
		}
	}
	for _, number := range r.absent {
		step := s.targets[number].whereabouts(time).Sub(seed)
		s.left.Add(step.Dot(step), int32(number), tuning.neighbours)
	}
	s.spend((r.length() + 2*len(r.absent)) / (2 * estimatesPerStep))
	return s.met.Items, s.left.Items
}

// whereabouts returns a target's place at a time, or when it is next open, or else when it last is.
func (t *target) whereabouts(time float64) geom.Vec {
	in := &t.slots[min(t.alive(0, time), len(t.slots)-1)]
	return in.in.At(in.Times.Clamp(time))
}

// Remove takes a string of stops out, and lets those beside the gap slide.
func (s *localSearch) Remove(target int32, back, length int) (sides [2]int32, ok bool) {
	r := s.edit()
	from := min(max(r.stopOf(target)-back, 1), r.length()+1-length)
	r.remove(from, from+length)
	sides = [2]int32{int32(r.stops[from-1].target), int32(r.stops[from].target)}
	r.relax(from-1, from, true)
	return sides, true
}

func (s *localSearch) Retry(target int32) {
	r := s.edit()
	if i := slices.Index(r.absent, int(target)); i >= 0 {
		r.pending, r.absent = append(r.pending, target), slices.Delete(r.absent, i, i+1)
	}
}

// Recreate repairs the trial.
func (s *localSearch) Recreate(float64) bool {
	s.edit()
	s.repair(s.moves.ChooseOrder(s.timed))
	return true
}

// Key takes a target to be as far as the trial stays from its reach. The detour to the farthest may well pass the others.
func (s *localSearch) Key(by anneal.Order, target int32) float64 {
	r, t := s.trial, &s.targets[target]
	switch by {
	case anneal.ByWorth:
		return -t.Priority
	case anneal.ByClosing:
		return t.slots[len(t.slots)-1].passed
	}
	centre, least := t.whereabouts(0), math.Inf(1)
	for i := 1; i < len(r.stops); i++ {
		if gap := geom.Closest(centre, r.stops[i-1].from, r.stops[i].at).Sub(centre); gap.Dot(gap) < least {
			least = gap.Dot(gap)
		}
	}
	s.spend(len(r.stops) / (4 * estimatesPerStep))
	if s.greedy {
		return t.Reach - math.Sqrt(least)
	}
	return (t.Reach - math.Sqrt(least)) * (1 + tuning.missNoise*s.random.Float64())
}

// Join is 2-opt. It reverses the stretch between two stops, with one or the other, and repairs what that no longer passes.
func (s *localSearch) Join(a, b int32, allowance float64) (changed, ok bool) {
	stops, i, j := s.current.stops, s.current.stopOf(a), s.current.stopOf(b)
	shift := s.random.IntN(2)
	before, last := min(i, j)-shift, max(i, j)-shift // the stretch begins after one and ends at the other
	first, after := &stops[before+1], &stops[last+1]
	change := stops[before].from.Dist(stops[last].at)*s.pace - first.travel - after.travel
	if after.target != end || s.Finish != nil {
		change += first.from.Dist(after.at) * s.pace
	}
	s.steps++
	if last-before < 2 || change >= allowance {
		return false, false
	}
	r := s.edit()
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
	return true, s.Recreate(allowance)
}
