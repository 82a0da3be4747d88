package follow

import (
	"math"

	"mtvg/internal/robot/follow/mpc"
	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner"
)

const (
	// depth is the share of the capture radius that the robot aims to leave between itself and a
	// target. The rest is for errors.
	depth = 0.75
	// eager is how long before the end of a planned wait the robot may leave for its target, in seconds.
	eager = 1.0
)

// closeIn returns how to reach the live target, if that is near, due, and not behind a wall. Its
// position is that of the time now.
func (d *drive) closeIn(t msg.NextTarget, r *route, now float64) (setpoint, bool) {
	gap, soon := vec.Dist(d.position, t.Position), eager+2*d.ApproachDistance/d.MaxSpeed
	waiting := r.waited(r.stop) && now+eager < r.points[r.stop].Time && r.points[r.stop].Time <= t.MeetTime+1e-6
	if gap > d.ApproachDistance || waiting || d.room == 0 || t.MeetTime-now > soon {
		return setpoint{}, false
	}
	if d.Drive == Holonomic && t.Dwell == 0 {
		robot := pointMass{MaxSpeed: d.MaxSpeed, MaxAccel: d.MaxAccel, Reach: depth * t.CaptureRadius}
		meeting, ok := robot.intercept(motion{Position: d.position, Velocity: d.velocity}, planner.Window{End: soon, Position: t.Position, Velocity: t.Velocity})
		if ok && d.clear(d.position, meeting.Position, 0) {
			return setpoint{lookahead: vec.Add(d.position, meeting.Velocity), speed: vec.Len(meeting.Velocity)}, true
		}
	}

	// Match the target's velocity, and close the gap on top of that.
	line := vec.Unit(vec.Sub(t.Position, d.position))
	closing := d.slowing(0, gap)
	if t.Dwell > 0 {
		closing = min(closing, gap/(5*mpc.TurnTime)+d.slowing(0, gap-t.CaptureRadius)) // gently, so that noise does not spin the robot
	}
	along := vec.Dot(t.Velocity, line)
	if spare := d.MaxSpeed*d.MaxSpeed - vec.Dot(t.Velocity, t.Velocity) + along*along; spare > 0 {
		closing = min(closing, max(math.Sqrt(spare)-along, 0))
	}
	velocity := vec.Step(t.Velocity, line, closing)
	left := max(gap-depth*t.CaptureRadius, 0)
	if d.clear(d.position, vec.Step(d.position, velocity, min(left/(closing+1e-9), d.ApproachDistance/d.MaxSpeed)), 0) {
		lookahead := vec.Step(d.position, vec.Unit(velocity), max(gap, minLookahead))
		if vec.Len(velocity) < d.MaxSpeed/20 && gap < depth*t.CaptureRadius {
			lookahead = d.position
		}
		return setpoint{lookahead: lookahead, speed: vec.Len(velocity)}, true
	}
	return setpoint{}, false
}
