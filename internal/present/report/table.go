package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/paulmach/orb/planar"

	"mtvg/internal/files/input"
	"mtvg/planner"
)

// WriteTable prints a plan for a person.
func WriteTable(w io.Writer, a Answer) error {
	var out strings.Builder
	fmt.Fprintln(&out, Summary(a))
	for _, tour := range a.Plan.Tours {
		if a.IsFleet() {
			fmt.Fprintf(&out, "\n%s meets %d, drives %.2f m and finishes after %.2f s",
				input.Printable(tour.Robot), len(tour.Visits), driven(tour), tour.FinishTime-a.StartTime())
			if len(tour.Visits) == 0 {
				fmt.Fprintln(&out)
			}
		}
		if err := writeVisits(&out, a, tour.Visits); err != nil {
			return err
		}
	}
	if len(a.Plan.Skipped) > 0 {
		fmt.Fprintln(&out, "\nNot met:")
	}
	for _, s := range a.Plan.Skipped {
		fmt.Fprintf(&out, "  %s %s\n", input.Printable(s.Target), input.Printable(s.Reason))
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func driven(t planner.Tour) (metres float64) {
	for i, w := range t.Trajectory[1:] {
		metres += planar.Distance(t.Trajectory[i].Position, w.Position)
	}
	return metres
}

func writeVisits(out io.Writer, a Answer, visits []planner.Visit) error {
	if len(visits) == 0 {
		return nil
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fromAfar := slices.ContainsFunc(a.Targets, func(t planner.Target) bool { return t.Reach > 0 })
	fmt.Fprintf(table, "\n#\t%s\tx (m)\ty (m)\t", TimeHeading(a.Clock))
	if fromAfar {
		fmt.Fprint(table, "robot x\trobot y\t")
	}
	fmt.Fprint(table, "slack (s)\t  target\n")
	for i, v := range visits {
		slack := "any"
		if !math.IsInf(v.Latest, 1) {
			slack = fmt.Sprintf("%.2f", v.Latest-v.Time)
		}
		fmt.Fprintf(table, "%d\t%s\t%.2f\t%.2f\t", i+1, a.Clock.Format(v.Time, 2), v.Position[0], v.Position[1])
		if fromAfar {
			fmt.Fprintf(table, "%.2f\t%.2f\t", v.RobotPosition[0], v.RobotPosition[1])
		}
		// The name comes last, where letters of any width leave the columns straight.
		fmt.Fprintf(table, "%s\t  %s\n", slack, input.Printable(v.Target))
	}
	return table.Flush()
}

// TimeHeading returns the heading of a column of times.
func TimeHeading(clock input.Clock) string {
	if clock.Dates {
		return "time"
	}
	return "time (s)"
}

// Summary says in one line what a plan achieves and what is proved of it.
func Summary(a Answer) string {
	plan, start := a.Plan, a.StartTime()
	if !plan.Status.HasTour() {
		return fmt.Sprintf("%s: %s", plan.Status, input.Printable(plan.Reason))
	}
	who, what, met := "meets", "tour", 0
	if len(a.Robots) > 1 {
		who, what = fmt.Sprintf("%d robots meet", len(a.Robots)), "plan"
	}
	for _, tour := range plan.Tours {
		met += len(tour.Visits)
	}
	text := fmt.Sprintf("%s: %s %d of %d targets in %.2f s", plan.Status, who, met, len(a.Targets), plan.FinishTime-start)
	if start != 0 {
		text += ", finishing at " + a.Clock.Format(plan.FinishTime, 2)
	}
	if plan.Status == planner.Feasible && plan.LowerBound > start {
		text += fmt.Sprintf("; no %s takes less than %.2f s", what, math.Floor(100*(plan.LowerBound-start))/100)
	}
	return text
}
