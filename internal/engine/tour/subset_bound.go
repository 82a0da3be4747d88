package tour

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/anneal"
	"mtvg/internal/engine/leg"
)

// searchSubsets bounds one robot's tours among many moving targets, once the worker knows one that meets them all.
//
// The Held–Karp bound takes each two targets where they are nearest, as if the robot could come to a target at one end of its
// way and leave from the other. An ng-route cannot, but it can circle among targets that are close together, and it costs
// the cube of their number. No tour beats the best of a subset, so this bounds ever larger subsets whose targets keep far apart.
func searchSubsets(w *worker, m *model, memory int64) {
	finish, begins := w.best.Finish, m.origin.open.Lo
	order := m.spread(w, subsetTuning.stages[len(subsetTuning.stages)-1].targets, finish)
	if w.stopped {
		return
	}
	var g *ngRoutes
	var prices []float64
	remembered := 0
	for _, stage := range subsetTuning.stages {
		chosen := order[:min(stage.targets, len(order))]
		if g == nil || len(chosen) > len(g.targets) {
			subset := crew{m}.without(func(i int) bool { return !slices.Contains(chosen, i) }).own(w, leg.AlwaysSearch)[0]
			g, prices = newNgRoutes(w, subset.finishingBy(finish-TimeEpsilon), memory), nil
			if g == nil {
				return
			}
		} else if stage.remembered == remembered {
			continue
		}
		remembered = stage.remembered
		lists, gaps := g.neighbours(remembered)
		g.remember(lists)
		if prices == nil {
			prices = gaps
		}
		bound, ok := g.ascend(w, prices, finish)
		if !ok || bound-begins < subsetTuning.hopeful*(w.bound-begins) {
			return
		}
	}
}

// spread is farthest-point sampling: it returns the places of up to some number of targets, each
// of which keeps farthest, until a time, from the origin and those before it. It is shorter if the worker is stopped.
func (m *model) spread(w *worker, count int, until float64) (chosen []int) {
	const moments = 8
	gaps := slices.Repeat([]float64{math.Inf(1)}, len(m.targets))
	last := &modelTarget{nodes: []node{m.origin}, still: true, open: m.origin.open}
	for len(chosen) < min(count, len(m.targets)) && w.spend(moments*len(m.targets)/estimatesPerStep) {
		for i := range m.targets {
			least, mean := math.Inf(1), 0.0
			for k := range moments {
				time := m.origin.open.Lo + (until-m.origin.open.Lo)*(float64(k)+0.5)/moments
				a, _ := m.whereabouts(last, time)
				b, _ := m.whereabouts(&m.targets[i], time)
				least, mean = min(least, a.Dist(b)), mean+a.Dist(b)/moments
			}
			gaps[i] = min(gaps[i], least+mean) // by trial, better than either alone
		}
		next := slices.Index(gaps, slices.Max(gaps))
		chosen, last, gaps[next] = append(chosen, next), &m.targets[next], -1
	}
	return chosen
}

// neighbours returns each target with some number of its nearest, and about the time that a tour spends on it.
func (f *legFloors) neighbours(count int) (lists [][]int32, times []float64) {
	var nearest anneal.Ranking
	for i, target := range f.targets {
		nearest.Reset(nil)
		for j := range f.targets {
			if j != i {
				nearest.Add(f.usual(i, j), int32(j), count)
			}
		}
		time := target.dwell
		for _, usual := range nearest.Scores[:min(len(nearest.Scores), 2)] {
			time += usual / 2
		}
		lists, times = append(lists, append(nearest.Items, int32(i))), append(times, time)
	}
	return lists, times
}

// ascend is state-space ascent (Christofides, Mingozzi and Toth, 1981): it seeks the weights that make the soonest walk
// latest, in proportion to some prices that it changes. It raises the worker's bound, up to the finish of a known tour,
// and returns its own. It reports false if the worker is stopped or the memory is full.
func (g *ngRoutes) ascend(w *worker, prices []float64, finish float64) (bound float64, ok bool) {
	t, b, n := &subsetTuning, bundle{prices: prices}, float64(len(prices))
	weights, bounds := make([]int, len(prices)), []float64{g.begins}
	for round := 1; round <= t.mostRounds; round++ {
		b.scale(t.meanWeight * n)
		for i, price := range prices {
			weights[i] = int(math.Round(price))
		}
		walks, ok := g.soonest(w, weights)
		if !ok {
			return bound, false
		}
		slices.SortFunc(walks, func(a, b walk) int { return cmp.Compare(a.finish, b.finish) })
		bound = finish
		if len(walks) > 0 {
			bound = min(max(walks[0].finish, bounds[round-1]), finish)
		}
		bounds, w.bound = append(bounds, bound), max(w.bound, bound)
		lasts := max(bound-g.begins, TimeEpsilon)
		if bound == finish || round > t.patience && bound-bounds[round-t.patience] < t.notable*lasts {
			break
		}
		for _, k := range walks {
			b.add(k.finish-g.begins, g.visits(k))
		}
		b.scale(lasts)
		w.spend(b.step(t.stride*lasts/n, t.tolerance*lasts) / productsPerStep)
	}
	return bound, true
}
