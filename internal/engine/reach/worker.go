package reach

import (
	"math"

	"mtvg/internal/engine/tour"
)

// worker is one thread's searches. A turn is a count of steps, so with a budget of work no result
// depends on timing.
type worker struct {
	*meter
	local  *localSearch
	chain  chain
	driver driver
	// best is the best tour that it was told of or has found since, whether or not that meets every target.
	best Tour
	// tried holds the itineraries that were driven, with their estimates.
	tried     map[uint64]float64
	mostTried int
	// reworked is how many times the tour with that score was driven again.
	reworked      int
	reworkedScore score
	// owed is the steps that the local search may take before the next drive.
	owed int64
}

func newWorker(m *meter, seed uint64, memory int64) *worker {
	const entryBytes = 40
	return &worker{
		meter: m, local: newLocalSearch(newAtlas(m, memory*7/8), seed), chain: chain{meter: m}, driver: driver{meter: m, blockers: map[int]Blocker{}},
		best: None, tried: map[uint64]float64{}, mostTried: int(memory / 8 / entryBytes),
	}
}

// drive makes a tour of an itinerary, and keeps it if it is the best.
func (w *worker) drive(plan itinerary, e effort) {
	if t := w.driver.drive(plan, e); t.score().beats(w.best.score(), tour.TimeEpsilon/100) {
		w.best = t
	}
}

// driveRoute drives a route, unless one like it was no worse. If sliding it fails to keep all its
// meetings, it is driven as it is too.
func (w *worker) driveRoute(r *route, e effort) {
	plan, estimate := r.itinerary(), r.score()
	if before, known := w.tried[plan.hash()]; known && estimate.finish > before*(1-tuning.nearBest) {
		return
	}
	if len(w.tried) >= w.mostTried {
		clear(w.tried)
	}
	w.tried[plan.hash()] = estimate.finish
	slid := w.chain.slide(plan)
	if !w.walled && !w.timed && w.best.Exists() && !(score{estimate.priority, w.chain.finish}).beats(w.best.score(), 0) {
		return // bodies only make it longer
	}
	w.drive(slid, e)
	if tour.ComparePriority(w.best.Priority, estimate.priority) < 0 && e != tuning.efforts[hasty] {
		w.drive(plan, e)
	}
}

// rework drives the best tour again, harder each time, and reports whether there was any way left to try.
func (w *worker) rework() bool {
	if w.best.score().beats(w.reworkedScore, tuning.notable*w.best.Finish) {
		w.reworked, w.reworkedScore = 0, w.best.score()
	}
	// At each effort it tries the best tour, and then the best route.
	if w.reworked >= 2*(len(tuning.efforts)-usual) {
		return false
	}
	e, plan := tuning.efforts[usual+w.reworked/2], w.best.itinerary
	if w.reworked%2 == 1 || !w.best.Exists() {
		plan = w.local.best.itinerary()
	}
	w.reworked++
	if w.walled || !w.Bodies.Empty() || w.timed {
		w.drive(w.chain.slide(plan), e)
	}
	return true
}

// improve takes a turn at the local search, and at driving the routes that it finds. Each gets about half of the steps.
func (w *worker) improve(steps int64) {
	for until := w.steps + steps; w.steps < until && !w.expired(); {
		began := w.steps
		if w.owed > 0 {
			w.local.run(min(w.owed, until-w.steps))
			w.owed -= w.steps - began
			continue
		}
		if w.promising() {
			w.driveRoute(w.local.recent, tuning.efforts[usual])
		}
		w.local.fresh = false
		if w.steps-began < tuning.shortestRun && w.steps > tuning.firstRework<<w.reworked {
			w.rework()
		}
		w.owed = max(w.steps-began, tuning.shortestRun)
	}
}

// promising reports whether the local search's recent route might give a better tour.
func (w *worker) promising() bool {
	if !w.local.fresh {
		return false
	}
	recent := w.local.recent.score()
	return recent.beats(w.local.best.score(), -tuning.nearBest*recent.finish) || recent.beats(w.best.score(), 0)
}

// cutoff returns the time by which a tour that meets every target must end to be the best so far.
func (m *model) cutoff(best *Tour) float64 {
	if m.isWhole(best) {
		return best.Finish - tour.TimeEpsilon
	}
	return min(m.Deadline+timeSlack, math.MaxFloat64)
}

// isWhole reports whether a tour meets every target of the model.
func (m *model) isWhole(t *Tour) bool { return t.Exists() && len(t.Visits) == len(m.targets) }

// prove takes a turn at the bounds, and drives the itineraries that the tree suggests.
func (w *worker) prove(t *tree, steps int64) {
	for until := w.steps + steps; w.steps < until && !w.expired() && t.busy(w.cutoff(&w.best)); {
		if t.spanning.left > 0 {
			t.spanning.step()
		} else if plan, suggested := t.step(w.cutoff(&w.best)); suggested {
			w.drive(plan, tuning.efforts[usual])
		}
	}
}
