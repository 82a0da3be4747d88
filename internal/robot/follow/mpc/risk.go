package mpc

import (
	"math"

	"mtvg/internal/engine/geom"
)

// creep is a speed that hurts nobody, in m/s.
const creep = 0.1

// body is a msg.Body as a rollout needs it.
type body struct {
	position, velocity vector
	heading            vector  // of length one, or zero at rest
	contact            float64 // the distance between centres at which the two may touch
	age, reaction      float64 // since it was seen, and how long a change of its velocity takes to show
	// Such changes have the scale drift, in m/s. Backwards they have twice swerve more, and sideways swerve
	// more, since a body can stop or turn far sooner than it can speed up.
	drift, swerve float64
	halt          float64 // how often it stops dead, which no scale covers, beside how often it changes its velocity at all
	beyond        float64 // the distance past which it is no risk
	fastest       float64 // the most that it and the robot can close in a second
	space         float64 // the gap that the robot likes to leave
	// In the present rollout: until when it is sure to be no risk, and the most that the robot has intruded on its space.
	wake, intrusion float64
}

// nearBodies appends those that could matter within the horizon.
func (s *Scene) nearBodies(near []body) []body {
	const scales, farthest = 12, 2.0 // a change so many times its scale is negligible; metres
	for _, m := range s.Bodies {
		b := body{position: geom.From(m.Position), velocity: geom.From(m.Velocity), age: min(m.Age, 1)}
		b.reaction = tuning.reaction + b.age
		speed := b.velocity.Len()
		b.heading, b.fastest = b.velocity.Unit(), speed+s.MaxSpeed
		b.contact = m.Radius + s.Radius + tuning.blur*math.Hypot(m.PositionError, s.PoseError)
		b.drift, b.swerve = math.Hypot(tuning.floor, tuning.errorGain*m.VelocityError), tuning.swerve*min(speed, tuning.agility)
		b.swerve += tuning.hurry * clamp(speed-tuning.stroll, 0, tuning.stroll)
		b.halt = tuning.halt * min(speed/tuning.agility, 1)
		b.space = tuning.space + tuning.spaceGain*b.drift
		b.beyond = b.contact + clamp(scales*(b.drift+b.swerve)*(b.reaction+0.3), max(b.space, b.room(horizon)), farthest)
		offset := b.position.Sub(geom.From(s.Position))
		if step(offset, b.velocity, nearestTime(offset, b.velocity, horizon)).Len() < b.beyond+horizon*s.MaxSpeed {
			near = append(near, b)
		}
	}
	return near
}

// danger returns the cost of the rollout's risk of contact over the next span of time.
func (r *rollout) danger(span float64) (cost float64) {
	wait := r.time / tuning.foresight
	weight := 1 / (1 + wait*wait)          // the longer there is to choose again, the less a risk weighs
	ahead := max(r.MaxSpeed/r.MaxAccel, 1) // given longer, the robot gets out of any way
	for i := range r.bodies {
		b := &r.bodies[i]
		if b.wake > r.time {
			continue
		}
		offset, rate := r.position.Sub(step(b.position, b.velocity, r.time)), r.velocity.Sub(b.velocity)
		nearest := nearestTime(offset, rate, ahead)
		if miss := step(offset, r.velocity, nearestTime(offset, r.velocity, ahead)); b.halt > 0 && miss.Dot(miss) < b.beyond*b.beyond {
			cost += tuning.riskCost * weight * b.halt * r.hazard(b, offset, r.velocity, ahead) * span
		}
		if miss := step(offset, rate, nearest); miss.Dot(miss) > b.beyond*b.beyond {
			b.wake = r.time + (offset.Len()-b.beyond)/b.fastest - ahead
			continue
		}
		cost += tuning.riskCost * weight * r.hazard(b, offset, rate, ahead) * span
		gap := step(offset, rate, clamp(nearest, 0, span)).Len() - b.contact
		depth := max(1-gap/b.space, 0)
		if intrusion := depth * (depth * weight * (1 + depth*depth)); intrusion > b.intrusion {
			cost, b.intrusion = cost+tuning.spaceCost*(intrusion-b.intrusion), intrusion
		}
		if gap < b.room(r.time) {
			cost += tuning.passiveCost * weight * weight * b.breach(offset, rate, r.velocity, r.time, span) * span
		}
	}
	return cost
}

// hazard returns how often a body does what makes contact inevitable, and more if the robot would then be moving
// towards it. The offset and its rate are the robot's from the body.
func (r *rollout) hazard(b *body, offset, rate vector, ahead float64) (worst float64) {
	e := encounter{
		offset: offset, rate: rate, acceleration: r.acceleration,
		contact: b.contact, reaction: b.reaction, latest: ahead, flight: r.dodge(offset.Unit()),
	}
	for _, s := range e.worstTimes() {
		direction, change := e.closing(s)
		scale := b.drift + b.swerve*(1-direction.Dot(b.heading))
		// The least change ends in a graze. One a little larger ends in a blow that is more frontal.
		towards := -r.velocity.Dot(direction.Sub(limit(rate, 1)).Unit()) - e.flight*clamp(s-b.reaction, 0, s)
		if h := chance(change/scale) * (1 + tuning.ramming*clamp(towards+creep, 0, tuning.ramSpeed)); h > worst {
			worst = h
		}
	}
	return worst
}

// chance returns that of a change which is x times its scale. The tail is Lomax's, a little heavier than an
// exponential one, since people stop and turn far more often than a Gaussian says.
func chance(x float64) float64 {
	if x < 0 {
		return 1 - x/4
	}
	p := 1 / (1 + x/16)
	p *= p
	p *= p
	p *= p
	return p * p
}

// room returns how far from its prediction a body may be at a time.
func (b *body) room(time float64) float64 {
	return tuning.passiveGap + tuning.passiveGain*(b.drift+b.swerve)*clamp(b.age+time, 0, tuning.growth)
}

// breach returns how deep the robot comes, within a span from a time, into the room that a body may have taken by then,
// while it moves towards that body. It is about 1 for a slow drive into a sure prediction, more at speed, and less the
// wider the room, in which the body is then less likely to be just there.
func (b *body) breach(offset, rate, velocity vector, time, span float64) float64 {
	room := b.room(time)
	depth := 1 - (step(offset, rate, nearestTime(offset, rate, span)).Len()-b.contact)/room
	towards := tuning.bearingError*velocity.Len() - velocity.Dot(offset.Unit())
	if depth < 0 || towards < 0 {
		return 0
	}
	return depth * depth * (clamp(towards/(2*creep), 0, 1) + towards) * tuning.passiveGap / room
}

// breachIfBraking returns the breach of passive safety if the robot brakes from here in a straight line. It is the sum
// of each body's worst, so that one who cannot be avoided does not make the others free to hit.
func (r *rollout) breachIfBraking() (sum float64) {
	const span = 0.1
	for i := range r.bodies {
		b, worst := &r.bodies[i], 0.0
		for time, position, velocity := r.time, r.position, r.velocity; velocity != (vector{}); time += span {
			worst = max(worst, b.breach(position.Sub(step(b.position, b.velocity, time)), velocity.Sub(b.velocity), velocity, time, span))
			after := velocity.Sub(limit(velocity, max(r.MaxAccel*span, r.MaxSpeed/100)))
			position, velocity = step(position, velocity.Add(after), span/2), after
		}
		sum += worst
	}
	return sum
}
