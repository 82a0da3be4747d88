package outline

import (
	"bytes"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"mtvg/internal/engine/geom"
)

const (
	// contourFrom is the radius, in cells, from which outlines come from the distance field.
	// Below it Grow is the more exact; above it, Grow's rings would cross each other too often.
	contourFrom = 2.0
	// smoothing is how far, in cells, an outline may stray from its contour. A smooth outline
	// has a fraction of the corners of a staircase of cells, and each of them sees far fewer others.
	smoothing = 0.2
	// contourMargin is the most, in cells, that an outline stands off the radius, as it does in a
	// tight nook. The tests of package space hold it to this.
	contourMargin = 1.25
)

// distanceField gives the exact distance from each node, a corner of the cells, to the blocked cells.
// The nearest point of a cell to a node is itself a node.
type distanceField struct {
	width, height int      // in nodes
	maxDistance   int      // distances beyond this are not told apart
	vertical      []uint16 // by node: the distance to a blocked node in its column
}

func newDistanceField(m *Mask, maxDistance int) *distanceField {
	f := &distanceField{m.width + 1, m.height + 1, maxDistance, make([]uint16, (m.width+1)*(m.height+1))}
	for y := 1; y < m.height; y++ {
		row, last := f.row(y), f.row(y-1)
		above, below := m.cells[m.index(-1, y):][:f.width+1], m.cells[m.index(-1, y-1):][:f.width+1]
		for x := range row {
			if above[x]|above[x+1]|below[x]|below[x+1] == 0 {
				row[x] = min(last[x]+1, uint16(maxDistance))
			}
		}
	}
	for y := m.height - 1; y > 0; y-- {
		row, last := f.row(y), f.row(y+1)
		for x := range row {
			row[x] = min(row[x], last[x]+1)
		}
	}
	return f
}

func (f *distanceField) row(y int) []uint16 { return f.vertical[y*f.width:][:f.width] }

// square returns the squared distance at a node.
func (f *distanceField) square(x, y int) float64 {
	row, least := f.row(y), f.maxDistance*f.maxDistance
	for dx := 0; dx*dx < least; dx++ { // the border is blocked, so x ± dx stays in the row
		dy := int(min(row[x-dx], row[x+dx]))
		least = min(least, dx*dx+dy*dy)
	}
	return float64(least)
}

// within returns a mask with one cell for each node, blocked if its squared distance is below level.
func (f *distanceField) within(level float64) *Mask {
	cover := make([]int, f.maxDistance+1) // by vertical distance: the nodes that it blocks to one side, itself included
	for dy := range cover {
		cover[dy] = int(math.Ceil(math.Sqrt(max(level-float64(dy*dy), 0))))
	}
	m, solid := NewMask(f.width, f.height), bytes.Repeat([]byte{blocked}, f.width)
	for y := range f.height {
		row, out := f.row(y), m.Row(y)
		clear(out)
		// Each node blocks an interval of its row. Those that overlap are merged, and written as one.
		from, to := 0, 0
		for x, dy := range row {
			side := cover[dy]
			if side == 0 {
				continue
			}
			if x-side >= to {
				copy(out[max(from, 0):to], solid)
				from = x
			}
			from, to = min(from, x-side+1), max(to, x+side)
		}
		copy(out[max(from, 0):min(to, f.width)], solid)
	}
	return m
}

// contours follows a level of the distance field between the nodes (marching squares).
//
// The squared distance less |p|² is concave, so inside a cell it falls at most ½ below what its
// corners suggest. The level allows for that and for the smoothing, so the radius is always kept.
func (m *Mask) contours(radius float64, maxPoints int) ([][]geom.Vec, bool) {
	if 2*radius > float64(min(m.width, m.height)) {
		return nil, true
	}
	level := (radius+smoothing)*(radius+smoothing) + 0.5
	f := newDistanceField(m, int(math.Sqrt(level))+3)
	near := f.within(level)
	// Smoothing can take a node that is only just beyond the level, and the passage that hangs on it.
	// The half on top covers the dip of the distance between two nodes.
	safe := math.Sqrt(level) + 1.5*smoothing
	passages := f.passages(f.within(safe*safe), radius)
	var contour []geom.Vec
	rings, ok := near.collect(maxPoints, func(steps []step) []geom.Vec {
		contour = contour[:0]
		for _, s := range steps {
			contour = append(contour, f.crossing(s, level))
		}
		return thin(contour, smoothing)
	})
	if passages == nil || !ok {
		return rings, ok
	}
	openings, ok := passages.collect(maxPoints, corners)
	return append(rings, openings...), ok
}

// crossing returns where the level is reached between the near node on a step's left and the
// far one on its right. Along that line the squared distance is at least a parabola through both.
func (f *distanceField) crossing(s step, level float64) geom.Vec {
	x0, y0 := s.left()
	x1, y1 := s.right()
	near, far := f.square(x0, y0), f.square(x1, y1)
	slope := far - near - 1
	fraction := (math.Sqrt(slope*slope+4*(level-near)) - slope) / 2
	return geom.Vec{X: float64(x0), Y: float64(y0)}.Lerp(geom.Vec{X: float64(x1), Y: float64(y1)}, fraction)
}

// passages returns a mask that is free at the cells of passages that the near nodes close,
// although whole cells in them keep the radius. It is nil if there is no such passage.
func (f *distanceField) passages(near *Mask, radius float64) *Mask {
	tight := f.within(radius * radius)
	roomy := func(x, y int) bool {
		at := tight.index(x, y)
		above := tight.index(x, y+1)
		return tight.cells[at]|tight.cells[at+1]|tight.cells[above]|tight.cells[above+1] == 0
	}
	isNear := func(x, y int) bool { return near.cells[near.index(x, y)] != 0 }
	var passages *Mask
	open := func(x0, y0, x1, y1 int) {
		if !roomy(x0, y0) || !roomy(x1, y1) {
			return
		}
		if passages == nil {
			passages = NewMask(f.width-1, f.height-1)
		}
		passages.Row(y0)[x0], passages.Row(y1)[x1] = 0, 0
	}
	for y := 1; y < f.height-1; y++ {
		tightRow := tight.Row(y)
		for x, cell := range near.Row(y) {
			if cell == tightRow[x] {
				continue
			}
			if isNear(x+1, y) {
				open(x, y-1, x, y)
			}
			if isNear(x, y+1) {
				open(x-1, y, x, y)
			} else if isNear(x+1, y+1) && !isNear(x+1, y) {
				open(x, y, x, y)
			}
			if isNear(x-1, y+1) && !isNear(x-1, y) && !isNear(x, y+1) {
				open(x-1, y, x-1, y)
			}
		}
	}
	return passages
}

// thin drops points of a closed ring while it stays within a tolerance (Douglas–Peucker).
func thin(ring []geom.Vec, tolerance float64) []geom.Vec {
	// Begin at an extreme point, which is a true corner, since the first point is always kept.
	first := 0
	for i, p := range ring {
		if p.X+p.Y > ring[first].X+ring[first].Y {
			first = i
		}
	}
	line := make(orb.LineString, len(ring)+1)
	for i := range line {
		line[i] = ring[(first+i)%len(ring)].Array()
	}
	line = simplify.DouglasPeucker(tolerance).LineString(line)
	kept := make([]geom.Vec, len(line)-1)
	for i := range kept {
		kept[i] = geom.From(line[i])
	}
	return kept
}
