package sim

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/follow"
	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner"
)

const (
	// ControlPeriod and TrackerPeriod are the seconds between commands, and between the tracker's reports.
	ControlPeriod, TrackerPeriod = 0.05, 0.1
	// DefaultNoise is the standard deviation of the tracker's error on each axis, in metres.
	DefaultNoise = 0.03
)

// World is the robot and the targets as they truly are. It is not safe for concurrent use. Walls do not
// stop the robot: keeping clear of them is the follower's job, and a run shows whether it did.
type World struct {
	scenario Scenario
	noise    float64
	elapsed  float64 // since the start; summed apart from the start time, which may be large
	robot    msg.Pose
	velocity msg.Command
	targets  []target
	visits   []planner.Visit
}

// target is the state of one true target.
type target struct {
	planner.Target // its Windows are those that have not ended, by their start
	noise          *rand.Rand
	met            bool
	withSince      float64   // NaN while the robot is not with it
	withAt         orb.Point // where it was then
}

// NewWorld returns a scenario's world at its start. Each target's noise depends on the seed and its id alone.
func NewWorld(s Scenario, seed uint64, noise float64) (*World, error) {
	if err := checkNoise(noise); err != nil {
		return nil, err
	}
	s.Robot = s.Robot.withDefaults()
	w := &World{scenario: s, noise: noise, robot: msg.Pose{Time: s.StartTime, Position: s.Start}}
	for _, t := range s.Targets {
		t.Windows = slices.Clone(t.Windows)
		slices.SortStableFunc(t.Windows, func(a, b planner.Window) int { return cmp.Compare(a.Start, b.Start) })
		id := fnv.New64a()
		id.Write([]byte(t.ID))
		w.targets = append(w.targets, target{Target: t, noise: rand.New(rand.NewPCG(seed, id.Sum64())), withSince: math.NaN()})
	}
	w.judge()
	return w, nil
}

func checkNoise(noise float64) error {
	if !(noise >= 0 && noise <= 100) {
		return fmt.Errorf("the noise must be from 0 to 100 m, not %g", noise)
	}
	return nil
}

// Step drives the robot for a short span of time, as near to a command as its limits allow.
func (w *World) Step(c msg.Command, span float64) {
	r := w.scenario.Robot
	if !(msg.Vector{c.X, c.Y, c.Turn}).Finite() {
		c = msg.Command{}
	}
	if r.Drive == follow.Differential {
		c.Y = 0
	}
	v := orb.Point{w.velocity.X, w.velocity.Y}
	v = vec.Add(v, vec.Limit(vec.Sub(vec.Limit(orb.Point{c.X, c.Y}, r.MaxSpeed), v), r.MaxAccel*span))
	w.velocity = msg.Command{X: v[0], Y: v[1], Turn: min(max(c.Turn, -r.MaxTurnRate), r.MaxTurnRate)}
	w.robot = follow.Advance(w.robot, w.velocity, span)
	w.elapsed = math.Round((w.elapsed+span)*1e9) / 1e9
	w.robot.Time = w.scenario.StartTime + w.elapsed
	w.judge()
}

// at returns where a target is, if it exists at that time. Times must not decrease from call to call.
func (t *target) at(time float64) (orb.Point, bool) {
	for len(t.Windows) > 0 && t.Windows[0].End < time {
		t.Windows = t.Windows[1:]
	}
	if len(t.Windows) == 0 || t.Windows[0].Start > time {
		return orb.Point{}, false
	}
	return t.Windows[0].At(time), true
}

// judge notes each target that the robot has now been with for its dwell.
func (w *World) judge() {
	now := w.robot.Time
	for i := range w.targets {
		t := &w.targets[i]
		at, exists := t.at(now)
		if t.met || !exists || vec.Dist(at, w.robot.Position) > w.scenario.Robot.CaptureRadius {
			t.withSince = math.NaN()
			continue
		}
		if math.IsNaN(t.withSince) {
			t.withSince, t.withAt = now, at
		}
		if now-t.withSince >= t.Dwell-1e-6 {
			t.met = true
			w.visits = append(w.visits, planner.Visit{Target: t.ID, Time: t.withSince, Position: t.withAt})
		}
	}
}

// Robot returns the robot's true pose, and the time.
func (w *World) Robot() msg.Pose { return w.robot }

// Velocity returns the robot's true velocity, in its own frame.
func (w *World) Velocity() msg.Command { return w.velocity }

// Observations returns the tracker's report on every target that exists now, met or not.
func (w *World) Observations() []msg.Observation {
	var seen []msg.Observation
	for i := range w.targets {
		t := &w.targets[i]
		if at, ok := t.at(w.robot.Time); ok {
			at = vec.Step(at, orb.Point{t.noise.NormFloat64(), t.noise.NormFloat64()}, w.noise)
			seen = append(seen, msg.Observation{ID: t.ID, Time: w.robot.Time, Position: msg.Lift(at), Dwell: t.Dwell, Priority: t.Priority})
		}
	}
	return seen
}

// Visits returns the true meetings so far, each with the time at which it began and the target's position
// then. The caller must not change them.
func (w *World) Visits() []planner.Visit { return w.visits }

// Done reports whether no target is left to meet, and the robot is at its finish.
func (w *World) Done() bool {
	if slices.ContainsFunc(w.targets, func(t target) bool { return !t.met && len(t.Windows) > 0 }) {
		return false
	}
	s, finish := w.scenario, w.scenario.Start
	if s.Finish.Kind == planner.FinishAtPoint {
		finish = s.Finish.Point
	}
	return s.Finish.Kind == planner.FinishAnywhere || vec.Dist(w.robot.Position, finish) <= s.Robot.CaptureRadius/2
}
