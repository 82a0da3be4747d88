package sim

import (
	"cmp"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"mtvg/examples"
	"mtvg/internal/files/scenario"
	"mtvg/internal/robot/follow"
	"mtvg/internal/robot/node"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

// Scenario is the truth of a run.
type Scenario struct {
	// World holds the obstacles and the robot's true radius.
	World     space.World
	Start     orb.Point
	StartTime float64
	Finish    planner.Finish
	Robot     Robot
	// Targets exist, and are seen, only inside their windows.
	Targets []planner.Target
}

// Robot is how the robot moves. A zero field takes the default of the follower or the node.
type Robot struct {
	Drive                                          string // follow.Differential or follow.Holonomic
	MaxSpeed, MaxAccel, MaxTurnRate, CaptureRadius float64
}

func (r Robot) withDefaults() Robot {
	p := follow.DefaultParams()
	return Robot{
		Drive: cmp.Or(r.Drive, p.Drive), MaxSpeed: cmp.Or(r.MaxSpeed, p.MaxSpeed), MaxAccel: cmp.Or(r.MaxAccel, p.MaxAccel),
		MaxTurnRate: cmp.Or(r.MaxTurnRate, p.MaxTurnRate), CaptureRadius: cmp.Or(r.CaptureRadius, node.DefaultParams().CaptureRadius),
	}
}

// Load reads a scenario file.
func Load(path string) (Scenario, error) {
	file, err := scenario.Load(path)
	if err != nil {
		return Scenario{}, err
	}
	return FromFile(file), nil
}

// Demo returns the built-in scenario: carts in a warehouse.
func Demo() Scenario {
	file, err := scenario.LoadFS(examples.Files, examples.Demo)
	if err != nil {
		panic(fmt.Sprintf("the built-in scenario is broken: %v", err))
	}
	return FromFile(file)
}

// FromFile returns the truth that a scenario file describes. Tracks are straight between their samples.
func FromFile(file *scenario.Scenario) Scenario {
	p, r := file.Problem, file.Robot
	s := Scenario{
		World: file.World, Start: p.Start, StartTime: p.StartTime, Finish: p.Finish, Targets: p.Targets,
		Robot: Robot{r.Drive, p.MaxSpeed, r.MaxAccel, r.MaxTurnRate, r.CaptureRadius},
	}
	for _, t := range file.Tracks {
		s.Targets = append(s.Targets, planner.Target{ID: t.ID, Dwell: t.Dwell, Priority: t.Priority, Windows: linear(t.Samples)})
	}
	return s
}

// linear returns a window for each step between samples, which are in rising time. Unlike a fit, no
// window depends on a sample beyond its own two.
func linear(samples []track.Sample) []planner.Window {
	var windows []planner.Window
	for i, a := range samples {
		if i+1 < len(samples) {
			b := samples[i+1]
			velocity := vec.Scale(vec.Sub(b.Position, a.Position), 1/(b.Time-a.Time))
			windows = append(windows, planner.Window{Start: a.Time, End: b.Time, Position: a.Position, Velocity: velocity})
		} else if i == 0 {
			windows = append(windows, planner.Window{Start: a.Time, End: a.Time, Position: a.Position})
		}
	}
	return windows
}

// lastChange returns the last time at which a window begins or ends, or the start time if that is later.
func (s Scenario) lastChange() float64 {
	last := s.StartTime
	for _, t := range s.Targets {
		for _, w := range t.Windows {
			if last = max(last, w.Start); !math.IsInf(w.End, 1) {
				last = max(last, w.End)
			}
		}
	}
	return last
}

// firstObservation returns the time at which the first window begins, or +Inf if there is none.
func (s Scenario) firstObservation() float64 {
	first := math.Inf(1)
	for _, t := range s.Targets {
		for _, w := range t.Windows {
			first = min(first, w.Start)
		}
	}
	return first
}

// radiusMargin is what the plan adds to the robot's radius, in metres: room for the follower to round corners.
const radiusMargin = 0.02

// simWork is the work of one search: about what a core does in a millisecond.
const simWork = 20_000

// params sets up the node and the follower for the scenario's robot and the simulator's tracker, as a
// user would. All else keeps its default.
func (s Scenario) params() (node.Params, follow.Params) {
	r := s.Robot.withDefaults()
	n := node.DefaultParams()
	n.MaxSpeed, n.MaxAccel, n.CaptureRadius = r.MaxSpeed, r.MaxAccel, r.CaptureRadius // no reserve of speed: replanning absorbs a lag
	n.RobotRadius, n.UnknownIsFree = s.World.Radius+radiusMargin, s.World.UnknownIsFree
	n.TargetTimeout = 2.5 * TrackerPeriod // this tracker never drops a report
	n.Work = simWork

	f := follow.DefaultParams()
	f.Drive, f.MaxSpeed, f.MaxAccel, f.MaxTurnRate = r.Drive, r.MaxSpeed, r.MaxAccel, r.MaxTurnRate
	f.RobotRadius, f.UnknownIsFree, f.Rate = s.World.Radius, s.World.UnknownIsFree, 1/ControlPeriod
	f.ApproachDistance = min(100, max(f.ApproachDistance, 4*r.MaxSpeed*r.MaxSpeed/r.MaxAccel))
	f.MaxPathError = max(f.MaxPathError, f.ApproachDistance)
	return n, f
}
