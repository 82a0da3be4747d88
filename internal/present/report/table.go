package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"mtvg/internal/files/input"
	"mtvg/planner"
)

// WriteTable prints a plan for a person.
func WriteTable(w io.Writer, p planner.Problem, plan planner.Plan, clock input.Clock) error {
	var out strings.Builder
	fmt.Fprintln(&out, Summary(p, plan, clock))
	if len(plan.Visits) > 0 {
		table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
		fromAfar := slices.ContainsFunc(p.Targets, func(t planner.Target) bool { return t.Reach > 0 })
		fmt.Fprintf(table, "\n#\t%s\tx (m)\ty (m)\t", TimeHeading(clock))
		if fromAfar {
			fmt.Fprint(table, "robot x\trobot y\t")
		}
		fmt.Fprint(table, "slack (s)\t  target\n")
		for i, v := range plan.Visits {
			slack := "any"
			if !math.IsInf(v.Latest, 1) {
				slack = fmt.Sprintf("%.2f", v.Latest-v.Time)
			}
			fmt.Fprintf(table, "%d\t%s\t%.2f\t%.2f\t", i+1, clock.Format(v.Time, 2), v.Position[0], v.Position[1])
			if fromAfar {
				fmt.Fprintf(table, "%.2f\t%.2f\t", v.RobotPosition[0], v.RobotPosition[1])
			}
			// The name comes last, where letters of any width leave the columns straight.
			fmt.Fprintf(table, "%s\t  %s\n", slack, input.Printable(v.Target))
		}
		if err := table.Flush(); err != nil {
			return err
		}
	}
	if len(plan.Skipped) > 0 {
		fmt.Fprintln(&out, "\nNot met:")
	}
	for _, s := range plan.Skipped {
		fmt.Fprintf(&out, "  %s %s\n", input.Printable(s.Target), input.Printable(s.Reason))
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// TimeHeading returns the heading of a column of times.
func TimeHeading(clock input.Clock) string {
	if clock.Dates {
		return "time"
	}
	return "time (s)"
}

// Summary says in one line what a plan achieves and what is proved of it.
func Summary(p planner.Problem, plan planner.Plan, clock input.Clock) string {
	if !plan.Status.HasTour() {
		return fmt.Sprintf("%s: %s", plan.Status, input.Printable(plan.Reason))
	}
	text := fmt.Sprintf("%s: meets %d of %d targets in %.2f s", plan.Status, len(plan.Visits), len(p.Targets), plan.FinishTime-p.StartTime)
	if p.StartTime != 0 {
		text += ", finishing at " + clock.Format(plan.FinishTime, 2)
	}
	if plan.Status == planner.Feasible && plan.LowerBound > p.StartTime {
		text += fmt.Sprintf("; no tour takes less than %.2f s", math.Floor(100*(plan.LowerBound-p.StartTime))/100)
	}
	return text
}
