package peers

import "mtvg/internal/robot/msg"

// Errand is what a robot is about, as far as its right of way goes.
type Errand int32

// The errands, from the one that gives way soonest. Those between Resting and Driving are Homing's.
const (
	Resting  Errand = 0
	Driving  Errand = 100
	Dwelling Errand = 101
)

// Homing returns the errand of a robot that is on its way to its finish. It ranks the higher the more of the others'
// finishes it passes, so that an aisle fills from its far end.
func Homing(self msg.RobotStatus, all []Peer) Errand {
	e := Resting + 1
	for _, p := range all {
		if finish, parks := parksAt(p.RobotStatus); parks && !p.Silent && passes(self.Route, finish, apart(self, p)) {
			e++
		}
	}
	return min(e, Driving-1)
}

// Precedence returns the right of way of the robot at an index of its fleet. It leaves room between two robots
// for queues of those that inherit from one.
func Precedence(e Errand, index int) int32 {
	const room = 1000
	return (int32(e)*(maxPeers+1) + maxPeers - int32(min(index, maxPeers))) * room
}

// overruling returns the precedence of a robot that is cornered by one with another. That may be inherited, so it and the
// queue that inherits from it in turn must outrank the whole of that one's queue, and the robot at its head.
func overruling(precedence int32) int32 {
	const queue = 100
	return (precedence+queue-1)/queue*queue + queue
}

func outranks(p Peer, self msg.RobotStatus) bool {
	return p.YieldsTo != self.Robot && (p.Precedence > self.Precedence || p.Precedence == self.Precedence && p.Robot < self.Robot)
}
