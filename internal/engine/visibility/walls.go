package visibility

import (
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
)

// trianglesNear returns the triangles, free or not, within a distance of where a motion goes, and
// a test of whether an edge is that near.
func (g *Graph) trianglesNear(motion geom.Motion, within float64) ([]mesh.Triangle, func(mesh.Edge) bool) {
	m, radius := g.mesh, within/g.frame.Step()+2*tolerance
	var bounds [2]geom.Range
	for axis, b := range g.bounds {
		bounds[axis] = geom.Range{Lo: max(b.Lo-radius, -0.999*mesh.Extent), Hi: min(b.Hi+radius, 0.999*mesh.Extent)}
	}
	a, b, during := g.confine(bounds, motion.Position, motion.Velocity, motion.During)
	if during.Empty() {
		return nil, nil
	}
	near := func(e mesh.Edge) bool { return geom.SegmentToSegment(a, b, m.From(e), m.To(e)) <= radius }
	return mesh.Flood([]mesh.Triangle{m.Locate(a)}, m.Twin, near), near
}

// WallsNear returns the walls within a distance of where a motion goes, of the free space that a path
// joins to one of the pieces. It also returns how many triangles it looked at, as a measure of the work.
func (g *Graph) WallsNear(motion geom.Motion, within float64, joined []*Piece) (walls []geom.Segment, looks int) {
	m := g.mesh
	triangles, near := g.trianglesNear(motion, within)
	for _, t := range triangles {
		if !m.Free(t) || !slices.ContainsFunc(joined, func(p *Piece) bool { return p.inRegionOf(t) }) {
			continue
		}
		for _, e := range t.Edges() {
			if m.IsWall(e) && m.Twin[e] != mesh.None && near(e) {
				walls = append(walls, geom.Segment{A: g.frame.ToMetres(m.From(e)), B: g.frame.ToMetres(m.To(e))})
			}
		}
	}
	return walls, len(triangles)
}

func (p *Piece) inRegionOf(t mesh.Triangle) bool {
	region := p.graph.mesh.Region
	return slices.ContainsFunc(p.sides(), func(s share) bool { return region[s.triangle] == region[t] })
}

// MaySee is a quick Sees from a piece that stands still to a point in metres. It may wrongly
// report true for a line that grazes a corner.
func (p *Piece) MaySee(point geom.Vec) bool {
	m, to := p.graph.mesh, p.graph.frame.FromMetres(point)
	if !mesh.Covers(to) {
		return false
	}
	from, triangle := p.locate(0)
	sight := m.Look(triangle, from, to, tolerance)
	return sight == mesh.Visible || sight == mesh.Grazing && m.Free(m.Locate(to))
}
