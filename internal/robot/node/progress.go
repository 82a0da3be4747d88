package node

import (
	"cmp"
	"fmt"
	"math"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense"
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
	if n.mission == nil {
		return
	}
	n.reportProgress(m)
	if n.job == nil && len(n.queue) == 0 && (m.state == msg.MissionStarting || n.replans(m)) {
		n.considerReplan(m)
	}
}

func (n *Node) replans(m *mission) bool { return n.params.Replan && !m.elsewhere || m.share != nil }

// account brings a mission's roster up to the live targets.
func (n *Node) account(m *mission) {
	hasLeft := func(t targets.Target) bool { return n.predict(m, t).Exit <= n.clock.now }
	for _, s := range m.update(n.clock.now, n.params.LookTime, &n.tracker.Set, hasLeft) {
		n.out.log(msg.Info, "Skipped %q, which %s.", s.Target, s.Reason)
	}
}

// noticeMeetings reports each wanted target that the robot is with, planned or not. A lost one is given up there.
func (n *Node) noticeMeetings(m *mission) {
	now, robot := n.clock.now, n.robot.Pose
	var near []targets.Target
	for _, t := range append(n.wanted(m), n.inPassing(m)...) {
		at := t.At(robot.Time).Position
		switch {
		case vec.Dist(at, robot.Position) > n.meetingRadius(t):
		case t.Reach > 0 && m.space != nil && n.params.Hides(m.space.World(), robot.Position, sense.Disc{Centre: at, Radius: t.Radius}):
		case t.Lost:
			s := planner.Skip{Target: t.ID, Reason: fmt.Sprintf("went out of view, and was not found at %.2f, where it was expected", at)}
			m.skip(s)
			n.out.log(msg.Info, "Skipped %q, which %s.", s.Target, s.Reason)
		case t.IsOpen(now):
			near = append(near, t)
		}
	}
	for _, t := range m.attend(now, near) {
		at := t.At(robot.Time).Position
		n.out.log(msg.Info, "Met %q at %.2f.", t.ID, at)
		if m.share != nil {
			n.fleet.ledger.Add(n.fleet.ID, now, t.ID)
			n.company.headway.Excuse(now)
		}
		emit(n.out.Meeting, msg.Meeting{Frame: n.frame, Target: t.ID, Time: now, Position: at})
	}
}

// advance passes the visits that are done with, and notices the end of the tour.
func (n *Node) advance(m *mission) {
	plan, was := n.out.tour.Plan, m.next
	for ; m.next < len(plan.Visits); m.next++ {
		v := plan.Visits[m.next]
		t, open := n.find(m, v.Target)
		if open && (n.replans(m) || n.clock.now < v.Time+t.Dwell+patience) {
			break
		}
	}
	if m.next != was {
		n.out.leg(m.next, m.space)
	}
	if _, yields := n.wayCause(m); yields || len(plan.Trajectory) == 0 || m.next < len(plan.Visits) {
		return
	}
	// If replanning is on, a last meeting is followed by a new tour, and only that one's end counts.
	end := plan.Trajectory[len(plan.Trajectory)-1].Position
	if n.replans(m) && len(plan.Visits) > 0 || !n.params.HasArrived(n.robot.Pose.Position, n.robot.Velocity, end) {
		return
	}
	m.next = 0
	skipped, message := n.unmet(m, msg.MissionFinished), "The tour is finished."
	if len(skipped) > 0 {
		last := skipped[len(skipped)-1]
		message += fmt.Sprintf(" Targets not met: %d. %.64q %s.", len(skipped), last.Target, last.Reason)
	}
	n.publish(msg.Tour{
		Frame: n.frame, Time: n.clock.now, Cause: msg.MissionFinished.String(), Message: message,
		Plan: planner.Plan{FinishTime: math.Inf(1), Skipped: skipped}, Path: msg.Path{Frame: n.frame, Time: n.clock.now},
	})
	n.end(m, msg.MissionFinished, n.out.tour)
	if m.watch != nil {
		if n.job != nil && n.job.mission == m {
			n.dropJob("The mission is finished.")
		}
		n.mission = nil
	}
}

// considerReplan marks the mission as due for a replan, if there is a cause.
func (n *Node) considerReplan(m *mission) {
	now := n.clock.now
	failing := m.state == msg.MissionWaiting || m.state == msg.MissionStarting && m.tried > 0
	if since := now - m.tried; since < policy.ReplanPeriod || failing && since < policy.RetryPeriod && !n.tracker.HasBodies() {
		return
	}
	wayCause, yields := n.wayCause(m)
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
	case yields:
		m.due = wayCause
	case n.strayed(m):
		m.due = "the robot was driven from its finish"
	case m.space != n.maps.prepared.space:
		m.due = "the map changed"
	case m.params != n.params:
		m.due = "a parameter changed"
	default:
		tour := n.out.tour
		v, _ := m.nextVisit(tour.Plan)
		_, dwelling := m.with[v.Target]
		basis := policy.Basis{
			Params: n.params.Params, Predictions: m.basis, Bystanders: m.bystanders, RobotRadius: n.params.RobotRadius,
			Time: tour.Time, Plan: tour.Plan,
		}
		m.due = basis.Cause(policy.Situation{
			Time: now, Robot: n.robot.Pose.Position, Wanted: n.wanted(m), Bystanders: n.bystanders(m), Met: m.met,
			Next: m.next, Dwelling: dwelling, Resting: m.state == msg.MissionFinished,
		})
	}
}
