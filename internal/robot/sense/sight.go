package sense

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner/space"
)

// sightStep is the spacing, in metres, at which a line of sight is looked at. No cell of a map is thinner.
const sightStep = 0.01

// Hidden reports whether an obstacle lies between the robot and a target, other than one that the target
// itself is in.
func Hidden(w space.World, robot, target orb.Point) bool {
	if w.SolidClearance(robot, target, sightStep) > 0 {
		return false
	}
	steps := math.Ceil(vec.Dist(robot, target) / sightStep)
	for i := 0.0; i <= steps; i++ {
		if p := vec.Lerp(target, robot, i/max(steps, 1)); w.SolidClearance(p, p, sightStep) > 0 {
			return w.SolidClearance(p, robot, sightStep) == 0
		}
	}
	return true
}
