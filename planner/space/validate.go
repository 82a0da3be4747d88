package space

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/geom"
)

// The range of a cell's side, in metres, and the greatest radius.
const (
	minResolution = 1e-4
	maxResolution = 1e4
	maxRadius     = 1e4
)

func inRange(p orb.Point) bool {
	return math.Abs(p[0]) <= MaxCoordinate && math.Abs(p[1]) <= MaxCoordinate
}

func (w World) validate() error {
	if !(w.Radius >= 0 && w.Radius <= maxRadius) {
		return invalid("the radius is %g, but must be from 0 to %g m", w.Radius, maxRadius)
	}
	if w.Grid != nil {
		if err := w.Grid.validate(); err != nil {
			return err
		}
	}
	vertices := 0
	for _, polygon := range w.Obstacles {
		for _, ring := range polygon {
			vertices += len(ring)
		}
	}
	if vertices > MaxVertices {
		return fmt.Errorf("%w: the obstacles have %d vertices, and the limit is %d", ErrTooLarge, vertices, MaxVertices)
	}
	for i, polygon := range w.Obstacles {
		if fault := polygonFault(polygon); fault != "" {
			return invalid("obstacle %d %s", i+1, fault)
		}
	}
	return nil
}

func (g *Grid) validate() error {
	switch {
	case g.Width <= 0 || g.Height <= 0:
		return invalid("the grid is %d × %d cells, but needs at least one", g.Width, g.Height)
	case g.Width > MaxCells/g.Height:
		return fmt.Errorf("%w: the grid is %d × %d cells, and the limit is %d in all", ErrTooLarge, g.Width, g.Height, MaxCells)
	case len(g.Cells) != g.Width*g.Height:
		return invalid("the grid is %d × %d but holds %d cells", g.Width, g.Height, len(g.Cells))
	case !(g.Resolution >= minResolution && g.Resolution <= maxResolution):
		return invalid("the grid's resolution is %g, but must be from %g to %g m", g.Resolution, minResolution, maxResolution)
	case math.IsNaN(g.Yaw) || math.IsInf(g.Yaw, 0):
		return invalid("the grid's yaw is %g", g.Yaw)
	case !inRange(g.Origin) || float64(max(g.Width, g.Height))*g.Resolution > MaxCoordinate:
		return invalid("the grid at %v does not lie within %g m", g.Origin, MaxCoordinate)
	}
	return nil
}

// distinct returns a ring's points without repeats in succession, the closing one included.
func distinct(ring orb.Ring) []geom.Vec {
	points := make([]geom.Vec, len(ring))
	for i, p := range ring {
		points[i] = geom.From(p)
	}
	points = slices.Compact(points)
	if last := len(points) - 1; last > 0 && points[0] == points[last] {
		return points[:last]
	}
	return points
}

// twiceArea is positive for a ring that runs anticlockwise. Measuring from the first point
// keeps it accurate far from the origin.
func twiceArea(ring []geom.Vec) float64 {
	sum := 0.0
	for i := 2; i < len(ring); i++ {
		sum += geom.Orient(ring[0], ring[i-1], ring[i])
	}
	return sum
}

// polygonFault says what is wrong with a polygon, if anything, in words that follow its name.
func polygonFault(polygon orb.Polygon) string {
	if len(polygon) == 0 {
		return "has no vertices"
	}
	var sides [][2]geom.Vec
	for _, ring := range polygon {
		if i := slices.IndexFunc(ring, func(p orb.Point) bool { return !inRange(p) }); i >= 0 {
			return fmt.Sprintf("has the vertex %v, which is not within %g m", ring[i], MaxCoordinate)
		}
		points := distinct(ring)
		if len(points) < 3 {
			return "needs at least three different vertices in each ring"
		}
		for i, p := range points {
			sides = append(sides, [2]geom.Vec{p, points[(i+1)%len(points)]})
		}
	}
	if fault := crossing(sides); fault != "" {
		return fault
	}
	for i, ring := range polygon {
		if twiceArea(distinct(ring)) == 0 {
			return "has no area; give a thin wall some thickness"
		}
		if i > 0 && !planar.RingContains(polygon[0], ring[0]) {
			return fmt.Sprintf("has a hole at %v, outside its outer ring", ring[0])
		}
	}
	return ""
}

// crossing looks for two sides that cross, by a sweep from west to east, and says what it finds.
func crossing(sides [][2]geom.Vec) string {
	const mostComparisons = 100_000_000 // about a second
	west := func(s [2]geom.Vec) float64 { return min(s[0].X, s[1].X) }
	slices.SortFunc(sides, func(s, t [2]geom.Vec) int { return cmp.Compare(west(s), west(t)) })
	comparisons := 0
	for i, s := range sides {
		east := max(s[0].X, s[1].X)
		for _, t := range sides[i+1:] {
			if west(t) >= east {
				break
			}
			if geom.Crosses(s[0], s[1], t[0], t[1]) {
				return fmt.Sprintf("crosses itself on the side from %v to %v; list its vertices in order around it", s[0].Array(), s[1].Array())
			}
			comparisons++
		}
		if comparisons > mostComparisons {
			return "has too many long sides to be checked for crossings; split it into several polygons"
		}
	}
	return ""
}
