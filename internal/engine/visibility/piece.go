package visibility

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
)

// tolerance is, in lattice steps, how far outside free space or a cone a point may be and still
// count as inside. It covers the rounding of a wall, of a motion and of a sidestep, 0.71 each,
// and the 1.5 by which the mesh may bend a wall.
const tolerance = 4

// Piece is a stretch of a straight motion that stays in free space and never slips between two
// obstacles that touch. A point that stands where they touch makes one Piece for each side.
type Piece struct {
	// During is the time that the piece lasts. It can be one instant, or endless if nothing moves.
	During geom.Range

	graph  *Graph
	a, b   geom.Vec   // the whole motion's ends, on the lattice
	whole  geom.Range // the times at a and b
	shares []share    // by their beginnings
}

// share is the fractions of the way from a to b that lie in one triangle.
type share struct {
	triangle mesh.Triangle
	geom.Range
}

// Stand returns the free place at p for all time, or nil. It is on every side of obstacles that touch there.
func (g *Graph) Stand(p geom.Vec) *Piece {
	sides := g.Cut(p, geom.Vec{}, geom.Range{Lo: math.Inf(-1), Hi: math.Inf(1)})
	if len(sides) == 0 {
		return nil
	}
	for _, side := range sides[1:] {
		sides[0].shares = append(sides[0].shares, side.shares...)
	}
	return sides[0]
}

// Cut returns the pieces, in order of time, of a motion that is at p when its time begins.
func (g *Graph) Cut(p, velocity geom.Vec, during geom.Range) []*Piece {
	a, b, during := g.confine(g.bounds, p, velocity, during)
	if during.Empty() {
		return nil
	}
	pieces := g.cutExactly(a, b, during)
	if a == b {
		if len(pieces) == 0 {
			if at, _, found := g.nudge(a, g.mesh.Free); found {
				return g.cutExactly(at, at, during)
			}
		}
		return pieces
	}
	if len(pieces) != 1 || pieces[0].During != during {
		// Rounding can put a motion along a wall just inside it. A parallel one then lies outside.
		aside := b.Sub(a).Unit().Left().Scale(tolerance).Round()
		pieces = mergePieces(pieces, g.cutExactly(a.Add(aside), b.Add(aside), during))
		pieces = mergePieces(pieces, g.cutExactly(a.Sub(aside), b.Sub(aside), during))
	}
	slices.SortStableFunc(pieces, func(p, q *Piece) int { return cmp.Compare(p.During.Lo, q.During.Lo) })
	return pieces
}

// nudges are the lattice points within the tolerance of the origin, nearest first.
var nudges = func() []geom.Vec {
	var near []geom.Vec
	for i := range (2*tolerance + 1) * (2*tolerance + 1) {
		if p := (geom.Vec{X: float64(i%(2*tolerance+1) - tolerance), Y: float64(i/(2*tolerance+1) - tolerance)}); p.Len() <= tolerance {
			near = append(near, p)
		}
	}
	slices.SortStableFunc(near, func(p, q geom.Vec) int { return cmp.Compare(p.Len(), q.Len()) })
	return near
}()

// nudge finds the nearest lattice point, within the tolerance, that a wanted triangle holds.
func (g *Graph) nudge(p geom.Vec, wanted func(mesh.Triangle) bool) (geom.Vec, mesh.Triangle, bool) {
	m := g.mesh
	near := mesh.Flood([]mesh.Triangle{m.Locate(p)}, m.Twin, func(e mesh.Edge) bool {
		return geom.PointToSegment(p, m.From(e), m.To(e)) <= 2*tolerance
	})
	near = slices.DeleteFunc(near, func(t mesh.Triangle) bool { return !wanted(t) })
	for _, step := range nudges {
		for _, t := range near {
			if m.Holds(t, p.Add(step)) {
				return p.Add(step), t, true
			}
		}
	}
	return p, 0, false
}

// confine returns the ends and times of the part of a motion that is within a box on the lattice.
func (g *Graph) confine(box [2]geom.Range, p, velocity geom.Vec, during geom.Range) (a, b geom.Vec, inside geom.Range) {
	from, rate := g.frame.turn(p.Sub(g.frame.origin)), g.frame.turn(velocity)
	inside = during
	for axis, bounds := range box {
		x, v := from.Array()[axis], rate.Array()[axis]
		if bounds.Empty() || v == 0 && !bounds.Has(x) {
			return a, b, geom.Nothing
		}
		if v != 0 {
			s, t := during.Lo+(bounds.Lo-x)/v, during.Lo+(bounds.Hi-x)/v
			inside = inside.Intersect(geom.Range{Lo: min(s, t), Hi: max(s, t)})
		}
	}
	if velocity == (geom.Vec{}) {
		return from.Round(), from.Round(), inside
	}
	a, b = from.Add(rate.Scale(inside.Lo-during.Lo)).Round(), from.Add(rate.Scale(inside.Hi-during.Lo)).Round()
	if !mesh.Covers(a) || !mesh.Covers(b) { // a motion so fast that time cannot resolve its crossing
		return a, b, geom.Nothing
	}
	return a, b, inside
}

func (g *Graph) cutExactly(a, b geom.Vec, whole geom.Range) []*Piece {
	m := g.mesh
	touched := m.Along(a, b, []mesh.Triangle{m.Locate(a)}, m.Twin)
	free := slices.DeleteFunc(touched, func(t mesh.Triangle) bool { return !m.Free(t) })
	var pieces []*Piece
	for len(free) > 0 {
		piece, part := &Piece{graph: g, a: a, b: b, whole: whole}, geom.Nothing
		joined := m.Along(a, b, free[:1], m.Across)
		for _, t := range joined {
			clipped := m.Clip(t, a, b)
			piece.shares, part = append(piece.shares, share{t, clipped}), part.Hull(clipped)
		}
		slices.SortStableFunc(piece.shares, func(s, t share) int { return cmp.Compare(s.Lo, t.Lo) })
		piece.During = piece.times(part)
		pieces = append(pieces, piece)
		slices.Sort(joined)
		free = slices.DeleteFunc(free, func(t mesh.Triangle) bool {
			_, taken := slices.BinarySearch(joined, t)
			return taken
		})
	}
	return pieces
}

// mergePieces adds those of the others that reach clearly further than any piece so far,
// in place of the pieces that they cover.
func mergePieces(pieces, others []*Piece) []*Piece {
	for _, other := range others {
		if !slices.ContainsFunc(pieces, func(p *Piece) bool { return p.covers(other) }) {
			pieces = append(slices.DeleteFunc(pieces, other.covers), other)
		}
	}
	return pieces
}

// covers reports whether p is all of o, a piece of a parallel motion, but for what the offset
// between them adds where they cross a wall.
func (p *Piece) covers(o *Piece) bool {
	const fringe = 500 * tolerance // enough for a crossing at a ninth of a degree
	spare := fringe / p.a.Dist(p.b) * (p.whole.Hi - p.whole.Lo)
	return p.During.Lo-spare <= o.During.Lo && o.During.Hi <= p.During.Hi+spare &&
		slices.ContainsFunc(o.shares, func(s share) bool { return p.touches(s.triangle) })
}

func (p *Piece) touches(t mesh.Triangle) bool {
	return slices.ContainsFunc(p.shares, func(s share) bool { return s.triangle == t })
}

// times converts fractions of the whole motion.
func (p *Piece) times(part geom.Range) geom.Range {
	return geom.Range{Lo: p.whole.At(part.Lo), Hi: p.whole.At(part.Hi)}
}

// Joins reports whether any path leads from p to o.
func (p *Piece) Joins(o *Piece) bool {
	for _, s := range p.sides() {
		for _, t := range o.sides() {
			if p.graph.mesh.Region[s.triangle] == p.graph.mesh.Region[t.triangle] {
				return true
			}
		}
	}
	return false
}

// sides returns shares that between them lie in every region that p does.
func (p *Piece) sides() []share {
	if p.a == p.b {
		return p.shares
	}
	return p.shares[:1]
}
