package markers

import (
	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
)

// Robot is one robot of a fleet.
type Robot struct {
	Index    int // chooses its colour
	Label    string
	Out      bool // it is silent or stuck
	Position orb.Point
	Radius   float64
	Route    []orb.Point
	Share    []orb.Point // where its targets are
}

// robotColours stand apart from the orange and the green of targets.
var robotColours = [][4]float32{blue, {0.80, 0.20, 0.65, 1}, {0.20, 0.15, 0.55, 1}, {0.20, 0.70, 0.90, 1}, brown}

// drawFleet draws each robot in its colour, with its route and a ring round each target of its share.
func (s Scene) drawFleet(c *canvas) {
	const smallest, ring = 0.15, 0.45 // metres
	for _, r := range s.Fleet {
		colour := robotColours[max(r.Index, 0)%len(robotColours)]
		if r.Out {
			colour = red
		}
		var rings []msg.Vector
		for _, p := range r.Share {
			rings = appendCircle(rings, p, ring)
		}
		c.shape("robots", msg.SphereList, 2*max(r.Radius, smallest), colour, []msg.Vector{above(r.Position, 0.2)})
		c.text("robot names", r.Position, -1, colour, r.Label)
		c.shape("routes", msg.LineList, 0.07, colour, appendLines(nil, r.Route, 0.04))
		c.shape("shares", msg.LineList, 0.08, colour, rings)
	}
}
