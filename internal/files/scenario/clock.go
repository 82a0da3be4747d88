package scenario

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"mtvg/internal/files/input"
	"mtvg/internal/files/yamlfile"
	"mtvg/planner"
)

// earliestDate is the least time that is taken for seconds since 1970. It is over three years.
const earliestDate = 1e8

// checkClock catches a scenario whose robot and targets count time from different origins.
// It settles the start times that the file does not give.
func (s *Scenario) checkClock(file input.File, unsetStarts []*float64) {
	first := math.Inf(1)
	for _, t := range s.Tracks {
		first = min(first, t.Samples[0].Time)
	}
	if len(unsetStarts) > 0 && len(s.Tracks) > 0 && first >= earliestDate {
		for _, start := range unsetStarts {
			*start = first
		}
		key := "robot.start_time"
		if s.Robots != nil {
			key = "a robot's start_time"
		}
		file.Warnf("the tracks' times are dates and %s is not given, so the robot starts at their first sample, %s",
			key, cmp.Or(s.Clock, input.Clock{Dates: true, Zoned: true}).Format(first, -1))
	}
	checkDeadline := func(key string, deadline, start float64) {
		if deadline != 0 && deadline < start {
			file.Warnf("%s, %s, is before the robot starts at %s; it is a time on the same clock, not a duration",
				key, s.formatTime(deadline), s.formatTime(start))
		}
	}
	checkDeadline("robot.deadline", s.Problem.Deadline, s.Problem.StartTime)
	for i, m := range s.Robots {
		checkDeadline("the deadline of "+input.Quote(m.ID), m.Deadline, m.StartTime)
		if i == 0 || m.StartTime < s.Problem.StartTime {
			s.Problem.StartTime = m.StartTime
		}
	}
	if who, begins, found := s.onAnotherClock(); found {
		file.Warnf("%s begins at %s and the robot starts at %s; are both on one clock?", who, s.formatTime(begins), s.formatTime(s.Problem.StartTime))
	}
}

// formatTime gives a time for a message. In a scenario of dates, a small one was written as seconds.
func (s *Scenario) formatTime(seconds float64) string {
	if math.Abs(seconds) < earliestDate {
		return input.FormatNumber(seconds)
	}
	return s.Clock.Format(seconds, -1)
}

// onAnotherClock finds another robot, a target or a moving obstacle that begins years from the robot's start.
func (s *Scenario) onAnotherClock() (who string, begins float64, found bool) {
	start := s.Problem.StartTime
	far := func(w planner.Window) bool {
		alwaysThere := w.Start <= start && w.End >= start && w.Velocity == [2]float64{}
		return !alwaysThere && math.Abs(w.Start-start) >= earliestDate
	}
	for _, m := range s.Robots {
		if m.StartTime-start >= earliestDate {
			return "robot " + input.Quote(m.ID), m.StartTime, true
		}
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

// readTime reads seconds, or a date as seconds since 1970. The first date sets the scenario's clock.
func (s *Scenario) readTime(v yamlfile.Value) float64 {
	text := strings.TrimSpace(v.Text())
	seconds, ok := input.Number(text)
	if !ok {
		var clock input.Clock
		seconds, clock, ok = input.Date(text)
		s.Clock = cmp.Or(s.Clock, clock)
	}
	switch {
	case v.Given() && !ok:
		v.Expect("seconds with a decimal point, or a date such as 2025-01-31T09:30:00.25Z")
	case math.Abs(seconds) > input.MaxTime:
		v.Expect("seconds (not milliseconds) within " + input.FormatNumber(input.MaxTime) + " of zero")
	}
	return seconds
}
