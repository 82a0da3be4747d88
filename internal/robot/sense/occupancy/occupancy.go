package occupancy

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"mtvg/internal/robot/msg"
	"mtvg/planner/space"
)

// Map is a nav_msgs/OccupancyGrid. Once handed over, its Data is never changed, by either side.
type Map struct {
	Frame         string
	Width, Height int
	Resolution    float32
	Origin        msg.Transform
	Data          []int8 // row by row, bottom row first: 0 to 100, or -1 for unknown
}

// Patch is a map_msgs/OccupancyGridUpdate: new values for a rectangle of cells.
type Patch struct {
	X, Y, Width, Height int
	Data                []int8
}

// Check says what is wrong with a map, if anything.
func (m *Map) Check() error {
	rotation, err := m.Origin.Rotation.Unit()
	switch {
	case m.Width < 1 || m.Height < 1:
		return fmt.Errorf("the map is empty: %d x %d cells", m.Width, m.Height)
	case m.Width > space.MaxCells/m.Height:
		return fmt.Errorf("the map has %d x %d cells, and the limit is %d", m.Width, m.Height, space.MaxCells)
	case len(m.Data) != m.Width*m.Height:
		return fmt.Errorf("the map has %d x %d cells but %d values", m.Width, m.Height, len(m.Data))
	case !(m.Resolution > 0 && m.Resolution <= math.MaxFloat32):
		return fmt.Errorf("the map's resolution is %g, and must be positive", m.Resolution)
	case !m.Origin.Translation.Finite():
		return fmt.Errorf("the map's origin is %v", m.Origin.Translation)
	case err != nil:
		return fmt.Errorf("the map's origin: %w", err)
	case rotation.Rotate(msg.Vector{0, 0, 1})[2] < 0.99:
		return errors.New("the map's origin is tilted: only a turn about z is supported")
	}
	return nil
}

// Equal reports whether two maps hold the same values.
func (m *Map) Equal(o *Map) bool {
	if m == nil || o == nil {
		return m == o
	}
	if m.Frame != o.Frame || m.Width != o.Width || m.Height != o.Height || m.Resolution != o.Resolution ||
		m.Origin != o.Origin || len(m.Data) != len(o.Data) {
		return false
	}
	const block = 4096 // arrays are compared many bytes at a time, and slices are not
	whole := len(m.Data) / block * block
	for i := 0; i < whole; i += block {
		if *(*[block]int8)(m.Data[i:]) != *(*[block]int8)(o.Data[i:]) {
			return false
		}
	}
	return slices.Equal(m.Data[whole:], o.Data[whole:])
}

// Patched returns the map with a patch on it: m itself if that changes nothing, and else a copy.
func (m *Map) Patched(p Patch) (*Map, error) {
	switch {
	case m == nil:
		return nil, errors.New("a map patch came before any map")
	case p.X < 0 || p.Y < 0 || p.Width < 0 || p.Height < 0 || p.Width > m.Width-p.X || p.Height > m.Height-p.Y:
		return nil, fmt.Errorf("a map patch of %d x %d cells at (%d, %d) does not fit the map of %d x %d",
			p.Width, p.Height, p.X, p.Y, m.Width, m.Height)
	case len(p.Data) != p.Width*p.Height:
		return nil, fmt.Errorf("a map patch has %d x %d cells but %d values", p.Width, p.Height, len(p.Data))
	}
	patched := m
	for y := range p.Height {
		at, row := (p.Y+y)*m.Width+p.X, p.Data[y*p.Width:][:p.Width]
		if patched == m {
			if slices.Equal(m.Data[at:at+p.Width], row) {
				continue
			}
			patched = new(*m)
			patched.Data = slices.Clone(m.Data)
		}
		copy(patched.Data[at:], row)
	}
	return patched, nil
}

// inscribed is a costmap's value for a cell from which the robot would touch an obstacle.
const inscribed = 99

// Grid returns a checked map's cells. Values from the threshold up are blocked, and negative ones unknown.
// A threshold of 99 says that the map is a costmap, whose cells of that value hold no obstacle themselves.
func (m *Map) Grid(threshold int) *space.Grid {
	var kinds [256]space.Cell
	for i := range kinds {
		if value := int(int8(i)); value < 0 {
			kinds[i] = space.Unknown
		} else if value == inscribed && threshold == inscribed {
			kinds[i] = space.Inscribed
		} else if value >= threshold {
			kinds[i] = space.Blocked
		}
	}
	cells := make([]space.Cell, len(m.Data))
	for i, value := range m.Data {
		cells[i] = kinds[uint8(value)]
	}
	// The shortest decimal of the float32 is the number in the map's file: 0.05, not 0.0500000007.
	resolution, _ := strconv.ParseFloat(strconv.FormatFloat(float64(m.Resolution), 'g', -1, 32), 64)
	rotation, _ := m.Origin.Rotation.Unit()
	return &space.Grid{
		Width: m.Width, Height: m.Height, Resolution: resolution,
		Origin: m.Origin.Translation.Point(), Yaw: rotation.Yaw(), Cells: cells,
	}
}

// FromGrid returns a grid as a map server would publish it.
func FromGrid(frame string, g *space.Grid) Map {
	values := [...]int8{space.Free: 0, space.Blocked: 100, space.Unknown: -1, space.Inscribed: inscribed}
	data := make([]int8, len(g.Cells))
	for i, cell := range g.Cells {
		data[i] = values[cell]
	}
	return Map{
		Frame: frame, Width: g.Width, Height: g.Height, Resolution: float32(g.Resolution),
		Origin: msg.Transform{Translation: msg.Lift(g.Origin), Rotation: msg.FromYaw(g.Yaw)}, Data: data,
	}
}
