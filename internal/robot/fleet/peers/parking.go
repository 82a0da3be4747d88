package peers

import (
	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
)

// parksAt returns a robot's finish, if it has one.
func parksAt(s msg.RobotStatus) (orb.Point, bool) {
	return s.Finish.Point, s.Finish.Kind == planner.FinishAtPoint
}

// goesToPlug reports whether a robot's route ends at its finish, and it will plug a passage there.
func goesToPlug(s msg.RobotStatus, free *space.Space, room float64) bool {
	finish, parks := parksAt(s)
	return parks && len(s.Route) > 0 && vec.Dist(s.Route[len(s.Route)-1], finish) < tuning.arrived && plugs(free, finish, room)
}

// parksAhead reports whether the robot is about to plug a passage that another has yet to pass.
func parksAhead(self msg.RobotStatus, p Peer, free *space.Space) bool {
	room := apart(self, p)
	along, aside := project(p.Route, self.Finish.Point)
	inTime := length(self.Route)/self.MaxSpeed < length(p.Route)/p.MaxSpeed+tuning.foresight
	return aside < room && along > tuning.stir && inTime && goesToPlug(self, free, room)
}

// shutsOut returns a test for the places from which a robot could not get to its finish, once another that is on its way
// to its own has parked there. From such a refuge the two would push each other to and fro for ever. They must change
// places instead, as in Push and Swap (Luna and Bekris, 2011). It reports false if the two cannot shut each other out.
func shutsOut(self msg.RobotStatus, p Peer, free *space.Space) (shutOut func(orb.Point) bool, someAre bool) {
	finish, parks := parksAt(self)
	if !parks || !goesToPlug(p.RobotStatus, free, apart(self, p)) {
		return nowhere, false
	}
	room := min(apart(self, p), vec.Dist(p.Finish.Point, finish)-tuning.stir)
	return func(q orb.Point) bool {
		way, ok := free.Path(q, finish)
		return ok && passes(way, p.Finish.Point, room)
	}, true
}
