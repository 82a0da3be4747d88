package convert

import (
	mtvg "rosmsgs/mtvg_msgs/msg"
	srv "rosmsgs/mtvg_msgs/srv"

	"mtvg/internal/robot/msg"
	"mtvg/planner"
)

// statuses gives Tour_NONE, which is zero, for no status.
var statuses = map[planner.Status]uint8{
	planner.Optimal: mtvg.Tour_OPTIMAL, planner.Feasible: mtvg.Tour_FEASIBLE, planner.Partial: mtvg.Tour_PARTIAL,
	planner.Infeasible: mtvg.Tour_INFEASIBLE, planner.Unknown: mtvg.Tour_UNKNOWN,
}

// Request converts a request.
func Request(m *srv.PlanTour_Request) msg.Request {
	r := msg.Request{
		Finish: finishKind(m.FinishMode), FinishAt: msg.Place{Frame: m.FrameId, Position: vector(m.Finish)},
		StartTime: Seconds(m.StartTime), Targets: m.Targets, TimeLimit: m.TimeLimit,
	}
	if m.UseStart {
		r.Start = &msg.Place{Frame: m.FrameId, Position: vector(m.Start)}
	}
	return r
}

var finishKinds = map[uint8]planner.FinishKind{
	srv.PlanTour_Request_FINISH_AT_START: planner.FinishAtStart, srv.PlanTour_Request_FINISH_ANYWHERE: planner.FinishAnywhere,
	srv.PlanTour_Request_FINISH_AT_POINT: planner.FinishAtPoint,
}

// finishKind converts a finish_mode, and gives nil for the default.
func finishKind(mode uint8) *planner.FinishKind {
	if kind, known := finishKinds[mode]; known {
		return &kind
	}
	if mode == srv.PlanTour_Request_FINISH_DEFAULT {
		return nil
	}
	return new(planner.FinishKind(mode)) // no kind of finish, which the node refuses by its number
}

func skipMsg(s planner.Skip) mtvg.SkippedTarget {
	return mtvg.SkippedTarget{Target: s.Target, Reason: s.Reason}
}

// ResponseMsg makes the answer to a request.
func ResponseMsg(t msg.Tour) *srv.PlanTour_Response {
	return &srv.PlanTour_Response{ErrorCode: uint8(t.Code), Message: t.Message, Tour: *TourMsg(t), Path: *PathMsg(t.Path)}
}

// TourMsg converts a tour, all but its path.
func TourMsg(t msg.Tour) *mtvg.Tour {
	dwell := map[string]float64{}
	for _, target := range t.Targets {
		dwell[target.ID] = target.Dwell
	}
	m := &mtvg.Tour{
		Header: HeaderMsg(t.Frame, t.Time), Status: statuses[t.Plan.Status], Message: t.Message,
		Visits: each(t.Plan.Visits, func(v planner.Visit) mtvg.Visit {
			return mtvg.Visit{
				Target: v.Target, Time: TimeMsg(v.Time), Position: pointMsg(v.Position), Dwell: dwell[v.Target], Slack: v.Latest - v.Time,
			}
		}),
		Skipped: each(t.Plan.Skipped, skipMsg),
		Trajectory: each(t.Plan.Trajectory, func(w planner.Waypoint) mtvg.Waypoint {
			return mtvg.Waypoint{Time: TimeMsg(w.Time), Position: pointMsg(w.Position)}
		}),
		PlanningTime: t.PlanningTime.Seconds(), MapPreparationTime: t.PrepareTime.Seconds(),
	}
	if len(m.Trajectory) > 0 {
		m.FinishTime, m.LowerBound = TimeMsg(t.Plan.FinishTime), TimeMsg(t.Plan.LowerBound)
	}
	return m
}

// MeetingMsg converts a meeting.
func MeetingMsg(m msg.Meeting) *mtvg.Meeting {
	return &mtvg.Meeting{Header: HeaderMsg(m.Frame, m.Time), Target: m.Target, Position: pointMsg(m.Position)}
}
