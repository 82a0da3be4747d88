package mpc

import (
	"math"

	"mtvg/internal/engine/geom"
)

// body is a msg.Body as a rollout needs it.
type body struct {
	position, velocity vector
	speed              float64
	contact            float64 // the distance between centres at which the two may touch
	age, reaction      float64 // since it was seen, and how long a change of its velocity takes to show
	drift              float64 // the scale of such changes, in m/s
	bolt               float64 // how fast it may set off towards the robot, if next to nothing is known of it
	halt               float64 // the chance that it stops dead or turns, whatever that scale
	beyond             float64 // the distance past which it is no risk
	fastest            float64 // the most that it and the robot can close in a second
	// In the present rollout: until when it is sure to be no risk, and the greatest risk that it has been.
	wake, worst float64
}

func (b *body) at(time float64) vector { return step(b.position, b.velocity, time) }

// nearBodies appends those that could matter within the horizon.
func (s *Scene) nearBodies(near []body) []body {
	const scales, farthest = 20, 1.4 // a change so many times its scale is negligible, and so is a gap of so many metres
	for _, m := range s.Bodies {
		b := body{position: geom.From(m.Position), velocity: geom.From(m.Velocity), age: min(m.Age, 1)}
		b.speed, b.reaction = b.velocity.Len(), tuning.reaction+b.age
		b.fastest = b.speed + s.MaxSpeed
		b.contact = m.Radius + s.Radius + tuning.blur*math.Hypot(m.PositionError, s.PoseError)
		if b.halt = tuning.halt; m.Braking > 0 {
			b.contact -= tuning.trust
		} else {
			b.halt += tuning.aboutTurn * clamp(2-b.speed/tuning.slow, 0, 1)
		}
		b.drift = tuning.floor + tuning.errorGain*m.VelocityError + tuning.hurry*clamp(b.speed-tuning.stroll, 0, tuning.stroll)
		b.bolt = tuning.bolt * clamp(m.VelocityError/tuning.unknown-1, 0, 1)
		change := max(scales*b.drift, b.speed)
		b.beyond = b.contact + max(min(change*(b.reaction+change/(2*s.MaxAccel)), farthest), tuning.space, b.room(horizon, b.speed))
		offset := b.position.Sub(geom.From(s.Position))
		if step(offset, b.velocity, nearestTime(offset, b.velocity, horizon)).Len() < b.beyond+horizon*s.MaxSpeed {
			near = append(near, b)
		}
	}
	return near
}

// danger returns the cost of the risk of contact in the step that the rollout has just made from a place.
// Each body costs its worst moment, since that is one throw of the dice however long the robot is beside it.
func (r *rollout) danger(from vector, span float64) (cost float64) {
	began, velocity := r.time-span, r.position.Sub(from).Scale(1/span)
	for i := range r.bodies {
		b := &r.bodies[i]
		if b.wake > r.time {
			continue
		}
		before, rate := b.at(began).Sub(from), b.velocity.Sub(velocity)
		offset := step(before, rate, max(nearestTime(before, rate, span), span/2))
		distance := offset.Len() + 1e-9
		if distance > b.beyond {
			b.wake = began + (distance-b.beyond)/b.fastest
			continue
		}
		e := encounter{body: b, time: r.time, bearing: offset.Scale(1 / distance), gap: distance - b.contact, robot: velocity}
		e.flight, e.braking = r.flight(e.bearing), r.spare(r.MaxAccel, e.bearing)
		crowding, overlap := e.intrusion()
		if risk := avoidable(e.hazard(), r.time) + crowding + overlap; risk > b.worst {
			cost, b.worst = cost+risk-b.worst, risk
		}
		cost += (overlap + e.breach(before)) * span
	}
	return cost
}

// avoidable returns what a hazard costs that lies some time ahead. A small one counts in full, since the robot will
// take it when it gets there; to discount it would only make the robot put every meeting off. A large one will be
// steered round by then, and costs about that detour.
func avoidable(hazard, time float64) float64 {
	detour := tuning.regret / ((time + times[0]) * (time + times[0]))
	if share := hazard / detour; share > 0.02 {
		return detour * math.Log1p(share)
	}
	return hazard
}
