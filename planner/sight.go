package planner

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
	"mtvg/planner/space"
)

// sight judges lines from the robot to one target against what is solid, by rule 8 of a valid tour.
type sight struct {
	world space.World
	body  float64 // the target's radius
	looks int     // cells and sides looked at, as a measure of the work
}

// solidCell reports whether a cell of the grid, or that place off it, hides what lies beyond.
func (s *sight) solidCell(c cell) bool {
	return !isFree(s.world, c) && !s.inscribed(c)
}

func (s *sight) inscribed(c cell) bool {
	g := s.world.Grid
	return c.x >= 0 && c.y >= 0 && c.x < g.Width && c.y < g.Height && g.Cells[c.y*g.Width+c.x] == space.Inscribed
}

// clear reports whether the robot sees the target. A line that only grazes an obstacle has a clear
// one beside it, and one that slips between two that touch has none.
func (s *sight) clear(robot, target geom.Vec) bool {
	const trim = 8 * placeTolerance // either may touch a wall
	marked := s.body > 0 && s.world.Grid != nil && s.inscribed(cellAt(s.world.Grid, target.Array()))
	along, short := target.Sub(robot).Unit(), trim
	if marked {
		short = max(s.body, trim)
	}
	if robot.Dist(target) <= trim+short {
		return true
	}
	from, to := robot.Add(along.Scale(trim)), target.Sub(along.Scale(short))
	for _, side := range []float64{placeTolerance, -placeTolerance} {
		aside := along.Left().Scale(side)
		// A polygon whose corners are in line has no inside but what rounding gives it.
		solid := slices.DeleteFunc(s.solidStretches(from.Add(aside), to.Add(aside)), func(r geom.Range) bool { return r.Hi-r.Lo < 1e-13 })
		if len(solid) == 0 || solid[0].Hi >= 1 && (marked || s.buried(target)) {
			return true
		}
	}
	return false
}

// buried reports whether a point lies in what is solid, and not just on its edge.
func (s *sight) buried(p geom.Vec) bool {
	const depth = 4 * placeTolerance
	for _, step := range []geom.Vec{{X: depth, Y: depth / 2}, {X: -depth / 2, Y: depth}} {
		if solid := s.solidStretches(p.Sub(step), p.Add(step)); len(solid) == 0 || solid[0].Lo > 0 || solid[0].Hi < 1 {
			return false
		}
	}
	return true
}

// solidStretches returns, in order and as fractions of it, the unbroken stretches of the segment ab that are solid.
func (s *sight) solidStretches(a, b geom.Vec) []geom.Range {
	if a == b {
		return nil
	}
	stretches := s.solidCells(a, b)
	box := orb.Point(a.Array()).Bound().Extend(b.Array())
	for _, polygon := range s.world.Obstacles {
		s.looks += len(polygon[0]) / 4
		if box.Intersects(polygon.Bound()) {
			stretches = s.appendInside(stretches, polygon, a, b)
		}
	}
	return geom.Union(stretches, placeTolerance/10/a.Dist(b))
}

// solidCells returns the stretches of the segment ab that lie in solid cells, by a walk from cell to cell.
func (s *sight) solidCells(a, b geom.Vec) (stretches []geom.Range) {
	g := s.world.Grid
	if g == nil {
		return nil
	}
	from, to := g.ToCells(a.Array()), g.ToCells(b.Array())
	at := [2]int{int(math.Floor(from[0])), int(math.Floor(from[1]))}
	leaves := func(axis int) float64 {
		switch rate := to[axis] - from[axis]; {
		case rate > 0:
			return (float64(at[axis]+1) - from[axis]) / rate
		case rate < 0:
			return (float64(at[axis]) - from[axis]) / rate
		}
		return math.Inf(1)
	}
	for f := 0.0; f < 1; s.looks++ {
		axis := 0
		if leaves(1) < leaves(0) {
			axis = 1
		}
		next := min(leaves(axis), 1)
		if at[0] < -1 || at[1] < -1 || at[0] > g.Width || at[1] > g.Height {
			next = 1 // it has left the grid for good
		}
		if last := len(stretches) - 1; s.solidCell(cell{at[0], at[1]}) {
			if last >= 0 && stretches[last].Hi == f {
				stretches[last].Hi = next
			} else {
				stretches = append(stretches, geom.Range{Lo: f, Hi: next})
			}
		}
		f = next
		at[axis] += int(math.Copysign(1, to[axis]-from[axis]))
	}
	return stretches
}

// appendInside appends the stretches of the segment ab that lie inside a polygon, by the even-odd rule.
func (s *sight) appendInside(stretches []geom.Range, polygon orb.Polygon, a, b geom.Vec) []geom.Range {
	var crossings []float64
	step := b.Sub(a)
	for _, ring := range polygon {
		s.looks += len(ring)
		for i := range ring {
			c, d := geom.From(ring[i]).Sub(a), geom.From(ring[(i+1)%len(ring)]).Sub(a)
			if left, right := geom.Cross(step, c), geom.Cross(step, d); (left > 0) != (right > 0) {
				crossings = append(crossings, c.Lerp(d, left/(left-right)).Dot(step)/step.Dot(step))
			}
		}
	}
	slices.Sort(crossings)
	for i := 0; i+1 < len(crossings); i += 2 {
		if inside := (geom.Range{Lo: max(crossings[i], 0), Hi: min(crossings[i+1], 1)}); inside.Lo < inside.Hi {
			stretches = append(stretches, inside)
		}
	}
	return stretches
}
