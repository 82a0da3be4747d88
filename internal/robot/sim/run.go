package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/follow"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/node"
	"mtvg/internal/robot/sim/recording"
	"mtvg/planner"
)

// Settings steer Run.
type Settings struct {
	Seed  uint64
	Noise float64
	// Method is how the next target is chosen. Empty means Tour.
	Method Method
	// Duration, if not zero, cuts the run short after this many simulated seconds.
	Duration float64
	// Costmap, if not zero, gives the robot an inflated costmap in place of the map, to read at this
	// threshold: 100 with its true radius, or 99 with none.
	Costmap int
	// KeepPlans fills in the recording's plans.
	KeepPlans bool
}

// Check returns an error for a setting that is out of its range.
func (s Settings) Check() error {
	if s.Costmap != 0 && s.Costmap != inscribed && s.Costmap != lethal {
		return fmt.Errorf("the costmap's threshold must be %d or %d, not %d", inscribed, lethal, s.Costmap)
	}
	_, err := s.Method.solver()
	return cmp.Or(err, checkNoise(s.Noise))
}

// Result is a run. Its Meetings are the true ones, and its Robot has a pose for every control step, unless it has a Fleet.
type Result struct {
	recording.Recording
	// Unfinished says why the run ended with targets left or the robot away from its finish, if it did.
	Unfinished string
	// Replans counts the tours that the node published.
	Replans int
	// Warnings are the first few things that the node said of targets that it ignored or doubted.
	Warnings []string
}

// clockStart is the node's time at the start of a run. Zero would mean that time has not begun.
const clockStart = 1.0

// A run goes on for stallTime seconds after anything was last expected to happen, and for maxDuration in all.
const stallTime, maxDuration = 600, 86400

// loop is the world, with the node and the follower that drive its robot.
type loop struct {
	world    *World
	node     *node.Node
	follower *follow.Follower
	settings Settings
	result   Result
	member   node.Member           // in a fleet
	report   func(msg.RobotStatus) // likewise
	scans    bool
	last     msg.Tour
	err      error

	// hope is until when, in seconds from the start, something is expected to happen: a window begins or
	// ends, or the first tour after the latest meeting finishes. hopeAfter counts the meetings before that tour.
	hope      float64
	hopeAfter int
}

// Run closes the loop until no target is left and the robot is at its finish.
func Run(ctx context.Context, s Scenario, settings Settings) (*Result, error) {
	if wait := s.firstObservation() - s.StartTime; wait > maxDuration && !math.IsInf(wait, 1) {
		return nil, fmt.Errorf("the first target appears %.0f s after the start, and a run lasts at most %d s; set robot.start_time", wait, maxDuration)
	}
	if len(s.Fleet) > 0 {
		return runFleet(ctx, s, settings)
	}
	l, err := newLoop(s, settings)
	if err != nil {
		return nil, err
	}
	defer l.node.Close()
	for step := 0; ; step++ {
		l.record()
		if step > 0 && l.world.Done() {
			break
		}
		if l.result.Unfinished = l.cutShort(ctx); l.result.Unfinished != "" {
			break
		}
		if err := l.step(step); err != nil {
			return nil, err
		}
	}
	l.sumUp()
	return new(l.result), nil
}

func newLoop(s Scenario, settings Settings) (l *loop, err error) {
	l = &loop{}
	if l.world, err = NewWorld(s, settings.Seed, settings.Noise); err != nil {
		return nil, err
	}
	return l, l.wire(s, settings)
}

// wire makes the node and the follower, and gives them the map.
func (l *loop) wire(s Scenario, settings Settings) error {
	l.settings, l.hope, l.hopeAfter = settings, s.lastChange()-s.StartTime, -1
	solve, err := settings.Method.solver()
	if err != nil {
		return err
	}
	nodeParams, followParams := s.params()
	settings.Method.adjust(&nodeParams)
	if settings.Costmap != 0 {
		nodeParams.OccupiedThreshold, followParams.OccupiedThreshold = int64(settings.Costmap), int64(settings.Costmap)
	}
	if settings.Costmap == inscribed {
		nodeParams.RobotRadius, followParams.RobotRadius = 0, 0
	}
	l.scans = followParams.UseScan
	if l.follower, err = follow.New(followParams); err != nil {
		return err
	}
	outputs := node.Outputs{Tour: l.takeTour, NextTarget: l.takeTarget, Guidance: l.takeGuidance, Status: l.report, Log: l.takeLog}
	if l.node, err = node.New(nodeParams, node.Options{Outputs: outputs, Inline: true, Solve: solve, Member: l.member}); err != nil {
		return err
	}
	if settings.Costmap != 0 {
		costmap := l.world.Costmap("")
		l.node.SetMap(clockStart, costmap)
		return l.follower.SetMap(costmap)
	}
	l.follower.SetWorld(s.World)
	l.node.SetWorld(clockStart, s.World)
	return nil
}

func (l *loop) takeTour(t msg.Tour) {
	l.last = t
	l.result.Replans++
	if met := len(l.world.visits); met != l.hopeAfter && len(t.Plan.Visits)+met > 0 && t.Plan.Status.HasTour() {
		l.hope, l.hopeAfter = max(l.hope, t.Plan.FinishTime-clockStart), met
	}
	l.err = errors.Join(l.err, l.follower.SetPath(t.Path))
	if l.settings.KeepPlans {
		l.result.Plans = append(l.result.Plans, decision(t, l.world.scenario.StartTime-clockStart))
	}
}

func (l *loop) takeTarget(t msg.NextTarget) {
	if l.settings.Method == Nearest {
		t.Velocity = orb.Point{}
	}
	l.follower.SetNextTarget(t)
}

func (l *loop) now() float64 { return clockStart + l.world.elapsed }

func (l *loop) takeGuidance(g msg.Guidance) {
	l.err = errors.Join(l.err, l.follower.SetGuidance(l.now(), g))
}

func (l *loop) takeLog(level msg.Level, line string) {
	const most = 5
	if r := &l.result; level != msg.Info && strings.HasPrefix(line, "target ") && len(r.Warnings) < most && !slices.Contains(r.Warnings, line) {
		r.Warnings = append(r.Warnings, line)
	}
}

func (l *loop) record() {
	robot := l.world.Robot()
	l.result.Robot = append(l.result.Robot, recording.Pose{Time: robot.Time, Position: robot.Position, Heading: robot.Yaw})
}

func isTrackerStep(step int) bool { return step%int(math.Round(TrackerPeriod/ControlPeriod)) == 0 }

// track returns the tracker's messages that arrive at a step, on the node's clock.
func (l *loop) track(step int) (reports [][]msg.Observation) {
	w := l.world
	if isTrackerStep(step) {
		w.Track()
	}
	for seen, arrived := w.Report(); arrived; seen, arrived = w.Report() {
		for i := range seen {
			seen[i].Time = l.now() - math.Round((w.robot.Time-seen[i].Time)/ControlPeriod)*ControlPeriod
		}
		reports = append(reports, seen)
	}
	return reports
}

// sense tells the node and the follower what the robot's sensors show, and the tracker.
func (l *loop) sense(step int, reports [][]msg.Observation) {
	w, now := l.world, l.now()
	robot, odom := w.Robot(), ""
	if w.scenario.Sensing.PoseNoise > 0 {
		odom = "odom"
		correction := msg.Stamped{Parent: "map", Child: odom, Time: now, Transform: w.Correction()}
		l.node.AddTransforms(now, false, correction)
		l.err = errors.Join(l.err, l.follower.AddTransforms(now, false, correction))
	}
	odometry := robot.Stamped(odom, "")
	odometry.Time = now
	l.node.SetOdometry(now, odometry)
	l.err = errors.Join(l.err, l.follower.SetOdometry(now, odometry))
	if isTrackerStep(step) && l.scans {
		scan := w.Scan("")
		scan.Time = now
		l.err = errors.Join(l.err, l.follower.SetScan(now, scan))
	}
	for _, seen := range reports {
		l.node.Observe(now, "the tracker", seen...)
	}
	if unmapped, changed := l.follower.Unmapped(); changed {
		l.node.SetUnmapped(now, unmapped)
	}
}

// step drives the robot for one control period.
func (l *loop) step(step int) error {
	now := l.now()
	l.sense(step, l.track(step))
	if finish := l.world.scenario.Finish; step == 0 {
		l.err = l.node.Start(now, msg.Request{Finish: &finish.Kind, FinishAt: msg.Place{Position: msg.Lift(finish.Point)}})
	}
	l.node.Tick(now)
	if err := l.failure(step == 0); err != nil {
		return err
	}
	command, _ := l.follower.Step(now)
	l.world.Step(command, ControlPeriod)
	return l.err
}

// failure returns what ends the run with an error, if anything: a fault, or a first tour that fails with nobody in the way.
func (l *loop) failure(first bool) error {
	if code := l.last.Code; code == msg.Internal || code == msg.InvalidRequest || first && code != msg.OK && !l.world.crowded() {
		return errors.New(l.last.Message)
	}
	return l.err
}

// cutShort says why the run should end early, or returns "".
func (l *loop) cutShort(ctx context.Context) string {
	switch w := l.world; {
	case ctx.Err() != nil:
		return "it was interrupted"
	case w.elapsed >= min(cmp.Or(l.settings.Duration, maxDuration), maxDuration):
		return "its time was up"
	case w.elapsed > l.hope+stallTime:
		return "the robot got no further"
	}
	return ""
}

// sumUp fills in what the recording says of the whole run.
func (l *loop) sumUp() {
	w, r := l.world, &l.result
	r.World, r.CaptureRadius = w.scenario.World, w.scenario.Robot.CaptureRadius
	r.Meetings = slices.SortedStableFunc(slices.Values(w.visits), func(a, b planner.Visit) int { return cmp.Compare(a.Time, b.Time) })
	r.Unmapped, r.Contacts = w.scenario.Unmapped, w.contacts
	things := w.scenario.things()
	for i, t := range w.things {
		r.Targets = append(r.Targets, truths(things[i], t.obstacle, w.scenario.StartTime, w.robot.Time)...)
		if t.met || t.obstacle {
			continue
		}
		reason := "was not met before the run ended"
		if len(t.Windows) == 0 {
			reason = "was gone before the robot reached it"
		} else if i := slices.IndexFunc(l.last.Plan.Skipped, func(s planner.Skip) bool { return s.Target == t.ID }); i >= 0 {
			reason = l.last.Plan.Skipped[i].Reason
		}
		r.Skipped = append(r.Skipped, planner.Skip{Target: t.ID, Reason: reason})
	}
}

// Touched returns how many bodies the robot touched, and how many of them it drove into.
func (r *Result) Touched() (touched, drivenInto int) {
	bodies := map[string]bool{}
	for _, c := range r.Contacts {
		if c.DrivenInto && !bodies[c.Body] {
			drivenInto++
		}
		bodies[c.Body] = bodies[c.Body] || c.DrivenInto
	}
	return len(bodies), drivenInto
}
