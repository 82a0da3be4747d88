package usable

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/visibility"
	"mtvg/planner"
)

// MaxTargets is how many targets a set holds.
const MaxTargets = 64

// tableBytes is far more than the legs between the windows of MaxTargets targets take.
const tableBytes = 1 << 30

// Intervals returns each target's maximal usable intervals, in order of time; there are
// none if there is no tour. The problem must be of the kind that package instance makes,
// with a Space and at most MaxTargets targets. The only error is the context's.
func Intervals(ctx context.Context, p planner.Problem) ([][]geom.Range, error) {
	s := newDynamicProgramme(p)
	layers := []layer{{state{windowNode: depot}: {Lo: p.StartTime}}}
	for range p.Targets {
		next, err := s.forward(ctx, layers[len(layers)-1])
		if err != nil {
			return nil, err
		}
		layers = append(layers, next)
	}

	intervals := make([][]geom.Range, len(p.Targets))
	var later layer
	for _, current := range slices.Backward(layers[1:]) {
		if err := s.backward(ctx, current, later); err != nil {
			return nil, err
		}
		for at, span := range current {
			intervals[s.target[at.windowNode]] = append(intervals[s.target[at.windowNode]], span)
		}
		later = current
	}
	for i := range intervals {
		intervals[i] = merge(intervals[i])
	}
	return intervals, nil
}

// MinFraction returns the least share of a target's window time that its intervals cover.
func MinFraction(p planner.Problem, intervals [][]geom.Range) float64 {
	least := 1.0
	for i, target := range p.Targets {
		usable, total := 0.0, 0.0
		for _, span := range intervals[i] {
			usable += span.Hi - span.Lo
		}
		for _, w := range target.Windows {
			total += w.End - w.Start
		}
		least = min(least, usable/total)
	}
	return least
}

// depot is the number of the start's window node.
const depot = 0

// state is a stage of a tour: the targets met, as bits, and the window node of the last.
type state struct {
	met        uint64
	windowNode int
}

// layer holds the states that have met equally many targets, each with the span from its
// earliest arrival to its latest departure.
type layer map[state]geom.Range

type dynamicProgramme struct {
	legs    *leg.Table
	targets int
	target  []int       // by window node
	last    [][]float64 // by window node and target: the latest departure that can still meet it
}

func newDynamicProgramme(p planner.Problem) *dynamicProgramme {
	_, graph := visibility.Unwrap(p.Space)
	s := &dynamicProgramme{targets: len(p.Targets), target: []int{-1}}
	windowNodes := []*leg.WindowNode{leg.Stand(graph, geom.From(p.Start))}
	for i, target := range p.Targets {
		for _, w := range target.Windows {
			for _, windowNode := range leg.Cut(graph, geom.From(w.Position), geom.From(w.Velocity), geom.Range{Lo: w.Start, Hi: w.End}) {
				windowNodes, s.target = append(windowNodes, windowNode), append(s.target, i)
			}
		}
	}
	s.legs = leg.NewTable(graph, windowNodes, p.MaxSpeed, tableBytes)
	s.last = make([][]float64, len(windowNodes))
	for from := 1; from < len(windowNodes); from++ {
		s.last[from] = slices.Repeat([]float64{math.Inf(-1)}, s.targets)
		for to := 1; to < len(windowNodes); to++ {
			s.last[from][s.target[to]] = max(s.last[from][s.target[to]], s.latestDeparture(from, to, windowNodes[to].During.Hi))
		}
	}
	return s
}

func (s *dynamicProgramme) latestDeparture(from, to int, arrival float64) float64 {
	return s.legs.Meet(to, arrival, from, s.legs.WindowNodes[from].During, leg.Backward)
}

// successors yields the states that meet one more target.
func (s *dynamicProgramme) successors(at state) iter.Seq[state] {
	return func(yield func(state) bool) {
		for windowNode := 1; windowNode < len(s.target); windowNode++ {
			if bit := uint64(1) << s.target[windowNode]; at.met&bit == 0 && !yield(state{at.met | bit, windowNode}) {
				return
			}
		}
	}
}

// deadline returns the time after which some target that is left is out of reach: the paper's lookahead.
func (s *dynamicProgramme) deadline(at state) float64 {
	deadline := s.legs.WindowNodes[at.windowNode].During.Hi
	for target, last := range s.last[at.windowNode] {
		if at.met&(1<<target) == 0 {
			deadline = min(deadline, last)
		}
	}
	return deadline
}

// forward returns the next layer, with its earliest arrivals.
func (s *dynamicProgramme) forward(ctx context.Context, current layer) (layer, error) {
	next := layer{}
	for at, span := range current {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for to := range s.successors(at) {
			within := geom.Range{Lo: s.legs.WindowNodes[to.windowNode].During.Lo, Hi: s.deadline(to)}
			if known, ok := next[to]; ok {
				within.Hi = known.Lo
			}
			if arrival := s.legs.Meet(at.windowNode, span.Lo, to.windowNode, within, leg.Forward); arrival <= within.Hi {
				next[to] = geom.Range{Lo: arrival}
			}
		}
	}
	return next, nil
}

// backward sets a layer's latest departures from the later layer's, and drops the states
// that complete no tour. After the last layer, whose later one is nil, the depot waits for ever.
func (s *dynamicProgramme) backward(ctx context.Context, current, later layer) error {
	for at, span := range current {
		if err := ctx.Err(); err != nil {
			return err
		}
		span.Hi = math.Inf(-1)
		if later == nil {
			span.Hi = s.legs.WindowNodes[at.windowNode].During.Hi
		}
		for to := range s.successors(at) {
			if next, ok := later[to]; ok {
				span.Hi = max(span.Hi, s.latestDeparture(at.windowNode, to.windowNode, next.Hi))
			}
		}
		current[at] = span
		if span.Empty() {
			delete(current, at)
		}
	}
	return nil
}

// merge joins the spans that touch.
func merge(spans []geom.Range) []geom.Range {
	slices.SortFunc(spans, func(a, b geom.Range) int { return cmp.Compare(a.Lo, b.Lo) })
	var merged []geom.Range
	for _, span := range spans {
		if last := len(merged) - 1; last >= 0 && span.Lo <= merged[last].Hi {
			merged[last].Hi = max(merged[last].Hi, span.Hi)
		} else {
			merged = append(merged, span)
		}
	}
	return merged
}
