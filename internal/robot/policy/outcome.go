package policy

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"mtvg/internal/robot/msg"
	"mtvg/planner"
	"mtvg/planner/space"
)

// explain turns what the planner returned into a failure, or nil for a tour. It is the one place that
// gives the planner's errors their codes.
func (s *search) explain(plan planner.Plan, err error) error {
	p := s.Problem
	switch {
	case errors.Is(err, planner.ErrStartOffMap):
		return msg.Fail(msg.StartOffMap, "The start %.2f is off the map. Check the robot's localisation and the map's origin.", p.Start)
	case errors.Is(err, planner.ErrFinishOffMap):
		return msg.Fail(msg.FinishOffMap, "The finish %.2f is off the map. Choose another, or finish anywhere.", p.Finish.Point)
	case errors.Is(err, planner.ErrStartBlocked) && inUnknown(p):
		return msg.Fail(msg.StartBlocked, "The start %.2f is in unknown space. Map that place, or set unknown_is_free.", p.Start)
	case errors.Is(err, planner.ErrStartBlocked):
		return msg.Fail(msg.StartBlocked, "The robot cannot set out, since %v. Move it, or check robot_radius and escape.", err)
	case errors.Is(err, planner.ErrFinishBlocked):
		return msg.Fail(msg.FinishBlocked, "The tour cannot end, since %v. Choose another, or check robot_radius and escape.", err)
	case errors.Is(err, planner.ErrInvalid):
		return msg.Fail(msg.InvalidRequest, "The planner refuses the request: %v.", err)
	case err != nil:
		return msg.Fail(msg.Internal, "The planner has failed: %v.", err)
	case plan.Status.HasTour() && (len(plan.Visits) > 0 || s.Occasion == UnderWay):
		return nil
	case plan.Status == planner.Infeasible && !s.Partial:
		return msg.Fail(msg.Infeasible, "No tour meets every target: %s. Or set partial.", reason(plan))
	case plan.Status == planner.Infeasible || plan.Status == planner.Partial && plan.Stats.Stop == planner.StopDone:
		return msg.Fail(msg.Infeasible, "No target can be met: %s.", reason(plan))
	case plan.Stats.Stop == planner.StopDone:
		return msg.Fail(msg.Infeasible, "No tour was found, though none is proved impossible: %s. Set partial, or raise max_speed.", reason(plan))
	}
	hint := ""
	if plan.Reason != "" || len(plan.Skipped) > 0 {
		hint = " The planner says: " + reason(plan) + "."
	}
	return msg.Fail(msg.Timeout, "The search reached its limit (%s) without a tour. Raise time_limit, or ask for fewer targets.%s", plan.Stats.Stop, hint)
}

func inUnknown(p planner.Problem) bool {
	w := p.Space.World()
	if w.Grid == nil || w.UnknownIsFree {
		return false
	}
	cell, _ := w.Grid.At(p.Start)
	return cell == space.Unknown
}

// reason returns the planner's own, with the parameter that decides it if it speaks of windows.
func reason(plan planner.Plan) string {
	text := strings.TrimSuffix(plan.Reason, ".")
	if text == "" && len(plan.Skipped) > 0 {
		text = fmt.Sprintf("%.64q %s", plan.Skipped[0].Target, plan.Skipped[0].Reason)
	}
	if strings.Contains(text, "lengthen") {
		text += " (a moving target's window is as long as horizon)"
	}
	return text
}

// Conclude gives a tour its code and message. After a failure it keeps nothing that could be driven.
func Conclude(t msg.Tour, err error) msg.Tour {
	t.Path.Time = t.Time
	var f *msg.Failure
	if !errors.As(err, &f) {
		t.Message = fmt.Sprintf("The tour meets %d of %d targets and takes %.1f s (%s).",
			len(t.Plan.Visits), len(t.Targets), t.Plan.FinishTime-t.Time, t.Plan.Status)
		return t
	}
	t.Code, t.Message, t.Path = f.Code, f.Message, msg.Path{Frame: t.Frame, Time: t.Time}
	t.Plan.Visits, t.Plan.Trajectory, t.Plan.FinishTime = nil, nil, math.Inf(1)
	switch {
	case t.Code != msg.Infeasible && t.Code != msg.Timeout:
		t.Plan.Status = ""
	case t.Plan.Status != planner.Infeasible:
		t.Plan.Status = planner.Unknown
	}
	return t
}
