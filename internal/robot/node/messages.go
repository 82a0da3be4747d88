package node

import (
	"fmt"
	"time"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/tf"
	"mtvg/planner"
)

// Sighting is one report of one target.
type Sighting struct {
	ID       string  // if empty, the sighting joins the nearest track without a name, or starts one
	Frame    string  // empty means the map's
	Time     float64 // zero means now
	Position tf.Vector
	// Velocity, if given, is used in place of an estimate. It is over the ground, along Frame's axes.
	Velocity *tf.Vector
	// Future, if given, is where the target is known to go, in Frame as it lies at Time.
	Future []Waypoint
	// Open, if given, holds the only times at which the target may be met.
	Open     []Span
	Dwell    float64
	Priority float64 // zero means 1
}

// Waypoint is a point of a known future.
type Waypoint struct {
	Time     float64
	Position tf.Vector
}

// Span is a closed span of time. An End of zero means no end.
type Span struct{ Start, End float64 }

// Place is a point in a frame. An empty frame is the map's.
type Place struct {
	Frame    string
	Position tf.Vector
}

// Request asks for a tour. The zero Request plans from the robot to all live targets.
type Request struct {
	// Start replaces the robot's position. Such a tour is published, but never replanned.
	Start *Place
	// StartTime goes with Start. Zero means now.
	StartTime float64
	// Finish is nil for what the parameter says. FinishAt is the point of planner.FinishAtPoint.
	Finish   *planner.FinishKind
	FinishAt Place
	// Targets, if any, are the ids of the only ones to meet.
	Targets []string
	// TimeLimit is in seconds. Zero means the parameter's.
	TimeLimit float64
}

// Code is the kind of a failure. The numbers are those of mtvg_msgs, and never change.
type Code uint8

// The codes.
const (
	OK Code = iota
	InvalidRequest
	NoMap
	NoTargets
	NoTransform
	StartOffMap
	StartBlocked
	FinishOffMap
	FinishBlocked
	Infeasible
	Timeout
	Cancelled
	NoClock
	Busy
	Internal
)

func (c Code) String() string {
	return [...]string{
		"ok", "invalid request", "no map", "no targets", "no transform", "start off the map", "start blocked", "finish off the map",
		"finish blocked", "infeasible", "time-out", "cancelled", "no clock", "busy", "internal error",
	}[c]
}

// failure is an error with a Code, and a sentence that says what to do.
type failure struct {
	code    Code
	message string
}

func (f *failure) Error() string { return f.message }

func fail(code Code, format string, args ...any) error {
	return &failure{code, fmt.Sprintf(format, args...)}
}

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
	Poses []tf.Pose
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

// Level is the severity of a log line or a diagnostic. The numbers are those of diagnostic_msgs.
type Level uint8

// The levels.
const (
	Info Level = iota
	Warn
	Error
)

// Outputs receive what a Node publishes. Any may be nil. They are called one at a time, in order,
// from any goroutine. They must return soon, and must not call the Node or change what they are given.
type Outputs struct {
	// Tour is called for each plan, failure and cancellation. Publish its Path too, also if empty.
	Tour func(Tour)
	// NextLeg gets the way to the next target: zero times, poses 0.05 m apart and none repeated.
	NextLeg func(Path)
	// NextTarget is called on each Tick while there is one, and once when there no longer is.
	NextTarget func(NextTarget)
	Meeting    func(Meeting)
	// Log gets sentences for a person. A fault that repeats is logged once in a while.
	Log func(Level, string)
}

// Diagnostic is one diagnostic_msgs/DiagnosticStatus.
type Diagnostic struct {
	Name    string // "map", "robot", "targets", "clock" or "planning"
	Level   Level
	Message string
	Values  [][2]string // keys and values
}

// Shape is the kind of a Marker. The numbers are those of visualization_msgs/Marker.
type Shape int32

// The shapes.
const (
	LineList   Shape = 5
	SphereList Shape = 7
	Text       Shape = 9
)

// Marker is one visualization_msgs/Marker. Namespace and ID name it.
type Marker struct {
	Frame     string
	Namespace string
	ID        int32
	Delete    bool
	Shape     Shape
	Position  tf.Vector // of the marker's pose, which is not turned; Points are relative to it
	Points    []tf.Vector
	Size      float64    // the scale on all three axes: a line's width, a sphere's diameter, a text's height
	Colour    [4]float32 // red, green, blue, alpha
	Text      string
}
