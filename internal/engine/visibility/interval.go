package visibility

import (
	"math"
	"slices"
	"sync"

	"mtvg/internal/engine/geom"
)

// VisibleInterval is one interval of a visible interval set, vis(q, s) in the paper: a time during
// which a piece is in the view of a port.
type VisibleInterval struct {
	Port   Port
	During geom.Range
}

// collector gathers the fractions at which a piece is seen, share by share, and merges those of one
// port that meet.
type collector struct {
	found  []VisibleInterval
	newest []int32 // by port: one more than the index of its last entry in found, or zero
}

var collectors = sync.Pool{New: func() any { return new(collector) }}

func (c *collector) add(port Port, part geom.Range) {
	const gap = 1e-15 // the rounding of a fraction
	if i := c.newest[port]; i > 0 {
		if last := &c.found[i-1].During; part.Lo <= last.Hi+gap && part.Hi >= last.Lo-gap {
			*last = last.Hull(part)
			return
		}
	}
	c.found = append(c.found, VisibleInterval{port, part})
	c.newest[port] = int32(len(c.found))
}

// collect returns, as times and sorted by port, what look adds.
func (p *Piece) collect(look func(*collector)) []VisibleInterval {
	c := collectors.Get().(*collector)
	if ports := len(p.graph.links) + 1; len(c.newest) < ports {
		c.newest = make([]int32, ports)
	}
	look(c)
	order := make([]uint64, len(c.found)) // plain numbers sort several times as fast as structs
	for i, s := range c.found {
		order[i], c.newest[s.Port] = uint64(s.Port)<<32|uint64(i), 0
	}
	slices.Sort(order)
	intervals := make([]VisibleInterval, len(order))
	for i, key := range order {
		s := c.found[uint32(key)]
		intervals[i] = VisibleInterval{s.Port, p.times(s.During)}
	}
	c.found = c.found[:0]
	collectors.Put(c)
	return intervals
}

// VisibleIntervals returns every visible interval of the piece, sorted by port. Those of one port may overlap.
func (p *Piece) VisibleIntervals() []VisibleInterval {
	g := p.graph
	return p.collect(func(c *collector) {
		for _, s := range p.shares {
			for _, v := range g.views[g.firstView[s.triangle]:g.firstView[s.triangle+1]] {
				if part := p.inCone(g.corners[v.port.Corner()].at, v.cone, s.Range); !part.Empty() {
					c.add(v.port, part)
				}
			}
		}
	})
}

// PortsAt appends VisibilityPolygon(t).Ports from the index, with repeats.
func (p *Piece) PortsAt(t float64, ports []Port) []Port {
	g, site := p.graph, p.Site(t)
	point := Piece{graph: g, a: site.at, b: site.at}
	for _, triangle := range site.triangles {
		for _, v := range g.views[g.firstView[triangle]:g.firstView[triangle+1]] {
			if !point.inCone(g.corners[v.port.Corner()].at, v.cone, geom.Range{}).Empty() {
				ports = append(ports, v.port.Opposite())
			}
		}
	}
	return ports
}

// inCone returns the fractions, of those given, at which the motion is within about the tolerance of a cone.
func (p *Piece) inCone(eye geom.Vec, c cone, part geom.Range) geom.Range {
	a, b := p.a.Sub(eye), p.b.Sub(eye)
	for _, inward := range [2]geom.Vec{p.graph.direction(eye, c.right).Left(), p.graph.direction(eye, c.left).Left().Scale(-1)} {
		spare := tolerance * (math.Abs(inward.X) + math.Abs(inward.Y))
		atA, atB := inward.Dot(a)+spare, inward.Dot(b)+spare
		if atA < 0 && atB < 0 {
			return geom.Nothing
		}
		if atA < 0 || atB < 0 {
			part = part.Intersect(geom.Range{Lo: 0, Hi: 1}.NonNegative(atA, atB))
		}
	}
	return part
}

// Polygon is the visibility polygon of a point, vpoly(p) in the paper.
type Polygon struct {
	// Ports are those by which a taut path from the point goes on from the corners that it sees.
	Ports []Port

	eye       geom.Vec
	viewCones []viewCone
}

// VisibilityPolygon returns what the piece sees at time t.
func (p *Piece) VisibilityPolygon(t float64) *Polygon {
	g, site := p.graph, p.Site(t)
	x := expansion{Graph: g}
	x.fromSite(site)
	polygon := &Polygon{eye: x.eye, viewCones: x.viewCones}
	for _, e := range x.points {
		if facing, ok := g.portFacing(e, x.eye); ok {
			polygon.Ports = append(polygon.Ports, facing.Opposite())
		}
	}
	return polygon
}

// VisibleIntervals returns the times at which a piece is in view. Their ports mean nothing.
func (v *Polygon) VisibleIntervals(p *Piece) []VisibleInterval {
	return p.collect(func(c *collector) {
		for _, s := range p.shares {
			for _, seen := range v.viewCones {
				if s.triangle != seen.triangle {
					continue
				}
				if part := p.inCone(v.eye, seen.cone, s.Range); !part.Empty() {
					c.add(0, part)
				}
			}
		}
	})
}
