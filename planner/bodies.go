package planner

import (
	"fmt"
	"iter"

	"mtvg/internal/engine/body"
	"mtvg/internal/engine/geom"
)

// mover is a target or a moving obstacle that has a body.
type mover struct {
	MovingObstacle
	kind string
}

func (m mover) String() string { return fmt.Sprintf("%s %q", m.kind, m.ID) }

// movers yields everything that has a body.
func (p Problem) movers() iter.Seq[mover] {
	return func(yield func(mover) bool) {
		for _, t := range p.Targets {
			if t.Radius > 0 && !yield(mover{MovingObstacle{t.ID, t.Radius, t.Windows}, "target"}) {
				return
			}
		}
		for _, o := range p.MovingObstacles {
			if o.Radius != 0 && !yield(mover{o, "moving obstacle"}) {
				return
			}
		}
	}
}

// whyStartIsCovered says which body covers the start at the start time, if any does.
func (s *setup) whyStartIsCovered() string {
	p := s.problem
	for m := range p.movers() {
		for _, w := range m.Windows {
			disc := body.Disc{Motion: p.motion(w), Radius: m.Radius + s.world.Radius}
			if !disc.Contact(geom.Motion{Position: geom.From(p.Start)}).Empty() {
				return fmt.Sprintf("The body of %s covers the start: their centres are %.4g m apart, and their radii add up to %.4g m; move the start or lower a radius.",
					m, disc.Position.Dist(geom.From(p.Start)), disc.Radius)
			}
		}
	}
	return ""
}

func (p Problem) hasBodies() bool {
	for range p.movers() {
		return true
	}
	return false
}
