package dash

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner"
)

const (
	// lookAhead is how many seconds First looks ahead. A meeting that far off counts for 1/e of one now.
	lookAhead = 15.0
	// doubt is the time, in seconds, before a window's end in which the target may be gone already.
	doubt = 0.5
	// beamWidth is how many sequences of each length are carried on, and maxTargets how many of the
	// nearest targets they are made of.
	beamWidth, maxTargets = 20, 32
)

// sequence is some meetings in turn, and the robot after them.
type sequence struct {
	State
	first int
	met   uint64 // by rank of distance
	worth float64
}

// First returns the index of the target that begins the best sequence of meetings, found by beam search,
// or -1 if none can be met soon. Only each target's first window counts, and priorities must be
// positive. The weight scales the worth of each target as the first, and open says whether a
// straight way can be driven.
func (r Robot) First(from State, targets []planner.Target, weight func(int) float64, open func(a, b orb.Point) bool) int {
	near := nearest(from, targets)
	best := sequence{State: from, first: -1}
	for level := []sequence{best}; len(level) > 0; {
		var longer []sequence
		for _, s := range level {
			for rank, i := range near {
				if s.met&(1<<rank) != 0 {
					continue
				}
				state, worth := r.visit(s.State, targets[i], from.Time)
				next := sequence{state, s.first, s.met | 1<<rank, s.worth + worth}
				if s.first < 0 {
					next.first, next.worth = i, worth*weight(i)
				}
				if worth > 0 && open(s.Position, state.Position) {
					longer = append(longer, next)
				}
			}
		}
		slices.SortStableFunc(longer, func(a, b sequence) int { return cmp.Compare(b.worth, a.worth) })
		if level = longer[:min(len(longer), beamWidth)]; len(level) > 0 && level[0].worth > best.worth {
			best = level[0]
		}
	}
	return best.first
}

// nearest returns the indices of the nearest targets that have a window.
func nearest(from State, targets []planner.Target) (near []int) {
	for i, t := range targets {
		if len(t.Windows) > 0 {
			near = append(near, i)
		}
	}
	distance := func(i int) float64 { return vec.Dist(from.Position, targets[i].Windows[0].Position) }
	slices.SortStableFunc(near, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
	return near[:min(len(near), maxTargets)]
}

// visit returns the robot after a meeting and its dwell, and what that is worth at the time now: zero if
// it cannot happen.
func (r Robot) visit(from State, t planner.Target, now float64) (State, float64) {
	w := t.Windows[0]
	last := w.End - t.Dwell
	w.End = min(last, now+lookAhead)
	s, ok := r.Meet(from, w)
	if !ok {
		return s, 0
	}
	worth := t.Priority * math.Exp((now-s.Time)/lookAhead) * min(1, (1+(last-s.Time)/doubt)/2)
	if t.Dwell > 0 {
		s = State{s.Time + t.Dwell, w.At(s.Time + t.Dwell), vec.Limit(w.Velocity, r.MaxSpeed)}
	}
	return s, worth
}
