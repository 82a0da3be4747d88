package reach

import "mtvg/internal/engine/geom"

// passes reports whether the leg to a stop meets a target in passing, and if so, how.
func (a *atlas) passes(number int, before, s *stop) (appointment, bool) {
	t := &a.targets[number]
	if s.bend != nil {
		return appointment{}, false
	}
	for k := t.alive(0, before.leave); k < len(t.slots) && t.slots[k].Times.Lo <= s.time; k++ {
		in := &t.slots[k]
		there := before.leave + s.travel
		robot := geom.Between(before.from, before.leave, s.at, there)
		for range 2 { // the drive, and the wait at its end
			if during := robot.During.Intersect(in.Times); !during.Empty() {
				relative := robot.From(in.in.Over(during))
				time := relative.Nearest()
				offset := relative.At(time)
				if offset.Dot(offset) <= (t.Reach+reachSlack/10)*(t.Reach+reachSlack/10) && a.seesAt(t, in, robot.At(time), in.in.At(time)) {
					return appointment{target: number, slot: in, time: time, arrive: offset, leave: offset}, true
				}
			}
			if s.idle == 0 {
				break
			}
			robot = geom.Between(s.at, there, s.at, s.time)
		}
	}
	return appointment{}, false
}

// passed is passes without the how, and quicker for a timeless target.
func (a *atlas) passed(number int, before, s *stop) bool {
	if t := &a.targets[number]; t.timeless {
		centre := t.slots[0].in.Position
		gap := geom.Closest(centre, before.from, s.at).Sub(centre)
		if near := gap.Dot(gap) <= t.Reach*t.Reach; !near || t.slots[0].open {
			return near && s.bend == nil
		}
	}
	a.steps++
	_, ok := a.passes(number, before, s)
	return ok
}
