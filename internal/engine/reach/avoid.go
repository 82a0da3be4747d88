package reach

import (
	"math"

	"mtvg/internal/engine/body"
	"mtvg/internal/engine/geom"
)

// course is a straight stretch of a way to a goal that did not work out. The states that are
// offered in its place are scored by how much later they would get to its end.
type course struct {
	base   *state
	aim    geom.Vec
	score  float64    // had it worked out
	idle   float64    // the time that it had to spare
	beyond float64    // the metres from its end to the goal
	guide  []geom.Vec // the corners from its end on
}

// from returns the course for a wait in an earlier state, which then finds its own way.
func (c course) from(s *state) course {
	return course{base: s, aim: s.at, score: c.score, idle: c.idle, beyond: c.beyond + c.aim.Dist(c.base.at) + c.base.at.Dist(s.at)}
}

// offer adds a state to the search. One that is not just a step in some direction may be tried ahead of its turn.
func (d *driver) offer(c course, s *state, room float64, purposeful bool) {
	nearer := (c.base.at.Dist(c.aim) - s.at.Dist(c.aim)) * d.pace
	delay, longer := s.time-c.base.time-nearer, s.at.Dist(c.base.at)*d.pace-nearer
	s.score, s.idle = c.score+max(delay-c.idle, 0)+tuning.detourWeight*longer, max(c.idle-delay, 0)
	s.toGo, s.guide, s.room = c.beyond+s.at.Dist(c.aim), c.guide, room
	s.waited += s.parent.waited
	d.push(s)
	if purposeful {
		d.queues[byLateness].Push(-s.time, s)
	}
}

// moveTo returns the unchecked state at the end of a move at full speed.
func (d *driver) moveTo(from *state, to geom.Vec) *state {
	return &state{parent: from, at: to, time: from.time + from.at.Dist(to)*d.pace, unchecked: true}
}

// delay offers to try a goal again later: from the same place, or from a little short of the goal.
func (d *driver) delay(x *expansion, c course) {
	if x.delayed {
		return
	}
	x.delayed = true
	room := max(d.target.Reach, d.Speed*d.target.Dwell/4, d.cell/4)
	if way := c.aim.Sub(c.base.at); way.Len() > (tuning.lead+1)*room {
		d.offer(c, d.moveTo(c.base, c.aim.Sub(way.Limit(tuning.lead*room))), room, true)
		return
	}
	d.wait(c, c.base, c.idle+room*d.pace, room)
}

// avoid offers ways past a body that is touched on the move to a state.
func (d *driver) avoid(x *expansion, c course, to *state, hit contact) {
	if x.blocked++; x.blocked > tuning.blocksTried {
		return
	}
	room := hit.disc.Radius
	c.base, c.aim = to.parent, to.at
	if to.at == to.parent.at { // it waits at the goal, so let it set out later, or step aside there
		if c.idle > 0 {
			d.wait(c.from(x.from), x.from, c.idle, room)
		}
		d.stepAside(c, c.base, hit)
		return
	}
	clearing := d.clearing(c, hit.disc)
	d.closures.last = body.Disc{Motion: still(hit.disc.At(hit.time)), Radius: room}
	if (clearing+x.from.waited)*d.Speed > tuning.longBlock*room {
		d.closures.close()
	}
	if c.base != x.from {
		d.wait(c.from(x.from), x.from, clearing, room)
	}
	d.swerve(c, hit.disc, 1)
	if ahead := (hit.time-c.base.time)*d.Speed - tuning.lead*room; ahead > room {
		d.offer(c, d.moveTo(c.base, c.base.at.Add(c.aim.Sub(c.base.at).Limit(ahead))), room, true)
	} else if x.blocked == 1 {
		d.scatter(c, c.base, room)
	}
	d.wait(c, c.base, clearing, room)
}

// clearing returns how long the robot must wait before a course is clear of one disc, which may be for ever.
func (d *driver) clearing(c course, disc *body.Disc) float64 {
	from, took := c.base, c.base.at.Dist(c.aim)*d.pace
	// The departures that touch the disc form an interval, which ends before the disc leaves the course.
	waits := geom.Range{Hi: max(disc.Near(from.at, c.aim, disc.Radius).Hi-from.time, 0)}
	margin := tuning.bodyMargin * disc.Radius * d.pace
	for !math.IsInf(waits.Hi, 1) && waits.Hi-waits.Lo > max(4*margin, 1e-6*waits.Hi) {
		middle := waits.At(0.5)
		if disc.Contact(geom.Between(from.at, from.time+middle, c.aim, from.time+middle+took)).Empty() {
			waits.Hi = middle
		} else {
			waits.Lo = middle
		}
	}
	d.steps += 3
	return waits.Hi + margin
}

// wait offers to stay in a state for a time, or longer the longer the robot has waited already. If a
// body comes that way meanwhile, it offers to step aside.
func (d *driver) wait(c course, from *state, time, room float64) {
	time = max(time, tuning.patience*from.waited)
	if !(from.time+time <= d.lastChance()) {
		return
	}
	if hit := d.firstContact(geom.Between(from.at, from.time, from.at, from.time+time)); hit.disc != nil {
		d.stepAside(c, from, hit)
		return
	}
	d.offer(c, &state{parent: from, at: from.at, time: from.time + time, waited: time}, room, true)
}

// lastChance returns a time after which the leg cannot end.
func (d *driver) lastChance() float64 {
	const never = 1e11 // seconds, beyond every window that ends
	if d.target == nil {
		return min(d.Deadline, never)
	}
	return min(d.target.slots[len(d.target.slots)-1].passed, never)
}

// stepAside offers ways out of the path of a body that would touch the robot where it stands.
func (d *driver) stepAside(c course, from *state, hit contact) {
	room := hit.disc.Radius
	if time := hit.time - (tuning.lead+1)*room*d.pace - from.time; time > 0 {
		from = &state{parent: from, at: from.at, time: from.time + time, waited: from.waited + time}
	}
	if across := hit.disc.Velocity.Unit().Left(); across != (geom.Vec{}) {
		off := from.at.Sub(hit.disc.At(hit.time)).Dot(across)
		for _, side := range []float64{1, -1} {
			d.offer(c, d.moveTo(from, from.at.Add(across.Scale(side*room*(1+5*tuning.bodyMargin)-off))), room, true)
		}
	}
	d.scatter(c, from, room)
}

// compass is eight directions, evenly spread.
var compass = func() (directions [8]geom.Vec) {
	for k := range directions {
		directions[k] = geom.Vec{X: 1}.Turn(float64(k) * math.Pi / 4)
	}
	return directions
}()

// scatter offers short moves in every direction, or to each exit of a start that needs an escape.
func (d *driver) scatter(c course, from *state, room float64) {
	if d.settle(from) && from.node.Exits != nil {
		for _, exit := range from.node.Exits {
			d.offer(c, d.moveTo(from, exit.Node.At(0)), room, true)
		}
		return
	}
	for _, direction := range compass {
		d.offer(c, d.moveTo(from, from.at.Add(direction.Scale(tuning.lead*room))), room, false)
	}
}

// swerve offers to pass a disc on either side. As the disc sees it, each move is a tangent, and
// ends at a corner of the octagon round it.
func (d *driver) swerve(c course, disc *body.Disc, swerves int) {
	from, radius := c.base, disc.Radius*(1+tuning.bodyMargin)
	seen := from.at.Sub(disc.At(from.time))
	angle := math.Acos(min(radius/seen.Len(), 1)) + math.Pi/8
	for _, side := range []float64{1, -1} {
		corner := disc.Beside(seen.Unit().Turn(side * angle).Scale(radius / math.Cos(math.Pi/8)))
		// The corner may be out of the robot's range, or got to only when the disc is long gone.
		times := corner.Catch(from.at, from.time, d.Speed, 0)
		if times.Empty() || seen == (geom.Vec{}) {
			continue
		}
		time := min(times.Lo, max(disc.During.Hi, from.time+radius*d.pace), from.time+(2*from.at.Dist(c.aim)+4*radius)*d.pace)
		s := d.moveTo(from, from.at.Lerp(corner.At(times.Lo), (time-from.time)/(times.Lo-from.time)))
		if s.swerves = swerves; s.time > from.time {
			d.offer(c, s, disc.Radius, true)
		}
	}
	// A disc that is yet to appear, or turns into the way, is passed beside where it then is.
	if disc.During.Lo > from.time {
		centre, across := disc.At(disc.During.Lo), c.aim.Sub(from.at).Unit().Left().Scale(radius/math.Cos(math.Pi/8))
		for _, to := range []geom.Vec{centre.Add(across), centre.Sub(across)} {
			d.offer(c, d.moveTo(from, to), disc.Radius, false)
		}
	}
}

// trapped reports whether a body is about to touch the robot in a state, and no straight move gets it clear.
func (d *driver) trapped(s *state) bool {
	if d.Bodies.Empty() {
		return false
	}
	room := max(d.target.Reach, d.cell/4)
	until := s.time + room*d.pace
	if d.firstContact(geom.Between(s.at, s.time, s.at, until)).disc == nil {
		return false
	}
	for _, length := range []float64{room, room / 3} {
		for _, direction := range compass {
			to := d.moveTo(s, s.at.Add(direction.Scale(length)))
			if d.firstContact(geom.Between(s.at, s.time, to.at, to.time)).disc == nil &&
				d.firstContact(geom.Between(to.at, to.time, to.at, max(until, to.time))).disc == nil && s.node.MaySee(to.at) {
				return false
			}
		}
	}
	return true
}
