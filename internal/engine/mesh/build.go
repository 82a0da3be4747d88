package mesh

import (
	"context"
	"errors"
	"math"

	"mtvg/internal/engine/geom"
)

// Ring is a closed outline with an obstacle on its left. Its last point joins its first.
type Ring struct {
	Points []geom.Vec
	// Weight is how much deeper in obstacles its left is than its right.
	Weight int64
}

// ErrTooManyPoints means that the rings, with their crossings, have more points than allowed.
var ErrTooManyPoints = errors.New("too many points")

// snapDistance is how near a point must be to an outline for the outline to be bent through it.
// Rounding to the lattice moves a point, and an outline, by 0.71 each. Without the bend, two
// obstacles that abut along a slanted side could leave a sliver between them.
const snapDistance = 1.5

// stretch is a part of an outline that has yet to become edges.
type stretch struct {
	from, to int32
	rise     int64
	// whole is the side that it is a part of. Nearness is judged against that, as each bend moves the parts.
	whole [2]int32
}

func newStretch(from, to int32, rise int64) stretch {
	return stretch{from, to, rise, [2]int32{from, to}}
}

// Build triangulates the plane. The depth is outside far from all rings, and a triangle is
// blocked where its depth is positive. The mesh must cover every point.
func Build(ctx context.Context, rings []Ring, outside int64, maxPoints int) (*Mesh, error) {
	var points []geom.Vec
	for _, ring := range rings {
		points = append(points, ring.Points...)
	}
	if len(points) > maxPoints {
		return nil, ErrTooManyPoints
	}
	b := newBuilder(len(points))
	numbers, err := b.insertAll(ctx, points)
	if err != nil {
		return nil, err
	}
	var todo []stretch
	for _, ring := range rings {
		n := len(ring.Points)
		for i := range n {
			todo = append(todo, newStretch(numbers[i], numbers[(i+1)%n], ring.Weight))
		}
		numbers = numbers[n:]
	}
	for steps := 0; len(todo) > 0; steps++ {
		// Counting steps as well as points ends even a cluster of crossings that rounding keeps stirring.
		if len(b.Points) > maxPoints || steps > 16*maxPoints {
			return nil, ErrTooManyPoints
		}
		if steps%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		todo = b.lay(todo[len(todo)-1], todo[:len(todo)-1])
	}
	m := b.Mesh
	m.findRegions(b.depths(outside))
	m.buildHints()
	return &m, nil
}

// insertAll adds the points in rounds, each eight times as dense as the last. Within a round
// the order along the rings keeps walks short, and the earlier rounds keep flips few.
func (b *builder) insertAll(ctx context.Context, points []geom.Vec) ([]int32, error) {
	numbers := make([]int32, len(points))
	var last int32
	for stride := 1 << 18; stride > 0; stride >>= 3 {
		for i := 0; i < len(points); i += stride {
			if i%1024 == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if numbers[i] == 0 {
				numbers[i] = b.insert(points[i], last)
			}
			last = numbers[i]
		}
	}
	return numbers, nil
}

// lay makes s an edge, or adds to todo the shorter stretches that are to take its place.
func (b *builder) lay(s stretch, todo []stretch) []stretch {
	if s.from == s.to {
		return todo
	}
	via := func(v int32) []stretch {
		return append(todo, stretch{s.from, v, s.rise, s.whole}, stretch{v, s.to, s.rise, s.whole})
	}
	from, to := b.Points[s.from], b.Points[s.to]
	var e Edge
	for e = b.leaving[s.from]; ; e = b.Twin[e.Prev()] {
		if geom.Orient(from, b.To(e), to) >= 0 && geom.Orient(from, b.From(e.Prev()), to) < 0 {
			break
		}
	}
	if b.Origin[e.Next()] == s.to {
		for _, apex := range []Edge{e.Prev(), b.Twin[e].Prev()} {
			if b.grazes(s, b.From(apex)) {
				return via(b.Origin[apex])
			}
		}
		b.fix(e, s.rise)
		return todo
	}
	var crossed [][2]int32
	for e = e.Next(); ; {
		right, left := b.Origin[e], b.Origin[e.Next()]
		for _, v := range []int32{right, left} {
			if b.grazes(s, b.Points[v]) {
				return via(v)
			}
		}
		if b.fixed[e] {
			rise := b.rise[e]
			v := b.insertCrossing(e, from, to)
			return append(via(v), newStretch(right, v, rise), newStretch(v, left, rise))
		}
		crossed = append(crossed, [2]int32{right, left})
		apex := b.Twin[e].Prev()
		if b.Origin[apex] == s.to {
			b.flipCrossed(s, crossed)
			return todo
		}
		e = apex
		if geom.Orient(from, to, b.From(apex)) > 0 {
			e = apex.Prev()
		}
	}
}

// grazes reports whether s should be bent through p. Both halves are then shorter than s, so bending ends.
func (b *builder) grazes(s stretch, p geom.Vec) bool {
	from, to := b.Points[s.from], b.Points[s.to]
	first, last := b.Points[s.whole[0]], b.Points[s.whole[1]]
	return from.Sub(p).Dot(to.Sub(p)) < 0 &&
		(geom.Orient(from, to, p) == 0 || math.Abs(geom.Orient(first, last, p)) <= snapDistance*first.Dist(last))
}

// insertCrossing frees the fixed edge e and adds the point where the segment from–to crosses it.
func (b *builder) insertCrossing(e Edge, from, to geom.Vec) int32 {
	twin := b.Twin[e]
	b.fixed[e], b.fixed[twin], b.rise[e], b.rise[twin] = false, false, 0, 0
	p, q := geom.Orient(from, to, b.From(e)), geom.Orient(from, to, b.To(e))
	return b.insert(b.From(e).Lerp(b.To(e), p/(p-q)).Round(), b.Origin[e])
}

// flipCrossed flips the edges that cross s until s is itself an edge (Sloan, 1993).
func (b *builder) flipCrossed(s stretch, crossed [][2]int32) {
	from, to := b.Points[s.from], b.Points[s.to]
	for ; len(crossed) > 0; crossed = crossed[1:] {
		e := b.edgeBetween(crossed[0][0], crossed[0][1])
		c, d := b.Origin[e.Prev()], b.Origin[b.Twin[e].Prev()]
		if !geom.Crosses(b.From(e), b.To(e), b.Points[c], b.Points[d]) {
			crossed = append(crossed, crossed[0])
			continue
		}
		one, two := b.flip(e)
		b.suspect = append(b.suspect, one, one+1, one+2, two, two+1)
		if geom.Crosses(from, to, b.Points[c], b.Points[d]) {
			crossed = append(crossed, [2]int32{c, d})
		}
	}
	b.fix(b.edgeBetween(s.from, s.to), s.rise)
	b.restoreDelaunay(true)
}

// edgeBetween returns the edge from u to v, which must exist.
func (b *builder) edgeBetween(u, v int32) Edge {
	if u < 4 { // a corner of the mesh, which has no full circle of edges
		return b.Twin[b.edgeBetween(v, u)]
	}
	e := b.leaving[u]
	for b.Origin[e.Next()] != v {
		e = b.Twin[e.Prev()]
	}
	return e
}

// depths returns each triangle's depth in obstacles.
func (b *builder) depths(outside int64) []int64 {
	depth, seen := make([]int64, len(b.Origin)/3), make([]bool, len(b.Origin)/3)
	first := b.leaving[0].Triangle()
	depth[first], seen[first] = outside, true
	for stack := []Triangle{first}; len(stack) > 0; {
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, e := range t.Edges() {
			if twin := b.Twin[e]; twin != None && !seen[twin.Triangle()] {
				next := twin.Triangle()
				depth[next], seen[next] = depth[t]-b.rise[e], true
				stack = append(stack, next)
			}
		}
	}
	return depth
}

func (m *Mesh) findRegions(depth []int64) {
	m.Across, m.Region = make([]Edge, len(m.Twin)), make([]int32, len(depth))
	for e, twin := range m.Twin {
		m.Across[e], m.Region[e/3] = None, -1
		if twin != None && depth[e/3] <= 0 && depth[twin.Triangle()] <= 0 {
			m.Across[e] = twin
		}
	}
	var stack []Triangle
	for seed := range Triangle(len(depth)) {
		if depth[seed] > 0 || m.Free(seed) {
			continue
		}
		m.Region[seed] = int32(seed)
		for stack = append(stack, seed); len(stack) > 0; {
			t := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, e := range t.Edges() {
				if twin := m.Across[e]; twin != None && !m.Free(twin.Triangle()) {
					m.Region[twin.Triangle()] = int32(seed)
					stack = append(stack, twin.Triangle())
				}
			}
		}
	}
}
