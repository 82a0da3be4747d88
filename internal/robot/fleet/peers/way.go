package peers

import (
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/vec"
	"mtvg/planner/space"
)

// Way is one robot's part in the right of way. The zero Way makes way for nobody.
type Way struct {
	to         string      // the robot that it makes way for
	own        int32       // its precedence before it began to
	precedence int32       // that which it has inherited
	retreat    []orb.Point // from where it began to the refuge
	// cornered is true while the only refuge lies beyond the other robot, which must then back out first.
	cornered bool
	began    float64            // when it began to make way for that robot
	needed   float64            // when the other last needed the way
	searched map[string]float64 // when it last looked for a refuge from each robot
	used     []usedRefuge
}

type usedRefuge struct {
	to   string
	at   orb.Point
	time float64
}

// Refuge returns where the robot must go and wait, and for whom.
func (w *Way) Refuge() (at orb.Point, to string) {
	if w.to == "" {
		return at, ""
	}
	return w.retreat[len(w.retreat)-1], w.to
}

// Release ends any making way.
func (w *Way) Release() { w.to, w.cornered, w.retreat = "", false, nil }

// Update decides whether the robot makes way. It takes the robot's status with its own precedence, and puts in
// what the others must know.
func (w *Way) Update(self *msg.RobotStatus, all []Peer, free *space.Space) {
	if w.to == "" {
		w.own = self.Precedence
	}
	all = slices.DeleteFunc(slices.Clone(all), func(p Peer) bool { return p.Silent || p.State == msg.RobotParked || p.Radius+self.Radius == 0 })
	if i := slices.IndexFunc(all, func(p Peer) bool { return p.Robot == w.to }); i >= 0 {
		w.carryOn(*self, all[i], all, free)
	} else {
		w.Release()
	}
	for _, p := range all {
		switch self.Precedence = w.present(); {
		case p.Robot == w.to || !outranks(p, *self):
		case obstructs(*self, p, free):
			w.makeWay(*self, p, all, free)
		case w.to == "" && parksAhead(*self, p, free):
			if w.makeWay(*self, p, all, free); w.to != "" {
				w.retreat = slices.Insert(w.retreat, 0, self.Finish.Point) // so that it waits until the other is past that too
			}
		}
	}
	if self.Precedence, self.YieldsTo = w.present(), w.to; w.cornered {
		self.YieldsTo = ""
	}
}

func (w *Way) present() int32 {
	if w.to == "" {
		return w.own
	}
	return w.precedence
}

// apart returns the distance between centres at which two robots pass.
func apart(self msg.RobotStatus, p Peer) float64 {
	return self.Radius + p.Radius + sense.RobotGap(self.PositionError, p.PositionError) + tuning.passing
}

// obstructs reports whether the robot keeps another from its route: because they cannot pass and it is not driving
// on ahead, or because the other waits for it.
func obstructs(self msg.RobotStatus, p Peer, free *space.Space) bool {
	room := apart(self, p)
	along, aside := project(head(p.Route, room+max(tuning.foresight*p.MaxSpeed, tuning.near)), self.Position)
	if aside >= room || along < tuning.stir {
		return false
	}
	if p.Standing >= tuning.stall && self.Standing >= tuning.stall && along < room+tuning.near {
		return true
	}
	if length(self.Route) < tuning.arrived {
		// A tour goes round a robot that stands if it can. One that leads through it so soon waits for it to leave.
		awaited := self.Standing >= tuning.stall && aside < self.Radius+p.Radius && along < TakenToStand*p.MaxSpeed
		return awaited || plugs(free, self.Position, room)
	}
	headOn := passes(head(self.Route, along), pointAt(p.Route, along/2), room) && vec.Dist(pointAt(self.Route, along/2), p.Position) < along
	return headOn && narrow(free, head(p.Route, along), room)
}

// carryOn keeps making way for a robot for as long as that needs it.
func (w *Way) carryOn(self msg.RobotStatus, p Peer, all []Peer, free *space.Space) {
	now, room := self.Time, apart(self, p)
	refuge, _ := w.Refuge()
	arrived := vec.Dist(self.Position, refuge) < tuning.arrived
	if w.cornered {
		if w.cornered = !arrived; arrived {
			w.precedence, w.needed = w.own, now+2*tuning.linger // the other has to learn that, and plan again
		} else if min(self.Standing, now-w.needed) > tuning.queue {
			w.Release()
		}
		return
	}
	self.Precedence = w.own
	uses := outranks(p, self) && length(p.Route) > tuning.arrived && (p.Standing < tuning.giveUp || !arrived)
	if uses && slices.ContainsFunc(w.retreat, func(q orb.Point) bool { return passes(p.Route, q, room) }) {
		w.precedence, w.needed = max(p.Precedence-1, w.own), max(w.needed, now)
		if passes(p.Route, refuge, room-tuning.passing/2) || !arrived && w.stalled(self) > tuning.stuck {
			w.makeWay(self, p, all, free)
		}
	} else if now-w.needed > tuning.linger {
		w.used = append(w.used, usedRefuge{w.to, refuge, now})
		w.Release()
	}
}

// stalled returns for how long the robot has stood since it began to make way.
func (w *Way) stalled(self msg.RobotStatus) float64 { return min(self.Standing, self.Time-w.began) }

// makeWay looks for a refuge from a robot, and from all others that come before this one.
func (w *Way) makeWay(self msg.RobotStatus, p Peer, all []Peer, free *space.Space) {
	const memory = 120 // seconds for which a refuge counts as used
	now, room := self.Time, apart(self, p)
	if now-w.searched[p.Robot] < tuning.linger {
		return
	}
	if w.searched == nil {
		w.searched = map[string]float64{}
	}
	w.searched[p.Robot] = now
	w.used = slices.DeleteFunc(w.used, func(u usedRefuge) bool { return now-u.time > memory })
	shutOut, someAre := shutsOut(self, p, free)
	isRefuge := func(q orb.Point) bool {
		return !slices.ContainsFunc(all, func(o Peer) bool {
			return vec.Dist(o.Position, q) < apart(self, o) || (o.Robot == p.Robot || outranks(o, self)) && passes(o.Route, q, apart(self, o))
		}) && !w.spent(p.Robot, q, room) && !plugs(free, q, room) && !shutOut(q)
	}
	nearest := min(room, vec.Dist(self.Position, p.Position))
	barred := func(q orb.Point) bool { return vec.Dist(q, p.Position) < nearest }
	if w.to == p.Robot && w.stalled(self) > tuning.giveUp && length(self.Route) > tuning.arrived {
		// The follower will not take that way, whatever the map says.
		ahead := pointAt(self.Route, self.Radius+tuning.cell)
		barred = func(q orb.Point) bool {
			return vec.Dist(q, p.Position) < nearest || vec.Dist(q, ahead) < self.Radius+tuning.cell/2
		}
	}
	search := func() (way []orb.Point, cornered bool) {
		self.Precedence = p.Precedence - 1
		if way = retreat(free, self.Position, barred, isRefuge); way != nil {
			return way, false
		}
		self.Precedence = overruling(p.Precedence)
		return retreat(free, self.Position, nowhere, isRefuge), true
	}
	way, cornered := search()
	if way == nil && someAre { // better to be shut out, and push back later, than to stay in the way
		shutOut = nowhere
		way, cornered = search()
	}
	if way == nil {
		return
	}
	if w.to == p.Robot {
		const longest = 10_000
		way = append(w.retreat[max(len(w.retreat)-longest, 0):], way...)
	} else {
		w.began = now
	}
	w.to, w.precedence, w.retreat, w.cornered, w.needed = p.Robot, max(self.Precedence, w.own), way, cornered, now
}

func nowhere(orb.Point) bool { return false }

// spent reports whether a refuge has twice failed to settle things with a robot. Trying another breaks a cycle of
// several robots that push each other about.
func (w *Way) spent(to string, q orb.Point, room float64) bool {
	times := 0
	for _, u := range w.used {
		if u.to == to && vec.Dist(u.at, q) < 2*room {
			times++
		}
	}
	return times >= 2
}
