package planner

import (
	"context"
	"math"
	"slices"
	"sort"

	"mtvg/internal/engine/body"
	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/reach"
	"mtvg/internal/engine/tour"
)

func (p Problem) hasReach() bool {
	return slices.ContainsFunc(p.Targets, func(t Target) bool { return t.Reach > 0 })
}

// solveWithReach plans a problem that has reach or bodies.
func (s *setup) solveWithReach(ctx context.Context, settings Settings) Plan {
	given := s.options(settings, settings.Previous)
	options := reach.Options{Partial: given.Partial, First: settings.Search == DFS, Work: given.Work, Memory: given.Memory, Previous: given.Previous[0]}
	if settings.Progress != nil {
		options.Progress = func(best *reach.Tour, bound float64) {
			settings.Progress(Progress{len(best.Visits), s.absolute(best.Finish), s.absolute(bound)})
		}
	}
	problem := s.reachProblem()
	if !s.problem.hasReach() {
		problem.Relax = func(ctx context.Context, work int64) reach.Relaxation {
			return s.withoutBodies(ctx, tour.Options{Partial: given.Partial, Work: work, Memory: given.Memory / 2, Previous: given.Previous})
		}
	}
	result := reach.Solve(ctx, problem, options)
	best, explainer := result.Best, reachExplainer{s.explainer(ctx), &result, slices.Collect(s.problem.movers())}
	plan := s.judge(verdict{
		finish: best.Finish, bound: result.Bound, proved: result.Proved, stop: stopFor(ctx, result.Halt),
		met:         targetsOf(best.Visits, func(v reach.Visit) int { return v.Target }),
		unreachable: explainer.whyOutOfReach, leftOut: explainer.whyLeftOut, finishFault: explainer.whyFinishIsBlocked(),
		gaveUp: "No tour was found, though it is not proved that there is none.",
	}, explainer.whyNoOrder)
	plan.Stats.Work = result.Work
	for _, v := range best.Visits {
		plan.Visits = append(plan.Visits, Visit{
			Target: s.problem.Targets[v.Target].ID, Window: v.Window, Time: s.absolute(v.Time),
			Position: v.TargetAt.Array(), RobotPosition: v.At.Array(), Latest: s.absolute(v.Latest),
		})
	}
	path := trajectory{setup: s}
	for _, w := range best.Waypoints {
		path.add(w.Time, w.At)
	}
	plan.Trajectory = path.waypoints
	return plan
}

// withoutBodies solves a problem that has no reach as one of points.
func (s *setup) withoutBodies(ctx context.Context, options tour.Options) reach.Relaxation {
	if inTime, err := s.cutWindows(ctx); !inTime || err != nil {
		return reach.Relaxation{}
	}
	result := tour.Anytime(ctx, options, &s.Problem)
	r := reach.Relaxation{Priority: result.Best.Priority, Finish: result.Best.Finish, Bound: result.Bound, Proved: result.Proved, Work: result.Work}
	for _, stop := range result.Best.Stops {
		r.Visits = append(r.Visits, reach.Visit{Target: stop.Target, Window: s.window[s.slot(stop).Arrival], Time: stop.Time})
	}
	return r
}

// reachProblem states the problem for package reach.
func (s *setup) reachProblem() *reach.Problem {
	p := s.problem
	problem := &reach.Problem{Graph: s.Graph, Speed: s.Speed, Start: s.WindowNodes[s.Start], Deadline: p.timeAllowed(), Bodies: s.bodies()}
	if s.Finish != tour.Anywhere {
		problem.Finish = s.WindowNodes[s.Finish]
	}
	for _, t := range p.Targets {
		target := reach.Target{Slots: p.slots(t), Dwell: t.Dwell, Priority: t.worth(), Reach: t.Reach}
		if t.Radius > 0 {
			target.Keep = t.Radius + s.world.Radius
		}
		problem.Targets = append(problem.Targets, target)
	}
	problem.InSight = func(target int, robot, at geom.Motion) (bool, int) {
		const looksPerStep = 8
		look := sight{world: s.world, body: p.Targets[target].Radius}
		clear := look.throughout(robot, at, 0)
		return clear, 2 + look.looks/looksPerStep
	}
	problem.Hides = func(target int, robot, at geom.Segment) bool {
		look := sight{world: s.world, body: p.Targets[target].Radius}
		return look.hides(robot, at)
	}
	return problem
}

// bodies returns the index of every body's windows. Their owners are numbered in the order of movers.
func (s *setup) bodies() *body.Index {
	p := s.problem
	var discs []body.Disc
	for owner, m := range slices.Collect(p.movers()) {
		for _, w := range m.Windows {
			if motion := p.motion(w); !motion.During.Empty() {
				// A body comes a moment early and goes a moment late, since the plan's times are rounded to the problem's clock.
				pad := timeTolerance + 2*ulp(w.Start)
				during := geom.Range{Lo: max(motion.During.Lo-pad, min(motion.During.Lo, pad)), Hi: motion.During.Hi + pad}
				discs = append(discs, body.Disc{Motion: motion.Over(during), Radius: m.Radius + s.world.Radius, Owner: owner})
			}
		}
	}
	return body.NewIndex(discs)
}

// slots returns a slot for each two motions of a target on which a visit can begin and end.
func (p Problem) slots(target Target) []reach.Slot {
	var slots []reach.Slot
	var run []geom.Motion // what the robot can stay with, from the window in hand on
	stride := 1
	if target.Reach == 0 {
		stride = 2 // a catch-up comes between each two windows
	}
	for i, w := range target.Windows {
		m := p.motion(w)
		if m.During.Empty() {
			run = nil
			continue
		}
		switch {
		case target.Dwell == 0:
			run = []geom.Motion{m}
		case len(run) > stride:
			run = run[stride:]
		default:
			run, _ = p.dwellMotions(target, i, math.Inf(1))
		}
		spare := dwellSlack + ulp(w.Start)
		for j := sort.Search(len(run), func(j int) bool { return run[j].During.Hi-m.During.Lo+spare >= target.Dwell }); j < len(run); j++ {
			times := m.During.Intersect(run[j].During.Shift(-target.Dwell))
			if j == 0 {
				times.Lo = m.During.Lo
			}
			if times.Lo > m.During.Hi {
				break
			}
			times.Hi = max(times.Hi, times.Lo)
			slots = append(slots, reach.Slot{Window: i, During: m.During, Times: times, Stay: run[:j+1]})
		}
	}
	return slots
}
