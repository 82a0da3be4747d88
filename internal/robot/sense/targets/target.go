package targets

import (
	"math"
	"sort"

	"github.com/paulmach/orb"

	"mtvg/planner"
	"mtvg/planner/track"
)

// Span is a closed span of time.
type Span struct{ Start, End float64 }

// Terms say what a meeting with a target takes and what it is worth.
type Terms struct {
	// Open, if not empty, holds the only times at which the target may be met.
	Open            []Span
	Dwell, Priority float64
	// Radius is that of its body, and Reach the distance from which it is met.
	Radius, Reach float64
	// Obstacle marks a body that is not to be met.
	Obstacle bool
}

// IsOpen reports whether the target may be met at time t.
func (m Terms) IsOpen(t float64) bool {
	for _, span := range m.Open {
		if span.Start <= t && t <= span.End {
			return true
		}
	}
	return len(m.Open) == 0
}

// Restrict returns the parts of windows in which the target may be met.
func (m Terms) Restrict(windows []planner.Window) []planner.Window {
	if len(m.Open) == 0 {
		return windows
	}
	var parts []planner.Window
	for _, w := range windows {
		for _, span := range m.Open {
			if start, end := math.Max(w.Start, span.Start), math.Min(w.End, span.End); start <= end {
				parts = append(parts, planner.Window{Start: start, End: end, Position: w.At(start), Velocity: w.Velocity})
			}
		}
	}
	return parts
}

// Target is what is known of one target. Nothing that it refers to is ever changed.
type Target struct {
	ID string
	Terms
	// Motion is the estimate at the time when the target was last seen.
	Motion track.Motion
	// Age is for how long it had been seen by then, in seconds.
	Age float64
	// VelocityError is by how much its recent predictions have erred for each second ahead, in m/s.
	VelocityError float64
	// Shift is how far jumps of the robot's localisation have carried it, in all.
	Shift orb.Point
	// Lost marks a target that is no longer seen, and is only expected.
	Lost bool
	// Future, if not empty, is where it is known to go from then on, in rising time.
	Future []track.Sample
}

// At returns the target's motion at a time.
func (t Target) At(time float64) track.Motion {
	m := t.Motion
	if len(t.Future) > 1 {
		i := 1 + sort.Search(len(t.Future)-2, func(i int) bool { return t.Future[i+1].Time > time })
		m = track.Estimate(t.Future[i-1 : i+1])
	}
	m.Time, m.Position = time, m.At(time)
	return m
}
