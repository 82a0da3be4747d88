package outline

import (
	"bytes"

	"mtvg/internal/engine/geom"
)

// Mask is a bitmap of blocked cells inside a blocked border, one cell wide.
type Mask struct {
	width, height int
	cells         []byte
}

const (
	blocked = 1
	traced  = 2 // the cell's lower side is on a ring already
)

// NewMask returns a mask with every cell blocked.
func NewMask(width, height int) *Mask {
	return &Mask{width, height, bytes.Repeat([]byte{blocked}, (width+2)*(height+2))}
}

// Row returns the cells of row y, to be set to 0 for free or 1 for blocked.
func (m *Mask) Row(y int) []byte { return m.cells[m.index(0, y):][:m.width] }

// index accepts the border too: from −1 to the width or height.
func (m *Mask) index(x, y int) int { return (y+1)*(m.width+2) + x + 1 }

// step is one cell's side on a ring: it leaves the corner (x, y) in a direction.
type step struct{ x, y, direction int }

// The directions are east, north, west and south.
var (
	headings = [4][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}
	// leftCell is the offset from a step's corner to the cell on its left. The cell on its
	// right is the left cell of the direction before.
	leftCell = [4][2]int{{0, 0}, {-1, 0}, {-1, -1}, {0, -1}}
)

func (s step) left() (x, y int) {
	return s.x + leftCell[s.direction][0], s.y + leftCell[s.direction][1]
}

func (s step) right() (x, y int) { return step{s.x, s.y, (s.direction + 3) % 4}.left() }

// trace calls visit with each boundary between blocked and free cells, until it returns false.
// Blocked cells that share only a corner count as joined. A mask can be traced once.
func (m *Mask) trace(visit func([]step) bool) {
	var ring []step
	for y := 1; y <= m.height; y++ {
		row, below := m.Row(y), m.Row(y-1)
		for x := range row {
			if row[x] != blocked || below[x] != 0 {
				continue
			}
			ring = m.follow(step{x, y, 0}, ring[:0])
			if !visit(ring) {
				return
			}
		}
	}
}

func (m *Mask) follow(first step, ring []step) []step {
	for s := first; ; {
		ring = append(ring, s)
		if s.direction == 0 {
			m.cells[m.index(s.x, s.y)] |= traced
		}
		s.x, s.y = s.x+headings[s.direction][0], s.y+headings[s.direction][1]
		if m.cells[m.index(s.right())] != 0 {
			s.direction = (s.direction + 3) % 4
		} else if m.cells[m.index(s.left())] == 0 {
			s.direction = (s.direction + 1) % 4
		}
		if s == first {
			return ring
		}
	}
}

// collect traces the mask and shapes each ring. It gives up, with false, past maxPoints in all.
func (m *Mask) collect(maxPoints int, shape func([]step) []geom.Vec) ([][]geom.Vec, bool) {
	var rings [][]geom.Vec
	m.trace(func(steps []step) bool {
		if ring := shape(steps); len(ring) >= 3 {
			rings = append(rings, ring)
			maxPoints -= len(ring)
		}
		return maxPoints >= 0
	})
	return rings, maxPoints >= 0
}

// corners keeps the points at which a ring turns.
func corners(steps []step) []geom.Vec {
	var ring []geom.Vec
	heading := steps[len(steps)-1].direction
	for _, s := range steps {
		if s.direction != heading {
			ring = append(ring, geom.Vec{X: float64(s.x), Y: float64(s.y)})
		}
		heading = s.direction
	}
	return ring
}

// Margin returns how far beyond the radius Rings may lie, both in cells.
func Margin(radius float64) float64 {
	if radius >= contourFrom {
		return contourMargin
	}
	return GrowMargin * radius
}

// Rings returns the outline of the blocked cells, grown by a radius, all in cells. Counting 1
// far away, and 1 more on the left of each ring than on its right, a place is blocked where the
// count is positive. It reports false if there would be more than maxPoints points.
func (m *Mask) Rings(radius float64, maxPoints int) ([][]geom.Vec, bool) {
	if radius >= contourFrom {
		return m.contours(radius, maxPoints)
	}
	return m.collect(maxPoints, func(steps []step) []geom.Vec { return Grow(corners(steps), radius) })
}
