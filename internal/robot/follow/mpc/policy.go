package mpc

import (
	"math"
	"math/rand/v2"
)

// approach is a way to go on, once a policy's fixed velocity is over.
type approach uint8

const (
	// direct goes for each goal in the plainest way.
	direct approach = iota
	// followPath follows the path.
	followPath
	// pass drives past the first goal on a tangent in that goal's own frame, and is then direct.
	pass
	// alongside comes to a station beside the first goal and matches its velocity, and is then direct.
	alongside
	// ambush gets beside the way of a first goal that is coming, lets it come by, and is then direct. A robot that
	// waits so is seldom moving towards anyone.
	ambush
)

// policy is a rule that gives a velocity for any state of a rollout: first a fixed one, then an approach.
type policy struct {
	fixed vector  // a velocity
	hold  float64 // for how many seconds it heads for that
	then  approach
	first int // the index of the goal that it approaches first
	// pace is the share of the usual speed for followPath and pass.
	pace float64
	// In an ambush it goes with the goal at the share flow of that one's speed. With a rush of 1 it first goes to meet it
	// as fast as it can.
	flow, rush float64
	// side is positive to pass on the left, and bearing the direction from the goal to the station alongside.
	side    float64
	bearing vector
	// out is where between a goal's reach (0) and its meeting radius (1) to aim.
	out     float64
	reverse bool
}

// asPlanned returns the policy that would be best without bodies.
func (s *Scene) asPlanned() policy {
	switch {
	case len(s.Goals) > 0:
		return policy{then: direct, out: tuning.out}
	case s.Path != nil:
		return policy{then: followPath, pace: 1}
	}
	return policy{hold: horizon}
}

// approaches tries the ways to go on along the path, and to the first goal.
func (r *roller) approaches(try func(policy)) {
	if r.Path != nil {
		try(policy{then: followPath, pace: 0.5})
	}
	if len(r.Goals) == 0 {
		return
	}
	if r.Path != nil {
		try(policy{then: followPath, pace: 1})
	}
	const detours = 2 // each meets another target on the way
	for i := range min(len(r.goals), 1+detours) {
		if i > 0 {
			try(policy{then: direct, first: i, out: tuning.out})
		}
		r.ambushes(i, try)
	}
	g := &r.goals[0]
	bearing := r.origin.position.Sub(g.position).Unit()
	for _, reverse := range r.gears() {
		for _, angle := range []float64{0, -0.6, 0.6, -1.3, 1.3} {
			try(policy{then: alongside, bearing: rotate(bearing, angle), out: tuning.out, reverse: reverse})
		}
	}
	for _, side := range []float64{-1, 1} {
		if g.dwell == 0 {
			try(policy{then: pass, side: side, pace: 1, out: tuning.out})
			try(policy{then: pass, side: side, pace: 0.6, out: tuning.out})
		}
		// Where another walks beside it, there are two stations from which both are met.
		for _, other := range r.goals[1:] {
			apart, distance := other.position.Sub(g.position), g.aim(tuning.out)
			if cos := apart.Len() / (2 * distance); cos < 1 && other.velocity.Dist(g.velocity) < tuning.together {
				try(policy{then: alongside, bearing: rotate(apart.Unit(), side*math.Acos(cos)), out: tuning.out})
			}
		}
	}
}

// ambushes tries a way to wait for a goal that is coming, or several for the tour's next.
func (r *roller) ambushes(index int, try func(policy)) {
	const walking = 0.3 // m/s: a slower goal has no way to speak of
	g := &r.goals[index]
	offset := r.origin.position.Sub(g.position)
	if g.velocity.Len() < walking || g.velocity.Dot(offset) <= 0 {
		return
	}
	wait := func(side, flow, rush float64) {
		try(policy{then: ambush, first: index, out: tuning.out, side: side, flow: flow, rush: rush, reverse: r.MaxReverse > 0})
	}
	near := cross(g.velocity, offset)
	if wait(near, 0.2, 0.5); index == 0 {
		wait(near, -0.5, 0.5)
		wait(near, 0.5, 0)
		wait(-near, 0.3, 0)
	}
}

// gears returns the values of policy.reverse that are worth trying.
func (r *roller) gears() []bool {
	if r.Differential && r.MaxReverse > 0 && len(r.bodies) > 0 {
		return []bool{false, true}
	}
	return []bool{false}
}

// evasions tries fixed velocities all round, for good or for a moment. The phase, from 0 to 1, turns their
// directions. Those in between are tried only while the best so far is alarming.
func (r *roller) evasions(phase float64, alarmed func() bool, try func(policy)) {
	const directions, moment = 8, 0.6
	evade := func(velocity vector, hold float64) {
		p := r.asPlanned()
		if p.hold > hold {
			return
		}
		p.fixed, p.hold = velocity, hold
		for _, p.reverse = range r.gears() {
			if !p.reverse || velocity.Dot(r.origin.heading) < 0 {
				try(p)
			}
		}
	}
	evade(vector{}, horizon)
	evade(vector{}, moment)
	evade(r.origin.velocity, moment)
	for _, between := range []float64{0, 0.5, 0.25, 0.75} {
		for i := range directions {
			velocity := rotate(vector{X: r.MaxSpeed}, 2*math.Pi*(float64(i)+phase+between)/directions)
			evade(velocity, moment)
			if len(r.bodies) > 0 && (between > 0 || len(r.Goals) == 0 || alarmed()) {
				evade(velocity, horizon)
				evade(velocity.Scale(0.35), horizon)
				evade(velocity.Scale(0.5), moment)
			}
		}
		if !alarmed() {
			return
		}
	}
}

// varied returns a policy with one thing changed a little, as in a (1+1) evolution strategy.
func (r *roller) varied(p policy, random *rand.Rand) policy {
	nudge := func(size float64) float64 { return size * (2*random.Float64() - 1) }
	switch which := random.IntN(3); {
	case p.then == direct && len(r.Goals) > 0 && which == 1 && p.hold == 0:
		if g := &r.goals[p.first]; g.dwell > 0 {
			p.then, p.bearing = alongside, rotate(r.origin.position.Sub(g.position).Unit(), nudge(1.3))
		} else {
			p.then, p.side, p.pace = pass, nudge(1), 1
		}
	case p.hold == horizon || which == 0:
		if p.hold == 0 {
			first := r.start(p)
			p.fixed, p.hold = first.desired(), 0.4
		}
		p.fixed = limit(p.fixed.Add(vector{X: nudge(0.3), Y: nudge(0.3)}.Scale(r.MaxSpeed)), r.MaxSpeed)
	case p.hold > 0 && which == 1:
		p.hold = clamp(p.hold+nudge(0.4), 0, horizon)
	case p.then == ambush && which == 1:
		p.flow, p.rush = clamp(p.flow+nudge(0.5), -1.5, 1), clamp(p.rush+nudge(0.4), 0, 1)
	case p.then == alongside && which == 1:
		p.bearing = rotate(p.bearing, nudge(0.5))
	default:
		p.out, p.pace = clamp(p.out+nudge(0.5), 0, 1), clamp(p.pace+nudge(0.3), 0.2, 1)
	}
	return p
}
