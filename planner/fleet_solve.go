package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/tour"
)

// SolveFleet is Solve for several robots. An error that concerns one of them is a *RobotError.
// DFS is Anytime up to the first plan that meets every target, unless there is only one robot.
func SolveFleet(ctx context.Context, f Fleet, settings Settings) (FleetPlan, error) {
	if err := errors.Join(settings.validate(), f.validate()); err != nil {
		return FleetPlan{Status: Unknown}, err
	}
	began := time.Now()
	s, err := newFleetSetup(f)
	if err != nil {
		return FleetPlan{Status: Unknown}, err
	}
	if len(f.Robots) == 1 {
		settings.Previous = settings.PreviousTours[f.Robots[0].ID]
		plan, err := s.own[0].solve(ctx, settings, began)
		return withTours(plan, []Tour{tourOf(f.Robots[0], plan)}), err
	}
	if reason := s.whyNoPlanAtAll(ctx); reason != "" {
		return withTours(infeasible(reason), nil), nil
	}
	inTime, err := s.cutWindows(ctx)
	if err != nil {
		return FleetPlan{Status: Unknown}, err
	}
	visibility := time.Since(began)
	var plan FleetPlan
	switch {
	case !inTime:
		plan = s.plan(ctx, tour.Result{Best: tour.None, Halt: tour.Interrupted})
	case s.needsDriving():
		plan = newDispatcher(ctx, s, settings).run()
	default:
		plan = s.plan(ctx, tour.Anytime(ctx, s.options(settings), s.problems()...))
	}
	plan.Stats.Visibility, plan.Stats.Tree = visibility, time.Since(began)-visibility
	return plan, nil
}

func tourOf(r Robot, plan Plan) Tour {
	return Tour{Robot: r.ID, FinishTime: plan.FinishTime, Visits: plan.Visits, Trajectory: plan.Trajectory}
}

// withTours returns a fleet's plan, given what a Plan says of it.
func withTours(plan Plan, tours []Tour) FleetPlan {
	if !plan.Status.HasTour() {
		tours = nil
	}
	return FleetPlan{plan.Status, plan.Reason, plan.FinishTime, plan.LowerBound, tours, plan.Skipped, plan.Stats}
}

// needsDriving reports whether a plan for points may not be valid, or not the best.
func (s *fleetSetup) needsDriving() bool {
	p := Problem{Targets: s.Targets, MovingObstacles: s.MovingObstacles}
	return p.hasReach() || p.hasBodies() || !s.MayOverlap && slices.ContainsFunc(s.Robots, func(r Robot) bool { return r.radius() > 0 })
}

// options returns the settings in the engine's terms.
func (s *fleetSetup) options(settings Settings) tour.Options {
	var previous [][]string
	for _, r := range s.Robots {
		previous = append(previous, settings.PreviousTours[r.ID])
	}
	options := s.points[0].options(settings, previous...)
	options.First = settings.Search == DFS
	return options
}

// plan puts the result for points in the user's terms.
func (s *fleetSetup) plan(ctx context.Context, result tour.Result) FleetPlan {
	v := verdictOn(result, stopFor(ctx, result.Halt), func(target int) string { return s.whyUnreachable(ctx, target) })
	plan := s.points[0].judge(v, s.whyNoShares)
	plan.Stats.Work = result.Work
	return withTours(plan, s.realise(result.Best))
}

// realise returns the tours of a plan for points, if there is one.
func (s *fleetSetup) realise(best tour.Tour) (tours []Tour) {
	for r := range best.Ends {
		own := best.Of(r)
		visits, trajectory := s.points[r].realise(own)
		trajectory[0].Time = s.Robots[r].StartTime // the fleet's clock may have rounded it
		for i := range trajectory {
			trajectory[i].Time = max(trajectory[i].Time, trajectory[0].Time)
		}
		tours = append(tours, Tour{s.Robots[r].ID, trajectory[len(trajectory)-1].Time, visits, trajectory})
	}
	return tours
}

// whyNoPlanAtAll says why even a plan that meets nobody cannot be, if that is so.
func (s *fleetSetup) whyNoPlanAtAll(ctx context.Context) string {
	for i, robot := range s.Robots {
		if reason := s.own[i].explainer(ctx).whyNoTourAtAll(); reason != "" {
			return fmt.Sprintf("Robot %q has no tour. %s", robot.ID, reason)
		}
		end, fixed := s.own[i].problem.end()
		for j, other := range s.Robots[:i] {
			its, alsoFixed := s.own[j].problem.end()
			if apart, room := planar.Distance(end, its), s.room(i, j); fixed && alsoFixed && apart < room-touching {
				return fmt.Sprintf("The finishes of robots %q and %q overlap: they are %.6g m apart, and their radii add up to %.6g m; move one, or let it finish anywhere.",
					other.ID, robot.ID, apart, room)
			}
		}
	}
	return ""
}

func (s *fleetSetup) whyNoShares() string {
	remedy := "lengthen the windows"
	if slices.ContainsFunc(s.own, func(o *setup) bool { return !math.IsInf(o.problem.timeAllowed(), 1) }) {
		remedy = "move the deadlines, " + remedy
	}
	note := ""
	for _, own := range s.own {
		note = cmp.Or(note, explainer{setup: own}.marginNote())
	}
	return fmt.Sprintf("However the %d robots share the targets, they cannot meet them all in time%s; add a robot, raise the speeds, %s or allow a partial plan.",
		len(s.Robots), note, remedy)
}

// whyUnreachable says why no robot can meet a target, even as its only one.
func (s *fleetSetup) whyUnreachable(ctx context.Context, target int) string {
	r := s.likeliest(target)
	return s.outOfAllReach(target, r, s.own[r].explainer(ctx).whyPointUnreachable(s.Targets[target]))
}

// likeliest returns the fastest robot that may meet a target.
func (s *fleetSetup) likeliest(target int) int {
	best := -1
	for r, robot := range s.Robots {
		if s.Targets[target].allows(robot.ID) && (best < 0 || robot.MaxSpeed > s.Robots[best].MaxSpeed) {
			best = r
		}
	}
	return best
}

// outOfAllReach words one robot's reason for the whole fleet.
func (s *fleetSetup) outOfAllReach(target, robot int, why string) string {
	if len(s.Targets[target].Robots) == 1 {
		return fmt.Sprintf("is only for robot %q, and %s", s.Robots[robot].ID, why)
	}
	return fmt.Sprintf("can be met by no robot: for %q, it %s", s.Robots[robot].ID, why)
}
