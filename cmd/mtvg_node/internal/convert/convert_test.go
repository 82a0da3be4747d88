package convert_test

import (
	"math"
	"testing"

	builtin "rosmsgs/builtin_interfaces/msg"
	mtvg "rosmsgs/mtvg_msgs/msg"
	srv "rosmsgs/mtvg_msgs/srv"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/internal/robot/msg"
	"mtvg/planner"
)

func TestTimeMsg(t *testing.T) {
	for _, c := range []struct {
		seconds float64
		want    builtin.Time
	}{
		{1.25, builtin.Time{Sec: 1, Nanosec: 250e6}},
		{1.9999999999, builtin.Time{Sec: 2}},
		{1.8e9 + 0.5, builtin.Time{Sec: 1.8e9, Nanosec: 500e6}},
		{math.Inf(1), builtin.Time{Sec: math.MaxInt32}},
		{-1, builtin.Time{}},
		{math.NaN(), builtin.Time{}},
	} {
		if got := convert.TimeMsg(c.seconds); got != c.want {
			t.Errorf("TimeMsg(%v) = %v, want %v", c.seconds, got, c.want)
		}
	}
}

func TestTimeOutHasNoTimes(t *testing.T) {
	m := convert.ResponseMsg(msg.Tour{Code: msg.Timeout, Plan: planner.Plan{Status: planner.Unknown, FinishTime: math.Inf(1), LowerBound: 7}})
	if m.ErrorCode != srv.PlanTour_Response_TIMEOUT || m.Tour.Status != mtvg.Tour_UNKNOWN ||
		m.Tour.FinishTime != (builtin.Time{}) || m.Tour.LowerBound != (builtin.Time{}) {
		t.Errorf("got %+v", m)
	}
}

func TestNextTargetSurvivesTheTopic(t *testing.T) {
	want := msg.NextTarget{
		Frame: "map", ID: "cart", Time: 1, Position: [2]float64{2, 3}, Velocity: [2]float64{4, 5}, MeetTime: 6, Dwell: 7, CaptureRadius: 8,
	}
	if got := convert.NextTarget(convert.NextTargetMsg(want)); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
