package follow

import (
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/proximity"
	"mtvg/internal/vec"
	"mtvg/planner/space"
)

const (
	// wallMargin is always kept from walls beyond the radius, in metres, for what the model of the robot leaves out.
	wallMargin = 0.01
	// poseSigmas is how many deviations of the pose's error are kept too, where there is room.
	poseSigmas = 4
	// roomSeen is how far beyond the radius the predictive controller looks for obstacles at once, in metres.
	roomSeen = 0.5
)

// surroundings are the obstacles that stand: those on the map, and the points of the last scan.
type surroundings struct {
	world        space.World
	points       []orb.Point
	walls, cloud *proximity.Index // of each
	// coarseness is how much nearer than it seems an obstacle may be. A costmap's inscribed zone is
	// drawn between the centres of cells, so it may be a cell too thin.
	coarseness float64
}

func (s *surroundings) setWorld(w space.World) {
	s.world, s.walls, s.coarseness = w, proximity.OfWorld(w, w.Radius+roomSeen), 0
	if w.Grid != nil && slices.Contains(w.Grid.Cells, space.Inscribed) {
		s.coarseness = w.Grid.Resolution
	}
}

func (s *surroundings) setPoints(points []orb.Point) {
	s.points, s.cloud = points, proximity.OfPoints(points, s.world.Radius+roomSeen)
}

// clearance returns the distance from a segment to the nearest obstacle, up to a limit.
func (s *surroundings) clearance(a, b orb.Point, limit float64) float64 {
	return s.scanClearance(a, b, s.world.Clearance(a, b, limit))
}

// solidClearance is clearance without a costmap's inscribed zone.
func (s *surroundings) solidClearance(a, b orb.Point, limit float64) float64 {
	return s.scanClearance(a, b, s.world.SolidClearance(a, b, limit))
}

func (s *surroundings) scanClearance(a, b orb.Point, limit float64) float64 {
	box := a.Bound().Extend(b).Pad(limit)
	for _, p := range s.points {
		if box.Contains(p) {
			limit = min(limit, vec.Dist(p, vec.Lerp(a, b, vec.Project(p, a, b))))
		}
	}
	return limit
}

// distance is clearance for a free point, and quick.
func (s *surroundings) distance(p orb.Point) float64 {
	if len(s.points) == 0 {
		return s.walls.Distance(p)
	}
	return min(s.walls.Distance(p), s.cloud.Distance(p))
}

// enters reports whether a segment goes into an obstacle, rather than only touching it. The measure is a
// world's Clearance or SolidClearance.
func enters(measure func(a, b orb.Point, limit float64) float64, a, b orb.Point) bool {
	if measure(a, b, graze) > 0 {
		return false
	}
	if mid := vec.Lerp(a, b, 0.5); vec.Dist(a, b) > graze {
		return enters(measure, a, mid) || enters(measure, mid, b)
	}
	for _, offset := range []orb.Point{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		if p := vec.Step(a, offset, graze/2); measure(p, p, graze) > 0 {
			return false
		}
	}
	return true
}
