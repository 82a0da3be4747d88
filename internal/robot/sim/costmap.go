package sim

import (
	"math"

	"mtvg/internal/robot/sense/occupancy"
)

// A costmap's values: of an obstacle, and of a cell from which the robot would touch one.
const lethal, inscribed = 100, 99

// Costmap returns the map as Nav2 inflates it for the robot's radius, which goes by the distances between
// the centres of cells. It leaves out the soft costs, which mtvg does not read.
func (w *World) Costmap(frame string) occupancy.Map {
	m := w.Map(frame)
	radius := w.scenario.World.Radius / float64(m.Resolution)
	isLethal := func(x, y int) bool {
		return x < 0 || y < 0 || x >= m.Width || y >= m.Height || m.Data[y*m.Width+x] == lethal
	}
	for i, value := range m.Data {
		x, y := i%m.Width, i/m.Width
		if value != lethal || isLethal(x-1, y) && isLethal(x+1, y) && isLethal(x, y-1) && isLethal(x, y+1) {
			continue
		}
		for v := max(y-int(radius), 0); v <= min(y+int(radius), m.Height-1); v++ {
			for u := max(x-int(radius), 0); u <= min(x+int(radius), m.Width-1); u++ {
				if !isLethal(u, v) && math.Hypot(float64(u-x), float64(v-y)) <= radius {
					m.Data[v*m.Width+u] = inscribed
				}
			}
		}
	}
	return m
}
