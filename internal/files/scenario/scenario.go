package scenario

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/planner"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

// Scenario is what a scenario file holds.
type Scenario struct {
	World space.World
	// Problem has no Space, and only the targets and moving obstacles that are given by windows. Prepare completes it.
	Problem planner.Problem
	Robot   Robot
	Tracks  []Track
	// Tracking says how Prepare turns Tracks into windows.
	Tracking track.Settings
	// Sensing and Unmapped are for the simulator alone. Unmapped obstacles are there, but not on the map.
	Sensing  Sensing
	Unmapped []orb.Polygon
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

// Track is a target or a moving obstacle that is given by samples, which are in the order of time with no time twice.
type Track struct {
	ID       string
	Dwell    float64
	Priority float64
	Radius   float64
	Reach    float64
	Obstacle bool // it is not to be met, and of the numbers above only Radius counts
	Samples  []track.Sample
}

// Prepare builds the free space and turns the tracks into windows. A track that
// ended too long before the start becomes a target without windows.
func (s *Scenario) Prepare(ctx context.Context) (planner.Problem, error) {
	p := s.Problem
	p.Targets, p.MovingObstacles = slices.Clone(p.Targets), slices.Clone(p.MovingObstacles)
	total := 0
	for _, t := range s.Tracks {
		if err := ctx.Err(); err != nil {
			return p, err
		}
		windows := track.Windows(t.Samples, p.StartTime, s.Tracking)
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

// UnknownNear reports whether a cell that is blocked only for being unknown lies within the robot's radius of p.
func (s *Scenario) UnknownNear(p orb.Point) bool {
	grid := s.World.Grid
	if grid == nil || s.World.UnknownIsFree {
		return false
	}
	centre, reach := grid.ToCells(p), s.World.Radius/grid.Resolution
	span := func(axis, cells int) (first, last int) {
		return int(max(0, min(math.Ceil(centre[axis]-reach)-1, float64(cells)))), int(max(-1, min(math.Floor(centre[axis]+reach), float64(cells-1))))
	}
	left, right := span(0, grid.Width)
	bottom, top := span(1, grid.Height)
	for y := bottom; y <= top; y++ {
		for x := left; x <= right; x++ {
			dx, dy := max(math.Abs(float64(x)+0.5-centre[0])-0.5, 0), max(math.Abs(float64(y)+0.5-centre[1])-0.5, 0)
			if grid.Cells[y*grid.Width+x] == space.Unknown && math.Hypot(dx, dy) <= reach {
				return true
			}
		}
	}
	return false
}
