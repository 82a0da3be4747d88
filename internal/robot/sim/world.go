package sim

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/follow"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sim/recording"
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
	things   []thing
	visits   []planner.Visit
	contacts []recording.Contact

	member  Member   // zero unless the robot is one of a fleet
	others  []*World // of that fleet
	touches map[*World]bool

	reports               []report // that have not been fetched
	poseNoise, lidarNoise *rand.Rand
	poseError             orb.Point
	draws                 int // of that
}

// thing is the state of one true target or moving obstacle.
type thing struct {
	planner.Target // its Windows are those that have not ended, by their start
	obstacle       bool
	label          string // the tracker's id for it
	noise, luck    *rand.Rand

	met, touching     bool
	appeared          float64   // NaN while it does not exist
	withSince         float64   // NaN while the robot is not with it
	withAt, withRobot orb.Point // where the two were then
}

// NewWorld returns a scenario's world at its start. Each target's noise depends on the seed and its id alone.
func NewWorld(s Scenario, seed uint64, noise float64) (*World, error) {
	if err := checkNoise(noise); err != nil {
		return nil, err
	}
	w := newWorld(s, Member{}, seed, noise)
	w.judge(orb.Point{})
	return w, nil
}

func newWorld(s Scenario, m Member, seed uint64, noise float64) *World {
	s.Robot = s.Robot.withDefaults()
	w := &World{
		scenario: s, noise: noise, robot: msg.Pose{Time: s.StartTime, Position: s.Start}, member: m, touches: map[*World]bool{},
		poseNoise: stream(seed, m.ID, "\x00pose"), lidarNoise: stream(seed, m.ID, "\x00lidar"),
	}
	for i, t := range s.things() {
		t.Windows = slices.Clone(t.Windows)
		slices.SortStableFunc(t.Windows, func(a, b planner.Window) int { return cmp.Compare(a.Start, b.Start) })
		w.things = append(w.things, thing{
			Target: t, obstacle: i >= len(s.Targets), label: t.ID, noise: stream(seed, t.ID, ""), luck: stream(seed, t.ID, "\x00luck"),
			appeared: math.NaN(), withSince: math.NaN(),
		})
	}
	return w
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
	if !(msg.Vector{c.X, c.Y, c.Turn}).Finite() || w.Failed() {
		c = msg.Command{}
	}
	if r.Drive == follow.Differential {
		c.Y = 0
	}
	v := orb.Point{w.velocity.X, w.velocity.Y}
	v = vec.Add(v, vec.Limit(vec.Sub(vec.Limit(orb.Point{c.X, c.Y}, r.MaxSpeed), v), r.MaxAccel*span))
	w.velocity = msg.Command{X: v[0], Y: v[1], Turn: min(max(c.Turn, -r.MaxTurnRate), r.MaxTurnRate)}
	from := w.robot.Position
	w.robot = follow.Advance(w.robot, w.velocity, span)
	w.elapsed = math.Round((w.elapsed+span)*1e9) / 1e9
	w.robot.Time = w.scenario.StartTime + w.elapsed
	w.judge(vec.Scale(vec.Sub(w.robot.Position, from), 1/span))
}

// at returns where a thing is, if it exists at that time. Times must not decrease from call to call.
func (t *thing) at(time float64) (orb.Point, bool) {
	for len(t.Windows) > 0 && t.Windows[0].End < time {
		t.Windows = t.Windows[1:]
	}
	if len(t.Windows) == 0 || t.Windows[0].Start > time {
		return orb.Point{}, false
	}
	return t.Windows[0].At(time), true
}

// Robot returns the robot's true pose, and the time.
func (w *World) Robot() msg.Pose { return w.robot }

// Velocity returns the robot's true velocity, in its own frame.
func (w *World) Velocity() msg.Command { return w.velocity }
