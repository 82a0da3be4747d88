package follow

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner/space"
)

const (
	// wallMargin is kept from walls beyond the radius, in metres, for what the model of the robot leaves out.
	wallMargin = 0.01
	// turnTime is the time in which a small error of heading is turned away, in seconds.
	turnTime = 0.2
	// braking is the share of the greatest acceleration that planned slowing uses.
	braking = 0.8
)

// drive is the robot during one step: where it is, and what it can do.
type drive struct {
	Params
	world  space.World
	period float64
	last   msg.Command

	position, velocity orb.Point // in the path's frame
	yaw                float64
	clearance          float64 // from walls, up to a little more than the radius
}

// locate carries a pose on to the present.
func (d *drive) locate(pose msg.Pose, now float64) {
	d.position, d.yaw = Advance(pose, d.last, now-pose.Time).Position, pose.Yaw+d.last.Turn*(now-pose.Time)
	d.velocity = vec.Rotate(orb.Point{d.last.X, d.last.Y}, d.yaw)
	d.clearance = d.world.Clearance(d.position, d.position, d.RobotRadius+4*wallMargin)
}

// Advance returns the pose of a robot that has obeyed a command for a short while.
func Advance(p msg.Pose, c msg.Command, span float64) msg.Pose {
	velocity := vec.Rotate(orb.Point{c.X, c.Y}, p.Yaw+c.Turn*span/2)
	return msg.Pose{Time: p.Time + span, Position: vec.Step(p.Position, velocity, span), Yaw: vec.Wrap(p.Yaw + c.Turn*span)}
}

// clear reports whether a segment keeps a margin beyond the radius from walls, or, if the robot is
// nearer than that already, comes no nearer.
func (d *drive) clear(a, b orb.Point, margin float64) bool {
	need := min(d.RobotRadius+margin, d.clearance) - 1e-9
	return need <= 0 || d.world.Clearance(a, b, need) >= need
}

// safe reports whether the robot could obey a command for a period, and then still stop short of any wall.
func (d *drive) safe(c msg.Command) bool {
	next := Advance(msg.Pose{Position: d.position, Yaw: d.yaw}, c, d.period)
	v := vec.Rotate(orb.Point{c.X, c.Y}, next.Yaw)
	rest := vec.Step(next.Position, v, vec.Len(v)/(2*d.MaxAccel)+d.period)
	return d.clear(d.position, next.Position, wallMargin) && d.clear(next.Position, rest, wallMargin)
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
	if d.Drive == Differential {
		off := 0.0
		if vec.Len(offset) > arrived/2 {
			off = vec.Angle(offset)
		}
		// No faster than lets the robot curve onto its lookahead point.
		speed = min(speed*max(math.Cos(off), 0), d.MaxTurnRate*vec.Len(offset)/(2*math.Abs(math.Sin(off))+1e-9))
		turn := off / max(turnTime, 2*d.period)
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
	lag := braking * d.MaxAccel * max(d.period, turnTime) // ends in a steady approach, not a jolt
	return max(to, math.Sqrt(to*to+lag*lag+2*braking*d.MaxAccel*max(distance, 0))-lag)
}
