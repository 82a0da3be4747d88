package reach

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/socp"
)

// itinerary is meetings in their order, with where and when each is meant to be.
type itinerary struct {
	appointments []appointment
	lastBend     *bend // of the leg to the finish
}

// appointment is one meeting of an itinerary.
type appointment struct {
	target        int
	slot          *slot
	time          float64
	arrive, leave geom.Vec // the robot's offsets from the target
	bend          *bend    // of the leg to it
}

func (a *appointment) at() geom.Vec { return a.slot.in.At(a.time).Add(a.arrive) }

// hash tells itineraries apart by their targets and slots.
func (plan itinerary) hash() uint64 {
	hash := uint64(14695981039346656037) // FNV-1a, a number at a time
	for _, a := range plan.appointments {
		hash = (hash ^ uint64(a.target)<<20 ^ uint64(a.slot.number)) * 1099511628211
		hash ^= hash >> 29
	}
	return hash
}

// chainTolerance is how near, in seconds, a cone programme is solved. It leaves most of
// tour.TimeEpsilon to the rounding of the legs.
const chainTolerance = 1e-7

// chain is an itinerary as a cone programme.
type chain struct {
	*meter
	solver socp.Solver
	nodes  []socp.Node
	first  []int // by appointment: its first node
	// finish is when the itinerary that slid last would end with no wall and no body in the way, or a bound on that.
	finish float64
}

func still(p geom.Vec) geom.Motion { return geom.Motion{Position: p} }

// addBend adds a stretch of a leg that does not depend on its ends.
func (c *chain) addBend(b *bend) {
	if b != nil {
		c.nodes = append(c.nodes, socp.Node{In: still(b.first), Out: still(b.last), Hold: b.took, Times: geom.Range{Hi: math.Inf(1)}})
	}
}

// begin starts a chain at the start.
func (c *chain) begin() {
	c.nodes, c.first = append(c.nodes[:0], socp.Node{In: still(c.Start.At(0)), Out: still(c.Start.At(0))}), c.first[:0]
}

// addVisit adds a meeting. One that may drift takes two nodes: its beginning and its end.
func (c *chain) addVisit(t *target, s *slot, drifts bool, least float64) {
	c.first = append(c.first, len(c.nodes))
	if !drifts {
		c.nodes = append(c.nodes, socp.Node{In: s.in, Out: s.out, Radius: t.Reach, Hold: t.Dwell, Times: s.Times, Least: least})
		return
	}
	c.nodes = append(c.nodes,
		socp.Node{In: s.in, Out: s.in, Radius: t.Reach, Times: s.Times, Least: least},
		socp.Node{In: s.out, Out: s.out, Radius: t.Reach, Times: s.Times.Shift(t.Dwell), Least: t.Dwell})
}

// addFinish adds the finish, if there is one.
func (c *chain) addFinish(least float64) {
	if c.Finish != nil {
		at := still(c.Finish.At(0))
		c.nodes = append(c.nodes, socp.Node{In: at, Out: at, Times: geom.Range{Hi: c.Deadline}, Least: least})
	}
}

func (c *chain) solve(cutoff, tolerance float64) socp.Result {
	result := c.solver.Solve(c.nodes, c.Speed, cutoff, tolerance)
	c.spend(len(c.nodes) * (1 + result.Iterations*nodeIterationSteps))
	return result
}

// read sets an appointment from the solution, given its number in the chain.
func (c *chain) read(i int, a *appointment, drifts bool) {
	in := &c.nodes[c.first[i]]
	a.time, a.arrive, a.leave = in.Time, in.Offset, in.Offset
	if drifts {
		out, dwell := &c.nodes[c.first[i]+1], c.targets[a.target].Dwell
		a.leave = geom.Between(in.In.At(in.Time).Add(in.Offset), in.Time, out.In.At(out.Time).Add(out.Offset), out.Time).
			At(in.Time + dwell).Sub(a.slot.out.At(in.Time + dwell))
	}
}

// slide returns an itinerary with its meetings at their best places and times, for the same order,
// slots and bends. A meeting that slides into a wall or a body is held where it fits, and the others
// slide again.
func (c *chain) slide(plan itinerary) itinerary {
	given := plan.appointments
	held := make([]bool, len(given))
	c.finish = 0
	for round := range tuning.slideRounds {
		c.begin()
		for i, a := range plan.appointments {
			t := &c.targets[a.target]
			c.addBend(a.bend)
			c.addVisit(t, a.slot, t.drifts(a.slot), 0)
			if held[i] {
				n := &c.nodes[c.first[i]]
				n.In, n.Out, n.Radius = n.In.Beside(a.arrive), n.Out.Beside(a.arrive), 0
			}
		}
		c.addBend(plan.lastBend)
		c.addFinish(0)
		result := c.solve(math.Inf(1), chainTolerance)
		if !result.Solved || c.expired() {
			break
		}
		if round == 0 {
			c.finish = result.Bound
		}
		slid, fits := slices.Clone(plan.appointments), true
		for i := range slid {
			a, t := &slid[i], &c.targets[slid[i].target]
			if held[i] {
				c.nodes[c.first[i]].Offset = a.arrive
				c.nodes[c.first[i]].In, c.nodes[c.first[i]].Out = a.slot.in, a.slot.in
			}
			c.read(i, a, t.drifts(a.slot))
			if !held[i] && !c.fit(a, &given[i]) {
				held[i], fits = true, false
			}
		}
		plan.appointments = slid
		if fits {
			break
		}
	}
	return plan
}

// fit reports whether an appointment is clear of its target's body and of the walls. If not, it
// moves it out of the one, or back towards where it was before it slid.
func (c *chain) fit(a, before *appointment) bool {
	t, centre := &c.targets[a.target], a.slot.in.At(a.time)
	free := func(offset geom.Vec) bool {
		if a.slot.open {
			return true
		}
		node := c.standAt(centre.Add(offset))
		return node != nil && c.Start.Connected(node) && c.seesAt(t, a.slot, centre.Add(offset), centre)
	}
	offset := t.outside(a.arrive, before.arrive.Left().Scale(-1))
	if !free(offset) {
		inside, outside := before.arrive, offset
		for range tuning.bisections {
			if middle := inside.Lerp(outside, 0.5); free(middle) {
				inside = middle
			} else {
				outside = middle
			}
		}
		offset = inside
	}
	if offset == a.arrive {
		return true
	}
	a.arrive, a.leave = offset, offset
	return false
}
