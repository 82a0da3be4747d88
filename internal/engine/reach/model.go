package reach

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/tour"
	"mtvg/internal/engine/visibility"
)

const (
	// reachSlack is how many metres beyond its reach a target may be met. It covers the rounding of
	// a leg and of a join between windows, and is well under what Verify allows.
	reachSlack = 1e-7
	// timeSlack, in seconds, lets a dwell fill its time exactly, in spite of rounding.
	timeSlack = 1e-9
)

// model is the problem with the slots that the robot may be able to use. It does not change once built.
type model struct {
	*Problem
	pace    float64 // seconds a metre
	targets []target
	// priority is that of all the targets.
	priority float64
	// walled is set if some leg may have to go round a corner.
	walled bool
	// home is the pieces by which the robot enters free space.
	home []*visibility.Piece
	// cell is the size of the squares within which a target's paths round the walls count as the same.
	cell float64
	// soonest is a time before which no tour ends, and bound one for those that meet every target.
	soonest, bound float64
	// timed is set if some meeting, or the finish, can come too late.
	timed bool
	// proofSteps is what building it may still spend on proofs that a target is hidden.
	proofSteps int64
}

// target is a Target that may be within reach.
type target struct {
	*Target
	number  int    // in the Problem
	slots   []slot // by when they open
	entries []entry
	// passable is set if it can be met in passing, and timeless if that is so whenever the robot passes.
	passable, timeless bool
}

// slot is a Slot, cut to the times at which free space is within reach.
type slot struct {
	Slot
	in, out geom.Motion // the first and last of Stay
	number  int         // among its target's
	open    bool        // no wall is ever within reach
	fast    bool        // the robot cannot keep up throughout
	// closes is when the last of the slots that follow on from this one does. passed is when this
	// and every earlier one has.
	closes, passed float64
}

// entry is a choice among a target's slots: the soonest meeting from one slot and one time on.
type entry struct {
	slot int
	time float64
}

// newModel notes in a result the targets that cannot be met. It returns nil if the budget is interrupted.
func newModel(p *Problem, budget *tour.Budget, work int64, result *Result) *model {
	m := &model{Problem: p, pace: 1 / p.Speed, walled: len(p.Graph.Corners) > 0, timed: !math.IsInf(p.Deadline, 1)}
	m.proofSteps = cmp.Or(work, math.MaxInt64) / 2
	m.home = []*visibility.Piece{p.Start.Piece}
	for _, exit := range p.Start.Exits {
		m.home = append(m.home, exit.Node.Piece)
	}
	if p.Finish != nil && p.Finish != p.Start {
		m.soonest = leg.NewSearch(p.Graph, p.Speed).Meet(p.Start.Depart(0), p.Finish, geom.Always, leg.Forward)
	}
	m.bound = m.soonest
	extent := 0.0
	for number := range p.Targets {
		t := target{Target: &p.Targets[number], number: number}
		soonest, cause := m.cutSlots(&t, budget)
		if budget.Expired() {
			budget.Halt = tour.Interrupted
			return nil
		}
		if len(t.slots) == 0 {
			result.Unreachable[number] = cause
			continue
		}
		if disc := m.coverOf(&t); disc != nil {
			result.Unreachable[number], result.Blockers[number] = Covered, Blocker{Owner: disc.Owner}
			continue
		}
		m.link(&t)
		first := &t.slots[0]
		extent = max(extent, first.in.At(first.Times.Lo).Dist(p.Start.At(0)))
		m.timed = m.timed || !math.IsInf(first.closes, 1)
		m.targets, m.priority, m.bound = append(m.targets, t), m.priority+t.Priority, max(m.bound, soonest)
	}
	m.cell = max(extent/tuning.cellsAcross, 1e-3)
	return m
}

// cutSlots gives a target its slots, and returns a time before which no tour through it ends. If it
// gets none, the cause says why.
func (m *model) cutSlots(t *target, budget *tour.Budget) (soonest float64, cause Cause) {
	const motionsJudged = 64 // of a stay, for whether it is fast, which only steers the search
	soonest = math.Inf(1)
	var spans []geom.Range
	var open, hidden bool
	for i := 0; i < len(t.Slots) && !budget.Expired(); i++ {
		s := slot{Slot: t.Slots[i]}
		s.in, s.out = s.Stay[0].Over(s.During), s.Stay[len(s.Stay)-1]
		if i == 0 || s.Window != t.Slots[i-1].Window {
			spans, open, hidden = m.nearFreeSpace(t, s.in)
		}
		s.open, s.fast = open && len(s.Stay) == 1, slices.ContainsFunc(s.Stay[:min(len(s.Stay), motionsJudged)], m.outruns)
		cause = max(cause, OutOfReach)
		if hidden {
			cause = max(cause, Hidden)
		}
		for _, span := range spans {
			cut := s
			finish, why := m.cutSlot(t, &cut, span)
			cause = max(cause, why)
			if !math.IsInf(finish, 1) {
				t.slots, soonest = append(t.slots, cut), min(soonest, finish)
			}
		}
	}
	return soonest, cause
}

// cutSlot narrows a slot to a span in which free space is within reach, and returns a time before
// which no tour through it ends. If that is +Inf, the cause says why.
func (m *model) cutSlot(t *target, s *slot, span geom.Range) (float64, Cause) {
	never := math.Inf(1)
	if len(s.Stay) == 1 {
		if m.outruns(s.in) && (s.in.Velocity.Len()-m.Speed)*t.Dwell > 2*t.Reach+reachSlack {
			return never, TooFast
		}
		if span != s.During && span.Hi-span.Lo+timeSlack < t.Dwell {
			return never, TooBrief
		}
		span.Hi = max(span.Hi-t.Dwell, span.Lo)
	}
	if s.Times = s.Times.Intersect(span); s.Times.Empty() {
		return never, TooBrief
	}
	if s.Times = s.Times.Intersect(s.in.Catch(m.Start.At(0), 0, m.Speed, t.Reach+reachSlack/4)); s.Times.Empty() {
		return never, TooLate
	}
	finish := m.finishThrough(t, s)
	if finish > m.Deadline+timeSlack {
		return never, AfterDeadline
	}
	s.Times.Hi = max(min(s.Times.Hi, m.Deadline-t.Dwell), s.Times.Lo)
	return finish, AfterDeadline
}

func (m *model) outruns(motion geom.Motion) bool { return motion.Velocity.Len() > m.Speed*(1+1e-12) }

// finishThrough returns a time before which no tour through a slot ends.
func (m *model) finishThrough(t *target, s *slot) float64 {
	leave := s.Times.Lo + t.Dwell
	if m.Finish == nil || m.outruns(s.out) {
		return leave
	}
	return leave + max(s.out.At(leave).Dist(m.Finish.At(0))-t.Reach-reachSlack/4, 0)*m.pace
}

// nearFreeSpace returns the times at which a place that the robot can get to is within reach of a
// target on a motion. It also reports whether every place that near is one, and whether all are proved to be out of sight.
func (m *model) nearFreeSpace(t *target, motion geom.Motion) (spans []geom.Range, open, hidden bool) {
	for _, node := range leg.Cut(m.Graph, motion.Position, motion.Velocity, motion.During) {
		if m.Start.Connected(node) {
			spans = append(spans, node.During)
		}
	}
	var walls []geom.Segment
	if t.Reach > 0 {
		walls, _ = m.Graph.WallsNear(motion, t.Reach, m.home)
	}
	if len(spans) == 0 && len(walls) > 0 && m.hidden(t, motion, walls) {
		return nil, false, true
	}
	for _, wall := range walls {
		if near := motion.Near(wall.A, wall.B, t.Reach+reachSlack/4); !near.Empty() {
			spans = append(spans, near)
		}
	}
	return geom.Union(spans, timeSlack), len(walls) == 0, false
}

// link sorts a target's slots, and finds those that follow on from each other. Among such slots the
// soonest meeting is as good as any, so they share one entry.
func (m *model) link(t *target) {
	slices.SortStableFunc(t.slots, func(a, b slot) int { return cmp.Compare(a.Times.Lo, b.Times.Lo) })
	followsOn := func(a, b *slot) bool {
		at := b.Times.Lo
		return !a.fast && !b.fast && at >= a.Times.Hi-tour.TimeEpsilon && at <= a.Times.Hi+t.Dwell+tour.TimeEpsilon &&
			a.out.At(at).Dist(b.in.At(at)) <= t.Reach+m.Speed*t.Dwell+1e-3
	}
	passed := math.Inf(-1)
	for i := range t.slots {
		s := &t.slots[i]
		passed = max(passed, s.Times.Hi)
		s.number, s.closes, s.passed = i, s.Times.Hi, passed
		if i == 0 || !followsOn(&t.slots[i-1], s) {
			t.entries = append(t.entries, entry{i, s.Times.Lo})
		}
		for k := 1.0; s.fast && len(t.slots) <= tuning.mostSliced && k < tuning.slices; k++ {
			t.entries = append(t.entries, entry{i, s.Times.At(k / tuning.slices)})
		}
	}
	for i := len(t.slots) - 2; i >= 0; i-- {
		if followsOn(&t.slots[i], &t.slots[i+1]) {
			t.slots[i].closes = t.slots[i+1].closes
		}
	}
	first := &t.slots[0]
	t.passable = t.Dwell == 0 && t.Reach > 0
	t.timeless = len(t.Slots) == 1 && first.in.Still() && t.Slots[0].Times.Lo <= 0 && first.Times.Hi >= m.Deadline
}

// alive returns the number of the first slot, from one on, that may still be open at a time.
func (t *target) alive(from int, time float64) int {
	time -= tour.TimeEpsilon
	for to := len(t.slots); from < to; {
		if middle := (from + to) / 2; t.slots[middle].passed < time {
			from = middle + 1
		} else {
			to = middle
		}
	}
	return from
}

// outside returns an offset that is clear of the target's body. One at its centre is moved across a heading.
func (t *target) outside(offset, heading geom.Vec) geom.Vec {
	least := min(t.Keep*(1+tuning.bodyMargin), (t.Keep+t.Reach)/2)
	if offset.Dot(offset) >= least*least {
		return offset
	}
	if offset.Len() < 1e-3*least {
		offset = cmp.Or(heading.Left(), geom.Vec{X: 1})
	}
	return offset.Unit().Scale(least)
}

// drifts reports whether the robot may change its offset during a dwell. Beside a body it keeps
// station, if it is fast enough.
func (t *target) drifts(s *slot) bool { return t.Dwell > 0 && t.Reach > 0 && (t.Keep == 0 || s.fast) }
