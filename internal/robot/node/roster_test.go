package node

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

func skippedBy(t msg.Tour) map[string]string {
	reasons := map[string]string{}
	for _, s := range t.Plan.Skipped {
		reasons[s.Target] = s.Reason
	}
	return reasons
}

// watch makes a target stand at a place, seen only while the robot is within a range.
func (r *rig) watch(id string, at orb.Point, within, seconds float64) {
	for range int(10 * seconds) {
		if vec.Dist(r.at, at) <= within {
			r.Observe(r.time, "targets", msg.Observation{ID: id, Position: msg.Lift(at)})
		}
		r.run(0.1)
	}
}

func TestATargetOutOfViewIsLookedFor(t *testing.T) {
	for _, only := range [][]string{nil, {"a", "b"}} {
		for _, there := range []bool{true, false} {
			r := ready(t)
			r.watch("b", orb.Point{17, 8}, 99, 1)
			r.drives = true
			r.plan(msg.Request{Targets: only}, msg.OK, "2 of 2")
			within := -1.0
			if there {
				within = 2
			}
			r.watch("b", orb.Point{17, 8}, within, 45)
			reason := skippedBy(r.last())["b"]
			if len(r.ends) != 1 || slices.Contains(r.meetings, "b") != there || strings.Contains(reason, "not found at [17.00 8.00]") == there ||
				strings.Contains(r.last().Message, `"b"`) == there || len(r.ends[0].Met)+len(r.ends[0].Skipped) != 2 {
				t.Errorf("there %t: met %v; %s; ends %+v", there, r.meetings, r.last().Message, r.ends)
			}
		}
	}
}

func TestALostTargetIsExpectedToGoOnAsFarAsAWall(t *testing.T) {
	r := ready(t)
	r.SetMap(r.time, room(100, [4]float64{15, 0, 16, 10}))
	r.add("a", 12, 5, 0.5, 0)
	r.run(2)
	r.drives = true
	r.plan(msg.Request{}, msg.OK, "")
	clear(r.movers)
	if r.run(30); !strings.Contains(skippedBy(r.last())["a"], "[14.7") {
		t.Errorf("got %s", r.last().Message)
	}
}

func TestAPasserByIsNotLookedForButIsAccountedFor(t *testing.T) {
	r := ready(t)
	r.drives = true
	r.plan(msg.Request{}, msg.OK, "")
	r.watch("passer", orb.Point{19, 9}, 99, 1)
	if r.run(21); len(r.ends) != 1 || !strings.Contains(skippedBy(r.last())["passer"], "last seen at [19.00 9.00]") {
		t.Errorf("got %s", r.last().Message)
	}
}

func TestLookingEndsAfterLookTime(t *testing.T) {
	r := ready(t, func(p *Params, _ *Options) { p.LookTime = 5 })
	r.plan(msg.Request{}, msg.OK, "")
	clear(r.movers)
	if r.run(4); r.next.ID != "a" {
		t.Errorf("given up early: %s", r.last().Message)
	}
	if r.run(2); len(r.ends) != 1 || len(r.ends[0].Skipped) != 1 {
		t.Errorf("got %+v", r.ends)
	}
}

func TestEveryEndNamesThoseNotMet(t *testing.T) {
	r := ready(t)
	r.add("outside", 90, 90, 0, 0)
	r.run(1)
	r.plan(msg.Request{}, msg.OK, "1 of 2")
	r.Cancel(r.time)
	if reasons := skippedBy(r.last()); !strings.Contains(reasons["a"], "cancelled") || reasons["outside"] == "" || len(r.ends[0].Skipped) != 2 {
		t.Errorf("got %q", reasons)
	}

	r = ready(t, func(p *Params, _ *Options) { p.Replan = false })
	r.drives = true
	r.plan(msg.Request{}, msg.OK, "")
	r.add("a", 12, 5, 0, 0.2)
	if r.run(25); !strings.Contains(skippedBy(r.last())["a"], "not where the tour met it") {
		t.Errorf("without replanning: %s", r.last().Message)
	}
}

func TestTargetsWhoseIdsChangeAreMetOnce(t *testing.T) {
	r := ready(t)
	clear(r.movers)
	r.run(3)
	r.drives = true
	for step := range 600 {
		var seen []msg.Observation
		for i, x := range []float64{6, 10, 14} {
			seen = append(seen, msg.Observation{ID: fmt.Sprint(3*(step/30) + (i+step/45)%3), Position: msg.Vector{x, 7}})
		}
		r.Observe(r.time, "targets", seen...)
		if r.run(0.1); step == 10 {
			r.plan(msg.Request{}, msg.OK, "3 of 3")
		}
	}
	if len(r.meetings) != 3 || len(r.ends) != 1 || len(r.ends[0].Skipped) > 0 {
		t.Errorf("met %v; ends %+v", r.meetings, r.ends)
	}
}

func TestAnIdThatIsReusedIsMetAgain(t *testing.T) {
	r := ready(t, func(p *Params, _ *Options) { p.Finish = "anywhere" })
	r.drives = true
	r.plan(msg.Request{}, msg.OK, "")
	r.run(11)
	r.add("a", 16, 5, 0, 0)
	if r.run(6); len(r.meetings) != 2 {
		t.Errorf("met %v", r.meetings)
	}
}

func TestTheTimeServedOfADwellCounts(t *testing.T) {
	for _, asked := range []bool{false, true} {
		r := ready(t)
		clear(r.movers)
		r.run(3)
		began := r.time
		wait := func(seconds float64) {
			for range int(10 * seconds) {
				r.Observe(r.time, "targets", msg.Observation{ID: "d", Position: msg.Vector{2.5, 5}, Dwell: 10, Open: []msg.Span{{End: began + 14}}})
				r.run(0.1)
			}
		}
		wait(0.5)
		r.drives = true
		r.plan(msg.Request{}, msg.OK, "")
		wait(7.5)
		r.add("b", 3.5, 5, 0, 0)
		if wait(0.5); asked {
			r.Replan(r.time, nil)
		}
		visits := r.last().Plan.Visits
		if wait(6); !slices.Equal(r.meetings, []string{"d", "b"}) {
			t.Errorf("met %v", r.meetings)
		}
		// It could begin what is left of the dwell until 2 s before the end.
		if v := visits[0]; v.Latest < began+11 || v.Latest > began+12.5 {
			t.Errorf("the first visit may be as late as %.1f s", v.Latest-began)
		}
	}
}
