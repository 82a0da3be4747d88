package socp

import (
	"math"

	"mtvg/internal/engine/geom"
)

// Node is one meeting in a chain. The robot arrives at a time t, at an offset from In.At(t). It
// leaves Hold later, at the same offset from Out.
type Node struct {
	In, Out geom.Motion
	Radius  float64 // bounds the offset
	Hold    float64
	// Times bounds t. It must be finite for the first node, and for one that is not slower than the robot.
	Times geom.Range
	// Least is a time that the leg to this node takes at least.
	Least float64

	// Time and Offset are set by Solve.
	Time   float64
	Offset geom.Vec
}

// Result is what Solve found.
type Result struct {
	// Bound is a time before which the robot cannot leave the last node: +Inf if it never can, or
	// not by the cutoff.
	Bound float64
	// Solved says that the nodes hold a solution, which is as good as rounding allows.
	Solved bool
	// Iterations is a measure of the work: each takes the same time for each node.
	Iterations int
}

// legSlack is how many metres too long a leg may be. It gives an interior to a chain that is only
// just feasible, and is under the slack with which the legs are then timed.
const legSlack = 4e-9

// Solver holds scratch space, so each goroutine needs its own.
type Solver struct {
	blocks []block
	cones  []cone
}

// Solve minimises the time at which the robot leaves the last node. It stops once the bound is
// within a tolerance of that time, or beyond the cutoff. It narrows the nodes' Times.
func (s *Solver) Solve(nodes []Node, speed, cutoff, tolerance float64) Result {
	if !narrow(nodes, speed, cutoff) {
		return Result{Bound: math.Inf(1)}
	}
	s.build(nodes, speed)
	last := &nodes[len(nodes)-1]
	base := middle(last.Times) + last.Hold
	result := s.iterate(half(last.Times), tolerance)
	result.Bound = max(result.Bound+base, last.Times.Lo+last.Hold)
	for i := range nodes {
		n, x := &nodes[i], s.blocks[i].x
		n.Time = n.Times.Clamp(middle(n.Times) + half(n.Times)*x.t)
		n.Offset = geom.Vec{X: x.x, Y: x.y}.Limit(1).Scale(n.Radius)
	}
	return result
}

func middle(r geom.Range) float64 { return (r.Lo + r.Hi) / 2 }
func half(r geom.Range) float64   { return (r.Hi - r.Lo) / 2 }

// narrow makes the nodes' times finite and short, and keeps a best solution among them. It reports
// false if some node is left with none.
func narrow(nodes []Node, speed, cutoff float64) bool {
	for i := 1; i < len(nodes); i++ {
		from, to := &nodes[i-1], &nodes[i]
		leaving, radii := from.Times.Shift(from.Hold), from.Radius+to.Radius
		soonest := leaving.Lo + to.Least
		if from.Out.Velocity.Len() <= speed { // then leaving later is no way to arrive sooner
			soonest = max(soonest, to.In.Catch(from.Out.At(leaving.Lo), leaving.Lo, speed, radii+2*legSlack).Lo)
		}
		to.Times.Lo = max(to.Times.Lo, soonest)
		// The robot can follow a slower node, so it loses nothing by meeting that as soon as it can.
		if closing := speed - to.In.Velocity.Len(); closing > 0 {
			chase := func(t float64) float64 { return t + max((from.Out.At(t).Dist(to.In.At(t))+radii)/closing, to.Least) }
			latest := max(chase(leaving.Lo), chase(leaving.Hi), to.Times.Lo)
			to.Times.Hi = min(to.Times.Hi, latest+0.01*(latest-nodes[0].Times.Lo)+1e-3) // padded, for an interior
		}
		to.Times.Hi = min(to.Times.Hi, cutoff-to.Hold)
		if !widen(&to.Times) {
			return false
		}
	}
	for i := len(nodes) - 1; i > 0; i-- {
		from, to := &nodes[i-1], &nodes[i]
		from.Times.Hi = min(from.Times.Hi, to.Times.Hi-to.Least-from.Hold)
		if !widen(&from.Times) {
			return false
		}
	}
	return true
}

// widen makes an instant of times that only rounding has emptied, and reports whether any are left.
func widen(times *geom.Range) bool {
	if !(times.Lo <= times.Hi+1e-8+1e-15*math.Abs(times.Hi)) || math.IsInf(times.Lo, 1) {
		return false
	}
	times.Lo = min(times.Lo, times.Hi)
	return true
}

// build states the cones. A node's variables are its time and offset, scaled to lie in the unit
// cylinder, and lengths are divided by the speed.
func (s *Solver) build(nodes []Node, speed float64) {
	s.blocks, s.cones = s.blocks[:0], s.cones[:0]
	place := func(n *Node, m geom.Motion, sign float64) mat3 {
		v, r := m.Velocity.Scale(1/speed), sign*n.Radius/speed
		return mat3{vec3{1, v.X, v.Y}.scale(sign * half(n.Times)), vec3{x: r}, vec3{y: r}}
	}
	for i := range nodes {
		to := &nodes[i]
		s.blocks = append(s.blocks, block{})
		s.cones = append(s.cones,
			cone{node: i, constant: vec3{t: 1}, here: mat3{x: vec3{x: 1}, y: vec3{y: 1}}},
			cone{node: i, constant: vec3{t: 1}, here: mat3{t: vec3{x: 1}}})
		if i == 0 {
			continue
		}
		from := &nodes[i-1]
		leave, arrive := middle(from.Times)+from.Hold, middle(to.Times)
		took, step := arrive-leave+legSlack/speed, to.In.At(arrive).Sub(from.Out.At(leave)).Scale(1/speed)
		s.cones = append(s.cones, cone{
			node: i, joins: true, constant: vec3{took, step.X, step.Y},
			before: place(from, from.Out, -1), here: place(to, to.In, 1),
		})
		if to.Least > 0 {
			s.cones = append(s.cones, cone{
				node: i, joins: true, constant: vec3{t: took - to.Least},
				before: mat3{t: vec3{t: -half(from.Times)}}, here: mat3{t: vec3{t: half(to.Times)}},
			})
		}
	}
}
