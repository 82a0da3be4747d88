package visibility

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
)

// Zone is the free space within a distance of a segment. All that it says errs towards seeing more,
// so that it gives true lower bounds on paths.
type Zone struct {
	// Ports, sorted, include every port that sees some of it.
	Ports []Port

	graph *Graph
	parts []sample // one in each connected part
	vague bool     // some part is too thin to sample
}

// sample is a lattice point inside a free triangle.
type sample struct {
	at       geom.Vec
	triangle mesh.Triangle
}

// Zone returns the zone round the segment ab. It also returns how many triangles and views it looked at.
func (g *Graph) Zone(a, b geom.Vec, within float64) (z *Zone, looks int) {
	// The zone is grown by two pads. What is truly in it is then within one of a sample that is inside.
	const pad = 1e4 // lattice steps
	m, z := g.mesh, &Zone{graph: g}
	from, to := g.frame.FromMetres(a), g.frame.FromMetres(b)
	if !mesh.Covers(from) || !mesh.Covers(to) {
		z.vague = true
		return z, 0
	}
	triangles, near := g.trianglesNear(geom.Between(a, 0, b, 1), within)
	radius, done := within/g.frame.Step()+2*pad, map[mesh.Triangle]bool{}
	for _, t := range triangles {
		if !m.Free(t) {
			continue
		}
		views := g.views[g.firstView[t]:g.firstView[t+1]]
		for _, v := range views {
			if g.coneMeets(v, from, to, radius) {
				z.Ports = append(z.Ports, v.port)
			}
		}
		looks += 1 + len(views)
		if done[t] {
			continue
		}
		sampled := false
		for _, joined := range mesh.Flood([]mesh.Triangle{t}, m.Across, near) {
			done[joined] = true
			if at := g.inside(joined, from, to, pad); !sampled && m.Holds(joined, at) && geom.PointToSegment(at, from, to) <= radius {
				z.parts, sampled = append(z.parts, sample{at, joined}), true
			}
		}
		z.vague = z.vague || !sampled
	}
	slices.Sort(z.Ports)
	z.Ports = slices.Compact(z.Ports)
	return z, looks
}

// coneMeets reports whether some point within a radius of the segment ab may lie in a view's cone.
func (g *Graph) coneMeets(v view, a, b geom.Vec, radius float64) bool {
	eye, part := g.corners[v.port.Corner()].at, geom.Range{Lo: 0, Hi: 1}
	for _, inward := range [2]geom.Vec{g.direction(eye, v.right).Left().Unit(), g.direction(eye, v.left).Left().Unit().Scale(-1)} {
		part = part.Intersect(geom.Range{Lo: 0, Hi: 1}.NonNegative(inward.Dot(a.Sub(eye))+radius, inward.Dot(b.Sub(eye))+radius))
	}
	return !part.Empty()
}

// inside returns the point of a triangle that is nearest to the segment ab, moved a step towards its middle.
func (g *Graph) inside(t mesh.Triangle, a, b geom.Vec, step float64) geom.Vec {
	m := g.mesh
	var nearest, middle geom.Vec
	least := math.Inf(1)
	offer := func(p geom.Vec) {
		if distance := geom.PointToSegment(p, a, b); distance < least {
			nearest, least = p, distance
		}
	}
	if m.Holds(t, a) {
		offer(a)
	}
	for _, e := range t.Edges() {
		p, q := m.From(e), m.To(e)
		middle = middle.Add(p.Scale(1.0 / 3))
		offer(p)
		offer(geom.Closest(a, p, q))
		offer(geom.Closest(b, p, q))
		if geom.Crosses(a, b, p, q) {
			offer(p.Lerp(q, geom.Orient(a, b, p)/(geom.Orient(a, b, p)-geom.Orient(a, b, q))))
		}
	}
	return nearest.Add(middle.Sub(nearest).Limit(step)).Round()
}

// MaySee reports whether some point of z may see some point of o. Sight begins or ends only on a
// line that grazes a corner, which then sees the two through opposite ports. Without such a corner,
// one look between each two parts tells all.
func (z *Zone) MaySee(o *Zone) bool {
	if z.vague || o.vague {
		return true
	}
	for _, port := range z.Ports {
		if _, grazes := slices.BinarySearch(o.Ports, port.Opposite()); grazes {
			return true
		}
	}
	for _, from := range z.parts {
		for _, to := range o.parts {
			if from.at == to.at || z.graph.mesh.Look(from.triangle, from.at, to.at, tolerance) != mesh.Hidden {
				return true
			}
		}
	}
	return false
}
