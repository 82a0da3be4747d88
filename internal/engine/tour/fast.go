package tour

import (
	"math"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
)

// solveWithFast searches a model that has targets faster than the robot. The slices give tours
// but prove nothing. Bounds come from the model without those targets.
func (s *solver) solveWithFast(c crew, bound float64, run search) {
	everyTarget := c[0].priority
	nodes := 0
	for _, m := range c {
		nodes += len(m.nodes)
	}
	report := func(o outcome) {
		o.bound, o.settled = s.result.Bound, false
		if !o.best.Exists() || ComparePriority(o.best.Priority, everyTarget) == 0 {
			o.bound = max(o.bound, bound)
		}
		s.record(o)
	}
	for round, count := range slicingTuning.counts {
		if round > 0 && count*nodes > slicingTuning.mostNodes {
			return
		}
		report(run(c.each(func(m *model) *model { return m.sliced(count) }), outcome{best: s.result.Best, bound: bound}, s.Partial, report))
		best := s.result.Best
		if s.result.Proved || s.budget.Halt != Done || s.First && c.isWhole(best) {
			return
		}
		if round == 0 && (!best.Exists() || c.isWhole(best)) {
			bound = max(bound, run(c.without(c.outruns), outcome{best: None, bound: c.begins()}, false, func(outcome) {}).bound)
			report(outcome{best: best})
			if s.result.Proved {
				return
			}
		}
	}
}

// sliced returns the model with each fast node cut into equal slices of time.
func (m *model) sliced(count int) *model {
	return m.rework(func(n node, nodes []node) []node {
		whole := n.open
		if !n.fast || whole.Hi-whole.Lo < TimeEpsilon {
			return append(nodes, n)
		}
		for i := range count {
			n.open = geom.Range{Lo: whole.At(float64(i) / float64(count)), Hi: whole.At(float64(i+1) / float64(count))}
			nodes = append(nodes, n)
		}
		// A slice is met as early as it can be, so the last moment needs one of its own.
		n.open.Lo = whole.Hi
		return append(nodes, n)
	})
}

// lastIntercept returns the time after which a window node faster than the robot is beyond it for good,
// even in a straight line: the second root of the interception's quadratic.
func (p *Problem) lastIntercept(c *leg.WindowNode) float64 {
	offset := c.At(p.StartTime).Sub(p.WindowNodes[p.Start].At(0))
	excess, closing := c.Velocity.Dot(c.Velocity)-p.Speed*p.Speed, -offset.Dot(c.Velocity)
	return p.StartTime + (closing+math.Sqrt(max(closing*closing-excess*offset.Dot(offset), 0)))/excess
}
