package tour

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
)

// absent is the route of a target that is left out.
const absent = -1

// visit is a target's place in a schedule, or one end of a route.
type visit struct {
	*node
	// Its leg was timed from the node after, left at the time left. While those hold, so does its time.
	after *node
	left  float64

	time              float64  // when it begins
	drive             float64  // the part of its leg that is not spent waiting
	at                geom.Vec // where it begins
	prev, next, route int32
}

func (v *visit) leave() float64 { return v.time + v.dwell }

// route is the totals of one robot.
type route struct {
	finish, driving float64
	stops           int
}

// slack is what a delay to a visit would do, if no leg's length changed with it.
type slack struct {
	room     float64 // the most that misses no window and no deadline
	absorbed float64 // the most that leaves the finish as it is
}

// schedule is a tour being edited: a doubly linked list for each robot, whose changes can be undone.
// It fixes only who meets whom in which order. Each target is met on whichever of its nodes is soonest.
type schedule struct {
	robots crew
	goals  []modelTarget // by robot
	size   int32         // the number of targets
	visits []visit       // by target, and then each robot's origin and goal
	routes []route
	// weights are what each target counts for in lost, which sums those of the missing.
	weights  []float64
	dwells   []float64
	lost     float64
	missing  int
	dwelling float64 // the time spent with the targets that are met

	slacks     []slack // by visit
	slackKnown []bool  // by route
	journal
	steps int // taken since they were last booked
}

// journal holds a schedule as it was when a move began.
type journal struct {
	move   uint32
	stamps []uint32 // by visit: the last move that changed it
	saved  []savedVisit
	edited []int32 // routes
	before struct {
		routes   []route
		lost     float64
		missing  int
		dwelling float64
	}
}

type savedVisit struct {
	visit
	number int32
}

func newSchedule(c crew) *schedule {
	count := c.size() + 2*len(c)
	s := &schedule{
		robots: c, size: int32(c.size()), visits: make([]visit, count), routes: make([]route, len(c)),
		slacks: make([]slack, count), slackKnown: make([]bool, len(c)), journal: journal{stamps: make([]uint32, count)},
	}
	for _, t := range c[0].targets {
		s.weights, s.dwells = append(s.weights, t.priority), append(s.dwells, t.dwell)
	}
	for _, m := range c {
		s.goals = append(s.goals, modelTarget{nodes: []node{m.goal}, open: m.goal.open, still: m.goal.still})
	}
	return s
}

func (s *schedule) origin(route int32) int32 { return s.size + 2*route }
func (s *schedule) goal(route int32) int32   { return s.size + 2*route + 1 }
func (s *schedule) isTarget(i int32) bool    { return i < s.size }

// target returns a target, or the goal, as a route's robot sees it.
func (s *schedule) target(route, i int32) *modelTarget {
	if s.isTarget(i) {
		return &s.robots[route].targets[i]
	}
	return &s.goals[route]
}

// begin starts a move, and so makes the one before it final.
func (s *schedule) begin() {
	s.move++
	s.saved, s.edited, s.before.dwelling = s.saved[:0], s.edited[:0], s.dwelling
	s.before.routes, s.before.lost, s.before.missing = append(s.before.routes[:0], s.routes...), s.lost, s.missing
}

// undo takes back the move.
func (s *schedule) undo() {
	for i := range s.saved {
		s.visits[s.saved[i].number] = s.saved[i].visit
	}
	for _, r := range s.edited {
		s.routes[r], s.slackKnown[r] = s.before.routes[r], false
	}
	s.lost, s.missing, s.dwelling = s.before.lost, s.before.missing, s.before.dwelling
}

// change returns a visit that is about to be changed.
func (s *schedule) change(i int32) *visit {
	v := &s.visits[i]
	if s.stamps[i] != s.move {
		s.stamps[i] = s.move
		s.saved = append(s.saved, savedVisit{*v, i})
	}
	return v
}

// edit returns a route that is about to be changed.
func (s *schedule) edit(r int32) *route {
	if !slices.Contains(s.edited, r) {
		s.edited = append(s.edited, r)
	}
	s.slackKnown[r] = false
	return &s.routes[r]
}

// unlink takes a target out of its route, and times nothing.
func (s *schedule) unlink(i int32) {
	v := s.change(i)
	r := s.edit(v.route)
	r.stops, r.driving = r.stops-1, r.driving-v.drive
	s.change(v.prev).next, s.change(v.next).prev = v.next, v.prev
	v.route, v.after, v.drive = absent, nil, 0
	s.lost, s.missing, s.dwelling = s.lost+s.weights[i], s.missing+1, s.dwelling-s.dwells[i]
}

// link puts an absent target after a visit, and times nothing.
func (s *schedule) link(i, prev int32) {
	u, v := s.change(prev), s.change(i)
	s.edit(u.route).stops++
	v.prev, v.next, v.route = prev, u.next, u.route
	u.next, s.change(v.next).prev = i, i
	s.lost, s.missing, s.dwelling = s.lost-s.weights[i], s.missing-1, s.dwelling+s.dwells[i]
	if s.missing == 0 {
		s.lost = 0
	}
}

// order appends the targets of a route.
func (s *schedule) order(route int32, order []int32) []int32 {
	for i := s.visits[s.origin(route)].next; s.isTarget(i); i = s.visits[i].next {
		order = append(order, i)
	}
	return order
}

// relink gives a route other targets, and times nothing. Those that it loses must go to another route.
func (s *schedule) relink(route int32, order []int32) {
	r, prev := s.edit(route), s.origin(route)
	r.stops, r.driving = len(order), 0
	for k := range len(order) + 1 {
		i := s.goal(route)
		if k < len(order) {
			i = order[k]
		}
		if v := &s.visits[i]; v.prev != prev || v.route != route || s.visits[prev].next != i {
			s.change(prev).next, s.change(i).prev, v.route = i, prev, route
		}
		r.driving += s.visits[i].drive
		prev = i
	}
	s.steps += 1 + len(order)/shiftsPerStep
}

// clear leaves every target out, and every route untimed.
func (s *schedule) clear() {
	for i := range s.size {
		s.visits[i] = visit{route: absent}
	}
	for number, m := range s.robots {
		r := int32(number)
		s.visits[s.origin(r)] = visit{node: &m.origin, time: m.origin.open.Lo, at: m.place(m.origin.departure, 0), next: s.goal(r), route: r}
		s.visits[s.goal(r)] = visit{node: &s.goals[r].nodes[0], prev: s.origin(r), route: r}
		s.routes[r], s.slackKnown[r] = route{}, false
	}
	s.weigh()
	s.begin()
}

// weigh counts the absent targets afresh.
func (s *schedule) weigh() {
	s.lost, s.missing, s.dwelling = 0, 0, 0
	for i := range s.size {
		if s.visits[i].route == absent {
			s.lost, s.missing = s.lost+s.weights[i], s.missing+1
		} else {
			s.dwelling += s.dwells[i]
		}
	}
	s.steps += int(s.size) / lookupsPerStep
}

// load sets the schedule to some stops, less those that it cannot make. A stop with a time keeps that and its slot.
func (s *schedule) load(stops []Stop) {
	s.clear()
	for _, stop := range stops {
		m, r := s.robots[stop.Robot], int32(stop.Robot)
		place, known := slices.BinarySearchFunc(m.targets, stop.Target, func(t modelTarget, number int) int { return t.number - number })
		if !known || s.visits[place].route != absent || len(m.targets[place].nodes) == 0 {
			continue
		}
		u, nodes := &s.visits[s.visits[s.goal(r)].prev], m.targets[place].nodes
		s.link(int32(place), s.visits[s.goal(r)].prev)
		k := slices.IndexFunc(nodes, func(n node) bool { return n.slot == stop.Slot && n.open.Hi >= stop.Time-TimeEpsilon })
		if k >= 0 && u.node != nil {
			if time := m.meet(u.node, u.leave(), &nodes[k], math.Inf(1)); !math.IsInf(time, 1) {
				s.book(int32(place), arrival{&nodes[k], time, math.NaN()})
			}
		}
	}
	for r := range s.robots {
		s.retimeRoute(int32(r), false)
	}
	s.weigh()
}

// finish returns when the last robot finishes.
func (s *schedule) finish() float64 {
	last := math.Inf(-1)
	for i := range s.routes {
		last = max(last, s.routes[i].finish)
	}
	return last
}

// driving returns the time that all the robots spend on the way.
func (s *schedule) driving() (sum float64) {
	for i := range s.routes {
		sum += s.routes[i].driving
	}
	return sum
}

// priority returns that of the targets met.
func (s *schedule) priority() float64 {
	m := s.robots[0]
	if s.missing == 0 {
		return m.priority
	}
	sum := 0.0
	for i := range s.size {
		if s.visits[i].route != absent {
			sum += m.targets[i].priority
		}
	}
	s.steps += int(s.size) / lookupsPerStep
	return sum
}

func (s *schedule) tour() Tour {
	t := Tour{Stops: make([]Stop, 0, int(s.size)-s.missing), Priority: s.priority(), Finish: s.finish(), Driving: s.driving()}
	if math.IsInf(t.Finish, 1) {
		return None
	}
	for r, m := range s.robots {
		for i := s.visits[s.origin(int32(r))].next; s.isTarget(i); i = s.visits[i].next {
			t.Stops = append(t.Stops, m.stop(s.visits[i].node, s.visits[i].time))
		}
		t.Ends = append(t.Ends, s.routes[r].finish)
	}
	s.steps += len(t.Stops) / shiftsPerStep
	return t
}
