package report

import (
	"math"

	"mtvg/internal/files/input"
	"mtvg/planner"
)

// Answer is a plan with its problem. That of one robot is held as a fleet of one, whose robot has no id.
type Answer struct {
	planner.Fleet
	Plan  planner.FleetPlan
	Clock input.Clock
}

// Single returns the answer for one robot.
func Single(p planner.Problem, plan planner.Plan, clock input.Clock) Answer {
	robot := planner.Robot{Space: p.Space, Start: p.Start, StartTime: p.StartTime, Finish: p.Finish, MaxSpeed: p.MaxSpeed, Escape: p.Escape, Deadline: p.Deadline}
	a := Answer{
		Fleet: planner.Fleet{Robots: []planner.Robot{robot}, Targets: p.Targets, MovingObstacles: p.MovingObstacles},
		Plan: planner.FleetPlan{
			Status: plan.Status, Reason: plan.Reason, FinishTime: plan.FinishTime, LowerBound: plan.LowerBound, Skipped: plan.Skipped, Stats: plan.Stats,
		},
		Clock: clock,
	}
	if plan.Status.HasTour() {
		a.Plan.Tours = []planner.Tour{{FinishTime: plan.FinishTime, Visits: plan.Visits, Trajectory: plan.Trajectory}}
	}
	return a
}

// IsFleet reports whether the robots have ids.
func (a Answer) IsFleet() bool { return a.Robots[0].ID != "" }

// StartTime returns when the first robot starts.
func (a Answer) StartTime() float64 {
	first := math.Inf(1)
	for _, r := range a.Robots {
		first = min(first, r.StartTime)
	}
	return first
}

// FleetPlan is the object that `mtvg plan --json` prints for a fleet.
type FleetPlan struct {
	Verdict
	Skipped []Skip `json:"skipped"`
	Robots  []Tour `json:"robots"`
}

// Tour is one robot's part of a FleetPlan. Without a plan, its lists are empty.
type Tour struct {
	ID         string         `json:"id"`
	FinishTime *float64       `json:"finish_time"`
	FinishDate string         `json:"finish_date,omitempty"`
	Visits     []PlannedVisit `json:"visits"`
	Trajectory []Waypoint     `json:"trajectory"`
}

// JSON returns a Plan, or for a fleet a FleetPlan.
func (a Answer) JSON() any {
	part := func(robot int) Plan {
		p := planner.Plan{Status: a.Plan.Status, Reason: a.Plan.Reason, FinishTime: a.Plan.FinishTime, LowerBound: a.Plan.LowerBound, Skipped: a.Plan.Skipped, Stats: a.Plan.Stats}
		if robot < len(a.Plan.Tours) {
			t := a.Plan.Tours[robot]
			p.FinishTime, p.Visits, p.Trajectory = t.FinishTime, t.Visits, t.Trajectory
		}
		return NewPlan(p, a.Clock)
	}
	if !a.IsFleet() {
		return part(0)
	}
	whole := part(len(a.Robots))
	out := FleetPlan{Verdict: whole.Verdict, Skipped: whole.Skipped}
	for i, r := range a.Robots {
		own := part(i)
		out.Robots = append(out.Robots, Tour{r.ID, own.FinishTime, own.FinishDate, own.Visits, own.Trajectory})
	}
	return out
}
