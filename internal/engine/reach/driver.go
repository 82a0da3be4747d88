package reach

import (
	"math"
	"slices"

	"mtvg/internal/engine/body"
	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
)

// state is a place and a time that the robot can get to, straight from its parent.
type state struct {
	parent *state
	node   *leg.WindowNode // stands there; nil until it is needed
	at     geom.Vec
	time   float64
	// met is set at the end of a visit.
	met *meeting
	// unchecked is set until the move from the parent is known to be clear.
	unchecked bool
	expanded  bool
	// approached is set at the last corner of a path that was not driven to its end.
	approached bool
	// waited is the time spent waiting on this leg, and swerves counts the bodies that turned this one move aside.
	waited  float64
	swerves int
	// score estimates when the robot could be at the leg's onward point.
	score float64
	// idle is the time that it has to spare, and toGo the metres to the goal.
	idle, toGo float64
	// guide is the corners that were left of the path from which it turned aside.
	guide []geom.Vec
	// room is the size of the body that it avoids.
	room float64
}

// meeting is a visit as it was driven.
type meeting struct {
	appointment
	arrival *state
}

// effort is how hard a driver tries.
type effort struct {
	width int // states kept after each meeting
	sides int // from which a target may be met
	slots int // that a state tries
	// A leg may expand so many states to find a way, and so many to find a better.
	toFind, toImprove float64
	// Two states are alike within this share of a radius.
	alike float64
}

// driver makes tours of itineraries, by a beam search over the meetings.
type driver struct {
	*meter
	effort
	legSearch
	// blockers holds, by target, what was in the way when a leg to it or from it last failed.
	blockers map[int]Blocker
}

// contact is the first body that a motion touches, if disc is set.
type contact struct {
	disc *body.Disc
	time float64
}

func (d *driver) firstContact(robot geom.Motion) contact {
	disc, time, looks := d.Bodies.First(robot)
	d.spend(1 + looks/looksPerStep)
	if disc != nil {
		d.inTheWay.add(disc.Owner)
	}
	return contact{disc, time}
}

// place gives a state its window node, on the side of any pinch that its parent sees. It reports
// false if the move from there is not free.
func (d *driver) place(s *state) bool {
	from := s.parent.node
	if s.at == s.parent.at {
		s.node = from
		return true
	}
	if from.Exits != nil {
		if i := slices.IndexFunc(from.Exits, func(e leg.Exit) bool { return e.Node.At(0) == s.at }); i >= 0 {
			s.node = from.Exits[i].Node
		}
		return s.node != nil
	}
	d.spend(placeSteps)
	for _, node := range leg.Cut(d.Graph, s.at, geom.Vec{}, geom.Always) {
		if sees, _ := from.Sees(0, node.Piece, 0); sees {
			s.node = node
			return true
		}
	}
	return false
}

// drive returns a tour that keeps as many of the appointments as it can, or None. Those that it
// cannot keep in their turn it tries again at the end.
func (d *driver) drive(plan itinerary, e effort) Tour {
	d.effort = e
	layers := [][]*state{{{node: d.Start, at: d.Start.At(0)}}}
	todo := slices.Clone(plan.appointments)
	for i := 0; i < len(todo) && !d.expired(); i++ {
		var onward *geom.Vec
		switch next := i + 1; {
		case next < len(plan.appointments):
			onward = firstTurn(todo[next].bend, todo[next].at())
		case d.Finish != nil && next == len(plan.appointments):
			onward = firstTurn(plan.lastBend, d.Finish.At(0))
		case d.Finish != nil:
			onward = firstTurn(nil, d.Finish.At(0))
		}
		if arrivals := d.leg(layers[len(layers)-1], &todo[i], onward); len(arrivals) > 0 {
			layers = append(layers, arrivals)
			continue
		}
		d.blame(todo[i].target, false)
		if i+1 < len(plan.appointments) {
			todo = append(todo, todo[i])
		}
	}
	for i, layer := range slices.Backward(layers) {
		if d.expired() && i > 0 && i < len(layers)-tuning.lastTries {
			continue
		}
		if d.Finish != nil && (i > 0 || d.Finish != d.Start) {
			layer = d.leg(layer, nil, nil)
		}
		if len(layer) > 0 {
			return d.tourTo(layer[0])
		}
		if last := layers[i][0].met; last != nil {
			d.blame(last.target, true)
		} else {
			d.blame(Finish, false)
		}
	}
	return None
}

func firstTurn(b *bend, otherwise geom.Vec) *geom.Vec {
	if b != nil {
		return &b.first
	}
	return &otherwise
}

// tourTo returns the tour that ends in a state.
func (d *driver) tourTo(last *state) Tour {
	var states []*state
	for s := last; s != nil; s = s.parent {
		states = append(states, s)
	}
	slices.Reverse(states)
	t, left := Tour{Finish: last.time}, 0 // left is the state in which the last visit ended
	for i, s := range states {
		if w := (Waypoint{s.time, s.at}); i == 0 || w != t.Waypoints[len(t.Waypoints)-1] {
			t.Waypoints = append(t.Waypoints, w)
		}
		if s.met == nil {
			continue
		}
		a, target := s.met.appointment, &d.targets[s.met.target]
		a.bend = d.bendOf(states[left : left+slices.Index(states[left:], s.met.arrival)+1])
		t.itinerary.appointments = append(t.itinerary.appointments, a)
		t.Visits = append(t.Visits, Visit{Target: target.number, Window: a.slot.Window, Time: a.time, At: s.met.arrival.at, TargetAt: a.slot.in.At(a.time)})
		t.Priority += target.Priority
		left = i
	}
	t.itinerary.lastBend = d.bendOf(states[left:])
	d.spend(len(states))
	return t
}

// bendOf returns the bend of a leg, given its states.
func (d *driver) bendOf(states []*state) *bend {
	var path []geom.Vec
	for _, s := range states {
		n := len(path)
		switch {
		case n > 0 && s.at == path[n-1]:
		case n > 1 && geom.PointToSegment(path[n-1], path[n-2], s.at) <= reachSlack:
			path[n-1] = s.at
		default:
			path = append(path, s.at)
		}
	}
	if len(path) <= 2 {
		return nil
	}
	inner := path[1 : len(path)-1]
	return &bend{inner[0], inner[len(inner)-1], geom.PathLength(inner) * d.pace}
}

// setLatest gives a tour's visits their latest times, by latest departures back from its end.
func (d *driver) setLatest(t *Tour) {
	var next *leg.WindowNode // where the robot must be by the time due, or nil if there is no such limit
	due := d.Deadline
	if !math.IsInf(due, 1) {
		next = d.Finish
	}
	for i, a := range slices.Backward(t.itinerary.appointments) {
		latest := d.latest(&a, next, due)
		t.Visits[i].Latest, next, due = latest, nil, latest
		if !math.IsInf(latest, 1) {
			if next = leg.Stand(d.Graph, a.slot.in.At(latest).Add(a.arrive)); next == nil {
				t.Visits[i].Latest, next, due = a.time, leg.Stand(d.Graph, t.Visits[i].At), a.time
			}
		}
	}
}

// latest returns the last time at which an appointment could begin in its window, with the robot then at a place when due.
func (d *driver) latest(a *appointment, next *leg.WindowNode, due float64) float64 {
	t, latest := &d.targets[a.target], a.time
	for _, s := range t.slots[a.slot.number:] {
		if s.Window != a.slot.Window || s.fast {
			break
		}
		last := s.Times.Hi
		if next == nil && math.IsInf(s.in.During.Hi, 1) && s.in.At(last).Dist(s.in.At(a.time)) > leg.EndlessPast {
			return math.Inf(1)
		}
		if next != nil {
			leaving := geom.Range{Lo: max(a.time, s.Times.Lo), Hi: min(last, due)}.Shift(t.Dwell)
			last = math.Inf(-1)
			for _, node := range leg.Cut(d.Graph, s.out.At(leaving.Lo).Add(a.leave), s.out.Velocity, leaving) {
				last = max(last, d.search.Meet(next.Depart(due), node, node.During, leg.Backward)-t.Dwell)
			}
		}
		latest = max(latest, last)
	}
	return latest
}
