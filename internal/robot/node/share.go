package node

import (
	"fmt"
	"maps"
	"slices"

	"mtvg/internal/robot/fleet/ledger"
	"mtvg/internal/robot/fleet/peers"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// Member is who a robot is in a fleet. It joins one when a coordinator names it.
type Member struct {
	ID string
	// Instance must differ between two processes with one ID.
	Instance uint64
	// Finish, if not nil, is where it ends a mission of the fleet that does not say, in place of the parameter's.
	Finish *planner.Finish
}

// membership is the robot's part in a fleet's mission.
type membership struct {
	Member
	coordinator string // empty while it is in no fleet
	heard       float64
	robots      []string
	dismissed   map[string]bool // robots that the coordinator no longer names

	mission msg.FleetMission
	begun   bool // whether the robot has taken that mission up
	ledger  ledger.Ledger
	unseen  []msg.TargetRef // targets of its share that it does not see
	anyone  map[string]bool // targets of others' that it may meet in passing
}

// TakeShares takes a coordinator's message, and keeps its slices. One that does not name this robot is another fleet's.
func (n *Node) TakeShares(now float64, s msg.Shares) {
	n.update(now, func() {
		f := &n.fleet
		switch named := slices.Contains(s.Robots, f.ID); {
		case n.clock.now == 0 || n.ctx.Err() != nil || !named && s.Coordinator != f.coordinator:
			return
		case !named:
			n.endShare("The robot has been taken out of the fleet.")
			n.fleet, n.company = membership{Member: f.Member}, company{}
			return
		case s.Coordinator != f.coordinator && f.coordinator != "" && n.clock.now-f.heard < peers.SilentAfter:
			n.faults.note(partFleet, "coordinator", fmt.Errorf("both %s and %s name this robot, and the second is ignored", f.coordinator, s.Coordinator))
			return
		}
		n.enrol(s)
		if s.Frame != n.frame {
			if s.Mission.Began != 0 {
				n.faults.note(partFleet, "frame", fmt.Errorf("the fleet plans in the frame %q, and this robot in %q; give both the same map", s.Frame, n.frame))
			}
			return
		}
		for _, status := range s.Silent {
			if status.Robot != f.ID && peers.Check(status) == nil {
				n.company.peers.Recall(n.clock.now, status)
			}
		}
		n.followMission(s.Mission)
		if s.Mission.Began == f.mission.Began && !f.mission.Over {
			n.learnMeetings(s.Time, s.Met)
			n.takeShare(s)
		}
	})
}

func (n *Node) enrol(s msg.Shares) {
	f := &n.fleet
	if f.coordinator == "" {
		n.out.log(msg.Info, "Joined the fleet of %s as %q.", s.Coordinator, f.ID)
		f.dismissed = map[string]bool{}
	}
	if !slices.Equal(f.robots, s.Robots) {
		for _, id := range f.robots {
			f.dismissed[id] = true
		}
		maps.DeleteFunc(f.dismissed, func(id string, _ bool) bool { return slices.Contains(s.Robots, id) })
	}
	f.coordinator, f.heard, f.robots = s.Coordinator, n.clock.now, s.Robots
}

// followMission takes up a new mission of the fleet, as soon as the robot is located, or ends one that is over.
func (n *Node) followMission(m msg.FleetMission) {
	f := &n.fleet
	if m.Follows(f.mission) {
		if m.Began != f.mission.Began {
			f.ledger, f.begun = ledger.Ledger{}, false
		}
		f.mission, f.unseen, f.anyone = m, nil, nil
		n.endShare("The fleet's mission is over.")
	}
	if f.mission.Began == 0 || f.mission.Over || f.begun {
		return
	}
	if n.refresh(); n.robotErr != nil {
		return
	}
	r := msg.Request{Finish: f.mission.Finish}
	if r.Finish == nil && f.Finish != nil {
		r.Finish, r.FinishAt = &f.Finish.Kind, msg.Place{Position: msg.Lift(f.Finish.Point)}
	}
	n.cancel(msg.MissionPreempted, "The fleet has begun a mission.")
	f.begun = true
	if err := n.start(r); err != nil {
		n.faults.note(partFleet, "mission", err)
		return
	}
	n.mission.assign(map[string]bool{})
	n.mission.began = f.mission.Began
	met, _ := f.ledger.Met()
	for _, id := range met {
		n.mission.met[id] = f.ledger.Has(id)
	}
	n.company.headway.Excuse(n.clock.now)
}

// share returns the robot's mission if that is its share of the fleet's, and else nil.
func (n *Node) share() *mission {
	if n.mission != nil && n.mission.share != nil {
		return n.mission
	}
	return nil
}

func (n *Node) endShare(why string) {
	if m := n.share(); m != nil {
		if n.job != nil && n.job.mission == m {
			n.dropJob(why)
		}
		n.withdraw(msg.MissionCancelled, why)
	}
}

func (n *Node) takeShare(s msg.Shares) {
	m, f := n.share(), &n.fleet
	if m == nil {
		return
	}
	share := map[string]bool{}
	f.unseen, f.anyone = nil, map[string]bool{}
	for _, a := range s.Assignments {
		id, found := ledger.Resolve(&n.tracker.Set, a.Target, s.Time)
		_, open := m.open[id]
		switch {
		case a.Robot != f.ID:
			f.anyone[id] = found && a.Anyone
		case found || open:
			share[id] = true
		case a.Target.Seen:
			f.unseen = append(f.unseen, msg.TargetRef{ID: a.Target.ID})
		}
	}
	for id := range m.with { // the coordinator may not know yet that a dwell has begun
		share[id] = true
	}
	m.assign(share)
	n.account(m)
}

// learnMeetings takes what others have met, from a message of a time.
func (n *Node) learnMeetings(time float64, meetings []msg.FleetMeeting) {
	for _, id := range n.fleet.ledger.Merge(&n.tracker.Set, time, meetings) {
		if m := n.share(); m != nil {
			m.met[id] = true
			delete(m.open, id)
			delete(m.with, id)
		}
	}
}

// inPassing returns the targets of other robots that this one meets if it happens to come near.
func (n *Node) inPassing(m *mission) (all []targets.Target) {
	if m.share == nil {
		return nil
	}
	for _, t := range n.tracker.All() {
		if n.fleet.anyone[t.ID] && t.Dwell == 0 && !m.met[t.ID] && !m.share[t.ID] {
			all = append(all, t)
		}
	}
	return all
}

// describeShare puts into a status how far the robot has got with its share.
func (n *Node) describeShare(s *msg.RobotStatus) {
	m, f, live, plan := n.share(), &n.fleet, &n.tracker.Set, n.out.tour.Plan
	s.Mission, s.Met = f.mission, f.ledger.Meetings(live, s.Time)
	if m == nil {
		return
	}
	s.Finish, s.Deadline, s.Declined = m.finish, m.deadline, f.unseen
	order := slices.Sorted(maps.Keys(m.with))
	if len(order) > 0 {
		if t, open := n.find(m, order[0]); open {
			s.Dwell = n.predict(m, t).DwellLeft()
		}
	}
	for _, v := range plan.Visits {
		order = append(order, v.Target)
	}
	listed := map[string]bool{}
	for _, id := range slices.AppendSeq(order, slices.Values(slices.Sorted(maps.Keys(m.open)))) {
		if _, open := m.open[id]; open && !listed[id] {
			s.Share, listed[id] = append(s.Share, ledger.Refer(live, id, s.Time)), true
		}
	}
	for _, skip := range plan.Skipped {
		if t, open := m.open[skip.Target]; open && t.Age >= policy.Settling {
			s.Declined = append(slices.Clip(s.Declined), ledger.Refer(live, skip.Target, s.Time))
		}
	}
}

// strayed reports whether a robot that has done its share has since been driven from its finish, by a body
// that it gave way to.
func (n *Node) strayed(m *mission) bool {
	return m.share != nil && m.state == msg.MissionFinished && m.finish.Kind == planner.FinishAtPoint &&
		vec.Dist(n.robot.Pose.Position, m.finish.Point) > n.params.CaptureRadius/2
}
