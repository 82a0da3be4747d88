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
		w.Time = max(w.Time, last.Time)
		if w == last {
			return
		}
	}
	t.waypoints = append(t.waypoints, w)
}

// drive follows a path at full speed, and waits at its end for the rest of the time.
func (t *trajectory) drive(path []geom.Vec, leave, arrive float64) {
	time := leave
	for i := 1; i < len(path); i++ {
		time += path[i].Dist(path[i-1]) / t.Speed
		if i == len(path)-1 && time > arrive-tour.TimeEpsilon/100 {
			break // no wait to speak of
		}
		if path[i] != path[i-1] {
			t.add(min(time, arrive), path[i])
		}
	}
	if len(path) > 0 {
		t.add(arrive, path[len(path)-1])
	}
}

// realise returns a tour's visits and its trajectory. Each leg takes the shortest path to the
// meeting point, since a quickest leg that has time to spare could otherwise wander.
func (s *setup) realise(best tour.Tour) ([]Visit, []Waypoint) {
	search := leg.NewSearch(s.Graph, s.Speed)
	t := trajectory{setup: s}
	from, leave := s.start.windowNode, s.StartTime
	t.add(0, s.start.point)
	t.add(leave, from.At(leave))
	latest := s.latestTimes(search, best)
	var visits []Visit
	for i, stop := range best.Stops {
		to := s.WindowNodes[stop.WindowNode]
		t.drive(search.Path(from, leave, to, stop.Time), leave, stop.Time)
		from, leave = to, stop.Time+s.Targets[stop.Target].Dwell
		t.add(leave, to.At(leave))
		at := to.At(stop.Time).Array()
		visits = append(visits, Visit{
			Target: s.problem.Targets[stop.Target].ID, Window: s.window[stop.WindowNode],
			Time: s.problem.StartTime + stop.Time, Position: at, RobotPosition: at, Latest: s.problem.StartTime + latest[i],
		})
	}
	if s.Finish != tour.Anywhere {
		t.drive(search.Path(from, leave, s.finish.windowNode, best.Finish), leave, best.Finish)
		t.add(best.Finish+s.finish.escapeLength()/s.Speed, s.finish.point)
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
		windowNode, dwell := s.WindowNodes[stop.WindowNode], s.Targets[stop.Target].Dwell
		last := s.Arrivals(stop.WindowNode, dwell).Hi
		if i+1 < len(latest) && !math.IsInf(latest[i+1], 1) {
			next := s.WindowNodes[best.Stops[i+1].WindowNode].Depart(latest[i+1])
			last = search.Meet(next, windowNode, geom.Range{Lo: stop.Time + dwell, Hi: windowNode.During.Hi}, leg.Backward) - dwell
		} else if math.IsInf(s.problem.Targets[stop.Target].Windows[s.window[stop.WindowNode]].End, 1) &&
			windowNode.At(last).Dist(windowNode.At(stop.Time)) > endlessPast {
			last = math.Inf(1)
		}
		latest[i] = max(last, stop.Time)
		if s.Outruns(windowNode) {
			latest[i] = stop.Time
		}
	}
	return latest
}
