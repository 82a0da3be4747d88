package node

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// amongBodies returns a ready rig whose targets have a radius of 0.3 m and a reach of 1 m, and its latest guidance.
func amongBodies(t *testing.T, changes ...func(*Params, *Options)) (*rig, *msg.Guidance) {
	guidance := new(msg.Guidance)
	return ready(t, append(changes, func(p *Params, o *Options) {
		p.TargetRadius, p.Reach, p.CaptureRadius = 0.3, 1, 0.2
		o.Guidance = func(g msg.Guidance) { *guidance = g }
	})...), guidance
}

// nearest returns the least distance between the robot on a tour and a thing.
func nearest(plan planner.Plan, at func(float64) orb.Point) float64 {
	least := math.Inf(1)
	for time := plan.Trajectory[0].Time; time <= plan.FinishTime; time += 0.01 {
		least = min(least, vec.Dist(plan.At(time), at(time)))
	}
	return least
}

func TestThePathKeepsClearOfABodyThatIsNotAskedFor(t *testing.T) {
	r, guidance := amongBodies(t)
	r.add("bystander", 7, 5, 0, 0)
	r.run(1)
	plan := r.plan(msg.Request{Targets: []string{"a"}}, msg.OK, "1 of 1").Plan
	if gap := nearest(plan, r.movers["bystander"]); gap < 0.3+0.27-1e-3 {
		t.Errorf("it passes the bystander at %.2f m", gap)
	}
	if gap := nearest(plan, r.movers["a"]); math.Abs(gap-1) > 0.01 {
		t.Errorf("it meets the target from %.2f m", gap)
	}
	if r.run(0.1); len(guidance.Bodies) != 2 || len(guidance.Next) != 1 || guidance.Next[0].Reach != 1 || len(guidance.Passing) > 0 {
		t.Errorf("the guidance is %+v", guidance)
	}
}

func TestAReplanLeavesAMarginRoundABodyThatHasComeIntoTheWay(t *testing.T) {
	r, _ := amongBodies(t)
	r.drives = true
	r.plan(msg.Request{Targets: []string{"a"}}, msg.OK, "")
	r.add("bystander", 7, 5, 0, 0)
	if r.run(0.3); !r.caused(0, "bystander is in the way") {
		t.Fatalf("the last cause is %q", r.last().Cause)
	}
	if gap := nearest(r.last().Plan, r.movers["bystander"]); gap < 0.3+0.27+0.1 {
		t.Errorf("it passes at %.2f m", gap)
	}
	since := len(r.tours)
	delete(r.movers, "bystander")
	if r.run(3); !r.caused(since, "a bystander has moved") {
		t.Error("it still goes round a body that has gone")
	}
}

func TestTheFollowerIsToldOfTargetsThatItCouldMeetInPassing(t *testing.T) {
	r, guidance := amongBodies(t)
	r.add("b", 4, 6, 0, 0)
	r.add("c", 4.2, 3.8, 0, 0)
	r.add("d", 2, 7.5, 0, 0)
	r.add("e", 2, 2.5, 0, 0)
	r.run(1)
	r.plan(msg.Request{}, msg.OK, "5 of 5")
	r.run(0.1)
	want := []string{"b", "c", "d", "e"}
	for _, m := range guidance.Next {
		want = slices.DeleteFunc(want, func(id string) bool { return id == m.Target })
	}
	if !slices.EqualFunc(guidance.Passing, want, func(m msg.Rendezvous, id string) bool { return m.Target == id }) {
		t.Errorf("it is told of %+v, not of %v", guidance.Passing, want)
	}
}

func TestASilentTrackerHoldsTheRobot(t *testing.T) {
	r, guidance := amongBodies(t)
	r.plan(msg.Request{}, msg.OK, "")
	clear(r.movers)
	if r.run(0.9); guidance.Hold != "" {
		t.Errorf("too soon: %s", guidance.Hold)
	}
	if r.run(0.3); !strings.Contains(guidance.Hold, "tracker_timeout") {
		t.Errorf("the guidance is %+v", guidance)
	}
	r.Observe(r.time, "targets")
	if r.run(0.1); guidance.Hold != "" || len(guidance.Bodies) != 1 || guidance.Bodies[0].Age < 1.2 {
		t.Errorf("with a tracker that sees nothing, the guidance is %+v", guidance)
	}
}

func TestNoiseDoesNotBreakOffADwell(t *testing.T) {
	r, guidance := amongBodies(t)
	clear(r.movers)
	r.run(3)
	see := func(seconds float64) {
		for i := range int(10 * seconds) {
			r.Observe(r.time, "targets", msg.Observation{ID: "d", Position: msg.Vector{3, 5 + 0.03*float64(i%2*2-1)}, Dwell: 3})
			r.run(0.1)
		}
	}
	see(2)
	r.plan(msg.Request{}, msg.OK, "")
	see(1)
	if next := guidance.Next[0]; next.Dwell != 3 || math.Abs(next.Served-0.85) > 0.11 {
		t.Errorf("the follower is told %+v", next)
	}
	r.at = orb.Point{3 - 1.16, 5} // too far to begin one
	if see(2.3); len(r.meetings) != 1 {
		t.Errorf("met %v", r.meetings)
	}
	r.plan(msg.Request{}, msg.OK, "")
	if see(4); len(r.meetings) != 1 {
		t.Errorf("from so far, met %v", r.meetings)
	}
}

func TestADwellBesideATargetIsOverOnlyOnceAReportShowsIt(t *testing.T) {
	r, _ := amongBodies(t)
	clear(r.movers)
	r.run(3)
	see := func(reports int) {
		for range reports {
			r.Observe(r.time, "targets", msg.Observation{ID: "d", Time: r.time - 0.2, Position: msg.Vector{3, 5}, Dwell: 2})
			r.run(0.1)
		}
	}
	see(20)
	r.plan(msg.Request{}, msg.OK, "")
	if see(22); len(r.meetings) != 0 {
		t.Errorf("the last report is from before the end of the dwell, and it has met %v", r.meetings)
	}
	if see(3); len(r.meetings) != 1 {
		t.Errorf("met %v", r.meetings)
	}
}

func TestTheFollowerIsToldToWatchANewcomerFirst(t *testing.T) {
	r, guidance := amongBodies(t)
	clear(r.movers)
	r.run(3)
	began := r.time
	for i := range 25 {
		r.Observe(r.time, "targets", msg.Observation{ID: "d", Position: msg.Vector{6, 5}})
		if r.run(0.1); i == 4 {
			r.plan(msg.Request{}, msg.OK, "")
		}
		if doubt := guidance.Bodies[0].VelocityError; i == 10 && doubt < 1 || i == 24 && doubt > 0.5 {
			t.Errorf("after %d reports its velocity errs by %.2f m/s", i+1, doubt)
		}
		if want := max(began+newcomer, r.time); i > 4 && math.Abs(guidance.Next[0].Earliest-want) > 0.06 {
			t.Fatalf("at %.1f s it may be met from %.2f s, want %.2f s", r.time, guidance.Next[0].Earliest, want)
		}
	}
}

// A lidar that has been all round a body has left a ring of lethal cells.
func TestTheMarksOfABodyOnACostmapDoNotHideIt(t *testing.T) {
	ring := room(100, [4]float64{11.7, 4.7, 12.3, 4.8}, [4]float64{11.7, 5.2, 12.3, 5.3}, [4]float64{11.7, 4.7, 11.8, 5.3}, [4]float64{12.2, 4.7, 12.3, 5.3})
	r, _ := amongBodies(t, func(p *Params, _ *Options) { p.OccupiedThreshold = 100 })
	r.SetMap(r.time, ring)
	r.drives = true
	r.plan(msg.Request{}, msg.OK, "1 of 1")
	if r.run(12); len(r.meetings) != 1 {
		t.Errorf("met %v", r.meetings)
	}

	// On a plain map they are walls.
	r, _ = amongBodies(t)
	r.SetMap(r.time, ring)
	r.plan(msg.Request{}, msg.Infeasible, "")
}

func TestABodyBehindAWallIsNotMet(t *testing.T) {
	for _, threshold := range []int64{65, 100} {
		r, _ := amongBodies(t, func(p *Params, _ *Options) { p.OccupiedThreshold = threshold })
		r.SetMap(r.time, room(100, [4]float64{11.4, 2, 11.5, 8}))
		r.at = orb.Point{11.05, 5}
		r.run(1)
		r.plan(msg.Request{}, msg.OK, "")
		if r.run(1); len(r.meetings) > 0 {
			t.Errorf("at threshold %d it is met through the wall", threshold)
		}
	}
}

func TestABodyOnTheFinishDoesNotKeepTheRobotFromItsTargets(t *testing.T) {
	r, _ := amongBodies(t)
	r.drives = true
	r.plan(msg.Request{Targets: []string{"a"}}, msg.OK, "")
	r.run(3)
	r.add("parked", 2, 5, 0, 0)
	r.add("a", 12, 5, 0, 0.2)
	if r.run(25); len(r.meetings) != 1 || len(r.ends) > 0 {
		t.Errorf("met %v; ends %v", r.meetings, r.ends)
	}
	delete(r.movers, "parked")
	if r.run(25); len(r.ends) != 1 {
		t.Errorf("once that has gone: %s", r.last().Message)
	}
}

func TestARobotInsideTheMarginOfABodySetsOut(t *testing.T) {
	r, _ := amongBodies(t)
	r.add("bystander", 2.5, 5, 0, 0) // the radii add up to 0.57 m
	r.run(1)
	if plan := r.plan(msg.Request{Targets: []string{"a"}}, msg.OK, "1 of 1").Plan; nearest(plan, r.movers["bystander"]) < 0.495 {
		t.Error("it comes nearer still")
	}
	r.at = orb.Point{2.2, 5}
	r.run(1)
	r.plan(msg.Request{Targets: []string{"a"}}, msg.Infeasible, `"bystander" covers the start`)
}

func TestTheMarginOfAReplanDoesNotReachThroughAWall(t *testing.T) {
	// The target is in the inscribed zone of a thin wall, which lies between its radius and its margin.
	costmap := room(99, [4]float64{11.2, 2, 12.1, 8})
	for i, value := range room(100, [4]float64{11.5, 2, 11.6, 8}).Data {
		costmap.Data[i] = max(costmap.Data[i], value)
	}
	r, _ := amongBodies(t, func(p *Params, _ *Options) { p.OccupiedThreshold, p.RobotRadius = 99, 0 })
	r.SetMap(r.time, costmap)
	r.plan(msg.Request{}, msg.OK, "")
	if r.run(3); len(r.tours) < 2 || slices.ContainsFunc(r.tours, func(t msg.Tour) bool { return t.Code != msg.OK }) {
		t.Errorf("after %d tours: %s", len(r.tours), r.last().Message)
	}
}
