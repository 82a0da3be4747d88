package leg

import (
	"math"
	"unsafe"

	"mtvg/internal/engine/visibility"
)

// intervals returns the window node's visible intervals, which are found on first use.
func (c *WindowNode) intervals() []visibility.VisibleInterval {
	if known := c.seen.Load(); known != nil {
		return *known
	}
	found := c.VisibleIntervals()
	if held := c.held.Load(); c.seen.CompareAndSwap(nil, &found) && held != nil {
		held.Add(intervalBytes(found))
	}
	return found
}

func intervalBytes(intervals []visibility.VisibleInterval) int64 {
	return int64(len(intervals)) * int64(unsafe.Sizeof(visibility.VisibleInterval{}))
}

// Strained reports whether the table has had to drop what it may need again.
func (t *Table) Strained() bool { return t.strained.Load() }

// complete finds every path family of a row's pairs, so that its shortest path map can go for good. The caller holds its mutex.
func (t *Table) complete(a int, r *row) {
	added := -r.shortestPathMap.bytes()
	for k := range r.pairs {
		p, to := r.pairs[k].Load(), t.WindowNodes[a+k]
		if to.Exits != nil {
			continue
		}
		if added -= p.bytes(); p == nil {
			p = newPair(t.WindowNodes[a], to, func() *shortestPathMap { return r.shortestPathMap })
		}
		for p.sight != always && !math.IsInf(p.covered, 1) && k > 0 {
			p = p.widened(r.shortestPathMap, to, math.Inf(1))
		}
		added += p.bytes()
		r.pairs[k].Store(p)
	}
	r.shortestPathMap = nil
	t.held.Add(int64(added))
}

// makeRoom drops what is quickest found again, if the table holds more than its memory: the shortest
// path maps and the visible intervals. If the pairs alone take half of it, they go too.
func (t *Table) makeRoom() {
	// A table of few window nodes completes each row that it is asked about instead, as long as that is enough.
	limit := t.memory
	if len(t.WindowNodes) <= tuning.fewNodes {
		limit += limit / 2
	}
	if t.held.Load() <= limit || !t.sweeping.TryLock() {
		return
	}
	defer t.sweeping.Unlock()
	t.strained.Store(true)
	for i, c := range t.WindowNodes {
		if seen := c.seen.Swap(nil); seen != nil {
			t.held.Add(-intervalBytes(*seen))
		}
		if r := t.rows[i].Load(); r != nil && r.mutex.TryLock() {
			t.held.Add(-int64(r.shortestPathMap.bytes()))
			r.shortestPathMap = nil
			r.mutex.Unlock()
		}
	}
	if t.held.Load() > t.memory/2 {
		t.held.Store(0)
		for i := range t.rows {
			t.rows[i].Store(nil)
		}
	}
}
