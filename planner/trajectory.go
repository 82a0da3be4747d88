package planner

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/tour"
)

// trajectory collects waypoints. Times are given to it as they count from the start time.
type trajectory struct {
	*setup
	waypoints []Waypoint
}

// add appends a waypoint, unless it repeats the last.
func (t *trajectory) add(time float64, p geom.Vec) {
	w := Waypoint{t.problem.StartTime + time, p.Array()}
	if n := len(t.waypoints); n > 0 {
		last := t.waypoints[n-1]
		if w.Time = max(w.Time, last.Time); w == last {
			return
		}
	}
	t.waypoints = append(t.waypoints, w)
}

// drive follows a way at full speed, and waits at its end for the rest of the time.
func (t *trajectory) drive(way []geom.Vec, leave, arrive float64) {
	time := leave
	for i := 1; i < len(way); i++ {
		time += way[i].Dist(way[i-1]) / t.Speed
		if i == len(way)-1 && time > arrive-tour.Gain/100 {
			break // no wait to speak of
		}
		if way[i] != way[i-1] {
			t.add(min(time, arrive), way[i])
		}
	}
	if len(way) > 0 {
		t.add(arrive, way[len(way)-1])
	}
}

// realise returns a tour's visits and its trajectory. Each leg takes the shortest way to the
// meeting point, since a quickest leg that has time to spare could otherwise wander.
func (s *setup) realise(best tour.Tour) ([]Visit, []Waypoint) {
	search := leg.NewSearch(s.Graph, s.Speed)
	t := trajectory{setup: s}
	from, leave := s.start.course, s.StartTime
	t.add(0, s.start.point)
	t.add(leave, from.At(leave))
	latest := s.latestTimes(search, best)
	var visits []Visit
	for i, stop := range best.Stops {
		to := s.Courses[stop.Course]
		t.drive(search.Way(from, leave, to, stop.Time), leave, stop.Time)
		from, leave = to, stop.Time+s.Targets[stop.Target].Dwell
		t.add(leave, to.At(leave))
		visits = append(visits, Visit{
			Target: s.problem.Targets[stop.Target].ID, Window: s.window[stop.Course],
			Time: s.problem.StartTime + stop.Time, Position: to.At(stop.Time).Array(), Latest: s.problem.StartTime + latest[i],
		})
	}
	if s.Finish != tour.Anywhere {
		t.drive(search.Way(from, leave, s.finish.course, best.Finish), leave, best.Finish)
		t.add(best.Finish+s.finish.ramp()/s.Speed, s.finish.point)
	}
	return visits, t.waypoints
}

// latestTimes returns the last time at which each visit could begin, by latest departures back
// from the end of the tour.
func (s *setup) latestTimes(search *leg.Search, best tour.Tour) []float64 {
	// A window without an end is cut where the engine's plane ends, which is no limit to report.
	const endlessPast = 1e6 // metres
	latest := make([]float64, len(best.Stops))
	for i, stop := range slices.Backward(best.Stops) {
		course, dwell := s.Courses[stop.Course], s.Targets[stop.Target].Dwell
		last := s.Arrivals(stop.Course, dwell).Hi
		if i+1 < len(latest) && !math.IsInf(latest[i+1], 1) {
			next := s.Courses[best.Stops[i+1].Course].Depart(latest[i+1])
			last = search.Meet(next, course, geom.Range{Lo: stop.Time + dwell, Hi: course.During.Hi}, leg.Backward) - dwell
		} else if math.IsInf(s.problem.Targets[stop.Target].Windows[s.window[stop.Course]].End, 1) &&
			course.At(last).Dist(course.At(stop.Time)) > endlessPast {
			last = math.Inf(1)
		}
		if latest[i] = max(last, stop.Time); s.Outruns(course) {
			latest[i] = stop.Time
		}
	}
	return latest
}
