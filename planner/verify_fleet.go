package planner

import (
	"fmt"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
)

// VerifyFleet is Verify for a fleet: each robot's tour must be valid, and all together keep rules 11 and 12.
func VerifyFleet(f Fleet, plan FleetPlan) error {
	if err := f.validate(); err != nil {
		return err
	}
	if !plan.Status.HasTour() {
		if plan.Status != Infeasible && plan.Status != Unknown || len(plan.Tours) > 0 {
			return fmt.Errorf("a plan with the status %q must be infeasible or unknown, and have no tour", plan.Status)
		}
		return nil
	}
	if len(plan.Tours) != len(f.Robots) {
		return fmt.Errorf("the plan has %d tours for %d robots", len(plan.Tours), len(f.Robots))
	}
	owners, err := f.owners(plan)
	if err != nil {
		return err
	}
	last, jitter := math.Inf(-1), 0.0
	for i, tour := range plan.Tours {
		robot := f.Robots[i]
		if tour.Robot != robot.ID {
			return fmt.Errorf("tour %d is that of %q, not of %q", i+1, tour.Robot, robot.ID)
		}
		share := f.share(i, func(target int) bool { return owners[f.Targets[target].ID] == robot.ID })
		own := Plan{Status: Feasible, FinishTime: tour.FinishTime, LowerBound: robot.StartTime, Visits: tour.Visits, Trajectory: tour.Trajectory}
		if err := verifyTour(share, own); err != nil {
			return fmt.Errorf("robot %q: %w", robot.ID, err)
		}
		last, jitter = max(last, tour.FinishTime), max(jitter, jitterOf(robot.StartTime, tour.FinishTime))
	}
	if !(math.Abs(last-plan.FinishTime) <= jitter) {
		return fmt.Errorf("the last robot finishes at %g s, but the finish time is %g s", last, plan.FinishTime)
	}
	if err := checkClaims(plan.Status, plan.FinishTime, plan.LowerBound, jitter); err != nil {
		return err
	}
	return f.keepApart(plan.Tours, jitter)
}

// owners checks rule 11, and returns who meets each target. That is nobody for one that is skipped.
func (f Fleet) owners(plan FleetPlan) (map[string]string, error) {
	owners := make(map[string]string, len(f.Targets))
	for _, tour := range plan.Tours {
		for _, visit := range tour.Visits {
			if _, twice := owners[visit.Target]; twice {
				return nil, fmt.Errorf("the plan visits %q twice", visit.Target)
			}
			owners[visit.Target] = tour.Robot
		}
	}
	for _, skip := range plan.Skipped {
		known := slices.ContainsFunc(f.Targets, func(t Target) bool { return t.ID == skip.Target })
		if _, twice := owners[skip.Target]; twice || !known || plan.Status != Partial {
			return nil, fmt.Errorf("a plan with the status %q cannot skip %q", plan.Status, skip.Target)
		}
		owners[skip.Target] = ""
	}
	for _, target := range f.Targets {
		switch robot, listed := owners[target.ID]; {
		case !listed:
			return nil, fmt.Errorf("the plan neither visits nor skips %q", target.ID)
		case robot != "" && !target.allows(robot):
			return nil, fmt.Errorf("robot %q visits %q, which it may not meet", robot, target.ID)
		}
	}
	return owners, nil
}

// keepApart checks rule 12.
func (f Fleet) keepApart(tours []Tour, jitter float64) error {
	for i := range tours {
		for j := range i {
			room := f.room(i, j)
			if room == 0 {
				continue
			}
			spare := placeTolerance + jitter*(f.Robots[i].MaxSpeed+f.Robots[j].MaxSpeed)
			if time, apart := closestApproach(&tours[i], &tours[j]); !(apart >= room-spare) {
				return fmt.Errorf("robots %q and %q touch at %g s: their centres are %g m apart, and their radii add up to %g m",
					tours[j].Robot, tours[i].Robot, time, apart, room)
			}
		}
	}
	return nil
}

// closestApproach returns when two robots are nearest to each other, and how near.
func closestApproach(a, b *Tour) (time, apart float64) {
	times := make([]float64, 0, len(a.Trajectory)+len(b.Trajectory))
	for _, w := range slices.Concat(a.Trajectory, b.Trajectory) {
		times = append(times, w.Time)
	}
	slices.Sort(times)
	offset := func(t float64) geom.Vec { return geom.From(a.At(t)).Sub(geom.From(b.At(t))) }
	apart = math.Inf(1)
	for i, until := range times[1:] {
		step := geom.Between(offset(times[i]), 0, offset(until), until-times[i])
		if t := step.Nearest(); !(step.At(t).Len() >= apart) {
			time, apart = times[i]+t, step.At(t).Len()
		}
	}
	return time, apart
}
