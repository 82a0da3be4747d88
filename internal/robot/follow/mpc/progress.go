package mpc

import (
	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

// attend notices the meetings of the step that began at a place and a time.
func (r *rollout) attend(from orb.Point, t0 float64) {
	for r.goal < len(r.Goals) {
		g := &r.Goals[r.goal]
		a, z := vec.Sub(from, vec.Step(g.Position, g.Velocity, t0)), vec.Sub(r.position, vec.Step(g.Position, g.Velocity, r.time))
		// A meeting that lies ahead must be made with some room to spare.
		radius, span := max(g.MeetingRadius-tuning.inside*min(r.time, 1), g.Reach), r.time-t0
		at := r.time
		if g.Dwell == 0 {
			f := vec.Project(orb.Point{}, a, z)
			z, at = vec.Lerp(a, z, f), t0+f*span
		}
		distance := vec.Len(z)
		if distance > radius || r.time < g.Earliest {
			r.with = 0
			return
		}
		if before := vec.Len(a); before > radius {
			entry := t0 + (at-t0)*(before-radius)/(before-distance)
			span, at = r.time-entry, entry
		}
		r.with += span
		if r.with < g.Dwell {
			return
		}
		if g.Dwell > 0 {
			at = r.time - (r.with - g.Dwell)
		}
		if r.goal < len(r.done) {
			r.done[r.goal] = at
		}
		r.goal, r.with = r.goal+1, 0
	}
}

// delay returns the cost of a finished rollout's meetings: when they are over, as far as can be told from here.
func (r *rollout) delay() (cost float64) {
	time, position, velocity, with := r.time, r.position, r.velocity, r.with
	weight := 1.0
	for i := range min(len(r.Goals), len(r.done)) {
		g, done := &r.Goals[i], r.done[i]
		if i >= r.goal {
			time = max(time+r.timeToMeet(g, time, position, velocity), g.Earliest-with) + g.Dwell - with
			done, position, velocity, with = time, vec.Step(g.Position, g.Velocity, time), g.Velocity, 0
		}
		cost += weight * done
		if g.Latest != 0 {
			const doubt = 1.0 // seconds, about when a target will be gone
			cost += weight * tuning.missCost * min(max((done-g.Latest)/doubt+0.5, 0), 1)
		}
		weight *= tuning.second
	}
	return cost
}

// timeToMeet estimates how long it takes to come within a goal's reach: straight, and after a change of velocity.
func (r *rollout) timeToMeet(g *msg.Rendezvous, time float64, position, velocity orb.Point) float64 {
	offset := vec.Sub(vec.Step(g.Position, g.Velocity, time), position)
	gap := vec.Len(offset) - max(g.MeetingRadius-tuning.inside, g.Reach)
	if gap <= 0 {
		return 0
	}
	line := vec.Unit(offset)
	closing := max(gain(g.Velocity, line, r.MaxSpeed), 0.25*r.MaxSpeed)
	change := vec.Dist(vec.Limit(vec.Step(g.Velocity, line, closing), r.MaxSpeed), velocity)
	return gap/closing + change/(2*r.MaxAccel)
}

// lag returns the cost of being where the rollout is, in seconds of driving from where the robot should be.
func (r *rollout) lag() float64 {
	due := r.Position
	if r.Path != nil {
		// A robot that is behind is held to no more than it could make up.
		due = r.Path.At(min(r.Path.Due(r.time), r.MaxSpeed*r.time))
	}
	return tuning.lagCost * vec.Dist(r.position, due) / r.MaxSpeed
}
