package node

import (
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
)

// Times, in seconds.
const (
	// replanPeriod is the least time between replans, and retryPeriod that after one that failed.
	replanPeriod, retryPeriod = 0.099, 0.5
	// settling is how long a new target is watched before it causes a replan, so that it has a velocity.
	settling = 0.19
	// nearFuture is the time to a visit that doubles the drift allowed to its target: a meeting that is
	// far off will be planned again many times before it matters.
	nearFuture = 5.0
)

// considerReplan marks the mission as due for a replan, if there is a cause.
func (n *Node) considerReplan(m *mission) {
	failing := n.tour.Code != OK && m.tried > 0
	if since := n.now - m.tried; since < replanPeriod || failing && since < retryPeriod {
		return
	}
	err := n.mapError()
	if err == nil {
		err = n.robot.err
	}
	switch {
	case err != nil:
		m.tried = n.now
		n.publishReplan(n.failed(err))
	case m.space == nil:
		m.due = "start"
	case failing:
		m.due = "retry"
	default:
		m.due = n.replanCause(m)
	}
}

// replanCause says how the world differs from what the tour was planned for, or returns "".
func (n *Node) replanCause(m *mission) string {
	switch {
	case m.space != n.maps.space:
		return "the map changed"
	case m.params != n.params:
		return "a parameter changed"
	}
	for _, p := range m.basis {
		if m.met[p.ID] {
			return "met " + p.ID
		}
		if _, live := n.targets.Find(p.ID); !live {
			return p.ID + " vanished"
		}
	}
	plan := n.tour.Plan
	visits := make(map[string]float64, len(plan.Visits))
	for _, v := range plan.Visits {
		visits[v.Target] = v.Time
	}
	for _, t := range n.wanted(m) {
		p, planned := findPrediction(m.basis, t.ID)
		switch {
		case !planned && t.Age < settling && len(t.Future) == 0:
		case !planned:
			return t.ID + " appeared"
		case t.Dwell != p.Dwell || t.Priority != p.Priority || !slices.Equal(t.Open, p.Open):
			return t.ID + " changed"
		case n.drifted(t, p, visits[t.ID]):
			return t.ID + " left its prediction"
		case n.now > p.exit+retryPeriod || n.now > n.tour.Time+n.params.Horizon/2 && len(t.Future) == 0 && t.Motion.Velocity != orb.Point{}:
			return t.ID + " outlasted its prediction"
		}
	}
	if v, ok := n.nextVisit(); ok {
		if _, dwelling := m.with[v.Target]; dwelling {
			return ""
		}
	}
	if !m.resting && vec.Dist(n.robot.pose.Position, plan.At(n.now)) > n.params.ReplanLag*n.params.MaxSpeed {
		return "the robot fell behind"
	}
	if v, ok := n.nextVisit(); ok && n.now > v.Time+n.params.ReplanLag {
		return v.Target + " is overdue"
	}
	return ""
}

// drifted reports whether a target is off its prediction: in a moment from now, which also sees a
// change of velocity, or at its visit if its future is known. The visit's time is zero if there is none.
func (n *Node) drifted(t targets.Target, p prediction, visit float64) bool {
	const moment = 1.0
	wait := max(visit-n.now, 0)
	allowed := n.params.ReplanDrift * (1 + wait/nearFuture)
	if len(t.Future) > 0 {
		return vec.Dist(t.At(n.now+wait).Position, p.at(n.now+wait)) > n.params.ReplanDrift
	}
	soon := max(n.now, min(n.now+moment, p.halt))
	return vec.Dist(t.At(soon).Position, p.at(soon)) > allowed
}
