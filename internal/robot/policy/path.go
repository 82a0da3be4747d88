package policy

import (
	"math"
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner"
)

const (
	// pathSpacing and legSpacing are the greatest distances between poses, in metres, less a little for rounding.
	pathSpacing, legSpacing = 0.0999, 0.05
	// samePlace is the distance, in metres, under which two points give no heading.
	samePlace = 1e-6
	// maxPathLength bounds a path, in metres, and so its poses to a million.
	maxPathLength = 100_000
)

// timedPath returns a trajectory as poses.
func timedPath(frame string, trajectory []planner.Waypoint) (msg.Path, error) {
	length := 0.0
	for i := 1; i < len(trajectory); i++ {
		length += vec.Dist(trajectory[i-1].Position, trajectory[i].Position)
	}
	if length > maxPathLength {
		return msg.Path{}, msg.Fail(msg.InvalidRequest, "The tour is %.0f km long, and the limit is %d km. Check the targets' frames and units.",
			length/1000, maxPathLength/1000)
	}
	return msg.Path{Frame: frame, Poses: poses(trajectory, pathSpacing)}, nil
}

// poses returns every waypoint, and enough poses between them. Each heads the way the robot next moves,
// or else the way it last moved.
func poses(trajectory []planner.Waypoint, spacing float64) []msg.Pose {
	var out []msg.Pose
	headless, yaw := 0, 0.0 // the poses from this index on have no heading yet
	for i, a := range trajectory {
		if i == 0 || a != trajectory[i-1] {
			out = append(out, msg.Pose{Time: a.Time, Position: a.Position, Yaw: yaw})
		}
		b := trajectory[min(i+1, len(trajectory)-1)]
		length := vec.Dist(a.Position, b.Position)
		if length < samePlace {
			continue
		}
		steps := math.Ceil(length / spacing)
		for k := 1.0; k < steps; k++ {
			out = append(out, msg.Pose{Time: a.Time + (b.Time-a.Time)*k/steps, Position: vec.Lerp(a.Position, b.Position, k/steps)})
		}
		for yaw = vec.Angle(vec.Sub(b.Position, a.Position)); headless < len(out); headless++ {
			out[headless].Yaw = yaw
		}
	}
	return out
}

// Leg returns a tour from the visit before an index to the visit at it, or to the finish, without times.
func Leg(frame string, plan planner.Plan, next int) msg.Path {
	from, to := math.Inf(-1), math.Inf(1)
	if next < len(plan.Visits) {
		to = plan.Visits[next].Time
	}
	if next > 0 && next <= len(plan.Visits) {
		from = plan.Visits[next-1].Time
	}
	var part []planner.Waypoint
	for _, w := range plan.Trajectory {
		if time := min(max(w.Time, from), to); time != w.Time {
			w.Position = plan.At(time)
		}
		part = append(part, planner.Waypoint{Position: w.Position})
	}
	part = slices.CompactFunc(part, func(a, b planner.Waypoint) bool { return vec.Dist(a.Position, b.Position) < 10*samePlace })
	return msg.Path{Frame: frame, Poses: poses(part, legSpacing)}
}
