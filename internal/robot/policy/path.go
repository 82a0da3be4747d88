package policy

import (
	"math"
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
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

// Leg returns a tour from the end of the visit before an index to the visit at it, or to the finish, without
// times. It has no hairpin where the tour allows for the robot's momentum, since Nav2 does that itself.
func Leg(tour msg.Tour, next int, free *space.Space) msg.Path {
	plan, from, to := tour.Plan, math.Inf(-1), math.Inf(1)
	if next < len(plan.Visits) {
		to = plan.Visits[next].Time
	}
	if next > 0 && next <= len(plan.Visits) {
		v := plan.Visits[next-1]
		from = v.Time
		if i := slices.IndexFunc(tour.Targets, func(t planner.Target) bool { return t.ID == v.Target }); i >= 0 {
			from = min(from+tour.Targets[i].Dwell, to)
		}
	}
	var part []planner.Waypoint
	for _, w := range plan.Trajectory {
		if time := min(max(w.Time, from), to); time != w.Time {
			w.Position = plan.At(time)
		}
		part = append(part, planner.Waypoint{Position: w.Position})
	}
	part = slices.CompactFunc(part, func(a, b planner.Waypoint) bool { return vec.Dist(a.Position, b.Position) < 10*samePlace })
	if len(part) > 2 && free != nil && turnsBack(part) {
		if line, ok := free.Path(part[0].Position, part[len(part)-1].Position); ok {
			part = part[:0]
			for _, p := range line {
				part = append(part, planner.Waypoint{Position: p})
			}
		}
	}
	return msg.Path{Frame: tour.Frame, Poses: poses(part, legSpacing)}
}

// turnsBack reports whether a line turns by more than a right angle anywhere.
func turnsBack(line []planner.Waypoint) bool {
	for i := 2; i < len(line); i++ {
		if vec.Dot(vec.Sub(line[i-1].Position, line[i-2].Position), vec.Sub(line[i].Position, line[i-1].Position)) < 0 {
			return true
		}
	}
	return false
}
