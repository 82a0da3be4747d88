package visibility

import (
	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
)

// ray is a direction from an eye: towards a point of the mesh or, if complemented, away from it.
type ray int32

func (g *Graph) direction(eye geom.Vec, r ray) geom.Vec {
	if r < 0 {
		return eye.Sub(g.mesh.Points[^r])
	}
	return g.mesh.Points[r].Sub(eye)
}

// cone is the closed set of directions anticlockwise from right to left, less than half a turn.
type cone struct{ right, left ray }

// viewCone says that an eye sees the part of a triangle that lies in a cone.
type viewCone struct {
	triangle mesh.Triangle
	cone
}

// expansion finds what an eye sees by triangular expansion (Bungiu and others, 2014).
//
// It drops a cone that has narrowed to one line. Such a line grazes a corner, whose own cone
// carries on from there, so no shortest path is lost.
type expansion struct {
	*Graph
	eye       geom.Vec
	viewCones []viewCone
	points    []mesh.Edge // edges that leave the points seen, anticlockwise
}

// through looks across the edge e, whose triangle the eye sees within the cone.
func (x *expansion) through(e mesh.Edge, c cone, right, left geom.Vec) {
	m := x.mesh
	for {
		entry := m.Across[e]
		if entry == mesh.None {
			return
		}
		x.viewCones = append(x.viewCones, viewCone{entry.Triangle(), c})
		e = entry.Prev()
		apex := ray(m.Origin[e])
		towards := m.Points[apex].Sub(x.eye)
		pastRight, beforeLeft := geom.Cross(right, towards), geom.Cross(towards, left)
		switch {
		case pastRight < 0:
		case beforeLeft < 0:
			e = entry.Next()
		default:
			if pastRight > 0 {
				x.through(entry.Next(), cone{c.right, apex}, right, towards)
			}
			x.points = append(x.points, e)
			if beforeLeft == 0 {
				return
			}
			c.right, right = apex, towards
		}
	}
}

// into looks into the triangle of e, and on across e.
func (x *expansion) into(e mesh.Edge, c cone) {
	x.viewCones = append(x.viewCones, viewCone{e.Triangle(), c})
	x.through(e, c, x.direction(x.eye, c.right), x.direction(x.eye, c.left))
}

// fromPort looks out of a port.
func (x *expansion) fromPort(p Port) {
	m, c := x.mesh, x.corners[p.Corner()]
	x.eye, x.points = c.at, x.points[:0]
	first, last := ray(m.Origin[c.leaving.Next()]), ray(m.Origin[c.reaching])
	bounds := cone{first, ^last}
	if p&1 == 1 {
		bounds = cone{^first, last}
	}
	right, left := x.direction(c.at, bounds.right), x.direction(c.at, bounds.left)
	e := c.leaving
	for p&1 == 1 && geom.Cross(right, m.From(e.Prev()).Sub(c.at)) <= 0 {
		e = m.Across[e.Prev()]
	}
	if geom.Cross(right, m.To(e).Sub(c.at)) == 0 {
		x.points = append(x.points, e.Next())
	}
	for from := bounds.right; ; e = m.Across[e.Prev()] {
		to := ray(m.Origin[e.Prev()])
		room := geom.Cross(x.direction(c.at, to), left)
		if room < 0 {
			x.into(e.Next(), cone{from, bounds.left})
			return
		}
		x.into(e.Next(), cone{from, to})
		x.points = append(x.points, e.Prev())
		if room == 0 {
			return
		}
		from = to
	}
}

// fromSite looks all around a point.
func (x *expansion) fromSite(s Site) {
	m := x.mesh
	x.eye = s.at
	for _, t := range s.triangles {
		for _, e := range t.Edges() {
			if m.From(e) != s.at {
				x.points = append(x.points, e)
			}
			if geom.Orient(m.From(e), m.To(e), s.at) > 0 {
				x.into(e, cone{ray(m.Origin[e]), ray(m.Origin[e.Next()])})
			}
		}
	}
}
