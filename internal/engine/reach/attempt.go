package reach

import (
	"math"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/tour"
)

// try takes the shortest path to a goal, and reports whether that keeps the appointment and leaves
// a way out. If not, it offers other states to try from.
func (d *driver) try(x *expansion, g *goal) bool {
	from := x.from
	met, path, searched := d.search.Quickest(from.node, from.time, g.node, g.times)
	d.spend(placeSteps / 2)
	if searched {
		d.spend(searchSteps)
		x.searches++
	}
	if path == nil {
		if searched && x.searches == 1 && d.target != nil {
			d.approach(x, g)
		}
		return false
	}
	end := path[len(path)-1]
	x.length, x.early = geom.PathLength(path), g.slot != nil && !g.slot.fast && met == g.times.Lo && met > g.slot.Times.Lo
	c := course{score: d.scoreAt(g, met), idle: max(met-from.time-x.length*d.pace, 0)}
	if len(d.closures.discs) == 0 {
		d.closures.goal, d.closures.time, d.closures.tail = g.node, met, c.score-met
	}
	corners := path[1 : len(path)-1]
	if len(corners) > 0 {
		c.beyond = corners[len(corners)-1].Dist(end)
	}
	if c.base = d.walk(x, c, corners); c.base == nil {
		return false
	}
	c.aim, c.beyond = end, 0
	now := c.base
	for _, time := range [2]float64{now.time + now.at.Dist(end)*d.pace, met} { // the drive, and any wait
		if time > met-tour.TimeEpsilon/100 {
			time = met
		}
		if now.at == end && now.time == time && now != from {
			continue
		}
		now = &state{parent: now, at: end, time: time}
		if hit := d.firstContact(geom.Between(now.parent.at, now.parent.time, end, time)); hit.disc != nil {
			d.corner(x, c)
			d.avoid(x, c, now, hit)
			return false
		}
	}
	if d.target == nil {
		now.score = met
		d.arrive(now)
		return true
	}
	now.node = g.node.FreezeAt(met)
	kept := d.visit(now, g)
	if !kept || d.width > 1 {
		d.corner(x, c)
	}
	if !kept {
		d.delay(x, c)
	}
	return kept
}

// walk drives through some corners at full speed, and returns the state at the last. If a body is in
// the way, it offers ways past it and returns nil. The course is that of the way on from the last corner.
func (d *driver) walk(x *expansion, c course, corners []geom.Vec) *state {
	now := x.from
	for i, corner := range corners {
		next := &state{parent: now, at: corner, time: now.time + now.at.Dist(corner)*d.pace}
		if hit := d.firstContact(geom.Between(now.at, now.time, corner, next.time)); hit.disc != nil {
			c.guide, c.beyond = corners[i:], c.beyond+geom.PathLength(corners[i:])
			d.avoid(x, c, next, hit)
			x.far = true
			return nil
		}
		now = next
	}
	return now
}

// rejoin takes a state that has left its path back onto it, at the farthest corner in a row that it
// sees, and on to the last. That spares a search. It reports false if it sees none, or is past them all.
func (d *driver) rejoin(x *expansion) bool {
	s := x.from
	if len(s.guide) == 0 || s.node.Exits != nil {
		return false
	}
	first := -1
	for i := 0; i < len(s.guide) && (i == first+1 || first < 0 && i < tuning.cornersTried); i++ {
		if corner := d.standAt(s.guide[i]); corner != nil {
			if sees, _ := s.node.Sees(0, corner.Piece, 0); sees {
				first = i
			}
		}
	}
	if first < 0 || first == len(s.guide)-1 && d.closures.reroutes == 0 {
		return false
	}
	corners := s.guide[first:]
	c := course{score: s.score, idle: s.idle, beyond: max(s.toGo-s.at.Dist(s.guide[0])-geom.PathLength(s.guide), 0)}
	if c.base = d.walk(x, c, corners); c.base != nil {
		c.aim = c.base.at
		d.corner(x, c)
	}
	return true
}

// approach sets out for a goal that the robot cannot make in time, since others near it are better judged from there.
func (d *driver) approach(x *expansion, g *goal) {
	d.spend(searchSteps)
	path := d.search.Path(x.from.node, x.from.time, g.node, g.times.Clamp(max(d.appointment.time, x.from.time)))
	if len(path) > 2 && !x.from.approached {
		d.setOut(x, path, d.scoreFrom(path[len(path)-1], x.from.time+geom.PathLength(path)*d.pace+d.target.Dwell))
	}
}

// setOut drives along a path that has corners, and offers the last of them as a state.
func (d *driver) setOut(x *expansion, path []geom.Vec, score float64) {
	end := path[len(path)-1]
	c := course{aim: end, score: score, beyond: path[len(path)-2].Dist(end)}
	if c.base = d.walk(x, c, path[1:len(path)-1]); c.base != nil {
		c.beyond, c.base.approached = 0, true
		d.corner(x, c)
	}
}

// corner offers the last corner of a path as a state, from which the goals can be told apart without a search.
func (d *driver) corner(x *expansion, c course) {
	if s := c.base; s != x.from && !x.far {
		x.far = true
		s.score, s.idle, s.toGo, s.room, s.waited = c.score, c.idle, c.beyond+s.at.Dist(c.aim), x.from.room, x.from.waited
		if d.target != nil {
			s.score -= d.target.Reach * d.pace // another side may be nearer
		}
		d.push(s)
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
		left.score += tuning.trappedPenalty * (math.Abs(left.score) + 1)
	}
	d.arrive(left)
	return !trapped
}
