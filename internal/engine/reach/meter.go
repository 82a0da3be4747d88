package reach

import (
	"cmp"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/tour"
)

// What each operation costs, in the steps of package tour. These are rough estimates from profiles.
const (
	searchSteps        = 400 // one run of Algorithm 1, with the visible intervals of its goal
	placeSteps         = 12  // cutting a motion to free space
	nodeIterationSteps = 10  // one iteration of the cone programme, for one node
	looksPerStep       = 12  // boxes of the index of bodies
	estimatesPerStep   = 4   // straight-line estimates of a meeting
	copiesPerStep      = 16  // stops that are copied or shifted in time
	clockSteps         = 512 // between looks at the clock
)

// meter counts one goroutine's work, and holds the scratch space that its parts share.
type meter struct {
	*model
	search    *leg.Search
	budget    *tour.Budget
	steps     int64
	nextCheck int64
	over      bool
	// limit is the steps at which its share of the work is spent, or zero.
	limit int64
}

func (m *meter) spend(steps int) { m.steps += int64(steps) }

// expired reports whether the context has ended, at which it seldom looks, or the work is spent.
func (m *meter) expired() bool {
	if m.steps >= m.nextCheck && !m.over {
		m.nextCheck, m.over = m.steps+clockSteps, m.budget.Expired()
	}
	return m.over || m.limit > 0 && m.steps >= m.limit
}

// sees reports whether a target is in sight throughout the robot's motion.
func (m *meter) sees(t *target, s *slot, robot, at geom.Motion) bool {
	if s.open || t.Reach == 0 {
		return true
	}
	clear, steps := m.InSight(t.number, robot, at)
	m.spend(steps)
	return clear
}

// seesAt is sees for one instant.
func (m *meter) seesAt(t *target, s *slot, robot, at geom.Vec) bool {
	return m.sees(t, s, geom.Motion{Position: robot}, geom.Motion{Position: at})
}

// standAt returns the window node that stands at a point, or nil if that is not free, or lies where
// obstacles touch and so has two sides.
func (m *meter) standAt(p geom.Vec) *leg.WindowNode {
	m.spend(placeSteps)
	if sides := leg.Cut(m.Graph, p, geom.Vec{}, geom.Always); len(sides) == 1 {
		return sides[0]
	}
	return nil
}

// wallSpots returns, nearest first, the places on the walls within reach of a target that is at a
// point: on each wall, the nearest and the two farthest.
func (m *meter) wallSpots(t *target, centre geom.Vec) []geom.Vec {
	walls, looks := m.Graph.WallsNear(geom.Motion{Position: centre}, t.Reach, m.home)
	m.spend(placeSteps + 2*looks)
	var spots []geom.Vec
	for _, wall := range walls {
		along := geom.Between(wall.A, 0, wall.B, 1)
		relative := along.Beside(centre.Scale(-1))
		if part := relative.Within(t.Reach + reachSlack/2); !part.Empty() {
			spots = append(spots, along.At(relative.Nearest()), along.At(part.Lo), along.At(part.Hi))
		}
	}
	slices.SortStableFunc(spots, func(a, b geom.Vec) int { return cmp.Compare(a.Dist(centre), b.Dist(centre)) })
	return slices.Compact(spots)
}
