package node

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/robot/fleet/peers"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// ownStatus returns what the robot tells its fleet, as if it made way for nobody.
func (n *Node) ownStatus() msg.RobotStatus {
	c, m, p := &n.company, n.mission, n.params
	s := msg.RobotStatus{
		Frame: n.frame, Time: n.robot.Pose.Time, Robot: n.fleet.ID, Instance: n.fleet.Instance, Finish: planner.Finish{Kind: planner.FinishAnywhere},
		Position: n.robot.Pose.Position, Velocity: n.robot.Velocity,
		PositionError: n.robot.Error, Radius: p.RobotRadius, MaxSpeed: p.MaxSpeed, MaxAccel: p.MaxAccel,
	}
	n.describeShare(&s)
	errand := peers.Resting
	if m != nil {
		s.Route = n.route(m, s.Position)
		if _, visits := m.nextVisit(n.out.tour.Plan); len(m.with) > 0 {
			errand = peers.Dwelling
		} else if visits {
			errand = peers.Driving
		} else if m.finish.Kind == planner.FinishAtPoint && planar.Length(orb.LineString(s.Route)) > p.CaptureRadius/2 {
			errand = peers.Homing(s, c.present)
		}
	}
	s.Precedence = peers.Precedence(errand, slices.Index(n.fleet.robots, n.fleet.ID))
	c.headway.Watch(s, n.robot.Pose.Yaw, n.shouldMove(m, peers.Patience(s)), peers.Queues(s, c.present) || n.awaits(m) || n.pauses())
	s.Standing = c.headway.Standing(s.Time)
	switch {
	case m == nil:
		s.State = msg.RobotParked
	case c.headway.Stuck() && m.share != nil:
		s.State = msg.RobotStuck
	case m.share == nil:
		s.State = msg.RobotAway
	case m.state == msg.MissionFinished:
		s.State = msg.RobotDone
	default:
		s.State = msg.RobotWorking
	}
	return s
}

// route returns the tour from a position to the end of its next visit. It outlasts a replan that fails for a moment.
func (n *Node) route(m *mission, from orb.Point) []orb.Point {
	const corners = 200
	c, plan, now := &n.company, n.out.tour.Plan, n.clock.now
	if len(plan.Trajectory) == 0 {
		if m.state == msg.MissionWaiting && now-c.routed < 2*policy.RetryPeriod {
			return c.status.Route
		}
		return nil
	}
	c.routed = now
	end := plan.FinishTime
	if v, ok := m.nextVisit(plan); ok {
		end = v.Time + m.open[v.Target].Dwell
	}
	route := []orb.Point{from}
	for _, w := range plan.Trajectory {
		if now < w.Time && w.Time < end {
			route = append(route, w.Position)
		}
	}
	route = slices.Compact(append(route, plan.At(end)))
	return route[:min(len(route), corners)]
}

// shouldMove reports whether the robot's tour takes it somewhere within some seconds, or it needs one and has none.
func (n *Node) shouldMove(m *mission, seconds float64) bool {
	plan := n.out.tour.Plan
	switch {
	case m == nil || len(m.with) > 0:
		return false
	case len(plan.Trajectory) == 0:
		return m.state == msg.MissionWaiting
	}
	return vec.Dist(plan.At(n.clock.now+seconds), n.robot.Pose.Position) > max(peers.Stride, n.params.CaptureRadius/2)
}

// pauses reports whether the tour waits just now. Each replan may put its end off, for as long as a robot stands in the way.
func (n *Node) pauses() bool {
	plan, now := n.out.tour.Plan, n.clock.now
	return len(plan.Trajectory) > 0 && now < plan.FinishTime && plan.At(now) == plan.At(now+policy.ReplanPeriod)
}

// awaits reports whether the next target is near and coming nearer, so that the follower may choose to stand.
func (n *Node) awaits(m *mission) bool {
	const soon = 3.0 // seconds: as far as the follower looks ahead
	v, ok := m.nextVisit(n.out.tour.Plan)
	if !ok {
		return false
	}
	t, _ := n.find(m, v.Target)
	a, b, robot := t.At(n.clock.now).Position, t.At(n.clock.now+soon).Position, n.robot.Pose.Position
	return vec.Dist(robot, vec.Lerp(a, b, vec.Project(robot, a, b))) <= n.meetingRadius(t)
}

func (n *Node) fleetReport() msg.Diagnostic {
	c, f := &n.company, &n.fleet
	d := msg.Diagnostic{Name: partFleet, Message: fmt.Sprintf("The robot is %s.", c.status.State), Values: [][2]string{
		n.clock.age(f.heard, true), {"coordinator", f.coordinator}, {"other robots", strconv.Itoa(len(c.present))},
		{"share", strconv.Itoa(len(c.status.Share))}, {"making way for", c.status.YieldsTo},
	}}
	if c.status.State == msg.RobotStuck {
		d.Level = msg.Warn
	} else if n.clock.now-f.heard > peers.SilentAfter {
		d.Level, d.Message = msg.Warn, "The coordinator is silent. The robot carries on with its share."
	}
	return d
}
