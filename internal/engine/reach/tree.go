package reach

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/tour"
)

// branch is an order of some targets, each in one slot: its parent's, with one more inserted.
type branch struct {
	parent              *branch
	target, slot, place int32
	// next is the target to insert next, once the branch is solved.
	next int32
}

// The values of branch.next that are no target.
const (
	unsolved = -1
	complete = -2
)

// tree is a best-first branch and bound over the tours that meet every target. A branch's bound is
// the optimum of its cone programme, in which bodies are left out, and walls only make legs take longer.
type tree struct {
	chain
	gaps     *gaps
	spanning *spanningTree
	open     geom.Heap[*branch]
	// floor is the least bound of a complete order that no tour was found to match.
	floor    float64
	branches int64 // how many more there is room for
	inserted []bool
	order    []appointment // of the branch in hand
}

func newTree(m *meter, memory int64) *tree {
	const branchBytes = 64 // with its place in the heap, which doubles as it grows
	t := &tree{chain: chain{meter: m}, gaps: newGaps(m, memory/4), floor: math.Inf(1), branches: memory * 3 / 4 / branchBytes, inserted: make([]bool, len(m.targets))}
	t.spanning = newSpanningTree(t.gaps)
	t.open.Push(m.bound, &branch{next: unsolved})
	return t
}

// bound returns a time before which no tour ends that meets every target, if that is under the cutoff.
func (t *tree) bound() float64 {
	if len(t.open) == 0 {
		return max(t.floor, t.spanning.bound)
	}
	return max(min(t.floor, t.open.Least()), t.spanning.bound)
}

// busy reports whether some branch could beat a cutoff, and there is room to go on.
func (t *tree) busy(cutoff float64) bool {
	return len(t.open) > 0 && t.open.Least() < cutoff && !t.outOfMemory()
}

func (t *tree) outOfMemory() bool { return t.branches <= 0 }

// step works on the branch with the least bound. It returns an itinerary if that branch suggests one.
func (t *tree) step(cutoff float64) (plan itinerary, suggested bool) {
	bound, b := t.open.Pop()
	t.load(b)
	t.spend(2 + len(t.order))
	if b.next >= 0 {
		t.expand(b, bound, cutoff)
		return plan, false
	}
	t.state()
	result := t.solve(cutoff, chainTolerance)
	if bound = max(bound, result.Bound); bound > cutoff {
		t.branches++
		return plan, false
	}
	for i := range t.order {
		t.read(i, &t.order[i], t.targets[t.order[i].target].Dwell > 0)
	}
	if b.next == complete {
		t.floor = min(t.floor, bound)
		return itinerary{appointments: slices.Clone(t.order)}, true
	}
	passing, passesAll := t.choose(b)
	t.open.Push(bound, b)
	if passesAll && b.next >= 0 && !t.walled && t.Bodies.Empty() {
		return itinerary{appointments: passing}, true
	}
	return plan, false
}

// load sets the order to a branch's.
func (t *tree) load(b *branch) {
	if b.parent == nil {
		t.order = t.order[:0]
		return
	}
	t.load(b.parent)
	t.order = slices.Insert(t.order, int(b.place), appointment{target: int(b.target), slot: &t.targets[b.target].slots[b.slot]})
}

// state states the cone programme of the order.
func (t *tree) state() {
	t.begin()
	if exits := t.Start.Exits; len(exits) == 1 { // no visit is made on an escape segment
		t.nodes[0].Out, t.nodes[0].Hold = still(exits[0].Node.At(0)), exits[0].Length*t.pace
	}
	from := t.gaps.start
	for _, a := range t.order {
		target := &t.targets[a.target]
		t.addVisit(target, a.slot, target.Dwell > 0, t.gaps.round(from, a.target))
		from = a.target
	}
	if t.Finish == nil {
		return
	}
	t.addFinish(t.gaps.round(from, t.gaps.finish))
	if exits, last := t.Finish.Exits, &t.nodes[len(t.nodes)-1]; len(exits) == 1 {
		last.In, last.Hold = still(exits[0].Node.At(0)), exits[0].Length*t.pace
	}
}

// choose sets a solved branch's next target: the one that its solution misses by most. It also
// returns the order with the targets that the solution passes, and reports whether those are all.
func (t *tree) choose(b *branch) (passing []appointment, all bool) {
	clear(t.inserted)
	for _, a := range t.order {
		t.inserted[a.target] = true
	}
	b.next, passing = complete, slices.Clone(t.order)
	most := math.Inf(-1)
	for number, inserted := range t.inserted {
		if inserted {
			continue
		}
		a, miss := t.nearest(number)
		passing = append(passing, a)
		if miss > most || b.next == complete {
			b.next, most = int32(number), miss
		}
	}
	if most > 0 {
		return nil, false
	}
	slices.SortStableFunc(passing, func(a, b appointment) int {
		// One that is passed as a dwell begins comes before it.
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(t.targets[a.target].Dwell, t.targets[b.target].Dwell))
	})
	return passing, true
}

// nearest returns where the solution comes nearest to a target, and by about how many metres it misses it.
func (t *tree) nearest(number int) (a appointment, miss float64) {
	target, last := &t.targets[number], &t.nodes[len(t.nodes)-1]
	miss = math.Inf(1)
	k, visit := 0, 0
	for i := 1; i < len(t.nodes); i++ {
		from, to := &t.nodes[i-1], &t.nodes[i]
		if visit < len(t.first) && t.first[visit] == i-1 {
			visit++
			if t.targets[t.order[visit-1].target].Dwell > 0 {
				continue // one visit at a time
			}
		}
		leave := from.Time + from.Hold
		robot := geom.Between(from.Out.At(leave).Add(from.Offset), leave, to.In.At(to.Time).Add(to.Offset), to.Time)
		k = target.alive(k, leave)
		for j := k; j < len(target.slots) && target.slots[j].Times.Lo <= to.Time; j++ {
			s := &target.slots[j]
			if during := robot.During.Intersect(s.Times); !during.Empty() {
				relative := robot.From(s.in.Over(during))
				if time := relative.Nearest(); relative.At(time).Len()-target.Reach < miss {
					offset := relative.At(time)
					a, miss = appointment{number, s, time, offset, offset, nil}, offset.Len()-target.Reach
				}
			}
		}
	}
	t.spend(len(t.nodes) / 2)
	if a.slot == nil { // it opens later, or is open only during dwells
		s := &target.slots[0]
		miss = s.in.At(s.Times.Lo).Dist(last.In.At(last.Time)) + max(s.Times.Lo-last.Time, 0)*t.Speed + reachSlack
	}
	if target.Dwell > 0 {
		miss = max(miss, 0) + target.Dwell*t.Speed
	}
	return a, miss
}

// expand adds a branch for each place and slot of a branch's next target that the windows leave possible.
func (t *tree) expand(b *branch, bound, cutoff float64) {
	target, opens := &t.targets[b.next], 0.0
	for place := range len(t.order) + 1 {
		closes := cutoff
		if place < len(t.order) {
			closes = min(closes, t.order[place].slot.Times.Hi)
		}
		for k := target.alive(0, opens); k < len(target.slots) && target.slots[k].Times.Lo+target.Dwell <= closes+tour.TimeEpsilon; k++ {
			t.open.Push(max(bound, target.slots[k].Times.Lo+target.Dwell), &branch{b, b.next, int32(k), int32(place), unsolved})
			t.branches--
			t.steps++
		}
		if place < len(t.order) {
			a := &t.order[place]
			opens = max(opens, a.slot.Times.Lo) + t.targets[a.target].Dwell
		}
	}
}
