package tour

import (
	"cmp"
	"math"
	"slices"
)

// recreation is the scratch space of ruin and recreate.
type recreation struct {
	pending []int32 // the targets to insert
	places  []place
	tried   []uint32 // by visit: the last insertion that looked at the place after it
	turn    uint32   // counts insertions
	blink   int      // the places until one is overlooked
}

// place is the leg after a visit, with an estimate of what an insertion there costs.
type place struct {
	cost  float64
	after int32
}

// ruinAndRecreate removes strings of nearby visits, and inserts them again with some absent targets, as
// in SISR (Christiaens and Vanden Berghe, 2020). It reports false if that is plainly no gain.
func (s *localSearch) ruinAndRecreate(allowance float64) bool {
	seed := s.seed()
	s.pending = s.pending[:0]
	if !s.ruin(seed) {
		return false
	}
	s.addAbsent(seed)
	s.sortPending()
	// A schedule that met every target must do so again, so each insertion has only what is left of the allowance.
	whole := s.before.missing == 0
	if s.loose {
		allowance += annealingTuning.driftAllowance * s.meanLeg * min(s.robots[0].drift/annealingTuning.fullDrift, 1)
	}
	for _, target := range s.pending {
		most := s.price * s.weights[target]
		if whole {
			most = allowance - s.timeLoss() + annealingTuning.insertionSlack*s.meanLeg*min(s.robots[0].drift/annealingTuning.fullDrift, 1)
		}
		if !s.insert(target, most) && whole {
			return false
		}
	}
	if !s.loose {
		return true
	}
	if s.loss() > allowance || !s.reordered() {
		return false
	}
	for _, r := range s.edited {
		if !s.retimeRoute(r, whole) {
			return false
		}
	}
	return true
}

// reordered reports whether the move has changed who is met after whom.
func (s *schedule) reordered() bool {
	for i := range s.saved {
		if was, is := &s.saved[i], &s.visits[s.saved[i].number]; was.route != is.route || was.prev != is.prev && is.route != absent {
			return true
		}
	}
	return false
}

// seed returns the target round which a move is made. It favours those that the objective hangs on.
func (s *localSearch) seed() int32 {
	i := s.random.Int32N(s.size)
	switch {
	case s.missing > 0 && s.stage == gather && !s.partial && s.random.Float64() < annealingTuning.focusRate:
		return s.nextAbsent(i)
	case len(s.robots) > 1 && s.stage == hasten && s.random.Float64() < annealingTuning.focusRate:
		last := s.finish()
		r := int32(slices.IndexFunc(s.routes, func(r route) bool { return r.finish == last }))
		if stops := s.routes[r].stops; stops > 0 {
			i = s.goal(r)
			for range 1 + s.random.IntN(stops) {
				i = s.visits[i].prev
			}
		}
	}
	return i
}

// nextAbsent returns the first absent target from one on, going round. There must be one.
func (s *schedule) nextAbsent(i int32) int32 {
	for s.visits[i].route != absent {
		if i++; i == s.size {
			i = 0
		}
	}
	return i
}

// ruin takes strings of visits out, at a target and then at its neighbours.
func (s *localSearch) ruin(seed int32) bool {
	t := &annealingTuning
	strings := 1 + s.random.IntN(t.mostStrings)
	near := s.near(seed).met
	s.orders[0] = append(append(s.orders[0][:0], seed), near...)
	borders := s.orders[1][:0]
	for _, i := range s.orders[0] {
		v := &s.visits[i]
		if v.route == absent || slices.Contains(borders, i) {
			continue
		}
		length := 1 + s.random.IntN(min(t.longestString, max((s.routes[v.route].stops+1)/2, min(s.routes[v.route].stops, t.shortRoute))))
		for back := s.random.IntN(length); back > 0 && s.isTarget(s.visits[i].prev); back-- {
			i = s.visits[i].prev
		}
		route, r := v.route, &s.routes[v.route]
		for ; length > 0 && s.isTarget(i); length-- {
			if s.loose {
				r.finish -= s.visits[i].drive + s.visits[i].dwell
			}
			s.unlink(i)
			s.pending = append(s.pending, i)
			i = s.visits[i].next
		}
		u := &s.visits[s.visits[i].prev]
		borders = append(borders, i, s.visits[i].prev)
		if !s.loose {
			s.retime(i, false, false)
		} else if a := s.reach(s.robots[route], u.node, u.leave(), s.target(route, i), math.Inf(1)); a.node != nil {
			s.reckon(i, a)
		} else {
			return false
		}
		if strings--; strings == 0 {
			break
		}
	}
	s.orders[1] = borders
	return true
}

// addAbsent adds to the pending targets some that were left out before: near a target, and anywhere.
func (s *localSearch) addAbsent(seed int32) {
	if s.before.missing == 0 {
		return
	}
	add := func(i int32) {
		if s.visits[i].route == absent && !slices.Contains(s.pending, i) {
			s.pending = append(s.pending, i)
		}
	}
	add(seed)
	for _, i := range s.near(seed).absent {
		if s.random.Float64() < annealingTuning.absentRate {
			add(i)
		}
	}
	for range min(s.before.missing, annealingTuning.absentAnywhere) {
		add(s.nextAbsent(s.random.Int32N(s.size)))
	}
}

// sortPending puts the pending targets in one of several orders.
func (s *localSearch) sortPending() {
	p := s.pending
	s.random.Shuffle(len(p), func(i, j int) { p[i], p[j] = p[j], p[i] })
	by := func(key func(int32) float64) {
		slices.SortStableFunc(p, func(a, b int32) int { return cmp.Compare(key(a), key(b)) })
	}
	switch choice := s.random.Float64(); {
	case s.before.missing > 0 && choice < annealingTuning.byWeightRate:
		by(func(i int32) float64 {
			return -s.weights[i] / (s.dwells[i] + s.meanLeg) * (1 + annealingTuning.orderNoise*float64(scramble(uint64(i)^uint64(s.move)<<20)>>54)/1024)
		})
	case choice > 1-annealingTuning.byTimeRate/2:
		by(func(i int32) float64 { return -s.able[i].targets[i].open.Lo }) // the farthest first
	case choice > 1-annealingTuning.byTimeRate && !s.loose:
		by(func(i int32) float64 { return s.able[i].targets[i].open.Hi })
	}
	s.steps += len(p) / 2
}

// insertAbsent tries every absent target once, the weightiest first and then in the order in which they close.
func (s *localSearch) insertAbsent() {
	var targets []int32
	for i := range s.size {
		if s.visits[i].route == absent {
			targets = append(targets, i)
		}
	}
	slices.SortStableFunc(targets, func(a, b int32) int {
		return cmp.Or(cmp.Compare(s.weights[b], s.weights[a]), cmp.Compare(s.able[a].targets[a].open.Hi, s.able[b].targets[b].open.Hi))
	})
	for _, target := range targets {
		s.begin()
		if s.insert(target, math.Inf(1)); s.lost > s.before.lost {
			s.undo()
		}
		if !s.report() {
			return
		}
	}
}
