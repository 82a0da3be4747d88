package usable

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/geom"
	"mtvg/internal/experiment/instance"
	"mtvg/planner"
)

func generate(t *testing.T, spec instance.Spec) (*instance.Instance, planner.Problem) {
	t.Helper()
	in, err := instance.Generate(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	p, err := in.Prepare(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return in, p
}

// bisect returns the time nearest to best, on the way to worst, at which the robot can be
// in the window if it is at a place at time t, before (sign 1) or after (sign -1).
func bisect(p planner.Problem, place orb.Point, t float64, w planner.Window, best, worst, sign float64) (float64, bool) {
	inTime := func(s float64) bool {
		path, ok := p.Space.Path(place, w.At(s))
		return ok && planar.Length(path) <= p.MaxSpeed*sign*(s-t)
	}
	if !inTime(worst) {
		return 0, false
	}
	if inTime(best) {
		return best, true
	}
	for range 30 {
		if middle := (best + worst) / 2; inTime(middle) {
			worst = middle
		} else {
			best = middle
		}
	}
	return worst, true
}

// slowIntervals is appendix A as written: the unmerged intervals of every sequence of windows.
func slowIntervals(p planner.Problem) [][]geom.Range {
	type visit struct {
		target   int
		window   planner.Window
		earliest float64
	}
	spans := make([][]geom.Range, len(p.Targets))
	var extend func(sequence []visit, place orb.Point, now float64)
	extend = func(sequence []visit, place orb.Point, now float64) {
		if len(sequence) == len(p.Targets) {
			var latest float64
			for i, v := range slices.Backward(sequence) {
				if i == len(sequence)-1 {
					latest = v.window.End
				} else {
					latest, _ = bisect(p, sequence[i+1].window.At(latest), latest, v.window, v.window.End, v.window.Start, -1)
				}
				spans[v.target] = append(spans[v.target], geom.Range{Lo: v.earliest, Hi: latest})
			}
		}
		for i, target := range p.Targets {
			if slices.ContainsFunc(sequence, func(v visit) bool { return v.target == i }) {
				continue
			}
			for _, w := range target.Windows {
				if t, ok := bisect(p, place, now, w, w.Start, w.End, 1); ok {
					extend(append(sequence, visit{i, w, t}), w.At(t), t)
				}
			}
		}
	}
	extend(nil, p.Start, p.StartTime)
	return spans
}

func TestIntervalsMatchEverySequence(t *testing.T) {
	gaps := 0
	for seed := range 12 {
		spec := instance.Default()
		spec.Seed, spec.Targets, spec.Cells, spec.Resolution = uint64(seed), 3+seed%3, 10, 10
		spec.Windows, spec.WindowSum = 1+seed%2, float64(6+4*seed)
		_, p := generate(t, spec)
		got, err := Intervals(t.Context(), p)
		if err != nil {
			t.Fatal(err)
		}
		for i, spans := range slowIntervals(p) {
			want := merge(spans)
			gaps += len(want) - 1
			if len(want) == 0 || !slices.EqualFunc(got[i], want, func(a, b geom.Range) bool { return math.Abs(a.Lo-b.Lo)+math.Abs(a.Hi-b.Hi) < 1e-5 }) {
				t.Errorf("%s: target %d has %v, want %v", spec.Flags(), i, got[i], want)
			}
		}
	}
	if gaps == 0 {
		t.Error("no target had two intervals, so the instances test too little")
	}
}

func TestTheWitnessIsUsable(t *testing.T) {
	spec := instance.Default()
	spec.Targets, spec.WindowSum = MaxTargets, 6
	in, p := generate(t, spec)
	intervals, err := Intervals(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	for i, time := range in.Witness {
		if !slices.ContainsFunc(intervals[i], func(r geom.Range) bool { return r.Has(time) }) {
			t.Errorf("target %d is met at %g, outside %v", i, time, intervals[i])
		}
	}

	p.MaxSpeed = 1
	if intervals, err = Intervals(t.Context(), p); err != nil || len(slices.Concat(intervals...)) != 0 {
		t.Errorf("without a tour: got %v, %v", intervals, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Intervals(ctx, p); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

func TestMinFractionOfMergedSpans(t *testing.T) {
	p := planner.Problem{Targets: []planner.Target{
		{Windows: []planner.Window{{Start: 0, End: 2}}},
		{Windows: []planner.Window{{Start: 0, End: 8}, {Start: 10, End: 22}}},
	}}
	merged := merge([]geom.Range{{Lo: 11, Hi: 12}, {Lo: 1, Hi: 4}, {Lo: 2, Hi: 3}, {Lo: 4, Hi: 5}})
	if want := []geom.Range{{Lo: 1, Hi: 5}, {Lo: 11, Hi: 12}}; !slices.Equal(merged, want) {
		t.Errorf("merged to %v, want %v", merged, want)
	}
	if got := MinFraction(p, [][]geom.Range{{{Lo: 0, Hi: 1}}, merged}); got != 0.25 {
		t.Errorf("got %g, want 0.25", got)
	}
}
