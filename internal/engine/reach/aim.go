package reach

import "mtvg/internal/engine/geom"

// aim returns about the best offset for a stop between its neighbours, by Weiszfeld's iteration.
func (a *atlas) aim(before, s, after *stop) geom.Vec {
	t := &a.targets[s.target]
	turn, _ := a.lastTurn(before, s.bend)
	p, q := turn.Sub(s.slot.in.At(s.time)), after.towards().Sub(s.slot.out.At(s.leave))
	if after.target == end && a.Finish == nil {
		return t.outside(p.Limit(t.Reach), p)
	}
	if s.idle > 0 {
		return t.outside(q.Limit(t.Reach), q)
	}
	x := geom.Closest(geom.Vec{}, p, q)
	if x.Dot(x) <= t.Reach*t.Reach {
		return t.outside(x, q.Sub(p))
	}
	x = x.Limit(t.Reach)
	for range tuning.aimRounds {
		// Each leg pulls by its length, less what the target's own motion along it takes off.
		in, out := x.Sub(p), q.Sub(x)
		toP, toQ := a.Speed*in.Len()-s.slot.in.Velocity.Dot(in), a.Speed*out.Len()-s.slot.out.Velocity.Dot(out)
		if !(toP > 0 && toQ > 0) {
			break
		}
		x = p.Lerp(q, toP/(toP+toQ)).Limit(t.Reach)
	}
	return t.outside(x, q.Sub(p))
}

// slide moves a stop to a better offset, if that gets the robot to the next one sooner. Both must be timed.
func (a *atlas) slide(before, s, after *stop) {
	t := &a.targets[s.target]
	if t.Reach == 0 {
		return
	}
	a.steps++
	offset := a.aim(before, s, after)
	if !s.slot.open {
		centre := s.slot.in.At(s.time)
		fits := func() bool {
			a.steps += 3
			return s.stand.node.MaySee(centre.Add(offset)) && (!s.stand.beside || a.seesAt(t, s.slot, centre.Add(offset), centre))
		}
		for tries := 0; !fits(); tries++ {
			if tries == 2 {
				return
			}
			offset = offset.Lerp(s.offset, 0.5)
		}
	}
	if offset == s.offset {
		return
	}
	moved, next := *s, *after
	moved.offset, moved.fixed = offset, false
	if a.meet(before, &moved) && a.meet(&moved, &next) && next.time-next.idle < after.time-after.idle+timeSlack {
		*s, *after = moved, next
	}
}
