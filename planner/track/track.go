package track

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"

	"mtvg/planner"
)

// Sample is where a target is at one time.
type Sample struct {
	Time     float64
	Position orb.Point
}

// Settings steer Windows. Start from Defaults: zero means zero in every field.
type Settings struct {
	// Tolerance is how far a window may lie from a known future, in metres.
	Tolerance float64
	// Horizon is how long after the present a history is carried on. It may be math.Inf(1).
	Horizon float64
	// MaxAge is how long before the present a history may end without the target counting as gone.
	MaxAge float64
}

// Defaults returns a tolerance of 0.05 m, a horizon of 60 s and a greatest age of 2 s.
func Defaults() Settings { return Settings{Tolerance: 0.05, Horizon: 60, MaxAge: 2} }

// Windows returns the windows of a track from the time now on.
//
// A track with a sample after now is a known future, and is fitted. Any other is a history: its
// motion is estimated and carried on to the horizon. A history that ended more than MaxAge ago
// has no windows.
func Windows(samples []Sample, now float64, s Settings) []planner.Window {
	samples = tidy(samples)
	if len(samples) == 0 {
		return nil
	}
	next := sort.Search(len(samples), func(i int) bool { return samples[i].Time > now })
	switch {
	case next == 0:
		return Fit(samples, s.Tolerance)
	case next < len(samples):
		present := Sample{now, chord(samples[next-1], samples[next]).At(now)}
		return Fit(append([]Sample{present}, samples[next:]...), s.Tolerance)
	case now-samples[next-1].Time <= s.MaxAge:
		m := Estimate(samples)
		return []planner.Window{{Start: now, End: now + s.Horizon, Position: m.At(now), Velocity: m.Velocity}}
	}
	return nil
}

// tidy returns finite samples in strictly rising time: the input itself if it is so already.
func tidy(samples []Sample) []Sample {
	clean := true
	for i := 0; clean && i < len(samples); i++ {
		clean = samples[i].finite() && (i == 0 || samples[i-1].Time < samples[i].Time)
	}
	if clean {
		return samples
	}
	samples = slices.DeleteFunc(slices.Clone(samples), func(s Sample) bool { return !s.finite() })
	slices.Reverse(samples) // so that compacting keeps the last of equals
	slices.SortStableFunc(samples, func(a, b Sample) int { return cmp.Compare(a.Time, b.Time) })
	return slices.CompactFunc(samples, func(a, b Sample) bool { return a.Time == b.Time })
}

func (s Sample) finite() bool {
	return math.Abs(s.Time)+math.Abs(s.Position[0])+math.Abs(s.Position[1]) < math.Inf(1)
}

// chord returns the window that runs from one sample to a later one.
func chord(a, b Sample) planner.Window {
	w := planner.Window{Start: a.Time, End: b.Time, Position: a.Position}
	if span := b.Time - a.Time; span > 0 {
		w.Velocity = orb.Point{(b.Position[0] - a.Position[0]) / span, (b.Position[1] - a.Position[1]) / span}
	}
	return w
}
