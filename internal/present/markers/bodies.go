package markers

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

// drawBodies draws each body, the reach round a target that is yet to be met, and in red a body that is
// within the robot's radius.
func (s Scene) drawBodies(c *canvas) {
	var bodies, reaches, contacts []msg.Vector
	for _, t := range s.Targets.All() {
		at := t.At(s.Time).Position
		switch {
		case t.Radius == 0:
		case s.Robot != nil && vec.Dist(*s.Robot, at) < s.RobotRadius+t.Radius:
			contacts = appendCircle(contacts, at, t.Radius)
		default:
			bodies = appendCircle(bodies, at, t.Radius)
		}
		if t.Reach > 0 && !t.Obstacle && !s.Met[t.ID] {
			reaches = appendCircle(reaches, at, t.Reach)
		}
	}
	c.shape("bodies", msg.LineList, 0.05, grey, bodies)
	c.shape("reach", msg.LineList, 0.015, amber, reaches)
	c.shape("bodies too near", msg.LineList, 0.1, red, contacts)
}

// drawTruth outlines the obstacles that are not on the map, and marks each contact.
func (s Scene) drawTruth(c *canvas) {
	var outlines, contacts []msg.Vector
	for _, polygon := range s.Unmapped {
		for _, ring := range polygon {
			if len(ring) > 0 {
				outlines = appendLines(outlines, append(slices.Clone(ring), ring[0]), 0.01)
			}
		}
	}
	for _, p := range s.Contacts {
		contacts = append(contacts, above(p, 0.3))
	}
	c.shape("not on the map", msg.LineList, 0.04, brown, outlines)
	c.shape("contacts", msg.SphereList, 0.3, red, contacts)
}

func appendCircle(lines []msg.Vector, centre orb.Point, radius float64) []msg.Vector {
	const sides = 24
	ring := make([]orb.Point, sides+1)
	for i := range ring {
		ring[i] = vec.Add(centre, vec.Rotate(orb.Point{radius, 0}, 2*math.Pi*float64(i)/sides))
	}
	return appendLines(lines, ring, 0.05)
}
