package mpc

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
)

// TurnTime is the time in which a differential robot turns a small error of heading away, in seconds.
const TurnTime = 0.2

// roller rolls out policies in one scene.
type roller struct {
	*Scene
	bodies []body
	room   float64 // at the robot
}

// rollout is a robot that obeys a policy.
type rollout struct {
	*roller
	policy
	direction orb.Point // the policy's angle, as a velocity or as the bearing of a station

	time               float64
	position, velocity orb.Point
	heading            orb.Point
	along              float64 // the path
	free               float64 // how far it can still move without a look at the walls
	impact             float64 // the cost of having run into one

	goal int        // the one that it is after
	with float64    // for how long it has been with that
	done [2]float64 // when the first two were met
}

func (r *roller) start(p policy) *rollout {
	o := &rollout{roller: r, policy: p, position: r.Position, velocity: r.Velocity, heading: vec.Rotate(orb.Point{1, 0}, r.Yaw), free: r.room}
	o.direction = vec.Rotate(orb.Point{p.pace * r.MaxSpeed, 0}, p.angle)
	if p.kind == alongside {
		o.direction = vec.Rotate(vec.Unit(vec.Sub(r.Position, r.Goals[0].Position)), p.angle)
	}
	return o
}

// rollOut returns a policy's cost and, of that, the risk of contact. It gives up once the cost passes a limit.
func (r *roller) rollOut(p policy, limit float64) (cost, risk float64) {
	const passiveTime = 1.5 // seconds for which a policy must itself be passively safe, if braking is not
	for i := range r.bodies {
		r.bodies[i].risk = 0
	}
	o := r.start(p)
	var first rollout
	var breach, lag float64
	for step, time := range times {
		from, t0 := o.position, o.time
		desired := o.desired()
		o.drive(desired, time-t0)
		if step == 0 {
			first = *o
			cost = tuning.effort * vec.Dist(desired, r.Velocity) / r.MaxSpeed
		}
		for i := range r.bodies {
			b := &r.bodies[i]
			if e, near := b.meet(from, o.position, o.velocity, t0, time); near {
				if now := e.risk(time); now > b.risk {
					risk, b.risk = risk+now-b.risk, now
				}
				if time <= passiveTime {
					breach = max(breach, e.breach())
				}
			}
		}
		if len(r.Goals) > 0 {
			o.attend(from, t0)
		} else {
			lag += o.lag() * (time - t0) / horizon
		}
		if cost+tuning.riskCost*risk+o.impact+lag > limit {
			return math.Inf(1), risk
		}
	}
	cost += tuning.riskCost*risk + o.impact + lag + o.delay()
	if breach > 0 && cost < limit {
		cost += tuning.passiveCost * min(breach, first.breachIfBraking())
	}
	return cost, risk + breach
}

// drive moves the robot for a step, as near to a velocity as its limits allow. A wall stops it dead.
func (r *rollout) drive(desired orb.Point, span float64) {
	r.time += span
	if r.impact > 0 {
		return
	}
	before := r.velocity
	if r.Differential {
		r.steer(desired, span)
	} else {
		r.velocity = vec.Add(before, vec.Limit(vec.Sub(desired, before), r.MaxAccel*span))
	}
	step := vec.Scale(vec.Add(before, r.velocity), span/2)
	length := vec.Len(step)
	r.along += length
	// The path is clear of walls already, and the follower keeps to it better than this model does.
	if r.kind != onPath && !r.clear(step, length) {
		speed := vec.Len(r.velocity)
		r.impact, r.velocity = 1e-9+tuning.wallCost*max(speed/r.MaxAccel+times[0]-r.time/2, 0), orb.Point{}
		return
	}
	r.position = vec.Add(r.position, step)
}

// clear reports whether a step keeps off the walls, or comes no nearer than the robot is now. It looks
// only when the room last seen is used up (sphere tracing).
func (r *rollout) clear(step orb.Point, length float64) bool {
	const stride, slack = 0.1, 0.005 // metres
	for gone := 0.0; r.free < length-gone; {
		gone = min(gone+max(r.free, stride), length)
		r.free = r.Room(vec.Step(r.position, step, gone/(length+1e-12)))
		if r.free < min(r.room, 0)-slack {
			return false
		}
		if gone == length {
			return true
		}
		r.free = max(r.free, 0)
		if r.free >= length-gone {
			r.free -= length - gone
			return true
		}
	}
	r.free -= length
	return true
}

// steer is a differential robot's answer to a velocity: it turns towards it, and drives as far as it faces it.
func (r *rollout) steer(desired orb.Point, span float64) {
	speed := vec.Dot(r.velocity, r.heading)
	want, turn := r.Robot.Steer(orb.Point{vec.Dot(desired, r.heading), vec.Cross(r.heading, desired)}, r.reverse, span)
	speed += min(max(want-speed, -r.MaxAccel*span), r.MaxAccel*span)
	r.heading = vec.Rotate(r.heading, turn*span)
	r.velocity = vec.Scale(r.heading, speed)
}

// Steer returns the speed and the rate of turn with which a differential robot heads for a velocity that
// is given in its own frame, if it will keep them for a span of time.
func (r Robot) Steer(desired orb.Point, reverse bool, span float64) (speed, turn float64) {
	const still = 0.03 // m/s: so slow a velocity has no direction worth turning to
	speed = max(desired[0], 0)
	if reverse && desired[0] < 0 {
		speed, desired = max(desired[0], -r.MaxReverse), vec.Scale(desired, -1)
	}
	if vec.Len(desired) > still {
		turn = min(max(vec.Angle(desired)/max(TurnTime, span), -r.MaxTurnRate), r.MaxTurnRate)
	}
	return speed, turn
}

// breachIfBraking returns the worst breach of passive safety if the robot brakes from here in a straight line.
func (r rollout) breachIfBraking() (worst float64) {
	const span = 0.1
	from, t0 := r.Position, 0.0
	for r.velocity != (orb.Point{}) {
		for i := range r.bodies {
			if e, near := r.bodies[i].meet(from, r.position, r.velocity, t0, r.time); near {
				worst = max(worst, e.breach())
			}
		}
		before := r.velocity
		r.velocity = vec.Sub(before, vec.Limit(before, max(r.MaxAccel*span, r.MaxSpeed/100)))
		from, t0 = r.position, r.time
		r.position, r.time = vec.Step(from, vec.Add(before, r.velocity), span/2), t0+span
	}
	return worst
}
