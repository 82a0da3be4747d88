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

// pinchProbe is how far from a pinch, in metres, the check looks for what lies around it. It is
// well beyond placeTolerance, and well within any obstacle.
const pinchProbe = 1e-4

// pinchFault returns an error if a robot of no size passes a pinch: a point where a polygon touches
// another obstacle, or itself. Pinches between cells are threadGrid's.
func pinchFault(world space.World, path []Waypoint) error {
	var points []geom.Vec
	for _, w := range path {
		if p := geom.From(w.Position); len(points) == 0 || p.Dist(points[len(points)-1]) > placeTolerance {
			points = append(points, p)
		}
	}
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		box := orb.Point(a.Array()).Bound().Extend(b.Array()).Pad(pinchProbe)
		var near []orb.Polygon
		for _, polygon := range world.Obstacles {
			if box.Intersects(polygon.Bound()) {
				near = append(near, polygon)
			}
		}
		for _, p := range cornersOn(world.Grid, near, a, b) {
			next := b
			if p.Dist(b) <= placeTolerance && i+1 < len(points) {
				next = points[i+1]
			}
			// A corner at a was the last step's, and the tour may begin or end in a pinch.
			if p.Dist(a) > pinchProbe && p.Dist(next) > pinchProbe && parts(world, near, p, a, next) {
				return fmt.Errorf("the trajectory slips between obstacles that touch at %v", p.Array())
			}
		}
	}
	return nil
}

// cornersOn returns the corners on the segment ab at which one of the polygons could touch something.
func cornersOn(g *space.Grid, polygons []orb.Polygon, a, b geom.Vec) []geom.Vec {
	var corners []geom.Vec
	add := func(p orb.Point) {
		if geom.PointToSegment(geom.From(p), a, b) <= placeTolerance {
			corners = append(corners, geom.From(p))
		}
	}
	for _, polygon := range polygons {
		for _, ring := range polygon {
			for _, p := range ring {
				add(p)
			}
		}
	}
	if g != nil && len(polygons) > 0 {
		p, q := geom.From(g.ToCells(a.Array())), geom.From(g.ToCells(b.Array()))
		samples := math.Ceil(2 * p.Dist(q)) // so that each corner on the segment is the nearest to one
		for k := range int(samples) + 1 {
			add(g.ToMetres(p.Lerp(q, float64(k)/samples).Round().Array()))
		}
	}
	return slices.Compact(corners)
}

// parts reports whether obstacles that meet at p lie between the directions to a and to b, both
// clockwise and anticlockwise.
func parts(world space.World, polygons []orb.Polygon, p, a, b geom.Vec) bool {
	// Only what touches to within the rounding of its coordinates counts: a wider gap is a passage.
	touch := 1e-12 + 2*ulp(max(math.Abs(p.X), math.Abs(p.Y)))
	angle := func(q geom.Vec) float64 { return math.Atan2(q.Y-p.Y, q.X-p.X) }
	// Between two neighbours of these directions, all is blocked or all is free.
	var sides []float64
	var touching []orb.Polygon
	for _, polygon := range polygons {
		before := len(sides)
		for _, ring := range polygon {
			for i := range ring {
				c, d := geom.From(ring[i]), geom.From(ring[(i+1)%len(ring)])
				for _, end := range []geom.Vec{c, d} {
					if geom.PointToSegment(p, c, d) <= touch && end.Dist(p) > pinchProbe {
						sides = append(sides, angle(end))
					}
				}
			}
		}
		if len(sides) > before {
			touching = append(touching, polygon)
		}
	}
	g := world.Grid
	if g != nil {
		sides = append(sides, g.Yaw, g.Yaw+math.Pi/2, g.Yaw+math.Pi, g.Yaw-math.Pi/2)
	}
	blocked := func(angle float64) bool {
		sin, cos := math.Sincos(angle)
		at := func(distance float64) orb.Point { return p.Add(geom.Vec{X: cos, Y: sin}.Scale(distance)).Array() }
		return slices.ContainsFunc(touching, func(polygon orb.Polygon) bool { return planar.PolygonContains(polygon, at(pinchProbe)) }) ||
			g != nil && !isFree(world, cellAt(g, at(pinchProbe))) && !isFree(world, cellAt(g, at(8*touch)))
	}
	return sweepBlocked(sides, angle(a), angle(b), blocked) && sweepBlocked(sides, angle(b), angle(a), blocked)
}

// sweepBlocked reports whether any sector between the sides is blocked, anticlockwise from one angle to another.
func sweepBlocked(sides []float64, from, to float64, blocked func(angle float64) bool) bool {
	// A path along a wall may be this far into it, as seen from pinchProbe away.
	const sliver = 2 * placeTolerance / pinchProbe
	turn := func(angle float64) float64 { return math.Remainder(angle-from-math.Pi, 2*math.Pi) + math.Pi }
	cuts := []float64{0, turn(to)}
	for _, side := range sides {
		if turn(side) < turn(to) {
			cuts = append(cuts, turn(side))
		}
	}
	slices.Sort(cuts)
	for i, end := range cuts[1:] {
		if end-cuts[i] > sliver && blocked(from+(cuts[i]+end)/2) {
			return true
		}
	}
	return false
}
