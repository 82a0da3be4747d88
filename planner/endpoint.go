package planner

import (
	"fmt"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/planner/space"
)

// endpoint is the start or the finish, and the free point from which it is reached in a straight line.
type endpoint struct {
	point      geom.Vec
	windowNode *leg.WindowNode
}

// escapeLength returns the length of the straight line, which is zero if the point itself is free.
func (b endpoint) escapeLength() float64 { return b.point.Dist(b.windowNode.At(0)) }

// findEndpoint places p in free space. Its errors wrap offMap or blocked.
//
// A point in the cautious margin is always joined to it, on a line that keeps the radius. One that is
// truly too near an obstacle gets an escape segment of at most Problem.Escape, and never through a wall.
func (s *setup) findEndpoint(p orb.Point, offMap, blocked error) (endpoint, error) {
	b := endpoint{point: geom.From(p), windowNode: leg.Stand(s.Graph, geom.From(p))}
	if b.windowNode != nil {
		return b, nil
	}
	world, margin := s.world, 0.03*s.world.Radius
	cell := space.Free
	if g := world.Grid; g != nil {
		var onMap bool
		if cell, onMap = g.At(p); !onMap {
			return b, fmt.Errorf("%w, at (%g, %g)", offMap, p[0], p[1])
		}
		margin += 2 * g.Resolution
	}
	clearance := world.Clearance(p, p, world.Radius+margin)
	length := s.problem.Escape
	if world.Radius > 0 && clearance >= world.Radius-placeTolerance {
		length = max(length, margin)
	}
	for _, q := range s.Graph.Nearby(b.point, length) {
		if !s.problem.mayEscape(world, p, q.Array()) {
			continue
		}
		if b.windowNode = leg.Stand(s.Graph, q); b.windowNode != nil {
			return b, nil
		}
	}
	where := "inside an obstacle"
	switch {
	case cell == space.Unknown && !world.UnknownIsFree:
		where = "in unknown space"
	case clearance >= world.Radius && clearance > 0:
		where = fmt.Sprintf("in a gap that is barely wider than the robot, whose radius is %g m", world.Radius)
	case clearance > 0:
		where = fmt.Sprintf("%.3g m from an obstacle, and the robot's radius is %g m", clearance, world.Radius)
	}
	return b, fmt.Errorf("%w: (%g, %g) is %s", blocked, p[0], p[1], where)
}

// mayEscape reports whether the robot may go straight between an end of the tour and a point.
// The line must keep the radius or, if no longer than the escape, half the room that the end has.
func (p Problem) mayEscape(world space.World, end, point orb.Point) bool {
	if world.Radius > 0 && world.Clearance(end, point, world.Radius) >= world.Radius-placeTolerance {
		return true
	}
	room := world.Clearance(end, end, world.Radius)
	return geom.From(end).Dist(geom.From(point)) <= p.Escape+placeTolerance && world.Clearance(end, point, room) >= room/2
}
