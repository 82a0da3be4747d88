package msg

import "mtvg/planner"

// MissionState is how far a mission has got.
type MissionState uint8

// The states. A mission begins in one of the first two, and ends once, in one of the last four.
const (
	// MissionStarting has no tour yet.
	MissionStarting MissionState = iota
	// MissionDriving has a tour.
	MissionDriving
	// MissionWaiting has lost its tour, and the robot stands until a replan finds another.
	MissionWaiting
	// MissionFinished has met what it could, and the robot is at its finish.
	MissionFinished
	// MissionCancelled was withdrawn, by a client or by the node.
	MissionCancelled
	// MissionPreempted has given way to a later request.
	MissionPreempted
	// MissionFailed was asked to plan anew, and could not.
	MissionFailed
)

func (s MissionState) String() string {
	return [...]string{"starting", "driving", "waiting", "finished", "cancelled", "pre-empted", "failed"}[s]
}

// Ended reports whether no other state can follow.
func (s MissionState) Ended() bool { return s >= MissionFinished }

// MissionEnd is the event with which a mission ends.
type MissionEnd struct {
	ID      uint64 // counts the node's missions from 1
	State   MissionState
	Time    float64
	Met     []string // in the order of the meetings
	Skipped []planner.Skip
	// Code is OK for one that is finished, and Message a sentence on how it ended.
	Code    Code
	Message string
}

// Progress is how far a mission has got.
type Progress struct {
	Waiting        bool // it has no tour just now
	Met, Remaining int
	// Next holds the target that each robot is on its way to.
	Next []string
	// FinishTime is when it is expected to end, or zero if that is not known.
	FinishTime float64
}

// ProgressPeriod is the time between two reports to a Watcher, in seconds.
const ProgressPeriod = 0.5

// Watcher follows one mission for a client. End is called once, and last. Neither may wait, or call the node.
type Watcher struct {
	Progress func(Progress)
	End      func(MissionEnd)
}
