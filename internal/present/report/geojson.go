package report

import (
	"fmt"
	"io"

	"github.com/paulmach/orb"

	"mtvg/internal/files/geo"
	"mtvg/planner"
)

// featureCollection is GeoJSON by RFC 7946, with a plan's verdict as members of its own.
type featureCollection struct {
	Type     string         `json:"type"`
	Status   planner.Status `json:"status"`
	Reason   string         `json:"reason,omitempty"`
	Features []feature      `json:"features"`
}

type feature struct {
	Type       string         `json:"type"`
	Geometry   *geometry      `json:"geometry"`
	Properties map[string]any `json:"properties"`
}

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

// WriteGeoJSON prints a plan as features: each trajectory with its visits, and without a place the targets that it skips.
// Coordinates are degrees, or without a datum metres.
func WriteGeoJSON(w io.Writer, a Answer, datum *geo.Datum) error {
	plan, clock := a.Plan, a.Clock
	var err error
	place := func(p orb.Point) orb.Point {
		if datum == nil {
			return p
		}
		degrees, ok := datum.ToDegrees(p)
		if !ok {
			err = fmt.Errorf("the plan passes (%g, %g), which is beyond the limit of %.0f km from the datum", p[0], p[1], geo.MaxDistance/1e3)
		}
		return degrees
	}
	out := featureCollection{Type: "FeatureCollection", Status: plan.Status, Reason: plan.Reason, Features: []feature{}}
	add := func(robot string, g *geometry, properties map[string]any) {
		if robot != "" {
			properties["robot"] = robot
		}
		out.Features = append(out.Features, feature{"Feature", g, properties})
	}
	for _, tour := range plan.Tours {
		path := tour.Trajectory
		if len(path) == 1 { // a line needs two positions
			path = []planner.Waypoint{path[0], path[0]}
		}
		add(tour.Robot, &geometry{"LineString", convert(path, func(w planner.Waypoint) orb.Point { return place(w.Position) })}, map[string]any{
			"kind": "trajectory", "finish_time": tour.FinishTime, "times": convert(path, func(w planner.Waypoint) float64 { return w.Time }),
		})
		for i, v := range tour.Visits {
			properties := map[string]any{
				"kind": "visit", "order": i + 1, "target": v.Target, "time": v.Time, "slack": finite(v.Latest - v.Time), "robot_position": place(v.RobotPosition),
			}
			if clock.Dates {
				properties["date"] = clock.Format(v.Time, -1)
			}
			add(tour.Robot, &geometry{"Point", place(v.Position)}, properties)
		}
	}
	for _, s := range plan.Skipped {
		add("", nil, map[string]any{"kind": "skipped", "target": s.Target, "reason": s.Reason})
	}
	if err != nil {
		return err
	}
	return WriteJSON(w, out)
}
