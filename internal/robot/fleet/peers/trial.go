package peers

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner/space"
)

// Trial gives a robot that is stuck, and has nowhere to go, a place nearby to try for. Only by driving can it find that
// it is free, and until then the others have it on their maps, where it may close their only way. The zero Trial is ready.
type Trial struct {
	place  *orb.Point
	chosen float64
	count  int
}

// Place returns where the robot should try to go, or nil.
func (t *Trial) Place() *orb.Point { return t.place }

// Update takes the robot's status, and whether its tour is finished. It tries each direction in turn, since any one may be what is blocked.
func (t *Trial) Update(self msg.RobotStatus, finished bool, all []Peer, free *space.Space) {
	const directions, turn = 8, 3 * math.Pi / 4
	if self.State != msg.RobotStuck || t.place != nil && self.Time-t.chosen > tuning.giveUp {
		t.place, t.chosen = nil, self.Time // for a moment, in which it may plan for a target instead
	}
	if t.place != nil || self.Time-t.chosen < tuning.stall || !finished {
		return
	}
	for range directions {
		t.count++
		aim := vec.Add(self.Position, vec.Rotate(orb.Point{3 * Stride, 0}, turn*float64(t.count)))
		q, ok := free.Nearest(aim, Stride)
		if ok && !slices.ContainsFunc(all, func(p Peer) bool { return vec.Dist(p.Position, q) < apart(self, p) }) {
			t.place, t.chosen = &q, self.Time
			return
		}
	}
}
