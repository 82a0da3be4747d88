package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"mtvg/internal/files/scenario"
	"mtvg/internal/present/report"
	"mtvg/planner"
	"mtvg/planner/space"
)

// adviseOnRefusal names the key that would free a blocked start or finish, if one would, to follow the error's text.
func adviseOnRefusal(s *scenario.Scenario, err error) string {
	key := "robot.escape"
	if refused := (*planner.RobotError)(nil); errors.As(err, &refused) {
		s, key = s.Alone(slices.IndexFunc(s.Robots, func(m scenario.Member) bool { return m.ID == refused.Robot })), "its escape"
	}
	point := s.Problem.Start
	switch {
	case errors.Is(err, planner.ErrFinishBlocked):
		point = s.Problem.Finish.Point
	case !errors.Is(err, planner.ErrStartBlocked):
		return ""
	}
	trusting := s.World
	trusting.UnknownIsFree = true
	switch {
	case !hasRoom(s.World, point) && hasRoom(trusting, point):
		return "; unknown space counts as blocked: move it, or set unknown_is_free: true"
	case s.Problem.Escape == 0 && s.World.SolidClearance(point, point, 1) > 0:
		return "; set " + key + " to how far the robot may be led out in a straight line"
	}
	return ""
}

// hasRoom reports whether the robot fits at a point.
func hasRoom(world space.World, p orb.Point) bool {
	room := max(world.Radius, 1e-9)
	return world.Clearance(p, p, room) >= room
}

// adviseOnPlan names the flag that could give a better answer.
func adviseOnPlan(ctx context.Context, stderr io.Writer, a report.Answer, o planOptions) {
	plan := a.Plan
	switch stop := plan.Stats.Stop; {
	case plan.Status == planner.Optimal:
	case plan.Status == planner.Infeasible:
		if !o.settings.Partial && len(plan.Skipped) < len(a.Targets) && canFinish(ctx, a.Fleet) {
			fmt.Fprintln(stderr, "\nWith --partial, the tour meets as many targets as it can.")
		}
	case stop == planner.StopDeadline:
		fmt.Fprintf(stderr, "\nThe search stopped after %s; a longer --time-limit may do better.\n", o.timeLimit)
	case stop == planner.StopWork || stop == planner.StopMemory:
		fmt.Fprintf(stderr, "\nThe search stopped at its limit of %[1]s; more --%[1]s may do better.\n", stop)
	case stop == planner.StopCancelled:
		fmt.Fprintln(stderr, "\nThe search was interrupted; this is its best so far.")
	case plan.Status == planner.Feasible && o.settings.Search == planner.DFS:
		fmt.Fprintln(stderr, "\nThis is the first tour that dfs found; --search anytime may do better.")
	}
	if plan.Stats.ShortOfMemory && plan.Stats.Stop != planner.StopMemory && plan.Stats.Stop != planner.StopDone {
		fmt.Fprintln(stderr, "It was also short of memory; more --memory may do better.")
	}
}

// canFinish reports whether there is a tour without any target. If not, leaving targets out is no help.
func canFinish(ctx context.Context, fleet planner.Fleet) bool {
	const work = 1_000_000 // far more than one leg takes
	fleet.Targets, fleet.Robots = nil, slices.Clone(fleet.Robots)
	for i := range fleet.Robots {
		fleet.Robots[i].ID = strconv.Itoa(i) // one by itself has none
	}
	plan, err := planner.SolveFleet(ctx, fleet, planner.Settings{Work: work})
	return err == nil && plan.Status.HasTour()
}
