package sense

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner/space"
)

// A lidar marks the near side of each body on a costmap. The marks must not hide that body.

const (
	// markSlack is how far outside a body's disc its marks may lie, in metres: a cell, and the error of its estimate.
	markSlack = 0.1
	// CoreRadius is how much of a marked body is taken for inscribed, in metres.
	CoreRadius = 0.15
)

// Disc is where a body is.
type Disc struct {
	Centre orb.Point
	Radius float64
}

// IsCostmap reports whether the map is read as a costmap, which may show bodies as well as walls.
func (s Shape) IsCostmap() bool { return s.OccupiedThreshold >= 99 }

// Hides is Hidden for a body, whose own marks on a costmap do not count.
func (s Shape) Hides(w space.World, robot orb.Point, body Disc) bool {
	if s.IsCostmap() && body.Radius > 0 {
		body.Centre = vec.Add(body.Centre, vec.Limit(vec.Sub(robot, body.Centre), body.Radius+markSlack))
	}
	return Hidden(w, robot, body.Centre)
}

// WithCores returns a world in which the core of each marked body is inscribed, and leaves the one given alone.
// That is how the planner knows a body's marks from a wall, and a costmap that is read at 100 has lost it.
func WithCores(w space.World, bodies []Disc) space.World {
	bodies = slices.DeleteFunc(slices.Clone(bodies), func(b Disc) bool {
		return w.SolidClearance(b.Centre, b.Centre, b.Radius+markSlack) >= b.Radius+markSlack
	})
	if w.Grid == nil || len(bodies) == 0 {
		return w
	}
	g := *w.Grid
	g.Cells, w.Grid = slices.Clone(g.Cells), &g
	for _, b := range bodies {
		c, r := g.ToCells(b.Centre), min(CoreRadius, b.Radius/2)/g.Resolution
		for y := max(math.Floor(c[1]-r), 0); y <= min(c[1]+r, float64(g.Height-1)); y++ {
			for x := max(math.Floor(c[0]-r), 0); x <= min(c[0]+r, float64(g.Width-1)); x++ {
				if cell := &g.Cells[int(y)*g.Width+int(x)]; *cell == space.Free {
					*cell = space.Inscribed
				}
			}
		}
	}
	return w
}
