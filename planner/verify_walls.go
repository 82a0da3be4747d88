package planner

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/planner/space"
)

// walls checks rules 3 and 4: each step against the obstacles, once the escape segments are set aside.
func (v *verifier) walls() error {
	path := v.plan.Trajectory
	v.free = geom.Range{Lo: math.Inf(-1), Hi: math.Inf(1)}
	n, startNote := v.escape(v.problem.Start, path)
	if n == len(path) {
		v.free = geom.Nothing // the robot stays where it is
		return nil
	}
	if n > 0 {
		path, v.free.Lo = path[n:], path[n].Time
	}
	var finishNote string
	if end, fixed := v.problem.end(); fixed {
		backwards := slices.Clone(path)
		slices.Reverse(backwards)
		if n, finishNote = v.escape(end, backwards); n > 0 && n < len(path) {
			path, v.free.Hi = path[:len(path)-n], backwards[n].Time
		}
	}
	if len(path) == 1 {
		path = append(path[:1:1], path[0])
	}
	var cells []cell
	for i, b := range path[1:] {
		a := path[i]
		var clear bool
		if cells, clear = v.clear(cells, a.Position, b.Position); !clear {
			return fmt.Errorf("the step from %v at %g s to %v runs into an obstacle%s", a.Position, a.Time, b.Position, cmp.Or(startNote, finishNote))
		}
	}
	if v.world.Radius <= placeTolerance {
		return pinchFault(v.world, path)
	}
	return nil
}

// clear reports whether a step keeps the radius. The cells are those of threadGrid.
func (v *verifier) clear(from []cell, a, b orb.Point) ([]cell, bool) {
	if v.world.Radius > placeTolerance {
		return nil, v.keepsRadius(a, b)
	}
	cells, clear := threadGrid(v.world, from, a, b)
	return cells, clear && skirtsPolygons(v.world, a, b)
}

// escape looks at the waypoints from an endpoint on. If they stay there and then take an escape
// segment, it returns the index of the exit; if they only stay where an escape is needed, their
// number. Otherwise it returns zero, and words on the exit that they missed, if any.
func (v *verifier) escape(endpoint orb.Point, path []Waypoint) (int, string) {
	n, next := len(path), endpoint
	if i := slices.IndexFunc(path, func(w Waypoint) bool { return !near(w.Position, endpoint, 0) }); i >= 0 {
		n, next = i, path[i].Position
	}
	if _, clear := v.clear(nil, endpoint, next); clear || leg.Stand(v.graph, geom.From(endpoint)) != nil {
		return 0, ""
	}
	exits := v.exits(endpoint, v.problem.Escape)
	if len(exits) == 0 {
		return 0, ""
	}
	if n == len(path) || slices.ContainsFunc(exits, func(exit *leg.WindowNode) bool { return near(exit.At(0).Array(), next, 0) }) {
		return n, ""
	}
	return 0, fmt.Sprintf("; an escape from %v must go straight to an exit, such as %v", endpoint, exits[0].At(0).Array())
}

type cell struct{ x, y int }

func cellAt(g *space.Grid, p orb.Point) cell {
	c := g.ToCells(p)
	return cell{int(math.Floor(c[0])), int(math.Floor(c[1]))}
}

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
		if g := world.Grid; g != nil && !isFree(world, cellAt(g, at.Array())) {
			return false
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
