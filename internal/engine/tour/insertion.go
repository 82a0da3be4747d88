package tour

import (
	"math"

	"mtvg/internal/engine/anneal"
)

// insert puts a target where that costs least, and reports whether there is a place that costs less than most.
func (s *localSearch) insert(target int32, most float64) bool {
	s.listPlaces(target, most)
	var in, out arrival
	chosen := s.moves.Cheapest(most, math.MaxInt, func(after int32, most float64) float64 {
		a, b, cost := s.timeInsertion(target, after, most)
		if cost < most {
			in, out = a, b
		}
		return cost
	})
	if chosen < 0 {
		return false
	}
	s.link(target, chosen)
	s.book(target, in)
	v := &s.visits[target]
	if s.loose {
		s.routes[v.route].finish += v.leave() - v.left
		s.reckon(v.next, out)
		return true
	}
	s.book(v.next, out)
	if w := &s.visits[v.next]; s.isTarget(v.next) {
		s.retime(w.next, false, false)
	} else {
		s.routes[w.route].finish = w.time
	}
	return true
}

// listPlaces lists the places worth trying for a target: beside its neighbours and at the ends of
// routes, or everywhere if there are few.
func (s *localSearch) listPlaces(target int32, most float64) {
	t := &annealingTuning
	s.turn++
	looks := 0
	look := func(after int32) {
		if s.tried[after] == s.turn {
			return
		}
		s.tried[after] = s.turn
		if s.moves.Blinks() {
			return
		}
		looks++
		if cost := s.estimate(target, after); cost < most {
			s.moves.Offer(anneal.Place{Number: after, Guess: cost, Least: cost})
		}
	}
	robots := int32(len(s.robots))
	for k, first := int32(0), s.random.Int32N(robots); k < min(robots, t.mostEnds); k++ {
		r := (first + k) % robots
		look(s.origin(r))
		look(s.visits[s.goal(r)].prev)
	}
	everywhere := int(s.size)-s.missing <= t.everywhereUpTo
	if !everywhere {
		for _, i := range s.near(target).met {
			if v := &s.visits[i]; v.route != absent {
				look(i)
				look(v.prev)
			}
		}
	}
	if everywhere || s.moves.Offered() == 0 && math.IsInf(most, 1) && s.before.missing*t.everywhereUpTo < int(s.size) {
		for r := range robots {
			for i := s.origin(r); i != s.goal(r); i = s.visits[i].next {
				look(i)
			}
		}
	}
	s.steps += 1 + looks/estimatesPerStep
}

// estimate returns, from straight lines, about the least that it can cost to meet a target after a visit.
func (s *localSearch) estimate(target, after int32) float64 {
	u := &s.visits[after]
	m := s.robots[u.route]
	t, w, leave := &m.targets[target], &s.visits[u.next], u.leave()
	if leave > t.open.Hi+TimeEpsilon { // as it is if the robot cannot meet it at all
		return math.Inf(1)
	}
	if !s.loose && max(leave, t.open.Lo)+t.dwell-w.time > s.slackOf(u.next).room*(1+2*m.drift)+TimeEpsilon {
		return math.Inf(1)
	}
	at, opens := m.whereabouts(t, leave)
	from := u.at
	if u.dwell > 0 && !u.still {
		from = m.place(u.departure, leave)
	}
	in, out := from.Dist(at)*m.closingPace, 0.0
	if w.arrival != Anywhere {
		out = at.Dist(w.at) * m.closingPace
	}
	begins := leave + in
	if begins < opens {
		begins = opens
	}
	if begins > t.open.Hi+TimeEpsilon {
		return math.Inf(1)
	}
	return s.insertionCost(u, begins+t.dwell+out, in+out, 1+2*m.drift)
}

// insertionCost returns the cost of a detour after a visit, which takes some driving in all and gets to the
// next visit at a time. It is infinite if the delay is more than some times the room for one.
func (s *localSearch) insertionCost(u *visit, arrives, drive, stretch float64) float64 {
	w, r := &s.visits[u.next], &s.routes[u.route]
	delay, later := arrives-u.leave()-w.drive, 0.0
	if s.loose {
		if later = delay; r.finish+delay > s.goals[u.route].open.Hi+TimeEpsilon {
			return math.Inf(1)
		}
	} else {
		slack := s.slackOf(u.next)
		if arrives-w.time > slack.room*stretch+TimeEpsilon {
			return math.Inf(1)
		}
		later = max(arrives-w.time-slack.absorbed, 0)
	}
	return s.lateness(r.finish+later) - s.lateness(r.finish) + s.perDriving*(drive-w.drive) + s.perDelay*delay
}

// timeInsertion times the legs to and from a target that is met after a visit, and returns their cost, or +Inf if
// that is not less than most.
func (s *localSearch) timeInsertion(target, after int32, most float64) (in, out arrival, cost float64) {
	u := &s.visits[after]
	m, w, limit := s.robots[u.route], &s.visits[u.next], math.Inf(1)
	if s.loose {
		slope := s.perDriving // the least that a second of delay costs
		if s.routes[u.route].finish >= s.aim {
			slope += s.linear
		}
		limit = u.leave() + w.drive + m.targets[target].dwell + max(most, 0)/slope
	}
	if in = s.reach(m, u.node, u.leave(), &m.targets[target], limit); in.node == nil {
		return in, out, math.Inf(1)
	}
	leave := in.time + in.dwell
	if out = s.reach(m, in.node, leave, s.target(u.route, u.next), limit); out.node == nil {
		return in, out, math.Inf(1)
	}
	second := out.drive
	if math.IsNaN(second) {
		second = m.driven(m.place(in.departure, leave), out)
	}
	arrives := out.time
	if !s.loose && out.node == w.node && out.time == out.open.Lo {
		arrives = leave + second
	}
	cost = s.insertionCost(u, arrives, m.driven(u.at, in)+second, 1+2*m.drift)
	if cost < most && !s.loose && !s.keepsUp(u.next, out) {
		cost = math.Inf(1)
	}
	return in, out, cost
}
