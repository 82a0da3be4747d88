package mesh

import (
	"math"

	"mtvg/internal/engine/geom"
)

// builder is a Mesh under construction.
type builder struct {
	Mesh
	leaving []Edge  // by point: an edge that leaves it
	fixed   []bool  // by edge: part of an outline, so never flipped
	rise    []int64 // by edge: the depth of obstacles on its left less that on its right
	suspect []Edge  // edges that may no longer be Delaunay
}

// side is an edge lifted out of its triangle, to be set into another.
type side struct {
	origin int32
	twin   Edge
	fixed  bool
	rise   int64
}

func newBuilder(points int) *builder {
	edges := 6*points + 6
	b := &builder{fixed: make([]bool, 0, edges), rise: make([]int64, 0, edges), leaving: make([]Edge, 0, points+4)}
	b.Origin, b.Twin, b.Points = make([]int32, 0, edges), make([]Edge, 0, edges), make([]geom.Vec, 0, points+4)
	for _, p := range []geom.Vec{{X: -1, Y: -1}, {X: 1, Y: -1}, {X: 1, Y: 1}, {X: -1, Y: 1}} {
		b.newPoint(p.Scale(Extent))
	}
	lower, upper := b.newTriangle(), b.newTriangle()
	b.set(lower, side{origin: 0, twin: None}, side{origin: 1, twin: None}, side{origin: 2, twin: upper})
	b.set(upper, side{origin: 0, twin: lower + 2}, side{origin: 2, twin: None}, side{origin: 3, twin: None})
	return b
}

func (b *builder) newPoint(p geom.Vec) int32 {
	b.Points, b.leaving = append(b.Points, p), append(b.leaving, None)
	return int32(len(b.Points) - 1)
}

// newTriangle returns the first edge of a triangle that set has yet to fill.
func (b *builder) newTriangle() Edge {
	b.Origin, b.Twin = append(b.Origin, 0, 0, 0), append(b.Twin, None, None, None)
	b.fixed, b.rise = append(b.fixed, false, false, false), append(b.rise, 0, 0, 0)
	return Edge(len(b.Origin) - 3)
}

func (b *builder) lift(e Edge) side { return side{b.Origin[e], b.Twin[e], b.fixed[e], b.rise[e]} }

// set fills the triangle whose first edge is given, and points its neighbours back at it.
func (b *builder) set(first Edge, s0, s1, s2 side) {
	for i, s := range [3]side{s0, s1, s2} {
		e := first + Edge(i)
		b.Origin[e], b.Twin[e], b.fixed[e], b.rise[e] = s.origin, s.twin, s.fixed, s.rise
		b.leaving[s.origin] = e
		if s.twin != None {
			b.Twin[s.twin] = e
		}
	}
}

func firstEdge(e Edge) Edge { return Edge(3 * e.Triangle()) }

// insert adds p, unless it is there already, and returns its number. The walk starts at point near.
func (b *builder) insert(p geom.Vec, near int32) int32 {
	t := b.walkTo(p, b.leaving[near].Triangle())
	on := None
	for _, e := range t.Edges() {
		if b.From(e) == p {
			return b.Origin[e]
		}
		if geom.Orient(b.From(e), b.To(e), p) == 0 {
			on = e
		}
	}
	v := b.newPoint(p)
	if on == None {
		b.splitTriangle(t, v)
	} else {
		b.splitEdge(on, v)
	}
	b.restoreDelaunay(false)
	return v
}

func (b *builder) splitTriangle(t Triangle, v int32) {
	e := t.Edges()
	b.fan(v, []side{b.lift(e[0]), b.lift(e[1]), b.lift(e[2])}, []Edge{e[0], b.newTriangle(), b.newTriangle()})
}

func (b *builder) splitEdge(e Edge, v int32) {
	twin, old := b.Twin[e], b.lift(e)
	rim := []side{b.lift(e.Next()), b.lift(e.Prev()), b.lift(twin.Next()), b.lift(twin.Prev())}
	firsts := []Edge{firstEdge(e), b.newTriangle(), firstEdge(twin), b.newTriangle()}
	b.fan(v, rim, firsts)
	if old.fixed {
		b.fix(firsts[0]+2, old.rise)
		b.fix(firsts[1]+1, old.rise)
	}
}

// fan joins v to each side of the rim around it. Each new triangle's first edge is on the rim.
func (b *builder) fan(v int32, rim []side, firsts []Edge) {
	n := len(rim)
	for i, s := range rim {
		next, prev := (i+1)%n, (i+n-1)%n
		b.set(firsts[i], s, side{origin: rim[next].origin, twin: firsts[next] + 2}, side{origin: v, twin: firsts[prev] + 1})
	}
	b.suspect = append(b.suspect, firsts...)
}

// fix makes e part of an outline across which the depth rises, from right to left, by rise more.
func (b *builder) fix(e Edge, rise int64) {
	twin := b.Twin[e]
	b.fixed[e], b.fixed[twin] = true, true
	b.rise[e] += rise
	b.rise[twin] -= rise
}

// flip replaces e by the other diagonal of its two triangles, and returns their first edges:
// the two sides that face the old apex of e. The diagonal follows the first of them.
func (b *builder) flip(e Edge) (Edge, Edge) {
	twin := b.Twin[e]
	bc, ca, ad, db := b.lift(e.Next()), b.lift(e.Prev()), b.lift(twin.Next()), b.lift(twin.Prev())
	one, two := firstEdge(e), firstEdge(twin)
	b.set(one, ad, side{origin: db.origin, twin: two + 2}, ca)
	b.set(two, db, bc, side{origin: ca.origin, twin: one + 1})
	return one, two
}

// restoreDelaunay flips suspect edges until none needs it. After a new point only the sides
// that face it can be wrong; allSides rechecks the others too.
func (b *builder) restoreDelaunay(allSides bool) {
	for len(b.suspect) > 0 {
		e := b.suspect[len(b.suspect)-1]
		b.suspect = b.suspect[:len(b.suspect)-1]
		twin := b.Twin[e]
		if twin == None || b.fixed[e] || !surelyInCircle(b.From(e), b.To(e), b.From(e.Prev()), b.From(twin.Prev())) {
			continue
		}
		one, two := b.flip(e)
		b.suspect = append(b.suspect, one, two)
		if allSides {
			b.suspect = append(b.suspect, one+2, two+1)
		}
	}
}

// surelyInCircle reports whether d lies inside the circle through the anticlockwise a, b and c,
// by more than rounding could explain. Doubt may count as no: it costs only a triangle's shape.
func surelyInCircle(a, b, c, d geom.Vec) bool {
	// Measuring from the point nearest the middle keeps the far corners of the mesh from swamping the rest.
	if math.Abs(d.X) == Extent {
		a, b, c, d = b, a, d, c
	}
	const relativeError = 1e-14 // some ten times the rounding of the sum below
	p, q, r := a.Sub(d), b.Sub(d), c.Sub(d)
	x, y, z := p.Dot(p)*geom.Cross(q, r), q.Dot(q)*geom.Cross(r, p), r.Dot(r)*geom.Cross(p, q)
	return x+y+z > relativeError*(math.Abs(x)+math.Abs(y)+math.Abs(z))
}
