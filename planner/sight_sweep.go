package planner

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
)

// throughout reports whether the robot sees the target during the whole of its motion, but for
// lapses of no more than a time. Sight changes only when the line passes over a corner or the target
// crosses a side, so one look between each two such events tells all.
func (s *sight) throughout(robot, target geom.Motion, lapse float64) bool {
	during := robot.During
	if during.Lo == during.Hi || robot.Still() && target.Still() {
		return s.clear(robot.Position, target.At(during.Lo))
	}
	parts := 1.0
	if g := s.world.Grid; g != nil { // short parts keep the boxes of cells small
		way := max(robot.Velocity.Len(), target.Velocity.Len()) * (during.Hi - during.Lo)
		parts = math.Ceil(way / max(robot.Position.Dist(target.At(during.Lo)), 16*g.Resolution))
	}
	for k := 0.0; k < parts; k++ {
		part := geom.Range{Lo: during.At(k / parts), Hi: during.At((k + 1) / parts)}
		events := s.events(robot.Over(part), target.Over(part))
		for i, end := range events[1:] {
			if middle := (events[i] + end) / 2; end-events[i] > lapse && !s.clear(robot.At(middle), target.At(middle)) {
				return false
			}
		}
	}
	return true
}

// events returns, in order and with the two ends, the times at which sight may change.
func (s *sight) events(robot, target geom.Motion) []float64 {
	during := robot.During
	events := []float64{during.Lo, during.Hi}
	line := target.From(robot)
	// roots adds those of a + b s + c s², where s counts from the beginning.
	roots := func(a, b, c float64, matters func(time float64) bool) {
		q := -(b + math.Copysign(math.Sqrt(b*b-4*a*c), b)) / 2
		for _, root := range [2]float64{a / q, q / c} {
			if time := during.Lo + root; time > during.Lo && time < during.Hi && matters(time) {
				events = append(events, time)
			}
		}
	}
	corner := func(p geom.Vec) {
		to, away := p.Sub(robot.Position), robot.Velocity.Scale(-1)
		roots(geom.Cross(line.Position, to), geom.Cross(line.Position, away)+geom.Cross(line.Velocity, to), geom.Cross(line.Velocity, away),
			func(time float64) bool {
				return geom.PointToSegment(p, robot.At(time), target.At(time)) <= 16*placeTolerance
			})
	}
	box := orb.MultiPoint{robot.Position.Array(), robot.At(during.Hi).Array(), target.Position.Array(), target.At(during.Hi).Array()}.Bound().Pad(16 * placeTolerance)
	sides := s.cellSides(box)
	cells := len(sides)
	sides = s.appendPolygonSides(sides, box)
	for i, e := range sides {
		corner(e.A)
		corner(e.B)
		along := e.B.Sub(e.A)
		roots(geom.Cross(along, target.Position.Sub(e.A)), geom.Cross(along, target.Velocity), 0,
			func(time float64) bool { return geom.PointToSegment(target.At(time), e.A, e.B) <= 16*placeTolerance })
		if s.body > 0 && i < cells { // the edge of the target's own mark
			if near := target.Near(e.A, e.B, s.body); !near.Empty() {
				events = append(events, near.Lo, near.Hi)
			}
		}
	}
	if len(sides) > cells { // obstacles that overlap make corners of their own
		for p := range crossings(sides) {
			corner(p)
		}
	}
	s.looks += 16 * len(sides)
	slices.Sort(events)
	return events
}

// crossings yields the points at which two of some sides cross. It sorts them from left to right.
func crossings(sides []geom.Segment) iter.Seq[geom.Vec] {
	left := func(e geom.Segment) float64 { return min(e.A.X, e.B.X) }
	slices.SortFunc(sides, func(e, o geom.Segment) int { return cmp.Compare(left(e), left(o)) })
	return func(yield func(geom.Vec) bool) {
		for i, e := range sides {
			for _, o := range sides[i+1:] {
				if left(o) > max(e.A.X, e.B.X) {
					break
				}
				from, to := geom.Orient(o.A, o.B, e.A), geom.Orient(o.A, o.B, e.B)
				if geom.Crosses(e.A, e.B, o.A, o.B) && !yield(e.A.Lerp(e.B, from/(from-to))) {
					return
				}
			}
		}
	}
}

// cellSides returns the sides, in a box, between cells that differ in what they hide.
func (s *sight) cellSides(box orb.Bound) (sides []geom.Segment) {
	g := s.world.Grid
	if g == nil {
		return nil
	}
	var corners orb.MultiPoint
	for _, p := range box.ToRing() {
		corners = append(corners, g.ToCells(p))
	}
	box = corners.Bound()
	metres := func(x, y int) geom.Vec { return geom.From(g.ToMetres(orb.Point{float64(x), float64(y)})) }
	differ := func(c, o cell) bool {
		return s.solidCell(c) != s.solidCell(o) || s.body > 0 && s.inscribed(c) != s.inscribed(o)
	}
	for y := int(max(box.Min[1], 0)); y <= int(min(box.Max[1], float64(g.Height))); y++ {
		for x := int(max(box.Min[0], 0)); x <= int(min(box.Max[0], float64(g.Width))); x++ {
			s.looks++
			if differ(cell{x, y}, cell{x - 1, y}) {
				sides = append(sides, geom.Segment{A: metres(x, y), B: metres(x, y+1)})
			}
			if differ(cell{x, y}, cell{x, y - 1}) {
				sides = append(sides, geom.Segment{A: metres(x, y), B: metres(x+1, y)})
			}
		}
	}
	return sides
}

func (s *sight) appendPolygonSides(sides []geom.Segment, box orb.Bound) []geom.Segment {
	for _, polygon := range s.world.Obstacles {
		for _, ring := range polygon {
			s.looks += len(ring)
			for i, a := range ring {
				if b := ring[(i+1)%len(ring)]; box.Intersects(a.Bound().Extend(b)) {
					sides = append(sides, geom.Segment{A: geom.From(a), B: geom.From(b)})
				}
			}
		}
	}
	return sides
}

// hides reports whether it is sure that no point of one segment sees a target at any point of
// another. It is, if all the lines are solid at one fraction of their way, and all free at a later one.
func (s *sight) hides(robot, target geom.Segment) bool {
	// uniform reports whether one state holds for the points at a fraction of every line.
	uniform := func(f float64) bool {
		var corners orb.MultiPoint
		for _, from := range [2]geom.Vec{robot.A, robot.B} {
			corners = append(corners, from.Lerp(target.A, f).Array(), from.Lerp(target.B, f).Array())
		}
		box := corners.Bound().Pad(32 * placeTolerance)
		return !slices.ContainsFunc(s.appendPolygonSides(s.cellSides(box), box), func(e geom.Segment) bool {
			return box.Intersects(orb.Point(e.A.Array()).Bound().Extend(e.B.Array())) // a cell's side may lie short of it
		})
	}
	from, to := robot.A.Lerp(robot.B, 0.5), target.A.Lerp(target.B, 0.5)
	if g := s.world.Grid; g != nil {
		if max(robot.A.Dist(robot.B), target.A.Dist(target.B)) > 16*g.Resolution {
			return false // a box of that many cells is not worth the look
		}
		if s.body > 0 && (s.inscribed(cellAt(g, to.Array())) || !uniform(1)) {
			return false // it may be seen through its own mark
		}
	}
	stretches := s.solidStretches(from, to)
	for i, solid := range stretches {
		free := geom.Range{Lo: solid.Hi, Hi: 1}
		if i+1 < len(stretches) {
			free.Hi = stretches[i+1].Lo
		}
		if free.Lo < free.Hi && uniform(free.At(0.5)) && (uniform(solid.At(0.5)) || uniform(solid.At(0.25)) || uniform(solid.At(0.75))) {
			return true
		}
	}
	return false
}
