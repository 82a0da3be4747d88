package planner

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/planner/space"
)

// MaxRobots bounds the robots of a Fleet.
const MaxRobots = 200

// Fleet asks for one tour a robot, such that every target is met by one of them and the last robot
// finishes soonest. Among plans that finish together, less driving is better.
type Fleet struct {
	Robots          []Robot
	Targets         []Target
	MovingObstacles []MovingObstacle
	// MayOverlap lifts rule 12 of a valid tour, for robots that steer round one another by themselves.
	MayOverlap bool
}

// Robot is one of a Fleet. Its fields mean what they do in a Problem.
type Robot struct {
	ID string // unique and not empty
	// Space also gives its radius. Robots that share a Space share the work of finding paths in it.
	Space     *space.Space
	Start     orb.Point
	StartTime float64
	Finish    Finish
	MaxSpeed  float64
	Escape    float64
	Deadline  float64
}

// RobotError is the refusal of one robot of a Fleet.
type RobotError struct {
	Robot string
	Err   error
}

func (e *RobotError) Error() string { return fmt.Sprintf("robot %q: %v", e.Robot, e.Err) }

func (e *RobotError) Unwrap() error { return e.Err }

// FleetPlan is the answer to a Fleet. Its fields mean what they do in a Plan, and FinishTime is the last robot's.
type FleetPlan struct {
	Status     Status
	Reason     string
	FinishTime float64
	LowerBound float64
	// Tours has one for each robot, in their order, or none if the status has no tour.
	Tours   []Tour
	Skipped []Skip
	Stats   Stats
}

// Tour is one robot's part of a FleetPlan. Its trajectory has at least one waypoint.
type Tour struct {
	Robot      string
	FinishTime float64
	Visits     []Visit
	Trajectory []Waypoint
}

// At returns where the robot is at a time: at its start before it sets out, and at its finish afterwards.
func (t *Tour) At(time float64) orb.Point { return (&Plan{Trajectory: t.Trajectory}).At(time) }

// Problem returns the problem of one robot alone, given its place in Robots. It has the targets that
// the robot may meet, and the bodies of the others as moving obstacles.
func (f Fleet) Problem(robot int) Problem {
	return f.share(robot, func(target int) bool { return f.Targets[target].allows(f.Robots[robot].ID) })
}

// share is Problem for any choice of targets.
func (f Fleet) share(robot int, has func(target int) bool) Problem {
	p := f.Robots[robot].alone()
	p.MovingObstacles = slices.Clip(f.MovingObstacles)
	for i, t := range f.Targets {
		if has(i) {
			p.Targets = append(p.Targets, t)
		} else if t.Radius > 0 {
			p.MovingObstacles = append(p.MovingObstacles, MovingObstacle{t.ID, t.Radius, t.Windows})
		}
	}
	return p
}

// alone returns the robot's problem with nothing to meet and nobody in the way.
func (r Robot) alone() Problem {
	return Problem{Space: r.Space, Start: r.Start, StartTime: r.StartTime, Finish: r.Finish, MaxSpeed: r.MaxSpeed, Escape: r.Escape, Deadline: r.Deadline}
}

func (r Robot) radius() float64 {
	if r.Space == nil {
		return 0
	}
	return r.Space.World().Radius
}

// room returns how far apart two robots keep their centres.
func (f Fleet) room(a, b int) float64 {
	if f.MayOverlap {
		return 0
	}
	return f.Robots[a].radius() + f.Robots[b].radius()
}

func (t Target) allows(robot string) bool {
	return len(t.Robots) == 0 || slices.Contains(t.Robots, robot)
}
