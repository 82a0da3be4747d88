package node

import (
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/robot/sense/tf"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// Preparing a map is slow, so obstacles that the follower has seen are taken into it at most once in
// blockedPeriod if they are in the way, and once in stalePeriod if some have gone. In seconds.
const blockedPeriod, stalePeriod = 0.25, 2.0

// unmapped is the obstacles that the follower has seen and the map lacks.
type unmapped struct {
	reported, adopted msg.Unmapped // the second is part of the planner's map
	adoptedAt         float64
}

// SetUnmapped takes the standing obstacles that the follower's lidar has seen, and keeps their slice.
func (n *Node) SetUnmapped(now float64, u msg.Unmapped) {
	n.update(now, func() {
		if err := sense.CheckUnmapped(u); err != nil {
			n.faults.note(partMap, "unmapped", err)
		} else if len(u.Centres) == 0 || tf.Name(u.Frame) == n.frame {
			n.maps.unmapped.reported = u
		}
	})
}

// adoptUnmapped takes the reported obstacles into the map, if that would change the tour.
func (n *Node) adoptUnmapped() {
	u := &n.maps.unmapped
	since := n.clock.now - u.adoptedAt
	if since < blockedPeriod || slices.Equal(u.reported.Centres, u.adopted.Centres) {
		return
	}
	known := make(map[orb.Point]bool, len(u.adopted.Centres))
	for _, c := range u.adopted.Centres {
		known[c] = true
	}
	inTheWay, kept := false, 0
	for _, c := range u.reported.Centres {
		if known[c] {
			kept++
		} else {
			inTheWay = inTheWay || passesWithin(n.out.tour.Plan.Trajectory, c, n.params.RobotRadius)
		}
	}
	const flicker = 0.8 // the share of the cells that stay while noise alone changes them
	gone := float64(kept) < flicker*float64(len(known)) || kept < len(known) && n.out.tour.Plan.Status != planner.Optimal && n.out.tour.Plan.Status != planner.Feasible
	if inTheWay || gone && since >= stalePeriod {
		u.adopted, u.adoptedAt = u.reported, n.clock.now
		n.maps.version++
	}
}

func passesWithin(trajectory []planner.Waypoint, p orb.Point, distance float64) bool {
	for i := 1; i < len(trajectory); i++ {
		a, b := trajectory[i-1].Position, trajectory[i].Position
		if vec.Dist(p, vec.Lerp(a, b, vec.Project(p, a, b))) < distance {
			return true
		}
	}
	return false
}
