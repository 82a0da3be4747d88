package node

import (
	"context"
	"errors"
	"slices"
	"time"

	"mtvg/planner"
)

// search plans the job's tour. A plan that it returns without an error has passed Verify against j.problem.
func (j *job) search(ctx context.Context) (plan planner.Plan, err error) {
	if j.request != nil {
		plan, err = j.searchForRequest(ctx)
	} else {
		plan, err = j.searchForMission(ctx)
	}
	if err = j.explain(plan, err); err != nil {
		return plan, err
	}
	if err := planner.Verify(j.problem, plan); err != nil {
		return plan, fail(Internal, "The plan failed its check: %v. Please report it, with the request that save_requests keeps.", err)
	}
	return plan, nil
}

// searchForRequest takes every target to go straight on. Only if that leaves some unmet, and replanning
// is there to correct a guess, does it try again with targets that halt.
func (j *job) searchForRequest(ctx context.Context) (planner.Plan, error) {
	j.predict(false)
	if !j.params.Replan || j.request.Start != nil {
		return j.solve(ctx, j.problem, 1)
	}
	began := time.Now()
	plan, err := j.solve(ctx, j.problem, 1)
	if err != nil || plan.Status.HasTour() && plan.Status != planner.Partial {
		return plan, err
	}
	guess := *j
	guess.predictions = slices.Clone(j.predictions)
	guess.predict(true)
	if j.limit > 0 {
		guess.limit = max(j.limit-time.Since(began), min(j.limit, time.Duration(j.params.ReplanTimeLimit*float64(time.Second))))
	}
	if other, err := guess.solve(ctx, guess.problem, 1); err == nil && j.worth(other) > j.worth(plan)+samePriority {
		j.problem, j.predictions = guess.problem, guess.predictions
		return other, nil
	}
	return plan, nil
}

// searchForMission plans for a robot that is under way.
func (j *job) searchForMission(ctx context.Context) (planner.Plan, error) {
	j.predict(true)
	plan, err := j.tourUnderWay(ctx)
	if len(j.predictions) > 0 && (errors.Is(err, planner.ErrFinishOffMap) || errors.Is(err, planner.ErrFinishBlocked)) {
		// A rolling map has left the finish behind, or something stands on it. The targets need not wait.
		j.problem.Finish = planner.Finish{Kind: planner.FinishAnywhere}
		plan, err = j.tourUnderWay(ctx)
	}
	if err != nil || len(plan.Visits) > 0 || j.post == nil || !plan.Status.HasTour() {
		return plan, err
	}
	idle := j.problem
	idle.Finish = planner.Finish{Kind: planner.FinishAtPoint, Point: *j.post}
	if toPost, err := j.solve(ctx, idle, 0.5); err == nil && toPost.Status.HasTour() {
		j.problem = idle
		return toPost, nil
	}
	return plan, nil
}

// predict fills in the problem's targets.
func (j *job) predict(halting bool) {
	j.problem.Targets = make([]planner.Target, len(j.predictions))
	for i := range j.predictions {
		p := &j.predictions[i]
		var windows []planner.Window
		if halting {
			windows = p.halting(j.problem.StartTime, j.params, j.problem.Space)
		} else {
			windows = p.straight(j.problem.StartTime, j.params)
		}
		j.problem.Targets[i] = planner.Target{ID: p.ID, Dwell: p.Dwell, Priority: p.Priority, Windows: p.Restrict(windows)}
	}
}

// solve searches with a share of the job's time.
func (j *job) solve(ctx context.Context, p planner.Problem, share float64) (planner.Plan, error) {
	if j.limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(share*float64(j.limit)))
		defer cancel()
	}
	return j.solver(ctx, p, planner.Settings{
		Search: planner.Search(j.params.Search), Partial: j.params.Partial, Previous: j.previous,
		Work: j.params.Work, Memory: j.params.SearchMemoryMB << 20,
	})
}

// samePriority is the difference under which two sums of priorities differ only by rounding.
const samePriority = planner.MinPriority / 2

// worth returns the priority that a plan meets.
func (j *job) worth(plan planner.Plan) (sum float64) {
	for _, v := range plan.Visits {
		if p, ok := findPrediction(j.predictions, v.Target); ok {
			sum += p.Priority
		}
	}
	return sum
}
