package tour

import (
	"math"
	"math/bits"
	"slices"
)

// state is the soonest time found to meet a set of targets and end on one node.
type state struct {
	leave float64
	step
}

// group is the states of a layer that have met the same targets.
type group struct {
	first    int32 // state
	hash     uint64
	priority float64 // met so far
}

// layer is the states of a beam after the same number of visits.
type layer struct {
	states []state // by group, and within one by time
	groups []group
	unmet  []uint64 // by group: a bit for each target still to meet
	words  int      // in one group's bits

	slots, groupOf []int32 // scratch for gather
}

// begin makes l the layer of no visits.
func (l *layer) begin(targets int, leave float64) {
	l.words = (targets + 63) / 64
	l.states, l.groups = append(l.states[:0], state{leave, step{-1, -1}}), append(l.groups[:0], group{})
	l.unmet = make([]uint64, l.words)
	for i := range targets {
		l.unmet[i/64] |= 1 << (i % 64)
	}
}

func (l *layer) bytes() int64 {
	return int64(16*cap(l.states) + 24*cap(l.groups) + 8*cap(l.unmet) + 4*cap(l.slots) + 4*cap(l.groupOf))
}

// end returns the state after a group's last.
func (l *layer) end(g int) int32 {
	if g+1 < len(l.groups) {
		return l.groups[g+1].first
	}
	return int32(len(l.states))
}

func (l *layer) set(g int32) []uint64 { return l.unmet[int(g)*l.words:][:l.words] }

// remaining appends the targets that a group has still to meet, in order.
func (l *layer) remaining(g int, targets []int32) []int32 {
	for i, word := range l.set(int32(g)) {
		for ; word != 0; word &= word - 1 {
			targets = append(targets, int32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return targets
}

// gather makes l the layer of the children of another, and returns the steps that lead to its states.
func (l *layer) gather(m *model, parents *layer, children []child) []step {
	l.words, l.groups, l.unmet, l.groupOf = parents.words, l.groups[:0], l.unmet[:0], l.groupOf[:0]
	size := 2 << bits.Len(uint(len(children)))
	l.slots = slices.Grow(l.slots[:0], size)[:size]
	clear(l.slots)
	for _, c := range children {
		target := m.nodes[c.node].target
		g := l.findGroup(parents, c.group, target, m.targets[target].priority)
		l.groups[g].first++ // a count, for now
		l.groupOf = append(l.groupOf, g)
	}
	var end int32
	for g := range l.groups {
		end += l.groups[g].first
		l.groups[g].first = end
	}
	l.states = slices.Grow(l.states[:0], len(children))[:len(children)]
	for i, c := range children {
		g := &l.groups[l.groupOf[i]]
		g.first--
		l.states[g.first] = state{c.leave, step{c.node, c.parent}}
	}
	for g := range l.groups {
		sortByTime(l.states[l.groups[g].first:l.end(g)])
	}
	steps := make([]step, len(l.states))
	for i, s := range l.states {
		steps[i] = s.step
	}
	return steps
}

// findGroup returns the group, new if need be, that has met one more target than a group of the parents.
func (l *layer) findGroup(parents *layer, parent int32, target int, priority float64) int32 {
	hash := parents.groups[parent].hash ^ scramble(uint64(target))
	l.unmet = append(l.unmet, parents.set(parent)...)
	fresh := int32(len(l.groups))
	set := l.set(fresh)
	set[target/64] &^= 1 << (target % 64)
	mask := uint64(len(l.slots) - 1)
	slot := hash & mask
	for ; l.slots[slot] != 0; slot = (slot + 1) & mask {
		if g := l.slots[slot] - 1; l.groups[g].hash == hash && slices.Equal(l.set(g), set) {
			l.unmet = l.unmet[:len(l.unmet)-l.words]
			return g
		}
	}
	l.slots[slot] = fresh + 1
	l.groups = append(l.groups, group{hash: hash, priority: parents.groups[parent].priority + priority})
	return fresh
}

// scramble gives each target the random bits by which it changes the hash of a set (Zobrist hashing).
func scramble(x uint64) uint64 {
	const golden = 0x9e3779b97f4a7c15
	high, low := bits.Mul64((x+1)*golden, (x+1)*golden^golden>>1)
	return high ^ low
}

// sortByTime is an insertion sort, as groups are small.
func sortByTime(states []state) {
	for i, s := range states {
		for ; i > 0 && states[i-1].leave > s.leave; i-- {
			states[i] = states[i-1]
		}
		states[i] = s
	}
}

// child is a state that awaits its layer.
type child struct {
	score               float64 // least is best; without partial tours, a bound on the finish
	leave               float64
	node, parent, group int32 // the group is the parent's
}

// frontier collects the best children, up to a width.
type frontier struct {
	children  []child
	width     int
	threshold float64 // no child that scores as much is kept
	leftOut   float64 // the least threshold of any layer
}

func (f *frontier) reset(width int) {
	f.children, f.width, f.threshold = f.children[:0], width, math.Inf(1)
}

func (f *frontier) add(c child) {
	if c.score >= f.threshold {
		return
	}
	f.children = append(f.children, c)
	if len(f.children) >= 2*f.width {
		f.cut()
	}
}

// cut keeps only the best children, by quickselect.
func (f *frontier) cut() {
	c, k := f.children, f.width
	if len(c) <= k {
		return
	}
	for low, high := 0, len(c)-1; low < high; {
		pivot, i, j := c[(low+high)/2].score, low, high
		for i <= j {
			for c[i].score < pivot {
				i++
			}
			for c[j].score > pivot {
				j--
			}
			if i <= j {
				c[i], c[j] = c[j], c[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
	f.threshold = c[k].score
	f.children, f.leftOut = c[:k], min(f.leftOut, f.threshold)
}
