package policy

import (
	"mtvg/planner"
	"mtvg/planner/space"
)

// Windows returns the windows in which a robot under way would plan to meet the target.
func (p Prediction) Windows(now float64, params Params, free *space.Space) []planner.Window {
	return p.Restrict(p.halting(now, params, free))
}
