package msg

import (
	"fmt"

	"mtvg/planner"
)

// Place is a point in a frame. An empty frame is the map's.
type Place struct {
	Frame    string
	Position Vector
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

// Failure is an error with a Code, and a sentence that says what to do.
type Failure struct {
	Code    Code
	Message string
}

func (f *Failure) Error() string { return f.Message }

// Fail returns a *Failure.
func Fail(code Code, format string, args ...any) error {
	return &Failure{code, fmt.Sprintf(format, args...)}
}
