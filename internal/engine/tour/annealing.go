package tour

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"mtvg/internal/engine/anneal"
	"mtvg/internal/engine/leg"
)

// localSearch improves a tour, of one robot or of many, as the routes of an anneal.Search. It runs
// in cycles, each longer than the last, and fits the last one to the budget.
type localSearch struct {
	*schedule
	moves   *anneal.Search
	worker  *worker
	random  *rand.Rand
	partial bool
	objective
	// loose is set while moves get a delta evaluation: they are judged at the times that the visits had
	// before, and timed only once, at their end. That suits targets which are nearly always open.
	loose  bool
	moving bool // some target is not always at one place
	// The units of the tuning: the mean time of a leg, the same with a dwell, and the mean priority that is met.
	meanLeg, meanStop, meanPriority float64

	able           []*model // by target: a robot that can meet it
	neighbourhoods []neighbourhood
	recreation
	drafting
	rankings [2]anneal.Ranking // scratch
	orders   [4][]int32        // scratch
}

func newLocalSearch(w *worker, c crew, partial bool, seed uint64) *localSearch {
	s := &localSearch{
		schedule: newSchedule(c), worker: w, random: rand.New(rand.NewPCG(seed, 1)), partial: partial,
		neighbourhoods: make([]neighbourhood, c.size()),
	}
	s.moves = anneal.New(s, c.size(), &annealingTuning.moves, s.random)
	for i := range s.size {
		s.able = append(s.able, c.able(i))
	}
	if c.isVast() {
		s.exact = newSchedule(c.own(w, leg.AlwaysSearch))
	}
	s.tried = make([]uint32, len(s.visits))
	return s
}

// span is how long a stage lasts: some moves or, if those are infinite, until a share of the budget is used.
type span struct{ moves, until float64 }

// improve runs a local search from a tour until the worker is stopped.
func improve(w *worker, c crew, first Tour, partial bool, seed uint64) {
	s := newLocalSearch(w, c, partial, seed)
	s.start(first)
	s.loose = false
	s.setObjective(hasten, 1)
	s.insertAbsent()
	s.offer()
	s.timeDraft()
	t := &annealingTuning
	took := 0.0 // the share of the budget that the last cycle used
	for moves := t.firstCycle * float64(s.size+1); s.report(); moves *= t.cycleGrowth {
		began, cycle := w.budget.Used(), span{moves: moves}
		if began < t.lastCycleEnds && began+t.lastCycleFactor*took > 1 {
			cycle = span{math.Inf(1), t.lastCycleEnds}
		}
		s.runCycle(cycle)
		took = w.budget.Used() - began
	}
}

// runCycle shares a span among the stages that have something to do.
func (s *localSearch) runCycle(cycle span) {
	t := &annealingTuning
	part := func(share float64) span {
		used := s.worker.budget.Used()
		return span{cycle.moves * share, used + share*(cycle.until-used)}
	}
	s.loadBest()
	if s.missing > 0 {
		share := 1.0
		if s.partial {
			share = t.gatherShare
			if float64(s.missing) < t.fewMissing*float64(s.size) {
				share = 0.5
			}
		}
		s.runStage(gather, part(share), 0)
		if s.loadBest(); s.missing > 0 && !s.partial {
			return
		}
		cycle.moves *= max(1-share, 0.5*float64(1-min(s.missing, 1)))
	}
	if s.loose && !s.moving {
		// For one robot that meets all, this is the travelling salesman's problem.
		if len(s.robots) == 1 && s.missing == 0 && int(s.size) >= linKernighanTuning.aloneFrom {
			s.straighten(func(int) span { return cycle })
			return
		}
		s.straighten(func(stops int) span {
			return span{moves: min(linKernighanTuning.kicksPerStop*float64(stops), cycle.moves/8)}
		})
	}
	from := 0.0
	if s.missing > 0 {
		from = t.hastenPartialFrom
	}
	if !s.hasSlack() {
		s.runStage(hasten, cycle, from)
		return
	}
	s.runStage(hasten, part(1-t.tidyShare), from)
	s.loadBest()
	s.runStage(tidy, span{cycle.moves * t.tidyShare, cycle.until}, 0)
}

// tidyUp looks, for a short while, for the least driving among the tours that are as good as the worker's best.
func tidyUp(w *worker, c crew) {
	s := newLocalSearch(w, c, true, 0)
	if s.loadBest(); s.hasSlack() {
		// The fewer targets are open at once, the fewer orders there are to choose from.
		open := float64(c[0].openAtOnce())
		choices := open * open / float64(s.size)
		if len(c) > 1 {
			choices = float64(len(c)) * max(open, annealingTuning.tidyChoices/5)
		}
		s.runStage(tidy, span{moves: annealingTuning.tidyMoves * float64(s.size) * min(choices, annealingTuning.tidyChoices)}, 0)
	}
	s.report()
}

// hasSlack reports whether the schedule might drive less and yet finish no sooner.
func (s *localSearch) hasSlack() bool {
	return len(s.robots) > 1 && s.size > 0 || s.size > 1 && s.waiting() > TimeEpsilon
}

// waiting returns the time for which all the robots wait.
func (s *localSearch) waiting() (sum float64) {
	for r := range s.robots {
		sum += s.slackOf(s.visits[s.origin(int32(r))].next).absorbed
		first := &s.visits[s.visits[s.origin(int32(r))].next]
		sum += first.time - first.left - first.drive
	}
	return sum
}

// loadBest goes back to the best tour, if there is one.
func (s *localSearch) loadBest() {
	if s.worker.best.Exists() {
		s.start(s.worker.best)
	} else {
		s.survey()
	}
}

// start loads a tour, and fits the search to it.
func (s *localSearch) start(t Tour) {
	if s.exact != nil && s.meanLeg == 0 {
		s.meanLeg = max((t.Finish-s.robots.begins())*float64(len(s.robots))/float64(len(t.Stops)+len(s.robots)), TimeEpsilon)
		s.setRough(t.Exists())
	}
	s.load(t.Stops)
	s.survey()
	s.draft = None
	if !s.rough {
		s.offer()
	}
}

// report passes the steps taken to the worker, and reports whether to go on.
func (s *localSearch) report() bool {
	steps := 1 + s.steps
	s.steps = 0
	return s.worker.spend(steps)
}

// phase returns how much of a span is over, from 0 to 1, after some moves since a share of the budget was used.
func (s *localSearch) phase(length span, moves, began float64) float64 {
	phase := moves / length.moves
	if math.IsInf(length.moves, 1) {
		phase = (s.worker.budget.Used() - began) / (length.until - began)
	}
	if !(phase >= 0 && phase < 1) || math.IsInf(length.moves, 1) && began >= length.until {
		return 1
	}
	return phase
}

// runStage anneals for a stage, from some phase of its cooling on.
func (s *localSearch) runStage(stage stage, length span, from float64) {
	const movesAtOneTemperature = 8
	defer s.timeDraft()
	s.tidyBy = s.finish()
	began := s.worker.budget.Used()
	for moves := 0.0; s.size > 0 && (stage != gather || !s.robots.isWhole(s.worker.best)); moves += movesAtOneTemperature {
		phase := s.phase(length, moves, began)
		if phase >= 1 {
			return
		}
		temperature := s.setObjective(stage, from+(1-from)*phase)
		for range movesAtOneTemperature {
			s.moves.Try(temperature)
			if !s.report() {
				return
			}
		}
		s.timeDraftIfDue()
		if stage == gather && !s.partial {
			s.stressAbsent()
		}
	}
}

// survey fits the search to the schedule that a stage begins with.
func (s *localSearch) survey() {
	t := &annealingTuning
	stops := int(s.size) - s.missing
	s.meanLeg = max(s.driving()/float64(stops+len(s.robots)), TimeEpsilon)
	s.meanStop, s.meanPriority = s.meanLeg+s.dwelling/float64(max(stops, 1)), cmp.Or(s.priority(), s.robots[0].priority)/float64(max(stops, 1))
	begins, ends, timed := s.robots.begins(), s.finish(), 0
	for i, m := range s.able {
		if m.openShare(&m.targets[i], begins, ends) < t.nearlyAlways {
			timed++
		}
	}
	s.moving = slices.ContainsFunc(s.robots, func(m *model) bool { return m.drift > 0 || m.gaps })
	open := float64(timed) <= (1-t.nearlyAlways)*float64(s.size)
	s.loose = open && s.waiting() < s.meanLeg/2 && (!s.moving || stops >= t.looseFrom*len(s.robots))
	for i := range s.neighbourhoods {
		s.neighbourhoods[i].uses = 0
		s.weights[i] = s.robots[0].targets[i].priority
		if !s.partial {
			s.weights[i] = 1
		}
	}
	s.weigh()
	s.steps += int(s.size)
}

// openShare returns the share of a time in which a target can be visited.
func (m *model) openShare(t *modelTarget, from, until float64) float64 {
	open := 0.0
	for _, slot := range m.problem.Targets[t.number].Slots {
		open += max(min(slot.Times.Hi+t.dwell, until)-max(slot.Times.Lo, from), 0)
	}
	return open / max(until-from, TimeEpsilon)
}
