package tour

import (
	"math"
	"slices"
)

// ngRoutes is the ng-route relaxation of Baldacci, Mingozzi and Roberti (2011). Each target has a
// whole weight, and a walk must gather as much as all of them have. It may meet a target again, but only after it has met
// one that does not remember it. Every tour is such a walk, so the soonest walk bounds the tours, whatever the weights.
//
// The dynamic programme runs over weight and not over time, so no time is rounded, and a walk meets each
// target where it is at that moment.
type ngRoutes struct {
	*legFloors
	mostLabels int
	// A walk's memory is a set of bits. Two targets share a bit only if no target remembers both.
	bits []uint64
	// recalls is by the target met, and then by the one left.
	recalls []recall

	labels []walkLabel
	states []labelSpan // by weight gathered and last target
	front  []walkLabel // scratch
	likely []*source   // scratch
}

// newNgRoutes returns the relaxation of a model whose goal closes, or nil if that is too large for the memory, or the worker is stopped.
func newNgRoutes(w *worker, m *model, memory int64) *ngRoutes {
	const floorBytes, labelBytes = 4, 32 // with the room to grow
	n := int64(len(m.targets))
	memory -= floorBytes * int64(subsetTuning.cells) * n * (n + 1)
	if memory <= 0 {
		w.outOfMemory = true
		return nil
	}
	f := newLegFloors(w, m)
	if f == nil {
		return nil
	}
	return &ngRoutes{legFloors: f, mostLabels: int(min(memory/labelBytes, math.MaxInt32/2))}
}

// recall is what a leg does with a walk's memory: the bit that bars it, and those that it keeps.
type recall struct{ bars, keeps uint64 }

// remember sets, for each target, the targets that a walk still knows it has met when it meets that one. Each lists itself.
func (g *ngRoutes) remember(lists [][]int32) {
	n := len(lists)
	g.bits, g.recalls = make([]uint64, n), make([]recall, n*n)
	for i := range int32(n) {
		taken := uint64(0)
		for _, list := range lists {
			if slices.Contains(list, i) {
				for _, k := range list {
					taken |= g.bits[k]
				}
			}
		}
		g.bits[i] = ^taken & (taken + 1) // the lowest that is free; without one it is never remembered, which is still true
	}
	for i, from := range lists {
		for _, k := range from {
			g.recalls[int(k)*n+i].bars = g.bits[k]
			for j, to := range lists {
				if j != int(k) && slices.Contains(to, k) {
					g.recalls[j*n+i].keeps |= g.bits[k]
				}
			}
		}
	}
}

// walkLabel is a walk that no other with the same weight and last target dominates.
type walkLabel struct {
	leave       float64
	memory      uint64
	row, parent int32 // row is that of its floors
}

// labelSpan is the labels of one state, soonest first.
type labelSpan struct{ from, to int32 }

// walk is the last label of a whole walk, and when it ends.
type walk struct {
	label  int32
	finish float64
}

// soonest returns the soonest walk for each last target that has one. A target of no weight is left out.
// It reports false if the worker is stopped, or the memory is full.
func (g *ngRoutes) soonest(w *worker, weights []int) (walks []walk, ok bool) {
	n, total := len(weights), 0
	for _, weight := range weights {
		total += weight
	}
	g.labels, g.states = g.labels[:0], append(g.states[:0], make([]labelSpan, (total+1)*n)...)
	for j, weight := range weights {
		if t := &g.targets[j]; weight > 0 && len(t.nodes) > 0 {
			g.states[weight*n+j] = labelSpan{int32(len(g.labels)), int32(len(g.labels) + 1)}
			leave := t.open.Lo + t.dwell
			g.labels = append(g.labels, walkLabel{leave, g.bits[j], g.row(j, leave), -1})
		}
	}
	var sources []source
	for gathered := 1; gathered < total; gathered++ {
		sources = sources[:0]
		for i, s := range g.states[gathered*n:][:n] {
			if s.to > s.from {
				sources = append(sources, source{g.labels[s.from], s, int32(i)})
			}
		}
		looks := 0
		for j, weight := range weights {
			if weight > 0 && gathered+weight <= total {
				looks += g.extend(sources, j)
				g.states[(gathered+weight)*n+j] = labelSpan{int32(len(g.labels)), int32(len(g.labels) + len(g.front))}
				for _, l := range g.front {
					l.row = g.row(j, l.leave)
					g.labels = append(g.labels, l)
				}
			}
		}
		w.outOfMemory = len(g.labels) > g.mostLabels
		if !w.spend(1+looks/walksPerStep) || w.outOfMemory {
			return nil, false
		}
	}
	for _, s := range g.states[total*n:] {
		if s.to > s.from {
			l := &g.labels[s.from]
			walks = append(walks, walk{s.from, l.leave + float64(g.floors[int(l.row)+n])})
		}
	}
	return walks, true
}

// source is a state with its soonest label, whose floors hold for the others too.
type source struct {
	walkLabel
	labelSpan
	target int32
}

// extend fills the front with the labels that meet a target next. It returns about how many it looked at.
func (g *ngRoutes) extend(sources []source, j int) (looks int) {
	bit, recalls, floors, dwell := g.bits[j], g.recalls[j*len(g.bits):][:len(g.bits)], g.floors[j:], g.targets[j].dwell
	// A walk that comes with nothing to remember dominates all that come later.
	limit, fresh := g.goal.open.Hi+TimeEpsilon, int32(-1)
	g.likely = g.likely[:0]
	for k := range sources {
		s := &sources[k]
		if time := s.leave + float64(floors[s.row]); time < limit {
			if r := &recalls[s.target]; s.memory&(r.bars|r.keeps) == 0 {
				limit, fresh = time, s.from
			} else {
				g.likely = append(g.likely, s)
			}
		}
	}
	g.front = g.front[:0]
	if fresh >= 0 {
		g.front = append(g.front, walkLabel{leave: limit + dwell, memory: bit, parent: fresh})
	}
	for _, s := range g.likely {
		least, r := s.leave+float64(floors[s.row]), recalls[s.target]
		for number := s.from; least < limit && number < s.to; number++ {
			l := &g.labels[number]
			if l.memory&r.bars != 0 {
				continue
			}
			if time := l.leave + float64(floors[l.row]); time > least {
				least = time
			}
			looks += 4 + len(g.front)
			if least >= limit {
				break
			}
			g.add(walkLabel{leave: least + dwell, memory: l.memory&r.keeps | bit, parent: number})
			if last := &g.front[len(g.front)-1]; last.memory == bit {
				limit = last.leave - dwell
			}
			if l.memory&r.keeps&^g.bits[s.target] == 0 {
				break // every later label remembers as much
			}
		}
	}
	return looks + len(sources)
}

// add puts a label in the front, unless one there is as soon and remembers no more. It drops those that it dominates.
func (g *ngRoutes) add(l walkLabel) {
	k := 0
	for ; k < len(g.front) && g.front[k].leave <= l.leave; k++ {
		if g.front[k].memory&^l.memory == 0 {
			return
		}
	}
	memory := l.memory
	for _, later := range g.front[k:] {
		if memory&^later.memory != 0 {
			g.front[k], l = l, later
			k++
		}
	}
	g.front = append(g.front[:k], l)
}

// visits returns the targets of a walk, last first.
func (g *ngRoutes) visits(w walk) (targets []int32) {
	for number := w.label; number >= 0; number = g.labels[number].parent {
		targets = append(targets, g.leaves(g.labels[number].row))
	}
	return targets
}
