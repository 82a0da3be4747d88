package sense

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/robot/sense/tf"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

// Limits on observations, far above real use.
const (
	maxIDLength = 1024      // bytes, as in files
	maxDwell    = 1_000_000 // seconds
	maxFuture   = 10_000    // waypoints of one target
	maxOpen     = 100       // spans of one target
)

// These keep an observation within what the planner takes, so that one target cannot fail a whole request.
const (
	maxTime = 1e10
	minStep = 1e-3 // seconds between waypoints
)

// check says what is wrong with an observation, if anything.
func (l Limits) check(now float64, s msg.Observation) error {
	// These comparisons are written so that NaN fails them.
	onEarth := func(v msg.Vector) bool {
		return max(math.Abs(v[0]), math.Abs(v[1]), math.Abs(v[2])) <= 0.9*space.MaxCoordinate
	}
	if err := tf.CheckStamp(now, s.Time); err != nil {
		return err
	}
	switch {
	case len(s.ID) > maxIDLength:
		return fmt.Errorf("its id is longer than %d bytes", maxIDLength)
	case len(s.Future) > maxFuture || len(s.Open) > maxOpen:
		return fmt.Errorf("it has more than %d waypoints or %d intervals", maxFuture, maxOpen)
	case now-s.Time > l.TargetTimeout && len(s.Future) == 0:
		return fmt.Errorf("its stamp is %.1f s old, which is more than target_timeout; synchronise the clocks", now-s.Time)
	case !onEarth(s.Position):
		return fmt.Errorf("its position is %v", s.Position)
	case s.Velocity != nil && !(math.Hypot(math.Hypot(s.Velocity[0], s.Velocity[1]), s.Velocity[2]) <= l.MaxTargetSpeed):
		return fmt.Errorf("its velocity is %v, and max_target_speed is %g", *s.Velocity, l.MaxTargetSpeed)
	case !(s.Dwell >= 0 && s.Dwell <= maxDwell):
		return fmt.Errorf("its dwell is %g, and must be from 0 to %d s", s.Dwell, maxDwell)
	case s.Priority != 0 && !(s.Priority >= planner.MinPriority && s.Priority <= planner.MaxPriority):
		return fmt.Errorf("it has the priority %g, which must be from %g to %g", s.Priority, planner.MinPriority, planner.MaxPriority)
	case slices.ContainsFunc(s.Open, func(o msg.Span) bool { return !(o.Start <= cmp.Or(o.End, maxTime) && o.Start <= maxTime) }):
		return errors.New("one of its intervals ends before it starts")
	case slices.ContainsFunc(s.Future, func(w msg.Waypoint) bool { return !onEarth(w.Position) || !(math.Abs(w.Time) <= maxTime) }):
		return errors.New("its future holds a number that is not finite, or too large")
	case len(s.Future) > 0 && !slices.ContainsFunc(s.Future, func(w msg.Waypoint) bool { return w.Time >= s.Time-l.TargetTimeout }):
		return errors.New("its future lies in the past; give times on the clock, not from now")
	}
	return nil
}

// footprint returns the radius of the circle round a box as seen from above. It is zero without a box,
// and for one that cannot be in metres.
func footprint(box *msg.Box, transform msg.Transform) (radius float64) {
	const largest = 20 // metres
	if box == nil {
		return 0
	}
	rotation, err := box.Rotation.Unit()
	for _, sign := range [][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		corner := msg.Vector{sign[0] * box.Size[0] / 2, sign[1] * box.Size[1] / 2, box.Size[2] / 2}
		radius = max(radius, vec.Len(transform.Rotation.Rotate(rotation.Rotate(corner)).Point()))
	}
	if err != nil || !(radius <= largest) {
		return 0
	}
	return radius
}

// report returns a checked observation in the frame of planning.
func (l Limits) report(s msg.Observation, transform msg.Transform) targets.Report {
	sample := func(time float64, v msg.Vector) track.Sample {
		return track.Sample{Time: time, Position: transform.Apply(v).Point()}
	}
	r := targets.Report{ID: s.ID, Sample: sample(s.Time, s.Position), Terms: targets.Terms{Dwell: s.Dwell, Priority: cmp.Or(s.Priority, 1)}}
	r.Radius, r.Reach, r.Obstacle = cmp.Or(s.Radius, l.TargetRadius), cmp.Or(s.Reach, l.Reach), s.Obstacle
	if more := footprint(s.Box, transform) - r.Radius; r.Radius > 0 && more > 0 {
		r.Radius, r.Reach = r.Radius+more, r.Reach+more // the room between the two bodies stays
	}
	if s.Velocity != nil {
		r.Velocity = new(transform.Rotation.Rotate(*s.Velocity).Point())
	}
	for _, o := range s.Open {
		r.Open = append(r.Open, targets.Span{Start: o.Start, End: cmp.Or(o.End, math.Inf(1))})
	}
	for _, w := range s.Future {
		if w.Time >= s.Time+minStep {
			r.Future = append(r.Future, sample(w.Time, w.Position))
		}
	}
	slices.SortStableFunc(r.Future, func(a, b track.Sample) int { return cmp.Compare(a.Time, b.Time) })
	r.Future = slices.CompactFunc(r.Future, func(a, b track.Sample) bool { return math.Abs(a.Time-b.Time) < minStep })
	return r
}
