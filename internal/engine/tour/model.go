package tour

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
)

// node is a slot as a search sees it: with its target, and the times left for a visit.
type node struct {
	target int // its place in model.targets; −1 for the origin and the goal
	slot   int
	// The window nodes on which a visit begins and ends, in the model's direction of time.
	arrival, departure int
	open               geom.Range // when a visit can begin
	dwell              float64
	fast               bool
	still              bool // a visit begins and ends at one point
	point              geom.Vec
}

// modelTarget is a target as a search sees it.
type modelTarget struct {
	number   int    // in the Problem
	nodes    []node // by when they open
	first    int    // the number of its first node, counting through all targets
	priority float64
	dwell    float64
	open     geom.Range // spans its nodes'
	still    bool       // it has one node, which is still
	fast     bool       // some node is
}

// model is the problem as a search sees it. A mirrored model has time negated and runs from the
// finish to the start, so that one search serves both directions.
type model struct {
	problem      *Problem
	robot        int
	twin         int // the first robot that is just like it
	legs         *leg.Timer
	direction    leg.Direction
	targets      []modelTarget
	nodes        []node  // of all the targets
	origin, goal node    // a tour leaves the origin as it opens
	priority     float64 // of all the targets
	// convex is set if every leg is straight, and gaps if a target has a choice of nodes.
	convex, gaps bool
	// drift is the targets' mean speed as a share of the robot's, up to 1, and closingPace the seconds a metre at their two speeds together.
	drift, closingPace float64
}

// with returns a model like m that has other targets.
func (m *model) with(targets []modelTarget) *model {
	c := *m
	c.targets, c.nodes, c.priority = targets, nil, 0
	c.gaps = false
	speeds := 0.0
	for i := range targets {
		t := &targets[i]
		t.first, t.open, t.fast = len(c.nodes), geom.Nothing, false
		t.still, c.gaps = len(t.nodes) == 1 && t.nodes[0].still, c.gaps || len(t.nodes) > 1
		for _, n := range t.nodes {
			n.target, t.open, t.fast = i, t.open.Hull(n.open), t.fast || n.fast
			speeds += m.problem.WindowNodes[n.arrival].Velocity.Len()
			c.nodes = append(c.nodes, n)
		}
		slices.SortStableFunc(c.nodes[t.first:], func(a, b node) int { return cmp.Compare(a.open.Lo, b.open.Lo) })
		c.priority += t.priority
	}
	for i := range targets {
		t := &targets[i]
		t.nodes = c.nodes[t.first:][:len(t.nodes)]
	}
	c.drift = min(speeds/float64(max(len(c.nodes), 1))/m.problem.Speed, 1)
	c.closingPace = 1 / (m.problem.Speed * (1 + c.drift))
	return &c
}

// rework returns a model in which each node is replaced by those that change appends.
func (m *model) rework(change func(n node, nodes []node) []node) *model {
	targets := slices.Clone(m.targets)
	for i := range targets {
		var nodes []node
		for _, n := range targets[i].nodes {
			nodes = change(n, nodes)
		}
		targets[i].nodes = nodes
	}
	return m.with(targets)
}

// mirrored returns n with time negated: a visit then begins when it really ends.
func (n node) mirrored() node {
	n.arrival, n.departure = n.departure, n.arrival
	n.open = geom.Range{Lo: -(n.open.Hi + n.dwell), Hi: -(n.open.Lo + n.dwell)}
	return n
}

// mirror returns the model of the tours run backwards from the goal's last moment.
func (m *model) mirror() *model {
	c := m.rework(func(n node, nodes []node) []node { return append(nodes, n.mirrored()) })
	c.direction, c.origin, c.goal = -m.direction, m.goal.mirrored(), m.origin.mirrored()
	return c
}

// real converts a time between the model's and the problem's.
func (m *model) real(r geom.Range) geom.Range {
	if m.direction == leg.Backward {
		return geom.Range{Lo: -r.Hi, Hi: -r.Lo}
	}
	return r
}

// meet returns the soonest that a visit to one node can begin on leaving another, or +Inf if not by limit.
func (m *model) meet(from *node, leave float64, to *node, limit float64) float64 {
	within := to.open
	if limit < within.Hi {
		within.Hi = limit
	}
	if from.departure == Anywhere || to.arrival == Anywhere || leave < -math.MaxFloat64 {
		if at := max(leave, within.Lo); at <= within.Hi {
			return at
		}
		return math.Inf(1)
	}
	sign := float64(m.direction)
	return sign * m.legs.Meet(from.departure, sign*leave, to.arrival, m.real(within), m.direction)
}

// meetTarget is meet for whichever of a target's nodes is soonest. The node is nil if there is none.
func (m *model) meetTarget(from *node, leave float64, to *modelTarget, limit float64) (*node, float64) {
	var best *node
	for i := range to.nodes {
		n := &to.nodes[i]
		if n.open.Lo > limit {
			break
		}
		if n.open.Hi < leave-TimeEpsilon {
			continue
		}
		if at := m.meet(from, leave, n, limit); at < limit || at == limit && best == nil && !math.IsInf(at, 1) {
			best, limit = n, at
		}
	}
	return best, limit
}

// lateSlack pads a latest departure. Those only prune, and the leg itself decides, so erring
// late is safe. The relative part covers windows that end where the mesh does.
func lateSlack(end float64) float64 { return TimeEpsilon/16 + 1e-13*math.Abs(end) }

// latest returns a time after which it is too late to leave one node for another: the paper's
// latest feasible departure time, LFDT, or with a target faster than the robot, a bound on it.
// The function back returns the last of some times at which to leave and be there as it closes.
func (m *model) latest(from, to *node, back func(within geom.Range) float64) float64 {
	leaving := geom.Range{Lo: from.open.Lo + from.dwell, Hi: from.open.Hi + from.dwell}
	if math.IsInf(to.open.Hi, 1) {
		return leaving.Hi
	}
	arrive := to.open.Hi + lateSlack(to.open.Hi)
	switch {
	case from.departure == Anywhere || to.arrival == Anywhere:
		return min(leaving.Hi, arrive)
	case from.fast || to.fast:
		return min(leaving.Hi, arrive-m.apart(from, to)/m.problem.Speed)
	case arrive < leaving.Lo:
		return math.Inf(-1)
	}
	// A departure that is only just in time must not be lost to rounding, so ask from a little earlier.
	leaving.Lo -= TimeEpsilon
	if at := back(leaving); !math.IsInf(at, -1) {
		return at + lateSlack(to.open.Hi)
	}
	return math.Inf(-1)
}

// lastLeave is latest by the table, or a bound on it.
func (m *model) lastLeave(from, to *node) float64 {
	return m.latest(from, to, func(within geom.Range) float64 {
		sign, windowNode := float64(m.direction), m.problem.WindowNodes[from.departure]
		arrive, end := to.open.Hi, m.place(to.arrival, to.open.Hi)
		leaving := m.real(within).Intersect(windowNode.During)
		straight := sign * windowNode.Intercept(end, sign*arrive, leaving, m.problem.Speed, -m.direction)
		if math.IsInf(straight, -1) || (arrive-straight)*m.problem.Speed > beamTuning.ampleDetour*end.Dist(m.place(from.departure, straight)) {
			return straight
		}
		return sign * m.legs.Meet(to.arrival, sign*arrive, from.departure, leaving, -m.direction)
	})
}

// occupied returns the times at which a visit to a node can be on its arrival and on its departure.
func (n *node) occupied() (arrival, departure geom.Range) {
	if n.arrival == n.departure {
		whole := geom.Range{Lo: n.open.Lo, Hi: n.open.Hi + n.dwell}
		return whole, whole
	}
	return n.open, geom.Range{Lo: n.open.Lo + n.dwell, Hi: n.open.Hi + n.dwell}
}

// apart returns the least straight distance of a leg from one node to another.
func (m *model) apart(from, to *node) float64 {
	_, leaving := from.occupied()
	arriving, _ := to.occupied()
	a, b := m.problem.WindowNodes[from.departure].Ends(m.real(leaving))
	c, d := m.problem.WindowNodes[to.arrival].Ends(m.real(arriving))
	return geom.SegmentToSegment(a, b, c, d)
}

// place returns where a window node is at a time.
func (m *model) place(windowNode int, time float64) geom.Vec {
	return m.problem.WindowNodes[windowNode].At(float64(m.direction) * time)
}

// finishingBy returns the model of the tours that end by a time. The model must not be mirrored.
func (m *model) finishingBy(deadline float64) *model {
	c := *m
	c.goal.open.Hi = min(deadline, m.goal.open.Hi)
	return c.rework(func(n node, nodes []node) []node {
		// Adding a dwell and taking it off again must not round an instant away.
		if last := c.lastLeave(&n, &c.goal); last < n.open.Hi+n.dwell {
			n.open.Hi = min(n.open.Hi, last-n.dwell)
		}
		if n.open.Empty() {
			return nodes
		}
		return append(nodes, n)
	})
}

// byDeadline returns the model with its targets in the order in which they close.
func (m *model) byDeadline() *model {
	targets := slices.Clone(m.targets)
	slices.SortStableFunc(targets, func(a, b modelTarget) int { return cmp.Compare(a.open.Hi, b.open.Hi) })
	return m.with(targets)
}

// follow times a sequence of stops afresh, whatever the model's direction and deadlines, and returns
// None if it misses one. A stop on a window node faster than the robot is met no sooner than it says.
func (m *model) follow(stops []Stop) Tour {
	p, tour := m.problem, Tour{Stops: stops, Driving: math.Inf(1)}
	from, leave := p.Start, p.StartTime
	for i := range stops {
		s := &stops[i]
		target := p.Targets[s.Target]
		slot := target.Slots[s.Slot]
		within := slot.Times
		if p.Outruns(p.WindowNodes[slot.Arrival]) {
			within.Lo = max(within.Lo, s.Time)
		}
		if s.Time = m.legs.Meet(from, leave, slot.Arrival, within, leg.Forward); math.IsInf(s.Time, 1) {
			return None
		}
		from, leave = slot.Departure, s.Time+target.Dwell
		tour.Priority += target.Priority
	}
	tour.Finish = leave
	if p.Finish != Anywhere {
		tour.Finish = m.legs.Meet(from, leave, p.Finish, p.WindowNodes[p.Finish].During, leg.Forward)
	}
	if tour.Finish > p.due()+TimeEpsilon/16 {
		return None
	}
	tour.Ends = []float64{tour.Finish}
	return tour
}

// stop returns the visit to a node at a time.
func (m *model) stop(n *node, time float64) Stop {
	return Stop{m.targets[n.target].number, n.slot, time, m.robot}
}
