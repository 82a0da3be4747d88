package instance

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/planner"
)

// segment is one straight piece of a target's trajectory, and the window inside it.
type segment struct{ start, open, close, end float64 }

// windowsThrough draws a continuous trajectory that is at the meeting inside one of its
// windows, and in free space throughout all of them.
func (g *generator) windowsThrough(meeting planner.Waypoint) ([]planner.Window, bool) {
	segments, held := g.segments(meeting.Time)
	windows := make([]planner.Window, len(segments))
	ok := g.lay(&windows[held], segments[held], meeting.Time, meeting.Position)
	for i := held + 1; ok && i < len(segments); i++ {
		joint := segments[i].start
		ok = g.lay(&windows[i], segments[i], joint, windows[i-1].At(joint))
	}
	for i := held - 1; ok && i >= 0; i-- {
		joint := segments[i].end
		ok = g.lay(&windows[i], segments[i], joint, windows[i+1].At(joint))
	}
	return windows, ok
}

// segments draws the times of a trajectory such that the window at index held contains the
// meeting, and none opens before time zero. The paper leaves these distributions open:
// windows differ in length by up to three times, and a segment is up to twice its window.
func (g *generator) segments(meeting float64) (segments []segment, held int) {
	weights, total := make([]float64, g.Windows), 0.0
	for i := range weights {
		weights[i] = g.uniform(0.5, 1.5)
		total += weights[i]
	}
	now := 0.0
	for _, weight := range weights {
		length := g.WindowSum * weight / total
		spare := g.uniform(0, length)
		open := now + g.uniform(0, spare)
		segments = append(segments, segment{now, open, open + length, now + length + spare})
		now += length + spare
	}

	// Choose, evenly over the windows, the moment that is to become the meeting.
	first, allowed := segments[0].open, 0.0
	for _, s := range segments {
		allowed += max(0, min(s.close, first+meeting)-s.open)
	}
	rest := g.uniform(0, allowed)
	for ; held < len(segments)-1 && rest > segments[held].close-segments[held].open; held++ {
		rest -= segments[held].close - segments[held].open
	}
	shift := meeting - (segments[held].open + rest)
	for i, s := range segments {
		segments[i] = segment{s.start + shift, s.open + shift, s.close + shift, s.end + shift}
	}
	return segments, held
}

// lay draws velocities for a segment that is at p at time t, until its window is in free space.
// The paper leaves this open too. It favours slow targets in long windows.
func (g *generator) lay(w *planner.Window, s segment, t float64, p orb.Point) bool {
	for range windowTries {
		speed := g.uniform(g.MaxSpeed/8, g.MaxSpeed/4)
		sin, cos := math.Sincos(g.uniform(0, 2*math.Pi))
		*w = during(planner.Window{Start: t, Position: p, Velocity: orb.Point{speed * cos, speed * sin}}, s.open, s.close)
		if g.space.Reach(w.Position, w.At(w.End)) == 1 {
			return true
		}
	}
	return false
}

// shorten shrinks each window towards a random time in it, or towards the witness's meeting.
func (g *generator) shorten(windows []planner.Window, meeting float64) {
	scale := g.ShortenTo / g.WindowSum
	for i, w := range windows {
		anchor := g.uniform(w.Start, w.End)
		if w.Start <= meeting && meeting <= w.End {
			anchor = meeting
		}
		windows[i] = during(w, anchor-scale*(anchor-w.Start), anchor+scale*(w.End-anchor))
	}
}

// split cuts each window at random times.
func (g *generator) split(windows []planner.Window) []planner.Window {
	var parts []planner.Window
	for _, w := range windows {
		cuts := []float64{w.Start, w.End}
		for range g.Split - 1 {
			cuts = append(cuts, g.uniform(w.Start, w.End))
		}
		slices.Sort(cuts)
		for i := range g.Split {
			parts = append(parts, during(w, cuts[i], cuts[i+1]))
		}
	}
	return parts
}

// during returns the same motion over other times.
func during(w planner.Window, start, end float64) planner.Window {
	return planner.Window{Start: start, End: end, Position: w.At(start), Velocity: w.Velocity}
}
