package mesh

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
)

// Touches reports whether the closed segment ab meets the closed edge e.
func (m *Mesh) Touches(e Edge, a, b geom.Vec) bool {
	p, q := m.From(e), m.To(e)
	sideA, sideB := geom.Orient(p, q, a), geom.Orient(p, q, b)
	if sideA == 0 && sideB == 0 {
		return min(a.X, b.X) <= max(p.X, q.X) && min(p.X, q.X) <= max(a.X, b.X) &&
			min(a.Y, b.Y) <= max(p.Y, q.Y) && min(p.Y, q.Y) <= max(a.Y, b.Y)
	}
	return sideA*sideB <= 0 && geom.Orient(a, b, p)*geom.Orient(a, b, q) <= 0
}

// Flood returns the seeds and every triangle that can be reached from them over the edges that
// pass. Neighbours is Twin, or Across to stay in free space.
func Flood(seeds []Triangle, neighbours []Edge, pass func(Edge) bool) []Triangle {
	const searchable = 48 // up to here a scan is quicker than a map
	found := slices.Clone(seeds)
	var index map[Triangle]bool
	for i := 0; i < len(found); i++ {
		if index == nil && len(found) > searchable {
			index = make(map[Triangle]bool, 4*searchable)
			for _, t := range found {
				index[t] = true
			}
		}
		for _, e := range found[i].Edges() {
			twin := neighbours[e]
			if twin == None {
				continue
			}
			next := twin.Triangle()
			if index[next] || index == nil && slices.Contains(found, next) || !pass(e) {
				continue
			}
			found = append(found, next)
			if index != nil {
				index[next] = true
			}
		}
	}
	return found
}

// Along returns the triangles that the segment ab touches, starting from seeds that it touches.
func (m *Mesh) Along(a, b geom.Vec, seeds []Triangle, neighbours []Edge) []Triangle {
	return Flood(seeds, neighbours, func(e Edge) bool { return m.Touches(e, a, b) })
}

// Clip returns the fractions of the way from a to b that lie in t, which the segment must touch.
func (m *Mesh) Clip(t Triangle, a, b geom.Vec) geom.Range {
	whole := geom.Range{Lo: 0, Hi: 1}
	part := whole
	for _, e := range t.Edges() {
		p, q := m.From(e), m.To(e)
		part = part.Intersect(whole.NonNegative(geom.Orient(p, q, a), geom.Orient(p, q, b)))
	}
	if part.Empty() { // a touch at one point, split by rounding
		part.Lo, part.Hi = part.Hi, part.Lo
	}
	return part
}

// Sight is the outcome of Look.
type Sight int

// The outcomes of Look.
const (
	Hidden  Sight = iota
	Visible       // and no point of the mesh lies on the way
	Grazing       // a point of the mesh lies on the line, which takes a Flood to decide
)

// Look walks from a, which lies in the free triangle t, straight towards b. A point within
// about the tolerance of the line counts as on it.
func (m *Mesh) Look(t Triangle, a, b geom.Vec, tolerance float64) Sight {
	step := b.Sub(a)
	near := tolerance * (math.Abs(step.X) + math.Abs(step.Y))
	edges := t.Edges()
	var sides [3]float64
	for i, e := range edges {
		if sides[i] = geom.Cross(step, m.From(e).Sub(a)); math.Abs(sides[i]) <= near {
			return Grazing
		}
	}
	exit := None
	for i, e := range edges {
		if sides[i] < 0 && sides[(i+1)%3] > 0 {
			exit = e
		}
	}
	if exit == None {
		return Grazing
	}
	for right, left := m.From(exit), m.To(exit); geom.Orient(right, left, b) < 0; {
		entry := m.Across[exit]
		if entry == None {
			return Hidden
		}
		exit = entry.Prev()
		apex := m.From(exit)
		switch side := geom.Cross(step, apex.Sub(a)); {
		case side > near:
			exit, left = entry.Next(), apex
		case side < -near:
			right = apex
		default:
			return Grazing
		}
	}
	return Visible
}
