package reach

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
)

// goal is one way to end a leg: a point that keeps an offset from the target, or stands within its reach.
type goal struct {
	node  *leg.WindowNode
	slot  *slot // nil for the finish
	times geom.Range
	// leave, if set, is the offset at which the dwell is meant to end.
	leave *geom.Vec
	// estimate is the score by a straight line from the state that is being expanded.
	estimate float64
}

// addGoals appends the goals of a point that moves, or stands, during some times.
func (d *driver) addGoals(goals []goal, s *slot, point geom.Motion, times geom.Range, leave *geom.Vec) []goal {
	if times.Empty() {
		return goals
	}
	d.spend(placeSteps)
	for _, node := range leg.Cut(d.Graph, point.At(times.Lo), point.Velocity, times) {
		if d.Start.Connected(node) {
			goals = append(goals, goal{node: node, slot: s, times: node.During, leave: leave})
		}
	}
	return goals
}

// plannedGoals returns the goals at the appointment's own offset, in one slot. The robot can follow
// a slower target, so it meets that as soon as it can.
func (d *driver) plannedGoals(s *slot) []goal {
	goals, known := d.planned[s]
	if !known {
		a, times := d.appointment, s.Times
		if s.fast && s == a.slot {
			times.Lo = times.Clamp(a.time)
		}
		goals = d.addGoals(nil, s, s.in.Beside(a.arrive), times, &a.leave)
		d.planned[s] = goals
	}
	return goals
}

// otherGoals returns goals on every side of the leg's target, in one of its slots.
func (d *driver) otherGoals(s *slot, now float64) []goal {
	if goals, known := d.others[s]; known {
		return goals
	}
	t, a := d.target, d.appointment
	var goals []goal
	add := func(offset geom.Vec) { goals = d.addGoals(goals, s, s.in.Beside(offset), s.Times, nil) }
	add(a.arrive)
	heading := cmp.Or(a.arrive.Unit(), geom.Vec{X: 1})
	for k := 0; k < d.sides && t.Reach > 0; k++ {
		angle := 2 * math.Pi / float64(d.sides)
		add(heading.Turn(angle * float64(k)).Scale(t.Reach * (1 - tuning.bodyMargin/10)))
		if k%2 == 0 && (!s.open || s.fast) {
			add(heading.Turn(angle * (float64(k) + 0.5)).Scale((t.Reach + t.Keep) / 2))
		}
	}
	if !s.open && t.Reach > 0 {
		if t.Keep == 0 {
			add(geom.Vec{})
		}
		time := s.Times.Clamp(max(a.time, now))
		goals = d.addWallGoals(goals, s, time)
		if middle := s.Times.At(0.5); len(goals) == 0 && !s.in.Still() {
			goals = d.addWallGoals(goals, s, middle)
		}
	}
	d.others[s] = goals
	return goals
}

// addWallGoals appends goals that stand on the walls, apart from each other, and see the target at a time.
func (d *driver) addWallGoals(goals []goal, s *slot, time float64) []goal {
	t, centre := d.target, s.in.At(time)
	spots := slices.DeleteFunc(d.wallSpots(t, centre), func(p geom.Vec) bool { return p.Dist(centre) < t.Keep })
	var taken []geom.Vec
	for i := 0; i < len(spots) && len(taken) < d.sides; i += 1 + i/tuning.spotsTried {
		spot := spots[i]
		if slices.ContainsFunc(taken, func(p geom.Vec) bool { return p.Dist(spot) < 2*t.Reach/float64(d.sides) }) || !d.seesAt(t, s, spot, centre) {
			continue
		}
		taken = append(taken, spot)
		within := s.in.Beside(spot.Scale(-1)).Within(t.Reach + reachSlack/2)
		goals = d.addGoals(goals, s, still(spot), within.Intersect(s.Times), nil)
	}
	return goals
}

// stay returns the state at the end of the dwell that begins in another, or nil if the robot cannot
// stay. It tries the drift that was planned, then keeping station, then standing still.
func (d *driver) stay(arrival *state, g *goal) *state {
	t, s := d.target, g.slot
	centre := s.in.At(arrival.time)
	offset := arrival.at.Sub(centre)
	if offset.Len() > t.Reach+reachSlack || !d.seesAt(t, s, arrival.at, centre) {
		return nil
	}
	if !s.open && offset.Len() > reachSlack && d.standAt(arrival.at) == nil { // it might be looking out on the other side
		return nil
	}
	if t.Dwell == 0 {
		return &state{parent: arrival, node: arrival.node, at: arrival.at, time: arrival.time}
	}
	if g.leave != nil && *g.leave != offset && t.drifts(s) {
		if left := d.follow(arrival, s, offset, *g.leave); left != nil {
			return left
		}
	}
	if left := d.follow(arrival, s, offset, offset); left != nil || t.Reach == 0 {
		return left
	}
	if standing := arrival.at.Sub(s.out.At(arrival.time + t.Dwell)).Limit(t.Reach); standing != offset {
		return d.follow(arrival, s, offset, standing)
	}
	return nil
}

// follow is stay, with the offset changing steadily from one to another as far as the robot's speed allows.
func (d *driver) follow(arrival *state, s *slot, first, last geom.Vec) *state {
	t, now := d.target, arrival
	leave := arrival.time + t.Dwell
	for i, m := range s.Stay {
		until := max(min(m.During.Hi, leave), now.time)
		if i == len(s.Stay)-1 {
			until = leave
		}
		wanted := m.At(until).Add(first.Lerp(last, (until-arrival.time)/t.Dwell))
		if i+1 < len(s.Stay) && t.Reach > 0 { // the next window may begin a little way off
			next := s.Stay[i+1].At(until)
			wanted = next.Add(wanted.Sub(next).Limit(t.Reach))
		}
		to := wanted
		if step, most := wanted.Sub(now.at), d.Speed*(until-now.time)+reachSlack/10; step.Len() > most {
			to = now.at.Add(step.Limit(most))
		}
		robot := geom.Between(now.at, now.time, to, until)
		if max(now.at.Dist(m.At(now.time)), to.Dist(m.At(until))) > t.Reach+reachSlack || d.firstContact(robot).disc != nil {
			return nil
		}
		now = &state{parent: now, at: to, time: until}
		if !d.place(now) || !d.sees(t, s, robot, m) {
			return nil
		}
	}
	return now
}
