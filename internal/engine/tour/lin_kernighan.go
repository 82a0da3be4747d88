package tour

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
)

// linKernighan shortens one route of still targets that are always open, where a leg takes as long in either
// direction and at any time. It is chained Lin–Kernighan (Martin, Otto and Felten, 1991): a kick, and then
// sequences of 2-opt moves, each of which is kept as far as it gains most.
//
// The route is a cycle of cities: the origin is city 0, the goal city 1, and the edge between them stays.
type linKernighan struct {
	*localSearch
	model  *model
	visit  []int32 // by city
	points []geom.Vec
	free   int32 // the city that is no distance from any, or −1
	nearby [][]edge

	cycle, position []int32
	flips           [][2]int32 // the stretches that were reversed since the last kick
	queue           []int32    // the cities that may begin a gain
	queued          []bool
	added           [][2]int32 // the new edges of the sequence in hand
	gain            float64    // the most of any part of that sequence
	kept            int        // the flips up to that part
	looks           int
}

type edge struct {
	to     int32
	length float64
}

// minGain is the least saving, in metres, that is not rounding.
const minGain = 1e-9

func (s *localSearch) newLinKernighan(route int32) *linKernighan {
	k := &linKernighan{localSearch: s, model: s.robots[route], free: -1}
	k.visit = s.order(route, []int32{s.origin(route), s.goal(route)})
	n := int32(len(k.visit))
	if k.model.goal.arrival == Anywhere {
		k.free = 1
	}
	k.position, k.queued = make([]int32, n), make([]bool, n)
	for city, i := range k.visit {
		k.points = append(k.points, s.visits[i].point)
		k.cycle = append(k.cycle, int32(city))
	}
	k.cycle[0], k.cycle[1] = 1, 0
	for p, city := range k.cycle {
		k.position[city] = int32(p)
	}
	for city := range n {
		if k.nearby = append(k.nearby, k.candidates(city)); !s.report() {
			return nil
		}
		k.push(city)
	}
	return k
}

// candidates returns the edges that a city may get: to its nearest, and to the nearest in each quadrant, which join clusters.
func (k *linKernighan) candidates(city int32) (edges []edge) {
	if city == k.free {
		return nil
	}
	quadrants, least := [4]int32{-1, -1, -1, -1}, [4]float64{math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)}
	nearest := &k.rankings[0]
	nearest.Reset(k.orders[2])
	for other, p := range k.points {
		step, q := p.Sub(k.points[city]), 0
		if int32(other) == city || int32(other) == k.free {
			continue
		}
		nearest.Add(step.Dot(step), int32(other), linKernighanTuning.nearest)
		if step.X < 0 {
			q++
		}
		if step.Y < 0 {
			q += 2
		}
		if step.Dot(step) < least[q] {
			quadrants[q], least[q] = int32(other), step.Dot(step)
		}
	}
	k.orders[2] = append(append(nearest.Items, quadrants[:]...), k.free)
	for _, other := range k.orders[2] {
		if other >= 0 && !slices.ContainsFunc(edges, func(e edge) bool { return e.to == other }) {
			edges = append(edges, edge{other, k.length(city, other)})
		}
	}
	slices.SortStableFunc(edges, func(a, b edge) int { return cmp.Compare(a.length, b.length) })
	k.steps += len(k.points) / shiftsPerStep
	return edges
}

func (k *linKernighan) length(a, b int32) float64 {
	switch {
	case a == k.free || b == k.free:
		return 0
	case k.model.convex:
		return k.points[a].Dist(k.points[b])
	}
	return k.model.legs.Length(k.visits[k.visit[min(a, b)]].arrival, 0, k.visits[k.visit[max(a, b)]].arrival, 0)
}

// beside returns the city that comes 1 after another, or −1.
func (k *linKernighan) beside(city, step int32) int32 {
	p, n := k.position[city]+step, int32(len(k.cycle))
	if p < 0 {
		p += n
	} else if p >= n {
		p -= n
	}
	return k.cycle[p]
}

// reverse turns round the stretch of the cycle from one position forwards to another.
func (k *linKernighan) reverse(i, j int32) {
	n := int32(len(k.cycle))
	count := ((j-i+n)%n + 1) / 2
	k.looks += int(count) / 4
	for ; count > 0; count-- {
		a, b := k.cycle[i], k.cycle[j]
		k.cycle[i], k.cycle[j], k.position[b], k.position[a] = b, a, i, j
		if i++; i == n {
			i = 0
		}
		if j--; j < 0 {
			j = n - 1
		}
	}
}

// flip is the 2-opt move that reverses the path from b to c, where b lies beside a. It reverses the rest if that is shorter.
func (k *linKernighan) flip(a, b, c int32) {
	n := int32(len(k.cycle))
	i, j := k.position[b], k.position[c]
	if k.beside(a, 1) != b {
		i, j = j, i
	}
	if 2*((j-i+n)%n+1) > n {
		i, j = (j+1)%n, (i-1+n)%n
	}
	k.flips = append(k.flips, [2]int32{i, j})
	k.reverse(i, j)
}

// unflip takes back all flips but the first few.
func (k *linKernighan) unflip(kept int) {
	for _, f := range slices.Backward(k.flips[kept:]) {
		k.reverse(f[0], f[1])
	}
	k.flips = k.flips[:kept]
}

func (k *linKernighan) push(city int32) {
	if !k.queued[city] {
		k.queued[city], k.queue = true, append(k.queue, city)
	}
}

// descend improves the cycle until no city in the queue begins a gain, and returns the metres saved.
func (k *linKernighan) descend() (saved float64) {
	for len(k.queue) > 0 && !k.worker.stopped {
		base := k.queue[len(k.queue)-1]
		k.queue, k.queued[base] = k.queue[:len(k.queue)-1], false
		for _, step := range [2]int32{1, -1} {
			end := k.beside(base, step)
			if base+end == 1 {
				continue
			}
			k.gain, k.kept, k.added = minGain, len(k.flips), k.added[:0]
			before := len(k.flips)
			if k.extend(base, end, k.length(base, end), 0); k.kept > before {
				k.unflip(k.kept)
				saved += k.gain
				k.push(base)
				for _, e := range k.added[:k.kept-before] {
					k.push(e[0])
					k.push(e[1])
				}
				break
			}
		}
		k.steps, k.looks = k.steps+k.looks/estimatesPerStep, k.looks%estimatesPerStep
		k.report()
	}
	return saved
}

// extend goes on with a sequence that has gained some metres by opening the cycle between base and end.
// It leaves the cycle as it was unless some sequence gains.
func (k *linKernighan) extend(base, end int32, gained float64, depth int) {
	step := int32(1)
	if k.beside(base, 1) != end {
		step = -1
	}
	// The best few new edges from the end, each with the city that it makes the new end.
	var choices [mostBreadth]struct {
		to, end int32
		gained  float64
	}
	breadth, count := 1, 0
	if depth < len(linKernighanTuning.breadth) {
		breadth = linKernighanTuning.breadth[depth]
	}
	for _, e := range k.nearby[end] {
		if gained-e.length <= k.gain {
			break
		}
		k.looks += 2
		next := k.beside(e.to, -step)
		if e.to == base || next == end || e.to+next == 1 || slices.ContainsFunc(k.added, func(a [2]int32) bool { return a == [2]int32{e.to, next} || a == [2]int32{next, e.to} }) {
			continue
		}
		total, i := gained-e.length+k.length(e.to, next), count
		if count < breadth {
			count++
		} else if i--; total <= choices[i].gained {
			continue
		}
		for ; i > 0 && choices[i-1].gained < total; i-- {
			choices[i] = choices[i-1]
		}
		choices[i].to, choices[i].end, choices[i].gained = e.to, next, total
	}
	for _, c := range choices[:count] {
		closed := c.gained - k.length(c.end, base)
		goesOn := depth < linKernighanTuning.depth && len(k.nearby[c.end]) > 0 && c.gained-k.nearby[c.end][0].length > max(k.gain, closed)
		if closed <= k.gain && !goesOn {
			continue
		}
		flips := len(k.flips)
		k.flip(base, end, c.end)
		k.added = append(k.added, [2]int32{end, c.to})
		if closed > k.gain {
			k.gain, k.kept = closed, len(k.flips)
			k.push(c.end)
		}
		if goesOn {
			k.extend(base, c.end, c.gained, depth+1)
		}
		if k.gain > minGain {
			return
		}
		k.unflip(flips)
		k.added = k.added[:len(k.added)-1]
	}
}

// kick makes a double bridge, which no sequence of 2-opt moves undoes, at four cities near each other.
// It returns the metres added.
func (k *linKernighan) kick() float64 {
	var at [4]int32
	city := k.random.Int32N(int32(len(k.cycle)))
	walk := linKernighanTuning.walk << k.random.IntN(linKernighanTuning.walkDoublings)
	for i := range at {
		for range min(i, 1) * walk {
			if edges := k.nearby[city]; len(edges) > 0 {
				city = edges[k.random.IntN(len(edges))].to
			} else {
				city = k.random.Int32N(int32(len(k.cycle)))
			}
		}
		if slices.Contains(at[:i], city) || city+k.beside(city, 1) == 1 {
			return 0
		}
		at[i] = city
	}
	slices.SortFunc(at[:], func(a, b int32) int { return cmp.Compare(k.position[a], k.position[b]) })
	var next [4]int32
	added := 0.0
	for i, city := range at {
		next[i] = k.beside(city, 1)
		k.push(city)
		k.push(next[i])
	}
	for i, city := range at {
		added += k.length(city, next[(i+2)%4]) - k.length(city, next[i])
	}
	// Reversing each of three stretches and then all of them puts them in the opposite order.
	n := int32(len(k.cycle))
	p := [4]int32{k.position[at[0]], k.position[at[1]], k.position[at[2]], k.position[at[3]]}
	longest := 0
	for i := range p {
		if (p[(i+1)%4]-p[i]+n)%n > (p[(longest+1)%4]-p[longest]+n)%n {
			longest = i
		}
	}
	for _, stretch := range [4][2]int{{1, 2}, {2, 3}, {3, 4}, {1, 4}} {
		f := [2]int32{(p[(longest+stretch[0])%4] + 1) % n, p[(longest+stretch[1])%4]}
		k.flips = append(k.flips, f)
		k.reverse(f[0], f[1])
	}
	return added
}

// run kicks for a span, and gives the route each shorter order.
func (k *linKernighan) run(length span) {
	route := k.visits[k.visit[0]].route
	saved := k.descend()
	began, heat := k.worker.budget.Used(), 0.0
	for kicks := 0; ; kicks++ {
		if kicks%linKernighanTuning.kicksPerOffer == 0 {
			heat = linKernighanTuning.heat * k.meanLeg * k.model.problem.Speed * (1 - k.phase(length, float64(kicks), began))
		}
		over := k.worker.stopped || float64(kicks) >= length.moves || math.IsInf(length.moves, 1) && k.worker.budget.Used() >= length.until
		if saved > minGain && (over || kicks%linKernighanTuning.kicksPerOffer == 0) {
			k.adopt(route)
			saved = 0
		}
		if over {
			return
		}
		k.flips = k.flips[:0]
		if change := k.kick() - k.descend(); !(change <= minGain+heat*k.random.ExpFloat64()) {
			k.unflip(0)
		} else {
			saved -= change
		}
		k.report()
	}
}

// adopt gives the route the cycle's order, unless that misses a window after all.
func (k *linKernighan) adopt(route int32) {
	step, order := int32(1), k.orders[0][:0]
	if k.beside(0, 1) == 1 {
		step = -1
	}
	for city := k.beside(0, step); city != 1; city = k.beside(city, step) {
		order = append(order, k.visit[city])
	}
	k.orders[0] = order
	k.begin()
	if k.relink(route, order); k.retimeRoute(route, true) {
		k.offer()
		k.timeDraftIfDue()
	} else {
		k.undo()
	}
}

// straighten runs chained Lin–Kernighan on each route that is long enough to need it.
func (s *localSearch) straighten(length func(stops int) span) {
	for r := range s.routes {
		if stops := s.routes[r].stops; stops >= linKernighanTuning.fromStops {
			if k := s.newLinKernighan(int32(r)); k != nil {
				k.run(length(stops))
			}
		}
	}
	s.timeDraft()
}
