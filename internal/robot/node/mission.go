package node

import (
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense/targets"
	"mtvg/planner"
	"mtvg/planner/space"
)

// maxMet bounds the ids that a mission remembers. Past it, those that are no longer seen are forgotten.
const maxMet = 100_000

// mission is what the robot has been asked to do, and how far it has got. Its state moves thus:
//
//	Starting ─► Driving ─► Finished
//	    │        ▲   │
//	    │        │   ▼
//	    └──────► Waiting          and from those three to Cancelled, Preempted or Failed
//
// A finished mission stays as a standing order: if it is replanned, say for a target that comes later,
// it runs again under a new id, and those whom it has met stay met.
type mission struct {
	id    uint64 // zero until it has begun
	state msg.MissionState

	finish    planner.Finish // never FinishAtStart, since the start moves on with each replan
	only      []string       // sorted ids; empty for all targets
	elsewhere bool           // it was planned from a given start, not from the robot

	met   map[string]bool
	order []string           // those met under this id
	with  map[string]float64 // since when the robot has been with each target that has a dwell
	next  int                // index of the tour's next visit

	// What the tour was planned from, and why and when it was last asked for.
	basis  []policy.Prediction
	params Params
	space  *space.Space
	due    string
	tried  float64
}

// wanted returns those of the live targets that are yet to be met, in the same order.
func (m *mission) wanted(live []targets.Target) []targets.Target {
	return slices.DeleteFunc(slices.Clone(live), func(t targets.Target) bool {
		_, listed := slices.BinarySearch(m.only, t.ID)
		return m.met[t.ID] || len(m.only) > 0 && !listed
	})
}

// nextVisit returns the visit that the robot is on its way to. The mission may be nil.
func (m *mission) nextVisit(plan planner.Plan) (planner.Visit, bool) {
	if m == nil || m.next >= len(plan.Visits) {
		return planner.Visit{}, false
	}
	return plan.Visits[m.next], true
}

// attend takes the wanted targets that the robot is with now, and returns those whose dwell is over.
func (m *mission) attend(now float64, near []targets.Target) (met []targets.Target) {
	with := map[string]float64{}
	for _, t := range near {
		since, ok := m.with[t.ID]
		if !ok {
			since = now
		}
		if now-since < t.Dwell {
			with[t.ID] = since
			continue
		}
		m.met[t.ID], m.order, met = true, append(m.order[max(0, len(m.order)+1-maxMet):], t.ID), append(met, t)
	}
	m.with = with
	return met
}

// enter moves a mission to a state. It is the one place that gives out ids and reports ends.
func (n *Node) enter(m *mission, state msg.MissionState) {
	if m == nil || m.state.Ended() && state.Ended() {
		return
	}
	if m.id == 0 || m.state.Ended() {
		n.missions++
		m.id = n.missions
	}
	m.state = state
	if state.Ended() {
		emit(n.out.MissionEnd, msg.MissionEnd{ID: m.id, State: state, Time: n.clock.now, Met: m.order, Skipped: n.out.tour.Plan.Skipped})
		m.order = nil
	}
}
