package scenario

import (
	"math"
	"slices"
	"strings"

	"mtvg/internal/files/input"
	"mtvg/internal/files/yamlfile"
	"mtvg/planner"
)

// moverReader reads targets and moving obstacles, which share their ids and the limit on windows.
type moverReader struct {
	*Scenario
	lines   map[string]int // where each id is given
	windows int
}

// readMovers comes after the robot, whose radius a reach must clear, and after the tracks, which an entry without windows describes.
func (s *Scenario) readMovers(keys yamlfile.Fields) {
	r := moverReader{Scenario: s, lines: map[string]int{}}
	given := keys.Get("target_defaults")
	defaults := s.readTraits(given.Fields("dwell", "priority", "radius", "reach", "robots"), planner.Target{Priority: 1})
	for _, item := range keys.Get("targets").List() {
		r.readTarget(item, defaults)
	}
	for _, item := range keys.Get("moving_obstacles").List() {
		r.readMovingObstacle(item)
	}
	for i, t := range s.Tracks {
		if _, described := r.lines[t.ID]; !described {
			r.checkReach(given, t.ID, defaults)
			s.Tracks[i].describe(defaults)
		}
	}
}

func (t *Track) describe(traits planner.Target) {
	t.Dwell, t.Priority, t.Radius, t.Reach, t.Robots = traits.Dwell, traits.Priority, traits.Radius, traits.Reach, traits.Robots
}

// readTraits replaces those of a target's dwell, priority, radius, reach and robots that are given.
func (s *Scenario) readTraits(keys yamlfile.Fields, t planner.Target) planner.Target {
	if v := keys.Get("dwell"); v.Given() {
		t.Dwell = v.NotNegative()
	}
	if v := keys.Get("priority"); v.Given() {
		t.Priority = v.Positive()
		if t.Priority < planner.MinPriority || t.Priority > planner.MaxPriority {
			v.Fail("expected a number from %g to %g", planner.MinPriority, planner.MaxPriority)
		}
	}
	if v := keys.Get("radius"); v.Given() {
		t.Radius = readLength(v)
	}
	if v := keys.Get("reach"); v.Given() {
		t.Reach = readLength(v)
	}
	if v := keys.Get("robots"); v.Given() {
		t.Robots = s.readAllowed(v)
	}
	return t
}

// checkReach refuses a target that could be met only by touching it.
func (r *moverReader) checkReach(at yamlfile.Value, id string, t planner.Target) {
	for _, m := range r.members() {
		if room := t.Radius + m.Radius; t.Radius > 0 && t.Reach <= room && (t.Robots == nil || slices.Contains(t.Robots, m.ID)) {
			whose := "the robot's"
			if m.ID != "" {
				whose = "robot " + input.Quote(m.ID) + "'s"
			}
			at.Fail("the reach of %s, %g m, leaves no room between its body of radius %g m and %s of %g m; "+
				"reach is between centres, so set it above %.6g", input.Quote(id), t.Reach, t.Radius, whose, m.Radius, room)
		}
	}
}

func (r *moverReader) readTarget(item yamlfile.Value, defaults planner.Target) {
	keys := item.Fields("id", "dwell", "priority", "radius", "reach", "robots", "continuous", "windows")
	target := r.readTraits(keys, defaults)
	target.ID = readID(keys, r.lines)
	if reach := keys.Get("reach"); reach.Given() {
		r.checkReach(reach, target.ID, target)
	} else {
		r.checkReach(item, target.ID, target)
	}
	continuous := keys.Get("continuous")
	target.Continuous = continuous.Bool()
	if track := r.describedTrack(keys, target.ID); track != nil {
		if continuous.Given() && !target.Continuous {
			continuous.Fail("a track is always continuous; this key is for a target with windows")
		}
		track.describe(target)
		return
	}
	target.Windows = r.readWindows(item, keys)
	r.Problem.Targets = append(r.Problem.Targets, target)
	if len(r.Problem.Targets)+len(r.Tracks) > planner.MaxTargets {
		item.Fail("there are more than the limit of %d targets", planner.MaxTargets)
	}
}

func (r *moverReader) readMovingObstacle(item yamlfile.Value) {
	keys := item.Fields("id", "radius", "windows")
	obstacle := planner.MovingObstacle{ID: readID(keys, r.lines), Radius: readLength(keys.Need("radius"))}
	if track := r.describedTrack(keys, obstacle.ID); track != nil {
		track.Obstacle, track.Radius = true, obstacle.Radius
		return
	}
	obstacle.Windows = r.readWindows(item, keys)
	r.Problem.MovingObstacles = append(r.Problem.MovingObstacles, obstacle)
	if len(r.Problem.MovingObstacles) > planner.MaxMovingObstacles {
		item.Fail("there are more than the limit of %d moving obstacles", planner.MaxMovingObstacles)
	}
}

// readID reads an id that must not be among those whose lines are given, and adds it to them.
func readID(keys yamlfile.Fields, lines map[string]int) string {
	v := keys.Need("id")
	id := v.Text()
	if strings.TrimSpace(id) == "" || len(id) > input.MaxIDBytes {
		v.Fail("expected a name of 1 to %d bytes", input.MaxIDBytes)
	} else if other, taken := lines[id]; taken {
		v.Fail("%s is given twice; the other is on line %d", input.Quote(id), other)
	}
	lines[id] = v.Line()
	return id
}

// describedTrack returns the track that has an entry's id, if there is one.
func (r *moverReader) describedTrack(keys yamlfile.Fields, id string) *Track {
	i, isTrack := slices.BinarySearchFunc(r.Tracks, id, func(t Track, id string) int { return strings.Compare(t.ID, id) })
	switch hasWindows := keys.Get("windows").Given(); {
	case isTrack && hasWindows:
		keys.Get("id").Fail("%s has windows here and samples in the track file; keep one", input.Quote(id))
	case isTrack:
		return &r.Tracks[i]
	case !hasWindows && len(r.Tracks) > 0:
		keys.Get("id").Fail("%s has no windows, and the track file has no such id", input.Quote(id))
	}
	return nil
}

func (r *moverReader) readWindows(item yamlfile.Value, keys yamlfile.Fields) (windows []planner.Window) {
	list := keys.Need("windows").List()
	r.windows += len(list)
	if r.windows > planner.MaxWindows {
		item.Fail("there are more than the limit of %d windows", planner.MaxWindows)
		return nil
	}
	for _, window := range list {
		windows = append(windows, r.readWindow(window))
	}
	return windows
}

func (s *Scenario) readWindow(v yamlfile.Value) planner.Window {
	keys := v.Fields("start", "end", "position", "velocity")
	w := planner.Window{
		Start:    s.readTime(keys.Get("start")),
		End:      math.Inf(1),
		Position: readPoint(keys.Need("position")),
		Velocity: readPoint(keys.Get("velocity")),
	}
	if end := keys.Get("end"); end.Given() && !isInfinite(end) {
		if w.End = s.readTime(end); w.End < w.Start {
			end.Fail("%s is before the window's start, %s", s.formatTime(w.End), s.formatTime(w.Start))
		}
	}
	return w
}
