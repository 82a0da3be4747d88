package socp

import "math"

const (
	// mostIterations is about three times what a chain usually takes.
	mostIterations = 50
	// stepShare is how much of the way to a cone's boundary a step may go: the usual value.
	stepShare = 0.99
)

// block is a node's variables, and its rows of the normal equations.
type block struct {
	x, step  vec3
	residual vec3 // of the dual equations
	diagonal mat3
	coupling mat3 // with the node before, whose factor's inverse is then applied to it
	factor   cholesky
}

// cone requires that constant + here·x[node] + before·x[node−1] lie in the cone.
type cone struct {
	node         int
	joins        bool // before is not zero
	constant     vec3
	before, here mat3

	s, z vec3 // the slack and the multiplier
	// The Nesterov–Todd scaling is eta times the boost by w. What follows is scaled by it.
	w                        vec3
	eta                      float64
	lambda, unit             vec3 // both s and z; the same with a det of 1
	size                     float64
	scaledBefore, scaledHere mat3
	residual, aim, ds, dz    vec3
}

func (c *cone) unscale(a vec3) vec3 { return a.boost(c.w.mirror()).scale(1 / c.eta) }

func (c *cone) unscaleAll(m *mat3) mat3 { return mat3{c.unscale(m.t), c.unscale(m.x), c.unscale(m.y)} }

func (s *Solver) value(c *cone) vec3 {
	v := c.constant.add(c.here.apply(s.blocks[c.node].x))
	if c.joins {
		v = v.add(c.before.apply(s.blocks[c.node-1].x))
	}
	return v
}

// iterate minimises cost times the last node's scaled time.
func (s *Solver) iterate(cost, tolerance float64) Result {
	s.start()
	result := Result{Bound: math.Inf(-1)}
	last := &s.blocks[len(s.blocks)-1]
	for ; result.Iterations < mostIterations; result.Iterations++ {
		if bound := s.dualBound(cost); bound > result.Bound {
			result.Bound = bound
		}
		if result.Bound > cost+tolerance { // beyond the last node's latest time
			return Result{Bound: math.Inf(1), Iterations: result.Iterations + 1}
		}
		gap, violation, ok := s.linearise(cost)
		result.Solved = violation <= tolerance
		if !ok || violation <= tolerance/1000 && cost*last.x.t-result.Bound <= tolerance || !s.advance(gap) {
			break
		}
	}
	result.Iterations++
	return result
}

// start puts every slack and multiplier well inside its cone, with products of one size.
func (s *Solver) start() {
	size := 1e-3
	for i := range s.cones {
		if c := &s.cones[i]; c.joins {
			size = max(size, math.Abs(c.constant.t), c.constant.radial(), c.here.t.t, c.here.x.x)
		}
	}
	for i := range s.cones {
		c := &s.cones[i]
		c.s, c.z = vec3{t: 1}, vec3{t: size}
		if c.joins {
			c.s, c.z = c.z, c.s
		}
	}
}

// dualBound returns the least of the Lagrangian, with the joining cones' multipliers, over the
// nodes' cylinders. It is lowered by more than its own rounding.
func (s *Solver) dualBound(cost float64) float64 {
	s.resetResiduals(cost)
	var bound, magnitude float64
	for i := range s.cones {
		if c := &s.cones[i]; c.joins {
			z := c.z
			z.t = max(z.t, z.radial())
			s.subtract(c, z)
			bound -= z.dot(c.constant)
			magnitude += z.t * (math.Abs(c.constant.t) + c.constant.radial() + c.here.t.t + c.here.x.x)
		}
	}
	for i := range s.blocks {
		slope := s.blocks[i].residual
		bound -= math.Abs(slope.t) + slope.radial()
	}
	return bound - 1e-14*magnitude
}

func (s *Solver) resetResiduals(cost float64) {
	for i := range s.blocks {
		s.blocks[i].residual = vec3{}
	}
	s.blocks[len(s.blocks)-1].residual.t = cost
}

// subtract takes a cone's part, at a multiplier, from the dual residuals.
func (s *Solver) subtract(c *cone, z vec3) {
	b := &s.blocks[c.node]
	b.residual = b.residual.sub(c.here.transposed(z))
	if c.joins {
		b = &s.blocks[c.node-1]
		b.residual = b.residual.sub(c.before.transposed(z))
	}
}

// linearise scales the cones and factors the normal equations. It returns the mean duality gap and
// by how many seconds the worst leg is too quick. It reports false if rounding has left a cone.
func (s *Solver) linearise(cost float64) (gap, violation float64, ok bool) {
	s.resetResiduals(cost)
	for i := range s.blocks {
		s.blocks[i].diagonal, s.blocks[i].coupling = mat3{}, mat3{}
	}
	ok = true
	for i := range s.cones {
		c := &s.cones[i]
		value, b := s.value(c), &s.blocks[c.node]
		sizeS, sizeZ := math.Sqrt(c.s.det()), math.Sqrt(c.z.det())
		ok = ok && sizeS > 0 && sizeZ > 0
		unitS, unitZ := c.s.scale(1/sizeS), c.z.scale(1/sizeZ)
		c.w, c.eta = unitS.add(unitZ.mirror()).scale(1/math.Sqrt(2+2*unitS.dot(unitZ))), math.Sqrt(sizeS/sizeZ)
		c.unit, c.size = unitZ.boost(c.w), sizeZ*c.eta
		c.lambda, c.residual = c.unit.scale(c.size), c.unscale(value.sub(c.s))
		gap += c.s.dot(c.z)
		s.subtract(c, c.z)
		c.scaledHere = c.unscaleAll(&c.here)
		b.diagonal.addProduct(1, &c.scaledHere, &c.scaledHere)
		if c.joins {
			violation = max(violation, value.radial()-value.t)
			c.scaledBefore = c.unscaleAll(&c.before)
			s.blocks[c.node-1].diagonal.addProduct(1, &c.scaledBefore, &c.scaledBefore)
			b.coupling.addProduct(1, &c.scaledBefore, &c.scaledHere)
		}
	}
	for i := range s.blocks {
		b := &s.blocks[i]
		if i > 0 {
			l := &s.blocks[i-1].factor
			b.coupling = mat3{l.forward(b.coupling.t), l.forward(b.coupling.x), l.forward(b.coupling.y)}
			b.diagonal.addProduct(-1, &b.coupling, &b.coupling)
		}
		b.factor = b.diagonal.factor()
	}
	return gap / float64(len(s.cones)), violation, ok
}

// advance takes one step of predictor and corrector, and reports whether it got anywhere.
func (s *Solver) advance(gap float64) bool {
	for i := range s.cones {
		s.cones[i].aim = s.cones[i].lambda.scale(-1)
	}
	short := 1 - min(s.direction(), 1)
	centre := vec3{t: short * short * short * gap}
	for i := range s.cones {
		c := &s.cones[i]
		c.aim = centre.sub(c.ds.times(c.dz)).over(c.lambda).sub(c.lambda)
	}
	length := min(stepShare*s.direction(), 1)
	if !(length > 1e-6) {
		return false
	}
	for i := range s.blocks {
		s.blocks[i].x = s.blocks[i].x.add(s.blocks[i].step.scale(length))
	}
	for i := range s.cones {
		c := &s.cones[i]
		c.s = c.s.add(c.ds.boost(c.w).scale(length * c.eta))
		c.z = c.z.add(c.unscale(c.dz).scale(length))
	}
	return true
}

// direction solves the Newton equations for the cones' aims, and returns the longest step that stays in them.
func (s *Solver) direction() float64 {
	blocks := s.blocks
	for i := range blocks {
		blocks[i].step = blocks[i].residual.scale(-1)
	}
	for i := range s.cones {
		c := &s.cones[i]
		pull := c.aim.sub(c.residual)
		blocks[c.node].step = blocks[c.node].step.add(c.scaledHere.transposed(pull))
		if c.joins {
			blocks[c.node-1].step = blocks[c.node-1].step.add(c.scaledBefore.transposed(pull))
		}
	}
	var carry vec3
	for i := range blocks {
		b := &blocks[i]
		b.step = b.factor.forward(b.step.sub(b.coupling.transposed(carry)))
		carry = b.step
	}
	carry = vec3{}
	for i := len(blocks) - 1; i >= 0; i-- {
		b := &blocks[i]
		b.step = b.factor.backward(b.step.sub(carry))
		carry = b.coupling.apply(b.step)
	}
	outward := 0.0 // the inverse of the longest step
	for i := range s.cones {
		c := &s.cones[i]
		c.ds = c.residual.add(c.scaledHere.apply(blocks[c.node].step))
		if c.joins {
			c.ds = c.ds.add(c.scaledBefore.apply(blocks[c.node-1].step))
		}
		c.dz = c.aim.sub(c.ds)
		ds, dz := c.ds.boost(c.unit.mirror()), c.dz.boost(c.unit.mirror())
		outward = max(outward, max(ds.radial()-ds.t, dz.radial()-dz.t)/c.size)
	}
	return 1 / outward
}
