package ledger

import (
	"strings"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
)

// How far apart, in metres, two nodes' estimates of one thing may lie: if its id agrees, and if it does not.
// They are the gates with which a node joins reports to its own tracks.
const namedGate, unnamedGate = 1.0, 0.25

// Refer names a target to other nodes, in a message of a time.
func Refer(live *targets.Set, id string, time float64) msg.TargetRef {
	if t, seen := live.Find(id); seen {
		return msg.TargetRef{ID: id, Seen: true, Position: t.At(time).Position}
	}
	return msg.TargetRef{ID: id}
}

// Resolve returns the name of the live target that another node means, in a message of a time. If there
// is none it reports false, with the name that the target would have, or "" if that cannot be known.
func Resolve(live *targets.Set, ref msg.TargetRef, time float64) (id string, found bool) {
	if !strings.HasPrefix(ref.ID, "unnamed-") { // which each node numbers for itself
		t, known := live.Named(ref.ID)
		if known && (!ref.Seen || vec.Dist(t.At(time).Position, ref.Position) <= namedGate) {
			return t.ID, true
		}
		if !known {
			id = ref.ID
		}
	}
	nearest := unnamedGate
	for _, t := range live.All() {
		if distance := vec.Dist(t.At(time).Position, ref.Position); ref.Seen && !t.Obstacle && distance < nearest {
			id, found, nearest = t.ID, true, distance
		}
	}
	return id, found
}
