package baseline

import (
	"context"
	"fmt"
	"math"

	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/visibility"
	"mtvg/planner"
)

// depot is the index of the start in graph.points.
const depot = 0

// tableBytes bounds the memory for shortest paths. Each is asked for once, so little is needed.
const tableBytes = 64 << 20

// point is a target at one instant.
type point struct {
	planner.Waypoint
	target, window int
}

// arc is a leg that the robot can drive in time. Its cost includes the wait at its end.
type arc struct {
	from, to int32
	cost     float64
}

// graph is a generalised travelling salesman problem. Every arc but those to the depot
// goes forward in time, so every cycle passes the depot and no subtour needs forbidding.
type graph struct {
	targets int
	points  []point
	arcs    []arc
}

// newGraph samples each target at the given number of points.
func newGraph(ctx context.Context, p planner.Problem, perTarget int) (*graph, error) {
	g := &graph{targets: len(p.Targets)}
	g.points = []point{{Waypoint: planner.Waypoint{Time: p.StartTime, Position: p.Start}, target: -1}}
	for i, target := range p.Targets {
		g.points = append(g.points, sample(i, target.Windows, perTarget)...)
	}
	_, sight := visibility.Unwrap(p.Space)
	places := make([]*leg.WindowNode, len(g.points))
	for i, pt := range g.points {
		if places[i] = leg.Stand(sight, geom.From(pt.Position)); places[i] == nil {
			return nil, fmt.Errorf("the sampled point %v is not in free space", pt.Position)
		}
	}
	paths := leg.NewTable(sight, places, p.MaxSpeed, tableBytes)
	for i, from := range g.points {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for j, to := range g.points {
			switch span := to.Time - from.Time; {
			case from.target == to.target:
			case j == depot:
				if length := paths.Least(i, j); !math.IsInf(length, 1) {
					g.arcs = append(g.arcs, arc{int32(i), depot, length / p.MaxSpeed})
				}
			case span <= 0 && i != depot:
			case planar.Distance(from.Position, to.Position) <= span*p.MaxSpeed && paths.Least(i, j) <= span*p.MaxSpeed:
				g.arcs = append(g.arcs, arc{int32(i), int32(j), span})
			}
		}
	}
	return g, nil
}

// sample spaces points evenly over the windows laid end to end, from the first instant to the last.
func sample(target int, windows []planner.Window, count int) []point {
	total := 0.0
	for _, w := range windows {
		total += w.End - w.Start
	}
	points := make([]point, count)
	index, before := 0, 0.0 // the window reached, and the length of those before it
	for k := range points {
		along := total * float64(k) / float64(count-1)
		for index < len(windows)-1 && along > before+windows[index].End-windows[index].Start {
			before += windows[index].End - windows[index].Start
			index++
		}
		w := windows[index]
		t := min(w.Start+along-before, w.End)
		points[k] = point{planner.Waypoint{Time: t, Position: w.At(t)}, target, index}
	}
	return points
}
