package planner

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/geom"
	"mtvg/planner/space"
)

// walls checks each step against the obstacles. The first and last may be escape segments, which have
// a rule of their own.
func (v verifier) walls() error {
	world, _ := v.problem.parts()
	path := v.plan.Trajectory
	if len(path) == 1 {
		path = append(path[:1:1], path[0])
	}
	_, fixedEnd := v.problem.end()
	var cells []cell
	for i, b := range path[1:] {
		a := path[i]
		var clear bool
		if world.Radius > placeTolerance {
			clear = world.Clearance(a.Position, b.Position, world.Radius) >= world.Radius-placeTolerance
		} else {
			cells, clear = threadGrid(world, cells, a.Position, b.Position)
			clear = clear && skirtsPolygons(world, a.Position, b.Position)
		}
		switch {
		case clear:
		case i == 0 && v.isEscape(world, a.Position, b.Position):
			cells = nil // the robot enters free space here, on either side of cells that touch
		case i == len(path)-2 && fixedEnd && v.isEscape(world, b.Position, a.Position):
		default:
			return fmt.Errorf("the step from %v at %g s to %v runs into an obstacle", a.Position, a.Time, b.Position)
		}
	}
	return nil
}

// isEscape reports whether a step is the permitted path between free space and an end that is not free.
func (v verifier) isEscape(world space.World, end, point orb.Point) bool {
	return v.problem.Escape > 0 && world.Clearance(end, end, world.Radius+1) <= world.Radius && v.problem.mayEscape(world, end, point)
}

type cell struct{ x, y int }

func isFree(world space.World, c cell) bool {
	g := world.Grid
	if c.x < 0 || c.y < 0 || c.x >= g.Width || c.y >= g.Height {
		return false
	}
	state := g.Cells[c.y*g.Width+c.x]
	return state == space.Free || state == space.Unknown && world.UnknownIsFree
}

// threadGrid reports whether a robot of no size gets from a to b through free cells that share
// edges. It starts in the given cells, or in any at a if there are none, and returns those that it ends in.
func threadGrid(world space.World, from []cell, a, b orb.Point) ([]cell, bool) {
	g := world.Grid
	if g == nil {
		return nil, true
	}
	p, q, spare := g.ToCells(a), g.ToCells(b), placeTolerance/g.Resolution
	touches := func(c cell, p, q orb.Point) bool {
		whole := geom.Range{Lo: 0, Hi: 1}
		part := whole
		for axis, low := range [2]float64{float64(c.x) - spare, float64(c.y) - spare} {
			high := low + 1 + 2*spare
			part = part.Intersect(whole.NonNegative(p[axis]-low, q[axis]-low)).Intersect(whole.NonNegative(high-p[axis], high-q[axis]))
		}
		return !part.Empty() && isFree(world, c)
	}
	if len(from) == 0 {
		for _, dx := range []float64{-spare, spare} {
			for _, dy := range []float64{-spare, spare} {
				from = append(from, cell{int(math.Floor(p[0] + dx)), int(math.Floor(p[1] + dy))})
			}
		}
	}
	var ends []cell
	seen := map[cell]bool{}
	for todo := from; len(todo) > 0; {
		c := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if !touches(c, p, q) || seen[c] {
			continue
		}
		seen[c] = true
		if touches(c, q, q) {
			ends = append(ends, c)
		}
		todo = append(todo, cell{c.x + 1, c.y}, cell{c.x - 1, c.y}, cell{c.x, c.y + 1}, cell{c.x, c.y - 1})
	}
	return ends, len(ends) > 0
}

// skirtsPolygons reports whether a robot of no size stays out of the polygons, and out of seams
// between them. It splits the step wherever a side crosses or ends beside it, and looks for free
// space within the tolerance of each part's middle.
func skirtsPolygons(world space.World, a, b orb.Point) bool {
	box := a.Bound().Extend(b).Pad(placeTolerance)
	p, q := geom.From(a), geom.From(b)
	step, splits := q.Sub(p), []float64{0, 1}
	var near []orb.Polygon
	for _, polygon := range world.Obstacles {
		if !box.Intersects(polygon.Bound()) {
			continue
		}
		if planar.PolygonContains(polygon, a) && planar.DistanceFrom(closed(polygon), a) > placeTolerance {
			return false
		}
		near = append(near, polygon)
		for _, ring := range polygon {
			for i := range ring {
				c, d := geom.From(ring[i]), geom.From(ring[(i+1)%len(ring)])
				if p != q && geom.PointToSegment(c, p, q) <= placeTolerance {
					splits = append(splits, geom.Closest(c, p, q).Dist(p)/step.Len())
				}
				if geom.Crosses(p, q, c, d) {
					splits = append(splits, geom.Orient(c, d, p)/(geom.Orient(c, d, p)-geom.Orient(c, d, q)))
				}
			}
		}
	}
	if len(near) == 0 {
		return true
	}
	free := func(at geom.Vec) bool {
		if g := world.Grid; g != nil {
			if c := g.ToCells(at.Array()); !isFree(world, cell{int(math.Floor(c[0])), int(math.Floor(c[1]))}) {
				return false
			}
		}
		return !slices.ContainsFunc(near, func(polygon orb.Polygon) bool { return planar.PolygonContains(polygon, at.Array()) })
	}
	slices.Sort(splits)
	for i, end := range splits[1:] {
		// A part of no length has no side to look to, and the parts around it vouch for it.
		if (end-splits[i])*step.Len() <= 2*placeTolerance {
			continue
		}
		middle, aside := p.Lerp(q, (splits[i]+end)/2), step.Unit().Left().Scale(placeTolerance)
		if !slices.ContainsFunc([]float64{0, 1, -1, 0.1, -0.1}, func(k float64) bool { return free(middle.Add(aside.Scale(k))) }) {
			return false
		}
	}
	return true
}

// closed returns the polygon with each ring ending where it begins, as orb's distances need.
func closed(polygon orb.Polygon) orb.Polygon {
	rings := make(orb.Polygon, len(polygon))
	for i, ring := range polygon {
		rings[i] = append(slices.Clip(ring), ring[0])
	}
	return rings
}
