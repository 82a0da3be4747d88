package tour

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/testtwin"
	"mtvg/internal/engine/visibility"
	"mtvg/planner/space"
)

// scatter returns a problem on a random grid, with windows from brief to always open.
func scatter(t *testing.T, random *rand.Rand, targets int) *Problem {
	s, err := space.Prepare(t.Context(), space.World{Grid: testtwin.RandomGrid(random, 16, 16, 0.1)})
	if err != nil {
		t.Fatal(err)
	}
	p := &Problem{Speed: 1, Finish: random.IntN(3) - 1}
	_, p.Graph = visibility.Unwrap(s)
	point := func() geom.Vec { return geom.Vec{X: 16 * random.Float64(), Y: 16 * random.Float64()} }
	for len(p.WindowNodes) < 2 {
		if c := leg.Stand(p.Graph, point()); c != nil && (len(p.WindowNodes) == 0 || c.Joins(p.WindowNodes[0].Piece)) {
			p.WindowNodes = append(p.WindowNodes, c)
		}
	}
	span, pace := []float64{15, 50, 400}[random.IntN(3)], []float64{0, 0.02, 0.15}[random.IntN(3)]
	for range targets {
		target := Target{Dwell: float64(random.IntN(3) / 2), Priority: 0.1 * float64(1+random.IntN(4))}
		for want := 1 + random.IntN(2); len(target.Slots) < want; {
			opens := max(80*random.Float64()-span/2, 0)
			velocity := geom.Vec{X: random.NormFloat64(), Y: random.NormFloat64()}.Scale(pace)
			for _, c := range leg.Cut(p.Graph, point(), velocity, geom.Range{Lo: opens, Hi: opens + span}) {
				if c.During.Hi-c.During.Lo > target.Dwell {
					slot := Slot{len(p.WindowNodes), len(p.WindowNodes), geom.Range{Lo: c.During.Lo, Hi: c.During.Hi - target.Dwell}}
					target.Slots, p.WindowNodes = append(target.Slots, slot), append(p.WindowNodes, c)
				}
			}
		}
		p.Targets = append(p.Targets, target)
	}
	return p
}

// everySet is the plain dynamic programme over sets, with nothing pruned.
func everySet(p *Problem) Tour {
	table := leg.NewTable(p.Graph, p.WindowNodes, p.Speed, 1<<30)
	best := None
	leaves := make([][]float64, 1<<len(p.Targets))
	for set := range leaves {
		leaves[set] = slices.Repeat([]float64{math.Inf(1)}, len(p.WindowNodes))
	}
	leaves[0][p.Start] = 0
	for set := range leaves {
		for from, leave := range leaves[set] {
			if math.IsInf(leave, 1) {
				continue
			}
			tour := Tour{Stops: make([]Stop, bits.OnesCount(uint(set))), Finish: leave}
			if p.Finish != Anywhere {
				tour.Finish = table.Meet(from, leave, p.Finish, p.WindowNodes[p.Finish].During, leg.Forward)
			}
			for i, target := range p.Targets {
				if set>>i&1 == 1 {
					tour.Priority += target.Priority
					continue
				}
				for _, to := range target.Slots {
					next := &leaves[set|1<<i][to.Departure]
					*next = min(*next, table.Meet(from, leave, to.Arrival, to.Times, leg.Forward)+target.Dwell)
				}
			}
			if tour.Finish <= p.due() && tour.betterThan(best) {
				best = tour
			}
		}
	}
	return best
}

// alone runs one search by itself, to its end.
func alone(t *testing.T, p *Problem, known Tour, run func(w *worker, m *model)) outcome {
	s := newSolver(t.Context(), []*Problem{p}, Options{Memory: 1 << 30})
	c, _ := s.reachable(byTable)
	m := c[0]
	w := newWorker(s.budget, func(w *worker) { run(w, m) })
	defer w.stop()
	for w.best = known; !w.finished; {
		w.run(portfolioTuning.longestTurn, nil)
	}
	return w.outcome
}

// The law: every search ends at the dynamic programme's optimum, and no bound on the way exceeds it.
func TestSearchesMatchDynamicProgramme(t *testing.T) {
	whole := 0
	for seed := range testtwin.Seeds(120) {
		random := rand.New(rand.NewPCG(seed, 0))
		p := scatter(t, random, 7+random.IntN(5))
		if seed%3 == 2 {
			p.Deadline = 25 + 70*random.Float64()
		}
		want := everySet(p)
		if !want.Exists() {
			continue
		}
		check := func(name string, got Tour, bound float64) {
			if ComparePriority(got.Priority, want.Priority) != 0 || math.Abs(got.Finish-want.Finish) > 2*TimeEpsilon || bound < got.Finish-2*TimeEpsilon {
				t.Fatalf("seed %d: %s meets %g by %g, bound %g; want %g by %g", seed, name, got.Priority, got.Finish, bound, want.Priority, want.Finish)
			}
		}
		result := Anytime(t.Context(), Options{Partial: true, Memory: 1 << 30, Progress: func(best Tour, bound float64) {
			if ComparePriority(best.Priority, want.Priority) == 0 && bound > want.Finish+2*TimeEpsilon {
				t.Fatalf("seed %d: the bound %g is beyond the optimum %g", seed, bound, want.Finish)
			}
		}}, p)
		check("the anytime search", result.Best, result.Bound)
		first := DepthFirst(t.Context(), Options{Memory: 1 << 30}, p)
		if first.Best.Exists() != (len(want.Stops) == len(p.Targets)) {
			t.Fatalf("seed %d: Algorithm 2 finds a tour: %v", seed, first.Best.Exists())
		}
		if !first.Best.Exists() {
			continue
		}
		whole++
		forward := alone(t, p, None, func(w *worker, m *model) { searchForward(w, m, 1<<30) })
		check("the forward search", forward.best, forward.bound)
		backward := alone(t, p, first.Best, func(w *worker, m *model) { searchBackward(w, m, 1<<30) })
		check("the backward search", backward.best, backward.bound)
		alone(t, p, None, func(w *worker, m *model) {
			if root := newHeldKarpBound(w, crew{m.finishingBy(want.Finish + TimeEpsilon)}, 1<<30, seed%2 == 0).root; root > want.Finish+TimeEpsilon {
				t.Errorf("seed %d: the trees' bound %g is beyond the optimum %g", seed, root, want.Finish)
			}
		})
	}
	if whole < 30 {
		t.Errorf("only %d problems had a whole tour", whole)
	}
}

// The law: the times that the local search keeps by edits are those of timing its tour afresh.
func TestLocalSearchKeepsTrueTimes(t *testing.T) {
	for seed := range testtwin.Seeds(12) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := scatter(t, random, 20+random.IntN(30))
		p.Deadline = 70 * float64(seed%2)
		s := newSolver(t.Context(), []*Problem{p}, Options{Memory: 1 << 30})
		c, _ := s.reachable(byTable)
		m := c[0]
		w := newWorker(s.budget, func(w *worker) { improve(w, c, firstTour(c, nil, s.budget), true, seed) })
		w.best = None
		for range 100 {
			w.run(3000, nil)
			if !w.best.Exists() {
				continue
			}
			fresh := m.follow(slices.Clone(w.best.Stops))
			if !(math.Abs(fresh.Finish-w.best.Finish) < TimeEpsilon) || !slices.EqualFunc(fresh.Stops, w.best.Stops, func(a, b Stop) bool {
				return math.Abs(a.Time-b.Time) < TimeEpsilon
			}) {
				t.Fatalf("seed %d: the tour is kept as ending at %g, but ends at %g", seed, w.best.Finish, fresh.Finish)
			}
		}
		w.stop()
	}
}

func TestFrontierKeepsTheBest(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		f := frontier{leftOut: math.Inf(1)}
		f.reset(1 + random.IntN(20))
		var all, kept []float64
		for range random.IntN(100) {
			all = append(all, float64(random.IntN(30)))
			f.add(child{score: all[len(all)-1]})
		}
		f.cut()
		for _, c := range f.children {
			kept = append(kept, c.score)
		}
		slices.Sort(all)
		slices.Sort(kept)
		all = append(all, math.Inf(1))
		if !slices.Equal(kept, all[:min(f.width, len(all)-1)]) || f.leftOut > all[len(kept)] {
			t.Fatalf("of %v, kept %v and left out %g", all, kept, f.leftOut)
		}
		before := f.leftOut
		f.reset(1)
		f.add(child{score: 40})
		f.add(child{score: 41})
		if f.leftOut != min(before, 41) {
			t.Fatalf("a later layer turned what was left out from %g to %g", before, f.leftOut)
		}
	}
}
