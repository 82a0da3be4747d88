package reach

import (
	"cmp"
	"slices"
)

// What a route does with a target, besides passing it on some leg.
const (
	stopped = -2 // it has a stop
	loose   = -3 // it is waiting to be inserted, or left out
)

// route is a tour being edited. It has stops for some targets, and passes others on its legs.
type route struct {
	*atlas
	stops []stop // the start first and the finish last
	// cover is, by target, stopped, loose, or the target of the stop that ends the leg which passes it.
	cover []int32
	// pending holds the loose targets that are to be inserted, and absent those that are left out.
	pending []int32
	absent  []int
}

func newRoute(a *atlas) *route {
	start := stop{target: end, at: a.Start.At(0), from: a.Start.At(0), exit: &stand{node: a.Start, at: a.Start.At(0)}}
	finish := stop{target: end, stand: start.exit}
	if a.Finish != nil && a.Finish != a.Start {
		finish.stand = &stand{node: a.Finish, at: a.Finish.At(0)}
	}
	r := &route{atlas: a, stops: []stop{start, finish}, cover: slices.Repeat([]int32{loose}, len(a.targets))}
	r.retime(1)
	return r
}

func (r *route) copyFrom(o *route) {
	r.stops, r.cover = append(r.stops[:0], o.stops...), append(r.cover[:0], o.cover...)
	r.pending, r.absent = r.pending[:0], append(r.absent[:0], o.absent...)
	r.spend(1 + len(r.stops)/copiesPerStep)
}

// length returns the number of stops at targets.
func (r *route) length() int { return len(r.stops) - 2 }

// stopOf returns the place in the route of a target that has a stop.
func (r *route) stopOf(target int32) int {
	i := 1
	for r.stops[i].target != int(target) {
		i++
	}
	return i
}

func (r *route) score() score {
	s := score{r.priority, r.stops[len(r.stops)-1].time}
	for _, number := range r.absent {
		s.priority -= r.targets[number].Priority
	}
	if len(r.absent) == len(r.targets) {
		s.priority = 0 // whatever the rounding
	}
	return s
}

// loosen makes a target pending.
func (r *route) loosen(number int) {
	r.cover[number], r.pending = loose, append(r.pending, int32(number))
}

// remove takes out the stops from one up to another, and leaves the rest untimed.
func (r *route) remove(from, to int) {
	for i := from; i < to; i++ {
		r.loosen(r.stops[i].target)
	}
	r.stops = slices.Delete(r.stops, from, to)
}

// retime times the stops from one on, and removes those that it misses.
func (r *route) retime(from int) {
	r.spend(2 * (len(r.stops) - from) / copiesPerStep)
	for i := from; i < len(r.stops); {
		switch {
		case r.meet(&r.stops[i-1], &r.stops[i]) || len(r.stops) == 2:
			i++
		case r.stops[i].target == end:
			i--
			fallthrough
		default:
			r.remove(i, i+1)
		}
	}
}

// relax slides the stops from one to another, and times the route from there on. If shed is set,
// a stop whose target would be passed without it is removed.
func (r *route) relax(from, to int, shed bool) {
	from = max(from, 1)
	i := from
	for ; i <= min(to, r.length()); i++ {
		before, s, after := &r.stops[i-1], &r.stops[i], &r.stops[i+1]
		if !r.meet(before, s) || !r.meet(s, after) {
			break
		}
		if shed && r.shed(i) {
			i--
			to--
			continue
		}
		r.slide(before, s, after)
	}
	r.retime(min(i, len(r.stops)-1))
}

// shed removes a stop if the leg between its neighbours passes its target, and reports whether it did.
func (r *route) shed(i int) bool {
	before, number, after := &r.stops[i-1], r.stops[i].target, r.stops[i+1]
	if !r.targets[number].passable || !r.meet(before, &after) || after.time > r.stops[i+1].time+timeSlack || !r.passed(number, before, &after) {
		return false
	}
	r.stops[i+1], r.cover[number] = after, int32(after.target)
	r.stops = slices.Delete(r.stops, i, i+1)
	return true
}

// legs returns, for each value of cover plus one, the stop that ends that leg, or zero if it is gone.
func (r *route) legs(scratch []int32) []int32 {
	scratch = append(scratch[:0], make([]int32, len(r.targets)+1)...)
	for i := 1; i < len(r.stops); i++ {
		scratch[r.stops[i].target+1] = int32(i)
	}
	return scratch
}

// uncover makes pending each target that its leg no longer passes.
func (r *route) uncover(legs []int32) {
	looked := 0
	for number, leg := range r.cover {
		if leg < end {
			continue
		}
		i := legs[leg+1]
		if i > 0 && r.stops[i].checked && r.targets[number].timeless {
			continue
		}
		looked++
		if i == 0 || !r.passed(number, &r.stops[i-1], &r.stops[i]) {
			r.loosen(number)
		}
	}
	for i := range r.stops {
		r.stops[i].checked = true
	}
	r.spend(len(r.cover)/(2*copiesPerStep) + looked/(2*estimatesPerStep))
}

// pass looks for a leg that passes a target, and reports whether there is one.
func (r *route) pass(number int) bool {
	if !r.targets[number].passable {
		return false
	}
	r.spend(len(r.stops) / (4 * estimatesPerStep))
	for i := 1; i < len(r.stops); i++ {
		if r.passed(number, &r.stops[i-1], &r.stops[i]) {
			r.cover[number] = int32(r.stops[i].target)
			return true
		}
	}
	return false
}

// setSlack works out the stops' slack, as if their targets stood still.
func (r *route) setSlack() {
	last := &r.stops[len(r.stops)-1]
	last.slack = r.Deadline - last.time
	for i := r.length(); i > 0; i-- {
		s, after := &r.stops[i], &r.stops[i+1]
		s.slack = min(s.slot.closes-s.time, after.slack+after.idle)
	}
	r.spend(len(r.stops) / copiesPerStep)
}

// itinerary returns the route's meetings in their order, those in passing too.
func (r *route) itinerary() itinerary {
	passing, legs := make([][]appointment, len(r.stops)), r.legs(nil)
	for number, leg := range r.cover {
		if leg < end {
			continue
		}
		i := legs[leg+1]
		if a, ok := r.passes(number, &r.stops[i-1], &r.stops[i]); ok {
			passing[i] = append(passing[i], a)
		}
	}
	var plan itinerary
	for i := 1; i < len(r.stops); i++ {
		slices.SortStableFunc(passing[i], func(a, b appointment) int { return cmp.Compare(a.time, b.time) })
		plan.appointments = append(plan.appointments, passing[i]...)
		if s := &r.stops[i]; s.target != end {
			plan.appointments = append(plan.appointments, appointment{s.target, s.slot, s.time, s.offset, s.from.Sub(s.slot.out.At(s.leave)), s.bend})
		} else {
			plan.lastBend = s.bend
		}
	}
	r.spend(len(r.cover))
	return plan
}
