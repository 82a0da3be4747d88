package mpc

import (
	"math"
	"math/rand/v2"
	"slices"

	"mtvg/internal/engine/geom"
)

// variations is how many of the best policy are tried in a step.
const variations = 12

// Controller makes the choices of one robot. The zero Controller is ready, and the same scenes give it the
// same choices.
type Controller struct {
	last   policy
	target string // that last approaches first
	random rand.PCG
	roller
}

// Choose returns the first step of the best policy.
func (c *Controller) Choose(s Scene) Choice {
	c.load(&s)
	best, least, danger := policy{}, math.Inf(1), 0.0
	keep := func(p policy, cost, risk float64) {
		if cost < least {
			best, least, danger = p, cost, risk
		}
	}
	try := func(p policy) {
		cost, risk := c.rollOut(p, least)
		keep(p, cost, risk)
	}

	// If there is no meeting to make, and to go on as planned is all but free of risk, only a slower pace may beat that.
	try(s.asPlanned())
	c.slowings(try)
	if len(s.Goals) > 0 || danger > tuning.negligible {
		random := rand.New(&c.random)
		last := c.continued()
		cost, risk := c.rollOut(last, math.Inf(1))
		keep(last, cost-tuning.hysteresis-tuning.resolve*risk, risk)
		c.approaches(try)
		c.evasions(random.Float64(), func() bool { return danger > tuning.alarming }, try)
		for range variations {
			try(c.varied(best, random))
		}
	}

	c.last, c.target = best, ""
	if len(s.Goals) > 0 {
		c.target = c.goals[best.first].target
	}
	if best.hold == 0 && best.then == followPath {
		return Choice{OnPath: best.pace}
	}
	first := c.start(best)
	return Choice{Velocity: first.desired().Array(), Reverse: best.reverse}
}

// continued returns what is left of the last choice, as far as it fits the scene.
func (c *Controller) continued() policy {
	p := c.last
	if p.hold < horizon {
		p.hold = max(p.hold-c.Period, 0)
	}
	p.first = slices.IndexFunc(c.goals, func(g goal) bool { return g.target == c.target })
	if p.first < 0 || p.then == followPath && c.Path == nil {
		planned := c.asPlanned()
		planned.fixed, planned.hold, planned.reverse = p.fixed, max(p.hold, planned.hold), p.reverse
		return planned
	}
	return p
}

// load makes ready to roll out policies in a scene.
func (r *roller) load(s *Scene) {
	r.Scene, r.room = s, s.Room(s.Position)
	r.origin = motion{
		position: geom.From(s.Position), velocity: geom.From(s.Velocity), heading: rotate(vector{X: 1}, s.Yaw), free: r.room,
	}
	r.bodies, r.goals = s.nearBodies(r.bodies[:0]), s.nearGoals(r.goals[:0])
}
