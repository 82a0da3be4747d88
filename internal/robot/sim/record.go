package sim

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sim/recording"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// decision returns a tour for the replay, with its times moved from the node's clock to the scenario's.
func decision(t msg.Tour, shift float64) recording.Decision {
	d := recording.Decision{Time: t.Time + shift, Cause: t.Cause, Plan: t.Plan}
	d.Plan.FinishTime += shift
	d.Plan.LowerBound += shift
	d.Plan.Visits, d.Plan.Trajectory = slices.Clone(t.Plan.Visits), slices.Clone(t.Plan.Trajectory)
	for i := range d.Plan.Visits {
		d.Plan.Visits[i].Time += shift
		d.Plan.Visits[i].Latest += shift
	}
	for i := range d.Plan.Trajectory {
		d.Plan.Trajectory[i].Time += shift
	}
	for _, target := range t.Targets {
		target.Windows = slices.Clone(target.Windows)
		for i := range target.Windows {
			target.Windows[i].Start += shift
			target.Windows[i].End += shift
		}
		d.Predictions = append(d.Predictions, target)
	}
	return d
}

// truths returns how a target moved between two times: one Truth for each span in which it existed.
func truths(t planner.Target, obstacle bool, from, to float64) []recording.Truth {
	var all []recording.Truth
	end := math.Inf(-1)
	for _, w := range slices.SortedStableFunc(slices.Values(t.Windows), func(a, b planner.Window) int { return cmp.Compare(a.Start, b.Start) }) {
		first, last := max(w.Start, from, end), min(w.End, to)
		if first > last {
			continue
		}
		if first > end {
			all = append(all, recording.Truth{ID: t.ID, Radius: t.Radius, Reach: t.Reach, Obstacle: obstacle})
		}
		path := &all[len(all)-1].Path
		if begin := w.At(first); first > end || vec.Dist(begin, (*path)[len(*path)-1].Position) > 1e-6 {
			*path = append(*path, planner.Waypoint{Time: first, Position: begin})
		}
		*path, end = append(*path, planner.Waypoint{Time: last, Position: w.At(last)}), last
	}
	return all
}
