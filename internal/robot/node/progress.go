package node

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// patience is how long after its time, in seconds, a visit that will not be replanned is given up.
const patience = 3.0

// watchMission does a tick's work for the mission.
func (n *Node) watchMission() {
	m := n.mission
	if m == nil {
		return
	}
	if n.robotErr == nil {
		n.noticeMeetings(m)
		n.advance(m)
	}
	n.out.nextTarget(n.nextTarget())
	if n.job == nil && len(n.queue) == 0 && (m.state == msg.MissionStarting || n.replans(m)) {
		n.considerReplan(m)
	}
}

func (n *Node) replans(m *mission) bool { return n.params.Replan && !m.elsewhere }

// noticeMeetings reports each wanted target that the robot is with, planned or not.
func (n *Node) noticeMeetings(m *mission) {
	now, robot := n.clock.now, n.robot.Pose
	near := slices.DeleteFunc(m.wanted(n.tracker.All()), func(t targets.Target) bool {
		return vec.Dist(t.At(robot.Time).Position, robot.Position) > n.params.MeetingRadius(t) || !t.IsOpen(now)
	})
	for _, t := range m.attend(now, near) {
		at := t.At(robot.Time).Position
		n.out.log(msg.Info, "Met %q at %.2f.", t.ID, at)
		emit(n.out.Meeting, msg.Meeting{Frame: n.frame, Target: t.ID, Time: now, Position: at})
	}
	if len(m.met) > maxMet {
		maps.DeleteFunc(m.met, func(id string, _ bool) bool {
			_, live := n.tracker.Find(id)
			return !live
		})
	}
}

// advance passes the visits that are done with, and notices the end of the tour.
func (n *Node) advance(m *mission) {
	plan, was := n.out.tour.Plan, m.next
	for ; m.next < len(plan.Visits); m.next++ {
		v := plan.Visits[m.next]
		t, live := n.tracker.Find(v.Target)
		if live && !m.met[v.Target] && (n.replans(m) || n.clock.now < v.Time+t.Dwell+patience) {
			break
		}
	}
	if m.next != was {
		n.out.leg(n.frame, m.next)
	}
	if len(plan.Trajectory) == 0 || m.next < len(plan.Visits) {
		return
	}
	// If replanning is on, a last meeting is followed by a new tour, and only that one's end counts.
	end := plan.Trajectory[len(plan.Trajectory)-1].Position
	if n.replans(m) && len(plan.Visits) > 0 || !n.params.HasArrived(n.robot.Pose.Position, n.robot.Velocity, end) {
		return
	}
	m.next = 0
	n.publish(msg.Tour{
		Frame: n.frame, Time: n.clock.now, Cause: msg.MissionFinished.String(), Message: "The tour is finished.",
		Plan: planner.Plan{FinishTime: math.Inf(1), Skipped: plan.Skipped}, Path: msg.Path{Frame: n.frame},
	})
	n.enter(m, msg.MissionFinished)
}

// considerReplan marks the mission as due for a replan, if there is a cause.
func (n *Node) considerReplan(m *mission) {
	now := n.clock.now
	failing := m.state == msg.MissionWaiting || m.state == msg.MissionStarting && m.tried > 0
	if since := now - m.tried; since < policy.ReplanPeriod || failing && since < policy.RetryPeriod {
		return
	}
	switch err := cmp.Or(n.maps.check(n.frame), n.robotErr); {
	case err != nil:
		m.tried = now
		if m.state != msg.MissionStarting {
			n.enter(m, msg.MissionWaiting)
		}
		n.publishReplan(n.failed(err))
	case m.state == msg.MissionStarting:
		m.due = "start"
	case failing:
		m.due = "retry"
	case m.space != n.maps.prepared.space:
		m.due = "the map changed"
	case m.params != n.params:
		m.due = "a parameter changed"
	default:
		tour := n.out.tour
		v, _ := m.nextVisit(tour.Plan)
		_, dwelling := m.with[v.Target]
		m.due = policy.Basis{Params: n.params.Params, Predictions: m.basis, Time: tour.Time, Plan: tour.Plan}.Cause(policy.Situation{
			Time: now, Robot: n.robot.Pose.Position, Wanted: m.wanted(n.tracker.All()), Met: m.met,
			Next: m.next, Dwelling: dwelling, Resting: m.state == msg.MissionFinished,
		})
	}
}
