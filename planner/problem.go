package planner

import (
	"errors"

	"github.com/paulmach/orb"

	"mtvg/planner/space"
)

// Limits on a Problem. Each is far above real use, and Solve refuses what lies beyond.
const (
	// MaxTargets bounds the number of targets.
	MaxTargets = 5_000
	// MaxMovingObstacles bounds the number of moving obstacles.
	MaxMovingObstacles = 5_000
	// MaxReach bounds a reach and the radius of a body, in metres.
	MaxReach = 1e4
	// MaxWindows bounds the windows of all targets and moving obstacles together, before and after they are cut to free space.
	MaxWindows = 100_000
	// MinPriority and MaxPriority bound a priority, so that the least still counts in a sum of the greatest.
	MinPriority, MaxPriority = 1e-4, 1e4
)

// Errors that Solve wraps when it refuses a problem.
var (
	ErrInvalid       = errors.New("invalid problem")
	ErrStartOffMap   = errors.New("the start is off the map")
	ErrStartBlocked  = errors.New("the start is blocked")
	ErrFinishOffMap  = errors.New("the finish is off the map")
	ErrFinishBlocked = errors.New("the finish is blocked")
)

// Problem asks for the tour that meets every target and finishes soonest.
// Units are metres and seconds. Times may be as large as seconds since 1970.
type Problem struct {
	// Space is where the robot may be. Nil is the open plane.
	Space     *space.Space
	Start     orb.Point
	StartTime float64
	Finish    Finish
	MaxSpeed  float64
	// Escape is how far the robot may go in a straight line out of a start, or into a finish, that
	// is nearer to an obstacle than its radius or in an Inscribed cell: rule 4 of a valid tour.
	// Zero refuses such a point. One inside an obstacle is always refused.
	Escape float64
	// Deadline is the time by which the tour must have finished, on the clock of StartTime. Zero means none.
	Deadline        float64
	Targets         []Target
	MovingObstacles []MovingObstacle
}

// Finish says where a tour ends. The zero Finish returns to the start.
type Finish struct {
	Kind  FinishKind
	Point orb.Point // for FinishAtPoint
}

// FinishKind is the kind of a Finish.
type FinishKind int

// The kinds of Finish.
const (
	FinishAtStart FinishKind = iota
	FinishAtPoint
	FinishAnywhere // the tour ends with its last visit
)

// Target is something to meet once, beginning inside any one of its windows.
type Target struct {
	ID       string  // unique and not empty
	Dwell    float64 // how long to stay with the target
	Priority float64 // its worth when not all can be met; zero means 1
	Windows  []Window
	// Continuous says that the windows were fitted to one track, so that a dwell may run across
	// consecutive ones. Otherwise it stays inside one. See rule 6 of a valid tour.
	Continuous bool
	// Radius is that of the target's body, a disc that exists inside its windows, whether or not
	// it has been met. Zero means no body.
	Radius float64
	// Reach is the distance, between centres, from within which the target is met. With a body
	// it must exceed the two radii, the target's and the robot's, together.
	Reach float64
	// Robots lists, by ID, the robots of a Fleet that may meet it. Empty means all. Solve takes no notice of it.
	Robots []string
}

// MovingObstacle is a body that is not to be met: a disc that exists inside its windows.
type MovingObstacle struct {
	ID      string  // not empty, and unique among targets and moving obstacles
	Radius  float64 // zero means no body, and so no obstacle
	Windows []Window
}

// Window is a closed span of time in which a target keeps one velocity and may be met.
// Solve uses only the parts of it that the robot can stand on.
type Window struct {
	Start    float64
	End      float64   // equal to Start for one instant; math.Inf(1) for no end
	Position orb.Point // at Start
	Velocity orb.Point
}

// At returns the target's position at time t, carried on beyond the window if need be.
func (w Window) At(t float64) orb.Point {
	return orb.Point{w.Position[0] + w.Velocity[0]*(t-w.Start), w.Position[1] + w.Velocity[1]*(t-w.Start)}
}
