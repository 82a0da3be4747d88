package mesh

import (
	"math"

	"mtvg/internal/engine/geom"
)

// Extent is half the side of the square that a Mesh covers. Differences of coordinates
// inside it stay below 2⁵³, and so are exact.
const Extent = 4e15

// Edge is one side of one triangle, directed anticlockwise. Triangle t has edges 3t to 3t+2.
type Edge int32

// Triangle numbers the triangles of a Mesh.
type Triangle int32

// None is the twin of an edge on the rim of the covered square.
const None Edge = -1

// Next returns the edge that follows e around its triangle.
func (e Edge) Next() Edge {
	if uint32(e)%3 == 2 {
		return e - 2
	}
	return e + 1
}

// Prev returns the edge that precedes e around its triangle.
func (e Edge) Prev() Edge {
	if uint32(e)%3 == 0 {
		return e + 2
	}
	return e - 1
}

// Triangle returns the triangle on the left of e.
func (e Edge) Triangle() Triangle { return Triangle(uint32(e) / 3) }

// Edges returns the sides of t.
func (t Triangle) Edges() [3]Edge { return [3]Edge{Edge(3 * t), Edge(3*t + 1), Edge(3*t + 2)} }

// Mesh is a constrained Delaunay triangulation. It does not change once built.
type Mesh struct {
	Points []geom.Vec
	Origin []int32 // by edge: the point that it leaves
	Twin   []Edge  // by edge: the same side as the neighbouring triangle has it
	// Across is Twin between two free triangles, and None elsewhere.
	Across []Edge
	// Region numbers, by triangle, the parts of free space that are joined by more than
	// single points. It is negative for a blocked triangle.
	Region []int32
	hints  hints
}

// From returns the point that e leaves.
func (m *Mesh) From(e Edge) geom.Vec { return m.Points[m.Origin[e]] }

// To returns the point that e reaches.
func (m *Mesh) To(e Edge) geom.Vec { return m.Points[m.Origin[e.Next()]] }

// Free reports whether t is free space.
func (m *Mesh) Free(t Triangle) bool { return m.Region[t] >= 0 }

// IsWall reports whether e has free space on its left only.
func (m *Mesh) IsWall(e Edge) bool { return m.Across[e] == None && m.Free(e.Triangle()) }

// NextWall returns the wall that follows the wall e along the boundary of free space.
func (m *Mesh) NextWall(e Edge) Edge {
	for e = e.Next(); m.Across[e] != None; {
		e = m.Across[e].Next()
	}
	return e
}

// Holds reports whether the closed triangle t contains p.
func (m *Mesh) Holds(t Triangle, p geom.Vec) bool {
	a, b, c := m.From(Edge(3*t)), m.From(Edge(3*t+1)), m.From(Edge(3*t+2))
	return geom.Orient(a, b, p) >= 0 && geom.Orient(b, c, p) >= 0 && geom.Orient(c, a, p) >= 0
}

// Covers reports whether p lies strictly inside the square that a Mesh covers.
func Covers(p geom.Vec) bool { return math.Abs(p.X) < Extent && math.Abs(p.Y) < Extent }

// Locate returns a triangle, free or not, that holds p, which the mesh must cover.
func (m *Mesh) Locate(p geom.Vec) Triangle { return m.walkTo(p, m.hints.near(p)) }

// walkTo steps towards p, by a stochastic visibility walk. It tries the sides in a scrambled order,
// since a fixed order can circle for ever in a triangulation that is not Delaunay.
func (m *Mesh) walkTo(p geom.Vec, t Triangle) Triangle {
	scramble := uint32(1)
step:
	for {
		scramble = scramble*1664525 + 1013904223
		e := Edge(3*t) + Edge(scramble>>16%3)
		for range 3 {
			if geom.Orient(m.From(e), m.To(e), p) < 0 {
				t = m.Twin[e].Triangle()
				continue step
			}
			e = e.Next()
		}
		return t
	}
}

// hints is a coarse grid of triangles from which to start a walk.
type hints struct {
	low       geom.Vec
	cell      float64
	side      int
	triangles []Triangle
}

func (h *hints) near(p geom.Vec) Triangle {
	last := float64(h.side - 1)
	x, y := min(max((p.X-h.low.X)/h.cell, 0), last), min(max((p.Y-h.low.Y)/h.cell, 0), last)
	return h.triangles[int(y)*h.side+int(x)]
}

func (m *Mesh) buildHints() {
	xs, ys := geom.Range{}, geom.Range{}
	for i, p := range m.Points[4:] {
		if i == 0 {
			xs, ys = geom.Nothing, geom.Nothing
		}
		xs, ys = xs.Hull(geom.Range{Lo: p.X, Hi: p.X}), ys.Hull(geom.Range{Lo: p.Y, Hi: p.Y})
	}
	side := int(math.Sqrt(float64(len(m.Points))/8)) + 1
	h := hints{low: geom.Vec{X: xs.Lo, Y: ys.Lo}, side: side, triangles: make([]Triangle, side*side)}
	h.cell = max(xs.Hi-xs.Lo, ys.Hi-ys.Lo, 1) / float64(side)
	var t Triangle
	for y := range side {
		for x := range side {
			centre := geom.Vec{X: min(xs.Lo+(float64(x)+0.5)*h.cell, xs.Hi), Y: min(ys.Lo+(float64(y)+0.5)*h.cell, ys.Hi)}
			t = m.walkTo(centre.Round(), t)
			h.triangles[y*side+x] = t
		}
		t = h.triangles[y*side]
	}
	m.hints = h
}
