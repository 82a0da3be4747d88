package markers

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/targets"
	"mtvg/planner"
)

func drawn(t *testing.T, s Scene, namespace string) msg.Marker {
	t.Helper()
	all := new(Display).Update(s, true)
	i := slices.IndexFunc(all, func(m msg.Marker) bool { return m.Namespace == namespace })
	if i < 0 {
		t.Fatalf("nothing is drawn in %q", namespace)
	}
	return all[i]
}

func TestMeetingTimeStandsUnderItsDot(t *testing.T) {
	visit := planner.Visit{Target: "cart", Time: 5, Position: orb.Point{3, 1}, RobotPosition: orb.Point{2.2, 1}}
	s := Scene{Targets: &targets.Set{}, Tour: msg.Tour{Plan: planner.Plan{Visits: []planner.Visit{visit}}}}
	if dot, label := drawn(t, s, "meetings").Points[0], drawn(t, s, "meeting times"); label.Position[0] != dot[0] || label.Text != "#1 in 5 s" {
		t.Errorf("%q is at %v, and its dot at %v", label.Text, label.Position, dot)
	}
}

func TestSimulatorShowsUnmappedObstaclesAndContacts(t *testing.T) {
	s := Scene{Targets: &targets.Set{}, Unmapped: []orb.Polygon{{{{0, 0}, {1, 0}, {1, 1}}}}, Contacts: []orb.Point{{4, 5}}}
	if lines := drawn(t, s, "not on the map").Points; len(lines) != 6 || lines[0] != lines[5] {
		t.Errorf("the triangle is %v", lines)
	}
	if dots := drawn(t, s, "contacts").Points; len(dots) != 1 || dots[0].Point() != s.Contacts[0] {
		t.Errorf("the contacts are %v", dots)
	}
}
