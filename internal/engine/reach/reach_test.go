package reach

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mtvg/internal/engine/body"
	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/testtwin"
	"mtvg/internal/engine/tour"
	"mtvg/internal/engine/visibility"
	"mtvg/planner/space"
)

// scatter returns the meter of a problem on a random grid, through whose walls every target is in sight.
func scatter(t *testing.T, random *rand.Rand, targets int, blocked float64) *meter {
	s, err := space.Prepare(t.Context(), space.World{Grid: testtwin.RandomGrid(random, 16, 16, blocked), Radius: 0.1 * float64(random.IntN(2))})
	if err != nil {
		t.Fatal(err)
	}
	p := &Problem{
		Speed: 1, Deadline: math.Inf(1), Bodies: body.NewIndex(nil),
		InSight: func(int, geom.Motion, geom.Motion) (bool, int) { return true, 0 },
		Hides:   func(int, geom.Segment, geom.Segment) bool { return false },
	}
	_, p.Graph = visibility.Unwrap(s)
	point := func() geom.Vec { return geom.Vec{X: 16 * random.Float64(), Y: 16 * random.Float64()} }
	for p.Start == nil {
		p.Start = leg.Stand(p.Graph, point())
	}
	p.Finish = []*leg.WindowNode{nil, p.Start}[random.IntN(2)]
	span, pace := []float64{30, 100, math.Inf(1)}[random.IntN(3)], []float64{0, 0.02, 0.1}[random.IntN(3)]
	for range targets {
		m := geom.Motion{During: geom.Range{Hi: span}, Position: point(), Velocity: geom.Vec{X: pace}.Turn(7 * random.Float64())}
		dwell := float64(random.IntN(4) / 3)
		slot := Slot{During: m.During, Times: geom.Range{Hi: span - dwell}, Stay: []geom.Motion{m}}
		p.Targets = append(p.Targets, Target{Slots: []Slot{slot}, Dwell: dwell, Priority: 1, Reach: 2 * random.Float64() * random.Float64()})
	}
	budget := tour.NewBudget(t.Context(), 0)
	return &meter{model: newModel(p, budget, 0, &Result{Unreachable: map[int]Cause{}}), search: leg.NewSearch(p.Graph, p.Speed), budget: budget}
}

// The laws: the times that the local search keeps by edits are those of timing its route afresh,
// and each target has a stop, is passed or is absent.
func TestTheLocalSearchKeepsTrueRoutes(t *testing.T) {
	passed := 0
	for seed := range testtwin.Seeds(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := newLocalSearch(newAtlas(scatter(t, random, 30, 0), 1<<30), seed)
		s.begin(nil)
		for range 30 {
			s.run(1000)
			r, plan := s.current, s.current.itinerary()
			seen := slices.Clone(r.absent)
			for _, a := range plan.appointments {
				seen = append(seen, a.target)
			}
			slices.Sort(seen)
			if len(seen) != len(s.targets) || len(slices.Compact(seen)) != len(s.targets) {
				t.Fatalf("seed %d: of %d targets, the route accounts for %v", seed, len(s.targets), seen)
			}
			passed += len(plan.appointments) - r.length()
			for i := 1; i < len(r.stops); i++ {
				fresh := r.stops[i]
				fresh.fixed = false
				if fresh.slot != nil && !fresh.slot.open { // it may come to another stand
					continue
				}
				if !r.meet(&r.stops[i-1], &fresh) || math.Abs(fresh.time-r.stops[i].time) > 1e-6 {
					t.Fatalf("seed %d: stop %d is kept at %g, but is at %g", seed, i, r.stops[i].time, fresh.time)
				}
			}
		}
	}
	if passed < 1000 {
		t.Errorf("only %d targets were passed", passed)
	}
}

// The law: no path between places within reach of two targets is shorter than their gap.
func TestNoPathBeatsAGap(t *testing.T) {
	rounded := 0
	for seed := range testtwin.Seeds(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		m := scatter(t, random, 10, 0.2)
		g := newGaps(m, 1<<30)
		sample := func(number int) *leg.WindowNode {
			target := &m.targets[number]
			s := target.slots[random.IntN(len(target.slots))]
			offset := geom.Vec{X: target.Reach * min(2*random.Float64(), 1)}.Turn(7 * random.Float64())
			return leg.Stand(m.Graph, s.in.At(s.Times.At(float64(random.IntN(5))/4)).Add(offset))
		}
		for i := range m.targets {
			for j := range i {
				if g.round(i, j) > g.straight(i, j) {
					rounded++
				}
				for range 12 {
					if from, to := sample(i), sample(j); from != nil && to != nil {
						if path := m.search.Path(from, 0, to, 0); path != nil && geom.PathLength(path) < max(g.round(i, j), g.straight(i, j)) {
							t.Fatalf("seed %d: the gaps are %g and %g, but %v is shorter", seed, g.round(i, j), g.straight(i, j), path)
						}
					}
				}
			}
		}
	}
	if rounded < 100 {
		t.Errorf("the walls raised only %d gaps", rounded)
	}
}

// The law: left to themselves, the bounds never pass a tour. A plan's own bound cannot show that,
// since it is cut off at the plan's finish.
func TestNoTourBeatsTheTree(t *testing.T) {
	var compared, tight int
	for seed := range testtwin.Seeds(120) {
		random := rand.New(rand.NewPCG(seed, 3))
		m := scatter(t, random, 1+random.IntN(4), []float64{0, 0.1, 0.2}[seed%3])
		best := Solve(t.Context(), m.Problem, Options{Work: 60_000, Memory: 1 << 24}).Best
		if !best.Exists() {
			continue
		}
		tree, cutoff := newTree(m, 1<<24), best.Finish+1
		for tree.spanning.left > 0 {
			tree.spanning.step()
		}
		for tree.busy(cutoff) && math.IsInf(tree.floor, 1) {
			tree.step(cutoff)
		}
		if tree.bound() > best.Finish+tour.TimeEpsilon {
			t.Fatalf("seed %d: the bound is %g, but a tour ends at %g", seed, tree.bound(), best.Finish)
		}
		compared++
		if tree.bound() >= best.Finish-tour.TimeEpsilon {
			tight++
		}
	}
	if compared < 60 || tight < compared/4 {
		t.Errorf("%d were compared, and the bound was tight in %d", compared, tight)
	}
}
