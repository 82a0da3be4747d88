package planner

import (
	"sort"
	"time"

	"github.com/paulmach/orb"
)

// Status says what a Plan holds and what is proved about it.
type Status string

// The statuses. None claims more than is proved.
const (
	// Optimal meets every target, and no tour ends more than a microsecond sooner.
	Optimal Status = "optimal"
	// Feasible meets every target, and no tour ends before LowerBound.
	Feasible Status = "feasible"
	// Partial meets as much priority as was found possible; Skipped lists the rest.
	Partial Status = "partial"
	// Infeasible means that no tour meets every target.
	Infeasible Status = "infeasible"
	// Unknown means that there is neither a tour nor a proof that none exists.
	Unknown Status = "unknown"
)

// HasTour reports whether a plan with this status has a trajectory.
func (s Status) HasTour() bool { return s == Optimal || s == Feasible || s == Partial }

// Plan is the answer to a Problem.
type Plan struct {
	Status Status
	// Reason is a sentence on why there is no tour. It is empty if there is one.
	Reason string
	// FinishTime is the trajectory's last time, or +Inf without a tour.
	FinishTime float64
	// LowerBound is a time before which no tour ends: +Inf if Infeasible. If Partial, it
	// speaks of the tours that meet at least as much priority as this one.
	LowerBound float64
	// Visits are in the order of time.
	Visits []Visit
	// Skipped holds the targets that a Partial plan leaves. Without a tour, it holds those
	// that could not be met even if they were the only target.
	Skipped []Skip
	// Trajectory is followed in straight lines at constant speed. Its times never decrease,
	// and a wait is two waypoints at one position.
	Trajectory []Waypoint
	Stats      Stats
}

// Visit is one meeting. The robot stays with the target from Time for the target's dwell.
type Visit struct {
	Target   string
	Window   int // index into the target's Windows: the one in which the visit begins
	Time     float64
	Position orb.Point // the target's, at Time
	// RobotPosition is the robot's at Time. It is Position for a target without reach.
	RobotPosition orb.Point
	// Latest is the last time at which the meeting could begin with every later visit still
	// made, in the same order and windows. It is +Inf if there is no such limit, and Time for
	// a target that is faster than the robot. It keeps the robot on the same side of a target that
	// has a reach, and takes no account of bodies.
	Latest float64
}

// Skip is a target that a plan does not meet.
type Skip struct {
	Target string
	Reason string // a clause that reads on from the target's name: "is off the map; …"
}

// Waypoint is a place and the time to be there.
type Waypoint struct {
	Time     float64
	Position orb.Point
}

// Stats describe a search.
type Stats struct {
	Stop Stop
	// ShortOfMemory is set if Settings.Memory held the search back, whatever stopped it.
	ShortOfMemory bool
	Work          int64 // steps taken, in the unit of Settings.Work
	// The time by phase: cutting windows and finding what sees them; the time window graph
	// (only DFS builds it ahead); and the search for an order. With reach or bodies, all counts as the last.
	Visibility, WindowGraph, Tree time.Duration
}

// Stop says why a search ended.
type Stop string

// The reasons to stop.
const (
	StopDone      Stop = "done"
	StopDeadline  Stop = "deadline"
	StopCancelled Stop = "cancelled"
	StopWork      Stop = "work"
	StopMemory    Stop = "memory"
)

// At returns where the robot is at time t: the trajectory's first or last position outside
// its span, and the origin if there is no trajectory.
func (p *Plan) At(t float64) orb.Point {
	path := p.Trajectory
	if len(path) == 0 {
		return orb.Point{}
	}
	i := sort.Search(len(path), func(i int) bool { return path[i].Time > t })
	if i == 0 || i == len(path) {
		return path[min(i, len(path)-1)].Position
	}
	a, b := path[i-1], path[i]
	f := (t - a.Time) / (b.Time - a.Time)
	return orb.Point{a.Position[0] + f*(b.Position[0]-a.Position[0]), a.Position[1] + f*(b.Position[1]-a.Position[1])}
}
