package tour

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/anneal"
)

// recreation is the scratch space of ruin and recreate.
type recreation struct {
	pending []int32  // the targets to insert
	tried   []uint32 // by visit: the last insertion that looked at the place after it
	turn    uint32   // counts insertions
}

// Begin starts a move.
func (s *localSearch) Begin() {
	s.begin()
	s.pending = s.pending[:0]
}

func (s *localSearch) Keep()        { s.offer() }
func (s *localSearch) Undo()        { s.undo() }
func (s *localSearch) Missing() int { return s.before.missing }

func (s *localSearch) Stops(target int32) int {
	if route := s.visits[target].route; route != absent {
		return s.routes[route].stops
	}
	return 0
}

// Recreate inserts the pending targets. It reports false if that is plainly no gain.
func (s *localSearch) Recreate(allowance float64) bool {
	s.moves.Shuffle(s.pending)
	s.moves.Sort(s.pending, s.moves.ChooseOrder(!s.loose))
	s.steps += len(s.pending) / 2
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
	if s.Loss() > allowance || !s.reordered() {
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

// Seed returns the target round which a move is made. It favours those that the objective hangs on.
func (s *localSearch) Seed() int32 {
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

func (s *localSearch) AnyAbsent() int32 { return s.nextAbsent(s.random.Int32N(s.size)) }

// nextAbsent returns the first absent target from one on, going round. There must be one.
func (s *schedule) nextAbsent(i int32) int32 {
	for s.visits[i].route != absent {
		if i++; i == s.size {
			i = 0
		}
	}
	return i
}

// Remove takes a string of visits out.
func (s *localSearch) Remove(i int32, back, length int) (sides [2]int32, ok bool) {
	for ; back > 0 && s.isTarget(s.visits[i].prev); back-- {
		i = s.visits[i].prev
	}
	route := s.visits[i].route
	for ; length > 0 && s.isTarget(i); length-- {
		if s.loose {
			s.routes[route].finish -= s.visits[i].drive + s.visits[i].dwell
		}
		s.unlink(i)
		s.pending = append(s.pending, i)
		i = s.visits[i].next
	}
	sides = [2]int32{s.visits[i].prev, i}
	if !s.loose {
		s.retime(i, false, false)
		return sides, true
	}
	u := &s.visits[sides[0]]
	a := s.reach(s.robots[route], u.node, u.leave(), s.target(route, i), math.Inf(1))
	if a.node != nil {
		s.reckon(i, a)
	}
	return sides, a.node != nil
}

func (s *localSearch) Retry(target int32) {
	if s.visits[target].route == absent && !slices.Contains(s.pending, target) {
		s.pending = append(s.pending, target)
	}
}

// Key takes a target's worth as its weight for its time, and the one that can be reached last as the farthest.
func (s *localSearch) Key(by anneal.Order, i int32) float64 {
	switch by {
	case anneal.ByWorth:
		noise := float64(scramble(uint64(i)^uint64(s.move)<<20)>>54) / 1024
		return -s.weights[i] / (s.dwells[i] + s.meanLeg) * (1 + annealingTuning.orderNoise*noise)
	case anneal.FarthestFirst:
		return -s.able[i].targets[i].open.Lo
	}
	return s.able[i].targets[i].open.Hi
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
