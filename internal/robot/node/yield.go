package node

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/policy"
	"mtvg/planner"
)

// detour returns where the robot must go in place of its tour, and why, or nil.
func (c *company) detour() (place *orb.Point, cause string) {
	if refuge, to := c.way.Refuge(); to != "" {
		return &refuge, "making way for " + to
	}
	return c.trial.Place(), "trying whether it is still stuck"
}

// makeWay turns a replan into one that only leads to the end of a detour, if there is one.
func (n *Node) makeWay(j *job) {
	refuge, _ := n.company.detour()
	if refuge == nil {
		return
	}
	j.refuge, j.IdleSpot, j.Previous = refuge, nil, nil
	j.Problem.Finish, j.Problem.Deadline = planner.Finish{Kind: planner.FinishAtPoint, Point: *refuge}, 0
	j.Bystanders = append(j.Bystanders, slices.DeleteFunc(j.Predictions, func(p policy.Prediction) bool { return p.Radius == 0 })...)
	j.Predictions = nil
	slices.SortFunc(j.Bystanders, func(a, b policy.Prediction) int { return cmp.Compare(a.ID, b.ID) })
}

// wayCause reports whether the robot is on a detour or has just been, and if so any cause to replan.
func (n *Node) wayCause(m *mission) (cause string, yields bool) {
	switch refuge, why := n.company.detour(); {
	case refuge == nil && m.refuge == nil:
		return "", false
	case refuge == nil:
		return "the way is clear", true
	case m.refuge == nil || *m.refuge != *refuge || n.clock.now-m.tried >= 2*policy.RetryPeriod:
		return why, true
	}
	return "", true
}
