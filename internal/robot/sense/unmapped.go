package sense

import (
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner/space"
)

// maxUnmapped bounds the cells of a msg.Unmapped, and maxSide their side in metres.
const maxUnmapped, maxSide = 100_000, 10

// CheckUnmapped says what is wrong with a report of obstacles, if anything.
func CheckUnmapped(u msg.Unmapped) error {
	switch {
	case len(u.Centres) == 0:
	case len(u.Centres) > maxUnmapped || !(u.Side > 0 && u.Side <= maxSide):
		return fmt.Errorf("the unmapped obstacles are ignored: there are %d cells of %g m", len(u.Centres), u.Side)
	case slices.ContainsFunc(u.Centres, func(c orb.Point) bool { return !(vec.Len(c) <= 0.9*space.MaxCoordinate) }):
		return errors.New("the unmapped obstacles are ignored: one is at no finite place")
	}
	return nil
}

// WithUnmapped returns a world with some more obstacles, and leaves the one given alone. On a grid they
// block the cells under their centres, and off one they are squares.
func WithUnmapped(w space.World, u msg.Unmapped) space.World {
	if len(u.Centres) == 0 {
		return w
	}
	if w.Grid == nil || u.Side > 1.5*w.Grid.Resolution {
		w.Obstacles = slices.Clip(w.Obstacles)
		for _, c := range u.Centres {
			w.Obstacles = append(w.Obstacles, c.Bound().Pad(u.Side/2).ToPolygon())
		}
		return w
	}
	g := *w.Grid
	g.Cells, w.Grid = slices.Clone(g.Cells), &g
	for _, c := range u.Centres {
		if at := g.ToCells(c); at[0] >= 0 && at[1] >= 0 && at[0] < float64(g.Width) && at[1] < float64(g.Height) {
			g.Cells[int(at[1])*g.Width+int(at[0])] = space.Blocked
		}
	}
	return w
}
