package scenario

import (
	"context"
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
	Tracks  []Track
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

// Sensing is how the simulated tracker and localiser err. Zero is flawless in every field.
type Sensing struct {
	Latency   float64 // how long after its stamp a report arrives
	Dropout   float64 // the share of sightings that are lost
	IDLife    float64 // the mean time for which the tracker keeps a target's id
	PoseNoise float64 // the deviation of the robot's own position on each axis
	Range     float64 // the distance beyond which the tracker sees nothing
}

// Prepare builds the free space and turns the tracks into windows.
func (s *Scenario) Prepare(ctx context.Context) (planner.Problem, error) {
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
			ID: t.ID, Dwell: t.Dwell, Priority: t.Priority, Radius: t.Radius, Reach: t.Reach, Windows: windows, Continuous: true,
		})
	}
	var err error
	p.Space, err = space.Prepare(ctx, s.World)
	return p, err
}
