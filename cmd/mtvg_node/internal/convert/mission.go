package convert

import (
	action "rosmsgs/mtvg_msgs/action"

	"mtvg/internal/robot/msg"
)

var outcomes = map[msg.MissionState]uint8{
	msg.MissionFinished: action.RunMission_Result_FINISHED, msg.MissionCancelled: action.RunMission_Result_CANCELLED,
	msg.MissionPreempted: action.RunMission_Result_PREEMPTED, msg.MissionFailed: action.RunMission_Result_FAILED,
}

// Goal converts the goal of a mission.
func Goal(m *action.RunMission_Goal) msg.Request {
	return msg.Request{Targets: m.Targets, Finish: finishKind(m.FinishMode), FinishAt: msg.Place{Frame: m.FrameId, Position: vector(m.Finish)}}
}

// FeedbackMsg converts its progress.
func FeedbackMsg(p msg.Progress) *action.RunMission_Feedback {
	return &action.RunMission_Feedback{
		Waiting: p.Waiting, TargetsMet: uint32(p.Met), TargetsLeft: uint32(p.Remaining), NextTargets: p.Next, FinishTime: TimeMsg(p.FinishTime),
	}
}

// ResultMsg converts its end.
func ResultMsg(e msg.MissionEnd) *action.RunMission_Result {
	return &action.RunMission_Result{Outcome: outcomes[e.State], ErrorCode: uint8(e.Code), Message: e.Message, Met: e.Met, Skipped: each(e.Skipped, skipMsg)}
}
