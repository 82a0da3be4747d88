package mpc

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

// kind is a family of policies.
type kind uint8

const (
	// onPath follows the path.
	onPath kind = iota
	// steady heads for one velocity throughout.
	steady
	// sidestep does so for a moment, and then goes on to the goals or the path.
	sidestep
	// passing drives past each goal at its reach, on a tangent in the goal's own frame.
	passing
	// alongside comes to a station beside each goal, and matches its velocity.
	alongside
)

// sidestepTime is how long a sidestep lasts, in seconds.
const sidestepTime = 0.6

// policy is a rule that gives a velocity for any state of a rollout.
type policy struct {
	kind kind
	// pace is the share of the greatest speed.
	pace float64
	// angle is the direction of steady and sidestep; the side of passing, by its sign; and for alongside,
	// how far round the goal the station lies from where the robot is.
	angle float64
	// out is where between the goal's reach (0) and its meeting radius (1) to aim.
	out     float64
	reverse bool
}

// policies appends those worth a rollout. The first goes on as planned.
func (s *Scene) policies(all []policy) []policy {
	const directions = 16
	if s.Path != nil {
		all = append(all, policy{kind: onPath, pace: 1}, policy{kind: onPath, pace: 0.5})
	}
	all = append(all, policy{kind: steady})
	if len(s.Goals) > 0 {
		for _, out := range []float64{0, 0.6} {
			for _, angle := range []float64{0, -0.5, 0.5, -1.2, 1.2} {
				all = append(all, policy{kind: alongside, pace: 1, angle: angle, out: out})
			}
			for _, side := range []float64{-1, 1} {
				if s.Goals[0].Dwell == 0 {
					all = append(all, policy{kind: passing, pace: 1, angle: side, out: out}, policy{kind: passing, pace: 0.6, angle: side, out: out})
				}
			}
		}
	}
	resumes := s.Path != nil || len(s.Goals) > 0
	if resumes {
		all = append(all, policy{kind: sidestep})
	}
	for i := range directions {
		angle := 2 * math.Pi * float64(i) / directions
		some := []policy{{kind: steady, pace: 1, angle: angle}, {kind: steady, pace: 0.35, angle: angle}}
		if resumes {
			some = append(some, policy{kind: sidestep, pace: 1, angle: angle}, policy{kind: sidestep, pace: 0.5, angle: angle})
		}
		all = append(all, some...)
		if s.Differential && s.MaxReverse > 0 && math.Cos(angle-s.Yaw) < 0 {
			for _, p := range some[:2] {
				p.reverse = true
				all = append(all, p)
			}
		}
	}
	return all
}

// desired returns the velocity that the rollout's policy asks for now.
func (r *rollout) desired() orb.Point {
	p := r.policy
	switch {
	case p.kind == steady || p.kind == sidestep && r.time < sidestepTime:
		return r.direction
	case p.kind == onPath || len(r.Goals) == 0:
		return r.pursue()
	case r.goal == len(r.Goals):
		return vec.Scale(r.velocity, 0.7) // eases off, where a dead stop would invent a risk
	}
	g := &r.Goals[r.goal]
	offset := vec.Sub(vec.Step(g.Position, g.Velocity, r.time), r.position)
	distance := g.Reach + p.out*max(g.MeetingRadius-tuning.inside-g.Reach, 0)
	own := r.goal == 0 && p.kind != sidestep // later goals get the plainest approach
	switch {
	case own && p.kind == alongside:
		return r.keepStation(g, offset, vec.Scale(r.direction, distance))
	case g.Dwell > 0 || g.Earliest > r.time+1:
		return r.keepStation(g, offset, vec.Scale(vec.Unit(offset), -distance))
	case own:
		return r.pass(g, offset, distance, p.angle, p.pace*r.MaxSpeed)
	}
	return r.pass(g, offset, distance, vec.Cross(offset, vec.Sub(r.velocity, g.Velocity)), r.MaxSpeed)
}

// pursue is pure pursuit of the path, at the speed that puts the robot on time.
func (r *rollout) pursue() orb.Point {
	const lookaheadTime, minLookahead, catchUpTime = 0.6, 0.3, 0.7 // as the follower's own
	pace := 1.0
	if r.kind == onPath {
		pace = r.pace
	}
	offset := vec.Sub(r.Path.At(r.along+max(minLookahead, lookaheadTime*vec.Len(r.velocity))), r.position)
	speed := min((r.Path.Due(r.time+catchUpTime)-r.along)/catchUpTime+vec.Dist(r.position, r.Path.At(r.along)), r.MaxSpeed)
	return vec.Limit(vec.Scale(offset, 1/r.period()), max(min(pace*speed, 2*vec.Len(offset)), 0))
}

func (r *rollout) period() float64 { return times[0] }

// keepStation matches a goal's velocity, and closes on a station beside it as fast as it can still stop there.
func (r *rollout) keepStation(g *msg.Rendezvous, offset, station orb.Point) orb.Point {
	const braking, settle = 0.7, 0.35 // share of the acceleration; seconds in which a small error is closed
	miss := vec.Add(offset, station)
	gap := vec.Len(miss)
	closing := min(math.Sqrt(2*braking*r.MaxAccel*gap), gap/settle)
	line := vec.Unit(miss)
	return vec.Limit(vec.Step(g.Velocity, line, min(closing, gain(g.Velocity, line, r.MaxSpeed))), r.MaxSpeed)
}

// pass drives past a goal at a distance, to its left if side is positive.
func (r *rollout) pass(g *msg.Rendezvous, offset orb.Point, distance, side, speed float64) orb.Point {
	line := vec.Unit(offset)
	sin := math.Copysign(min(distance/(vec.Len(offset)+1e-9), 1), side)
	cos := math.Sqrt(1 - sin*sin)
	tangent := orb.Point{cos*line[0] - sin*line[1], sin*line[0] + cos*line[1]}
	return vec.Limit(vec.Step(g.Velocity, tangent, gain(g.Velocity, tangent, speed)), speed)
}

// gain returns how fast a robot of some speed can close on a target along a line, in the target's frame.
// If it cannot, it returns what brings it nearest.
func gain(target, line orb.Point, speed float64) float64 {
	along := vec.Dot(target, line)
	return max(math.Sqrt(max(speed*speed-vec.Dot(target, target)+along*along, 0))-along, 0.1*speed)
}
