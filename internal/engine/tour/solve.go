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
	return s.solve(s.tableMeet, s.runPortfolio, true)
}

// DepthFirst is Algorithm 2, with Algorithm 1 for every leg. It stops at its first tour, and
// takes no account of Options.Partial or Options.Previous.
func DepthFirst(ctx context.Context, p *Problem, o Options) Result {
	o.Partial = false
	s, search := newSolver(ctx, p, o), leg.NewSearch(p.Graph, p.Speed)
	return s.solve(func(from int, t float64, to int, within geom.Range) float64 {
		return search.Meet(p.WindowNodes[from].Depart(t), p.WindowNodes[to], within, leg.Forward)
	}, s.depthFirst, false)
}

// solver holds what the searches of one problem share.
type solver struct {
	Options
	problem *Problem
	legs    *leg.Timer
	budget  *Budget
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
		Options: o, problem: p, budget: NewBudget(ctx, o.Work),
		legs:   leg.NewTable(p.Graph, p.WindowNodes, p.Speed, o.Memory/2).NewTimer(leg.SearchesPerPathMap),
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
	s.result.Halt, s.result.Work = s.budget.Halt, s.budget.Spent
	if s.result.Proved {
		s.result.Halt = Done
	}
	return s.result
}

// record takes an outcome whose bound holds for the problem.
func (s *solver) record(o outcome) {
	if o.bound > min(o.best.Finish-TimeEpsilon, s.problem.due()+TimeEpsilon) {
		o.bound = o.best.Finish
	}
	changed := o.best.betterThan(s.result.Best) || o.bound > s.result.Bound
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
		origin: node{target: -1, arrival: p.Start, departure: p.Start, open: geom.Range{Lo: p.StartTime, Hi: p.StartTime}},
		goal:   node{target: -1, arrival: p.Finish, departure: p.Finish, open: geom.Range{Lo: p.StartTime, Hi: p.due()}},
	}
	s.result.Bound = m.finishFrom(meet, &m.origin)
	bound := s.result.Bound
	var targets []modelTarget
	for number := range p.Targets {
		if s.budget.interrupted() {
			return nil, 0
		}
		if t, soonest := m.newTarget(meet, number); len(t.nodes) > 0 {
			targets, bound = append(targets, t), max(bound, soonest)
		} else {
			s.result.Unreachable = append(s.result.Unreachable, number)
		}
	}
	m = m.with(targets)
	if !math.IsInf(p.due(), 1) {
		// The goal keeps the deadline, so narrowing only prunes, and rounding must not cost a target its last node.
		if narrow := m.finishingBy(p.due()); !slices.ContainsFunc(narrow.targets, func(t modelTarget) bool { return len(t.nodes) == 0 }) {
			m = narrow
		}
	}
	return m, bound
}

// newTarget returns a target with the nodes that the robot may reach, none if it can reach none,
// and a time before which no tour through it ends.
func (m *model) newTarget(meet timer, number int) (modelTarget, float64) {
	p := m.problem
	target, start := p.Targets[number], p.WindowNodes[p.Start]
	t, soonest := modelTarget{number: number, priority: target.Priority, dwell: target.Dwell}, math.Inf(1)
	for i, slot := range target.Slots {
		c := p.WindowNodes[slot.Arrival]
		n := node{slot: i, arrival: slot.Arrival, departure: slot.Departure, open: slot.Times, dwell: target.Dwell, fast: p.Outruns(c)}
		if !c.Connected(start) || p.Finish != Anywhere && !c.Connected(p.WindowNodes[p.Finish]) {
			continue
		}
		if n.open.Hi = min(n.open.Hi, p.due()-n.dwell); n.open.Empty() {
			continue
		}
		// A window that opens too late to lower the bound is not worth the search for a path to it.
		if n.open.Lo < soonest || n.fast {
			n.open.Lo = meet(p.Start, p.StartTime, n.arrival, n.open)
			if math.IsInf(n.open.Lo, 1) {
				continue
			}
			if n.fast {
				n.open.Hi = max(min(n.open.Hi, p.lastIntercept(c)), n.open.Lo)
			}
			finish := m.finishFrom(meet, &n)
			if finish > p.due() {
				continue
			}
			soonest = min(soonest, finish)
		}
		t.nodes = append(t.nodes, n)
	}
	return t, soonest
}

// finishFrom returns a time before which no tour through a node ends.
func (m *model) finishFrom(meet timer, n *node) float64 {
	leave := n.open.Lo + n.dwell
	switch {
	case m.goal.arrival == Anywhere:
		return leave
	case n.fast:
		return leave + m.apart(n, &m.goal)/m.problem.Speed
	}
	return meet(n.departure, leave, m.goal.arrival, m.goal.open)
}
