package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"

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
	Deadline  float64 // zero for none
	// Targets and MovingObstacles exist, and are seen, only inside their windows.
	Targets         []planner.Target
	MovingObstacles []planner.MovingObstacle
	// Unmapped obstacles are seen only by the lidar, which the robot has if there are any.
	Unmapped []orb.Polygon
	Sensing  scenario.Sensing
	// Fleet, if not empty, takes the place of the one robot: of all above that describes it, only StartTime counts.
	Fleet []Member
}

// things returns the targets, and then the moving obstacles in the same form.
func (s Scenario) things() []planner.Target {
	all := slices.Clone(s.Targets)
	for _, o := range s.MovingObstacles {
		all = append(all, planner.Target{ID: o.ID, Radius: o.Radius, Windows: o.Windows})
	}
	return all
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

// MaxDemoRobots is how many robots the built-in scenario has room for.
const MaxDemoRobots = 6

// FleetDemo returns the built-in scenario for from 1 to MaxDemoRobots robots. For one, it is Demo.
func FleetDemo(robots int) (Scenario, error) {
	if robots < 1 || robots > MaxDemoRobots {
		return Scenario{}, fmt.Errorf("the demo has from 1 to %d robots, not %d", MaxDemoRobots, robots)
	}
	s := Demo()
	if robots == 1 {
		return s, nil
	}
	// One in each part of the hall, clear of the racks.
	starts := [MaxDemoRobots]orb.Point{s.Start, {22.8, 3}, {6.2, 14}, {18.5, 14.2}, {10, 0.9}, {1, 12.5}}
	for i, start := range starts[:robots] {
		s.Fleet = append(s.Fleet, Member{ID: fmt.Sprint("r", i+1), Start: start, StartTime: s.StartTime, Finish: s.Finish, Radius: s.World.Radius, Robot: s.Robot})
	}
	return s, nil
}

// FromFile returns the truth that a scenario file describes. Tracks are straight between their samples.
func FromFile(file *scenario.Scenario) Scenario {
	p, r := file.Problem, file.Robot
	s := Scenario{
		World: file.World, Start: p.Start, StartTime: p.StartTime, Finish: p.Finish, Deadline: p.Deadline,
		Targets: p.Targets, MovingObstacles: p.MovingObstacles, Unmapped: file.Unmapped, Sensing: file.Sensing,
		Robot: Robot{r.Drive, p.MaxSpeed, r.MaxAccel, r.MaxTurnRate, r.CaptureRadius},
	}
	for _, m := range file.Robots {
		member := Member{
			ID: m.ID, Start: m.Start, StartTime: m.StartTime, Deadline: m.Deadline, Finish: m.Finish, Radius: m.Radius,
			Robot: Robot{m.Sim.Drive, m.MaxSpeed, m.Sim.MaxAccel, m.Sim.MaxTurnRate, m.Sim.CaptureRadius},
		}
		if !math.IsInf(m.FailsAt, 1) {
			member.FailsAt = &m.FailsAt
		}
		s.Fleet = append(s.Fleet, member)
	}
	for _, t := range file.Tracks {
		var windows []planner.Window
		for _, stretch := range t.Stretches {
			windows = append(windows, linear(stretch)...)
		}
		if t.Obstacle {
			s.MovingObstacles = append(s.MovingObstacles, planner.MovingObstacle{ID: t.ID, Radius: t.Radius, Windows: windows})
		} else {
			s.Targets = append(s.Targets, planner.Target{ID: t.ID, Dwell: t.Dwell, Priority: t.Priority, Radius: t.Radius, Reach: t.Reach, Robots: t.Robots, Windows: windows})
		}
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
