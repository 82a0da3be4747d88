package space

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Limits on a World. Each is far above real use, and Prepare refuses what lies beyond.
const (
	// MaxCells bounds the width times the height of a Grid.
	MaxCells = 100_000_000
	// MaxVertices bounds the vertices of the given polygons, and those of the free space's outline.
	MaxVertices = 1_000_000
	// MaxCoordinate bounds every coordinate, in metres. It holds all of UTM.
	MaxCoordinate = 1.5e7
)

var (
	// ErrInvalid is wrapped by every error that a malformed World causes.
	ErrInvalid = errors.New("invalid world")
	// ErrTooLarge is wrapped by every error that a World beyond the limits causes.
	ErrTooLarge = errors.New("world too large")
)

// Cell is what a Grid knows of one square.
type Cell uint8

// The states of a Cell.
const (
	Free Cell = iota
	Blocked
	Unknown
	// Inscribed holds no obstacle, but the robot would touch one from there, as in the inscribed
	// zone of an inflated costmap. Paths avoid it just as they do Blocked. Only an escape segment,
	// out of a start or into a finish, may lie in it.
	Inscribed
)

// Grid is an occupancy grid. A cell is a closed square, and everything off the grid is blocked.
type Grid struct {
	Width, Height int
	Resolution    float64   // side of a cell, in metres
	Origin        orb.Point // outer corner of the first cell
	Yaw           float64   // turn of the grid about Origin, in radians
	Cells         []Cell    // row by row, bottom row first, as in nav_msgs/OccupancyGrid
}

// At returns the cell under p, and false if p is off the grid.
func (g *Grid) At(p orb.Point) (Cell, bool) {
	c := g.ToCells(p)
	if !(c[0] >= 0 && c[1] >= 0 && c[0] <= float64(g.Width) && c[1] <= float64(g.Height)) {
		return Blocked, false
	}
	return g.Cells[min(int(c[1]), g.Height-1)*g.Width+min(int(c[0]), g.Width-1)], true
}

// ToCells converts metres to grid coordinates, in which cell (x, y) spans [x, x+1] × [y, y+1].
func (g *Grid) ToCells(p orb.Point) orb.Point {
	sin, cos := math.Sincos(g.Yaw)
	x, y := p[0]-g.Origin[0], p[1]-g.Origin[1]
	return orb.Point{(cos*x + sin*y) / g.Resolution, (cos*y - sin*x) / g.Resolution}
}

// ToMetres is the inverse of ToCells.
func (g *Grid) ToMetres(c orb.Point) orb.Point {
	sin, cos := math.Sincos(g.Yaw)
	x, y := c[0]*g.Resolution, c[1]*g.Resolution
	return orb.Point{g.Origin[0] + (cos*x - sin*y), g.Origin[1] + (sin*x + cos*y)}
}

// World is the obstacles and the size of the robot. The zero World is the open plane.
type World struct {
	Grid *Grid
	// Obstacles lie on top of Grid and may overlap. Rings may be open or closed and wind
	// either way; those after a polygon's first are holes. A ring must not cross itself.
	Obstacles []orb.Polygon
	// Radius is the distance that every point of a path keeps from every obstacle.
	Radius float64
	// UnknownIsFree lets the robot cross Unknown cells.
	UnknownIsFree bool
}

// Equal reports whether two worlds hold the same values, so that one Space serves both.
func (w World) Equal(o World) bool {
	if w.Radius != o.Radius || w.UnknownIsFree != o.UnknownIsFree ||
		!slices.EqualFunc(w.Obstacles, o.Obstacles, orb.Polygon.Equal) {
		return false
	}
	a, b := w.Grid, o.Grid
	if a == nil || b == nil {
		return a == b
	}
	return a.Width == b.Width && a.Height == b.Height && a.Resolution == b.Resolution &&
		a.Origin == b.Origin && a.Yaw == b.Yaw && sameCells(a.Cells, b.Cells)
}

// sameCells compares in blocks, which the compiler turns into wide memory comparisons.
func sameCells(a, b []Cell) bool {
	const block = 4096
	if len(a) != len(b) {
		return false
	}
	for ; len(a) >= block; a, b = a[block:], b[block:] {
		if *(*[block]Cell)(a) != *(*[block]Cell)(b) {
			return false
		}
	}
	return slices.Equal(a, b)
}

// blocks reports whether cell (x, y) of the grid, or that place off it, is an obstacle.
// Inscribed cells count only if asked.
func (w World) blocks(x, y int, inscribed bool) bool {
	g := w.Grid
	if x < 0 || y < 0 || x >= g.Width || y >= g.Height {
		return true
	}
	c := g.Cells[y*g.Width+x]
	return w.isObstacle(c) && (inscribed || c != Inscribed)
}

func (w World) isObstacle(c Cell) bool { return c != Free && (c != Unknown || !w.UnknownIsFree) }

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}
