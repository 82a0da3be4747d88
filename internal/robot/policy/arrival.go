package policy

import (
	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
)

// noiseMargin is how many deviations of the tracker's noise a target's estimate must lie inside the
// capture radius to count as met. The estimate's own error is about half of one.
const noiseMargin = 1.5

// MeetingRadius is how near a target's estimate must be for the target itself to be near enough.
func (p Params) MeetingRadius(t targets.Target) float64 {
	r := p.CaptureRadius
	return max(r-noiseMargin*t.Motion.Noise-0.02*r, r/2)
}

// HasArrived reports whether a robot is at a point, and would come to rest there if it braked now.
func (p Params) HasArrived(position, velocity, at orb.Point) bool {
	rest := vec.Step(position, velocity, vec.Len(velocity)/(2*p.MaxAccel))
	return max(vec.Dist(position, at), vec.Dist(rest, at)) <= p.CaptureRadius/2
}
