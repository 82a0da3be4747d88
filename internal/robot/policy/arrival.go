package policy

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
)

// A target's estimate must lie enterSigmas deviations of its error inside the capture radius to count as met, and
// leaveSigmas for a dwell beside it to go on.
const enterSigmas, leaveSigmas = 1.5, 0.5

// PositionError returns the standard deviation of a target's estimate at a time, on each axis. A fitted
// position errs by about half of the tracker's noise, and by more the longer it is carried on.
func PositionError(t targets.Target, now float64) float64 {
	const longest = 2.0 // seconds: past this a lost target is as likely anywhere near
	return math.Hypot(t.Motion.Noise/2, t.VelocityError*min(max(now-t.Motion.Time, 0), longest))
}

// MeetingRadius is how near a target's estimate must be for the target itself to be within its reach and
// the capture radius, given the error of the robot's own pose. Once a dwell has begun beside a target it takes
// more to break it off, so that noise does not begin it again and again.
func (p Params) MeetingRadius(t targets.Target, now, poseError float64, dwelling bool) float64 {
	const period = 0.1   // seconds: an estimate so young errs by no more than the noise covers
	const measured = 1.5 // seconds from the first report, after which the noise is known
	r, sigmas := p.CaptureRadius, enterSigmas
	if dwelling && t.Reach > 0 {
		sigmas = leaveSigmas
	}
	noise := t.Motion.Noise
	if len(t.Future) == 0 { // a few reports may agree by chance
		noise = math.Hypot(noise, r/3*max(1-(now-t.Motion.Time+t.Age)/measured, 0))
	}
	stale := t.VelocityError * max(now-t.Motion.Time-period, 0)
	return t.Reach + max(r-sigmas*vec.Len(orb.Point{math.Hypot(noise, poseError), stale})-0.02*r, r/2)
}

// Served returns for how long a robot that has been with a target since some time is known to have been. Beside a
// target it is at the edge of the meeting radius, so what a late report has yet to show does not count.
func Served(t targets.Target, since, now float64) float64 {
	const longest = 0.3 // seconds: a slower tracker is not waited for
	if t.Reach == 0 {
		return now - since
	}
	return now - since - min(max(now-t.Motion.Time, 0), longest)
}

// HasArrived reports whether a robot is at a point, and would come to rest there if it braked now.
func (p Params) HasArrived(position, velocity, at orb.Point) bool {
	rest := vec.Step(position, velocity, vec.Len(velocity)/(2*p.MaxAccel))
	return max(vec.Dist(position, at), vec.Dist(rest, at)) <= p.CaptureRadius/2
}
