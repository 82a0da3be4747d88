package msg

import (
	"github.com/paulmach/orb"

	"mtvg/planner"
)

// TargetRef names a target to another node. Two nodes may know one thing by different ids, so it also says
// where the target is, if the sender sees it.
type TargetRef struct {
	ID       string
	Seen     bool
	Position orb.Point // at the time of the message
}

// FleetMeeting is a meeting of any robot of a fleet. Its first three fields tell it from others.
type FleetMeeting struct {
	Robot  string
	Time   float64
	Number uint32 // counts the robot's meetings at that time
	Target TargetRef
}

// FleetMission is what a fleet has been asked to do.
type FleetMission struct {
	// Began names it: a later mission has a later time. Zero is no mission.
	Began float64
	// Over is true once it has been withdrawn. A mission that is only finished stays as a standing order, unless
	// it is to run Once.
	Over, Once bool
	Targets    []string            // the only ones to meet; empty for all
	Finish     *planner.FinishKind // nil for each robot's own
}

// Follows reports whether m is later news than another.
func (m FleetMission) Follows(other FleetMission) bool {
	return m.Began > other.Began || m.Began == other.Began && m.Over && !other.Over
}

// Assignment gives a target to a robot.
type Assignment struct {
	Target TargetRef
	Robot  string
	// Anyone is true if another robot that happens to pass the target may meet it.
	Anyone bool
}

// Shares is what a coordinator tells its robots.
type Shares struct {
	Frame       string
	Time        float64
	Coordinator string
	Robots      []string // the earlier has right of way
	Mission     FleetMission
	Assignments []Assignment
	Met         []FleetMeeting
	// Silent holds the last word of each robot that has fallen silent, for those that did not hear it.
	Silent []RobotStatus
}

// RobotState is what a robot of a fleet is doing. The numbers are those of mtvg_msgs.
type RobotState uint8

// The states.
const (
	// RobotParked has no mission, and does not move for anyone.
	RobotParked RobotState = iota
	// RobotAway is on a mission of its own.
	RobotAway
	// RobotWorking is on the fleet's mission.
	RobotWorking
	// RobotDone has met what it can of its share, and is at its finish.
	RobotDone
	// RobotStuck should be moving, and is not.
	RobotStuck
)

func (s RobotState) String() string {
	return [...]string{"parked", "on a mission of its own", "working", "done", "stuck"}[s]
}

// RobotStatus is what a robot tells its coordinator and the other robots on every tick.
type RobotStatus struct {
	Frame string
	Time  float64
	Robot string
	// Instance tells two processes with one id apart.
	Instance uint64
	State    RobotState

	Position, Velocity         orb.Point
	PositionError              float64 // a standard deviation
	Radius, MaxSpeed, MaxAccel float64
	// Standing is for how long it has not moved.
	Standing float64

	// Route is its way to its next meeting, or else to its finish or to where it makes way.
	Route []orb.Point
	// Precedence is its right of way: the lower makes way. YieldsTo is the robot for which it does.
	Precedence int32
	YieldsTo   string

	Mission  FleetMission
	Finish   planner.Finish // never FinishAtStart
	Deadline float64        // zero for none
	// Share is what it has yet to meet, in the order of its tour, and Declined what its tour leaves out.
	Share, Declined []TargetRef
	// Dwell is what is left of a dwell that has begun, with the first of Share.
	Dwell float64
	Met   []FleetMeeting
}
