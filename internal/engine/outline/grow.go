package outline

import (
	"math"

	"mtvg/internal/engine/geom"
)

// arcStep is the greatest turn at one corner of a rounded outline. A polygon drawn around a
// circle in such steps stands off it by at most 1/cos(π/16) − 1, under 2% of the radius.
const arcStep = math.Pi / 8

// GrowMargin is that share of the radius.
const GrowMargin = 0.02

// hairpin is how near to half a turn a corner counts as convex whichever way it turns. Rounding
// can flip the sign of such a turn, and a wedge too many lies within the radius all the same.
const hairpin = 1e-3

// Grow moves a ring outward, to its right, by a radius. The ring must not repeat a point in
// succession.
//
// The result may cross itself. It winds once more around the strip beside each side and the
// wedge at each convex corner, so it winds positively around just the grown obstacle.
func Grow(ring []geom.Vec, radius float64) []geom.Vec {
	if radius == 0 {
		return ring
	}
	var grown []geom.Vec
	for i, p := range ring {
		in, out := p.Sub(ring[(i+len(ring)-1)%len(ring)]).Unit(), ring[(i+1)%len(ring)].Sub(p).Unit()
		before, after := in.Left().Scale(-radius), out.Left().Scale(-radius)
		turn := math.Atan2(geom.Cross(in, out), in.Dot(out))
		if turn < 0 && turn > hairpin-math.Pi {
			grown = append(grown, p.Add(before), p, p.Add(after))
			continue
		}
		turn = math.Abs(turn)
		steps := max(math.Ceil(turn/arcStep-1e-9), 1)
		stretch := 1 / math.Cos(turn/steps/2)
		for k := 0.5; k < steps; k++ {
			sin, cos := math.Sincos(turn * k / steps)
			grown = append(grown, p.Add(before.Scale(cos*stretch)).Add(before.Left().Scale(sin*stretch)))
		}
	}
	return grown
}
