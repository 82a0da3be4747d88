package leg

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"unsafe"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/visibility"
)

// route is a family of taut ways between two courses that share their corners.
type route struct {
	least float64 // the whole is no shorter
	inner float64 // length between its end corners
	ends  [2]end
}

// end is where a route joins one of its courses.
type end struct {
	during geom.Range // when the corner sees the course
	corner int32
	near   float32 // the course is no nearer to the corner than this
}

// sight says whether the points of one course see those of another.
type sight uint8

const (
	never sight = iota
	sometimes
	always
)

// pair holds the routes between two courses: all, up to a length, that are ever the shortest from
// a point of one to a point of the other. It does not change once made.
type pair struct {
	routes  []route // by least length
	covered float64 // no route that is left out is this short
	least   float64 // no way is shorter
	sight   sight
}

func (p *pair) bytes() int {
	if p == nil {
		return 0
	}
	return int(unsafe.Sizeof(*p)) + cap(p.routes)*int(unsafe.Sizeof(route{}))
}

// sightBetween classifies two courses. Sight begins or ends only on a line that grazes a corner,
// which then sees the two through opposite ports. Without such a corner, one look tells all.
func sightBetween(from, to *Course) sight {
	s, t := middle(from), middle(to)
	if !from.Still() || !to.Still() {
		others := to.sightings()
		for _, seen := range from.sightings() {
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

// newPair returns a pair with no more routes than it takes to know its least length. It calls
// source only if it needs the first course's field.
func newPair(from, to *Course, source func() *field) *pair {
	if !from.Joins(to.Piece) {
		return &pair{least: math.Inf(1), covered: math.Inf(1)}
	}
	a, b := from.Ends(from.During)
	c, d := to.Ends(to.During)
	p := &pair{sight: sightBetween(from, to), least: geom.SegmentToSegment(a, b, c, d)}
	if p.covered = p.least; p.sight == never {
		if p = p.widened(source(), to, math.Inf(1)); len(p.routes) > 0 {
			p.least = max(p.least, p.shortest(source().graph, from, to))
		}
	}
	return p
}

// shortest returns the least length of any route, without the rounding of their bounds.
func (p *pair) shortest(g *visibility.Graph, from, to *Course) float64 {
	least := math.Inf(1)
	for _, r := range p.routes {
		if r.least > least {
			break
		}
		first, last := r.ends[0], r.ends[1]
		least = min(least, from.nearest(g.Corners[first.corner], first.during)+r.inner+to.nearest(g.Corners[last.corner], last.during))
	}
	return least
}

// widened returns the pair with the routes up to a length or, if that is infinite, with at least one more.
func (p *pair) widened(f *field, to *Course, length float64) *pair {
	// Other points of the courses will want somewhat longer ways, so look that far at once.
	ahead := (f.length+to.length())/4 + tie
	if math.IsInf(length, 1) {
		length = f.nextRoute(to, p.covered)
	}
	wide := *p
	wide.covered = length + ahead
	f.grow(wide.covered)
	found := scratch.Get().(*[]route)
	routes, enough := f.routesTo(to, wide.covered, (*found)[:0])
	if enough <= wide.covered || math.IsInf(length, 1) {
		routes, wide.covered = slices.DeleteFunc(routes, func(r route) bool { return r.least > enough }), math.Inf(1)
	}
	wide.routes = slices.Clone(routes)
	slices.SortFunc(wide.routes, func(r, s route) int { return cmp.Compare(r.least, s.least) })
	*found = routes
	scratch.Put(found)
	return &wide
}

var scratch = sync.Pool{New: func() any { return new([]route) }}

// nextRoute grows the field until some way reaches a course, and returns a length, at least a
// little beyond the one given, that some way to the course is within. It is +Inf if there is none.
func (f *field) nextRoute(to *Course, beyond float64) float64 {
	const growth = 1.2
	for reach := beyond; ; reach = growth * f.horizon() {
		f.grow(reach)
		least := math.Inf(1)
		for _, seen := range to.sightings() {
			if corner := seen.Port.Corner(); float64(f.stations[corner].nearest) < least {
				least = min(least, float64(f.stations[corner].nearest)+to.nearest(f.graph.Corners[corner], seen.During))
			}
		}
		if least <= growth*f.horizon() {
			return max(least*(1+1e-5), growth*beyond) // the factor undoes the rounding down of nearest
		}
	}
}

// routesTo appends the taut routes, up to a length, that the settled labels give. It also returns
// a length that suffices between any two points of the courses.
func (f *field) routesTo(to *Course, length float64, routes []route) ([]route, float64) {
	enough := math.Inf(1)
	for _, seen := range to.sightings() {
		corner := seen.Port.Corner()
		if float64(f.stations[corner].nearest) > length {
			continue
		}
		last := f.graph.Corners[corner]
		spare := length - to.nearest(last, seen.During)
		for n := f.stations[corner].newest; n >= 0; n = f.labels[n].next {
			l := &f.labels[n]
			if l.port != seen.Port || l.inner+float64(l.near) > spare {
				continue
			}
			arriving := seen.During
			if l.before != fromStart {
				if arriving = to.taut(f.graph, l.port, headingOf(f.graph, f.graph.Corners[l.before], last), arriving); arriving.Empty() {
					continue
				}
			}
			tail := to.nearest(last, arriving)
			if least := float64(l.near) + l.inner + tail; least <= length {
				enough = min(enough, float64(l.far)+l.inner+to.farthest(last, arriving)+tie)
				leaving := end{f.course.times(l.part), f.roots[l.root].corner, l.near}
				routes = append(routes, route{least, l.inner, [2]end{leaving, {arriving, corner, below(tail)}}})
			}
		}
	}
	return routes, enough
}
