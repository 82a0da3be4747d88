package leg

import (
	"math"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/visibility"
)

// Quickest returns the soonest time, within those given, at which a robot that leaves one window
// node at time t can be on another, and a path that gets there by then. The path is nil if there is
// none. It also reports whether that took a run of Algorithm 1.
func (s *Search) Quickest(from *WindowNode, t float64, to *WindowNode, within geom.Range) (met float64, path []geom.Vec, searched bool) {
	within = within.Intersect(to.During)
	met = to.Intercept(from.At(t), t, within, s.speed, Forward)
	if math.IsInf(met, 1) {
		return met, nil, false
	}
	if from.Exits != nil || to.Exits != nil {
		met = s.Meet(from.Depart(t), to, within, Forward)
	} else {
		if sees, _ := from.Sees(t, to.Piece, met); sees {
			return met, []geom.Vec{from.At(t), to.At(met)}, false
		}
		departure := s.departBehindCorners(from, t)
		var last visibility.Port
		met, last = s.run(departure, to, within, Forward)
		// With time to spare, the search stops at the first path that will do, which may wander.
		if met > within.Lo && !math.IsInf(met, 1) {
			return met, s.trace(from.At(t), last, to.At(met)), true
		}
	}
	if math.IsInf(met, 1) {
		return met, nil, true
	}
	return met, s.Path(from, t, to, met), true
}

// PathAvoiding is Path among the taut paths that have no closed stretch. It may miss one that passes
// a corner which a shorter path passes on its other side.
func (s *Search) PathAvoiding(from *WindowNode, t float64, to *WindowNode, u float64, closed func(a, b geom.Vec) bool) []geom.Vec {
	s.closed = closed
	defer func() { s.closed = nil }()
	return s.Path(from, t, to, u)
}
