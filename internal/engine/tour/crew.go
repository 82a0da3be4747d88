package tour

import (
	"math"
	"slices"

	"mtvg/internal/engine/leg"
)

// crew is a model for each robot. All list the same targets, and a robot has no nodes for one that it cannot meet.
type crew []*model

// size returns the number of targets.
func (c crew) size() int { return len(c[0].targets) }

// each returns the crew with every model changed.
func (c crew) each(change func(*model) *model) crew {
	changed := make(crew, len(c))
	for i, m := range c {
		changed[i] = change(m)
	}
	return changed
}

// own returns the crew with timers of its own, for a worker.
func (c crew) own(w *worker, searches uint8) crew {
	timers := map[*leg.Table]*leg.Timer{}
	return c.each(func(m *model) *model {
		if timers[m.legs.Table] == nil {
			timers[m.legs.Table] = m.legs.NewTimer(searches)
			timers[m.legs.Table].Steps = &w.steps
		}
		own := *m
		own.legs = timers[m.legs.Table]
		return &own
	})
}

// without returns the crew less some targets, given by their places.
func (c crew) without(drop func(target int) bool) crew {
	return c.each(func(m *model) *model {
		var kept []modelTarget
		for i, t := range m.targets {
			if !drop(i) {
				kept = append(kept, t)
			}
		}
		return m.with(kept)
	})
}

// outruns reports whether a target is ever faster than a robot that may meet it.
func (c crew) outruns(target int) bool {
	return slices.ContainsFunc(c, func(m *model) bool { return m.targets[target].fast })
}

// begins returns when the first robot starts.
func (c crew) begins() float64 {
	first := math.Inf(1)
	for _, m := range c {
		first = min(first, m.origin.open.Lo)
	}
	return first
}

// isWhole reports whether a tour meets every target.
func (c crew) isWhole(t Tour) bool { return c[0].isWhole(t) }

// follow is model.follow for the stops of every robot.
func (c crew) follow(routes [][]Stop) Tour {
	whole := Tour{Finish: math.Inf(-1), Driving: math.Inf(1)}
	for i, m := range c {
		t := m.follow(routes[i])
		if !t.Exists() {
			return None
		}
		whole.Stops, whole.Ends = append(whole.Stops, t.Stops...), append(whole.Ends, t.Finish)
		whole.Priority, whole.Finish = whole.Priority+t.Priority, max(whole.Finish, t.Finish)
	}
	return whole
}
