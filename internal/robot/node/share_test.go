package node

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// member is a rig whose robot, r1, has been given "a" of the targets "a" and "b".
type member struct {
	*rig
	shares msg.Shares
	status msg.RobotStatus
	bodies []msg.Body
}

func newMember(t *testing.T) *member {
	m := &member{}
	m.rig = ready(t, func(_ *Params, o *Options) {
		o.Member = Member{ID: "r1"}
		o.Status = func(s msg.RobotStatus) { m.status = s }
		o.Guidance = func(g msg.Guidance) { m.bodies = g.Bodies }
	})
	m.add("b", 12, 8, 0, 0)
	m.shares = msg.Shares{
		Frame: "map", Coordinator: "/fleet", Robots: []string{"r1", "r2"}, Mission: msg.FleetMission{Began: 100},
		Assignments: []msg.Assignment{{Target: msg.TargetRef{ID: "a"}, Robot: "r1"}, {Target: msg.TargetRef{ID: "b"}, Robot: "r2"}},
	}
	m.run(0.5)
	m.tell(m.shares)
	m.wantVisits("a")
	return m
}

func (m *member) tell(s msg.Shares) {
	s.Time = m.time
	m.TakeShares(m.time, s)
	m.run(0.3)
}

// hear takes the word of r2, which stands at a place.
func (m *member) hear(at orb.Point, mission msg.FleetMission) {
	m.HearRobot(m.time, msg.RobotStatus{Frame: "map", Time: m.time, Robot: "r2", State: msg.RobotDone, Position: at, Radius: 0.3, MaxSpeed: 1, MaxAccel: 1, Mission: mission})
}

func (m *member) wantVisits(ids ...string) {
	m.Helper()
	var got []string
	for _, v := range m.last().Plan.Visits {
		got = append(got, v.Target)
	}
	if !slices.Equal(got, ids) {
		m.Fatalf("the tour meets %v, want %v: %s", got, ids, m.last().Message)
	}
}

func TestARobotObeysOnlyItsOwnCoordinatorAndUntilItIsTakenOut(t *testing.T) {
	m := newMember(t)
	m.tell(msg.Shares{Frame: "map", Coordinator: "/other", Robots: []string{"r9"}, Mission: msg.FleetMission{Began: 101}})
	m.tell(msg.Shares{Frame: "map", Coordinator: "/other", Robots: []string{"r1"}, Mission: msg.FleetMission{Began: 101}})
	m.wantVisits("a")
	m.wantReport(partFleet, "both /fleet and /other")
	m.shares.Robots = []string{"r2"}
	m.tell(m.shares)
	if m.wantVisits(); m.time-m.status.Time < 0.25 {
		t.Error("it still reports")
	}
}

func TestARequestOfItsOwnTakesARobotOutOfTheFleetsMissionUntilTheNext(t *testing.T) {
	m := newMember(t)
	m.plan(msg.Request{Targets: []string{"b"}}, msg.OK, "")
	m.tell(m.shares)
	if m.wantVisits("b"); m.status.State != msg.RobotAway {
		t.Errorf("it is %s", m.status.State)
	}
	m.shares.Mission.Began++
	m.tell(m.shares)
	m.wantVisits("a")
}

func TestARobotLearnsFromAnotherThatTheMissionIsOver(t *testing.T) {
	m := newMember(t)
	m.hear(orb.Point{18, 2}, msg.FleetMission{Began: 100, Over: true})
	m.tell(m.shares) // an old one, come late
	m.wantVisits()
}

func TestASilentRobotIsInTheWayUntilItLeavesTheFleet(t *testing.T) {
	m := newMember(t)
	m.shares.Silent = []msg.RobotStatus{{Frame: "map", Time: 50, Robot: "r2", Position: orb.Point{7, 5}, Radius: 0.3, MaxSpeed: 1, MaxAccel: 1}}
	m.tell(m.shares) // it fell silent before this robot could hear it
	if len(m.bodies) != 1 || m.bodies[0].Braking != 1 || passesWithin(m.last().Plan.Trajectory, orb.Point{7, 5}, 0.56) {
		t.Fatalf("the bodies are %v, and the tour %v", m.bodies, m.last().Plan.Trajectory)
	}
	m.shares.Robots, m.shares.Silent = []string{"r1"}, nil
	if m.tell(m.shares); len(m.bodies) > 0 || !passesWithin(m.last().Plan.Trajectory, orb.Point{7, 5}, 0.01) {
		t.Errorf("the bodies are %v, and the tour %v", m.bodies, m.last().Plan.Trajectory)
	}
}

func TestATourGoesRoundARobotThatStands(t *testing.T) {
	m := newMember(t)
	m.hear(orb.Point{3.5, 5}, m.shares.Mission)
	if m.run(0.3); passesWithin(m.last().Plan.Trajectory[:3], orb.Point{3.5, 5}, 0.56) {
		t.Errorf("the tour is %v", m.last().Plan.Trajectory)
	}
}

func TestARobotThatDwellsComesBeforeOneThatDrives(t *testing.T) {
	m := newMember(t)
	driving := m.status.Precedence
	delete(m.movers, "a")
	for m.at = (orb.Point{12, 5}); m.time < 103; m.run(0.1) {
		m.Observe(m.time, "targets", msg.Observation{ID: "a", Time: m.time, Position: msg.Lift(m.at), Dwell: 9})
	}
	if m.status.Dwell == 0 || m.status.Precedence <= driving {
		t.Errorf("it had %d, and says %+v", driving, m.status)
	}
}

func TestARobotThatIsDrivenFromItsFinishGoesBack(t *testing.T) {
	m := newMember(t)
	m.shares.Assignments = nil
	m.tell(m.shares)
	home := m.at
	for m.run(1); m.at[0] < home[0]+1; m.run(0.1) {
		m.at[0] += 0.05
	}
	m.drives = true
	if m.run(3); vec.Dist(m.at, home) > 0.2 {
		t.Errorf("it stays at %.2f", m.at)
	}
}

func TestIdleRobotsWaitAtDifferentPartsOfTheTraffic(t *testing.T) {
	m := newMember(t)
	m.shares.Assignments, m.shares.Mission = nil, msg.FleetMission{Began: 101, Finish: new(planner.FinishAnywhere)}
	for _, id := range []string{"c", "d", "e"} {
		m.add(id, 1, 2, 2, 0)
		m.run(9)
		delete(m.movers, id)
	}
	m.run(3)
	m.hear(orb.Point{18, 8}, m.shares.Mission)
	m.tell(m.shares)
	m.hear(orb.Point{18, 8}, m.shares.Mission)
	if plan := m.last().Plan; len(plan.Trajectory) == 0 || vec.Dist(plan.At(plan.FinishTime), orb.Point{5.5, 2}) > 1.5 {
		t.Errorf("the tour is %.1f", plan.Trajectory)
	}
}
