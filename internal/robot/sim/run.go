package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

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
	// KeepPlans fills in the recording's plans.
	KeepPlans bool
}

// Check returns an error for a setting that is out of its range.
func (s Settings) Check() error {
	_, err := s.Method.solver()
	return cmp.Or(err, checkNoise(s.Noise))
}

// Result is a run. Its Meetings are the true ones, and its Robot has a pose for every control step.
type Result struct {
	recording.Recording
	// Unfinished says why the run ended with targets left or the robot away from its finish, if it did.
	Unfinished string
	// Replans counts the tours that the node published.
	Replans int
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
	last     msg.Tour
	err      error

	// hope is until when, in seconds from the start, something is expected to happen: a window begins or
	// ends, or the first tour after the latest meeting finishes. hopeAfter counts the meetings before that tour.
	hope      float64
	hopeAfter int
}

// Run closes the loop until no target is left and the robot is at its finish.
func Run(ctx context.Context, s Scenario, settings Settings) (*Result, error) {
	l, err := newLoop(s, settings)
	if err != nil {
		return nil, err
	}
	defer l.node.Close()
	for step := 0; ; step++ {
		robot := l.world.Robot()
		l.result.Robot = append(l.result.Robot, recording.Pose{Time: robot.Time, Position: robot.Position, Heading: robot.Yaw})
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
	l = &loop{settings: settings, hope: s.lastChange() - s.StartTime, hopeAfter: -1}
	if wait := s.firstObservation() - s.StartTime; wait > maxDuration && !math.IsInf(wait, 1) {
		return nil, fmt.Errorf("the first target appears %.0f s after the start, and a run lasts at most %d s; set robot.start_time", wait, maxDuration)
	}
	if l.world, err = NewWorld(s, settings.Seed, settings.Noise); err != nil {
		return nil, err
	}
	solve, err := settings.Method.solver()
	if err != nil {
		return nil, err
	}
	nodeParams, followParams := s.params()
	settings.Method.adjust(&nodeParams)
	if l.follower, err = follow.New(followParams); err != nil {
		return nil, err
	}
	outputs := node.Outputs{Tour: l.takeTour, NextTarget: l.takeTarget}
	if l.node, err = node.New(nodeParams, node.Options{Outputs: outputs, Inline: true, Solve: solve}); err != nil {
		return nil, err
	}
	l.follower.SetWorld(s.World)
	l.node.SetWorld(clockStart, s.World)
	return l, nil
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

// step tells the node and the follower the present, and drives the robot for one control period.
func (l *loop) step(step int) error {
	now := clockStart + l.world.elapsed
	robot := l.world.Robot()
	robot.Time = now
	odometry := robot.Stamped("", "")
	l.node.SetOdometry(now, odometry)
	if step%int(math.Round(TrackerPeriod/ControlPeriod)) == 0 {
		seen := l.world.Observations()
		for i := range seen {
			seen[i].Time = now
		}
		l.node.Observe(now, "the tracker", seen...)
	}
	if finish := l.world.scenario.Finish; step == 0 {
		l.err = l.node.Start(now, msg.Request{Finish: &finish.Kind, FinishAt: msg.Place{Position: msg.Lift(finish.Point)}})
	}
	l.node.Tick(now)
	if code := l.last.Code; code == msg.Internal || step == 0 && code != msg.OK {
		return errors.New(l.last.Message)
	}
	l.err = errors.Join(l.err, l.follower.SetOdometry(now, odometry))
	command, _ := l.follower.Step(now)
	l.world.Step(command, ControlPeriod)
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
	for i, t := range w.targets {
		r.Targets = append(r.Targets, truths(w.scenario.Targets[i], w.scenario.StartTime, w.robot.Time)...)
		if t.met {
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
