package track

import (
	"slices"
	"sort"

	"mtvg/planner"
)

const (
	// rounding is the least tolerance, in metres: a few steps of a time since 1970, at walking pace.
	rounding = 1e-6
	// maxRounds bounds Lawson's iteration. What is undecided by then lies within about 1% of the
	// tolerance, and counts as not fitting.
	maxRounds = 100
)

// Fit cuts a track, taken as straight between its samples, into the fewest windows that stay
// within the tolerance of it at every moment. The windows follow each other without a gap in
// time, and begin and end at times of samples. One sample gives a window of one instant.
//
// Every part of a stretch that fits also fits, so taking the longest stretch each time gives the
// fewest. Doing that from both ends gives a range for each cut, and the cut is made at the sharpest
// turn in that range: a track that has sharp corners is cut at them.
func Fit(samples []Sample, tolerance float64) []planner.Window {
	samples = tidy(samples)
	if len(samples) < 2 {
		if len(samples) == 0 {
			return nil
		}
		return []planner.Window{chord(samples[0], samples[0])}
	}
	f := fitter{samples: samples, tolerance: rounding}
	if tolerance > rounding {
		f.tolerance = tolerance
	}
	last := len(samples) - 1

	var earliest []int // for each cut, the first sample from which the rest needs no extra window
	for i := last; i > 0; i = f.reach(i, -1) {
		earliest = append(earliest, i)
	}
	slices.Reverse(earliest)

	var windows []planner.Window
	for from := 0; from < last; {
		to := f.reach(from, 1)
		w, _ := f.window(from, to)
		if k := len(windows); to < last && k < len(earliest) && from < earliest[k] && earliest[k] < to {
			corner := f.sharpest(earliest[k], to)
			if shorter, ok := f.window(from, corner); ok {
				w, to = shorter, corner
			}
		}
		windows, from = append(windows, w), to
	}
	return windows
}

type fitter struct {
	samples   []Sample
	tolerance float64
	weights   []float64
}

// reach returns the farthest sample in a direction (1 or -1) that shares a window with sample i.
func (f *fitter) reach(i, direction int) int {
	room := i
	if direction > 0 {
		room = len(f.samples) - 1 - i
	}
	fails := func(steps int) bool {
		j := i + direction*steps
		_, ok := f.window(min(i, j), max(i, j))
		return !ok
	}
	good := 1
	for 2*good <= room && !fails(2*good) {
		good *= 2
	}
	good += sort.Search(min(good-1, room-good), func(more int) bool { return fails(good + more + 1) })
	return i + direction*good
}

// sharpest returns the sample in [from, to] that lies farthest from the chord between their neighbours.
func (f *fitter) sharpest(from, to int) int {
	across := chord(f.samples[from-1], f.samples[to+1])
	best := to
	for i := from; i < to; i++ {
		if miss(across, f.samples[i]) > miss(across, f.samples[best]) {
			best = i
		}
	}
	return best
}

// window returns a window within the tolerance of samples from to to, if there is one. It prefers
// the chord, which joins its neighbours. Otherwise it runs Lawson's iteration for the line of least
// greatest error: with any weights, the best line's weighted mean error is a lower bound on that.
func (f *fitter) window(from, to int) (planner.Window, bool) {
	stretch := f.samples[from : to+1]
	w := chord(stretch[0], stretch[len(stretch)-1])
	strays := func(limit float64) bool {
		return slices.ContainsFunc(stretch, func(s Sample) bool { return !(miss(w, s) <= limit) })
	}
	if to-from == 1 || !strays(f.tolerance) {
		return w, true
	}
	// A line that fits is within the tolerance of the chord's ends, and so of all the chord.
	if strays(2*f.tolerance + rounding) {
		return w, false
	}
	f.weights = f.weights[:0]
	for range stretch {
		f.weights = append(f.weights, 1)
	}
	for range maxRounds {
		r := regression{origin: stretch[0]}
		for i, s := range stretch {
			r.add(s, f.weights[i])
		}
		line := r.line()
		var worst, squares float64
		for i, s := range stretch {
			e := miss(line, s) / f.tolerance
			worst = max(worst, e)
			squares += f.weights[i] * e * e
			f.weights[i] = max(f.weights[i]*e/r.w, 1e-30) // the floor keeps clear of slow denormals
		}
		if worst <= 1 {
			line.End = w.End
			return line, true
		}
		if !(squares <= r.w) {
			break
		}
	}
	return w, false
}
