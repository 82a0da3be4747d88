package sim

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner/space"
)

// The lidar stands at the robot's centre, and sees all round. Its range and its noise are in metres.
const beams, lidarRange, lidarNoise = 720, 8.0, 0.005

// Scan returns what the lidar sees now, in the robot's frame: walls, unmapped obstacles, bodies and other robots.
func (w *World) Scan(frame string) msg.Scan {
	s := msg.Scan{
		Frame: frame, Time: w.robot.Time, AngleMin: -math.Pi, AngleIncrement: 2 * math.Pi / beams,
		RangeMin: 0.02, RangeMax: lidarRange, Ranges: make([]float32, beams),
	}
	origin := w.robot.Position
	view := origin.Bound().Pad(lidarRange)
	polygons := slices.DeleteFunc(slices.Concat(w.scenario.World.Obstacles, w.scenario.Unmapped), func(p orb.Polygon) bool { return !view.Intersects(p.Bound()) })
	var bodies []msg.Body
	for i := range w.things {
		if at, exists := w.things[i].at(w.robot.Time); exists && w.things[i].Radius > 0 && view.Contains(at) {
			bodies = append(bodies, msg.Body{Position: at, Radius: w.things[i].Radius})
		}
	}
	for _, o := range w.others {
		bodies = append(bodies, msg.Body{Position: o.robot.Position, Radius: o.scenario.World.Radius})
	}
	for i := range s.Ranges {
		ray := vec.Rotate(orb.Point{1, 0}, w.robot.Yaw+s.AngleMin+float64(i)*s.AngleIncrement)
		hit := castOnGrid(w.scenario.World.Grid, origin, ray)
		for _, p := range polygons {
			hit = min(hit, castOnPolygon(p, origin, ray))
		}
		for _, b := range bodies {
			hit = min(hit, castOnDisc(b.Position, b.Radius, origin, ray))
		}
		if hit >= lidarRange {
			hit = math.Inf(1)
		}
		s.Ranges[i] = float32(hit + lidarNoise*w.lidarNoise.NormFloat64())
	}
	return s
}

// castOnGrid walks a ray from cell to cell (Amanatides and Woo), and returns the distance to the first that
// is blocked, or +Inf.
func castOnGrid(g *space.Grid, origin, ray orb.Point) float64 {
	if g == nil {
		return math.Inf(1)
	}
	from, direction := g.ToCells(origin), vec.Rotate(ray, -g.Yaw)
	var cell, step [2]int
	var next, stride [2]float64
	for axis := range 2 {
		cell[axis], step[axis], stride[axis] = int(math.Floor(from[axis])), 1, 1/math.Abs(direction[axis])
		next[axis] = (float64(cell[axis]) + 1 - from[axis]) * stride[axis]
		if direction[axis] < 0 {
			step[axis], next[axis] = -1, (from[axis]-float64(cell[axis]))*stride[axis]
		}
	}
	for gone := 0.0; gone*g.Resolution < lidarRange && cell[0] >= 0 && cell[1] >= 0 && cell[0] < g.Width && cell[1] < g.Height; {
		if g.Cells[cell[1]*g.Width+cell[0]] == space.Blocked {
			return gone * g.Resolution
		}
		axis := 0
		if next[1] < next[0] {
			axis = 1
		}
		gone = next[axis]
		cell[axis], next[axis] = cell[axis]+step[axis], next[axis]+stride[axis]
	}
	return math.Inf(1)
}

func castOnPolygon(polygon orb.Polygon, origin, ray orb.Point) float64 {
	hit := math.Inf(1)
	for _, ring := range polygon {
		for i, a := range ring {
			side, offset := vec.Sub(ring[(i+1)%len(ring)], a), vec.Sub(a, origin)
			across := vec.Cross(ray, side)
			if distance, f := vec.Cross(offset, side)/across, vec.Cross(offset, ray)/across; distance >= 0 && f >= 0 && f <= 1 {
				hit = min(hit, distance)
			}
		}
	}
	return hit
}

func castOnDisc(centre orb.Point, radius float64, origin, ray orb.Point) float64 {
	offset := vec.Sub(centre, origin)
	along, across := vec.Dot(offset, ray), vec.Cross(offset, ray)
	if along < 0 || math.Abs(across) > radius {
		return math.Inf(1)
	}
	return max(along-math.Sqrt(radius*radius-across*across), 0)
}
