package follow

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/follow/mpc"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/vec"
)

// braking is the share of the greatest acceleration that planned slowing uses.
const braking = 0.8

// rounding is the least difference of two distances that counts, in metres.
const rounding = 1e-9

// setpoint is how the robot would like to move: towards a lookahead point, at a speed.
type setpoint struct {
	lookahead orb.Point
	speed     float64
	// predicted marks the predictive controller's, which must be driven as it was rolled out.
	predicted, reverse bool
}

// drive is the robot during one step: where it is, and what it can do.
type drive struct {
	Params
	*surroundings
	period float64
	last   msg.Command
	bodies []msg.Body
	// standing are the robots that it steers round as it does round walls.
	standing []sense.Disc

	position, velocity orb.Point // in the path's frame
	yaw, poseError     float64
	// preferred is the margin that the robot keeps from obstacles where there is room, and margin the one
	// that it keeps here.
	preferred, margin float64
	// room is its clearance, up to a little more than those. If that is zero, solid is its clearance
	// from what is not a costmap's inscribed zone.
	room, solid float64
}

// locate carries a pose, which has an error on each axis, on to the present.
func (d *drive) locate(pose msg.Pose, now, poseError float64) {
	const inscribedDepth = 0.5 // metres: more than the zone of an indoor robot
	d.position, d.yaw = Advance(pose, d.last, now-pose.Time).Position, pose.Yaw+d.last.Turn*(now-pose.Time)
	d.velocity = vec.Rotate(orb.Point{d.last.X, d.last.Y}, d.yaw)
	d.poseError = poseError
	d.preferred = wallMargin + poseSigmas*poseError + d.coarseness
	d.margin, d.room = d.preferred, d.clearance(d.position, d.position, d.RobotRadius+d.preferred+3*wallMargin)
	if d.room == 0 {
		d.solid = d.solidClearance(d.position, d.position, d.RobotRadius+inscribedDepth)
	}
}

func (d *drive) robot() mpc.Robot {
	return mpc.Robot{
		Differential: d.Drive == Differential, Radius: d.RobotRadius,
		MaxSpeed: d.MaxSpeed, MaxReverse: min(d.MaxReverseSpeed, d.MaxSpeed), MaxAccel: d.MaxAccel, MaxTurnRate: d.MaxTurnRate,
	}
}

// Advance returns the pose of a robot that has obeyed a command for a short while.
func Advance(p msg.Pose, c msg.Command, span float64) msg.Pose {
	velocity := vec.Rotate(orb.Point{c.X, c.Y}, p.Yaw+c.Turn*span/2)
	return msg.Pose{Time: p.Time + span, Position: vec.Step(p.Position, velocity, span), Yaw: vec.Wrap(p.Yaw + c.Turn*span)}
}

// clear reports whether the robot may steer along a segment, with some more than its margin. Walls and robots are
// judged apart, so that to be too near to a robot lets it no nearer to a wall.
func (d *drive) clear(a, b orb.Point, more float64) bool {
	need := d.fromStanding(d.position, d.position, d.RobotRadius+d.margin+more) - rounding
	return d.clearOfWalls(a, b, more) && d.fromStanding(a, b, need) >= need
}

// clearOfWalls reports whether a segment keeps the margin, and some more, beyond the radius from obstacles or, if
// the robot is nearer than that already, comes no nearer. No rule lets it enter one.
func (d *drive) clearOfWalls(a, b orb.Point, more float64) bool {
	if need := min(d.RobotRadius+d.margin+more, d.room) - rounding; need > 0 {
		return d.clearance(a, b, need) >= need
	}
	if need := d.solid - rounding; need > 0 {
		return d.solidClearance(a, b, need) >= need
	}
	return !enters(d.solidClearance, a, b)
}

// safe reports whether the robot could obey a command for a period, and then still stop short of any wall or other robot.
func (d *drive) safe(c msg.Command) bool {
	s := d.brakingStretch(c)
	return d.clearOfWalls(d.position, s[0], 0) && d.clearOfWalls(s[0], s[1], 0) && d.clearOfRobots(s)
}

// brake returns the command that stops soonest, in a straight line. It is safe if the last one was.
func (d *drive) brake() msg.Command { return d.within(orb.Point{}, 0) }

// within returns the command nearest to a velocity in the robot's frame that its acceleration allows.
func (d *drive) within(velocity orb.Point, turn float64) msg.Command {
	last := orb.Point{d.last.X, d.last.Y}
	if change := vec.Sub(velocity, last); vec.Len(change) > d.MaxAccel*d.period {
		velocity = vec.Add(last, vec.Limit(change, d.MaxAccel*d.period))
	}
	return msg.Command{X: velocity[0], Y: velocity[1], Turn: turn}
}

// towards returns the safe command that comes nearest to a setpoint.
func (d *drive) towards(w setpoint) msg.Command {
	offset := vec.Rotate(vec.Sub(w.lookahead, d.position), -d.yaw)
	speed := min(w.speed, d.MaxSpeed)
	want := d.within(vec.Scale(vec.Unit(offset), speed), 0)
	if d.Drive == Differential && w.predicted {
		forward, turn := new(d.robot()).Steer(vec.Scale(vec.Unit(offset), speed), w.reverse, 2*d.period)
		want = d.within(orb.Point{forward, 0}, turn)
	} else if d.Drive == Differential {
		off := 0.0
		if vec.Len(offset) > arrived/2 {
			off = vec.Angle(offset)
		}
		// No faster than lets the robot curve onto its lookahead point.
		speed = min(speed*max(math.Cos(off), 0), d.MaxTurnRate*vec.Len(offset)/(2*math.Abs(math.Sin(off))+1e-9))
		turn := off / max(mpc.TurnTime, 2*d.period)
		want = d.within(orb.Point{speed, 0}, min(max(turn, -d.MaxTurnRate), d.MaxTurnRate))
	}
	stop := d.brake()
	for _, f := range []float64{0, 0.25, 0.5, 0.75, 1} {
		if c := (msg.Command{X: want.X + f*(stop.X-want.X), Y: want.Y + f*(stop.Y-want.Y), Turn: want.Turn}); d.safe(c) {
			return c
		}
	}
	return stop
}

// slowing returns the greatest speed from which the robot slows to another within a distance.
func (d *drive) slowing(to, distance float64) float64 {
	lag := braking * d.MaxAccel * max(d.period, mpc.TurnTime) // ends in a steady approach, not a jolt
	return max(to, math.Sqrt(to*to+lag*lag+2*braking*d.MaxAccel*max(distance, 0))-lag)
}
