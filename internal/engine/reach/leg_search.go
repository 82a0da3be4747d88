package reach

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/tour"
)

// legSearch is the search for one leg: A* in space and time, on a graph that grows where it is
// needed. A state first tries the shortest path to each goal. Only where a body is in the way does it
// get successors: beside the body, out of its way, or later in the same place.
type legSearch struct {
	appointment *appointment // nil for the leg to the finish
	target      *target
	onward      *geom.Vec // where the robot makes for afterwards, if anywhere
	planned     []goal
	goals       map[*slot][]goal

	open geom.Heap[*state] // by score
	// deep holds the states that make headway, the latest first. It finds a way that needs a long
	// wait, before open has tried every short one.
	deep     geom.Heap[*state]
	seen     map[[3]int64]bool
	arrivals []*state // the best first
	settled  bool     // the planned goal was met with nobody in the way
	sorted   []goal   // scratch
}

// leg returns the best few states in which an appointment has been kept, or the finish reached if that is nil.
func (d *driver) leg(starts []*state, a *appointment, onward *geom.Vec) []*state {
	if d.goals == nil {
		d.goals, d.seen = map[*slot][]goal{}, map[[3]int64]bool{}
	}
	clear(d.goals)
	clear(d.seen)
	d.appointment, d.onward, d.open, d.deep, d.arrivals, d.settled = a, onward, d.open[:0], d.deep[:0], nil, false
	if a == nil {
		d.target, d.planned = nil, []goal{{node: d.Finish, times: geom.Range{Hi: d.Deadline}}}
	} else {
		d.target, d.planned = &d.targets[a.target], d.plannedGoals(a)
	}
	for _, s := range starts {
		s.waited = 0
		d.expand(s)
	}
	const movesPerExpansion = 4 // checking a move costs about this much less
	for spent, improving := 0, 0; !d.settled && spent < d.toFind*movesPerExpansion && improving < d.toImprove*movesPerExpansion && !d.expired(); {
		s := d.next(spent/movesPerExpansion%3 == 2)
		if s == nil {
			break
		}
		cost := 1
		if d.admit(s) {
			d.expand(s)
			cost = movesPerExpansion
		}
		spent += cost
		if len(d.arrivals) > 0 {
			improving += cost
		}
	}
	return d.arrivals
}

// next returns the state to expand, or nil if none can improve on the arrivals.
func (d *driver) next(deep bool) *state {
	for len(d.open) > 0 && d.open.Least() < d.cutoff() {
		heap := &d.open
		if deep && len(d.arrivals) == 0 && len(d.deep) > 0 {
			heap = &d.deep
		}
		if _, s := heap.Pop(); !s.expanded {
			s.expanded = true
			return s
		}
	}
	return nil
}

// cutoff returns the score that a new arrival must beat.
func (d *driver) cutoff() float64 {
	if len(d.arrivals) < d.width && d.target != nil || len(d.arrivals) == 0 {
		return math.Inf(1)
	}
	return d.arrivals[len(d.arrivals)-1].score - tour.TimeEpsilon
}

// admit reports whether a state can be reached, and is not much like one that was expanded before.
func (d *driver) admit(s *state) bool {
	var key [3]int64
	if s.room > 0 {
		size := s.room * tuning.alike
		key = [3]int64{int64(math.Floor(s.at.X / size)), int64(math.Floor(s.at.Y / size)), int64(s.time * d.Speed / size)}
		if d.seen[key] && s.at != s.parent.at {
			return false
		}
	}
	if s.unchecked {
		if c := d.firstContact(geom.Between(s.parent.at, s.parent.time, s.at, s.time)); c.disc != nil {
			if s.swerves > 0 && s.swerves < tuning.mostSwerves {
				d.swerve(course{base: s.parent, aim: s.at, score: s.score}, c.disc, s.swerves+1)
			}
			return false
		}
	}
	if !d.settle(s) {
		return false
	}
	d.seen[key] = true
	return true
}

// settle gives a state its window node, and reports whether it has one. Only the corners of a path
// lack theirs. One where obstacles touch is of no use, since its side is not known.
func (d *driver) settle(s *state) bool {
	if s.node != nil {
		return true
	}
	if s.unchecked || s.at == s.parent.at {
		return d.settle(s.parent) && d.place(s)
	}
	d.spend(placeSteps)
	if sides := leg.Cut(d.Graph, s.at, geom.Vec{}, geom.Always); len(sides) == 1 {
		s.node = sides[0]
	}
	return s.node != nil
}

// expansion counts what one state has tried.
type expansion struct {
	from     *state
	searches int
	blocked  int
	cornered bool // the last corner of a path has been offered as a state
	delayed  bool // a later try has been offered
}

// expand tries the goals from a state: the planned ones, and then the others, the likeliest first.
func (d *driver) expand(s *state) {
	x := &expansion{from: s}
	for i := range d.planned {
		if d.try(x, &d.planned[i]) && d.width == 1 {
			d.settled = s.room == 0 || d.target == nil
			return
		}
	}
	if d.target == nil || x.cornered {
		return
	}
	d.sorted = d.sorted[:0]
	t := d.target
	for k, slots := t.alive(0, s.time), 0; k < len(t.slots) && slots < tuning.slotsTried && t.slots[k].Times.Lo < d.cutoff(); k++ {
		in := &t.slots[k]
		d.steps++
		if in.in.Catch(s.at, s.time, d.Speed, t.Reach+reachSlack).Intersect(in.Times).Empty() {
			continue
		}
		goals := d.otherGoals(in, s.time)
		before := len(d.sorted)
		for _, g := range goals {
			if met := g.node.Intercept(s.at, s.time, g.times, d.Speed, leg.Forward); !math.IsInf(met, 1) {
				g.estimate = d.scoreAt(&g, met)
				d.sorted = append(d.sorted, g)
			}
		}
		d.spend(len(goals) / 2)
		if len(d.sorted) > before {
			slots++
		}
	}
	slices.SortStableFunc(d.sorted, func(a, b goal) int { return cmp.Compare(a.estimate, b.estimate) })
	for i := range d.sorted {
		if d.sorted[i].estimate >= d.cutoff() || x.searches >= d.sides/2 || x.cornered && x.searches > 1 {
			return
		}
		d.try(x, &d.sorted[i])
	}
}

// scoreAt estimates the score of meeting a goal at a time.
func (d *driver) scoreAt(g *goal, met float64) float64 {
	if g.slot == nil {
		return met
	}
	leave := met + d.target.Dwell
	return d.scoreFrom(g.node.At(met).Add(g.slot.out.At(leave).Sub(g.slot.in.At(met))), leave)
}

func (d *driver) scoreFrom(at geom.Vec, leave float64) float64 {
	if d.onward == nil {
		return leave
	}
	return leave + at.Dist(*d.onward)*d.pace
}

// try takes the shortest path to a goal, and reports whether that keeps the appointment and leaves
// a way out. If not, it offers other states to try from.
func (d *driver) try(x *expansion, g *goal) bool {
	met, path, searched := d.search.Quickest(x.from.node, x.from.time, g.node, g.times)
	d.spend(placeSteps / 2)
	if searched {
		d.spend(searchSteps)
		x.searches++
	}
	if path == nil {
		if x.searches == 1 && d.target != nil { // the other goals are better judged from nearer by
			d.approach(x, g)
		}
		return false
	}
	c := course{base: x.from, score: d.scoreAt(g, met), idle: max(met-x.from.time-geom.PathLength(path)*d.pace, 0)}
	now := x.from
	for i := 1; i <= len(path) && (now.time < met || i < len(path)); i++ { // the last is the wait, if there is one
		next := &state{parent: now, at: path[min(i, len(path)-1)], time: met}
		if time := now.time + now.at.Dist(next.at)*d.pace; i < len(path)-1 || i < len(path) && time < met-tour.TimeEpsilon/100 {
			next.time = min(time, met)
		}
		if i == len(path)-1 {
			c.base = now
		}
		if hit := d.firstContact(geom.Between(now.at, now.time, next.at, next.time)); hit.disc != nil {
			d.avoid(x, c, next, hit)
			x.cornered = x.cornered || now != x.from && i < len(path)
			return false
		}
		now = next
	}
	c.aim = now.at
	if d.target == nil {
		now.score = met
		d.arrive(now)
		return true
	}
	now.node = g.node.FreezeAt(met)
	if d.visit(now, g) {
		if d.width > 1 {
			d.corner(x, c)
		}
		return true
	}
	d.corner(x, c)
	d.delay(x, c)
	return false
}

// approach offers the last corner on the way to where a goal ends, which the robot cannot make in time.
func (d *driver) approach(x *expansion, g *goal) {
	time := g.times.Clamp(d.appointment.time)
	d.spend(searchSteps)
	path := d.search.Path(x.from.node, x.from.time, g.node, time)
	if len(path) <= 2 || x.from.room > 0 || x.from.parent != nil && x.from.met == nil {
		return
	}
	now := x.from
	for _, corner := range path[1 : len(path)-1] {
		next := &state{parent: now, at: corner, time: now.time + now.at.Dist(corner)*d.pace}
		if d.firstContact(geom.Between(now.at, now.time, next.at, next.time)).disc != nil {
			break
		}
		now = next
	}
	if now != x.from {
		d.open.Push(now.time, now)
	}
}

// visit makes the visit that begins in a state, and reports whether it leaves the robot a way out.
func (d *driver) visit(arrival *state, g *goal) bool {
	left := d.stay(arrival, g)
	if left == nil {
		return false
	}
	offset := arrival.at.Sub(g.slot.in.At(arrival.time))
	left.met = &meeting{appointment{d.appointment.target, g.slot, arrival.time, offset, left.at.Sub(g.slot.out.At(left.time)), nil}, arrival}
	left.score = d.scoreFrom(left.at, left.time)
	trapped := d.trapped(left)
	if trapped && d.width == 1 {
		return false
	}
	if trapped {
		left.score += tuning.trappedPenalty * (left.score + 1)
	}
	d.arrive(left)
	return !trapped
}

// arrive keeps a state if it is among the best, unless a better one is much like it.
func (d *driver) arrive(s *state) {
	alike := func(o *state) bool {
		return d.target == nil || o.at.Dist(s.at)+math.Abs(o.time-s.time)*d.Speed <= tuning.alike*d.target.Reach+reachSlack
	}
	if slices.ContainsFunc(d.arrivals, func(o *state) bool { return alike(o) && o.score <= s.score }) {
		return
	}
	d.arrivals = append(slices.DeleteFunc(d.arrivals, alike), s)
	slices.SortStableFunc(d.arrivals, func(a, b *state) int { return cmp.Compare(a.score, b.score) })
	d.arrivals = d.arrivals[:min(len(d.arrivals), d.width)]
}
