package visibility

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
)

// Site is a lattice point of free space, on a known side of any obstacles that touch there.
type Site struct {
	at        geom.Vec
	triangles []mesh.Triangle // all that hold it on that side
}

// fraction returns how far along the whole motion the piece is at time t.
func (p *Piece) fraction(t float64) float64 {
	if p.a == p.b {
		return 0
	}
	return (min(max(t, p.During.Lo), p.During.Hi) - p.whole.Lo) / (p.whole.Hi - p.whole.Lo)
}

// locate returns the lattice point at time t and a triangle of the piece that holds it.
func (p *Piece) locate(t float64) (geom.Vec, mesh.Triangle) {
	m, f := p.graph.mesh, p.fraction(t)
	at := p.a.Lerp(p.b, f).Round()
	likely := p.shares[0].triangle
	for _, s := range p.shares {
		if s.Lo > f {
			break
		}
		if s.Hi >= f && m.Holds(s.triangle, at) {
			return at, s.triangle
		}
		likely = s.triangle
	}
	if near, t, found := p.graph.nudge(at, p.touches); found {
		return near, t
	}
	// The piece's own triangles are slivers here, so any beside them will do.
	if near, t, found := p.graph.nudge(at, func(t mesh.Triangle) bool { return m.Region[t] == m.Region[likely] }); found {
		return near, t
	}
	return at, likely
}

// Site returns where the piece is at time t.
func (p *Piece) Site(t float64) Site {
	at, triangle := p.locate(t)
	seeds := []mesh.Triangle{triangle}
	if p.a == p.b {
		seeds = seeds[:0]
		for _, s := range p.shares {
			seeds = append(seeds, s.triangle)
		}
	}
	return Site{at, p.graph.mesh.Along(at, at, seeds, p.graph.mesh.Across)}
}

// Freeze returns a piece that stands for all time where p is at time t.
func (p *Piece) Freeze(t float64) *Piece {
	site := p.Site(t)
	always := geom.Range{Lo: math.Inf(-1), Hi: math.Inf(1)}
	frozen := &Piece{During: always, graph: p.graph, a: site.at, b: site.at, whole: always}
	for _, triangle := range site.triangles {
		frozen.shares = append(frozen.shares, share{triangle, geom.Range{Lo: 0, Hi: 1}})
	}
	return frozen
}

// Sees reports whether the straight line from p at time s to o at time t is free, to within the
// tolerance. So a line that it calls blocked is blocked however its ends are rounded, and a path
// round the corner is on record. It is plain if no point of the mesh lies on the line.
func (p *Piece) Sees(s float64, o *Piece, t float64) (sees, plain bool) {
	m := p.graph.mesh
	from, triangle := p.locate(s)
	to, _ := o.locate(t)
	if sight := m.Look(triangle, from, to, tolerance); sight != mesh.Grazing {
		return sight == mesh.Visible, true
	}
	goals := o.Site(t).triangles
	reached := mesh.Flood(p.Site(s).triangles, m.Across, func(e mesh.Edge) bool {
		return geom.SegmentToSegment(from, to, m.From(e), m.To(e)) <= tolerance
	})
	return slices.ContainsFunc(reached, func(t mesh.Triangle) bool { return slices.Contains(goals, t) }), false
}
