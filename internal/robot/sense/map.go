package sense

import (
	"mtvg/internal/robot/sense/occupancy"
	"mtvg/internal/robot/sense/tf"
	"mtvg/planner/space"
)

// Map is the newest map. The zero Map has none. A copy is a snapshot, which later changes leave alone.
type Map struct {
	grid  *occupancy.Map
	given *space.World // in place of grid
}

// Shape says how a map becomes the obstacles of one robot.
type Shape struct {
	RobotRadius       float64
	OccupiedThreshold int64
	UnknownIsFree     bool
}

// Set takes a whole map, and keeps its Data. A broken one leaves the last in place. One that has not
// changed costs only a comparison.
func (m *Map) Set(grid occupancy.Map) (changed bool, err error) { return m.take(&grid, grid.Check()) }

// Patch changes a part of the map.
func (m *Map) Patch(p occupancy.Patch) (changed bool, err error) { return m.take(m.grid.Patched(p)) }

// SetWorld takes obstacles that need not be a grid, in place of a map.
func (m *Map) SetWorld(w space.World) { *m = Map{given: &w} }

func (m *Map) take(grid *occupancy.Map, err error) (bool, error) {
	if err != nil || grid == m.grid || grid.Equal(m.grid) {
		return false, err
	}
	*m = Map{grid: grid}
	return true, nil
}

// Known reports whether there is a map.
func (m *Map) Known() bool { return m.grid != nil || m.given != nil }

// Frame returns the map's frame, or "" if it names none.
func (m *Map) Frame() string {
	if m.grid == nil {
		return ""
	}
	return tf.Name(m.grid.Frame)
}

// Size returns the number of cells each way, or zeros without a grid.
func (m *Map) Size() (width, height int) {
	if m.grid == nil {
		return 0, 0
	}
	return m.grid.Width, m.grid.Height
}

// World returns the obstacles, which are none without a map.
func (m *Map) World(s Shape) space.World {
	var w space.World
	switch {
	case m.given != nil:
		w = *m.given
	case m.grid != nil:
		w.Grid = m.grid.Grid(int(s.OccupiedThreshold))
	}
	w.Radius, w.UnknownIsFree = s.RobotRadius, s.UnknownIsFree
	return w
}
