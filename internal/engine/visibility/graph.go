package visibility

import (
	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
)

// Port is one of a corner's two cones of tangent directions. A path that leaves by the even
// port has the obstacle on its right. A taut path comes in through one port and leaves by the other.
type Port int32

// Corner returns the number of the port's corner.
func (p Port) Corner() int32 { return int32(p >> 1) }

// Opposite returns the corner's other port.
func (p Port) Opposite() Port { return p ^ 1 }

// Slackness is positive if a path that heads in and then leaves p heading out bends away from
// the obstacle, so that it could be shortened. For unit vectors it is the sine of that bend.
func (p Port) Slackness(in, out geom.Vec) float64 {
	bend := in.X*out.Y - in.Y*out.X
	if p&1 == 1 {
		return -bend
	}
	return bend
}

// Link is an edge of the visibility graph that is tangent at both ends.
type Link struct {
	To     Port // by which a taut path goes on from the far corner
	dx, dy float32
	Length float64
}

// Heading returns the link's direction as a unit vector, to the precision of a float32.
func (l Link) Heading() geom.Vec { return geom.Vec{X: float64(l.dx), Y: float64(l.dy)} }

// Graph is the visibility graph, G_vis in the paper, with its index of what each port sees.
// It does not change once built.
type Graph struct {
	// Corners holds the convex corners, in metres.
	Corners []geom.Vec
	// Passages is set by whoever has the obstacles as given, if they were grown for this graph.
	Passages *Passages

	frame    Frame
	mesh     *mesh.Mesh
	bounds   [2]geom.Range // of free space on the lattice, with a margin
	corners  []corner
	cornerAt []int32  // by edge: the corner that it leaves, or −1
	links    [][]Link // by port
	views    []view   // by triangle, from firstView
	// firstView has one more entry than there are triangles.
	firstView []int32
}

// corner is a point of the mesh around which free space spans more than half a turn.
type corner struct {
	at geom.Vec
	// Free space runs anticlockwise from the wall that leaves the corner to the wall that reaches it.
	leaving, reaching mesh.Edge
}

// Links returns a port's links, from the one that hugs the obstacle most to the one that does least.
func (g *Graph) Links(p Port) []Link { return g.links[p] }

// Tolerance returns, in metres, how far a line of sight may cut into an obstacle.
func (g *Graph) Tolerance() float64 { return tolerance * g.frame.Step() }

// portFacing returns the port through which the origin of e is tangent to the line towards p.
func (g *Graph) portFacing(e mesh.Edge, p geom.Vec) (Port, bool) {
	number := g.cornerAt[e]
	if number < 0 {
		return 0, false
	}
	c := g.corners[number]
	first, last := geom.Orient(c.at, g.mesh.To(c.leaving), p), geom.Orient(c.at, g.mesh.From(c.reaching), p)
	switch {
	case first >= 0 && last >= 0:
		return Port(2 * number), true
	case first <= 0 && last <= 0:
		return Port(2*number + 1), true
	}
	return 0, false
}

// Outline returns the boundary of free space as rings in metres, with free space on their left.
func (g *Graph) Outline() [][]geom.Vec {
	m := g.mesh
	var rings [][]geom.Vec
	done := make([]bool, len(m.Origin))
	for first := range mesh.Edge(len(m.Origin)) {
		if done[first] || !m.IsWall(first) || m.Twin[first] == mesh.None {
			continue
		}
		var ring []geom.Vec
		for e := first; !done[e]; e = m.NextWall(e) {
			done[e] = true
			ring = append(ring, g.frame.ToMetres(m.From(e)))
		}
		rings = append(rings, ring)
	}
	return rings
}
