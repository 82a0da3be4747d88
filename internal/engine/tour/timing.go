package tour

import (
	"math"

	"mtvg/internal/engine/geom"
)

// arrival is the end of a leg. It has no node if there is no such leg.
type arrival struct {
	*node
	time  float64
	drive float64 // NaN if the robot has time to spare, and the path is not yet measured
}

// reach returns the soonest arrival, by a limit, at a target after leaving a node.
func (s *schedule) reach(m *model, from *node, leave float64, to *modelTarget, limit float64) arrival {
	s.steps++
	if from.still && to.still {
		n := &to.nodes[0]
		last, drive := min(n.open.Hi, limit), from.point.Dist(n.point)/m.problem.Speed
		if !m.convex && leave+drive <= last+TimeEpsilon {
			drive = m.legs.Length(from.departure, 0, n.arrival, 0) / m.problem.Speed
		}
		// A leg that is only just late is left to the rules for rounding.
		if time := max(leave+drive, n.open.Lo); time <= last && !math.IsInf(time, 1) {
			return arrival{n, time, drive}
		} else if time > last+TimeEpsilon {
			return arrival{}
		}
	}
	n, time := m.meetTarget(from, leave, to, limit)
	if n != nil && time == n.open.Lo && n.arrival != Anywhere {
		return arrival{n, time, math.NaN()}
	}
	return arrival{n, time, time - leave}
}

// driven returns the time that a leg is driven for, or the straight line's if that is not yet measured.
func (m *model) driven(from geom.Vec, a arrival) float64 {
	if math.IsNaN(a.drive) {
		return from.Dist(m.place(a.arrival, a.time)) / m.problem.Speed
	}
	return a.drive
}

// measure returns the time that a leg is driven for.
func (s *schedule) measure(m *model, from *node, leave float64, a arrival) float64 {
	switch {
	case !math.IsNaN(a.drive):
		return a.drive
	case m.convex:
		return m.driven(m.place(from.departure, leave), a)
	}
	s.steps++
	return min(m.legs.Length(from.departure, leave, a.arrival, a.time)/m.problem.Speed, max(a.time-leave, 0))
}

// book makes an arrival that of a visit, from the one before it.
func (s *schedule) book(i int32, a arrival) {
	v := s.change(i)
	u, m := &s.visits[v.prev], s.robots[v.route]
	drive := s.measure(m, u.node, u.leave(), a)
	s.routes[v.route].driving += drive - v.drive
	v.node, v.after, v.left, v.time, v.drive = a.node, u.node, u.leave(), a.time, drive
	switch {
	case a.still:
		v.at = a.point
	case a.arrival == Anywhere:
		v.at = u.at
	default:
		v.at = m.place(a.arrival, a.time)
	}
}

// retimeRoute is retime for a whole route, which may have been changed anywhere.
func (s *schedule) retimeRoute(route int32, strict bool) bool {
	return s.retime(s.visits[s.origin(route)].next, true, strict)
}

// retime times a route from one visit on, and unless thorough stops at the first whose time holds.
// It drops the targets that it misses, or if strict gives up at the first and reports false.
func (s *schedule) retime(i int32, thorough, strict bool) bool {
	number := s.visits[i].route
	m, r, shifts := s.robots[number], s.edit(number), 0
	for ; ; shifts++ {
		v := &s.visits[i]
		u := &s.visits[v.prev]
		leave, target := u.leave(), s.target(number, i)
		switch same := v.after == u.node; {
		case same && v.left == leave && !thorough:
			s.steps += shifts / shiftsPerStep
			return true
		case same && v.left == leave:
		case same && u.still && target.still && leave+v.drive <= v.open.Hi:
			s.change(i)
			v.left, v.time = leave, max(leave+v.drive, v.open.Lo)
		default:
			a := s.reach(m, u.node, leave, target, math.Inf(1))
			switch {
			case a.node != nil:
				s.book(i, a)
			case strict:
				return false
			case s.isTarget(i):
				s.unlink(i)
			case r.stops > 0: // the deadline costs the last stop
				s.unlink(v.prev)
				continue
			default:
				v = s.change(i)
				v.time, v.after = math.Inf(1), nil
			}
		}
		if !s.isTarget(i) {
			r.finish = v.time
			s.steps += shifts / shiftsPerStep
			return true
		}
		i = v.next
	}
}

// reckon is the delta evaluation of the leg to a visit: it counts a new arrival in the route's totals,
// but leaves every time as it was.
func (s *schedule) reckon(i int32, a arrival) {
	v := s.change(i)
	u, r := &s.visits[v.prev], s.edit(v.route)
	drive := s.measure(s.robots[v.route], u.node, u.leave(), a)
	r.finish += a.time - u.leave() - v.drive
	r.driving += drive - v.drive
	v.after, v.left, v.drive = u.node, math.NaN(), drive
}

// slackOf returns the slack of a visit in a route that is timed.
func (s *schedule) slackOf(i int32) slack {
	if route := s.visits[i].route; !s.slackKnown[route] {
		s.findSlack(route)
	}
	return s.slacks[i]
}

func (s *schedule) findSlack(route int32) {
	onward := slack{room: math.Inf(1)}
	for i := s.goal(route); i != s.origin(route); i = s.visits[i].prev {
		v := &s.visits[i]
		onward.room = min(onward.room, s.target(route, i).open.Hi-v.time)
		s.slacks[i] = onward
		wait := max(v.time-v.left-v.drive, 0)
		onward = slack{onward.room + wait, onward.absorbed + wait}
	}
	s.slackKnown[route] = true
	s.steps += s.routes[route].stops / shiftsPerStep
}

// keepsUp reports whether the rest of a route can still be made after another arrival at a visit.
func (s *schedule) keepsUp(i int32, a arrival) bool {
	route := s.visits[i].route
	for m := s.robots[route]; a.node != nil; {
		v := &s.visits[i]
		if !s.isTarget(i) || a.node == v.node && (a.time-v.time)*(1+2*m.drift) <= s.slacks[i].room && !m.gaps || a.node == v.node && a.time <= v.time {
			return true
		}
		i = v.next
		a = s.reach(m, a.node, a.time+a.dwell, s.target(route, i), math.Inf(1))
	}
	return false
}
