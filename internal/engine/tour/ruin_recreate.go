package tour

import (
	"cmp"
	"math"
	"slices"
)

// ruinAndRecreate makes the trial the current route with some stops removed and inserted again.
// It reports false if that is plainly no gain.
func (s *localSearch) ruinAndRecreate(allowance float64) bool {
	d := s.trial
	d.copyFrom(s.current)
	exact := d.stops() < annealingTuning.deltaFrom || len(d.absent) > 0 ||
		s.missRate > annealingTuning.tolerableMisses && s.random.Float64() > annealingTuning.probeRate
	s.random.Shuffle(len(d.absent), func(i, j int) { d.absent[i], d.absent[j] = d.absent[j], d.absent[i] })
	count := min(len(d.absent), annealingTuning.absentTried)
	count += s.ruin(exact)
	s.recreate(count, exact)
	if exact {
		return true
	}
	if len(d.absent) == 0 {
		change, reordered, first := 0.0, false, len(d.visits)
		for i := range d.visits {
			now, was := &d.visits[i], &s.current.visits[i]
			change = change + now.gap - was.gap
			reordered = reordered || now.target != was.target
			if i < first && *now != *was {
				first = i
			}
		}
		if !reordered || change > allowance+s.drift() {
			return false
		}
		d.retime(first, len(d.visits))
	}
	s.missRate = (1-annealingTuning.missSmoothing)*s.missRate + annealingTuning.missSmoothing*float64(min(len(d.absent), 1))
	return len(d.absent) == 0
}

// drift returns how many seconds a delta evaluation may overstate a move's cost by.
func (s *localSearch) drift() float64 {
	d := s.current
	return annealingTuning.drift * (d.finish() - d.origin.open.Lo) / float64(d.stops())
}

// ruin takes strings of stops out of the trial, the first at random and the rest as near to it as
// may be. It returns how many targets it added to the absent.
func (s *localSearch) ruin(exact bool) int {
	d := s.trial
	before := len(d.absent)
	if d.stops() == 0 {
		return 0
	}
	centre := 1 + s.random.IntN(d.stops())
	seed := d.visits[centre].at
	for strings := 1 + s.random.IntN(annealingTuning.mostStrings); strings > 0 && d.stops() > 0; strings-- {
		length := 1 + s.random.IntN(min(annealingTuning.longestString, (d.stops()+1)/2))
		from := min(max(centre-s.random.IntN(length), 1), d.stops()+1-length)
		for _, v := range d.visits[from : from+length] {
			d.absent = append(d.absent, v.target)
		}
		d.visits = slices.Delete(d.visits, from, from+length)
		if exact {
			d.retime(from, from-1)
		} else {
			d.rejoin(from)
		}
		least := math.Inf(1)
		for i := 1; i <= d.stops(); i++ {
			if step := d.visits[i].at.Sub(seed); step.Dot(step) < least && (i < from-2 || i > from+1) {
				centre, least = i, step.Dot(step)
			}
		}
		d.steps += d.stops() / distancesPerStep
	}
	return len(d.absent) - before
}

// rejoin sets the gap before a visit for a delta evaluation, and leaves its time alone.
func (d *route) rejoin(i int) {
	if v, ok := d.next(&d.visits[i-1], d.visits[i].target, math.Inf(1)); ok {
		d.visits[i].gap = v.gap
	}
}

// recreate tries to insert the last count absent targets into the trial, in one of several orders.
func (s *localSearch) recreate(count int, exact bool) {
	d := s.trial
	s.removed = append(s.removed[:0], d.absent[len(d.absent)-count:]...)
	d.absent = d.absent[:len(d.absent)-count]
	s.random.Shuffle(count, func(i, j int) { s.removed[i], s.removed[j] = s.removed[j], s.removed[i] })
	switch s.random.IntN(4) {
	case 0:
		slices.SortStableFunc(s.removed, func(a, b int) int { return cmp.Compare(d.targets[b].priority, d.targets[a].priority) })
	case 1:
		slices.SortStableFunc(s.removed, func(a, b int) int { return cmp.Compare(d.targets[a].open.Hi, d.targets[b].open.Hi) })
	}
	if exact {
		s.setLatest(d.stops(), 0)
	}
	for _, target := range s.removed {
		if !s.book() || !s.insert(target, exact) {
			d.absent = append(d.absent, target)
		}
	}
}

// setLatest works out latest times back from one visit of the trial. Before the visit settledBelow,
// it stops at the first that is unchanged.
func (s *localSearch) setLatest(from, settledBelow int) {
	d := s.trial
	after, mirrored := &d.visits[from+1], s.backward.origin
	leave := -after.latest
	if after.target >= 0 {
		mirrored = s.nodeAtLatest(after).mirrored()
	}
	for i := from; i > 0; i-- {
		v := &d.visits[i]
		d.steps++
		n, time := s.backward.meetTarget(&mirrored, leave, &s.backward.targets[v.target], math.Inf(1))
		latest := -time - v.dwell
		if n == nil || latest < v.time {
			mirrored, latest = v.mirrored(), v.time
		} else {
			mirrored = *n
		}
		if i < settledBelow && latest == v.latest {
			return
		}
		v.latest, leave = latest, -latest
	}
}

// nodeAtLatest returns a node of a visit's target that is open at its latest time.
func (s *localSearch) nodeAtLatest(v *visit) *node {
	nodes := s.trial.targets[v.target].nodes
	if i := slices.IndexFunc(nodes, func(n node) bool { return n.open.Lo-TimeEpsilon <= v.latest && v.latest <= n.open.Hi+TimeEpsilon }); i >= 0 {
		return &nodes[i]
	}
	return v.node
}

// insert is greedy insertion with blinks: it puts a target where it delays the trial least,
// and reports whether there is any place.
func (s *localSearch) insert(target int, exact bool) bool {
	d := s.trial
	likeliest := s.scoreInsertions(&d.targets[target], exact)
	var best, pushed visit
	place, least := -1, math.Inf(1)
	try := func(i int) {
		before, after := &d.visits[i], &d.visits[i+1]
		limit := before.leave() + after.gap + least
		if exact {
			limit = min(limit, after.latest+TimeEpsilon)
		}
		v, ok := d.next(before, target, limit)
		if !ok {
			return
		}
		if next, ok := d.next(&v, after.target, limit); ok {
			if cost := next.time - before.leave() - after.gap + annealingTuning.detourWeight*s.scores[i]; cost < least {
				place, least, best, pushed = i, cost, v, next
			}
		}
	}
	if likeliest >= 0 {
		try(likeliest)
	}
	for i, score := range s.scores {
		if score < least && i != likeliest && s.random.Float64() > annealingTuning.blinkRate {
			try(i)
		}
	}
	if place < 0 {
		return false
	}
	d.visits = slices.Insert(d.visits, place+1, best)
	if !exact {
		d.visits[place+2].gap = pushed.gap
		return true
	}
	absent := len(d.absent)
	d.retime(place+2, place+1)
	if len(d.absent) > absent {
		s.setLatest(d.stops(), 0)
	} else {
		s.setLatest(place+1, place+1)
	}
	return true
}

// scoreInsertions estimates, from straight lines, the delay of meeting a target after each visit.
// It returns the place with the least, or −1 if time rules out all.
func (s *localSearch) scoreInsertions(target *modelTarget, exact bool) int {
	d := s.trial
	s.scores = s.scores[:0]
	likeliest, least, pace := -1, math.Inf(1), 1/d.problem.Speed
	n, later := &target.nodes[0], target.nodes[1:]
	windowNode := d.problem.WindowNodes[n.arrival]
	for i := range len(d.visits) - 1 {
		before, after := &d.visits[i], &d.visits[i+1]
		score := math.Inf(1)
		if before.time <= target.open.Hi && (!exact || after.latest >= target.open.Lo) {
			for ; n.open.Hi < before.time && len(later) > 0; later = later[1:] {
				n = &later[0]
				windowNode = d.problem.WindowNodes[n.arrival]
			}
			time := before.time
			if time < n.open.Lo {
				time = n.open.Lo
			}
			at := windowNode.At(time)
			score = (before.at.Dist(at)+d.straight(at, after))*pace - after.gap
			if d.stops() < annealingTuning.deltaFrom {
				score *= annealingTuning.smallRouteTrust
			}
		}
		s.scores = append(s.scores, score)
		if score < least {
			likeliest, least = i, score
		}
	}
	d.steps += len(d.visits) / estimatesPerStep
	return likeliest
}
