package reach

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/tour"
)

// expansion counts what one state has tried.
type expansion struct {
	from     *state
	searches int
	blocked  int
	far      bool    // the goals are round a corner, and a state nearer to them has been offered
	length   float64 // of the last path
	early    bool    // that path had to wait for its goal to come out of a wall
	delayed  bool    // a later try has been offered
}

// expand goes on from a state: along its guide if it has one, or else to the planned goal, and then
// to the others, the likeliest first.
func (d *driver) expand(s *state) {
	x := &expansion{from: s}
	if d.rejoin(x) {
		return
	}
	if d.target == nil {
		d.settled = d.try(x, &goal{node: d.Finish, times: geom.Range{Hi: d.Deadline}}) && s.room == 0 && d.width == 1
		return
	}
	slots := d.slotsFrom(s)
	if len(slots) == 0 {
		return
	}
	for _, g := range d.plannedGoals(slots[0]) {
		if d.try(x, &g) && d.width == 1 && !x.early {
			d.settled = s.room == 0
			return
		}
	}
	// From afar every goal takes a search, and most take the same corners.
	mostSearches := d.sides
	if x.far && x.length > tuning.afar*d.target.Reach && !x.early {
		mostSearches = d.width - 1
	}
	if x.searches > mostSearches {
		return
	}
	for i := range d.rank(s, slots) {
		if d.sorted[i].estimate >= d.cutoff() || x.searches > mostSearches || x.blocked > d.width*d.sides {
			return
		}
		d.try(x, &d.sorted[i])
	}
	if len(d.sorted) == 0 { // there is no place in these slots, but there may be in later ones
		d.wait(course{base: s, aim: s.at, score: max(s.score, s.time), beyond: s.toGo}, s, slots[len(slots)-1].Times.Hi-s.time+tour.TimeEpsilon, d.cell)
	}
}

// slotsFrom returns the first few slots that a straight line from a state could make, the planned one first.
func (d *driver) slotsFrom(s *state) []*slot {
	t := d.target
	catchable := func(in *slot) bool {
		d.steps++
		return !in.in.Catch(s.at, s.time, d.Speed, t.Reach+reachSlack).Intersect(in.Times).Empty()
	}
	var slots []*slot
	if catchable(d.appointment.slot) {
		slots = append(slots, d.appointment.slot)
	}
	for k := t.alive(0, s.time); k < len(t.slots) && len(slots) < d.slots && t.slots[k].Times.Lo < d.cutoff(); k++ {
		if in := &t.slots[k]; in != d.appointment.slot && catchable(in) {
			slots = append(slots, in)
		}
	}
	return slots
}

// rank sorts the goals of some slots by a straight line from a state, and returns how many there are.
func (d *driver) rank(s *state, slots []*slot) int {
	d.sorted = d.sorted[:0]
	for _, in := range slots {
		goals := d.otherGoals(in, s.time)
		for _, g := range goals {
			if met := g.node.Intercept(s.at, s.time, g.times, d.Speed, leg.Forward); !math.IsInf(met, 1) {
				g.estimate = d.scoreAt(&g, met)
				d.sorted = append(d.sorted, g)
			}
		}
		d.spend(len(goals))
	}
	slices.SortStableFunc(d.sorted, func(a, b goal) int { return cmp.Compare(a.estimate, b.estimate) })
	return len(d.sorted)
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
