package tour

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/testtwin"
)

// lanes returns a problem whose targets go up and down lanes of free space at about a pace, turning every so many seconds.
// A few go on from another place, or after a pause.
func lanes(t *testing.T, random *rand.Rand, targets int, pace, period float64, jumps bool) *Problem {
	p := scatter(t, random, 0)
	point := func() geom.Vec { return geom.Vec{X: 16 * random.Float64(), Y: 16 * random.Float64()} }
	for len(p.Targets) < targets {
		from, velocity := point(), geom.Vec{X: pace * (0.5 + random.Float64()/2)}.Turn(7*random.Float64())
		target := Target{Priority: 1}
		if jumps {
			target.Dwell = float64(random.IntN(3) / 2)
		}
		for opens := 0.0; opens < 150; opens += period {
			for _, c := range leg.Cut(p.Graph, from, velocity, geom.Range{Lo: opens, Hi: opens + period}) {
				if times := (geom.Range{Lo: c.During.Lo, Hi: c.During.Hi - target.Dwell}); !times.Empty() && c.Connected(p.WindowNodes[p.Start]) {
					target.Slots, p.WindowNodes = append(target.Slots, Slot{len(p.WindowNodes), len(p.WindowNodes), times}), append(p.WindowNodes, c)
				}
			}
			from, velocity = from.Add(velocity.Scale(period)), velocity.Scale(-1)
			if jumps && random.IntN(4) == 0 {
				from, opens = point(), opens+period*float64(random.IntN(2))
			}
		}
		if len(target.Slots) > 0 {
			p.Targets = append(p.Targets, target)
		}
	}
	return p
}

// assorted returns one of the kinds of problem that have no target faster than the robot.
func assorted(t *testing.T, random *rand.Rand, targets int) *Problem {
	switch random.IntN(4) {
	case 0:
		return scatter(t, random, targets)
	case 1:
		return traffic(t, random, targets, []float64{0.03, 0.1, 0.3}[random.IntN(3)])
	}
	return lanes(t, random, targets, []float64{0.05, 0.3, 1}[random.IntN(3)], 10+20*random.Float64(), random.IntN(2) == 0)
}

// The law of legFloors.
func TestNoLegBeatsItsFloor(t *testing.T) {
	legs, floors, times := 0, 0.0, 0.0
	for seed := range testtwin.Seeds(40) {
		random := rand.New(rand.NewPCG(seed, 10))
		alone(t, assorted(t, random, 6), None, func(w *worker, m *model) {
			f := newLegFloors(w, m.finishingBy(30+100*random.Float64()))
			for range 2000 * min(len(f.nodes), 1) {
				u, v, to := &f.nodes[random.IntN(len(f.nodes))], &f.goal, len(f.targets)
				if k := random.IntN(len(f.nodes) + 2); k < len(f.nodes) {
					v, to = &f.nodes[k], f.nodes[k].target
				}
				leave := u.open.At(float64(random.IntN(21))/20) + u.dwell
				met := f.meet(u, leave, v, math.Inf(1))
				if to == u.target || math.IsInf(met, 1) {
					continue
				}
				for _, from := range []float64{leave, leave - f.cell*random.Float64(), leave * random.Float64()} {
					floor := float64(f.floors[int(f.row(u.target, from))+to])
					if from+floor > met {
						t.Errorf("seed %d: from %+v to %+v, a leg from %g to %g beats the floor %g at %g", seed, *u, *v, leave, met, floor, from)
						return
					}
				}
				if v.open.Has(leave) && f.drift < 0.1 && len(f.targets[u.target].nodes) == 1 {
					legs, floors, times = legs+1, floors+float64(f.floors[int(f.row(u.target, leave))+to]), times+met-leave
				}
			}
		})
	}
	if legs < 500 || floors < 0.8*times {
		t.Errorf("%d legs among slow targets take %g, and their floors %g", legs, times, floors)
	}
}

// everyWalk is ngRoutes.soonest by trying every walk.
func everyWalk(f *legFloors, lists [][]int32, weights []int, left, last int, leave float64, memory []int32) float64 {
	floors := f.floors[f.row(last, leave):]
	if left == 0 {
		return leave + float64(floors[len(weights)])
	}
	best := math.Inf(1)
	for j, weight := range weights {
		if met := leave + float64(floors[j]); weight > 0 && weight <= left && !slices.Contains(memory, int32(j)) && met <= f.goal.open.Hi+TimeEpsilon {
			kept := slices.DeleteFunc(slices.Clone(memory), func(k int32) bool { return !slices.Contains(lists[j], k) })
			best = min(best, everyWalk(f, lists, weights, left-weight, j, met+f.targets[j].dwell, append(kept, int32(j))))
		}
	}
	return best
}

// Among still targets that are always open a floor is the same at any time, and the two must agree.
func TestTheSoonestWalkMatchesTryingEveryOne(t *testing.T) {
	for seed := range testtwin.Seeds(30) {
		random := rand.New(rand.NewPCG(seed, 11))
		alone(t, lanes(t, random, 6, 0, 1000, false), None, func(w *worker, m *model) {
			g := newNgRoutes(w, m.finishingBy(500), 1<<30)
			lists, _ := g.neighbours(1 + int(seed%4))
			g.remember(lists)
			weights, total := make([]int, len(lists)), 0
			for i := range weights {
				weights[i] = []int{0, 2, 3, 4, 5}[random.IntN(5)]
				total += weights[i]
			}
			got, want := math.Inf(1), math.Inf(1)
			walks, _ := g.soonest(w, weights)
			for _, k := range walks {
				got = min(got, k.finish)
			}
			for i, weight := range weights {
				if weight > 0 {
					want = min(want, everyWalk(g.legFloors, lists, weights, total-weight, i, g.targets[i].open.Lo, []int32{int32(i)}))
				}
			}
			if !(math.Abs(got-want) < 1e-9) {
				t.Errorf("seed %d: with the weights %v the soonest walk ends at %g, not %g", seed, weights, got, want)
			}
		})
	}
}

// The law: the optimum is no sooner than the bound from subsets, or than the soonest walk with any weights and memories.
func TestNoTourBeatsTheBoundFromSubsets(t *testing.T) {
	whole, shares := 0, 0.0
	for seed := range testtwin.Seeds(80) {
		random := rand.New(rand.NewPCG(seed, 12))
		p := assorted(t, random, 1+random.IntN(8))
		want := everySet(p)
		if len(want.Stops) < len(p.Targets) {
			continue
		}
		known := want
		known.Finish = want.Finish*[]float64{1, 1.001, 1.5}[seed%3] + 3*TimeEpsilon
		bound := alone(t, p, known, func(w *worker, m *model) {
			if slices.ContainsFunc(m.nodes, func(n node) bool { return n.fast }) {
				return
			}
			searchSubsets(w, m, 1<<30)
			g := newNgRoutes(w, m.finishingBy(known.Finish), 1<<30)
			lists, prices := g.neighbours(1 + random.IntN(3))
			g.remember(lists)
			for i := range prices {
				prices[i] = random.NormFloat64()
			}
			g.ascend(w, prices, known.Finish)
		}).bound
		if bound > want.Finish+TimeEpsilon {
			t.Errorf("seed %d: the bound is %g, but a tour ends at %g", seed, bound, want.Finish)
		}
		whole, shares = whole+1, shares+bound/want.Finish
	}
	if whole < 40 || shares < 0.8*float64(whole) {
		t.Errorf("%d problems had a whole tour, and the bound was %g of it", whole, shares/float64(whole))
	}
}

// The spanning tree alone is far under such a tour.
func TestTheBoundIsNearAmongManyTargetsOnLanes(t *testing.T) {
	p := lanes(t, rand.New(rand.NewPCG(1, 13)), 40, 0.06, 50, false)
	o := Options{Work: int64(subsetTuning.leastBudget), Memory: 1 << 28}
	got := Anytime(t.Context(), o, p)
	if got.Bound < 0.8*got.Best.Finish {
		t.Errorf("the tour ends at %g, and the bound is %g", got.Best.Finish, got.Bound)
	}
}

func TestAShortBudgetIsAllForTheTour(t *testing.T) {
	r := &portfolio{crew: crew{{}}, subsets: &worker{}, local: [2]*worker{{}, {}}}
	for work, want := range map[int64]*worker{5e6: r.local[1], 25e6: r.subsets, 0: r.subsets} {
		b := NewBudget(t.Context(), work)
		b.Spent = 2e6
		if r.withSubsets(r.local, 0, b) != [2]*worker{r.local[0], want} {
			t.Errorf("a budget of %d is shared wrongly", work)
		}
	}
}
