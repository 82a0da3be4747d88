package planner

import (
	"fmt"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/outline"
	"mtvg/planner/space"
)

// margin returns by how much more than the radius free space may keep from the obstacles.
func (t terrain) margin() float64 {
	w, margin := t.world, 0.0
	if len(w.Obstacles) > 0 {
		margin = outline.GrowMargin * w.Radius
	}
	if g := w.Grid; g != nil {
		margin = max(margin, g.Resolution*outline.Margin(w.Radius/g.Resolution))
	}
	return margin
}

// obstruction is why a point is not in free space.
type obstruction struct {
	kind      obstructionKind
	clearance float64
}

// obstructionKind is in the order of how near a point comes to being free.
type obstructionKind int

const (
	offTheMap obstructionKind = iota
	inUnknownSpace
	insideObstacle
	inInscribedZone
	withinRadius
	withinMargin
)

// obstructionAt says what keeps p, which is not free, from being so.
func (t terrain) obstructionAt(p orb.Point) obstruction {
	w, cell := t.world, space.Free
	if w.Grid != nil {
		var onMap bool
		if cell, onMap = w.Grid.At(p); !onMap {
			return obstruction{offTheMap, 0}
		}
	}
	limit := w.Radius + 2*t.margin() + placeTolerance
	switch clearance := w.Clearance(p, p, limit); {
	case cell == space.Unknown && !w.UnknownIsFree:
		return obstruction{inUnknownSpace, 0}
	case w.SolidClearance(p, p, limit) == 0:
		return obstruction{insideObstacle, 0}
	case clearance == 0:
		return obstruction{inInscribedZone, 0}
	case clearance < w.Radius-placeTolerance:
		return obstruction{withinRadius, clearance}
	default:
		return obstruction{withinMargin, clearance}
	}
}

// describe puts an obstruction in words that follow "is".
func (t terrain) describe(o obstruction) string {
	switch o.kind {
	case offTheMap:
		return "off the map"
	case inUnknownSpace:
		return "in unknown space"
	case insideObstacle:
		return "inside an obstacle"
	case inInscribedZone:
		return "in the inscribed zone beside an obstacle"
	case withinRadius:
		return fmt.Sprintf("%.3g m from an obstacle, and the robot's radius is %g m", o.clearance, t.world.Radius)
	}
	return fmt.Sprintf("%.3g m from an obstacle, which clears the robot's radius of %g m but not the planner's margin of up to %.3g m more",
		o.clearance, t.world.Radius, t.margin())
}
