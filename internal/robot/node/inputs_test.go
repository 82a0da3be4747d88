package node

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/occupancy"
	"mtvg/internal/vec"
)

func TestABrokenMapLeavesTheLastGoodOne(t *testing.T) {
	for words, spoil := range map[string]func(*occupancy.Map){
		"but 5 values":    func(m *occupancy.Map) { m.Data = m.Data[:5] },
		"resolution is 0": func(m *occupancy.Map) { m.Resolution = 0 },
		"empty":           func(m *occupancy.Map) { *m = occupancy.Map{} },
		"prepared":        func(m *occupancy.Map) { m.Origin.Translation[0] = 1e30 },
	} {
		r := ready(t)
		m := room(100, [4]float64{6, 0, 7, 10})
		spoil(&m)
		r.SetMap(r.time, m)
		r.wantReport(partMap, words)
		r.plan(msg.Request{}, msg.OK, "20.0 s")
	}
}

func TestAnUnchangedMapIsNotPreparedAgain(t *testing.T) {
	r := ready(t)
	r.SetMap(r.time, room(0))
	r.SetMap(r.time, room(30, [4]float64{6, 0, 7, 10}))
	r.PatchMap(r.time, occupancy.Patch{Width: 1, Height: 1, Data: []int8{0}})
	if r.maps.prepared.count != 1 {
		t.Errorf("prepared %d times", r.maps.prepared.count)
	}
}

func TestPatchesChangeTheMap(t *testing.T) {
	r := ready(t)
	r.PatchMap(r.time, occupancy.Patch{X: 60, Width: 1, Height: 100, Data: slices.Repeat([]int8{100}, 100)})
	r.plan(msg.Request{}, msg.Infeasible, "")
	r.PatchMap(r.time, occupancy.Patch{X: 60, Y: 90, Width: 1, Height: 20, Data: make([]int8, 20)})
	r.wantReport(partMap, "does not fit")
	r.PatchMap(r.time, occupancy.Patch{X: 60, Y: 40, Width: 1, Height: 20, Data: make([]int8, 20)})
	r.plan(msg.Request{}, msg.OK, "20.0 s")
}

func TestAnInflatedCostmapIsNotInflatedAgain(t *testing.T) {
	costmap := room(99, [4]float64{6, 0, 7, 4.9}, [4]float64{6, 5.1, 7, 10})
	for i, value := range costmap.Data {
		costmap.Data[i] = max(value, 80)
	}
	r := ready(t, func(p *Params, _ *Options) { p.OccupiedThreshold, p.RobotRadius = 99, 0 })
	r.SetMap(r.time, costmap)
	r.plan(msg.Request{}, msg.OK, "20.0 s")
}

func TestARollingMapMayLeaveTheFinishBehind(t *testing.T) {
	r := ready(t)
	r.drives = true
	r.plan(msg.Request{}, msg.OK, "")
	for range 12 {
		m := room(0)
		m.Origin.Translation[0] = r.at[0] - 2
		r.SetMap(r.time, m)
		r.run(1)
	}
	if len(r.meetings) != 1 || r.last().Code != msg.FinishOffMap {
		t.Errorf("met %v, and then: %s", r.meetings, r.last().Message)
	}
}

func TestEmptyFramesIdsAndStamps(t *testing.T) {
	r := bare(t)
	m := room(0)
	m.Frame = ""
	r.SetMap(r.time, m)
	for i := range 10 {
		r.run(0.1)
		x := 5 + 0.02*float64(i)
		r.Observe(r.time, "detections", msg.Observation{Position: msg.Vector{x, 5}}, msg.Observation{Position: msg.Vector{x, 5.5}})
	}
	tour := r.plan(msg.Request{}, msg.OK, "2 of 2")
	for _, target := range tour.Targets {
		r.wantNear(target.ID+"'s velocity", target.Windows[0].Velocity, orb.Point{0.2, 0})
	}
	if tour.Frame != "map" {
		t.Errorf("the frame is %q", tour.Frame)
	}
}

func TestBrokenObservationsAreNamedAndChangeNothing(t *testing.T) {
	nan := math.NaN()
	for words, s := range map[string]msg.Observation{
		"position is [NaN":  {Position: msg.Vector{nan}},
		"position is [1e+3": {Position: msg.Vector{1e30}},
		"velocity is":       {Velocity: &msg.Vector{0, nan}},
		"dwell is -1":       {Dwell: -1},
		"priority NaN":      {Priority: nan},
		"ends before":       {Open: []msg.Span{{Start: 5, End: 4}}},
		"not finite":        {Future: []msg.Waypoint{{Time: nan}}},
		"lies in the past":  {Future: []msg.Waypoint{{Time: 3}}},
		"more than 10000":   {Future: make([]msg.Waypoint, 10_001)},
		"wall-clock stamp":  {Time: 1.8e9},
		"in the future":     {Time: 500},
		"s old":             {Time: 50},
		`"mars" and "map"`:  {Frame: "mars"},
	} {
		r := ready(t)
		s.ID = "a"
		r.Observe(r.time, "targets", s, s)
		r.run(1.5)
		r.wantReport(partTargets, words)
		if len(r.logged) != 1 || !strings.Contains(r.logged[0], `target "a" on targets`) {
			t.Errorf("logged %q", r.logged)
		}
		r.plan(msg.Request{}, msg.OK, "20.0 s")
	}
}

func TestAMovingSensorWithLateTransforms(t *testing.T) {
	r := ready(t)
	// A camera that looks along z, on a base that drives and turns.
	optical := msg.Quaternion{X: -0.5, Y: 0.5, Z: -0.5, W: 0.5}
	r.AddTransforms(r.time, true, msg.Stamped{Parent: "rover", Child: "camera", Transform: msg.Transform{Rotation: optical}})
	base := func(t float64) msg.Pose { return msg.Pose{Time: t, Position: orb.Point{t - 100, 1}, Yaw: t / 2} }
	for range 20 {
		r.run(0.1)
		pose := base(r.time)
		ahead := vec.Rotate(vec.Sub(orb.Point{8, 8}, pose.Position), -pose.Yaw)
		r.Observe(r.time, "detections", msg.Observation{ID: "b", Frame: "/camera", Time: r.time, Position: msg.Vector{-ahead[1], 0.3, ahead[0]}})
		r.AddTransforms(r.time, false, base(r.time-0.33).Stamped("map", "rover"))
	}
	w := r.plan(msg.Request{Targets: []string{"b"}}, msg.OK, "").Targets[0].Windows[0]
	r.wantNear("the position", w.Position, orb.Point{8, 8})
	r.wantNear("the velocity", w.Velocity, orb.Point{})
}

func TestVelocityAndFutureAreTakenAsGiven(t *testing.T) {
	r := ready(t)
	r.AddTransforms(r.time, true, msg.Pose{Position: orb.Point{5, 5}, Yaw: math.Pi / 2}.Stamped("map", "mast"))
	r.Observe(r.time, "targets", msg.Observation{ID: "b", Frame: "mast", Velocity: &msg.Vector{0.1}},
		msg.Observation{ID: "c", Frame: "mast", Future: []msg.Waypoint{{Time: r.time + 40, Position: msg.Vector{2, -2}}, {Time: r.time + 20, Position: msg.Vector{2}}}})
	targets := r.plan(msg.Request{}, msg.OK, "3 of 3").Targets
	r.wantNear("b's velocity", targets[1].Windows[0].Velocity, orb.Point{0, 0.1})
	r.wantNear("c's second velocity", targets[2].Windows[1].Velocity, orb.Point{0.1, 0})
	r.run(5)
	r.plan(msg.Request{}, msg.OK, "2 of 2") // b has expired, and c's future still runs
}

func TestFramesAsTargets(t *testing.T) {
	r := ready(t)
	r.TrackFrames([]string{"cart", "absent"})
	for range 10 {
		r.AddTransforms(r.time, false, msg.Pose{Time: r.time, Position: orb.Point{5, r.time/10 - 5}}.Stamped("map", "cart"))
		r.run(0.1)
	}
	r.wantNear("the velocity", r.plan(msg.Request{}, msg.OK, "2 of 2").Targets[1].Windows[0].Velocity, orb.Point{0, 0.1})
	r.wantReport(partTargets, `frame "absent"`)
	r.run(3)
	r.plan(msg.Request{}, msg.OK, "1 of 1")
}

func TestPublishersThatLeave(t *testing.T) {
	r := ready(t)
	clear(r.movers)
	r.run(3)
	r.wantReport(partTargets, "No tracker")
	r.plan(msg.Request{}, msg.NoTargets, "")
	r.time += 2
	r.wantReport(partRobot, "s old")
}

func TestSimulatedTimeThatIsZeroPausedOrJumpsBack(t *testing.T) {
	r := bare(t)
	r.time = 0
	r.SetMap(0, room(0))
	r.Observe(0, "targets", msg.Observation{ID: "early", Time: 1.8e9})
	r.Tick(0)
	r.wantReport(partClock, "not begun")

	r.time = 50
	r.add("a", 12, 5, 0, 0)
	r.run(1)
	r.plan(msg.Request{}, msg.OK, "1 of 1")
	r.Diagnostics(r.time)
	for range 100 {
		r.Tick(r.time)
	}
	r.wantReport(partClock, "paused")
	if len(r.tours) != 1 {
		t.Errorf("%d tours while paused", len(r.tours))
	}

	r.SetMap(r.time-5, room(0)) // a slow caller is not a jump
	if r.Tick(r.time); r.last().Code != msg.OK {
		t.Errorf("after a late call: %s", r.last().Message)
	}

	r.time = 10
	r.Tick(r.time)
	r.wantReport(partClock, "jumped back 41.0 s")
	if r.last().Code != msg.Cancelled || len(r.last().Path.Poses) > 0 {
		t.Errorf("after the jump: %+v", r.last())
	}
	r.add("a", 7, 5, 0, 0)
	r.run(1)
	r.plan(msg.Request{}, msg.OK, "10.0 s")
}

func TestTimesSince1970AndUTMGiveTheSamePlan(t *testing.T) {
	r := bare(t)
	m := room(0)
	m.Origin.Translation = msg.Vector{5e5, 6e6}
	r.time, r.at = 1.8e9, orb.Point{5e5 + 2, 6e6 + 5}
	r.SetMap(r.time, m)
	r.add("a", 5e5+6.5, 6e6+5, 0.5, 0)
	r.run(1)
	r.drives = true
	r.plan(msg.Request{}, msg.OK, "20.0 s")
	if r.run(25); len(r.meetings) != 1 || slices.ContainsFunc(r.tours, func(t msg.Tour) bool { return t.Code != msg.OK }) {
		t.Errorf("met %v; log: %q", r.meetings, r.logged)
	}
}

func BenchmarkUnchangedMap4000(b *testing.B) {
	const side = 4000
	m := occupancy.Map{Width: side, Height: side, Resolution: 0.05, Data: make([]int8, side*side)}
	for i := range m.Data {
		if i%side%100 < 20 && i/side%200 < 100 {
			m.Data[i] = 100
		}
	}
	n, _ := New(DefaultParams(), Options{Inline: true})
	n.SetMap(1, m)
	m.Data = slices.Clone(m.Data)
	for b.Loop() {
		n.SetMap(1, m)
	}
	if n.maps.prepared.count != 1 {
		b.Errorf("prepared %d times", n.maps.prepared.count)
	}
}

// One second of 100 targets at 50 Hz, with the ticks and markers of that second.
func BenchmarkSecondOf100Targets(b *testing.B) {
	n, _ := New(DefaultParams(), Options{Inline: true})
	seen, step := make([]msg.Observation, 100), 0
	for b.Loop() {
		for range 50 {
			step++
			now := float64(step) / 50
			for i := range seen {
				seen[i] = msg.Observation{ID: fmt.Sprint(i), Position: msg.Vector{float64(i) + 0.03*math.Sin(now*now*1e3), math.Sin(now / 5)}}
			}
			n.Observe(now, "targets", seen...)
			if step%5 == 0 || step%5 == 2 {
				n.Tick(now)
			}
			if step%10 == 0 {
				n.Markers(now, false)
			}
		}
	}
}

func TestABrokenFirstMapIsNamedInTheReply(t *testing.T) {
	r := bare(t)
	m := room(0)
	m.Origin.Translation[0] = math.NaN()
	r.SetMap(r.time, m)
	r.plan(msg.Request{}, msg.NoMap, "origin is [NaN")
}

func TestNoEscapeCrossesALethalCell(t *testing.T) {
	// The robot is in the inscribed zone between a pallet and a thin wall, and the nearest free cell is beyond the wall.
	costmap := room(99, [4]float64{3, 0, 5.2, 10})
	for i, value := range room(100, [4]float64{4.9, 0, 5, 10}).Data {
		costmap.Data[i] = max(costmap.Data[i], value)
	}
	r := ready(t, func(p *Params, _ *Options) { p.OccupiedThreshold, p.RobotRadius = 99, 0 })
	r.SetMap(r.time, costmap)
	r.at = orb.Point{4.8, 5}
	r.run(1)
	r.plan(msg.Request{}, msg.StartBlocked, "")
	r.at = orb.Point{5.1, 5}
	r.run(1)
	r.plan(msg.Request{}, msg.OK, "1 of 1")
}

func TestATargetThatACostmapMarksGetsAdvice(t *testing.T) {
	r := ready(t)
	r.SetMap(r.time, room(100, [4]float64{11.8, 4.8, 12.2, 5.2}))
	r.plan(msg.Request{}, msg.Infeasible, "give it a reach")
}

func TestUnmappedObstaclesAreTakenInOnlyWhenTheyMatter(t *testing.T) {
	r := ready(t)
	r.plan(msg.Request{}, msg.OK, "20.0 s")
	see := func(centres ...orb.Point) float64 {
		r.SetUnmapped(r.time, msg.Unmapped{Frame: "map", Side: 0.05, Centres: centres})
		r.run(3)
		return r.last().Plan.FinishTime - r.last().Time
	}
	if see(orb.Point{7, 9}); r.maps.prepared.count != 1 {
		t.Error("an obstacle far from the tour made a new map")
	}
	if took := see(orb.Point{3, 5}); took < 20.05 {
		t.Errorf("past an obstacle it takes %.2f s", took)
	}
	if took := see(); took > 20.01 {
		t.Errorf("once that has gone it takes %.2f s", took)
	}
	see(orb.Point{math.NaN(), 0})
	r.wantReport(partMap, "no finite place")
}
