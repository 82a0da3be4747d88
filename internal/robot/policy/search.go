package policy

import (
	"context"
	"errors"
	"slices"
	"time"

	"mtvg/internal/robot/msg"
	"mtvg/planner"
)

// search is the planning of one Snapshot. It fills in the problem's targets as it goes.
type search Snapshot

// run returns a plan that has passed Verify against s.Problem, or a *msg.Failure.
func (s *search) run(ctx context.Context) (plan planner.Plan, err error) {
	if s.Occasion == UnderWay {
		plan, err = s.forMission(ctx)
	} else {
		plan, err = s.forRequest(ctx)
	}
	if err = s.explain(plan, err); err != nil {
		return plan, err
	}
	if err := planner.Verify(s.Problem, plan); err != nil {
		return plan, msg.Fail(msg.Internal, "The plan failed its check: %v. Please report it, with the request that save_requests keeps.", err)
	}
	return plan, nil
}

// forRequest takes every target to go straight on. Only if that leaves some unmet, and replanning
// is there to correct a guess, does it try again with targets that halt.
func (s *search) forRequest(ctx context.Context) (planner.Plan, error) {
	s.predict(false)
	if i := s.attending(); i >= 0 { // only a request that resumes the mission finds a dwell under way
		here := planner.Plan{Trajectory: []planner.Waypoint{{Time: s.Problem.StartTime, Position: s.Problem.Start}}}
		if plan, ok := s.beginningWith(ctx, here, s.Problem, i); ok {
			return plan, nil
		}
	}
	if !s.Replan || s.Occasion == Elsewhere {
		return s.solve(ctx, s.Problem, 1)
	}
	plan, err := s.solve(ctx, s.Problem, 1)
	if err != nil || plan.Status.HasTour() && plan.Status != planner.Partial {
		return plan, err
	}
	guess := *s
	guess.Predictions = slices.Clone(s.Predictions)
	guess.Bystanders = slices.Clone(s.Bystanders)
	guess.predict(true)
	if s.Limit > 0 {
		spent := plan.Stats.Visibility + plan.Stats.WindowGraph + plan.Stats.Tree
		guess.Limit = max(s.Limit-spent, min(s.Limit, time.Duration(s.ReplanTimeLimit*float64(time.Second))))
	}
	if other, err := guess.solve(ctx, guess.Problem, 1); err == nil && s.worth(other) > s.worth(plan)+samePriority {
		s.Problem, s.Predictions = guess.Problem, guess.Predictions
		return other, nil
	}
	return plan, nil
}

// forMission plans for a robot that is under way.
func (s *search) forMission(ctx context.Context) (planner.Plan, error) {
	s.predict(true)
	plan, err := s.tourUnderWay(ctx)
	covered := err == nil && !plan.Status.HasTour() && s.Partial && s.Problem.Deadline == 0 && hasBodies(s.Problem) && s.Problem.Finish.Kind != planner.FinishAnywhere
	if len(s.Predictions) > 0 && (covered || errors.Is(err, planner.ErrFinishOffMap) || errors.Is(err, planner.ErrFinishBlocked)) {
		// A rolling map has left the finish behind, or something stands on it. The targets need not wait.
		s.Problem.Finish = planner.Finish{Kind: planner.FinishAnywhere}
		plan, err = s.tourUnderWay(ctx)
	}
	if s.Problem.Deadline != 0 && !plan.Status.HasTour() {
		return s.late(ctx)
	}
	if err != nil || len(plan.Visits) > 0 || s.IdleSpot == nil || !plan.Status.HasTour() {
		return plan, err
	}
	idle := s.Problem
	idle.Finish = planner.Finish{Kind: planner.FinishAtPoint, Point: *s.IdleSpot}
	if toSpot, err := s.solve(ctx, idle, 0.5); err == nil && toSpot.Status.HasTour() {
		s.Problem = idle
		return toSpot, nil
	}
	return plan, nil
}

// late plans straight to the finish, for a robot that can no longer be there by the deadline.
func (s *search) late(ctx context.Context) (planner.Plan, error) {
	s.Problem.Deadline = 0
	plan, err := s.solve(ctx, Only(s.Problem, func(int) bool { return false }), restShare)
	for _, t := range s.Problem.Targets {
		if plan.Status.HasTour() {
			plan.Status, plan.LowerBound = planner.Partial, s.Problem.StartTime
			plan.Skipped = append(plan.Skipped, planner.Skip{Target: t.ID, Reason: "cannot be met by the deadline"})
		}
	}
	return plan, err
}

// solve searches with a share of the time limit.
func (s *search) solve(ctx context.Context, p planner.Problem, share float64) (planner.Plan, error) {
	if s.Limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(share*float64(s.Limit)))
		defer cancel()
	}
	return s.Solver(ctx, p, planner.Settings{
		Search: planner.Search(s.Search), Partial: s.Partial, Previous: s.Previous,
		Work: s.Work, Memory: s.SearchMemoryMB << 20,
	})
}

// samePriority is the difference under which two sums of priorities differ only by rounding.
const samePriority = planner.MinPriority / 2

// worth returns the priority that a plan meets.
func (s *search) worth(plan planner.Plan) (sum float64) {
	for _, v := range plan.Visits {
		if p, ok := findPrediction(s.Predictions, v.Target); ok {
			sum += p.Priority
		}
	}
	return sum
}
