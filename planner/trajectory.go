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
	w := Waypoint{t.absolute(time), p.Array()}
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
	from, leave := s.WindowNodes[s.Start], s.StartTime
	t.add(leave, from.At(leave))
	latest := s.latestTimes(search, best)
	var visits []Visit
	for i, stop := range best.Stops {
		slot := s.slot(stop)
		to := s.WindowNodes[slot.Arrival]
		t.drive(search.Path(from, leave, to, stop.Time), leave, stop.Time)
		from, leave = s.WindowNodes[slot.Departure], stop.Time+s.Targets[stop.Target].Dwell
		for _, crossed := range s.WindowNodes[slot.Arrival:slot.Departure] { // a chain's nodes are listed in order
			t.add(crossed.During.Hi, crossed.At(crossed.During.Hi))
		}
		t.add(leave, from.At(leave))
		at := to.At(stop.Time).Array()
		visits = append(visits, Visit{
			Target: s.problem.Targets[stop.Target].ID, Window: s.window[slot.Arrival],
			Time: s.absolute(stop.Time), Position: at, RobotPosition: at, Latest: s.absolute(latest[i]),
		})
	}
	if s.Finish != tour.Anywhere {
		t.drive(search.Path(from, leave, s.WindowNodes[s.Finish], best.Finish), leave, best.Finish)
	}
	return visits, t.waypoints
}

func (s *setup) slot(stop tour.Stop) tour.Slot { return s.Targets[stop.Target].Slots[stop.Slot] }

// latestTimes returns the last time at which each visit could begin, by latest departures back
// from the end of the tour.
func (s *setup) latestTimes(search *leg.Search, best tour.Tour) []float64 {
	latest := make([]float64, len(best.Stops))
	var next *leg.Departure // the visit after this one at its latest, or nil if that sets no limit
	if s.Finish != tour.Anywhere && !math.IsInf(s.Deadline, 1) {
		departure := s.WindowNodes[s.Finish].Depart(s.Deadline)
		next = &departure
	}
	for i, stop := range slices.Backward(best.Stops) {
		latest[i] = s.latestTime(search, stop, next)
		next = nil
		if i > 0 && !math.IsInf(latest[i], 1) {
			departure := s.WindowNodes[s.slot(stop).Arrival].Depart(latest[i])
			next = &departure
		}
	}
	return latest
}

// latestTime returns the last time at which a visit could begin on its window node, wherever its dwell then ends.
func (s *setup) latestTime(search *leg.Search, stop tour.Stop, next *leg.Departure) float64 {
	target, arrival := s.Targets[stop.Target], s.slot(stop).Arrival
	node, latest := s.WindowNodes[arrival], stop.Time
	if s.Outruns(node) {
		return latest
	}
	for _, slot := range target.Slots[stop.Slot:] {
		if slot.Arrival != arrival {
			break
		}
		last := min(slot.Times.Hi, s.Deadline-target.Dwell)
		if next != nil {
			leaving := geom.Range{Lo: max(stop.Time, slot.Times.Lo) + target.Dwell, Hi: math.Inf(1)}
			last = min(last, search.Meet(*next, s.WindowNodes[slot.Departure], leaving, leg.Backward)-target.Dwell)
		}
		latest = max(latest, last)
	}
	endless := math.IsInf(s.problem.Targets[stop.Target].Windows[s.window[arrival]].End, 1)
	if next == nil && endless && math.IsInf(s.Deadline, 1) && node.At(latest).Dist(node.At(stop.Time)) > leg.EndlessPast {
		return math.Inf(1)
	}
	return latest
}
