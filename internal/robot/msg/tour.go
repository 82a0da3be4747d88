package msg

import (
	"time"

	"github.com/paulmach/orb"

	"mtvg/planner"
)

// Tour is the outcome of planning: a plan, or a Code that says why there is none.
type Tour struct {
	Frame   string
	Time    float64 // when it was planned
	Code    Code
	Message string // a sentence: what was planned, or what went wrong and what to do
	// Plan has a trajectory only if Code is OK and the mission has something left to do. Its Status is
	// empty if there is neither a trajectory nor a search that ended without one.
	Plan planner.Plan
	// Targets are those that it was planned for, with their dwell and predicted windows.
	Targets []planner.Target
	// Cause says in a few words why it was planned.
	Cause string
	// Path is the plan's trajectory with every corner, poses at most 0.1 m apart and headings along the way.
	Path Path
	// PlanningTime is that of the search, and PrepareTime that of the map when it last changed.
	PlanningTime, PrepareTime time.Duration
}

// Path is poses in a frame. An empty one means: stop.
type Path struct {
	Frame string
	Time  float64 // when it was planned
	Poses []Pose
}

// Meeting reports that the robot has met a target, and stayed for its dwell.
type Meeting struct {
	Frame    string
	Target   string
	Time     float64
	Position orb.Point // the target's
}

// NextTarget is the live estimate of the target that the path meets next, for the follower to
// close in on. An empty ID means that there is none.
type NextTarget struct {
	Frame              string
	ID                 string
	Time               float64 // of Position and Velocity
	Position, Velocity orb.Point
	MeetTime           float64 // when the path meets it
	Dwell              float64
	CaptureRadius      float64
}
