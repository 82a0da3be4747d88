package scenario

import (
	"math"
	"slices"
	"strings"
	"time"

	"mtvg/internal/files/input"
	"mtvg/internal/files/trackfile"
	"mtvg/internal/files/yamlfile"
	"mtvg/planner"
)

// earliestDate is the least time that is taken for seconds since 1970. It is over three years.
const earliestDate = 1e8

func (s *Scenario) readTracks(v yamlfile.Value) {
	for _, t := range readNamed(v, trackfile.Read) {
		s.Tracks = append(s.Tracks, Track{ID: t.ID, Priority: 1, Samples: t.Samples})
	}
}

// readTargets comes after readTracks, since an entry without windows gives a track its dwell and priority.
func (s *Scenario) readTargets(v yamlfile.Value) {
	lines := map[string]int{}
	windows := 0
	for _, item := range v.List() {
		keys := item.Fields("id", "dwell", "priority", "windows")
		target := planner.Target{ID: keys.Need("id").Text(), Dwell: keys.Get("dwell").NotNegative(), Priority: 1}
		if priority := keys.Get("priority"); priority.Given() {
			if target.Priority = priority.Positive(); target.Priority < planner.MinPriority || target.Priority > planner.MaxPriority {
				priority.Fail("expected a number from %g to %g", planner.MinPriority, planner.MaxPriority)
			}
		}
		if strings.TrimSpace(target.ID) == "" || len(target.ID) > input.MaxIDBytes {
			keys.Get("id").Fail("expected a name of 1 to %d bytes", input.MaxIDBytes)
		} else if first, taken := lines[target.ID]; taken {
			keys.Get("id").Fail("%s is given twice; the first is on line %d", input.Quote(target.ID), first)
		}
		lines[target.ID] = item.Line()

		if i, isTrack := slices.BinarySearchFunc(s.Tracks, target.ID, func(t Track, id string) int { return strings.Compare(t.ID, id) }); isTrack {
			if keys.Get("windows").Given() {
				keys.Get("id").Fail("%s has windows here and samples in the track file; keep one", input.Quote(target.ID))
			}
			s.Tracks[i].Dwell, s.Tracks[i].Priority = target.Dwell, target.Priority
			continue
		}
		list := keys.Need("windows").List()
		if windows += len(list); windows > planner.MaxWindows {
			item.Fail("there are more than the limit of %d windows", planner.MaxWindows)
		}
		if len(s.Problem.Targets)+len(s.Tracks) >= planner.MaxTargets {
			item.Fail("there are more than the limit of %d targets", planner.MaxTargets)
		}
		if !item.Given() {
			return
		}
		for _, window := range list {
			target.Windows = append(target.Windows, readWindow(window))
		}
		s.Problem.Targets = append(s.Problem.Targets, target)
	}
}

func readWindow(v yamlfile.Value) planner.Window {
	keys := v.Fields("start", "end", "position", "velocity")
	w := planner.Window{
		Start:    readTime(keys.Get("start")),
		End:      math.Inf(1),
		Position: readPoint(keys.Need("position")),
		Velocity: readPoint(keys.Get("velocity")),
	}
	if end := keys.Get("end"); end.Given() && !isInfinite(end) {
		if w.End = readTime(end); w.End < w.Start {
			end.Fail("%s is before the window's start, %s", input.FormatNumber(w.End), input.FormatNumber(w.Start))
		}
	}
	return w
}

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
	warn := func(id string, begins float64) {
		file.Warnf("target %s begins at %s and the robot starts at %s; are both on one clock?",
			input.Quote(id), input.FormatNumber(begins), input.FormatNumber(s.Problem.StartTime))
	}
	for _, t := range s.Tracks {
		if begins := t.Samples[0].Time; math.Abs(begins-s.Problem.StartTime) >= earliestDate {
			warn(t.ID, begins)
			return
		}
	}
	for _, t := range s.Problem.Targets {
		for _, w := range t.Windows {
			alwaysThere := w.Start <= s.Problem.StartTime && w.End >= s.Problem.StartTime && w.Velocity == [2]float64{}
			if !alwaysThere && math.Abs(w.Start-s.Problem.StartTime) >= earliestDate {
				warn(t.ID, w.Start)
				return
			}
		}
	}
}
