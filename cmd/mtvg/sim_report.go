package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
	"mtvg/internal/present/report"
	"mtvg/internal/robot/sim"
	"mtvg/internal/robot/sim/recording"
	"mtvg/planner"
)

// runJSON is the object that --json prints.
type runJSON struct {
	Finished   bool              `json:"finished"`
	FinishTime float64           `json:"finish_time"`
	FinishDate string            `json:"finish_date,omitempty"`
	Visits     []visitJSON       `json:"visits"`
	Skipped    []report.Skip     `json:"skipped"`
	Trajectory []report.Waypoint `json:"trajectory"`
	Contacts   []contactJSON     `json:"contacts"`
}

// fleetRunJSON is that object for a scenario with robots.
type fleetRunJSON struct {
	Finished   bool           `json:"finished"`
	FinishTime float64        `json:"finish_time"`
	FinishDate string         `json:"finish_date,omitempty"`
	Skipped    []report.Skip  `json:"skipped"`
	Robots     []robotRunJSON `json:"robots"`
	Contacts   []contactJSON  `json:"contacts"`
}

type robotRunJSON struct {
	ID         string            `json:"id"`
	FinishTime float64           `json:"finish_time"` // when it last moved, or met a target
	FailedAt   *float64          `json:"failed_at,omitempty"`
	Visits     []visitJSON       `json:"visits"`
	Trajectory []report.Waypoint `json:"trajectory"`
}

type visitJSON struct {
	report.Visit
	Date string `json:"date,omitempty"`
}

type contactJSON struct {
	Robot      string    `json:"robot,omitempty"`
	Body       string    `json:"body"`
	Time       float64   `json:"time"`
	Position   orb.Point `json:"robot_position"`
	Speed      float64   `json:"speed"`
	DrivenInto bool      `json:"driven_into"`
}

// newRunJSON keeps times in seconds. On a clock of dates, dates stand beside them, as in a plan.
func newRunJSON(r *sim.Result, clock input.Clock) any {
	date := func(seconds float64) string {
		if !clock.Dates {
			return ""
		}
		return clock.Format(seconds, -1)
	}
	run := fleetRunJSON{Finished: r.Unfinished == "", Skipped: report.Skips(r.Skipped), Contacts: []contactJSON{}}
	for _, m := range r.Robots() {
		driven := make([]planner.Waypoint, len(m.Poses))
		robot := robotRunJSON{ID: m.ID, FinishTime: m.Poses[0].Time, Visits: []visitJSON{}}
		for i, pose := range m.Poses {
			if driven[i] = (planner.Waypoint{Time: pose.Time, Position: pose.Position}); i > 0 && pose.Position != driven[i-1].Position {
				robot.FinishTime = pose.Time
			}
		}
		for _, v := range report.Visits(m.Meetings) {
			robot.Visits, robot.FinishTime = append(robot.Visits, visitJSON{v, date(v.Time)}), max(robot.FinishTime, v.Time)
		}
		if robot.Trajectory = report.Waypoints(driven); !math.IsInf(m.FailedAt, 1) {
			robot.FailedAt = &m.FailedAt
		}
		for _, c := range m.Contacts {
			run.Contacts = append(run.Contacts, contactJSON{m.ID, c.Body, c.Time, c.Position, c.Speed, c.DrivenInto})
		}
		run.Robots, run.FinishTime = append(run.Robots, robot), driven[len(driven)-1].Time
	}
	run.FinishDate = date(run.FinishTime)
	if len(r.Fleet) == 0 {
		return runJSON{run.Finished, run.FinishTime, run.FinishDate, run.Robots[0].Visits, run.Skipped, run.Robots[0].Trajectory, run.Contacts}
	}
	slices.SortStableFunc(run.Contacts, func(a, b contactJSON) int { return cmp.Compare(a.Time, b.Time) })
	return run
}

// runTable describes a run for a person, with only the first rows of a long list.
func runTable(r *sim.Result, clock input.Clock) string {
	const rows = 20
	var out strings.Builder
	more := func(n int) {
		if n > rows {
			fmt.Fprintf(&out, "  and %d more; --json lists all\n", n-rows)
		}
	}
	poses := r.Robots()[0].Poses
	fmt.Fprintf(&out, "met %d of %d targets in %.1f s, with %d plans\n",
		len(r.Meetings), len(r.Meetings)+len(r.Skipped), poses[len(poses)-1].Time-poses[0].Time, r.Replans)
	if len(r.Contacts) > 0 || slices.ContainsFunc(r.Targets, func(t recording.Truth) bool { return t.Radius > 0 }) {
		touched, drivenInto := r.Touched()
		fmt.Fprintf(&out, "touched %d bodies, and drove into %d\n", touched, drivenInto)
	}
	metBy := map[string]string{}
	for _, m := range r.Fleet {
		for _, v := range m.Meetings {
			metBy[v.Target] = ", by " + input.Printable(m.ID)
		}
		fmt.Fprintf(&out, "%s met %d", input.Printable(m.ID), len(m.Meetings))
		if !math.IsInf(m.FailedAt, 1) {
			fmt.Fprintf(&out, ", and failed after %.1f s", m.FailedAt-poses[0].Time)
		}
		fmt.Fprintln(&out)
	}
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
	for i, v := range r.Meetings[:min(rows, len(r.Meetings))] {
		if i == 0 {
			fmt.Fprintf(table, "\n#\t%s\tx (m)\ty (m)\t  target\n", report.TimeHeading(clock))
		}
		fmt.Fprintf(table, "%d\t%s\t%.2f\t%.2f\t  %s\n", i+1, clock.Format(v.Time, 2), v.Position[0], v.Position[1], input.Printable(v.Target)+metBy[v.Target])
	}
	_ = table.Flush() // a Builder never fails
	more(len(r.Meetings))
	for i, s := range r.Skipped[:min(rows, len(r.Skipped))] {
		if i == 0 {
			fmt.Fprintln(&out, "\nNot met:")
		}
		fmt.Fprintf(&out, "  %s %s\n", input.Printable(s.Target), input.Printable(s.Reason))
	}
	more(len(r.Skipped))
	return out.String()
}
