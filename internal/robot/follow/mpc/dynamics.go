package mpc

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
)

// TurnTime is the time in which a differential robot turns a small error of heading away, in seconds.
const TurnTime = 0.2

// motion is the robot at one moment of a rollout.
type motion struct {
	time                        float64
	position, velocity, heading vector
	acceleration                vector  // of late
	along                       float64 // the path
	free                        float64 // how far it can still move without a look at the walls
	impact                      float64 // the cost of having run into one
}

// drive moves the robot for a step, as near to a velocity as its limits allow. A wall stops it dead.
func (r *rollout) drive(desired vector, span float64) {
	onPath := r.then == followPath && r.hold == 0
	r.time += span
	if r.impact > 0 {
		return
	}
	before := r.velocity
	if r.Differential {
		r.steer(desired, span)
	} else {
		r.velocity = before.Add(limit(desired.Sub(before), r.MaxAccel*span))
	}
	const memory = 0.3 // seconds
	r.acceleration = step(r.velocity.Sub(before), r.acceleration, memory).Scale(1 / (memory + span))
	move := before.Add(r.velocity).Scale(span / 2)
	length := move.Len()
	r.along += length
	// The path is clear of walls already, and the follower keeps to it better than this model does.
	if !onPath && !r.clear(move, length) {
		r.impact, r.velocity = 1e-9+tuning.wallCost*max(r.velocity.Len()/r.MaxAccel+times[0]-r.time/2, 0), vector{}
		return
	}
	r.position = r.position.Add(move)
}

// clear reports whether a move keeps off the walls, or comes no nearer than the robot is now. It looks
// only when the room last seen is used up (sphere tracing).
func (r *rollout) clear(move vector, length float64) bool {
	const stride, slack = 0.1, 0.005 // metres
	gone := 0.0
	for r.free < length-gone {
		gone = min(gone+max(r.free, stride), length)
		r.free = r.Room(step(r.position, move, gone/(length+1e-12)).Array())
		if r.free < min(r.room, 0)-slack {
			return false
		}
		r.free = max(r.free, 0)
	}
	r.free -= length - gone
	return true
}

// steer is a differential robot's answer to a velocity: it turns towards it, and drives as far as it faces it.
func (r *rollout) steer(desired vector, span float64) {
	speed, change := r.velocity.Dot(r.heading), r.MaxAccel*span
	want, turn := r.Steer(orb.Point{desired.Dot(r.heading), cross(r.heading, desired)}, r.reverse, span)
	r.heading = rotate(r.heading, turn*span)
	r.velocity = r.heading.Scale(speed + clamp(want-speed, -change, change))
}

// Steer returns the speed and the rate of turn with which a differential robot heads for a velocity that
// is given in its own frame, if it will keep them for a span of time.
func (r *Robot) Steer(velocity orb.Point, reverse bool, span float64) (speed, turn float64) {
	const still = 0.03 // m/s: so slow a velocity has no direction worth turning to
	desired := geom.From(velocity)
	speed = max(desired.X, 0)
	if reverse && desired.X < 0 {
		speed, desired = max(desired.X, -r.MaxReverse), desired.Scale(-1)
	}
	if desired.Len() > still {
		turn = clamp(math.Atan2(desired.Y, desired.X)/max(TurnTime, span), -r.MaxTurnRate, r.MaxTurnRate)
	}
	return speed, turn
}

// flight returns the acceleration with which the robot could flee from a body at a bearing. A differential one has
// little sideways, unless it is moving. None has much near its top speed.
func (r *rollout) flight(bearing vector) float64 {
	share := 1.0
	if r.Differential {
		cos := bearing.Dot(r.heading)
		sideways := clamp(tuning.sideways+r.velocity.Len()*r.MaxTurnRate/(2*r.MaxAccel), 0, 1)
		share = math.Sqrt(cos*cos + (1-cos*cos)*sideways*sideways)
	}
	sprint := (r.MaxSpeed + r.velocity.Dot(bearing)) / tuning.sprint
	return min(r.spare(share*r.MaxAccel, bearing), max(sprint, leastSpare*r.MaxAccel))
}

// leastSpare is the share of its acceleration that a robot is always taken to have in hand.
const leastSpare = 0.1

// spare returns what is left of an acceleration away from a bearing, after what the robot needs to keep to its course.
func (r *rollout) spare(acceleration float64, bearing vector) float64 {
	return max(acceleration+tuning.committed*min(r.acceleration.Dot(bearing), 0), leastSpare*r.MaxAccel)
}
