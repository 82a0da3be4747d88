package scenario

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/files/geo"
	"mtvg/internal/files/input"
	"mtvg/planner"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

// Scenario is what a scenario file holds.
type Scenario struct {
	World space.World
	// Datum is where on earth x = y = 0 lies, or nil if the file does not say.
	Datum *geo.Datum
	// Problem has no Space, and only the targets and moving obstacles that are given by windows. Prepare completes it.
	Problem planner.Problem
	Robot   Robot
	// Robots is nil unless the file has that key. Then Robot and World.Radius are zero, and Problem
	// holds only the targets, the moving obstacles and the earliest start time.
	Robots []Member
	Tracks []Track
	// Tracking says how Prepare turns Tracks into windows.
	Tracking track.Settings
	// Sensing and Unmapped are for the simulator alone. Unmapped obstacles are there, but not on the map.
	Sensing  Sensing
	Unmapped []orb.Polygon
	// Clock is how the files wrote their times.
	Clock input.Clock
	// Files are the paths of all that were read.
	Files    []string
	Warnings []string
}

// Robot is what only the simulator needs to know of the robot. A field that the file does not give is zero.
type Robot struct {
	Drive         string // "differential" or "holonomic"
	MaxAccel      float64
	MaxTurnRate   float64
	CaptureRadius float64
}

// Member is one robot of a fleet.
type Member struct {
	planner.Robot // without a Space
	Radius        float64
	Sim           Robot
	FailsAt       float64 // when it breaks down in a simulation; +Inf if never
}

// Sensing is how the simulated tracker and localiser err. Zero is flawless in every field.
type Sensing struct {
	Latency   float64 // how long after its stamp a report arrives
	Dropout   float64 // the share of sightings that are lost
	IDLife    float64 // the mean time for which the tracker keeps a target's id
	PoseNoise float64 // the deviation of the robot's own position on each axis
	Range     float64 // the distance beyond which the tracker sees nothing
}

// Alone returns the scenario of one of the Robots by itself, with every target, whoever may meet it.
func (s *Scenario) Alone(robot int) *Scenario {
	alone := *s
	alone.Robots = nil
	alone.become(s.Robots[robot])
	return &alone
}

// become makes a member the scenario's one robot.
func (s *Scenario) become(m Member) {
	p := &s.Problem
	p.Start, p.StartTime, p.Finish, p.MaxSpeed, p.Escape, p.Deadline = m.Start, m.StartTime, m.Finish, m.MaxSpeed, m.Escape, m.Deadline
	s.World.Radius, s.Robot = m.Radius, m.Sim
}

// members returns the Robots, or else the one robot, which has no id.
func (s *Scenario) members() []Member {
	if s.Robots != nil {
		return s.Robots
	}
	return []Member{{Robot: robotOf(s.Problem), Radius: s.World.Radius}}
}

func robotOf(p planner.Problem) planner.Robot {
	return planner.Robot{Space: p.Space, Start: p.Start, StartTime: p.StartTime, Finish: p.Finish, MaxSpeed: p.MaxSpeed, Escape: p.Escape, Deadline: p.Deadline}
}

// Prepare builds the free space and turns the tracks into windows, for a scenario of one robot.
func (s *Scenario) Prepare(ctx context.Context) (planner.Problem, error) {
	if s.Robots != nil {
		return planner.Problem{}, errors.New("this needs a scenario with the key robot, not robots")
	}
	p, err := s.fitTracks(ctx)
	if err == nil {
		p.Space, err = space.Prepare(ctx, s.World)
	}
	return p, err
}

// PrepareFleet is Prepare for a scenario that has Robots. Those of one radius share their free space.
func (s *Scenario) PrepareFleet(ctx context.Context) (planner.Fleet, error) {
	p, err := s.fitTracks(ctx)
	if err != nil {
		return planner.Fleet{}, err
	}
	f := planner.Fleet{Targets: p.Targets, MovingObstacles: p.MovingObstacles}
	spaces := map[float64]*space.Space{}
	for _, m := range s.Robots {
		if spaces[m.Radius] == nil {
			world := s.World
			world.Radius = m.Radius
			if spaces[m.Radius], err = space.Prepare(ctx, world); err != nil {
				return planner.Fleet{}, err
			}
		}
		m.Space = spaces[m.Radius]
		f.Robots = append(f.Robots, m.Robot)
	}
	return f, nil
}

// fitTracks returns the problem with the tracks among its targets and moving obstacles.
func (s *Scenario) fitTracks(ctx context.Context) (planner.Problem, error) {
	p := s.Problem
	p.Targets, p.MovingObstacles = slices.Clone(p.Targets), slices.Clone(p.MovingObstacles)
	total := 0
	for _, t := range s.Tracks {
		if err := ctx.Err(); err != nil {
			return p, err
		}
		windows := t.windows(p.StartTime, s.Tracking)
		total += len(windows)
		if total > planner.MaxWindows {
			return p, fmt.Errorf("the tracks need more than the limit of %d windows; raise tracking.tolerance", planner.MaxWindows)
		}
		if t.Obstacle {
			p.MovingObstacles = append(p.MovingObstacles, planner.MovingObstacle{ID: t.ID, Radius: t.Radius, Windows: windows})
			continue
		}
		p.Targets = append(p.Targets, planner.Target{
			ID: t.ID, Dwell: t.Dwell, Priority: t.Priority, Radius: t.Radius, Reach: t.Reach, Robots: t.Robots, Windows: windows, Continuous: true,
		})
	}
	return p, nil
}
