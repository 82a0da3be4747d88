package planner

import (
	"cmp"
	"fmt"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/planner/space"
)

// The ranges of speeds, in metres a second, and of times. They keep every square and quotient
// of the search far from overflow. Times since 1970 are within them.
const (
	minSpeed = 1e-6
	maxSpeed = 1e6
	maxTime  = 1e11
)

// touching is how far, in metres, two robots may overlap by rounding alone.
const touching = 2e-9

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

func within(p orb.Point, limit float64) bool {
	return math.Abs(p[0]) <= limit && math.Abs(p[1]) <= limit
}

func (s Settings) validate() error {
	switch {
	case s.Search != "" && s.Search != Anytime && s.Search != DFS:
		return invalid("the search is %q, but must be %q or %q", s.Search, Anytime, DFS)
	case s.Work < 0:
		return invalid("the work is %d, but must not be negative", s.Work)
	case s.Memory < 0:
		return invalid("the memory is %d, but must not be negative", s.Memory)
	}
	return nil
}

func (p Problem) validate() error {
	return cmp.Or(p.validateRobot(), p.validateMovers())
}

func (f Fleet) validate() error {
	if len(f.Robots) == 0 || len(f.Robots) > MaxRobots {
		return invalid("there are %d robots, but must be from 1 to %d", len(f.Robots), MaxRobots)
	}
	if err := (Problem{Targets: f.Targets, MovingObstacles: f.MovingObstacles}).validateMovers(); err != nil {
		return err
	}
	named := make(map[string]bool, len(f.Robots))
	for i, robot := range f.Robots {
		if robot.ID == "" {
			return invalid("robot %d has no id", i+1)
		}
		if named[robot.ID] {
			return invalid("two robots have the id %q", robot.ID)
		}
		named[robot.ID] = true
		if err := robot.alone().validateRobot(); err != nil {
			return &RobotError{robot.ID, err}
		}
		for j, other := range f.Robots[:i] {
			if apart, room := planar.Distance(robot.Start, other.Start), f.room(i, j); apart < room-touching {
				return invalid("the starts of robots %q and %q overlap: they are %.6g m apart, and their radii add up to %.6g m", other.ID, robot.ID, apart, room)
			}
		}
	}
	for _, target := range f.Targets {
		for _, id := range target.Robots {
			if !named[id] {
				return invalid("target %q names the robot %q, but no robot has that id", target.ID, id)
			}
		}
	}
	return nil
}

func (p Problem) validateRobot() error {
	switch {
	case !(p.MaxSpeed >= minSpeed && p.MaxSpeed <= maxSpeed):
		return invalid("the robot's speed is %g, but must be from %g to %g m/s", p.MaxSpeed, minSpeed, maxSpeed)
	case !within(p.Start, space.MaxCoordinate):
		return invalid("the start %v is not within %g m", p.Start, space.MaxCoordinate)
	case !(math.Abs(p.StartTime) <= maxTime):
		return invalid("the start time %g is not within %g s", p.StartTime, maxTime)
	case p.Finish.Kind < FinishAtStart || p.Finish.Kind > FinishAnywhere:
		return invalid("the finish is of the unknown kind %d", p.Finish.Kind)
	case p.Finish.Kind == FinishAtPoint && !within(p.Finish.Point, space.MaxCoordinate):
		return invalid("the finish %v is not within %g m", p.Finish.Point, space.MaxCoordinate)
	case !(p.Escape >= 0 && p.Escape <= space.MaxCoordinate):
		return invalid("the escape is %g, but must be from 0 to %g m", p.Escape, space.MaxCoordinate)
	case !(math.Abs(p.Deadline) <= maxTime || math.IsInf(p.Deadline, 1)):
		return invalid("the deadline %g is not within %g s", p.Deadline, maxTime)
	}
	return nil
}

func (p Problem) validateMovers() error {
	switch {
	case len(p.MovingObstacles) > MaxMovingObstacles:
		return invalid("there are %d moving obstacles, and the limit is %d", len(p.MovingObstacles), MaxMovingObstacles)
	case len(p.Targets) > MaxTargets:
		return invalid("there are %d targets, and the limit is %d", len(p.Targets), MaxTargets)
	}
	windows, named := 0, make(map[string]bool, len(p.Targets))
	for i, target := range p.Targets {
		if target.ID == "" {
			return invalid("target %d has no id", i+1)
		}
		if named[target.ID] {
			return invalid("two targets have the id %q", target.ID)
		}
		named[target.ID] = true
		if windows += len(target.Windows); windows > MaxWindows {
			return invalid("there are more than %d windows", MaxWindows)
		}
		if fault := target.fault(); fault != "" {
			return invalid("target %q: %s", target.ID, fault)
		}
	}
	for i, obstacle := range p.MovingObstacles {
		if obstacle.ID == "" {
			return invalid("moving obstacle %d has no id", i+1)
		}
		if named[obstacle.ID] {
			return invalid("moving obstacle %q has the id of a target or of another moving obstacle", obstacle.ID)
		}
		named[obstacle.ID] = true
		windows += len(obstacle.Windows)
		if fault := cmp.Or(sizeFault("radius", obstacle.Radius), windowsFault(obstacle.Windows)); fault != "" {
			return invalid("moving obstacle %q: %s", obstacle.ID, fault)
		}
	}
	if windows > MaxWindows {
		return invalid("there are more than %d windows", MaxWindows)
	}
	return nil
}

// checkRoom refuses a reach that leaves no room between a target's body and the robot's.
func (p Problem) checkRoom(robot float64) error {
	for _, t := range p.Targets {
		if t.Radius > 0 && t.Reach <= t.Radius+robot+2*ulp(t.Reach) { // 0.7 + 0.1 rounds to less than 0.8
			return invalid("target %q: its reach of %g m leaves no room between its body and the robot's, whose radii are %g m and %g m; make the reach longer than %.6g m",
				t.ID, t.Reach, t.Radius, robot, t.Radius+robot)
		}
	}
	return nil
}

func (t Target) fault() string {
	if !(t.Dwell >= 0 && t.Dwell <= maxTime) {
		return fmt.Sprintf("the dwell is %g, but must be from 0 to %g s", t.Dwell, maxTime)
	}
	if !(t.worth() >= MinPriority && t.worth() <= MaxPriority) {
		return fmt.Sprintf("the priority is %g, but must be from %g to %g", t.Priority, MinPriority, MaxPriority)
	}
	return cmp.Or(sizeFault("radius", t.Radius), sizeFault("reach", t.Reach), windowsFault(t.Windows))
}

func sizeFault(name string, size float64) string {
	if !(size >= 0 && size <= MaxReach) {
		return fmt.Sprintf("the %s is %g, but must be from 0 to %g m", name, size, MaxReach)
	}
	return ""
}

func windowsFault(windows []Window) string {
	for i, w := range windows {
		switch {
		case !(math.Abs(w.Start) <= maxTime):
			return fmt.Sprintf("window %d starts at %g, which is not within %g s", i+1, w.Start, maxTime)
		case !(w.End >= w.Start):
			return fmt.Sprintf("window %d ends at %g, before it starts at %g", i+1, w.End, w.Start)
		case !within(w.Position, space.MaxCoordinate):
			return fmt.Sprintf("window %d has the position %v, which is not within %g m", i+1, w.Position, space.MaxCoordinate)
		case !within(w.Velocity, maxSpeed):
			return fmt.Sprintf("window %d has the velocity %v, which is not within %g m/s", i+1, w.Velocity, maxSpeed)
		}
	}
	return ""
}

// worth is the priority with its default.
func (t Target) worth() float64 {
	if t.Priority == 0 {
		return 1
	}
	return t.Priority
}
