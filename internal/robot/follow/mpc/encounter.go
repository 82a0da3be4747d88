package mpc

import "math"

// ample is a warning, in seconds.
const ample = 1.0

// encounter is the robot near a body's prediction, at one moment of a rollout.
type encounter struct {
	*body
	time    float64
	bearing vector  // of the body from the robot, of length one
	gap     float64 // between the two
	robot   vector  // its velocity
	// The accelerations with which the robot could flee from the body, and brake.
	flight, braking float64
}

// change returns the least change of the body's velocity, made some time before the encounter, that closes the gap.
// The robot keeps its course until it has reacted, and then flees.
func (e *encounter) change(lead float64) float64 {
	fleeing := lead - e.reaction
	return (e.gap + e.flight*fleeing*fleeing/2) / lead
}

// worstLead returns the time for which that change is least. One made any earlier than the last reaction would show by now,
// and after an ample one the robot can choose another course altogether.
func (e *encounter) worstLead() float64 {
	return min(math.Sqrt(e.reaction*e.reaction+2*max(e.gap, 0)/e.flight), e.reaction+min(e.time, ample))
}

// hazard returns the expected cost of a contact that the body brings about by changing its velocity. It is
// far more if that leaves the robot no time to stop moving towards it.
func (e *encounter) hazard() float64 {
	const creep = 0.05 // m/s: estimates of a speed towards a body err by this much
	lead := e.worstLead()
	chance := e.chance(e.change(lead))
	cost := tuning.touchCost * chance
	// The body need not come straight at the robot, so some of a sideways speed is towards it too.
	towards := e.robot.Dot(e.bearing) + tuning.tilt*math.Abs(cross(e.bearing, e.robot))
	if towards < -creep {
		return cost
	}
	if stopped := e.reaction + max(towards, 0)/e.braking; stopped < lead {
		chance = e.chance(e.change(stopped))
	}
	return cost + tuning.ramCost*chance*(clamp((towards+creep)/(5*creep), 0, 1)+tuning.ramming*max(towards, 0))
}

// chance returns how likely the body is to change its velocity by so much towards the robot. The tail is Lomax's, since
// people stop and turn far more often than a Gaussian says. Now and then even the steadiest stops dead or turns a corner.
func (e *encounter) chance(change float64) float64 {
	if change < 0 {
		return 1 - change/(5*e.drift)
	}
	p := e.drift / (e.drift + change/8)
	p *= p
	p *= p
	p *= p
	if turned := e.speed + e.velocity.Dot(e.bearing); change < turned {
		p += e.halt * (1 - change/turned)
	}
	return p
}

// intrusion returns the costs of being within the body's space, and of all but touching the very prediction. No later
// choice is counted on to undo those, or the robot would chase meetings that it has no way to.
func (e *encounter) intrusion() (crowding, overlap float64) {
	if e.gap >= tuning.space {
		return 0, 0
	}
	wait := e.time / tuning.foresight
	weight, near, nearer := 1/(1+wait*wait), 1-e.gap/tuning.space, max(1-e.gap/tuning.overlapGap, 0)
	return weight * tuning.spaceCost * near * near, weight * tuning.overlapCost * min(nearer*nearer, 1+nearer/4)
}

// room returns how far from its prediction a body may be at a time, on the side from which it recedes at a speed.
func (b *body) room(time, receding float64) float64 {
	return tuning.passiveGap + (tuning.passiveGain*b.drift+b.bolt)*(b.age+min(time, tuning.growth)) +
		tuning.trail*max(receding, 0)*min(time+b.reaction, tuning.growth)
}

// breach returns the cost, for each second, of moving towards a body inside the room that it may have taken. It outweighs
// that of a touch, so a robot that is cornered stands still. The body was at an offset when the step began.
func (e *encounter) breach(before vector) float64 {
	depth := 1 - e.gap/e.room(e.time, e.velocity.Dot(e.bearing))
	if depth <= 0 {
		return 0
	}
	towards := max(e.robot.Dot(e.bearing), e.robot.Dot(before.Unit())) + tuning.bearingError*e.robot.Len()
	wait := e.time / tuning.passiveTime
	weight := 1 / (1 + wait*wait)
	depth = min(depth, 1.5)
	return tuning.passiveCost * depth * (1 + tuning.steep*depth*depth) * max(towards-tuning.harmless, 0) * weight * weight
}
