package mpc

import "math"

// times are the moments of a rollout, in seconds: close together while contact is near, then coarser.
var times = [...]float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 0.95, 1.1, 1.3, 1.5, 1.7, 1.9, 2.15, 2.4, 2.7, horizon}

const horizon = 3.0

// roller rolls out policies in one scene.
type roller struct {
	*Scene
	origin motion
	room   float64 // at the robot
	bodies []body
	goals  []goal // the scene's Goals, and then those of its Passing that are near
}

// rollout is a robot that obeys a policy. Only one is under way at a time, since they share the goals.
type rollout struct {
	*roller
	policy
	motion
	next int // the index of the goal that it is after, or -1
}

func (r *roller) start(p policy) rollout {
	for i := range r.bodies {
		r.bodies[i].wake, r.bodies[i].worst = 0, 0
	}
	for i := range r.goals {
		r.goals[i].reset()
	}
	return rollout{roller: r, policy: p, motion: r.origin, next: min(p.first, len(r.goals)-1)}
}

// rollOut returns a policy's cost and, of that, what is for the risk of contact. It gives up once the cost
// is sure to pass a limit.
func (r *roller) rollOut(p policy, limit float64) (cost, risk float64) {
	o := r.start(p)
	for i, time := range times {
		from, span := o.position, time-o.time
		desired := o.desired()
		o.drive(desired, span)
		if i == 0 {
			cost = tuning.effort * desired.Dist(r.origin.velocity) / r.MaxSpeed
		}
		risk, cost = risk+o.danger(from, span), cost+o.surprise()*span
		if len(r.Goals) == 0 {
			cost += o.lag() * span / horizon
		} else {
			cost += o.attend(from, span)
		}
		if cost+risk+o.impact+o.leastDelay() > limit {
			return math.Inf(1), risk
		}
	}
	return cost + risk + o.impact + o.delay(), risk
}
