package mpc

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/robot/msg"
)

// goal is a msg.Rendezvous as a rollout needs it.
type goal struct {
	target             string
	position, velocity vector
	reach, radius      float64
	earliest, latest   float64
	dwell, served      float64
	soonest            float64 // no rollout has met it before
	prize              float64 // what it is worth to meet it now
	// In the present rollout: for how long the robot has been with it, and when it was met, or +Inf.
	with, done float64
}

func (g *goal) at(time float64) vector { return step(g.position, g.velocity, time) }

func (g *goal) reset() { g.with, g.done = g.served, math.Inf(1) }

// aim returns a distance between the reach (0) and just inside the meeting radius (1).
func (g *goal) aim(out float64) float64 { return g.reach + out*max(g.radius-tuning.inside-g.reach, 0) }

// nearGoals appends the goals, and then the few passing targets that could be met soonest.
func (s *Scene) nearGoals(goals []goal) []goal {
	const mostPassing = 8
	add := func(r msg.Rendezvous, prize float64) goal {
		g := goal{
			target: r.Target, position: geom.From(r.Position), velocity: geom.From(r.Velocity), reach: r.Reach, radius: r.MeetingRadius,
			earliest: r.Earliest, latest: r.Latest, dwell: r.Dwell, served: r.Served, prize: prize,
		}
		for g.soonest < horizon && g.at(g.soonest+times[0]).Dist(geom.From(s.Position)) > g.radius+s.MaxSpeed*(g.soonest+times[0]) {
			g.soonest += times[0]
		}
		g.soonest += g.dwell - g.served
		return g
	}
	for _, r := range s.Goals {
		goals = append(goals, add(r, tuning.goalWorth))
	}
	for _, r := range s.Passing {
		if g := add(r, tuning.passerWorth); len(s.Goals) > 0 && g.soonest-g.dwell < horizon-times[0] && g.worth(g.soonest) > 0 {
			goals = append(goals, g)
		}
	}
	slices.SortStableFunc(goals[len(s.Goals):], func(a, b goal) int { return cmp.Compare(a.soonest, b.soonest) })
	return goals[:min(len(goals), len(s.Goals)+mostPassing)]
}

// attend notices the meetings of a step that began at a place. It returns the cost of dwelling beyond the
// reach, where a small error would break the dwell off.
func (r *rollout) attend(from vector, span float64) (cost float64) {
	t0, velocity := r.time-span, r.position.Sub(from).Scale(1/span)
	for i := range r.goals {
		g := &r.goals[i]
		if g.done <= r.time {
			continue
		}
		// A meeting that lies ahead must be made with some room to spare.
		radius := max(g.radius-tuning.inside*clamp(r.time, 0, 1), g.reach)
		before, rate, at := from.Sub(g.at(t0)), velocity.Sub(g.velocity), span
		if g.dwell == 0 {
			at = nearestTime(before, rate, span)
		}
		after := step(before, rate, at)
		if after.Dot(after) > radius*radius || r.time < g.earliest {
			g.with = 0
			continue
		}
		entry, distance := 0.0, after.Len()
		if far := before.Len(); far > radius {
			entry = at * (far - radius) / (far - distance)
		}
		if g.with += span - entry; g.with >= g.dwell {
			g.done = r.time - (g.with - g.dwell)
		}
		if i == r.next && g.dwell > 0 && distance > g.reach {
			out := (distance - g.reach) / (g.radius - g.reach)
			cost += tuning.strayCost * out * out * span
		}
	}
	if r.next >= 0 && r.goals[r.next].done <= r.time {
		r.next = r.nextGoal()
	}
	return cost
}

// nextGoal returns the index of the tour's next goal, or of another that can be met sooner, or -1 after the tour's last.
func (r *rollout) nextGoal() int {
	next := slices.IndexFunc(r.goals[:len(r.Goals)], func(g goal) bool { return g.done > r.time })
	if next < 0 {
		return next
	}
	least := r.timeToMeet(&r.goals[next], r.time, r.position, r.velocity)
	for i := next + 1; i < len(r.goals); i++ {
		if g := &r.goals[i]; g.done > r.time {
			if time := r.timeToMeet(g, r.time, r.position, r.velocity); time < least && g.worth(r.time+time) > 0 {
				next, least = i, time
			}
		}
	}
	return next
}

// worth returns what it gains to have met a goal at a time. A meeting that the rollout does not begin gains
// nothing, since its risk has not been counted either.
func (g *goal) worth(time float64) float64 {
	if g.latest != 0 && time > g.latest+tuning.exitDoubt || time > horizon+g.dwell {
		return 0
	}
	return g.prize * (1 - tuning.fade*(time-g.dwell)/horizon)
}

// leastDelay returns a lower bound on what delay will be.
func (r *rollout) leastDelay() (cost float64) {
	weight := 1.0
	for i := range r.goals {
		g := &r.goals[i]
		done := g.done
		if done > r.time {
			done = max(r.time+g.dwell-g.with, g.soonest)
		}
		if cost -= g.worth(done); i < len(r.Goals) {
			cost, weight = cost+weight*done, weight*tuning.later
		}
	}
	return cost
}

// delay returns the cost of a finished rollout's meetings: when the goals' are over, as far as can be told
// from here, less what each one made is worth.
func (r *rollout) delay() (cost float64) {
	time, position, velocity, weight := r.time, r.position, r.velocity, 1.0
	for i := range r.goals {
		g := &r.goals[i]
		done := g.done
		if done > r.time && g.with > 0 { // its dwell goes on
			done = r.time + g.dwell - g.with
		}
		if cost -= g.worth(done); i >= len(r.Goals) {
			continue
		}
		if math.IsInf(done, 1) {
			done = max(time+r.timeToMeet(g, time, position, velocity), g.earliest) + g.dwell
		}
		if done > time {
			time, position, velocity = done, g.at(done), g.velocity
		}
		cost += weight * done
		if g.latest != 0 {
			cost += weight * tuning.missCost * clamp((done-g.latest)/(2*tuning.exitDoubt)+0.5, 0, 1)
		}
		weight *= tuning.later
	}
	return cost
}

// timeToMeet estimates how long it takes to come within a goal's reach: straight, and after a change of velocity.
func (r *rollout) timeToMeet(g *goal, time float64, position, velocity vector) float64 {
	offset := g.at(time).Sub(position)
	gap := offset.Len() - g.aim(1)
	if gap <= 0 {
		return 0
	}
	line := offset.Unit()
	closing := max(gain(g.velocity, line, r.MaxSpeed), 0.12*r.MaxSpeed)
	change := limit(step(g.velocity, line, closing), r.MaxSpeed).Dist(velocity)
	return gap/closing + change/(2*r.MaxAccel)
}

// lag returns the cost of being where the rollout is, in seconds of driving from where the robot should be.
func (r *rollout) lag() float64 {
	due := r.Position
	if r.Path != nil {
		// A robot that is behind is held to no more than it could make up.
		due = r.Path.At(min(r.Path.Due(r.time), r.MaxSpeed*r.time))
	}
	return r.position.Dist(geom.From(due)) / r.MaxSpeed
}
