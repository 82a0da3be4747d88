package convert

import (
	geometry "rosmsgs/geometry_msgs/msg"
	mtvg "rosmsgs/mtvg_msgs/msg"

	"mtvg/internal/robot/msg"
	"mtvg/planner"
)

// Shares converts a coordinator's message.
func Shares(m *mtvg.FleetShares) msg.Shares {
	return msg.Shares{
		Frame: m.Header.FrameId, Time: Seconds(m.Header.Stamp), Coordinator: m.Coordinator, Robots: m.Robots,
		Mission: fleetMission(m.Mission), Met: each(m.Met, fleetMeeting),
		Assignments: each(m.Assignments, func(a mtvg.FleetAssignment) msg.Assignment {
			return msg.Assignment{Target: targetRef(a.Target), Robot: a.Robot, Anyone: a.Anyone}
		}),
		Silent: each(m.Silent, func(s mtvg.FleetStatus) msg.RobotStatus { return Status(&s) }),
	}
}

// SharesMsg is the inverse of Shares.
func SharesMsg(s msg.Shares) *mtvg.FleetShares {
	return &mtvg.FleetShares{
		Header: HeaderMsg(s.Frame, s.Time), Coordinator: s.Coordinator, Robots: s.Robots,
		Mission: fleetMissionMsg(s.Mission), Met: each(s.Met, fleetMeetingMsg),
		Assignments: each(s.Assignments, func(a msg.Assignment) mtvg.FleetAssignment {
			return mtvg.FleetAssignment{Target: targetRefMsg(a.Target), Robot: a.Robot, Anyone: a.Anyone}
		}),
		Silent: each(s.Silent, func(s msg.RobotStatus) mtvg.FleetStatus { return *StatusMsg(s) }),
	}
}

// Status converts a robot's message.
func Status(m *mtvg.FleetStatus) msg.RobotStatus {
	s := msg.RobotStatus{
		Frame: m.Header.FrameId, Time: Seconds(m.Header.Stamp), Robot: m.Robot, Instance: m.Instance, State: msg.RobotState(m.State),
		Position: point(m.Position), Velocity: point(xyz(m.Velocity)), PositionError: m.PositionError,
		Radius: m.Radius, MaxSpeed: m.MaxSpeed, MaxAccel: m.MaxAccel, Standing: m.Standing,
		Route: each(m.Route, point), Precedence: m.Precedence, YieldsTo: m.YieldsTo,
		Mission: fleetMission(m.Mission), Finish: planner.Finish{Kind: planner.FinishAnywhere}, Deadline: Seconds(m.Deadline),
		Share: each(m.Share, targetRef), Declined: each(m.Declined, targetRef), Dwell: m.Dwell, Met: each(m.Met, fleetMeeting),
	}
	if m.HasFinish {
		s.Finish = planner.Finish{Kind: planner.FinishAtPoint, Point: point(m.Finish)}
	}
	return s
}

// StatusMsg is the inverse of Status.
func StatusMsg(s msg.RobotStatus) *mtvg.FleetStatus {
	return &mtvg.FleetStatus{
		Header: HeaderMsg(s.Frame, s.Time), Robot: s.Robot, Instance: s.Instance, State: uint8(s.State),
		Position: pointMsg(s.Position), Velocity: geometry.Vector3(pointMsg(s.Velocity)), PositionError: s.PositionError,
		Radius: s.Radius, MaxSpeed: s.MaxSpeed, MaxAccel: s.MaxAccel, Standing: s.Standing,
		Route: each(s.Route, pointMsg), Precedence: s.Precedence, YieldsTo: s.YieldsTo,
		Mission: fleetMissionMsg(s.Mission), HasFinish: s.Finish.Kind == planner.FinishAtPoint, Finish: pointMsg(s.Finish.Point), Deadline: TimeMsg(s.Deadline),
		Share: each(s.Share, targetRefMsg), Declined: each(s.Declined, targetRefMsg), Dwell: s.Dwell, Met: each(s.Met, fleetMeetingMsg),
	}
}

func targetRef(m mtvg.FleetTarget) msg.TargetRef {
	return msg.TargetRef{ID: m.Id, Seen: m.Seen, Position: point(m.Position)}
}

func targetRefMsg(t msg.TargetRef) mtvg.FleetTarget {
	return mtvg.FleetTarget{Id: t.ID, Seen: t.Seen, Position: pointMsg(t.Position)}
}

func fleetMeeting(m mtvg.FleetMeeting) msg.FleetMeeting {
	return msg.FleetMeeting{Robot: m.Robot, Time: m.Time, Number: m.Number, Target: targetRef(m.Target)}
}

func fleetMeetingMsg(m msg.FleetMeeting) mtvg.FleetMeeting {
	return mtvg.FleetMeeting{Robot: m.Robot, Time: m.Time, Number: m.Number, Target: targetRefMsg(m.Target)}
}

func fleetMission(m mtvg.FleetMission) msg.FleetMission {
	return msg.FleetMission{Began: m.Began, Over: m.Over, Once: m.Once, Targets: m.Targets, Finish: finishKind(m.FinishMode)}
}

func fleetMissionMsg(m msg.FleetMission) mtvg.FleetMission {
	out := mtvg.FleetMission{Began: m.Began, Over: m.Over, Once: m.Once, Targets: m.Targets}
	for mode, kind := range finishKinds {
		if m.Finish != nil && *m.Finish == kind {
			out.FinishMode = mode
		}
	}
	return out
}
