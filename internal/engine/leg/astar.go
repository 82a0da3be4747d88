package leg

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/visibility"
)

// tautSlack is the sine of the bend away from an obstacle up to which a path counts as taut.
// It covers the float32 headings of links. Too much costs only time.
const tautSlack = 1e-5

// sideMargin is by how much a path must be shorter to rule out one that passes the same corner on
// the other side. Within the tolerance of a corner both sides are in view, and only one may go on.
func sideMargin(g *visibility.Graph) float64 { return 8 * g.Tolerance() }

// Search is Algorithm 1: A* on the moving target visibility graph. It holds scratch space, so
// each goroutine needs its own.
type Search struct {
	graph *visibility.Graph
	speed float64
	open  geom.Heap[visibility.Port]
	marks []mark // by the port through which the path goes on
	round int32
	// firstInterval is, by port, where the goal's visible intervals by it begin. An entry left from an
	// earlier goal points at another port's, or past the end.
	firstInterval []int32
	ports         []visibility.Port // scratch
	// closed, if set, rules out straight stretches.
	closed func(a, b geom.Vec) bool
}

// mark is the best path to a port that one round of the search has found.
type mark struct {
	round    int32
	closed   bool
	previous visibility.Port // or fromStart
	length   float64
}

const fromStart = -1

// Departure is a point in space and time from which searches start.
type Departure struct {
	node     *WindowNode
	time     float64
	position geom.Vec
	ports    []visibility.Port   // by which a taut path goes on from the corners in view
	polygon  *visibility.Polygon // nil if the straight path is ruled out
	exits    []Departure         // from each of the node's exits, in place of ports and polygon
}

// Depart returns the departure from a window node at time t.
func (c *WindowNode) Depart(t float64) Departure {
	departure := Departure{node: c, time: t, position: c.At(t)}
	for _, exit := range c.Exits {
		departure.exits = append(departure.exits, exit.Node.Depart(t))
	}
	if c.Exits == nil {
		departure.polygon = c.VisibilityPolygon(t)
		departure.ports = departure.polygon.Ports
	}
	return departure
}

// departBehindCorners is a quicker Depart, for a goal whose soonest meeting is known to be out
// of sight. It holds until the next call.
func (s *Search) departBehindCorners(c *WindowNode, t float64) Departure {
	s.ports = c.PortsAt(t, s.ports[:0])
	return Departure{node: c, time: t, position: c.At(t), ports: s.ports}
}

// NewSearch returns a Search for a robot of the given speed.
func NewSearch(g *visibility.Graph, speed float64) *Search {
	return &Search{graph: g, speed: speed, marks: make([]mark, 2*len(g.Corners)), firstInterval: make([]int32, 2*len(g.Corners))}
}

// Meet returns the soonest time, within those given, at which the robot can be on a window node.
func (s *Search) Meet(from Departure, to *WindowNode, within geom.Range, d Direction) float64 {
	if from.node.Exits != nil || to.Exits != nil {
		return s.meetByExits(from, to, within, d)
	}
	time, _ := s.run(from, to, within, d)
	return time
}

// run returns the time of the meeting and the last port on the way to it.
func (s *Search) run(from Departure, to *WindowNode, within geom.Range, d Direction) (float64, visibility.Port) {
	best, last := d.Never(), visibility.Port(fromStart)
	within = within.Intersect(to.During)
	if within.Empty() || !from.node.Joins(to.Piece) {
		return best, last
	}
	sign := float64(d)
	// maxLength is the longest path that could still bring a sooner meeting.
	opens, closes := within.Lo, within.Hi
	if d == Backward {
		opens, closes = closes, opens
	}
	maxLength := sign*(closes-from.time)*s.speed + interceptSlack
	finish := func(port visibility.Port, p geom.Vec, length float64, visible geom.Range) {
		t := to.Intercept(p, from.time+sign*length/s.speed, visible.Intersect(within), s.speed, d)
		if sign*t < sign*best && (s.closed == nil || !s.closed(p, to.At(t))) {
			best, last, maxLength = t, port, sign*(t-from.time)*s.speed
		}
	}
	a, b := to.Ends(within)
	intervals := to.intervals()
	for i, seen := range slices.Backward(intervals) {
		s.firstInterval[seen.Port] = int32(i)
	}
	s.round++
	s.open = s.open[:0]
	margin := sideMargin(s.graph)
	outdone := func(port visibility.Port, length float64) bool {
		other := &s.marks[port.Opposite()]
		return other.round == s.round && other.length < length-margin
	}
	offer := func(port, previous visibility.Port, length float64) {
		if m := &s.marks[port]; m.round == s.round && (m.closed || m.length <= length) || outdone(port, length) {
			return
		}
		at := s.graph.Corners[port.Corner()]
		if estimate := length + geom.PointToSegment(at, a, b); estimate <= maxLength && (s.closed == nil || !s.closed(s.point(previous, from), at)) {
			s.marks[port] = mark{s.round, false, previous, length}
			s.open.Push(estimate, port)
		}
	}

	if from.polygon != nil {
		for _, seen := range from.polygon.VisibleIntervals(to.Piece) {
			finish(fromStart, from.position, 0, seen.During)
		}
	}
	for _, port := range from.ports {
		offer(port, fromStart, from.position.Dist(s.graph.Corners[port.Corner()]))
	}
	for len(s.open) > 0 && s.open.Least() <= maxLength && best != opens {
		_, port := s.open.Pop()
		m, at := &s.marks[port], s.graph.Corners[port.Corner()]
		if m.closed || outdone(port, m.length) {
			continue
		}
		m.closed = true
		for i := int(s.firstInterval[port]); i < len(intervals) && intervals[i].Port == port; i++ {
			finish(port, at, m.length, intervals[i].During)
		}
		heading := headingOf(s.graph, s.point(m.previous, from), at)
		for _, link := range s.graph.Links(port) {
			if port.Slackness(heading, link.Heading()) > tautSlack {
				break
			}
			offer(link.To, port, m.length+link.Length)
		}
	}
	return best, last
}

// headingOf returns the direction from a to b, or zero, which is taut with everything, if they
// are so close that rounding could turn it by more than tautSlack.
func headingOf(g *visibility.Graph, a, b geom.Vec) geom.Vec {
	step := b.Sub(a)
	if length := step.Len(); length*tautSlack > g.Tolerance() {
		return step.Scale(1 / length)
	}
	return geom.Vec{}
}

func (s *Search) point(port visibility.Port, from Departure) geom.Vec {
	if port == fromStart {
		return from.position
	}
	return s.graph.Corners[port.Corner()]
}

// Path returns the shortest path from one window node at time t to another at time u, both ends
// included, or nil if there is none.
func (s *Search) Path(from *WindowNode, t float64, to *WindowNode, u float64) []geom.Vec {
	if from.Exits != nil || to.Exits != nil {
		return s.pathByExits(from, t, to, u)
	}
	if sees, _ := from.Sees(t, to.Piece, u); sees && (s.closed == nil || !s.closed(from.At(t), to.At(u))) {
		return []geom.Vec{from.At(t), to.At(u)}
	}
	departure, goal := s.departBehindCorners(from, t), to.FreezeAt(u)
	departure.time = 0
	time, port := s.run(departure, goal, goal.During, Forward)
	if math.IsInf(time, 0) {
		return nil
	}
	return s.trace(from.At(t), port, to.At(u))
}

// trace returns the path that the last run found to a port, between its two ends.
func (s *Search) trace(from geom.Vec, port visibility.Port, to geom.Vec) []geom.Vec {
	path := []geom.Vec{to}
	for ; port != fromStart; port = s.marks[port].previous {
		path = append(path, s.graph.Corners[port.Corner()])
	}
	path = append(path, from)
	slices.Reverse(path)
	return path
}
