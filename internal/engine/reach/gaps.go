package reach

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/visibility"
)

// hull holds every place from which one target can be met, or at which the robot enters free space:
// all within a radius of a segment.
type hull struct {
	a, b   geom.Vec
	radius float64
	zone   *visibility.Zone // found on first use
}

func (h *hull) distance(p geom.Vec) float64 { return max(geom.PointToSegment(p, h.a, h.b)-h.radius, 0) }

// newHull returns a hull of the places within a radius of some points.
func newHull(points []geom.Vec, radius float64) hull {
	farthest := func(from geom.Vec) geom.Vec {
		best := from
		for _, p := range points {
			if p.Dist(from) > best.Dist(from) {
				best = p
			}
		}
		return best
	}
	h := hull{a: farthest(points[0])}
	h.b = farthest(h.a)
	for _, p := range points {
		h.radius = max(h.radius, geom.PointToSegment(p, h.a, h.b)+radius+reachSlack)
	}
	return h
}

func endpointHull(node *leg.WindowNode) hull {
	points := []geom.Vec{node.At(0)}
	for _, exit := range node.Exits {
		points = append(points, exit.Node.At(0))
	}
	return newHull(points, 0)
}

// gaps bounds from below the time of a leg between two targets, whenever it is driven.
type gaps struct {
	*meter
	hulls         []hull // by target, and then the start's and the finish's
	start, finish int
	known         map[[2]int]float64
	most          int // entries that known may hold

	open    geom.Heap[visibility.Port]
	lengths []float64 // by port
}

func newGaps(m *meter, memory int64) *gaps {
	const entryBytes = 64
	g := &gaps{meter: m, start: len(m.targets), finish: len(m.targets), known: map[[2]int]float64{}, most: int(memory / entryBytes)}
	var points []geom.Vec
	for _, t := range m.targets {
		points = points[:0]
		for _, s := range t.slots {
			points = append(points, s.in.At(s.Times.Lo), s.in.At(s.Times.Hi), s.out.At(s.Times.Lo+t.Dwell), s.out.At(s.Times.Hi+t.Dwell))
		}
		g.hulls = append(g.hulls, newHull(points, t.Reach))
	}
	g.hulls = append(g.hulls, endpointHull(m.Start))
	if m.Finish != nil && m.Finish != m.Start {
		g.finish, g.hulls = g.start+1, append(g.hulls, endpointHull(m.Finish))
	}
	return g
}

// straight is the bound that minds no wall.
func (g *gaps) straight(i, j int) float64 {
	p, q := &g.hulls[i], &g.hulls[j]
	return max(geom.SegmentToSegment(p.a, p.b, q.a, q.b)-p.radius-q.radius, 0) * g.pace
}

// round is the bound from the corners, or zero if a straight leg may be possible.
func (g *gaps) round(i, j int) float64 {
	if !g.walled || i == j {
		return 0
	}
	key := [2]int{min(i, j), max(i, j)}
	time, known := g.known[key]
	if !known {
		if len(g.known) >= g.most {
			clear(g.known)
		}
		if p, q := &g.hulls[key[0]], &g.hulls[key[1]]; !g.zoneOf(p).MaySee(g.zoneOf(q)) {
			time = g.shortest(p, q) * g.pace
		}
		g.spend(placeSteps)
		g.known[key] = time
	}
	return time
}

func (g *gaps) zoneOf(h *hull) *visibility.Zone {
	if h.zone == nil {
		var looks int
		h.zone, looks = g.Graph.Zone(h.a, h.b, h.radius)
		g.spend(looks)
	}
	return h.zone
}

// shortest is A* from every corner that sees one hull to any that sees another.
func (g *gaps) shortest(from, to *hull) float64 {
	corners := g.Graph.Corners
	g.lengths = slices.Grow(g.lengths[:0], 2*len(corners))[:2*len(corners)]
	for i := range g.lengths {
		g.lengths[i] = math.Inf(1)
	}
	g.open = g.open[:0]
	looks := len(corners) / 16
	offer := func(port visibility.Port, length float64) {
		looks++
		if length < g.lengths[port] {
			g.lengths[port] = length
			g.open.Push(length+to.distance(corners[port.Corner()]), port)
		}
	}
	defer func() { g.spend(looks / estimatesPerStep) }()
	for _, port := range from.zone.Ports {
		offer(port.Opposite(), from.distance(corners[port.Corner()]))
	}
	for len(g.open) > 0 {
		estimate, port := g.open.Pop()
		if _, sees := slices.BinarySearch(to.zone.Ports, port); sees {
			return max(estimate-4*g.Graph.Tolerance(), 0)
		}
		if estimate > g.lengths[port]+to.distance(corners[port.Corner()]) {
			continue
		}
		for _, link := range g.Graph.Links(port) {
			offer(link.To, g.lengths[port]+link.Length)
		}
	}
	return 0 // they lie in different parts of free space, which only an escape can join
}

// spanningTree bounds the tours that meet every target: by the dwells, and a minimum spanning tree
// of the gaps. It is Kruskal's algorithm, which looks for the walls only on an edge that it would take.
// The edges taken so far give a bound too.
type spanningTree struct {
	*gaps
	edges  geom.Heap[edge]
	listed int   // hulls whose edges are in the heap
	group  []int // by hull
	left   int   // edges to take
	bound  float64
}

type edge struct {
	i, j    int32
	rounded bool
}

func newSpanningTree(g *gaps) *spanningTree {
	s := &spanningTree{gaps: g}
	for _, t := range g.targets {
		s.bound += t.Dwell
	}
	if len(g.hulls)*len(g.hulls) <= 2*g.most {
		s.left = len(g.hulls) - 1
	}
	for i := range g.hulls {
		s.group = append(s.group, i)
	}
	return s
}

// step lists the edges of one hull, or looks at one edge.
func (s *spanningTree) step() {
	if i := s.listed; i < len(s.hulls) {
		for j := range i {
			s.edges.Push(s.straight(i, j), edge{int32(i), int32(j), false})
		}
		s.listed++
		s.spend(1 + i)
		return
	}
	s.steps++
	time, e := s.edges.Pop()
	a, b := s.group[e.i], s.group[e.j]
	switch {
	case a == b:
	case !e.rounded:
		s.edges.Push(max(time, s.round(int(e.i), int(e.j))), edge{e.i, e.j, true})
	default:
		for i, group := range s.group {
			if group == a {
				s.group[i] = b
			}
		}
		s.bound += time
		s.left--
	}
	if s.left == 0 {
		s.edges = nil
	}
}
