package node

import (
	"cmp"
	"slices"

	"mtvg/internal/robot/policy"
	"mtvg/planner"
)

// makeWay turns a replan into one that only leads to the refuge, if the robot has to make way.
func (n *Node) makeWay(j *job) {
	refuge, to := n.company.way.Refuge()
	if to == "" {
		return
	}
	j.refuge, j.IdleSpot, j.Previous = &refuge, nil, nil
	j.Problem.Finish, j.Problem.Deadline = planner.Finish{Kind: planner.FinishAtPoint, Point: refuge}, 0
	j.Bystanders = append(j.Bystanders, slices.DeleteFunc(j.Predictions, func(p policy.Prediction) bool { return p.Radius == 0 })...)
	j.Predictions = nil
	slices.SortFunc(j.Bystanders, func(a, b policy.Prediction) int { return cmp.Compare(a.ID, b.ID) })
}

// wayCause reports whether the robot is making way or has just been, and if so any cause to replan.
func (n *Node) wayCause(m *mission) (cause string, yields bool) {
	refuge, to := n.company.way.Refuge()
	switch {
	case to == "" && m.refuge == nil:
		return "", false
	case to == "":
		return "the way is clear", true
	case m.refuge == nil || *m.refuge != refuge || n.clock.now-m.tried >= 2*policy.RetryPeriod:
		return "making way for " + to, true
	}
	return "", true
}
