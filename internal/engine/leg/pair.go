package leg

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
)

// route is a family of taut ways between two courses that share their corners.
type route struct {
	leaving, arriving geom.Range // the times at which its first and last corners see the courses
	first, last       geom.Vec
	inner             float64 // length from the first corner to the last
	lead, tail        float64 // least lengths up to the first corner, and from the last
	least             float64 // least length of the whole
}

// sight says whether the points of one course see those of another.
type sight uint8

const (
	never sight = iota
	sometimes
	always
)

// pair holds every route that is ever the shortest from a point of one course to a point of another.
type pair struct {
	routes []route // by least length
	sight  sight
	least  float64 // no way is shorter
}

// reversed returns the pair with its courses swapped.
func (p *pair) reversed() *pair {
	if len(p.routes) == 0 {
		return p
	}
	back := &pair{make([]route, len(p.routes)), p.sight, p.least}
	for i, r := range p.routes {
		back.routes[i] = route{r.arriving, r.leaving, r.last, r.first, r.inner, r.tail, r.lead, r.least}
	}
	return back
}

// sightBetween classifies two courses. Sight begins or ends only on a line that grazes a corner,
// which then sees the two through opposite ports. Without such a corner, one look tells all.
func sightBetween(from, to *Course) sight {
	s, t := middle(from), middle(to)
	if !from.Still() || !to.Still() {
		others := to.sightings
		for _, seen := range from.sightings {
			for len(others) > 0 && others[0].Port.Corner() < seen.Port.Corner() {
				others = others[1:]
			}
			for _, other := range others {
				if other.Port.Corner() != seen.Port.Corner() {
					break
				}
				if other.Port != seen.Port {
					return sometimes
				}
			}
		}
	}
	switch sees, plain := from.Sees(s, to.Piece, t); {
	case !plain && (!from.Still() || !to.Still()):
		return sometimes
	case sees:
		return always
	}
	return never
}

func middle(c *Course) float64 {
	if c.Still() {
		return 0
	}
	return c.During.At(0.5)
}

// newPair finds the routes between two courses. It calls source only if it needs the first one's field.
func newPair(from, to *Course, source func() *field) *pair {
	if !from.Joins(to.Piece) {
		return &pair{least: math.Inf(1)}
	}
	a, b := from.Ends(from.During)
	c, d := to.Ends(to.During)
	p := &pair{sight: sightBetween(from, to), least: geom.SegmentToSegment(a, b, c, d)}
	if p.sight == always {
		return p
	}
	f := source()
	// enough is a length that suffices between any two points. The result depends only on the
	// labels up to it, and so not on how far the field had grown before.
	var enough float64
	for reach := p.least; ; {
		f.grow(reach)
		if p.routes, enough = f.routesTo(to, p.routes[:0]); f.horizon() > enough || len(f.open) == 0 {
			break
		}
		reach = min(enough, 1.5*f.horizon())
	}
	p.routes = slices.DeleteFunc(p.routes, func(r route) bool { return r.least > enough })
	slices.SortStableFunc(p.routes, func(r, s route) int { return cmp.Compare(r.least, s.least) })
	p.routes = slices.Clone(p.routes)
	if p.sight == never && len(p.routes) > 0 {
		p.least = max(p.least, p.routes[0].least)
	}
	return p
}

// routesTo appends the taut routes that the settled labels give, and returns a length that
// suffices between any two points of the courses.
func (f *field) routesTo(to *Course, routes []route) ([]route, float64) {
	enough := math.Inf(1)
	for _, seen := range to.sightings {
		corner := seen.Port.Corner()
		last := f.graph.Corners[corner]
		for n := f.settled[corner]; n >= 0; n = f.labels[n].next {
			l := &f.labels[n]
			if l.port != seen.Port || l.inner > enough {
				continue
			}
			r := route{leaving: l.during, arriving: seen.During, first: f.graph.Corners[l.first], last: last, inner: l.inner}
			if l.before != fromStart {
				heading := headingOf(f.graph, f.graph.Corners[l.before], last)
				if r.arriving = to.taut(f.graph, l.port, heading, r.arriving); r.arriving.Empty() {
					continue
				}
			}
			r.lead, r.tail = f.course.nearest(r.first, r.leaving), to.nearest(last, r.arriving)
			if r.least = r.lead + r.inner + r.tail; r.least <= enough {
				enough = min(enough, f.course.farthest(r.first, r.leaving)+r.inner+to.farthest(last, r.arriving)+tie)
				routes = append(routes, r)
			}
		}
	}
	return routes, enough
}
