package tour

import (
	"context"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/visibility"
)

// Anytime finds a tour at once, then better ones, until the best is proved or a limit is reached.
//
// Given several problems, it finds a tour for the fleet of their robots. They must list the same targets on one
// clock, with no slots for a robot that may not meet one. Those on one graph must list the same window nodes.
func Anytime(ctx context.Context, o Options, robots ...*Problem) Result {
	s := newSolver(ctx, robots, o)
	return s.solve(byTable, s.runPortfolio)
}

func byTable(m *model) timer {
	return func(from int, t float64, to int, within geom.Range) float64 {
		return m.legs.Meet(from, t, to, within, leg.Forward)
	}
}

// DepthFirst is Algorithm 2, with Algorithm 1 for every leg. It stops at its first tour, and
// takes no account of Options.Partial or Options.Previous.
func DepthFirst(ctx context.Context, o Options, p *Problem) Result {
	o.Partial, o.First = false, true
	s, search := newSolver(ctx, []*Problem{p}, o), leg.NewSearch(p.Graph, p.Speed)
	return s.solve(func(*model) timer {
		return func(from int, t float64, to int, within geom.Range) float64 {
			return search.Meet(p.WindowNodes[from].Depart(t), p.WindowNodes[to], within, leg.Forward)
		}
	}, s.depthFirst)
}

// solver holds what the searches of one problem share.
type solver struct {
	Options
	robots []*Problem
	due    float64 // the last of their deadlines
	idle   float64 // when they would finish with nothing to meet
	budget *Budget
	result Result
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
type search func(c crew, known outcome, partial bool, report func(outcome)) outcome

// timer is leg.Table.Meet or its like, forwards in time.
type timer func(from int, t float64, to int, within geom.Range) float64

func newSolver(ctx context.Context, robots []*Problem, o Options) *solver {
	s := &solver{Options: o, robots: robots, budget: NewBudget(ctx, o.Work), due: math.Inf(-1), idle: math.Inf(-1)}
	for _, p := range robots {
		s.due, s.idle = max(s.due, p.due()), max(s.idle, p.StartTime)
	}
	s.result = Result{Best: None, Bound: s.idle}
	return s
}

// newCrew returns the robots' models, without any target. Those on one graph share its stored paths.
func (s *solver) newCrew() (c crew) {
	tables := map[*visibility.Graph]*leg.Table{}
	for _, p := range s.robots {
		tables[p.Graph] = nil
	}
	searches := uint8(leg.SearchesPerPathMap)
	for robot, p := range s.robots {
		if tables[p.Graph] == nil {
			tables[p.Graph] = leg.NewTable(p.Graph, p.WindowNodes, p.Speed, s.Memory/2/int64(len(tables)))
		}
		m := &model{
			problem: p, robot: robot, twin: slices.IndexFunc(s.robots, p.isLike), direction: leg.Forward,
			origin: endNode(p, p.Start, geom.Range{Lo: p.StartTime, Hi: p.StartTime}),
			goal:   endNode(p, p.Finish, geom.Range{Lo: p.StartTime, Hi: p.due()}),
		}
		if i := slices.IndexFunc(c, func(o *model) bool { return o.problem.Graph == p.Graph && o.problem.Speed == p.Speed }); i >= 0 {
			m.legs = c[i].legs
		} else {
			m.legs = tables[p.Graph].AtSpeed(p.Speed).NewTimer(searches)
		}
		c = append(c, m)
	}
	return c
}

// isLike reports whether two robots can make just the same tours.
func (p *Problem) isLike(o *Problem) bool {
	return p.Graph == o.Graph && p.Speed == o.Speed && p.Start == o.Start && p.Finish == o.Finish && p.StartTime == o.StartTime && p.due() == o.due() &&
		slices.EqualFunc(p.Targets, o.Targets, func(a, b Target) bool { return slices.Equal(a.Slots, b.Slots) })
}

// endNode returns the node of the start or the finish.
func endNode(p *Problem, windowNode int, open geom.Range) node {
	n := node{target: -1, arrival: windowNode, departure: windowNode, open: open, still: windowNode != Anywhere}
	if n.still {
		n.point = p.WindowNodes[windowNode].At(0)
	}
	return n
}

func (s *solver) solve(timerOf func(*model) timer, run search) Result {
	c, bound := s.reachable(timerOf)
	switch {
	case c == nil:
	case len(s.result.Unreachable) > 0 && !s.Partial:
		s.result.Bound, s.result.Proved = math.Inf(1), true
	case slices.ContainsFunc(c, func(m *model) bool { return slices.ContainsFunc(m.targets, func(t modelTarget) bool { return t.fast }) }):
		s.solveWithFast(c, bound, run)
	default:
		s.record(run(c, outcome{best: None, bound: bound}, s.Partial, s.record))
	}
	s.result.Halt, s.result.Work = s.budget.Halt, s.budget.Spent
	s.result.Strained = s.result.Strained || s.budget.Halt == OutOfMemory || slices.ContainsFunc(c, func(m *model) bool { return m.legs.Strained() })
	if s.result.Proved {
		s.result.Halt = Done
	}
	return s.result
}

// record takes an outcome whose bound holds for the problem.
func (s *solver) record(o outcome) {
	if o.bound > min(o.best.Finish-TimeEpsilon, s.due+TimeEpsilon) {
		o.bound = o.best.Finish
	}
	changed := o.best.outdoes(s.result.Best) || o.bound > s.result.Bound
	s.result.Best, s.result.Bound = o.best, o.bound
	whole := !o.best.Exists() || len(o.best.Stops)+len(s.result.Unreachable) == len(s.robots[0].Targets)
	s.result.Proved = o.settled || whole && o.bound >= o.best.Finish
	if changed && s.Progress != nil {
		s.Progress(o.best, o.bound)
	}
}

// reachable returns the models of the targets that some robot can meet alone, and a bound on the tours that
// meet them all. It returns nil if interrupted.
func (s *solver) reachable(timerOf func(*model) timer) (crew, float64) {
	c := s.newCrew()
	meets := make([]timer, len(c))
	for r, m := range c {
		meets[r] = timerOf(m)
		s.idle = max(s.idle, m.finishFrom(meets[r], &m.origin))
	}
	s.result.Bound = s.idle
	bound, targets := s.idle, make([][]modelTarget, len(c))
	own, finishes := make([]modelTarget, len(c)), make([]float64, len(c))
	for number := range s.robots[0].Targets {
		if s.budget.interrupted() {
			return nil, 0
		}
		// Straight lines are a bound for every robot. Paths are found only as far as they may raise the fleet's.
		for r, m := range c {
			if len(c) > 1 {
				own[r], finishes[r] = m.newTarget(m.straight, number)
			} else {
				finishes[r] = m.origin.open.Lo
			}
		}
		soonest := math.Inf(1)
		for least := slices.Min(finishes); least < soonest && soonest > bound; least = slices.Min(finishes) {
			r := slices.Index(finishes, least)
			own[r], least = c[r].newTarget(meets[r], number)
			soonest, finishes[r] = min(soonest, least), math.Inf(1)
		}
		if math.IsInf(soonest, 1) {
			s.result.Unreachable = append(s.result.Unreachable, number)
			continue
		}
		bound = max(bound, soonest)
		for r := range c {
			targets[r] = append(targets[r], own[r])
		}
	}
	return c.each(func(m *model) *model {
		m = m.with(targets[m.robot])
		m.convex = m.isConvex()
		return m.narrowed()
	}), bound
}

// straight is a timer that knows no walls.
func (m *model) straight(from int, t float64, to int, within geom.Range) float64 {
	p := m.problem
	return p.WindowNodes[to].Intercept(p.WindowNodes[from].At(t), t, within, p.Speed, leg.Forward)
}

// isConvex reports whether every leg is straight. A start where two rooms touch joins both, but they do not join each other.
func (m *model) isConvex() bool {
	nodes := m.problem.WindowNodes
	return len(m.problem.Graph.Corners) == 0 && nodes[m.origin.departure].Exits == nil && (m.goal.arrival == Anywhere || nodes[m.goal.arrival].Exits == nil) &&
		!slices.ContainsFunc(m.nodes, func(n node) bool { return !nodes[n.arrival].Joins(nodes[m.nodes[0].arrival].Piece) })
}

// narrowed returns the model less the times from which the deadline cannot be made.
func (m *model) narrowed() *model {
	if math.IsInf(m.problem.due(), 1) {
		return m
	}
	// The goal keeps the deadline, so narrowing only prunes, and rounding must not cost a target its last node.
	narrow := m.finishingBy(m.problem.due())
	for i, t := range narrow.targets {
		if len(t.nodes) == 0 && len(m.targets[i].nodes) > 0 {
			return m
		}
	}
	return narrow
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
		if n.still = c.Still() && n.arrival == n.departure; n.still {
			n.point = c.At(0)
		}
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
