package tour

import (
	"slices"

	"mtvg/internal/engine/geom"
)

// neighbourhood is a target's candidate lists. Targets move, and come and go, so it is found anew after some uses.
type neighbourhood struct {
	met    []int32 // the nearest visits, nearest first
	absent []int32 // the nearest targets that were left out
	uses   int     // that are left
}

// whereabouts returns the place of a target at the moment nearest to a time, from then on if it can, and that moment.
func (m *model) whereabouts(t *modelTarget, time float64) (geom.Vec, float64) {
	if t.still {
		return t.nodes[0].point, t.open.Clamp(time)
	}
	k := 0
	for k < len(t.nodes)-1 && t.nodes[k].open.Hi < time {
		k++
	}
	n := &t.nodes[k]
	time = n.open.Clamp(time)
	if n.still {
		return n.point, time
	}
	return m.problem.WindowNodes[n.arrival].At(time), time
}

// able returns the model of some robot that can meet a target.
func (c crew) able(target int32) *model {
	return c[slices.IndexFunc(c, func(m *model) bool { return len(m.targets[target].nodes) > 0 })]
}

func (s *localSearch) Near(target int32) (met, absent []int32) {
	h := s.near(target)
	return h.met, h.absent
}

// near returns a target's neighbourhood. A visit is as near as the target is to it at the visit's time.
func (s *localSearch) near(target int32) *neighbourhood {
	h := &s.neighbourhoods[target]
	if h.uses--; h.uses >= 0 {
		return h
	}
	m := s.able[target]
	t := &m.targets[target]
	time := t.open.Lo
	if s.visits[target].node != nil {
		time = s.visits[target].time
	}
	here, time := m.whereabouts(t, time)
	metres := annealingTuning.timeApart * m.problem.Speed
	score := func(a, b geom.Vec, wait float64) float64 {
		step := a.Sub(b)
		return step.Dot(step) + wait*wait*metres*metres
	}
	met, left := &s.rankings[0], &s.rankings[1]
	met.Reset(h.met)
	left.Reset(h.absent)
	for i := range s.size {
		switch v := &s.visits[i]; {
		case i == target:
		case v.route != absent || v.node != nil && s.stamps[i] == s.move:
			at, then := m.whereabouts(t, v.time)
			met.Add(score(at, v.at, then-v.time), i, annealingTuning.neighbours)
		default:
			at, then := s.able[i].whereabouts(&s.able[i].targets[i], time)
			left.Add(score(at, here, then-time), i, annealingTuning.absentNeighbours)
		}
	}
	h.met, h.absent, h.uses = met.Items, left.Items, annealingTuning.listUses+int(s.size)/annealingTuning.targetsPerUse
	s.steps += int(s.size) / estimatesPerStep
	return h
}
