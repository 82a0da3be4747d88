package tour

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/testtwin"
)

// traffic returns a problem whose targets move at about a pace, which is the robot's at 1. In half
// of them they form a convoy. Some that are slow enough have a dwell, and some turn during it.
func traffic(t *testing.T, random *rand.Rand, targets int, pace float64) *Problem {
	p := scatter(t, random, 0)
	heading := func() geom.Vec {
		return geom.Vec{X: random.NormFloat64(), Y: random.NormFloat64()}.Unit().Scale(pace)
	}
	convoy, velocity := random.IntN(2) == 0, heading()
	for len(p.Targets) < targets {
		if !convoy {
			velocity = heading()
		}
		opens := 10 * random.Float64()
		from := geom.Vec{X: 16 * random.Float64(), Y: 16 * random.Float64()}
		pieces := leg.Cut(p.Graph, from, velocity, geom.Range{Lo: opens, Hi: opens + 12/pace*random.Float64()})
		if len(pieces) == 0 {
			continue
		}
		c, first := pieces[0], len(p.WindowNodes)
		target := Target{Priority: 1, Slots: []Slot{{first, first, c.During}}}
		p.WindowNodes = append(p.WindowNodes, c)
		turn := c.During.Hi
		onward := leg.Cut(p.Graph, c.At(turn), heading(), geom.Range{Lo: turn, Hi: turn + 4})
		if pace < 1 && len(onward) > 0 && onward[0].During.Lo == turn && random.IntN(2) == 0 {
			target.Dwell = onward[0].During.Hi - turn
			target.Slots[0] = Slot{first, first + 1, geom.Range{Lo: max(c.During.Lo, turn-target.Dwell), Hi: turn}}
			p.WindowNodes = append(p.WindowNodes, onward[0])
		} else if pace < 1 && random.IntN(2) == 0 {
			target.Dwell = (turn - c.During.Lo) * random.Float64()
			target.Slots[0].Times.Hi -= target.Dwell
		}
		p.Targets = append(p.Targets, target)
	}
	return p
}

// trafficModels yields the models of problems with slow, brisk and fast targets, and the bound of each.
func trafficModels(t *testing.T, seeds uint64, targets int) iter.Seq2[*model, float64] {
	return func(yield func(*model, float64) bool) {
		for seed := range testtwin.Seeds(seeds) {
			p := traffic(t, rand.New(rand.NewPCG(seed, 7)), targets, []float64{0.1, 0.4, 0.8, 1.6}[seed%4])
			s := newSolver(t.Context(), []*Problem{p}, Options{Memory: 1 << 30})
			if c, bound := s.reachable(byTable); !yield(c[0], bound) {
				return
			}
		}
	}
}

// leaveTimes yields times at which a visit to a node can end, from the first to the last.
func leaveTimes(n *node) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for k := 0.0; k <= 12 && yield(n.open.At(k/12)+n.dwell); k++ {
		}
	}
}

// The laws: no leg is quicker than quickest, and none that leaves after lastLeave is in time.
func TestNoLegBeatsItsBounds(t *testing.T) {
	legs := 0
	for forward := range trafficModels(t, 120, 8) {
		for _, m := range []*model{forward, forward.mirror()} {
			for i := range m.nodes {
				for j := range m.nodes {
					u, v := &m.nodes[i], &m.nodes[j]
					least, last := m.quickest(m.nodes[min(i, j):][:1], m.nodes[max(i, j):][:1], true), m.lastLeave(u, v)
					if m == forward && i != j {
						least = max(least, m.quickestRoundWalls(m.nodes[i:][:1], m.nodes[j:][:1]))
					}
					for leave := range leaveTimes(u) {
						met := m.meet(u, leave, v, math.Inf(1))
						if i == j || math.IsInf(met, 1) {
							continue
						}
						legs++
						if met-leave < least-TimeEpsilon || leave > last+TimeEpsilon {
							t.Fatalf("from %+v to %+v, a leg from %g to %g beats the least time %g or the latest departure %g", *u, *v, leave, met, least, last)
						}
					}
				}
			}
		}
	}
	if legs < 5000 {
		t.Errorf("only %d legs were made", legs)
	}
}

// The laws: a node keeps every time at which its target can be met, and no trip to one target
// alone ends before that target's bound.
func TestNoTripBeatsItsBounds(t *testing.T) {
	for m := range trafficModels(t, 80, 12) {
		p := m.problem
		meet := func(from int, time float64, to int, within geom.Range) float64 {
			return m.legs.Meet(from, time, to, within, leg.Forward)
		}
		for number, target := range p.Targets {
			slot := target.Slots[0]
			if other := p.Targets[(number+1)%len(p.Targets)]; other.Dwell == target.Dwell {
				p.Targets[number].Slots = append(target.Slots, other.Slots[0]) // a second choice can only lower the bound
			}
			kept, bound := m.newTarget(meet, number)
			i := slices.IndexFunc(kept.nodes, func(n node) bool { return n.slot == 0 })
			for k := 0.0; k <= 40; k++ {
				at := slot.Times.At(k / 40)
				finish := meet(p.Start, 0, slot.Arrival, geom.Range{Lo: at, Hi: at}) + target.Dwell
				if p.Finish != Anywhere && !math.IsInf(finish, 1) {
					finish = meet(slot.Departure, finish, p.Finish, m.goal.open)
				}
				if math.IsInf(finish, 1) {
					continue
				}
				if i < 0 || at < kept.nodes[i].open.Lo-TimeEpsilon || at > kept.nodes[i].open.Hi+TimeEpsilon || finish < bound-TimeEpsilon {
					t.Fatalf("a trip meets %+v at %g and ends at %g, but the model has %+v and the bound %g", target, at, finish, kept, bound)
				}
			}
		}
	}
}

// The law: with any multipliers, the tree over a set is no longer than the shortest path through it.
func TestNoPathBeatsTheTree(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 8))
	for m := range trafficModels(t, 40, 12) {
		alone(t, m.problem, None, func(w *worker, m *model) {
			h := newHeldKarpBound(w, crew{m}, 1<<30, len(m.nodes)%2 == 0)
			if h == nil {
				return
			}
			var shortest func(from int32, rest []int32) float64
			shortest = func(from int32, rest []int32) float64 {
				if len(rest) == 0 {
					return h.final[from]
				}
				least := math.Inf(1)
				for k, to := range rest {
					step := h.legs[int(from)*len(m.targets)+int(to)] + m.targets[to].dwell
					least = min(least, step+shortest(to, slices.Delete(slices.Clone(rest), k, k+1)))
				}
				return least
			}
			for range 20 {
				var set []int32
				for _, i := range random.Perm(len(m.targets))[:1+random.IntN(min(5, len(m.targets)))] {
					set = append(set, int32(i))
				}
				if bound, path := h.through(set)+h.leaving(set[0]), shortest(set[0], set[1:]); bound > path+TimeEpsilon {
					t.Errorf("the tree through %v gives %g, but a path takes %g", set, bound, path)
				}
				h.multipliers[set[0]] += random.NormFloat64()
			}
		})
	}
}

// The law: the optimum is no sooner than the first bound, the tree's, or what a beam of any width leaves out.
func TestNoTourBeatsItsBounds(t *testing.T) {
	whole := 0
	for seed := range testtwin.Seeds(300) {
		random := rand.New(rand.NewPCG(seed, 9))
		p := traffic(t, random, 3+random.IntN(4), []float64{0.03, 0.1, 0.3}[seed%3])
		want := everySet(p)
		if len(want.Stops) < len(p.Targets) {
			continue
		}
		whole++
		check := func(name string, bound float64) {
			if bound > want.Finish+2*TimeEpsilon {
				t.Errorf("seed %d: %s is %g, but a tour ends at %g", seed, name, bound, want.Finish)
			}
		}
		s := newSolver(t.Context(), []*Problem{p}, Options{Memory: 1 << 30})
		_, first := s.reachable(byTable)
		check("the first bound", first)
		result := Anytime(t.Context(), Options{Memory: 1 << 30}, p)
		check("the proved optimum", max(result.Bound, result.Best.Finish))
		check("the backward proof", alone(t, p, DepthFirst(t.Context(), Options{Memory: 1 << 30}, p).Best, func(w *worker, m *model) {
			searchBackward(w, m, 1<<30)
		}).bound)
		for width := 1; width <= 4; width++ {
			alone(t, p, None, func(w *worker, m *model) {
				b := newBeam(w, m.finishingBy(want.Finish*[]float64{1.001, 2}[width%2]).byDeadline(), 1<<30)
				if width > 1 {
					b.heldKarp = newHeldKarpBound(w, crew{b.model}, 1<<30, seed%2 == 0)
					check("the tree's bound", b.heldKarp.root)
				}
				leftOut, _ := b.run(width)
				check("what the beam leaves out", min(leftOut, w.best.Finish))
			})
		}
	}
	if whole < 50 {
		t.Errorf("only %d problems had a whole tour", whole)
	}
}
