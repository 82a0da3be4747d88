package reach

import "mtvg/internal/engine/tour"

// breakTie looks for a tour that ends as soon as the best and drives less. Where a late window sets
// the finish, any order before it is as good, and a proof comes before the search has found a short one.
func (s *solver) breakTie() {
	best := s.result.Best
	if s.First || len(best.Visits) < 2 || s.waiting(&best) <= tuning.idleShare*best.Finish || s.budget.Expired() {
		return
	}
	steps := min(tuning.tieSteps*int64(len(s.targets)*len(s.targets)), tuning.mostTieSteps)
	if s.Work > 0 {
		steps = min(steps, (s.Work-s.budget.Spent)/2)
	}
	if steps <= 0 {
		return
	}
	s.turn(func() { best = s.workers[0].leastDriving(best, steps) })
	s.best, s.result.Best, s.result.Bound = best, best, min(s.result.Bound, best.Finish)
}

// waiting returns the time that a tour spends neither driving nor dwelling, or less.
func (m *model) waiting(t *Tour) float64 {
	time := t.Finish - t.length()*m.pace
	for _, v := range t.Visits {
		time -= m.Targets[v.Target].Dwell
	}
	return time
}

func (t *Tour) length() (metres float64) {
	for i, w := range t.Waypoints[1:] {
		metres += w.At.Dist(t.Waypoints[i].At)
	}
	return metres
}

// leastDriving anneals a tour's route for some steps, by its time on the move. It returns the shortest
// tour that it finds of the same priority and no later finish.
func (w *worker) leastDriving(best Tour, steps int64) Tour {
	local, due := newLocalSearch(w.local.best.atlas, 0), best.Finish+timeSlack
	local.perDelay, local.perDetour = 0, 1
	local.cost = func(r *route) score {
		cost := r.score()
		cost.finish = tuning.lateWeight * max(cost.finish-due, 0)
		for i := range r.stops {
			cost.finish += r.stops[i].travel
		}
		return cost
	}
	local.begin(best.itinerary.appointments)
	local.run(steps)
	plan := local.best.itinerary().endingAs(best.itinerary)
	for _, plan := range []itinerary{plan, w.chain.slide(plan)} {
		t := w.driver.drive(plan, tuning.efforts[usual])
		if tour.ComparePriority(t.Priority, best.Priority) == 0 && t.Finish <= due && t.length() < best.length()-reachSlack {
			best = t
		}
	}
	return best
}

// endingAs gives the last meetings of an itinerary the places of another's, as far back as the two
// have the same order. Those decide the finish, and a route aims them only roughly.
func (plan itinerary) endingAs(other itinerary) itinerary {
	ours, theirs := plan.appointments, other.appointments
	for i, j := len(ours)-1, len(theirs)-1; min(i, j) >= 0 && ours[i].slot == theirs[j].slot; i, j = i-1, j-1 {
		ours[i].arrive, ours[i].leave = theirs[j].arrive, theirs[j].leave
	}
	return plan
}
