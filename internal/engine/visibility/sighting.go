package visibility

import (
	"cmp"
	"slices"

	"mtvg/internal/engine/geom"
)

// Sighting is one interval of a visible interval set, vis(q, s) in the paper: a time during
// which a piece is in the view of a port.
type Sighting struct {
	Port   Port
	During geom.Range
}

// Sightings returns every sighting of the piece, by port and then by time.
func (p *Piece) Sightings() []Sighting {
	g := p.graph
	var found []Sighting
	for _, s := range p.shares {
		for _, v := range g.views[g.firstView[s.triangle]:g.firstView[s.triangle+1]] {
			if part := p.inCone(g.corners[v.port.Corner()].at, v.cone, s.Range); !part.Empty() {
				found = append(found, Sighting{v.port, part})
			}
		}
	}
	return p.join(found)
}

// inCone returns the fractions, of those given, at which the motion is within the tolerance of a cone.
func (p *Piece) inCone(eye geom.Vec, c cone, part geom.Range) geom.Range {
	whole := geom.Range{Lo: 0, Hi: 1}
	a, b := p.a.Sub(eye), p.b.Sub(eye)
	right := p.graph.direction(eye, c.right)
	spare := tolerance * right.Len()
	if part = part.Meet(whole.NonNegative(geom.Cross(right, a)+spare, geom.Cross(right, b)+spare)); part.Empty() {
		return part
	}
	left := p.graph.direction(eye, c.left)
	spare = tolerance * left.Len()
	return part.Meet(whole.NonNegative(geom.Cross(a, left)+spare, geom.Cross(b, left)+spare))
}

// join merges the fractions of each port that meet, and converts them to times.
func (p *Piece) join(found []Sighting) []Sighting {
	slices.SortFunc(found, func(s, t Sighting) int {
		if s.Port != t.Port {
			return int(s.Port - t.Port)
		}
		return cmp.Compare(s.During.Lo, t.During.Lo)
	})
	const gap = 1e-15 // the rounding of a fraction
	joined := found[:0]
	for _, s := range found {
		if last := len(joined) - 1; last >= 0 && joined[last].Port == s.Port && s.During.Lo <= joined[last].During.Hi+gap {
			joined[last].During = joined[last].During.Join(s.During)
		} else {
			joined = append(joined, s)
		}
	}
	for i := range joined {
		joined[i].During = p.times(joined[i].During)
	}
	return slices.Clone(joined)
}

// Panorama is the visibility polygon of a point, vpoly(p) in the paper.
type Panorama struct {
	// Ports are those by which a taut way from the point goes on from the corners that it sees.
	Ports []Port

	eye      geom.Vec
	glimpses []glimpse
}

// Panorama returns what the piece sees at time t.
func (p *Piece) Panorama(t float64) *Panorama {
	g, site := p.graph, p.Site(t)
	x := expansion{Graph: g}
	x.fromSite(site)
	view := &Panorama{eye: x.eye, glimpses: x.glimpses}
	for _, e := range x.points {
		if facing, ok := g.portFacing(e, x.eye); ok {
			view.Ports = append(view.Ports, facing.Opposite())
		}
	}
	return view
}

// Sightings returns the times at which a piece is in view. Their ports mean nothing.
func (v *Panorama) Sightings(p *Piece) []Sighting {
	var found []Sighting
	for _, seen := range v.glimpses {
		for _, s := range p.shares {
			if s.triangle != seen.triangle {
				continue
			}
			if part := p.inCone(v.eye, seen.cone, s.Range); !part.Empty() {
				found = append(found, Sighting{During: part})
			}
		}
	}
	return p.join(found)
}
