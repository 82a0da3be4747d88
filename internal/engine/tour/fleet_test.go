package tour

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/testtwin"
	"mtvg/internal/engine/visibility"
	"mtvg/planner/space"
)

// fleetOf returns some robots for a problem's targets. They differ in start, finish, speed and what they may meet, but for a twin.
func fleetOf(p *Problem, random *rand.Rand, count int) (robots []*Problem) {
	for range count {
		r := *p
		if len(robots) > 0 && random.IntN(3) > 0 {
			r.Start, r.Finish, r.Speed, r.StartTime = random.IntN(2), random.IntN(3)-1, 1+float64(random.IntN(2)), float64(random.IntN(2)*4)
			r.Targets = slices.Clone(p.Targets)
			r.Targets[random.IntN(len(r.Targets))].Slots = nil
		}
		robots = append(robots, &r)
	}
	return robots
}

// byItself runs one search of a crew, to its end.
func byItself(t *testing.T, robots []*Problem, run func(w *worker, c crew)) (outcome, crew) {
	s := newSolver(t.Context(), robots, Options{Memory: 1 << 30})
	c, bound := s.reachable(byTable)
	w := newWorker(s.budget, func(w *worker) { run(w, c) })
	defer w.stop()
	for w.best, w.bound = None, bound; !w.finished; {
		w.run(portfolioTuning.longestTurn, nil)
	}
	return w.outcome, c
}

// The laws: the tree of insertions ends where the partitions do, which the planner's tests hold against
// every share, and no forest's bound exceeds that.
func TestTheExactSearchesOfAFleetAgree(t *testing.T) {
	whole, bounded := 0, 0
	for seed := range testtwin.Seeds(60) {
		random := rand.New(rand.NewPCG(seed, 2))
		robots := fleetOf(scatter(t, random, 5+random.IntN(4)), random, 2+random.IntN(2))
		want, c := byItself(t, robots, func(w *worker, c crew) { searchPartitions(w, c, false, 1<<30) })
		got, _ := byItself(t, robots, searchInsertions)
		if got.best.Exists() != want.best.Exists() || math.Abs(got.best.Finish-want.best.Finish) > 2*TimeEpsilon || got.bound < got.best.Finish-2*TimeEpsilon {
			t.Fatalf("seed %d: the tree ends at %g with the bound %g, and the partitions at %g", seed, got.best.Finish, got.bound, want.best.Finish)
		}
		if !c.isWhole(want.best) {
			continue
		}
		whole++
		byItself(t, robots, func(w *worker, c crew) {
			narrow := c.each(func(m *model) *model { return m.finishingBy(want.best.Finish + TimeEpsilon) })
			if forest := newHeldKarpBound(w, narrow, 1<<30, true); forest != nil && forest.root > want.best.Finish+TimeEpsilon {
				t.Errorf("seed %d: the forests' bound %g is beyond the optimum %g", seed, forest.root, want.best.Finish)
			} else if forest != nil && forest.root > want.best.Finish/2 {
				bounded++
			}
		})
	}
	if whole < 25 || bounded < 10 {
		t.Errorf("%d fleets had a whole tour, and %d a useful bound", whole, bounded)
	}
}

// lattice returns a round trip through the points of a square lattice, whose best tour has legs of 1 m only.
func lattice(t *testing.T, side int) *Problem {
	plane, err := space.Prepare(t.Context(), space.World{})
	if err != nil {
		t.Fatal(err)
	}
	p := &Problem{Speed: 1}
	_, p.Graph = visibility.Unwrap(plane)
	for k, i := range rand.New(rand.NewPCG(1, 1)).Perm(side * side) {
		p.WindowNodes = append(p.WindowNodes, leg.Stand(p.Graph, geom.Vec{X: float64(i % side), Y: float64(i / side)}))
		if k > 0 {
			p.Targets = append(p.Targets, Target{Priority: 1, Slots: []Slot{{k, k, geom.Range{Hi: math.Inf(1)}}}})
		}
	}
	return p
}

func TestLinKernighanFindsTheTourOfALattice(t *testing.T) {
	for finish, want := range map[int]float64{0: 576, Anywhere: 575} {
		p := lattice(t, 24)
		p.Finish = finish
		if got := Anytime(t.Context(), Options{Work: 3_000_000, Memory: 1 << 28}, p).Best.Finish; got > want+0.5 || got < want-TimeEpsilon {
			t.Errorf("the tour takes %g s, want %g", got, want)
		}
	}
}

// With a deadline for 30 legs, the most priority is in one corner of the lattice.
func TestTheLocalSearchSwapsTargetsForBetter(t *testing.T) {
	p := lattice(t, 12)
	p.Finish, p.Deadline = Anywhere, 50
	for i := range p.Targets {
		if at := p.WindowNodes[i+1].At(0); at.X < 5 && at.Y < 6 {
			p.Targets[i].Priority = 100
		}
	}
	if got := Anytime(t.Context(), Options{Partial: true, Work: 1_000_000, Memory: 1 << 28}, p).Best.Priority; got < 2900+19 {
		t.Errorf("the tour meets %g", got)
	}
}

// The law: what a schedule keeps through its moves, kept or undone, is what timing it afresh gives.
func TestAScheduleKeepsTrueTotals(t *testing.T) {
	for seed := range testtwin.Seeds(12) {
		random := rand.New(rand.NewPCG(seed, 3))
		p := scatter(t, random, 30+random.IntN(40))
		p.Deadline = 60 * float64(seed%2)
		byItself(t, fleetOf(p, random, 1+int(seed%3)), func(w *worker, c crew) {
			s, fresh := newLocalSearch(w, c, true, seed), newSchedule(c)
			s.start(firstTour(c, nil, w.budget))
			for move := range 600 {
				s.loose = move%100 < 50 && s.waiting() < TimeEpsilon
				s.moves.Try(s.setObjective(stage(move/200), 0.3))
				fresh.load(s.tour().Stops)
				if fresh.missing != s.missing || math.Abs(fresh.lost-s.lost)+math.Abs(fresh.finish()-s.finish())+math.Abs(fresh.driving()-s.driving()) > TimeEpsilon {
					t.Errorf("seed %d, move %d: it keeps %d missing and %v, but has %d and %v", seed, move, s.missing, s.routes, fresh.missing, fresh.routes)
					return
				}
			}
		})
	}
}
