package follow

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/node"
	"mtvg/internal/vec"
)

const (
	// depth is the share of the capture radius that the robot aims to leave between itself and a
	// target. The rest is for errors.
	depth = 0.6
	// eager is how long before the end of a planned wait the robot may leave for its target, in seconds.
	eager = 1.0
)

// closeIn returns how to reach the live target, if that is near, due, and not behind a wall. Its
// position is that of the time now.
func (d *drive) closeIn(t node.NextTarget, r *route, now float64) (wish, bool) {
	gap := vec.Dist(d.position, t.Position)
	waiting := r.waited(r.gate) && now+eager < r.points[r.gate].Time && r.points[r.gate].Time <= t.MeetTime+1e-6
	if gap > d.ApproachDistance || waiting || t.MeetTime-now > eager+2*d.ApproachDistance/d.MaxSpeed {
		return wish{}, false
	}
	if d.Drive == Holonomic && t.Dwell == 0 {
		if velocity, at, ok := d.dash(t, 2*d.ApproachDistance/d.MaxSpeed+eager); ok && d.clear(d.position, at, wallMargin) {
			return wish{vec.Add(d.position, velocity), vec.Len(velocity)}, true
		}
	}

	// Match the target's velocity, and close the gap on top of that.
	line := vec.Unit(vec.Sub(t.Position, d.position))
	closing := d.slowing(0, gap)
	if t.Dwell > 0 {
		closing = min(closing, gap/(5*turnTime)+d.slowing(0, gap-t.CaptureRadius)) // gently, so that noise does not spin the robot
	}
	along := vec.Dot(t.Velocity, line)
	if spare := d.MaxSpeed*d.MaxSpeed - vec.Dot(t.Velocity, t.Velocity) + along*along; spare > 0 {
		closing = min(closing, max(math.Sqrt(spare)-along, 0))
	}
	velocity := vec.Step(t.Velocity, line, closing)
	left := max(gap-depth*t.CaptureRadius, 0)
	if d.clear(d.position, vec.Step(d.position, velocity, min(left/(closing+1e-9), d.ApproachDistance/d.MaxSpeed)), wallMargin) {
		aim := vec.Step(d.position, vec.Unit(velocity), max(gap, lookDistance))
		if vec.Len(velocity) < d.MaxSpeed/20 && gap < depth*t.CaptureRadius {
			aim = d.position
		}
		return wish{aim, vec.Len(velocity)}, true
	}
	return wish{}, false
}

// dash finds the soonest meeting for a holonomic robot that accelerates fully in one direction and then
// keeps its velocity. It returns that velocity, and where the robot is at the meeting.
func (d *drive) dash(t node.NextTarget, within float64) (velocity, at orb.Point, ok bool) {
	const step = 0.02
	for time := step; time <= within; time += max(step, time/50) {
		drift := vec.Step(d.position, d.velocity, time)
		miss := vec.Sub(vec.Step(t.Position, t.Velocity, time), drift)
		need := max(vec.Len(miss)-depth*t.CaptureRadius, 0)
		spare := time*time - 2*need/d.MaxAccel
		if spare < 0 {
			continue
		}
		velocity = vec.Step(d.velocity, vec.Unit(miss), d.MaxAccel*(time-math.Sqrt(spare)))
		if vec.Len(velocity) <= d.MaxSpeed*(1+1e-9) {
			return velocity, vec.Step(drift, vec.Unit(miss), need), true
		}
	}
	return velocity, at, false
}
