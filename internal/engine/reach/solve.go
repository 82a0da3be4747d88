package reach

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/parallel"
	"mtvg/internal/engine/tour"
)

// solver runs two workers in turns, and shares the best tour between them after each.
type solver struct {
	*model
	Options
	budget  *tour.Budget
	workers []*worker
	tree    *tree // the second worker's
	relaxed *Relaxation
	best    Tour // whether or not it meets every target
	result  Result
	// improvedAt is the first worker's steps when the best tour was last bettered by much.
	improvedAt int64
}

// Solve finds a tour at once, then better ones, until the best is proved, a limit is reached, or
// neither the tour nor the bound can be expected to improve. No body may cover the start at time zero.
func Solve(ctx context.Context, p *Problem, o Options) Result {
	s := &solver{Options: o, budget: tour.NewBudget(ctx, o.Work), best: None}
	s.result = Result{Best: None, Unreachable: map[int]Cause{}, Blockers: map[int]Blocker{}}
	s.model = newModel(p, s.budget, o.Work, &s.result)
	switch {
	case s.model == nil:
	case len(s.result.Unreachable) > 0 && !o.Partial, s.soonest > p.Deadline+timeSlack:
		s.result.Bound, s.result.Proved = math.Inf(1), true
	default:
		s.run(ctx)
		s.breakTie()
		s.conclude()
	}
	s.result.Halt, s.result.Work = s.budget.Halt, s.budget.Spent
	if s.result.Proved {
		s.result.Halt = tour.Done
	}
	return s.result
}

func (s *solver) addWorker() *worker {
	m := &meter{model: s.model, search: leg.NewSearch(s.Graph, s.Speed), budget: s.budget}
	s.workers = append(s.workers, newWorker(m, uint64(len(s.workers)), s.Memory/4))
	return s.workers[len(s.workers)-1]
}

func (s *solver) run(ctx context.Context) {
	first := s.addWorker()
	s.turn(func() { s.firstTour(ctx, first) })
	if s.Relax != nil && s.goesOn() {
		s.relax(ctx)
	}
	if !s.goesOn() {
		return
	}
	second := s.addWorker()
	s.tree = newTree(second.meter, s.Memory/2)
	begun, turn := false, tuning.firstTurn
	for round := 0; s.goesOn(); round++ {
		if s.Work > 0 {
			turn = min(turn, (s.Work-s.budget.Spent+1)/2)
		}
		proves := len(s.targets) <= tuning.provable && math.IsInf(s.tree.floor, 1) || round%tuning.minorPeriod == 0
		s.turn(s.together(turn, first.improve, func(steps int64) {
			switch {
			case proves && s.tree.busy(s.cutoff(&second.best)):
				second.prove(s.tree, steps)
			case !begun:
				second.local.begin(s.best.itinerary.appointments)
				begun = true
			default:
				second.improve(steps)
			}
		})...)
		turn = min(turn+turn/tuning.turnGrowth+1, tuning.longestTurn)
	}
}

// firstTour builds a route from the previous order, improves it for a moment, and drives it.
func (s *solver) firstTour(ctx context.Context, w *worker) {
	e := tuning.efforts[usual]
	if s.Partial {
		// A route that takes all the time to build gives no tour, so leave some to drive it.
		building, cancel := s.share(ctx, tuning.buildingShare)
		defer cancel()
		w.budget = tour.NewBudget(building, 0)
		if s.Work > 0 && s.Work < tuning.ampleWork {
			e = tuning.efforts[hasty]
		}
	}
	w.local.begin(s.appointments(nil))
	warmUp := min(tuning.warmUp, tuning.warmUpFactor*int64(len(s.targets)*len(s.targets)))
	if s.Work > 0 {
		warmUp = min(warmUp, s.Work/2-w.steps)
	}
	w.local.run(warmUp)
	w.budget, w.over = s.budget, false
	w.driveRoute(w.local.best, e)
}

// share is tour.Share, unless there is a budget of work, with which nothing may depend on the time.
func (s *solver) share(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	if s.Work > 0 {
		return context.WithCancel(ctx)
	}
	return tour.Share(ctx, share)
}

// together returns jobs that run each search for some steps. Without a budget of work, one that is
// through does not stand idle, but runs on until all are.
func (s *solver) together(steps int64, searches ...func(steps int64)) (jobs []func()) {
	var busy atomic.Int32
	busy.Store(int32(len(searches)))
	for i, search := range searches {
		jobs = append(jobs, func() {
			func() {
				defer busy.Add(-1) // even on a panic
				search(steps)
			}()
			for s.Work == 0 && busy.Load() > 0 && !s.workers[i].expired() && runtime.GOMAXPROCS(0) > 1 {
				search(clockSteps)
			}
		})
	}
	return jobs
}

// turn gives each of the first workers its job at once, and takes what they found.
func (s *solver) turn(jobs ...func()) {
	workers, steps := s.workers[:len(jobs)], int64(0)
	for _, w := range workers {
		w.best = s.best
		steps -= w.steps
		if s.Work > 0 && s.budget.Spent > 0 { // the first tour is always finished
			w.limit = w.steps + max((s.Work-s.budget.Spent)/int64(len(jobs)), 1)
		}
	}
	parallel.Run(len(jobs), func(i int) { jobs[i]() })
	for _, w := range workers {
		steps += w.steps
		if w.best.score().beats(s.best.score(), tuning.notable*w.best.Finish) {
			s.improvedAt = workers[0].steps
		}
		if w.best.score().beats(s.best.score(), 0) {
			s.best = w.best
		}
	}
	s.budget.Spent += steps
	s.record()
}

// appointments returns the meetings from which a local search begins: those given, or else the previous order.
func (s *solver) appointments(visits []Visit) []appointment {
	if visits == nil {
		for _, number := range s.Previous {
			visits = append(visits, Visit{Target: number, Window: -1})
		}
	}
	var meetings []appointment
	for _, v := range visits {
		number, known := slices.BinarySearchFunc(s.targets, v.Target, func(t target, number int) int { return t.number - number })
		if !known {
			continue
		}
		a, slots := appointment{target: number, time: v.Time}, s.targets[number].slots
		if k := slices.IndexFunc(slots, func(in slot) bool { return in.Window == v.Window && in.Times.Hi >= v.Time-timeSlack }); k >= 0 {
			a.slot = &slots[k]
		}
		meetings = append(meetings, a)
	}
	return meetings
}

// relax solves the problem without its bodies, on half of the work and the time that are left, and drives that tour.
func (s *solver) relax(ctx context.Context) {
	ctx, cancel := s.share(ctx, 0.5)
	defer cancel()
	relaxed := s.Relax(ctx, max(s.Work-s.budget.Spent+1, 0)/2)
	s.relaxed = &relaxed
	s.budget.Spent += s.relaxed.Work
	first, meetings := s.workers[0], s.appointments(s.relaxed.Visits)
	s.turn(func() {
		if len(s.relaxed.Visits) == 0 {
			return
		}
		first.drive(itinerary{appointments: slices.DeleteFunc(slices.Clone(meetings), func(a appointment) bool { return a.slot == nil })}, tuning.efforts[usual])
		if (score{s.relaxed.Priority, s.relaxed.Finish}).beats(first.local.best.score(), 0) {
			first.local.begin(meetings)
		}
	})
}

// record brings the result up to date, and reports it if that is news.
func (s *solver) record() {
	best, bound, proved := None, s.soonest, false
	if s.Partial || s.isWhole(&s.best) {
		best = s.best
	}
	if s.isWhole(&best) || !s.Partial {
		bound = s.bound
		if s.tree != nil {
			bound = max(bound, s.tree.bound())
		}
		proved = bound >= s.cutoff(&best)
	}
	if r := s.relaxed; r != nil && (!s.Partial || r.Priority >= 0 && tour.ComparePriority(best.Priority, r.Priority) >= 0) {
		bound = max(bound, r.Bound)
		proved = proved || bound >= best.Finish-tour.TimeEpsilon && (r.Proved || s.isWhole(&best))
	}
	if !proved && !best.Exists() {
		if disc := s.coverOfFinish(max(bound-tour.TimeEpsilon, 0)); disc != nil {
			proved, s.result.Blockers[Finish] = true, Blocker{Owner: disc.Owner}
		}
	}
	if proved || bound > best.Finish {
		bound = best.Finish
	}
	changed := best.score().beats(s.result.Best.score(), 0) || bound > s.result.Bound
	s.result.Best, s.result.Bound, s.result.Proved = best, bound, proved
	if changed && s.Progress != nil {
		s.Progress(&best, bound)
	}
}

// goesOn reports whether there is both reason and budget to search on.
func (s *solver) goesOn() bool {
	if s.result.Proved || s.First && s.isWhole(&s.best) || !s.budget.Charge(0) {
		return false
	}
	n := float64(len(s.targets) + 1)
	if s.tree == nil || float64(s.workers[0].steps-s.improvedAt) < tuning.staleSteps*n*n*min(n, tuning.staleCap) {
		return true
	}
	// Once the tree has a floor, its bound can rise no more.
	if s.tree.busy(s.cutoff(&s.best)) && math.IsInf(s.tree.floor, 1) {
		return true
	}
	// The hardest tries come last, so they must not be left out.
	again := false
	s.turn(func() { again = s.workers[0].rework() })
	if !again && s.tree.outOfMemory() {
		s.budget.Halt = tour.OutOfMemory
	}
	return again
}

// conclude adds to the result what only the last one needs.
func (s *solver) conclude() {
	first := s.workers[0]
	if best := &s.result.Best; best.Exists() {
		first.driver.setLatest(best)
		first.driver.shortcut(best)
	}
	met := make([]bool, len(s.targets))
	for _, a := range s.best.itinerary.appointments {
		met[a.target] = true
	}
	for number, t := range s.targets {
		switch {
		case met[number]:
		case first.local.current.sought[number] && !first.local.current.seen[number]:
			s.result.Unseen = append(s.result.Unseen, t.number)
		case first.local.best.cover[number] != loose:
			s.result.Obstructed = append(s.result.Obstructed, t.number)
			if blocker, known := first.driver.blockers[number]; known {
				s.result.Blockers[t.number] = blocker
			}
		}
	}
	if blocker, known := first.driver.blockers[Finish]; known && !s.best.Exists() && !s.result.Proved {
		s.result.Blockers[Finish] = blocker
	}
}
