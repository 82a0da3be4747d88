package policy

import (
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

const (
	// standoffShare is the share of the capture radius by which a meeting may lie beside a target that is
	// in the inflated zone.
	standoffShare = 0.75
	// wallGap keeps a prediction that stops at a wall this far short of it, in metres, clear of rounding.
	wallGap = 1e-3
)

// Prediction is what a plan assumes of one target.
type Prediction struct {
	targets.Target
	Exit float64 // when it is expected to leave the tracker's view
	// Attending is true if the robot is with it, and has been for Served seconds of its dwell.
	Attending bool
	Served    float64

	halt float64 // when it is taken to stop
}

// DwellLeft returns how long the robot has yet to stay with the target. It does not stay with one that it only looks for.
func (p Prediction) DwellLeft() float64 {
	if p.Lost {
		return 0
	}
	return max(p.Dwell-p.Served, 0)
}

// Expected returns a lost target as it is expected at a time: gone straight on, but no farther than a wall.
func Expected(t targets.Target, now float64, free *space.Space) targets.Target {
	const near = 1.0 // metres: a target that was farther from free space is not held to it
	m := t.Motion
	from, ok := free.Nearest(m.Position, near)
	if way := vec.Scale(m.Velocity, now-m.Time); ok && way != (orb.Point{}) {
		if share := free.Reach(from, vec.Add(from, way)); share < 1 {
			t.Motion.Position, t.Motion.Velocity = vec.Step(from, way, max(share-wallGap/vec.Len(way), 0)), orb.Point{}
		}
	}
	return t
}

// at returns where the target is expected to be.
func (p Prediction) at(time float64) orb.Point { return p.At(min(time, p.halt)).Position }

// straight returns the windows of a target that keeps its velocity to the horizon, through whatever
// lies in its way, or follows its known future.
func (p *Prediction) straight(now float64, params Params) []planner.Window {
	p.halt = math.Inf(1)
	if len(p.Future) > 0 && p.Future[len(p.Future)-1].Time > now {
		return track.Windows(p.Future, now, track.Settings{Tolerance: params.FitTolerance})
	}
	m := p.At(now)
	w := planner.Window{Start: now, End: now + params.Horizon, Position: m.Position, Velocity: m.Velocity}
	if m.Velocity == (orb.Point{}) {
		w.End = math.Inf(1)
	}
	return []planner.Window{w}
}

// halting returns the windows of a target that stops at the first wall or at the horizon, and waits
// there. That is a guess, but it keeps the robot after a target until the target shows what it does
// instead. No window lasts past the target's expected exit, and one that outruns the robot does not
// wait at the horizon.
func (p *Prediction) halting(now float64, params Params, free *space.Space) []planner.Window {
	windows := p.straight(now, params)
	if len(p.Future) > 0 {
		return windows
	}
	w := windows[0]
	start, ok := free.Nearest(w.Position, max(standoffShare*params.CaptureRadius, p.Reach))
	if !ok {
		return windows
	}
	if p.Reach == 0 {
		w.Position = start
	}
	speed := vec.Len(w.Velocity)
	if speed == 0 {
		return []planner.Window{w}
	}
	waits := speed < params.MaxSpeed && p.Exit > w.End
	w.End = max(now, min(w.End, p.Exit))
	if reach := free.Reach(start, vec.Step(start, w.Velocity, w.End-now)); reach < 1 {
		w.End, waits = max(now, now+reach*(w.End-now)-wallGap/speed), true
	}
	if !waits {
		return []planner.Window{w}
	}
	p.halt = w.End
	return []planner.Window{w, {Start: w.End, End: max(w.End, p.Exit), Position: w.At(w.End)}}
}

func findPrediction(sorted []Prediction, id string) (Prediction, bool) {
	i, ok := slices.BinarySearchFunc(sorted, id, func(p Prediction, id string) int { return strings.Compare(p.ID, id) })
	if !ok {
		return Prediction{}, false
	}
	return sorted[i], true
}
