package space

import (
	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/visibility"
)

// Space is a prepared World: where the robot's centre may be. It does not change, and is safe
// for concurrent use. Only Prepare makes one.
type Space visibility.Prepared[World]

func (s *Space) graph() *visibility.Graph {
	_, graph := visibility.Unwrap(s)
	return graph
}

// World returns what was prepared.
func (s *Space) World() World {
	world, _ := visibility.Unwrap(s)
	return world
}

// Contains reports whether the robot can stand on p.
func (s *Space) Contains(p orb.Point) bool { return s.graph().Stand(geom.From(p)) != nil }

// Reach returns the fraction of the segment from a to b that the robot can drive: 1 if all of
// it, and −1 if a is not free.
func (s *Space) Reach(a, b orb.Point) float64 {
	if !s.Contains(a) {
		return -1
	}
	reach := 0.0
	for _, piece := range s.graph().Cut(geom.From(a), geom.From(b).Sub(geom.From(a)), geom.Range{Lo: 0, Hi: 1}) {
		if piece.During.Lo == 0 {
			reach = max(reach, piece.During.Hi)
		}
	}
	return reach
}

// Nearest returns the free point nearest to p, which is p itself if that is free. It reports
// false if there is none within the distance.
func (s *Space) Nearest(p orb.Point, within float64) (orb.Point, bool) {
	if s.Contains(p) {
		return p, true
	}
	for _, q := range s.graph().Nearby(geom.From(p), within) {
		if s.Contains(q.At.Array()) {
			return q.At.Array(), true
		}
	}
	return p, false
}

// Path returns the shortest path from a to b, both included. It reports false if there is none.
func (s *Space) Path(a, b orb.Point) (orb.LineString, bool) {
	from, to := leg.Stand(s.graph(), geom.From(a)), leg.Stand(s.graph(), geom.From(b))
	if from == nil || to == nil {
		return nil, false
	}
	path := leg.NewSearch(s.graph(), 1).Path(from, 0, to, 0)
	return points(path), path != nil
}

// Outline returns the boundary of free space, that is, of the obstacles grown by the radius.
// Each ring is closed and has free space on its left.
func (s *Space) Outline() []orb.Ring {
	var rings []orb.Ring
	for _, ring := range s.graph().Outline() {
		rings = append(rings, points(append(ring, ring[0])))
	}
	return rings
}

func points(path []geom.Vec) []orb.Point {
	converted := make([]orb.Point, len(path))
	for i, p := range path {
		converted[i] = p.Array()
	}
	return converted
}
