package node

import (
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense"
	"mtvg/internal/vec"
)

// adoptStanding tells the preparer of the standing targets with bodies, which a costmap may have marked, once
// one has come to a place of which it does not know.
func (n *Node) adoptStanding() {
	if !n.params.IsCostmap() || n.maps.busy {
		return
	}
	var standing []sense.Disc
	news := false
	for _, t := range n.tracker.All() {
		if t.Radius > 0 && !t.Obstacle && t.Motion.Velocity == (orb.Point{}) && t.Age >= blockedPeriod {
			standing = append(standing, sense.Disc{Centre: t.Motion.Position, Radius: t.Radius})
			news = news || !slices.ContainsFunc(n.maps.standing, func(d sense.Disc) bool {
				return vec.Dist(d.Centre, t.Motion.Position) < min(sense.CoreRadius, d.Radius/2)
			})
		}
	}
	if news || len(standing) < len(n.maps.standing) {
		n.maps.standing = standing
		n.maps.version++
	}
}
