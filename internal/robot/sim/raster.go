package sim

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/node"
	"mtvg/internal/robot/sense/occupancy"
	"mtvg/planner"
	"mtvg/planner/space"
)

// A world without a grid is drawn with cells of rasterCell metres, or at most rasterSide of them a side,
// and rasterBorder metres of room around all that it holds.
const rasterCell, rasterSide, rasterBorder = 0.05, 2000, 5.0

// Map returns the obstacles as a map server would publish them. Polygons block every cell that they may touch.
func (w *World) Map(frame string) occupancy.Map {
	s := w.scenario
	var grid space.Grid
	if s.World.Grid != nil {
		grid = *s.World.Grid
		grid.Cells = slices.Clone(grid.Cells)
	} else {
		box := w.bound().Pad(rasterBorder)
		width, height := box.Max[0]-box.Min[0], box.Max[1]-box.Min[1]
		grid = space.Grid{Origin: box.Min, Resolution: max(rasterCell, width/rasterSide, height/rasterSide)}
		grid.Width, grid.Height = int(math.Ceil(width/grid.Resolution)), int(math.Ceil(height/grid.Resolution))
		grid.Cells = make([]space.Cell, grid.Width*grid.Height)
	}
	if len(s.World.Obstacles) > 0 {
		polygons, reach := space.World{Obstacles: s.World.Obstacles}, grid.Resolution*math.Sqrt2/2
		for i := range grid.Cells {
			centre := grid.ToMetres(orb.Point{float64(i%grid.Width) + 0.5, float64(i/grid.Width) + 0.5})
			if polygons.Clearance(centre, centre, reach) < reach {
				grid.Cells[i] = space.Blocked
			}
		}
	}
	return occupancy.FromGrid(frame, &grid)
}

// bound returns the box around the robots' starts and finishes, the polygons, and the ends of the windows.
func (w *World) bound() orb.Bound {
	s, box := w.scenario, w.scenario.Start.Bound()
	for _, o := range append([]*World{w}, w.others...) {
		if box = box.Extend(o.scenario.Start); o.scenario.Finish.Kind == planner.FinishAtPoint {
			box = box.Extend(o.scenario.Finish.Point)
		}
	}
	for _, polygon := range slices.Concat(s.World.Obstacles, s.Unmapped) {
		box = box.Union(polygon.Bound())
	}
	for _, t := range s.Targets {
		for _, w := range t.Windows {
			box = box.Extend(w.Position).Extend(w.At(min(w.End, w.Start+node.DefaultParams().Horizon)))
		}
	}
	return box
}
