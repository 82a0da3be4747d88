// Command draw writes the warehouse map of the examples, from the floor plan below.
package main

import (
	"log"

	"github.com/paulmach/orb"

	"mtvg/internal/files/mapfile"
	"mtvg/planner/space"
)

// The hall, in metres.
const (
	width, height = 24.0, 15.0
	wall          = 0.2
	resolution    = 0.05
)

func main() {
	if err := mapfile.Save("maps/warehouse.yaml", warehouse()); err != nil {
		log.Fatal(err)
	}
}

func box(x, y, width, height float64) orb.Bound {
	return orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + width, y + height}}
}

func floorPlan() []orb.Bound {
	return []orb.Bound{
		// Outer walls.
		box(0, 0, width, wall), box(0, height-wall, width, wall), box(0, 0, wall, height), box(width-wall, 0, wall, height),
		// Three rows of racks, with a cross aisle at x = 14.5.
		box(7.5, 11.5, 6, 1), box(15.5, 11.5, 6, 1),
		box(7.5, 8.5, 6, 1), box(15.5, 8.5, 6, 1),
		box(7.5, 5.5, 6, 1), box(15.5, 5.5, 6, 1),
		// The workshop, with a door in its south wall and a bench.
		box(0, 10.5, 2.2, wall), box(3.8, 10.5, 1.2, wall), box(4.8, 10.5, wall, 4.5), box(0.2, 13.9, 3, 0.9),
		// The packing table and two pillars.
		box(2.5, 5.5, 2, 2.5), box(7.5, 2.2, 0.4, 0.4), box(12.5, 2.2, 0.4, 0.4),
		// Pallets at the loading dock.
		box(16.5, 1.8, 1.2, 0.8), box(18.2, 1.8, 1.2, 0.8), box(21.8, 0.2, 2, 1.2),
	}
}

// warehouse blocks each cell whose centre lies in a box of the floor plan.
func warehouse() *space.Grid {
	grid := &space.Grid{Width: width / resolution, Height: height / resolution, Resolution: resolution}
	grid.Cells = make([]space.Cell, grid.Width*grid.Height)
	for _, solid := range floorPlan() {
		for i := range grid.Cells {
			if solid.Contains(grid.ToMetres(orb.Point{float64(i%grid.Width) + 0.5, float64(i/grid.Width) + 0.5})) {
				grid.Cells[i] = space.Blocked
			}
		}
	}
	return grid
}
