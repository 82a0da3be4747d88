package scenario

import (
	"math"
	"slices"
	"time"

	"mtvg/internal/files/input"
	"mtvg/planner"
)

// earliestDate is the least time that is taken for seconds since 1970. It is over three years.
const earliestDate = 1e8

// checkClock catches a scenario whose robot and targets count time from different origins.
func (s *Scenario) checkClock(file input.File, hasStartTime bool) {
	first := math.Inf(1)
	for _, t := range s.Tracks {
		first = min(first, t.Samples[0].Time)
	}
	if !hasStartTime && len(s.Tracks) > 0 && first >= earliestDate {
		s.Problem.StartTime = first
		file.Warnf("the tracks' times are dates and robot.start_time is not given, so the robot starts at their first sample, %s",
			time.UnixMilli(int64(math.Round(first*1e3))).UTC().Format(time.RFC3339Nano))
	}
	start := s.Problem.StartTime
	if deadline := s.Problem.Deadline; deadline != 0 && deadline < start {
		file.Warnf("robot.deadline, %s, is before the robot starts at %s; it is a time on the same clock, not a duration",
			input.FormatNumber(deadline), input.FormatNumber(start))
	}
	if who, begins, found := s.onAnotherClock(); found {
		file.Warnf("%s begins at %s and the robot starts at %s; are both on one clock?", who, input.FormatNumber(begins), input.FormatNumber(start))
	}
}

// onAnotherClock finds a target or a moving obstacle that begins years from the robot's start.
func (s *Scenario) onAnotherClock() (who string, begins float64, found bool) {
	start := s.Problem.StartTime
	far := func(w planner.Window) bool {
		alwaysThere := w.Start <= start && w.End >= start && w.Velocity == [2]float64{}
		return !alwaysThere && math.Abs(w.Start-start) >= earliestDate
	}
	for _, t := range s.Tracks {
		if begins := t.Samples[0].Time; math.Abs(begins-start) >= earliestDate {
			return "track " + input.Quote(t.ID), begins, true
		}
	}
	for _, t := range s.Problem.Targets {
		if i := slices.IndexFunc(t.Windows, far); i >= 0 {
			return "target " + input.Quote(t.ID), t.Windows[i].Start, true
		}
	}
	for _, o := range s.Problem.MovingObstacles {
		if i := slices.IndexFunc(o.Windows, far); i >= 0 {
			return "moving obstacle " + input.Quote(o.ID), o.Windows[i].Start, true
		}
	}
	return "", 0, false
}
