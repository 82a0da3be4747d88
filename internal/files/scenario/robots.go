package scenario

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb/planar"

	"mtvg/internal/files/input"
	"mtvg/internal/files/yamlfile"
	"mtvg/planner"
)

var robotKeys = []string{"start", "start_time", "deadline", "finish", "max_speed", "radius", "escape",
	"drive", "max_accel", "max_turn_rate", "capture_radius"}

// readRobots reads the key robot or the key robots. It returns the start time of each, or of the one, to be set if it is not given.
func (s *Scenario) readRobots(keys yamlfile.Fields) (unset []*float64) {
	list := keys.Get("robots")
	if !list.Given() {
		one := keys.Need("robot").Fields(robotKeys...)
		s.become(s.readMember(one))
		if !one.Get("start_time").Given() {
			unset = append(unset, &s.Problem.StartTime)
		}
		return unset
	}
	if keys.Get("robot").Given() {
		list.Fail("robot is given too; keep one of robot and robots")
	}
	items := list.List()
	if len(items) == 0 || len(items) > planner.MaxRobots {
		list.Fail("expected a list of 1 to %d robots", planner.MaxRobots)
		return nil
	}
	s.Robots = make([]Member, len(items))
	lines := map[string]int{}
	for i, item := range items {
		one := item.Fields(slices.Concat([]string{"id"}, robotKeys, []string{"fails_at"})...)
		m := &s.Robots[i]
		*m = s.readMember(one)
		m.ID = readID(one, lines)
		if v := one.Get("fails_at"); v.Given() && !isInfinite(v) {
			m.FailsAt = s.readTime(v)
		}
		if !one.Get("start_time").Given() {
			unset = append(unset, &m.StartTime)
		}
		checkStart(one.Get("start"), m, s.Robots[:i])
	}
	return unset
}

func (s *Scenario) readMember(keys yamlfile.Fields) Member {
	return Member{
		Robot: planner.Robot{
			Start:     readPoint(keys.Need("start")),
			StartTime: s.readTime(keys.Get("start_time")),
			Deadline:  s.readDeadline(keys.Get("deadline")),
			Finish:    readFinish(keys.Get("finish")),
			MaxSpeed:  keys.Need("max_speed").Positive(),
			Escape:    keys.Get("escape").NotNegative(),
		},
		Radius: keys.Get("radius").NotNegative(),
		Sim: Robot{
			Drive:         keys.Get("drive").Choice("differential", "holonomic"),
			MaxAccel:      keys.Get("max_accel").Positive(),
			MaxTurnRate:   keys.Get("max_turn_rate").Positive(),
			CaptureRadius: keys.Get("capture_radius").Positive(),
		},
		FailsAt: math.Inf(1),
	}
}

// checkStart refuses a robot that starts on top of another.
func checkStart(at yamlfile.Value, m *Member, others []Member) {
	const rounding = 1e-9 // metres: robots that just touch may stand so
	for _, other := range others {
		if apart, room := planar.Distance(m.Start, other.Start), m.Radius+other.Radius; apart < room-rounding {
			at.Fail("the starts of %s and %s overlap: they are %.6g m apart, and their radii add up to %.6g m",
				input.Quote(other.ID), input.Quote(m.ID), apart, room)
		}
	}
}

// readAllowed reads who may meet a target.
func (s *Scenario) readAllowed(v yamlfile.Value) (ids []string) {
	items := v.List()
	if len(items) == 0 {
		v.Fail("the list is empty, so no robot could meet the target; leave the key out to allow all")
	}
	for _, item := range items {
		id := item.Text()
		switch {
		case s.Robots == nil:
			item.Fail("no robot has the id %s: only those under the key robots have ids", input.Quote(id))
		case !slices.ContainsFunc(s.Robots, func(m Member) bool { return m.ID == id }):
			item.Fail("no robot has the id %s; %s", input.Quote(id), s.listRobots())
		}
		ids = append(ids, id)
	}
	return ids
}

func (s *Scenario) listRobots() string {
	const most = 10
	var names []string
	for _, m := range s.Robots[:min(len(s.Robots), most)] {
		names = append(names, input.Quote(m.ID))
	}
	if len(s.Robots) > most {
		names = append(names, "…")
	}
	return "the robots are " + strings.Join(names, ", ")
}

func (s *Scenario) readDeadline(v yamlfile.Value) float64 {
	if !v.Given() || isInfinite(v) {
		return 0
	}
	return cmp.Or(s.readTime(v), math.SmallestNonzeroFloat64) // to the planner, zero is no deadline
}

func readFinish(v yamlfile.Value) planner.Finish {
	switch {
	case v.IsList():
		return planner.Finish{Kind: planner.FinishAtPoint, Point: readPoint(v)}
	case v.Word() == "anywhere":
		return planner.Finish{Kind: planner.FinishAnywhere}
	case v.Given() && v.Word() != "start":
		v.Expect("start, anywhere or [x, y]")
	}
	return planner.Finish{}
}
