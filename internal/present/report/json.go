package report

import (
	"encoding/json"
	"io"
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
	"mtvg/planner"
)

// Verdict is what a Plan and a FleetPlan both begin with. A time that is infinite is null.
type Verdict struct {
	Status        planner.Status `json:"status"`
	Reason        string         `json:"reason,omitempty"`
	FinishTime    *float64       `json:"finish_time"`
	FinishDate    string         `json:"finish_date,omitempty"`
	LowerBound    *float64       `json:"lower_bound"`
	Stop          planner.Stop   `json:"stop"`
	ShortOfMemory bool           `json:"short_of_memory,omitempty"`
}

// Plan is the object that `mtvg plan --json` prints.
type Plan struct {
	Verdict
	Visits     []PlannedVisit `json:"visits"`
	Skipped    []Skip         `json:"skipped"`
	Trajectory []Waypoint     `json:"trajectory"`
}

// Visit is a meeting with a target.
type Visit struct {
	Target        string    `json:"target"`
	Time          float64   `json:"time"`
	Position      orb.Point `json:"position"` // the target's
	RobotPosition orb.Point `json:"robot_position"`
}

// PlannedVisit is a meeting that is still to come, with how late it may be.
type PlannedVisit struct {
	Visit
	Date   string   `json:"date,omitempty"`
	Latest *float64 `json:"latest"`
	Slack  *float64 `json:"slack"` // Latest less Time
}

// Skip is a target that is not met.
type Skip struct {
	Target string `json:"target"`
	Reason string `json:"reason"`
}

// Waypoint is a place and the time of being there.
type Waypoint struct {
	Time     float64   `json:"time"`
	Position orb.Point `json:"position"`
}

// NewPlan gives a plan its JSON shape. Times are always seconds; on a clock of dates, dates stand beside them.
func NewPlan(plan planner.Plan, clock input.Clock) Plan {
	date := func(seconds float64) string {
		if !clock.Dates || finite(seconds) == nil {
			return ""
		}
		return clock.Format(seconds, -1)
	}
	return Plan{
		Verdict: Verdict{
			Status:        plan.Status,
			Reason:        plan.Reason,
			FinishTime:    finite(plan.FinishTime),
			FinishDate:    date(plan.FinishTime),
			LowerBound:    finite(plan.LowerBound),
			Stop:          plan.Stats.Stop,
			ShortOfMemory: plan.Stats.ShortOfMemory,
		},
		Visits: convert(plan.Visits, func(v planner.Visit) PlannedVisit {
			return PlannedVisit{newVisit(v), date(v.Time), finite(v.Latest), finite(v.Latest - v.Time)}
		}),
		Skipped:    Skips(plan.Skipped),
		Trajectory: Waypoints(plan.Trajectory),
	}
}

// Visits gives meetings that have happened their JSON shape.
func Visits(visits []planner.Visit) []Visit { return convert(visits, newVisit) }

// Skips gives skipped targets their JSON shape.
func Skips(skips []planner.Skip) []Skip {
	return convert(skips, func(s planner.Skip) Skip { return Skip(s) })
}

// Waypoints gives a trajectory its JSON shape.
func Waypoints(path []planner.Waypoint) []Waypoint {
	return convert(path, func(w planner.Waypoint) Waypoint { return Waypoint(w) })
}

// WriteJSON prints one object on one line, with numbers in full precision.
func WriteJSON(w io.Writer, object any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object)
}

func newVisit(v planner.Visit) Visit { return Visit{v.Target, v.Time, v.Position, v.RobotPosition} }

// convert never returns nil, so that an empty list is printed as [] and not as null.
func convert[From, To any](list []From, one func(From) To) []To {
	out := make([]To, len(list))
	for i, item := range list {
		out[i] = one(item)
	}
	return out
}

func finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return &x
}
