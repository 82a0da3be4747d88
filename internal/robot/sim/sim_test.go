package sim

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/follow"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/node"
	"mtvg/internal/robot/sim/recording"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
)

// drive runs a scenario, and checks the robot's limits, the walls and the meetings from its positions alone.
func drive(t *testing.T, s Scenario, settings Settings) *Result {
	t.Helper()
	r, err := Run(t.Context(), s, settings)
	if err != nil {
		t.Fatal(err)
	}
	robot, last := s.Robot.withDefaults(), orb.Point{}
	for i, b := range r.Robot[1:] {
		a := r.Robot[i]
		v := vec.Scale(vec.Sub(b.Position, a.Position), 1/ControlPeriod)
		change := vec.Dist(v, last)
		if robot.Drive == follow.Differential {
			change = math.Abs(vec.Len(v) - vec.Len(last))
		}
		if !(vec.Len(v) <= robot.MaxSpeed+1e-6 && change <= robot.MaxAccel*ControlPeriod+1e-6) ||
			s.World.Clearance(a.Position, b.Position, 1) < s.World.Radius {
			t.Fatalf("from %+v to %+v", a, b)
		}
		last = v
	}
	for _, v := range r.Meetings {
		target := s.Targets[slices.IndexFunc(s.Targets, func(t planner.Target) bool { return t.ID == v.Target })]
		for _, p := range r.Robot {
			if v.Time <= p.Time && p.Time <= v.Time+target.Dwell && !slices.ContainsFunc(target.Windows, func(w planner.Window) bool {
				return w.Start <= p.Time && p.Time <= w.End && vec.Dist(w.At(p.Time), p.Position) <= target.Reach+robot.CaptureRadius+1e-6
			}) {
				t.Fatalf("%s is not there at %g", v.Target, p.Time)
			}
		}
	}
	return r
}

// yard has a wall, a cart that turns behind it, one with a dwell, and one that comes late.
func yard() Scenario {
	forever := math.Inf(1)
	return Scenario{
		World: space.World{Radius: 0.2, Obstacles: []orb.Polygon{{{{3, -2}, {3.5, -2}, {3.5, 2}, {3, 2}}}}},
		Targets: []planner.Target{
			{ID: "turns", Windows: []planner.Window{
				{End: 6, Position: orb.Point{6, 0}, Velocity: orb.Point{0, 0.4}},
				{Start: 6, End: forever, Position: orb.Point{6, 2.4}, Velocity: orb.Point{0.3, -0.2}},
			}},
			{ID: "slow", Dwell: 3, Windows: []planner.Window{{End: forever, Position: orb.Point{-2, 3}, Velocity: orb.Point{0.2, 0}}}},
			{ID: "late", Windows: []planner.Window{{Start: 70, End: forever, Position: orb.Point{0, -3}}}},
		},
	}
}

func TestTheDemoMeetsEveryCart(t *testing.T) {
	s := Demo()
	for seed := range uint64(2) {
		if r := drive(t, s, Settings{Seed: seed, Noise: DefaultNoise}); len(r.Skipped) > 0 || r.Unfinished != "" {
			t.Errorf("seed %d: %v %s", seed, r.Skipped, r.Unfinished)
		}
	}
}

func TestEachDriveMethodAndFinish(t *testing.T) {
	finishes := []planner.Finish{{}, {Kind: planner.FinishAnywhere}, {Kind: planner.FinishAtPoint, Point: orb.Point{5, -1}}}
	for _, kind := range []string{follow.Differential, follow.Holonomic} {
		for i, method := range []Method{Tour, Tour, Tour, Nearest, Earliest} {
			s := yard()
			s.Robot.Drive, s.Finish = kind, finishes[i%3]
			r := drive(t, s, Settings{Seed: 1, Noise: DefaultNoise, Method: method})
			end := r.Robot[len(r.Robot)-1]
			if len(r.Meetings) != 3 || end.Time > 90 || s.Finish.Kind != planner.FinishAnywhere && vec.Dist(end.Position, s.Finish.Point) > 0.2 {
				t.Errorf("%s, %s, finish %v: met %v, and ended at %+v", kind, method, s.Finish, r.Meetings, end)
			}
		}
	}
}

func TestOneSeedGivesOneRun(t *testing.T) {
	run := func(seed uint64) []recording.Pose {
		return drive(t, yard(), Settings{Seed: seed, Noise: DefaultNoise}).Robot
	}
	if first := run(1); !slices.Equal(first, run(1)) || slices.Equal(first, run(2)) {
		t.Error("a seed does not decide the run")
	}
}

func TestTheRunBeforeATimeDoesNotDependOnTheTracksAfterIt(t *testing.T) {
	settings := Settings{Seed: 1, Noise: DefaultNoise}
	original := drive(t, yard(), settings).Robot
	for _, cut := range []float64{2, 7.5} {
		s := yard()
		for i, target := range s.Targets {
			var windows []planner.Window
			for _, w := range target.Windows {
				if w.Start < cut && cut < w.End {
					turned := planner.Window{Start: cut, End: cut + 30, Position: w.At(cut), Velocity: vec.Rotate(w.Velocity, 2)}
					w.End = cut
					windows = append(windows, w, turned)
				} else if w.End <= cut {
					windows = append(windows, w)
				}
			}
			s.Targets[i].Windows = windows
		}
		s.Targets = append([]planner.Target{{ID: "new", Windows: []planner.Window{{Start: cut + 0.01, End: 99, Position: orb.Point{-4, 0}}}}}, s.Targets...)
		changed, steps := drive(t, s, settings).Robot, int(cut/ControlPeriod)+1
		if !slices.Equal(changed[:steps], original[:steps]) || slices.Equal(changed[:steps+100], original[:steps+100]) {
			t.Errorf("the runs should part just after %g s", cut)
		}
	}
}

func TestTimesSince1970(t *testing.T) {
	s := yard()
	s.StartTime = 1.8e9
	for _, target := range s.Targets {
		for i := range target.Windows {
			target.Windows[i].Start += s.StartTime
			target.Windows[i].End += s.StartTime
		}
	}
	if r := drive(t, s, Settings{KeepPlans: true}); len(r.Meetings) != 3 || r.Plans[0].Time != s.StartTime {
		t.Errorf("met %v, with a first plan at %f", r.Meetings, r.Plans[0].Time)
	}
}

func TestARunEndsWhenATargetCannotBeMet(t *testing.T) {
	s := yard()
	s.Targets = []planner.Target{
		{ID: "fast", Windows: []planner.Window{{End: math.Inf(1), Position: orb.Point{0, 5}, Velocity: orb.Point{0, 3}}}},
		{ID: "brief", Windows: []planner.Window{{End: 1, Position: orb.Point{-9, 0}}}},
	}
	if r := drive(t, s, Settings{}); len(r.Skipped) != 2 || r.Unfinished == "" || !strings.Contains(r.Skipped[1].Reason, "gone") {
		t.Errorf("%v; %s", r.Skipped, r.Unfinished)
	}
}

func TestAStartInAWallIsAnError(t *testing.T) {
	s := yard()
	s.World.Obstacles = append(s.World.Obstacles, orb.Polygon{{{-2, -2}, {2, -2}, {0, 2}}})
	if _, err := Run(t.Context(), s, Settings{}); err == nil || !strings.Contains(err.Error(), "start") {
		t.Errorf("got %v", err)
	}
}

func TestTheWorldHoldsTheRobotToItsLimits(t *testing.T) {
	w, _ := NewWorld(yard(), 1, 0)
	w.Step(msg.Command{X: 9, Y: 9, Turn: -9}, 0.1)
	if want := (msg.Command{X: 0.1, Turn: -2}); !reflect.DeepEqual(w.Velocity(), want) {
		t.Errorf("got %+v", w.Velocity())
	}
}

func TestPolygonsAreDrawnOnTheMap(t *testing.T) {
	w, _ := NewWorld(yard(), 1, 0)
	m := w.Map("map")
	grid := m.Grid(65)
	for p, want := range map[orb.Point]space.Cell{{3.2, 0}: space.Blocked, {3.001, 1.999}: space.Blocked, {2.8, 0}: space.Free, {}: space.Free} {
		if cell, ok := grid.At(p); !ok || cell != want {
			t.Errorf("at %v: %v", p, cell)
		}
	}
}

func TestATargetThatComesAfterADayIsAnError(t *testing.T) {
	s := Scenario{Targets: []planner.Target{{ID: "a", Windows: []planner.Window{{Start: 1.8e9, End: 1.9e9}}}}}
	if _, err := Run(t.Context(), s, Settings{}); err == nil || !strings.Contains(err.Error(), "start_time") {
		t.Errorf("got %v", err)
	}
}

func TestOnePlanIsCarriedThroughWithoutReplanning(t *testing.T) {
	for _, kind := range []string{follow.Differential, follow.Holonomic} {
		s := yard()
		s.Robot.Drive, s.Targets[2].Windows[0].Start = kind, 0
		s.Targets[0].Windows = []planner.Window{{End: 99, Position: orb.Point{6, 0}, Velocity: orb.Point{0, 0.1}}}
		l, err := newLoop(s, Settings{Seed: 1, Noise: DefaultNoise})
		if err != nil {
			t.Fatal(err)
		}
		for step := 0; step < 1600 && err == nil; step++ {
			if step == 40 {
				p := node.DefaultParams()
				p.Replan, p.Work = false, simWork
				err = l.node.SetParams(p)
				l.node.Replan(clockStart+l.world.elapsed, nil)
				l.result.Replans = 0
			}
			err = errors.Join(err, l.step(step))
		}
		if l.node.Close(); err != nil || len(l.world.Visits()) != 3 || l.result.Replans != 2 { // the finish, and Close
			t.Errorf("%s: %v; met %v with %d tours", kind, err, l.world.Visits(), l.result.Replans)
		}
	}
}

// Walkers cross a yard in threes, each in view for a few seconds.
func TestInACrowdItLearnsWhereWalkersLeave(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	s := Scenario{Finish: planner.Finish{Kind: planner.FinishAnywhere}, Robot: Robot{Drive: follow.Holonomic, MaxSpeed: 2, MaxAccel: 2}}
	for i := range 45 {
		start, way := float64(i/3)*5+rng.Float64(), float64(2*rng.IntN(2)-1)
		s.Targets = append(s.Targets, planner.Target{ID: strconv.Itoa(i), Windows: []planner.Window{
			{Start: start, End: start + 9, Position: orb.Point{-6 * way, 5 * rng.Float64()}, Velocity: orb.Point{1.4 * way, 0}},
		}})
	}
	r := drive(t, s, Settings{Seed: 1, Noise: DefaultNoise, KeepPlans: true})
	if nearest := drive(t, s, Settings{Seed: 1, Noise: DefaultNoise, Method: Nearest}); len(r.Meetings) <= len(nearest.Meetings) {
		t.Errorf("the tour meets %d, and chasing the nearest %d", len(r.Meetings), len(nearest.Meetings))
	}
	var ends []float64
	for _, d := range r.Plans[len(r.Plans)/2:] {
		for _, p := range d.Predictions {
			if w := p.Windows[0]; w.Velocity != (orb.Point{}) {
				ends = append(ends, math.Abs(w.At(w.End)[0]))
			}
		}
	}
	if slices.Sort(ends); ends[len(ends)/4] < 6 || ends[3*len(ends)/4] > 6.6+1.4+0.5 { // the chosen one gets a second more
		t.Errorf("predictions end at x from %.1f to %.1f, and walkers at 6.6", ends[len(ends)/4], ends[3*len(ends)/4])
	}
}
