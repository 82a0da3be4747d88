package node

import (
	"cmp"
	"maps"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense/targets"
	"mtvg/planner"
	"mtvg/planner/space"
)

// mission is what the robot has been asked to do, and how far it has got. Its state moves thus:
//
//	Starting ─► Driving ─► Finished
//	    │        ▲   │
//	    │        │   ▼
//	    └──────► Waiting          and from those three to Cancelled, Preempted or Failed
//
// A finished mission stays as a standing order: if it is replanned, say for a target that comes later,
// it runs again under a new id, and those whom it has met stay met. One that a client watches does not.
type mission struct {
	id    uint64 // zero until it has begun
	state msg.MissionState

	finish    planner.Finish // never FinishAtStart, since the start moves on with each replan
	elsewhere bool           // it was planned from a given start, not from the robot
	deadline  float64        // zero for none
	watch     *watch         // nil if no client follows it
	refuge    *orb.Point     // where the tour leads instead, while the robot makes way for another

	roster
	next int // index of the tour's next visit

	// What the tour was planned from, and why and when it was last asked for.
	basis, bystanders []policy.Prediction
	params            Params
	space             *space.Space
	due               string
	tried             float64
}

// find returns an open target: as it is seen, or as it is expected if it is lost.
func (n *Node) find(m *mission, id string) (targets.Target, bool) {
	o, open := m.open[id]
	if t, seen := n.tracker.Find(id); seen && open {
		return t, true
	}
	if free := n.maps.prepared.space; o.Lost && free != nil {
		return policy.Expected(o.Target, n.clock.now, free), true
	}
	return o.Target, open
}

// wanted returns the open targets, in the order of their ids.
func (n *Node) wanted(m *mission) []targets.Target {
	all := make([]targets.Target, 0, len(m.open))
	for _, id := range slices.Sorted(maps.Keys(m.open)) {
		t, _ := n.find(m, id)
		all = append(all, t)
	}
	return all
}

// bystanders returns the live bodies that are not to be met, in the order of their ids.
func (n *Node) bystanders(m *mission) []targets.Target {
	all := slices.DeleteFunc(slices.Concat(n.tracker.All(), n.standingPeers()), func(t targets.Target) bool {
		_, open := m.open[t.ID]
		return open || t.Radius == 0
	})
	slices.SortFunc(all, func(a, b targets.Target) int { return cmp.Compare(a.ID, b.ID) })
	return all
}

// nextVisit returns the visit that the robot is on its way to. The mission may be nil.
func (m *mission) nextVisit(plan planner.Plan) (planner.Visit, bool) {
	if m == nil || m.next >= len(plan.Visits) {
		return planner.Visit{}, false
	}
	return plan.Visits[m.next], true
}

// enter moves a mission, which may be nil, to a state. It is the one place that gives out ids.
func (n *Node) enter(m *mission, state msg.MissionState) {
	if m == nil {
		return
	}
	if m.id == 0 || m.state.Ended() {
		n.missions++
		m.id = n.missions
	}
	m.state = state
}

// end ends a mission, which may be nil or have ended, with the code and the message of a tour.
func (n *Node) end(m *mission, state msg.MissionState, why msg.Tour) {
	if m == nil || m.state.Ended() {
		return
	}
	n.enter(m, state)
	end := msg.MissionEnd{ID: m.id, State: state, Time: n.clock.now, Met: m.order, Skipped: n.unmet(m, state), Code: why.Code, Message: why.Message}
	m.order = nil
	emit(n.out.MissionEnd, end)
	if m.watch != nil {
		m.watch.End(end)
	}
}

// unmet returns every target that a mission leaves if it ends in a state, with a reason. The mission may be nil.
func (n *Node) unmet(m *mission, end msg.MissionState) []planner.Skip {
	switch {
	case m == nil:
		return nil
	case end == msg.MissionFinished:
		return m.unmet(n.out.tour.Plan, "was not on the tour, or not where the tour met it")
	case end == msg.MissionFailed:
		return m.unmet(n.out.tour.Plan, "was not met before the mission failed")
	}
	return m.unmet(n.out.tour.Plan, "was not met before the mission was "+end.String())
}
