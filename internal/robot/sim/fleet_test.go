package sim

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/planner"
)

// twoEnds has a robot at each end of a yard, and two targets near each.
func twoEnds() Scenario {
	return Scenario{
		Fleet:   team(orb.Point{0, 0}, orb.Point{20, 0}),
		Targets: []planner.Target{post("a", 2, 2), post("b", 2, 8), post("c", 18, 2), post("d", 18, 8)},
	}
}

func TestThreeRobotsFinishTheDemoSoonerThanOne(t *testing.T) {
	s, _ := FleetDemo(3)
	r, err := Run(t.Context(), s, Settings{Seed: 1, Noise: DefaultNoise})
	if err != nil {
		t.Fatal(err)
	}
	alone := drive(t, Demo(), Settings{Seed: 1, Noise: DefaultNoise})
	if len(r.Skipped)+len(r.Contacts) > 0 || r.Unfinished != "" || 3*len(r.Fleet[0].Poses) > 2*len(alone.Robot) {
		t.Errorf("skipped %v, touched %v, in %d steps where one robot takes %d; %s", r.Skipped, r.Contacts, len(r.Fleet[0].Poses), len(alone.Robot), r.Unfinished)
	}
}

func TestEachRobotMeetsItsOwnEndAndOneSeedGivesOneRun(t *testing.T) {
	run := func() *Result {
		r, err := Run(t.Context(), twoEnds(), Settings{Seed: 1, Noise: DefaultNoise})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	r := run()
	if len(r.Fleet[0].Meetings) != 2 || len(r.Fleet[1].Meetings) != 2 || r.Meetings[3].Time > 12 || !reflect.DeepEqual(r, run()) {
		t.Errorf("met %v, or another run differs", r.Meetings)
	}
}

func TestOnlyTheRobotsThatATargetNamesMeetIt(t *testing.T) {
	s := twoEnds()
	s.Targets = []planner.Target{post("theirs", 2, 0, "r2"), post("beyond", 4, 0, "r1")}
	c := newCrew(t, s)
	c.finish(30)
	c.wantMet(0, "beyond")
	c.wantMet(1, "theirs")
}

func TestATargetThatAnyRobotPassesIsMetForAll(t *testing.T) {
	s := Scenario{Fleet: team(orb.Point{0, 0}, orb.Point{5, 9})}
	s.Targets = []planner.Target{post("far", 12, 0, "r1"), post("by the way", 6, 0)}
	c := newCrew(t, s)
	c.held[0] = true // until the other has it
	c.within(3, "the hand-over", func() bool { return c.has("r2", "by the way") })
	c.coordinator, c.held[0] = nil, false
	c.held[1] = true
	c.within(10, "r2 to hear of the meeting from r1", func() bool { return len(c.states["r2"].Share) == 0 })
}

func TestTheTargetsOfASilentRobotPassOnAndTheOtherDrivesRoundIt(t *testing.T) {
	// It fails in the short way between two rooms. There is a long one.
	s := Scenario{World: blocks([4]float64{2, 0.4, 8, 4}, [4]float64{2, -9, 8, -0.4}), Fleet: team(orb.Point{1, 0}, orb.Point{-3, 0})}
	s.Targets, s.Fleet[0].FailsAt = []planner.Target{post("a", 11, 0)}, new(4.0)
	c := newCrew(t, s)
	c.run(4)
	if !c.has("r1", "a") {
		t.Fatal(c.describe())
	}
	c.within(2, "the hand-over", func() bool { return c.has("r2", "a") })
	c.finish(25)
	c.wantMet(1, "a")
}

func TestARobotThatFailsAtItsStartIsDrivenRound(t *testing.T) {
	s := Scenario{Fleet: team(orb.Point{2, 0}, orb.Point{0, 0}), Targets: []planner.Target{post("a", 5, 0)}}
	s.Fleet[0].FailsAt = new(0.0)
	newCrew(t, s).finish(15)
}

func TestTheTargetsOfAStuckRobotPassOnUntilItIsFree(t *testing.T) {
	c := newCrew(t, twoEnds())
	c.held[0] = true
	c.within(1, "the shares", func() bool { return c.has("r1", "a") })
	c.within(2, "the hand-over", func() bool { return c.has("r2", "a") && c.has("r2", "b") })
	c.run(2)
	c.held[0] = false
	c.finish(20)
	c.wantMet(0, "a", "b")
}

func TestARobotThatIsNotHeardForAWhileGetsAShareAgain(t *testing.T) {
	s := twoEnds()
	s.Targets = append(s.Targets, post("e", -6, 8))
	c := newCrew(t, s)
	c.run(1)
	c.mute[0] = true
	c.within(2, "the hand-over", func() bool { return c.has("r2", "b") })
	c.run(1)
	c.mute[0] = false
	c.finish(25)
	c.wantMet(0, "a", "b", "e")
}

func TestARobotThatJoinsLateGetsAShare(t *testing.T) {
	s := twoEnds()
	s.Fleet[1].StartTime = 6
	c := newCrew(t, s)
	c.run(6)
	if !c.has("r1", "d") || c.distance(1, s.Fleet[1].Start) > 0 {
		t.Fatal(c.describe())
	}
	c.finish(15)
	c.wantMet(1, "c", "d")
}

func TestRobotsFinishTheirSharesWithoutTheCoordinator(t *testing.T) {
	c := newCrew(t, twoEnds())
	c.run(1)
	c.coordinator = nil
	c.finish(12)
	c.wantMet(0, "a", "b")
	c.wantMet(1, "c", "d")
}

// The tracker's ids change, so the new coordinator knows every target by another name than the robots do.
func TestARestartedCoordinatorLearnsWhatIsDoneEvenByARobotThatHasDied(t *testing.T) {
	s := twoEnds()
	s.Sensing.IDLife, s.Fleet[0].FailsAt = 1, new(5.0)
	c := newCrew(t, s)
	c.run(1)
	began := c.last.Mission.Began
	c.coordinator = nil
	c.run(14)
	c.wantMet(0, "a")
	if err := c.startCoordinator(); err != nil {
		t.Fatal(err)
	}
	c.within(2, "the shares", func() bool { return c.last.Time > 15 && c.last.Mission.Began == began })
	if a := c.last.Assignments; len(a) != 1 || a[0].Target.ID == "b" || len(c.last.Met) != 3 {
		t.Fatalf("it gives out %+v, and knows of %+v", a, c.last.Met)
	}
	c.finish(25)
	c.wantMet(1, "b", "c", "d")
}

func TestAGoalEndsWithWhoWasMetAndStopsTheRobots(t *testing.T) {
	s := twoEnds()
	s.World = blocks([4]float64{9, 9, 13, 13})
	s.Targets = append(s.Targets, post("walled in", 11, 11), post("unasked", 10, 0))
	c := newCrew(t, s)
	c.run(0.5)
	var ends []msg.MissionEnd
	var progress []msg.Progress
	watcher := msg.Watcher{Progress: func(p msg.Progress) { progress = append(progress, p) }, End: func(e msg.MissionEnd) { ends = append(ends, e) }}
	c.coordinator.Run(c.loops[0].now(), msg.Request{Targets: []string{"b", "c", "walled in"}, Finish: new(planner.FinishAtStart)}, watcher)
	c.within(30, "the result", func() bool { return len(ends) > 0 })
	if e := ends[0]; e.State != msg.MissionFinished || !slices.Equal(e.Met, []string{"c", "b"}) || len(e.Skipped) != 1 || !strings.Contains(e.Skipped[0].Reason, "free space") ||
		c.distance(0, orb.Point{}) > 0.5 || !slices.ContainsFunc(progress, func(p msg.Progress) bool { return p.Met == 1 && p.Remaining == 2 }) {
		t.Errorf("got %+v after %+v; %s", e, progress, c.describe())
	}
	cancel := c.coordinator.Run(c.loops[0].now(), msg.Request{}, watcher)
	c.run(1.5)
	cancel(c.loops[0].now())
	c.run(1.5)
	if len(ends) != 2 || ends[1].State != msg.MissionCancelled || len(ends[1].Skipped) != 6 || c.site[0].velocity != (msg.Command{}) || c.states["r2"].State != msg.RobotParked {
		t.Errorf("got %+v; %s", ends[1:], c.describe())
	}
}

func TestAFleetWithARobotInAWallIsAnErrorThatNamesIt(t *testing.T) {
	s := twoEnds()
	s.World = blocks([4]float64{19, -1, 21, 1})
	if _, err := Run(t.Context(), s, Settings{}); err == nil || !strings.Contains(err.Error(), `robot "r2"`) {
		t.Errorf("got %v", err)
	}
}

func TestAGoalEndsThoughADeadRobotBarsTheWayHome(t *testing.T) {
	s := Scenario{World: corridor(0.8), Fleet: team(orb.Point{-1, 0}, orb.Point{-3, 0})}
	s.Targets, s.Fleet[1].FailsAt = []planner.Target{post("a", 11, 0, "r1"), post("b", 11, 2, "r2")}, new(9.0)
	c, ended := newCrew(t, s), false
	c.run(0.5)
	c.coordinator.Run(c.loops[0].now(), msg.Request{Finish: new(planner.FinishAtStart)}, msg.Watcher{End: func(msg.MissionEnd) { ended = true }})
	c.within(45, "the result", func() bool { return ended })
}
