package reach

import (
	"math"

	"mtvg/internal/engine/geom"
)

// end is the target of a route's first stop and of its last.
const end = -1

// stop is a meeting for which a route turns or waits. Its times are estimates, which know nothing of bodies.
type stop struct {
	target int
	entry  entry
	offset geom.Vec // of the robot from the target

	// The rest follows from the stop before.
	slot        *slot
	time, leave float64
	at, from    geom.Vec // where the visit begins, and where it ends
	origin      geom.Vec // where the leg to it begins
	travel      float64  // the leg's time, less any wait at its end
	idle        float64  // that wait
	bend        *bend
	stand, exit *stand // for at and for from; nil without walls
	// fixed is set if the leg is the same at any time. checked is set once the targets that it passes are known to be passed.
	fixed, checked bool
	// slack is about how much later it could begin, with every later stop still made.
	slack float64
}

// towards returns the first place that the leg to a stop makes for.
func (s *stop) towards() geom.Vec {
	if s.bend != nil {
		return s.bend.first
	}
	return s.at
}

// lastTurn returns the place from which the robot drives straight to a stop, and when it gets there.
func (a *atlas) lastTurn(before *stop, b *bend) (geom.Vec, float64) {
	if b == nil {
		return before.from, before.leave
	}
	return b.last, before.leave + before.from.Dist(b.first)*a.pace + b.took
}

// meet times a stop after another, and reports whether it can be made.
func (a *atlas) meet(before, s *stop) bool {
	if s.fixed && s.origin == before.from {
		return a.shift(before, s)
	}
	a.steps++
	if s.target == end {
		return a.meetFinish(before, s)
	}
	t := &a.targets[s.target]
	for k := t.alive(s.entry.slot, before.leave); k < len(t.slots); k++ {
		if a.meetIn(before, s, t, &t.slots[k]) {
			s.fixed = len(t.slots) == 1 && len(s.slot.Stay) == 1 && s.slot.in.Still()
			return true
		}
		a.steps++
		if t.slots[k].fast && k > s.entry.slot+tuning.mostSliced {
			break
		}
	}
	return false
}

// shift is meet for a leg that has only moved in time.
func (a *atlas) shift(before, s *stop) bool {
	there := before.leave + s.travel
	if s.target == end {
		s.time, s.leave = there, there
		return there <= a.Deadline+timeSlack
	}
	s.time = there
	if there < s.slot.Times.Lo {
		s.time = s.slot.Times.Lo
	}
	s.idle, s.leave = s.time-there, s.time+a.targets[s.target].Dwell
	return s.time <= s.slot.Times.Hi+timeSlack
}

func (a *atlas) meetFinish(before, s *stop) bool {
	s.at, s.bend = before.from, nil
	if a.Finish != nil {
		s.at = a.Finish.At(0)
		if a.walled {
			s.bend = a.between(before.exit, s.stand)
		}
	}
	turn, time := a.lastTurn(before, s.bend)
	s.origin, s.from, s.travel, s.fixed, s.checked = before.from, s.at, time+turn.Dist(s.at)*a.pace-before.leave, true, false
	return a.shift(before, s) && !math.IsInf(s.time, 1)
}

// approach is one way to make a stop.
type approach struct {
	time   float64
	offset geom.Vec
	bend   *bend
	stand  *stand
}

// meetIn is meet in one slot. It changes the stop only if it succeeds.
func (a *atlas) meetIn(before, s *stop, t *target, in *slot) bool {
	times := in.Times
	if in.fast {
		times.Lo = max(times.Lo, s.entry.time)
	}
	way := approach{offset: s.offset}
	if in.fast && t.Dwell > 0 {
		way.offset = a.ahead(t, in, way.offset, max(times.Lo, before.leave))
	}
	if !a.catch(before, t, in, times, &way) {
		return false
	}
	if (a.walled || !in.open) && !a.goRound(before, s, in, times, &way) {
		return false
	}
	at, leave := in.in.At(way.time).Add(way.offset), way.time+t.Dwell
	from, exit := at, way.stand
	if t.Dwell > 0 {
		centre := in.out.At(leave)
		from = at.Add(centre.Add(way.offset).Sub(at).Limit(a.Speed * t.Dwell))
		if in.fast && from.Dist(centre) > t.Reach+reachSlack {
			return false
		}
		if a.walled && from != at {
			exit = nearestStand(a.standsAt(s.target, in, centre), from, exit)
		}
	}
	turn, time := a.lastTurn(before, way.bend)
	there := min(time+turn.Dist(at)*a.pace, way.time)
	s.checked = s.checked && s.origin == before.from && s.at == at
	s.slot, s.offset, s.bend, s.stand, s.exit = in, way.offset, way.bend, way.stand, exit
	s.time, s.leave, s.at, s.from, s.origin = way.time, leave, at, from, before.from
	s.travel, s.idle = there-before.leave, way.time-there
	return true
}

// ahead returns an offset, on the side of the one given, from which a target that is faster than
// the robot passes it during the dwell and stays within reach.
func (a *atlas) ahead(t *target, in *slot, offset geom.Vec, time float64) geom.Vec {
	moved := in.out.At(time + t.Dwell).Sub(in.in.At(time))
	lag := moved.Sub(moved.Limit(a.Speed * t.Dwell))
	if offset.Sub(lag).Len() <= t.Reach {
		return offset
	}
	across, room := lag.Unit().Left(), math.Sqrt(max(t.Reach*t.Reach-lag.Dot(lag)/4, 0))
	return lag.Scale(0.5).Add(across.Scale(math.Copysign(0.99*room, offset.Dot(across)))).Limit(t.Reach)
}

// catch times an approach. If its offset comes too late for the last chance, it takes the nearest.
func (a *atlas) catch(before *stop, t *target, in *slot, times geom.Range, way *approach) bool {
	turn, time := a.lastTurn(before, way.bend)
	if math.IsInf(time, 1) {
		return false
	}
	times.Hi += timeSlack
	met := in.in.Beside(way.offset).Catch(turn, time, a.Speed, 0).Intersect(times)
	if met.Empty() && in.closes == in.Times.Hi {
		if met = in.in.Catch(turn, time, a.Speed, t.Reach+reachSlack/4).Intersect(times); !met.Empty() {
			way.offset = turn.Sub(in.in.At(met.Lo)).Limit(t.Reach)
		}
	}
	way.time = met.Lo
	return !met.Empty()
}

// goRound makes a straight approach into one that minds the walls. Where the target is out of
// sight, it looks again later.
func (a *atlas) goRound(before, s *stop, in *slot, times geom.Range, way *approach) bool {
	t := &a.targets[s.target]
	stands := a.standsAt(s.target, in, in.in.At(way.time))
	for pause := 0.0; stands == nil; pause *= 2 {
		if in.in.Still() || times.Lo >= times.Hi {
			return false
		}
		pause = max(pause, min(a.cell/in.in.Velocity.Len(), (times.Hi-way.time)/4)/2, timeSlack)
		times.Lo = min(max(way.time, times.Lo)+pause, times.Hi)
		stands = a.standsAt(s.target, in, in.in.At(times.Lo))
		a.steps++
	}
	a.steps++
	straight, centre := *way, in.in.At(max(way.time, times.Lo))
	way.time = math.Inf(1)
	for _, stand := range stands {
		other := approach{offset: straight.offset, stand: stand}
		if a.walled {
			other.bend = a.between(before.exit, stand)
		}
		if stand.beside && stand != s.stand {
			other.offset = stand.at.Sub(centre).Limit(t.Reach)
		}
		if a.catch(before, t, in, times, &other) && other.time < way.time {
			*way = other
		}
	}
	return !math.IsInf(way.time, 1)
}

// nearestStand returns the stand nearest to a point, or the fallback if there is none.
func nearestStand(stands []*stand, p geom.Vec, fallback *stand) *stand {
	for i, s := range stands {
		if i == 0 || s.at.Dist(p) < fallback.at.Dist(p) {
			fallback = s
		}
	}
	return fallback
}
