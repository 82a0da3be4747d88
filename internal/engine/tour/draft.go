package tour

import "math"

// drafting lets a local search run on estimated legs, where exact ones cost too much. Its best schedule is
// then only a draft, which it times exactly now and then.
type drafting struct {
	exact   *schedule // nil if the legs are never estimated
	rough   bool      // they are now
	draft   Tour      // the best of this stage
	untimed bool      // it is yet to be timed
	// due is the worker's steps before which no draft is timed, so that timing takes a small part of them.
	due    int64
	tidyBy float64 // the estimated finish of the tour that is tidied
}

// isVast reports whether shortest path maps would cost a crew too much: the map is large, and many legs are needed.
func (c crew) isVast() bool {
	return len(c[0].problem.Graph.Corners) >= annealingTuning.roughFromCorners && c[0].openAtOnce() >= annealingTuning.roughFromTargets
}

// setRough turns the estimates on or off, for a schedule that is loaded afterwards.
func (s *localSearch) setRough(rough bool) {
	s.rough, s.draft = rough, None
	for _, m := range s.robots {
		if m.legs.Rough = rough; m.legs.Grain == 0 {
			m.legs.Grain = annealingTuning.grain * s.meanLeg * m.problem.Speed
		}
	}
}

// offer gives the worker the schedule if that is the best so far, or keeps it as a draft.
func (s *localSearch) offer() {
	best := &s.worker.best
	if s.rough {
		best = &s.draft
	}
	if s.missing > 0 && (!s.partial || s.robots.isWhole(*best) || s.robots[0].priority-s.lost < best.Priority*(1-1e-9)) {
		return
	}
	if (Tour{Priority: s.priority(), Finish: s.finish(), Driving: s.driving()}).betterThan(*best) {
		*best, s.untimed = s.tour(), s.rough
	}
}

func (s *localSearch) timeDraftIfDue() {
	if s.untimed && s.worker.steps >= s.due {
		s.timeDraft()
	}
}

// timeDraft offers the worker the draft, exactly timed, if it may be the best. It refines the estimates that were off.
func (s *localSearch) timeDraft() {
	hope := s.draft
	hope.Finish -= annealingTuning.roughError * (hope.Finish - s.robots.begins())
	if !s.untimed || s.worker.stopped || !hope.betterThan(s.worker.best) {
		return
	}
	s.untimed = false
	began := s.worker.steps
	for i := range s.draft.Stops {
		s.draft.Stops[i].Slot = -1 // it may be met a little sooner or later, in another
	}
	s.exact.load(s.draft.Stops)
	if timed := s.exact.tour(); s.partial || s.exact.missing == 0 {
		s.worker.offer(timed)
	}
	for _, v := range s.exact.visits {
		if v.route == absent || v.after == nil || v.arrival == Anywhere {
			continue
		}
		m := s.robots[v.route]
		estimate := m.legs.Length(v.after.departure, v.left, v.arrival, v.time) / m.problem.Speed
		if math.Abs(estimate-v.drive) > annealingTuning.roughTolerance*s.meanLeg {
			m.legs.Refine(v.after.departure, v.left, v.arrival, v.time)
			s.draft = None // it looked better than it is
		}
	}
	s.steps, s.exact.steps = s.steps+s.exact.steps, 0
	s.report()
	s.due = s.worker.steps + annealingTuning.stepsPerTiming*(s.worker.steps-began)
}
