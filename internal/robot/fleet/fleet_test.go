package fleet

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/planner"
)

// rig is a Coordinator on an open plane, with robots that are wherever a test puts them and accept their shares.
type rig struct {
	testing.TB
	*Coordinator
	time    float64
	robots  map[string]*msg.RobotStatus
	targets map[string]orb.Point

	sent sync.Mutex
	last msg.Shares
}

func newRig(t testing.TB, inline bool, starts ...orb.Point) *rig {
	r := &rig{TB: t, time: 100, robots: map[string]*msg.RobotStatus{}, targets: map[string]orb.Point{}}
	p := DefaultParams()
	p.UseMap, p.Work = false, 100_000
	for i, at := range starts {
		id := fmt.Sprint("r", i+1)
		p.Robots = append(p.Robots, id)
		r.robots[id] = &msg.RobotStatus{
			Frame: "map", Robot: id, Instance: 1, State: msg.RobotWorking, Position: at, Radius: 0.27, MaxSpeed: 1, MaxAccel: 1,
			Finish: planner.Finish{Kind: planner.FinishAnywhere},
		}
	}
	var err error
	r.Coordinator, err = New(p, Options{Inline: inline, Shares: func(s msg.Shares) {
		r.sent.Lock()
		defer r.sent.Unlock()
		r.last = s
	}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.Close)
	return r
}

func (r *rig) shares() msg.Shares {
	r.sent.Lock()
	defer r.sent.Unlock()
	return r.last
}

func (r *rig) run(seconds float64) {
	for range int(math.Round(10 * seconds)) {
		r.time += 0.1
		var seen []msg.Observation
		for _, id := range slices.Sorted(maps.Keys(r.targets)) {
			seen = append(seen, msg.Observation{ID: id, Position: msg.Lift(r.targets[id])})
		}
		r.Observe(r.time, "targets", seen...)
		for _, s := range r.robots {
			if s.Time = r.time; r.shares().Mission.Follows(s.Mission) {
				s.Mission = r.shares().Mission
			}
			r.HearRobot(r.time, *s)
		}
		r.Tick(r.time)
	}
}

func (r *rig) begin() {
	r.Helper()
	r.run(0.5)
	if err := r.Start(r.time, msg.Request{}); err != nil {
		r.Fatal(err)
	}
	r.run(1)
}

func (r *rig) holder(target string) string {
	s := r.shares()
	if i := slices.IndexFunc(s.Assignments, func(a msg.Assignment) bool { return a.Target.ID == target }); i >= 0 {
		return s.Assignments[i].Robot
	}
	return ""
}

// wantHolder checks who has the target "a".
func (r *rig) wantHolder(robot string) {
	r.Helper()
	if got := r.holder("a"); got != robot {
		r.Fatalf("%q has it, want %s", got, robot)
	}
}

func TestATargetPassesOnOnlyForAClearGain(t *testing.T) {
	for _, c := range []struct{ first, slightly, clearly float64 }{{40, 36, 32}, {4, 3.2, 2.5}} { // by min_gain, and by min_gain_time
		r := newRig(t, true, orb.Point{c.first, 0}, orb.Point{-50, 0})
		r.targets["a"] = orb.Point{}
		r.begin()
		r.wantHolder("r1")
		r.robots["r2"].Position[0] = -c.slightly
		r.run(2)
		r.wantHolder("r1")
		r.robots["r2"].Position[0] = -c.clearly
		r.run(1)
		r.wantHolder("r2")
	}
}

func TestADwellThatHasBegunIsNotTakenAway(t *testing.T) {
	r := newRig(t, true, orb.Point{0.5, 0}, orb.Point{-0.5, 0})
	r.targets["a"] = orb.Point{0.3, 0}
	r.begin()
	r.robots["r2"].Share, r.robots["r2"].Dwell = []msg.TargetRef{{ID: "a"}}, 30
	r.run(2)
	r.wantHolder("r2")
}

func TestATargetThatARobotDeclinesGoesToAnother(t *testing.T) {
	r := newRig(t, true, orb.Point{1, 0}, orb.Point{-50, 0})
	r.targets["a"] = orb.Point{}
	r.begin()
	r.robots["r1"].Declined = []msg.TargetRef{{ID: "a"}}
	r.run(0.3)
	r.wantHolder("r2")
}

func TestAStuckRobotKeepsATargetToTryForBesideItsHolder(t *testing.T) {
	r := newRig(t, true, orb.Point{1, 0}, orb.Point{-50, 0})
	r.targets["a"], r.targets["b"] = orb.Point{}, orb.Point{9, 0}
	r.begin()
	r.robots["r1"].State = msg.RobotStuck
	r.run(0.5)
	var got []string
	for _, a := range r.shares().Assignments {
		got = append(got, a.Robot+" "+a.Target.ID)
	}
	if want := []string{"r2 a", "r2 b", "r1 a"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestANewCoordinatorLeavesATargetWithTheRobotThatHasIt(t *testing.T) {
	r := newRig(t, true, orb.Point{19, 0}, orb.Point{-20, 0})
	r.targets["a"], r.robots["r2"].Share = orb.Point{}, []msg.TargetRef{{ID: "a"}}
	for _, s := range r.robots {
		s.Mission.Began = 50
	}
	r.run(3)
	r.wantHolder("r2")
}

func TestATargetGoesToTheNearestRobotIfTheSearchIsSlow(t *testing.T) {
	r := newRig(t, true, orb.Point{9, 0}, orb.Point{-5, 0})
	r.targets["a"], r.searching = orb.Point{}, true
	r.begin()
	r.wantHolder("r2")
}

func TestTheSharesFollowTheBestToursAndNotTheNearestRobots(t *testing.T) {
	for _, inline := range []bool{true, false} {
		r := newRig(t, inline, orb.Point{0, 0}, orb.Point{0, 3})
		r.targets["east"], r.targets["west"] = orb.Point{10, 0}, orb.Point{-9, 0}
		r.begin()
		for range 3 { // the map, and a search with each robot
			r.run(0.5)
			r.workers.Wait()
		}
		if r.holder("east") == r.holder("west") {
			t.Errorf("got %+v", r.shares().Assignments)
		}
	}
}

func TestErrorsNameTheRobots(t *testing.T) {
	want := func(err error, words string) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
	r := newRig(t, true, orb.Point{}, orb.Point{5, 0}, orb.Point{5.3, 0})
	p := DefaultParams()
	p.Robots = []string{"r1", "r2", "r1"}
	want(r.SetParams(p), `"r1" twice`)
	p.Robots, p.MayMeet = p.Robots[:2], map[string][]string{"cart": {"r2", "r9"}}
	want(r.SetParams(p), `"cart" is to be met by "r9"`)
	want(r.Start(r.time, msg.Request{}), `None of the robots ["r1" "r2" "r3"]`)
	r.run(0.2)
	want(r.Start(r.time, msg.Request{}), `starts of "r2" and "r3" overlap`)
	want(r.Start(r.time, msg.Request{Finish: new(planner.FinishAtPoint)}), "one point")

	r.robots["r3"].Position[0], r.robots["r1"].Instance = 9, 2 // r1 restarts
	r.run(0.2)
	if err := r.Start(r.time, msg.Request{}); err != nil {
		t.Error(err)
	}
	twin := *r.robots["r1"]
	twin.Instance, r.robots["twin"] = 3, &twin
	r.run(0.5)
	want(r.Start(r.time, msg.Request{}), `Two robots have the id "r1"`)
}

func TestABrokenStatusIsIgnoredAndReported(t *testing.T) {
	r := newRig(t, true, orb.Point{math.NaN(), 0}, orb.Point{5, 0}, orb.Point{9, 0})
	r.robots["r2"].Frame, r.targets["a"] = "other", orb.Point{}
	r.begin()
	r.wantHolder("r3")
	if text := r.Diagnostics(r.time)[0].Message; !strings.Contains(text, `robot "r1" is ignored`) || !strings.Contains(text, `"r2" plans in the frame "other"`) {
		t.Error(text)
	}
}

func TestAJumpOfTheClockEndsTheMission(t *testing.T) {
	r := newRig(t, true, orb.Point{})
	r.targets["a"] = orb.Point{5, 0}
	r.run(0.5)
	var ends []msg.MissionEnd
	r.Run(r.time, msg.Request{}, msg.Watcher{End: func(e msg.MissionEnd) { ends = append(ends, e) }})
	r.run(1)
	r.time = 10
	if r.run(1); len(ends) != 1 || !strings.Contains(ends[0].Message, "jumped back") || r.shares().Mission.Began != 0 {
		t.Errorf("got %+v, and the mission %+v", ends, r.shares().Mission)
	}
}

// BenchmarkCoordinator is one second of a coordinator's work, with ten targets for each robot.
func BenchmarkCoordinator(b *testing.B) {
	for _, robots := range []int{3, 30} {
		b.Run(fmt.Sprint(robots, " robots"), func(b *testing.B) {
			var starts []orb.Point
			for i := range robots {
				starts = append(starts, orb.Point{3 * float64(i), 0})
			}
			r := newRig(b, true, starts...)
			for i := range 10 * robots {
				r.targets[fmt.Sprint(i)] = orb.Point{0.3 * float64(i), float64(2 + i*7%19)}
			}
			r.begin()
			for b.Loop() {
				r.run(1)
			}
		})
	}
}
