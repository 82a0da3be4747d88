package tour

import "math"

// searchForward is an iterative beam search: it runs ever wider beams over the tours that meet every target.
// What a beam leaves out gives the bound.
func searchForward(w *worker, m *model, memory int64) {
	open := m.openAtOnce()
	if open > portfolioTuning.crowdedAbove && !m.convex && m.drift > 0 || (crew{m}).isVast() {
		raiseBound(w, crew{m}, memory)
		w.pause()
	}
	var b *beam
	var heldKarp *heldKarpBound
	for width := beamTuning.firstWidth; ; width *= beamTuning.widthFactor {
		if deadline := m.deadline(w.best); b == nil || deadline < b.goal.open.Hi {
			b = newBeam(w, m.finishingBy(deadline).byDeadline(), memory)
			b.deadline = func() float64 { return m.deadline(w.best) }
			heldKarp = nil
		}
		if heldKarp == nil && (open > portfolioTuning.crowdedAbove || open > beamTuning.heldKarpAbove && width >= beamTuning.heldKarpFromWidth) {
			if heldKarp = newHeldKarpBound(w, crew{b.model}, memory, false); heldKarp != nil {
				b.useHeldKarp(heldKarp)
			}
			w.bounded = true
		}
		leftOut, ok := b.run(width)
		if !ok {
			return
		}
		w.bound = max(w.bound, min(leftOut, w.best.wholeFinish(m)))
		if math.IsInf(leftOut, 1) {
			return
		}
	}
}

// raiseBound gives a problem that is too large to prove its Held–Karp bound.
func raiseBound(w *worker, c crew, memory int64) {
	deadline := c[0].deadline(w.best)
	newHeldKarpBound(w, c.each(func(m *model) *model { return m.finishingBy(deadline) }), memory, true)
	w.bounded = true
}

// wholeFinish returns the tour's finish if it meets every target, and otherwise +Inf.
func (t Tour) wholeFinish(m *model) float64 { return m.deadline(t) + TimeEpsilon }

// searchSecond looks for the best partial tour, if those are wanted, until some tour meets every
// target. From then on it searches backwards.
func searchSecond(w *worker, m *model, partial bool, memory int64) {
	if partial && !m.isWhole(w.best) {
		b := newBeam(w, m.byDeadline(), memory)
		b.partial, b.abandon = true, func() bool { return m.isWhole(w.best) }
		for width := beamTuning.firstWidth; !b.abandon(); width *= beamTuning.widthFactor {
			leftOut, ok := b.run(width)
			if w.stopped || w.outOfMemory {
				return
			}
			w.settled = ok && math.IsInf(leftOut, 1) && !b.abandon()
			if w.settled {
				return
			}
		}
	}
	searchBackward(w, m, memory)
}

// searchBackward asks whether any tour ends sooner than the best, by running beams back from that
// moment. Where the last windows decide the finish, this fails within a few targets, while a
// forward search must first go through every order of the early ones.
func searchBackward(w *worker, m *model, memory int64) {
	for width := beamTuning.firstWidth; !w.stopped && !w.outOfMemory; {
		finish, deadline := w.best.Finish, m.deadline(w.best)
		b := newBeam(w, m.finishingBy(deadline).mirror().byDeadline(), memory)
		b.abandon = func() bool { return w.best.Finish < finish }
		for !b.abandon() {
			leftOut, ok := b.run(width)
			if !ok {
				break
			}
			if math.IsInf(leftOut, 1) {
				if b.completed == 0 {
					w.bound = finish
				}
				if !b.abandon() {
					return
				}
			} else if !b.abandon() {
				width *= beamTuning.widthFactor
			}
		}
	}
}
