package tour

import (
	"context"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
)

// Anytime finds a tour at once, then better ones, until the best is proved or a limit is reached.
func Anytime(ctx context.Context, p *Problem, o Options) Result {
	s := newSolver(ctx, p, o)
	return s.solve(s.tableMeet, s.race, true)
}

// DepthFirst is Algorithm 2, with Algorithm 1 for every leg. It stops at its first tour, and
// takes no account of Options.Partial or Options.Previous.
func DepthFirst(ctx context.Context, p *Problem, o Options) Result {
	o.Partial = false
	s, search := newSolver(ctx, p, o), leg.NewSearch(p.Graph, p.Speed)
	return s.solve(func(from int, t float64, to int, within geom.Range) float64 {
		return search.Meet(p.Courses[from].Depart(t), p.Courses[to], within, leg.Forward)
	}, s.depthFirst, false)
}

// solver holds what the searches of one problem share.
type solver struct {
	Options
	problem *Problem
	legs    *leg.Timer
	budget  *budget
	result  Result
}

// outcome is what a search of one model found.
type outcome struct {
	best Tour
	// bound is to the model what Result.Bound is to the problem.
	bound float64
	// settled is set if best leaves targets out, and no tour of the model is better.
	settled bool
}

// A search improves on an outcome, and reports each improvement. If partial, its tours may leave targets out.
type search func(m *model, known outcome, partial bool, report func(outcome)) outcome

// timer is leg.Table.Meet or its like, forwards in time.
type timer func(from int, t float64, to int, within geom.Range) float64

func newSolver(ctx context.Context, p *Problem, o Options) *solver {
	return &solver{
		Options: o, problem: p, budget: newBudget(ctx, o.Work),
		legs:   leg.NewTable(p.Graph, p.Courses, p.Speed, o.Memory/2).NewTimer(leg.SearchesPerField),
		result: Result{Best: None, Bound: p.StartTime},
	}
}

func (s *solver) tableMeet(from int, t float64, to int, within geom.Range) float64 {
	return s.legs.Meet(from, t, to, within, leg.Forward)
}

func (s *solver) solve(meet timer, run search, improve bool) Result {
	m, bound := s.reachable(meet)
	switch {
	case m == nil:
	case len(s.result.Unreachable) > 0 && !s.Partial:
		s.result.Bound, s.result.Proved = math.Inf(1), true
	case slices.ContainsFunc(m.nodes, func(n node) bool { return n.fast }):
		s.solveWithFast(m, bound, run, improve)
	default:
		s.record(run(m, outcome{best: None, bound: bound}, s.Partial, s.record))
	}
	s.result.Halt, s.result.Work = s.budget.halt, s.budget.spent
	if s.result.Proved {
		s.result.Halt = Done
	}
	return s.result
}

// record takes an outcome whose bound holds for the problem.
func (s *solver) record(o outcome) {
	if o.bound > o.best.Finish-Gain {
		o.bound = o.best.Finish
	}
	changed := o.best.beats(s.result.Best) || o.bound > s.result.Bound
	s.result.Best, s.result.Bound = o.best, o.bound
	whole := !o.best.Exists() || len(o.best.Stops)+len(s.result.Unreachable) == len(s.problem.Targets)
	s.result.Proved = o.settled || whole && o.bound >= o.best.Finish
	if changed && s.Progress != nil {
		s.Progress(o.best, o.bound)
	}
}

// reachable returns the model of the targets that can be met alone, and a bound on the tours that
// meet them all. It returns nil if interrupted.
func (s *solver) reachable(meet timer) (*model, float64) {
	p := s.problem
	m := &model{
		problem: p, legs: s.legs, direction: leg.Forward,
		origin: node{target: -1, course: p.Start, open: geom.Range{Lo: p.StartTime, Hi: p.StartTime}},
		goal:   node{target: -1, course: p.Finish, open: geom.Range{Lo: p.StartTime, Hi: math.Inf(1)}},
	}
	s.result.Bound = m.finishFrom(meet, &m.origin)
	bound := s.result.Bound
	var targets []stake
	for number := range p.Targets {
		if s.budget.interrupted() {
			return nil, 0
		}
		if t, soonest := m.newStake(meet, number); len(t.nodes) > 0 {
			targets, bound = append(targets, t), max(bound, soonest)
		} else {
			s.result.Unreachable = append(s.result.Unreachable, number)
		}
	}
	return m.with(targets), bound
}

// newStake returns a target with the nodes that the robot may reach, none if it can reach none,
// and a time before which no tour through it ends.
func (m *model) newStake(meet timer, number int) (stake, float64) {
	p := m.problem
	target, start := p.Targets[number], p.Courses[p.Start]
	t, soonest := stake{number: number, priority: target.Priority, dwell: target.Dwell}, math.Inf(1)
	for _, course := range target.Courses {
		c := p.Courses[course]
		n := node{course: course, open: p.Arrivals(course, target.Dwell), dwell: target.Dwell, fast: p.Outruns(c)}
		if !c.Joins(start.Piece) || p.Finish != Anywhere && !c.Joins(p.Courses[p.Finish].Piece) {
			continue
		}
		// A window that opens too late to lower the bound is not worth the search for a way to it.
		if n.open.Lo < soonest || n.fast {
			if n.open.Lo = meet(p.Start, p.StartTime, course, n.open); math.IsInf(n.open.Lo, 1) {
				continue
			}
			if n.fast {
				n.open.Hi = max(min(n.open.Hi, p.outOfReach(c)), n.open.Lo)
			}
			soonest = min(soonest, m.finishFrom(meet, &n))
		}
		t.nodes = append(t.nodes, n)
	}
	return t, soonest
}

// finishFrom returns a time before which no tour through a node ends.
func (m *model) finishFrom(meet timer, n *node) float64 {
	leave := n.open.Lo + n.dwell
	switch {
	case m.goal.course == Anywhere:
		return leave
	case n.fast:
		return leave + m.apart(n, &m.goal)/m.problem.Speed
	}
	return meet(n.course, leave, m.goal.course, m.goal.open)
}
