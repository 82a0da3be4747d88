package mpc

import (
	"math"

	"mtvg/internal/engine/geom"
)

// desired returns the velocity that the rollout's policy asks for now.
func (r *rollout) desired() vector {
	p := &r.policy
	switch {
	case r.time < p.hold:
		return p.fixed
	case p.then == followPath:
		return r.pursue()
	case r.next < 0:
		return r.velocity.Scale(0.7) // eases off, where a dead stop would invent a risk
	}
	g := &r.goals[r.next]
	offset, distance := g.at(r.time).Sub(r.position), g.aim(p.out)
	switch {
	case r.next == p.first && p.then == alongside:
		return r.keepStation(g, offset, p.bearing, distance)
	case r.next == p.first && p.then == ambush && offset.Dot(g.velocity) < 0:
		return r.lieInWait(g, offset, distance)
	case g.dwell > 0 || g.earliest > r.time+2:
		return r.keepStation(g, offset, offset.Unit().Scale(-1), distance)
	case r.next == p.first && p.then == pass:
		return tangent(g, offset, distance, p.side, p.pace*r.MaxSpeed)
	}
	return tangent(g, offset, distance, cross(offset, r.velocity.Sub(g.velocity)), r.MaxSpeed)
}

// pursue is pure pursuit of the path, at the speed that puts the robot on time.
func (r *rollout) pursue() vector {
	const lookaheadTime, minLookahead, catchUpTime = 0.6, 0.3, 0.7 // as the follower's own
	offset := geom.From(r.Path.At(r.along + max(minLookahead, lookaheadTime*r.velocity.Len()))).Sub(r.position)
	speed := min((r.Path.Due(r.time+catchUpTime)-r.along)/catchUpTime+r.position.Dist(geom.From(r.Path.At(r.along))), r.MaxSpeed)
	return offset.Unit().Scale(max(min(r.pace*speed, 2*offset.Len()), 0))
}

// keepStation matches a goal's velocity, and closes on a station beside it as fast as it can still stop there.
// It goes round the goal to a station on the far side.
func (r *rollout) keepStation(g *goal, offset, bearing vector, distance float64) vector {
	miss := step(offset, bearing, distance)
	gap, line := miss.Len(), miss.Unit()
	if line.Dot(bearing) > 0 && offset.Dot(line) > 0 {
		line = grazing(offset, distance, cross(offset, miss))
	}
	closing := min(math.Sqrt(2*tuning.braking*r.MaxAccel*gap), gap/tuning.settle)
	return limit(step(g.velocity, line, min(closing, gain(g.velocity, line, r.MaxSpeed))), r.MaxSpeed)
}

// lieInWait gets to a distance beside the way of a goal that is coming, and lets it come no sooner than that.
func (r *rollout) lieInWait(g *goal, offset vector, distance float64) vector {
	const inPlace, spare = 0.1, 1.5 // metres; the factor by which it is early
	speed, slowing := g.velocity.Len(), 2*tuning.braking*r.MaxAccel
	way := g.velocity.Scale(1 / speed)
	miss, ahead := cross(way, offset)+math.Copysign(distance, r.side), -offset.Dot(way)
	gap := math.Abs(miss)
	across := min(math.Sqrt(slowing*gap), gap/tuning.settle, r.MaxSpeed)

	passing := (1 - r.flow) * speed
	if g.dwell > 0 {
		passing = min(passing, distance/g.dwell)
	}
	closing := math.Sqrt(passing*passing + r.rush*slowing*max(ahead-spare*distance, 0))
	if gap > inPlace {
		closing = min(closing, ahead*across/(spare*gap))
	}
	return limit(step(way.Scale(speed-closing), way.Left(), math.Copysign(across, miss)), r.MaxSpeed)
}

// tangent returns the velocity that drives past a goal at a distance, to its left if side is positive.
func tangent(g *goal, offset vector, distance, side, speed float64) vector {
	line := grazing(offset, distance, side)
	return limit(step(g.velocity, line, gain(g.velocity, line, speed)), speed)
}

// grazing returns the direction that passes a point at a distance, to its left if side is positive.
func grazing(offset vector, distance, side float64) vector {
	length := offset.Len() + 1e-9
	line, sin := offset.Scale(1/length), math.Copysign(clamp(distance/length, 0, 1), side)
	return line.Scale(math.Sqrt(1 - sin*sin)).Add(line.Left().Scale(sin))
}

// gain returns how fast a robot of some speed can close on a target along a line, in the target's frame.
// If it cannot, it returns what brings it nearest.
func gain(target, line vector, speed float64) float64 {
	along := target.Dot(line)
	return max(math.Sqrt(max(speed*speed-target.Dot(target)+along*along, 0))-along, 0.1*speed)
}
