package follow

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
)

// inputs are all that a robot gives its follower in one step. A test spoils one.
type inputs struct {
	clock      float64
	correction *msg.Stamped // map to odom
	odometry   *msg.Stamped // odom to base_footprint
	guidance   *msg.Guidance
	scan       *msg.Scan
}

// cruise drives east towards a far wall, and from 13 s on spoils the inputs, given as they were then too.
// It returns how long after that the robot was last not slowing, and the follower's status at that time's end.
func cruise(t *testing.T, until float64, spoil func(now *inputs, then inputs)) (delay float64, said string) {
	t.Helper()
	const spoilt = 13.0
	r := newRig(t, Differential)
	r.params.UseScan = true
	path := msg.Path{Frame: "map", Time: 10, Poses: []msg.Pose{{Time: 10, Position: orb.Point{1, 1}}, {Time: 60, Position: orb.Point{41, 1}}}}
	_ = r.SetPath(path)
	var then inputs
	for r.pose.Time < until {
		now := r.pose.Time
		in := inputs{
			clock: now, correction: &msg.Stamped{Parent: "map", Child: "odom", Time: now}, odometry: new(r.pose.Stamped("odom", "base_footprint")),
			guidance: &msg.Guidance{Frame: "map", Time: now, PathTime: 10, PathPoses: 2},
			scan:     &msg.Scan{Time: now, AngleMin: 1.5, AngleIncrement: 0.1, RangeMax: 9, Ranges: []float32{float32(3 + math.Sin(r.pose.Position[0]))}},
		}
		if now < spoilt {
			then = in
		} else {
			spoil(&in, then)
		}
		_ = r.AddTransforms(in.clock, false, msg.Stamped{Parent: "base_footprint", Child: "base_link", Time: now})
		for _, s := range []*msg.Stamped{in.correction, in.odometry} {
			if s != nil {
				_ = r.AddTransforms(in.clock, false, *s)
			}
		}
		if in.guidance != nil {
			_ = r.SetGuidance(in.clock, *in.guidance)
		}
		if in.scan != nil {
			_ = r.SetScan(in.clock, *in.scan)
		}
		last := r.command
		r.command, r.status = r.Step(in.clock)
		if r.command.X > 0 && (r.command.X > last.X-0.9*period || now < spoilt) {
			delay = now + period - spoilt
		} else if said == "" && now > spoilt {
			said = r.status.Message
		}
		r.pose = Advance(r.pose, r.command, period)
	}
	return delay, said
}

func TestItBrakesWhenAnInputFails(t *testing.T) {
	nan := math.NaN()
	for name, c := range map[string]struct {
		spoil  func(in *inputs, then inputs)
		within float64
		words  string
	}{
		"the clock stops":        {func(in *inputs, then inputs) { in.clock = then.clock }, 0.1, "stands still"},
		"the clock is NaN":       {func(in *inputs, _ inputs) { in.clock = nan }, 0.1, "stands still"},
		"the clock jumps on":     {func(in *inputs, _ inputs) { in.clock += 30 }, 0.05, "Stopped"},
		"the clock jumps back":   {func(in *inputs, _ inputs) { in.clock -= 10 }, 0.05, "no path"},
		"odometry stops":         {func(in *inputs, _ inputs) { in.odometry = nil }, 0.55, "no fresh pose"},
		"odometry repeats":       {func(in *inputs, then inputs) { in.odometry = then.odometry }, 0.55, "no fresh pose"},
		"odometry freezes":       {func(in *inputs, then inputs) { in.odometry.Transform = then.odometry.Transform }, 0.55, "frozen"},
		"odometry jumps":         {func(in *inputs, _ inputs) { in.odometry.Translation[1] += 1 }, 0.05, "jumped"},
		"odometry turns about":   {func(in *inputs, _ inputs) { in.odometry.Rotation = msg.FromYaw(3) }, 0.05, "jumped"},
		"odometry is NaN":        {func(in *inputs, _ inputs) { in.odometry.Translation[0] = nan }, 0.55, "no fresh pose"},
		"the localiser stops":    {func(in *inputs, _ inputs) { in.correction = nil }, 10.1, "no fresh pose"},
		"the localiser repeats":  {func(in *inputs, then inputs) { in.correction = then.correction }, 10.1, "no fresh pose"},
		"the localiser jumps":    {func(in *inputs, _ inputs) { in.correction.Translation[1] = 1 }, 0.05, "jumped"},
		"the localiser is NaN":   {func(in *inputs, _ inputs) { in.correction.Rotation.W = nan }, 10.1, "no fresh pose"},
		"the planner stops":      {func(in *inputs, _ inputs) { in.guidance = nil }, 0.4, "planner_timeout"},
		"the planner repeats":    {func(in *inputs, then inputs) { in.guidance = then.guidance }, 0.4, "planner_timeout"},
		"its clock jumps":        {func(in *inputs, _ inputs) { in.guidance.Time += 5 }, 0.05, "clocks agree"},
		"its next path is lost":  {func(in *inputs, _ inputs) { in.guidance.PathTime++ }, 0.4, "planner_timeout"},
		"a body is NaN":          {func(in *inputs, _ inputs) { in.guidance.Bodies = []msg.Body{{Radius: nan}} }, 0.4, "planner_timeout"},
		"it says to hold":        {func(in *inputs, _ inputs) { in.guidance.Hold = "the tracker is dead" }, 0.05, "the tracker is dead"},
		"its map is not ours":    {func(in *inputs, _ inputs) { in.guidance.UsesMap, in.guidance.Bodies = true, make([]msg.Body, 1) }, 0.05, "same map"},
		"scans stop":             {func(in *inputs, _ inputs) { in.scan = nil }, 0.55, "no fresh scan"},
		"scans repeat":           {func(in *inputs, then inputs) { in.scan = then.scan }, 0.55, "no fresh scan"},
		"scans freeze":           {func(in *inputs, then inputs) { in.scan.Ranges = then.scan.Ranges }, 0.3, "stay the same"},
		"scans jump in time":     {func(in *inputs, _ inputs) { in.scan.Time += 50 }, 0.55, "in the future"},
		"scans are NaN":          {func(in *inputs, _ inputs) { in.scan.Ranges[0] = float32(nan) }, 0.55, "none of its ranges"},
		"scans have lost a link": {func(in *inputs, _ inputs) { in.scan.Frame = "laser" }, 0.05, "cannot be placed"},
	} {
		until := 13 + c.within + 1.2
		if !strings.Contains(c.words, "jumped") { // after a jump it drives on
			until += 5
		}
		if delay, said := cruise(t, until, c.spoil); delay > c.within+1e-6 || !strings.Contains(said, c.words) {
			t.Errorf("%s: it drives on for %.2f s, and says %q", name, delay, said)
		}
	}
	if delay, said := cruise(t, 30, func(*inputs, inputs) {}); delay < 16.9 || said != "" {
		t.Errorf("with nothing wrong it stops after %.2f s: %s", delay, said)
	}
}

func TestAnotherPublishersPathNeedsNoHeartbeat(t *testing.T) {
	r := newRig(t, Differential)
	_ = r.SetGuidance(10, msg.Guidance{Frame: "map", Time: 10, PathTime: 9, PathPoses: 2}) // of a planner that then dies
	r.follow([3]float64{10, 1, 1}, [3]float64{20, 6, 1})
	r.wantAt(21, 6, 1, 0.06)
}

func TestTheLatchedPathOfADeadPlannerIsNotDriven(t *testing.T) {
	r := newRig(t, Differential)
	r.follow([3]float64{5, 1, 1}, [3]float64{20, 6, 1})
	_ = r.SetGuidance(10, msg.Guidance{Frame: "map", Time: 6, PathPoses: 2})
	r.wantStopped("planner_timeout")
	r.wantAt(13, 1, 1, 0)
}

func TestABrokenMapIsNotTakenForNoMap(t *testing.T) {
	r := newRig(t, Differential)
	m := hall(true)
	m.Origin.Translation[0] = math.NaN()
	_ = r.SetMap(m)
	r.follow([3]float64{10, 1, 1}, [3]float64{20, 9, 1})
	r.wantStopped("origin is [NaN")
}

func TestABaseThatWasHeldDrivesOnOnceItIsFree(t *testing.T) {
	r := newRig(t, Differential)
	r.follow([3]float64{10, 1, 1}, [3]float64{20, 6, 1})
	r.until(12)
	for r.pose.Time < 16 {
		held := r.pose
		r.until(held.Time + period)
		r.pose.Position, r.pose.Yaw = held.Position, held.Yaw
	}
	if !strings.Contains(r.status.Message, "held") {
		t.Errorf("it says %q", r.status.Message)
	}
	r.wantAt(26, 6, 1, 0.06)
}

func TestAPathThatIsTooFastIsWarnedOf(t *testing.T) {
	for end, want := range map[float64]msg.Level{15: msg.Warn, 18: msg.Info} {
		r := newRig(t, Differential)
		r.follow([3]float64{10, 1, 1}, [3]float64{end, 9, 1})
		if r.until(12); r.status.Level != want || r.command.X < 0.9 {
			t.Errorf("%+v with %+v", r.command, r.status)
		}
	}
}
