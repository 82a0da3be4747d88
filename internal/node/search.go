package node

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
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
	if other, err := guess.solve(ctx, guess.problem, 1); err == nil && j.worth(other) > j.worth(plan) {
		j.problem, j.predictions = guess.problem, guess.predictions
		return other, nil
	}
	return plan, nil
}

// searchForMission plans for a robot that is under way.
func (j *job) searchForMission(ctx context.Context) (planner.Plan, error) {
	j.predict(true)
	plan, err := j.steadyTour(ctx)
	if len(j.predictions) > 0 && (errors.Is(err, planner.ErrFinishOffMap) || errors.Is(err, planner.ErrFinishBlocked)) {
		// A rolling map has left the finish behind, or something stands on it. The targets need not wait.
		j.problem.Finish = planner.Finish{Kind: planner.FinishAnywhere}
		plan, err = j.steadyTour(ctx)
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

// worth returns the priority that a plan meets.
func (j *job) worth(plan planner.Plan) (sum float64) {
	for _, v := range plan.Visits {
		if p, ok := findPrediction(j.predictions, v.Target); ok {
			sum += p.Priority
		}
	}
	return sum
}

// steadyTour returns the best tour from where momentum takes the robot, unless that turns to another
// next target for too little gain.
func (j *job) steadyTour(ctx context.Context) (planner.Plan, error) {
	lead := j.coast()
	best, err := j.after(ctx, lead, j.problem, 0.6)
	if err != nil || len(best.Visits) == 0 || j.params.MinGain == 0 {
		return best, err
	}
	current := -1
	if len(j.previous) > 0 && j.previous[0] != best.Visits[0].Target {
		current = slices.IndexFunc(j.problem.Targets, func(t planner.Target) bool { return t.ID == j.previous[0] })
	}
	if current < 0 {
		return best, nil
	}

	first, rest := j.problem, j.problem
	first.Targets, first.Finish = j.problem.Targets[current:current+1], planner.Finish{Kind: planner.FinishAnywhere}
	rest.Targets = slices.Delete(slices.Clone(rest.Targets), current, current+1)
	kept, err := j.after(ctx, lead, first, 0.1)
	if err != nil || len(kept.Visits) == 0 {
		return best, nil //nolint:nilerr // the best tour stands if the current target cannot come first
	}
	kept.Visits[0].Latest = kept.Visits[0].Time
	kept, err = j.after(ctx, kept, rest, 0.3)
	if err != nil || !kept.Status.HasTour() || j.worth(kept) < j.worth(best) ||
		j.worth(kept) == j.worth(best) && kept.FinishTime-best.FinishTime > j.params.MinGain*(kept.FinishTime-j.problem.StartTime) {
		return best, nil //nolint:nilerr // as above
	}
	return kept, nil
}

// coast returns the start of a tour: the straight stretch that the robot drives before it can turn. To
// turn a velocity by a right angle or so takes about as long as to coast for half the time of braking,
// and then turn at once.
func (j *job) coast() planner.Plan {
	p := j.problem
	plan := planner.Plan{Trajectory: []planner.Waypoint{{Time: p.StartTime, Position: p.Start}}}
	velocity := vec.Limit(j.velocity, p.MaxSpeed)
	span := 0.5 * vec.Len(velocity) / j.params.MaxAccel
	if velocity == (orb.Point{}) {
		return plan
	}
	if span *= 0.99 * p.Space.Reach(p.Start, vec.Step(p.Start, velocity, span)); span > 0.01 {
		plan.Trajectory = append(plan.Trajectory, planner.Waypoint{Time: p.StartTime + span + 1e-6, Position: vec.Step(p.Start, velocity, span)})
	}
	return plan
}

// after solves a problem from the end of a plan's trajectory, and returns both as one plan. Nothing is
// then proved about the whole, unless the first part is a single point.
func (j *job) after(ctx context.Context, before planner.Plan, p planner.Problem, share float64) (planner.Plan, error) {
	last := len(before.Trajectory) - 1
	p.Start, p.StartTime = before.Trajectory[last].Position, before.Trajectory[last].Time
	plan, err := j.solve(ctx, p, share)
	if err != nil || !plan.Status.HasTour() || last == 0 && len(before.Visits) == 0 {
		return plan, err
	}
	plan.Trajectory = slices.Concat(before.Trajectory[:last], plan.Trajectory)
	plan.Visits = slices.Concat(before.Visits, plan.Visits)
	plan.LowerBound = j.problem.StartTime
	if plan.Status == planner.Optimal {
		plan.Status = planner.Feasible
	}
	return plan, nil
}
