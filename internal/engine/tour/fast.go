package tour

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
)

// Each round of search cuts the time in which a faster target is within reach into more slices.
var sliceCounts = [...]int{3, 12, 48}

// mostSlices bounds the nodes of a round after the first, and so their memory.
const mostSlices = 400_000

// solveWithFast searches a model that has targets faster than the robot. The slices give tours
// but prove nothing. Bounds come from the model without those targets.
func (s *solver) solveWithFast(m *model, bound float64, run search, improve bool) {
	everyTarget := m.priority
	report := func(o outcome) {
		o.bound, o.settled = s.result.Bound, false
		if !o.best.Exists() || comparePriority(o.best.Priority, everyTarget) == 0 {
			o.bound = max(o.bound, bound)
		}
		s.record(o)
	}
	for round, count := range sliceCounts {
		if round > 0 && count*len(m.nodes) > mostSlices {
			return
		}
		report(run(m.sliced(count), outcome{best: s.result.Best, bound: bound}, s.Partial, report))
		best := s.result.Best
		if s.result.Proved || s.budget.halt != Done || best.Exists() && !improve {
			return
		}
		if round == 0 && (!best.Exists() || len(best.Stops) == len(m.targets)) {
			slow := slices.DeleteFunc(slices.Clone(m.targets), func(t stake) bool {
				return slices.ContainsFunc(t.nodes, func(n node) bool { return n.fast })
			})
			bound = max(bound, run(m.with(slow), outcome{best: None, bound: s.problem.StartTime}, false, func(outcome) {}).bound)
			if report(outcome{best: best}); s.result.Proved {
				return
			}
		}
	}
}

// sliced returns the model with each fast node cut into equal slices of time.
func (m *model) sliced(count int) *model {
	return m.rework(func(n node, nodes []node) []node {
		whole := n.open
		if !n.fast || whole.Hi-whole.Lo < Gain {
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

// outOfReach returns the time after which a course faster than the robot is beyond it for good,
// even in a straight line: the second root of the interception's quadratic.
func (p *Problem) outOfReach(c *leg.Course) float64 {
	offset := c.At(p.StartTime).Sub(p.Courses[p.Start].At(0))
	excess, closing := c.Velocity.Dot(c.Velocity)-p.Speed*p.Speed, -offset.Dot(c.Velocity)
	return p.StartTime + (closing+math.Sqrt(max(closing*closing-excess*offset.Dot(offset), 0)))/excess
}
