package visibility

import (
	"cmp"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
)

// WallPoint is the point of one wall that is nearest to some other point.
type WallPoint struct {
	At geom.Vec // in metres
	// LocalMinimum is set if the boundary of free space comes no nearer on either side of it.
	LocalMinimum bool
}

// Nearby returns, nearest first, the WallPoint of each wall within a distance of p. All is in metres.
func (g *Graph) Nearby(p geom.Vec, within float64) []WallPoint {
	m, at, radius := g.mesh, g.frame.FromMetres(p), within/g.frame.Step()
	if !mesh.Covers(at) {
		return nil
	}
	closest := func(e mesh.Edge) geom.Vec { return geom.Closest(at, m.From(e), m.To(e)) }
	near := func(e mesh.Edge) bool { return at.Dist(closest(e)) <= radius }
	var points []WallPoint
	for _, t := range mesh.Flood([]mesh.Triangle{m.Locate(at)}, m.Twin, near) {
		for _, e := range t.Edges() {
			if !m.IsWall(e) || !near(e) {
				continue
			}
			// A minimum at a point of the mesh counts once, for the wall that ends there.
			q := closest(e)
			least := q != m.From(e) && (q != m.To(e) || closest(m.NextWall(e)) == q)
			points = append(points, WallPoint{g.frame.ToMetres(q), least})
		}
	}
	slices.SortStableFunc(points, func(a, b WallPoint) int { return cmp.Compare(a.At.Dist(p), b.At.Dist(p)) })
	return points
}
