package tour

import (
	"iter"
	"sync/atomic"
)

// worker runs one search as a coroutine, a turn at a time. Between turns it is told what the
// others found. A turn is a count of steps, so with a budget of work no result depends on timing.
type worker struct {
	outcome // what it was last told, with what it has found since

	finished    bool // its search has returned
	outOfMemory bool
	bounded     bool // it has worked out the bound from spanning trees
	steps       int64

	budget    *Budget
	turnEnds  int64
	nextCheck int64
	// busy counts the workers whose turns are not up. If it is set, a worker does not stand idle
	// but runs on until every turn is up.
	busy     *atomic.Int32
	overtime bool
	stopped  bool
	yield    func(struct{}) bool
	resume   func() (struct{}, bool)
	stop     func()
}

func newWorker(b *Budget, search func(*worker)) *worker {
	w := &worker{budget: b}
	w.resume, w.stop = iter.Pull(func(yield func(struct{}) bool) {
		w.yield = yield
		search(w)
	})
	return w
}

// run gives the worker a turn, and returns the steps that it took.
func (w *worker) run(turn int64, busy *atomic.Int32) int64 {
	before := w.steps
	w.turnEnds, w.busy, w.overtime = w.steps+turn, busy, false
	defer func() {
		if busy == nil {
			return
		}
		if w.finished { // it may have a proof, so call the others in
			busy.Store(0)
		} else if !w.overtime {
			busy.Add(-1)
		}
	}()
	w.finished = true // stays so if the search panics
	_, more := w.resume()
	w.finished = !more
	return w.steps - before
}

// spend books steps, and reports whether the search is to go on. It pauses when the turn is up.
func (w *worker) spend(steps int) bool {
	w.steps += int64(steps)
	return w.steps < w.nextCheck || w.check()
}

func (w *worker) check() bool {
	if w.stopped {
		return false
	}
	over := w.steps >= w.turnEnds
	if w.busy != nil {
		if over && !w.overtime {
			w.overtime = true
			w.busy.Add(-1)
		}
		over = w.busy.Load() <= 0
	}
	if over || w.budget.Expired() {
		return w.pause()
	}
	w.nextCheck = w.steps + clockSteps
	return true
}

// pause ends the turn, and reports whether the search is to go on.
func (w *worker) pause() bool {
	w.stopped = w.stopped || !w.yield(struct{}{})
	w.nextCheck = 0
	return !w.stopped
}

// offer keeps a tour if it is the best so far.
func (w *worker) offer(t Tour) {
	if t.betterThan(w.best) {
		w.best = t
	}
}
