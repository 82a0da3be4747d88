package tour

import (
	"math"
	"math/bits"
	"slices"
)

// subsets is the Bellman–Held–Karp dynamic programme of one robot, over every set of some targets.
type subsets struct {
	*model
	members []int // the targets, one for each bit of a set
	states  []state
	first   []int32   // by set: its first state; one more ends the last set's
	finish  []float64 // by set: the soonest end of a tour through just those targets
	last    []int32   // by set: the last state of that tour
}

// newSubsets leaves out the tours that end after a cutoff, which may fall as it runs. It returns nil
// if the worker is stopped or the memory too small.
func newSubsets(w *worker, m *model, members []int, cutoff func() float64, memory int64) *subsets {
	const stateBytes = 16
	sets := 1 << len(members)
	s := &subsets{
		model: m, members: members, states: []state{{m.origin.open.Lo, step{-1, -1}}},
		first: make([]int32, sets+1), finish: make([]float64, sets), last: make([]int32, sets),
	}
	for set := range sets {
		steps, limit := 1, min(cutoff(), m.goal.open.Hi)
		for rest := set; rest != 0; rest &= rest - 1 {
			target := &m.targets[members[bits.TrailingZeros(uint(rest))]]
			before := set &^ (rest & -rest)
			for j := 0; j < len(target.nodes) && s.first[before] < s.first[before+1]; j++ {
				to := &target.nodes[j]
				time, parent, taken := s.soonest(before, to, limit-to.dwell+lateSlack(limit))
				if steps += taken; parent >= 0 {
					s.states = append(s.states, state{time + to.dwell, step{int32(target.first + j), parent}})
				}
			}
		}
		s.first[set+1] = int32(len(s.states))
		sortByTime(s.states[s.first[set]:])
		var taken int
		s.finish[set], s.last[set], taken = s.soonest(set, &m.goal, limit)
		if s.last[set] < 0 && !slices.ContainsFunc(members, func(i int) bool { return m.targets[i].fast }) {
			// No tour through more targets ends sooner.
			s.states, s.first[set+1] = s.states[:s.first[set]], s.first[set]
		}
		if w.outOfMemory = stateBytes*int64(cap(s.states)) > memory; w.outOfMemory || !w.spend(steps+taken) {
			return nil
		}
	}
	return s
}

func (s *subsets) soonest(set int, to *node, limit float64) (time float64, parent int32, steps int) {
	return s.soonestOf(s.states, s.first[set], s.first[set+1], to, limit)
}

// stops returns the quickest tour through all the members.
func (s *subsets) stops() (stops []Stop) {
	for i := s.last[len(s.last)-1]; i > 0; i = s.states[i].parent {
		n := &s.nodes[s.states[i].node]
		stops = append(stops, s.stop(n, n.open.Lo))
	}
	slices.Reverse(stops)
	return stops
}

func membersOf(set int) (members []int) {
	for ; set != 0; set &= set - 1 {
		members = append(members, bits.TrailingZeros(uint(set)))
	}
	return members
}

// searchPartitions finds the best tour of a fleet with few targets, and so proves it. One dynamic programme
// gives each robot's finish for every set of targets, and a second shares the targets out.
func searchPartitions(w *worker, c crew, partial bool, memory int64) {
	all := 1<<c.size() - 1
	cutoff := func() float64 { return c[0].deadline(w.best) }
	finishes := make([][]float64, len(c))
	// together[r] is, by set, the soonest that the robots up to r can all finish with just those targets met.
	together := make([][]float64, len(c))
	for r, m := range c {
		if finishes[r] = finishes[m.twin]; finishes[r] == nil {
			s := newSubsets(w, m, membersOf(all), cutoff, memory-16*int64(r)*int64(all))
			if s == nil {
				return
			}
			finishes[r] = s.finish
		}
		if r == 0 {
			together[r] = finishes[r]
		} else if together[r] = addRobot(w, together[r-1], finishes[r], cutoff()); together[r] == nil {
			return
		}
	}
	ends, chosen := together[len(c)-1], all
	if partial && !c.isWhole(w.best) {
		chosen = c.bestSet(ends)
	}
	if !math.IsInf(ends[chosen], 1) {
		routes := make([][]Stop, len(c))
		for r, left := len(c)-1, chosen; r >= 0; r-- {
			own := left
			for r > 0 && max(finishes[r][own], together[r-1][left&^own]) > ends[chosen] {
				own = (own - 1) & left
			}
			s := newSubsets(w, c[r], membersOf(own), func() float64 { return math.Inf(1) }, math.MaxInt64)
			if s == nil {
				return
			}
			routes[r], left = s.stops(), left&^own
		}
		found := c.follow(routes)
		if !found.Exists() {
			return // lost to rounding, so nothing is proved
		}
		w.offer(found)
	}
	w.bound, w.settled = w.best.wholeFinish(c[0]), partial && !c.isWhole(w.best)
}

// addRobot returns the soonest finish by set of some robots and one more, or nil if the worker is stopped.
func addRobot(w *worker, others, own []float64, cutoff float64) []float64 {
	all := len(own) - 1
	together := slices.Repeat([]float64{math.Inf(1)}, len(own))
	for set, finish := range own {
		if finish > cutoff || math.IsInf(finish, 1) {
			continue
		}
		free := all &^ set
		for rest := free; ; rest = (rest - 1) & free {
			if other := others[rest]; other < together[set|rest] && finish < together[set|rest] {
				together[set|rest] = max(other, finish)
			}
			if rest == 0 {
				break
			}
		}
		if !w.spend(1 + 1<<bits.OnesCount(uint(free))/lookupsPerStep) {
			return nil
		}
	}
	return together
}

// bestSet returns the set of targets that has a finish and the most priority, and then the soonest finish.
func (c crew) bestSet(finish []float64) (best int) {
	priority := make([]float64, len(finish))
	for set := 1; set < len(finish); set++ {
		priority[set] = priority[set&(set-1)] + c[0].targets[bits.TrailingZeros(uint(set))].priority
		if more := ComparePriority(priority[set], priority[best]); !math.IsInf(finish[set], 1) && (more > 0 || more == 0 && finish[set] < finish[best]) {
			best = set
		}
	}
	return best
}
