package tour

import "slices"

// Join makes two targets consecutive: with 2-opt or Or-opt in one route, and by swapping tails (2-opt*)
// or passing a string between two.
func (s *localSearch) Join(a, b int32, allowance float64) (changed, ok bool) {
	s.steps++
	forward := s.random.IntN(2) == 0
	switch {
	case s.random.Float64() < annealingTuning.orOptRate:
		changed = s.orOpt(a, b, forward, allowance)
	case s.visits[a].route == s.visits[b].route:
		changed = s.twoOpt(a, b, forward, allowance)
	case forward:
		changed = s.swapTails(a, b, allowance)
	default:
		changed = s.crossOver(a, b, allowance)
	}
	return changed, changed && !slices.ContainsFunc(s.edited, func(r int32) bool { return !s.retimeRoute(r, s.stage != gather) })
}

// promising reports whether some new legs, each a pair of visits, take little enough longer than the old.
func (s *localSearch) promising(old, allowance float64, legs ...[2]int32) bool {
	// With several robots, a move may be worth some driving for the balance that it brings.
	spare := old + allowance
	if len(s.robots) > 1 || !s.loose {
		spare += annealingTuning.exchangeSlack * s.meanLeg
	}
	var straight [3]float64
	for k, l := range legs {
		if u, w := &s.visits[l[0]], &s.visits[l[1]]; u.arrival != Anywhere && w.arrival != Anywhere {
			straight[k] = u.at.Dist(w.at) / s.robots[u.route].problem.Speed
			spare -= straight[k]
		}
	}
	for k, l := range legs {
		u, w := &s.visits[l[0]], &s.visits[l[1]]
		if m := s.robots[u.route]; spare >= 0 && s.loose && !m.convex && u.arrival != Anywhere && s.isTarget(l[1]) && w.route == u.route {
			spare += straight[k]
			a := s.reach(m, u.node, u.leave(), &m.targets[l[1]], u.leave()+spare)
			if a.node == nil {
				return false
			}
			spare -= m.driven(u.at, a)
		}
	}
	return spare >= 0
}

// inTime reports whether a target might be met after a visit.
func (s *localSearch) inTime(prev, next int32) bool {
	u := &s.visits[prev]
	return u.leave() <= s.target(u.route, next).open.Hi+TimeEpsilon
}

// twoOpt reverses the stretch between two targets of one route, with the later of them if forward, and else with the earlier.
func (s *localSearch) twoOpt(a, b int32, forward bool, allowance float64) bool {
	if s.visits[a].time > s.visits[b].time {
		a, b = b, a
	}
	if !forward {
		a, b = s.visits[a].prev, s.visits[b].prev
	}
	first, after := s.visits[a].next, s.visits[b].next
	if first == b || !s.isTarget(first) || !s.isTarget(b) || !s.loose && s.visits[b].open.Lo > s.target(s.visits[a].route, first).open.Hi ||
		!s.promising(s.visits[first].drive+s.visits[after].drive, allowance, [2]int32{a, b}, [2]int32{first, after}) {
		return false
	}
	route := s.visits[a].route
	order := s.order(route, s.orders[0][:0])
	s.orders[0] = order
	i, j := slices.Index(order, first), slices.Index(order, b)
	if i >= j { // the two were met at one time
		return false
	}
	slices.Reverse(order[i : j+1])
	s.relink(route, order)
	return true
}

// orOpt moves a string that has a at one end to beside b, where a comes next to b.
func (s *localSearch) orOpt(a, b int32, forward bool, allowance float64) bool {
	first, last := a, a
	for n := s.random.IntN(annealingTuning.longestOrOpt); n > 0; n-- {
		if next := s.visits[last].next; forward && s.isTarget(next) && next != b {
			last = next
		} else if prev := s.visits[first].prev; !forward && s.isTarget(prev) && prev != b {
			first = prev
		}
	}
	// It goes between u and w, with head first.
	u, head, tail := b, a, first+last-a
	if s.random.IntN(2) == 0 {
		u, head, tail = s.visits[b].prev, tail, head
	}
	before, after, w := s.visits[first].prev, s.visits[last].next, s.visits[u].next
	if u == before || u == last || !s.inTime(u, head) ||
		!s.promising(s.visits[first].drive+s.visits[after].drive+s.visits[w].drive, allowance, [2]int32{u, head}, [2]int32{before, after}, [2]int32{tail, w}) {
		return false
	}
	from, to := s.visits[a].route, s.visits[b].route
	rest := s.order(from, s.orders[0][:0])
	i, j := slices.Index(rest, first), slices.Index(rest, last)+1
	moved := append(s.orders[1][:0], rest[i:j]...)
	if head != first {
		slices.Reverse(moved)
	}
	rest = slices.Delete(rest, i, j)
	if from != to {
		s.relink(from, rest)
		rest = s.order(to, rest[:0])
	}
	rest = slices.Insert(rest, slices.Index(rest, u)+1, moved...)
	s.relink(to, rest)
	s.orders[0], s.orders[1] = rest, moved
	return true
}

// split returns the targets of the routes of two visits, each up to that visit and after it.
func (s *localSearch) split(a, b int32) (headA, tailA, headB, tailB []int32) {
	s.orders[0], s.orders[1] = s.order(s.visits[a].route, s.orders[0][:0]), s.order(s.visits[b].route, s.orders[1][:0])
	i, j := slices.Index(s.orders[0], a)+1, slices.Index(s.orders[1], b)+1
	return s.orders[0][:i], s.orders[0][i:], s.orders[1][:j], s.orders[1][j:]
}

// splice gives the routes of two visits each a head and a tail.
func (s *localSearch) splice(a, b int32, headA, tailA, headB, tailB []int32) {
	first, second := s.visits[a].route, s.visits[b].route
	s.orders[2], s.orders[3] = append(append(s.orders[2][:0], headA...), tailA...), append(append(s.orders[3][:0], headB...), tailB...)
	s.relink(first, s.orders[2])
	s.relink(second, s.orders[3])
}

// swapTails lets a's route go on with b and what follows it, and b's with what followed a.
func (s *localSearch) swapTails(a, b int32, allowance float64) bool {
	before, after := s.visits[b].prev, s.visits[a].next
	if !s.inTime(a, b) || !s.inTime(before, after) ||
		!s.promising(s.visits[b].drive+s.visits[after].drive, allowance, [2]int32{a, b}, [2]int32{before, after}) {
		return false
	}
	if shift := s.visits[a].leave() - s.visits[before].leave(); s.loose && !s.balanced(a, b, s.routes[s.visits[b].route].finish+shift, allowance) {
		return false
	}
	headA, tailA, headB, tailB := s.split(a, before)
	s.splice(a, b, headA, tailB, headB, tailA)
	return true
}

// crossOver lets a's route go on to b and back along b's, and b's route begin with the rest of a's, reversed.
func (s *localSearch) crossOver(a, b int32, allowance float64) bool {
	afterA, afterB := s.visits[a].next, s.visits[b].next
	if !s.loose || !s.promising(s.visits[afterA].drive+s.visits[afterB].drive, allowance, [2]int32{a, b}, [2]int32{afterA, afterB}) ||
		!s.balanced(a, b, s.visits[a].leave()+s.visits[b].leave()-s.visits[s.origin(s.visits[b].route)].time+s.visits[afterA].drive, allowance) {
		return false
	}
	headA, tailA, headB, tailB := s.split(a, b)
	slices.Reverse(tailA)
	slices.Reverse(headB)
	s.splice(a, b, headA, headB, tailA, tailB)
	return true
}

// balanced reports whether the routes of two visits might share their time so that the first ends at about a time.
func (s *localSearch) balanced(a, b int32, finish, allowance float64) bool {
	first, second := s.routes[s.visits[a].route].finish, s.routes[s.visits[b].route].finish
	doubt := annealingTuning.balanceDoubt * s.meanLeg
	if due := max(s.goals[s.visits[a].route].open.Hi, s.goals[s.visits[b].route].open.Hi); max(finish, first+second-finish)-doubt > due {
		return false
	}
	return s.lateness(finish-doubt)+s.lateness(first+second-finish-doubt) <= s.lateness(first)+s.lateness(second)+allowance
}
