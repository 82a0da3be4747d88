package lidar

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

const (
	// Side is that of a remembered cell, in metres.
	Side = 0.05
	// A cell holds a standing obstacle once it has been hit for confirm seconds, which is longer than
	// anything that moves takes to cross it. One that is never seen again is forgotten after forget.
	confirm, forget = 0.35, 300.0
	// maxCells bounds the memory.
	maxCells = 4000
)

// Memory is the cells in which scans have hit something. The zero Memory is empty and ready.
type Memory struct {
	cells map[[2]int]hits
}

type hits struct{ first, last float64 }

func centre(c [2]int) orb.Point {
	return orb.Point{(float64(c[0]) + 0.5) * Side, (float64(c[1]) + 0.5) * Side}
}

// Update clears the cells that a view sees past, and marks those of some of its points, unless the map
// explains them. It reports whether Cells has changed.
func (m *Memory) Update(v View, points []orb.Point, mapped func(orb.Point) bool) (changed bool) {
	if m.cells == nil {
		m.cells = map[[2]int]hits{}
	}
	for c, h := range m.cells {
		standing := h.last-h.first >= confirm
		if age := v.Time - h.last; age > forget || !standing && age > confirm || v.seesPast(centre(c), Side) {
			delete(m.cells, c)
			changed = changed || standing
		}
	}
	for _, p := range points {
		c := [2]int{int(math.Floor(p[0] / Side)), int(math.Floor(p[1] / Side))}
		h, known := m.cells[c]
		if !known {
			if len(m.cells) >= maxCells || mapped(p) {
				continue
			}
			h = hits{v.Time, v.Time}
		}
		changed = changed || h.last-h.first < confirm && v.Time-h.first >= confirm
		m.cells[c] = hits{h.first, v.Time}
	}
	return changed
}

// Cells returns the centres of the cells that hold a standing obstacle, in a fixed order.
func (m *Memory) Cells() (centres []orb.Point) {
	for c, h := range m.cells {
		if h.last-h.first >= confirm {
			centres = append(centres, centre(c))
		}
	}
	slices.SortFunc(centres, func(a, b orb.Point) int { return slices.Compare(a[:], b[:]) })
	return centres
}
