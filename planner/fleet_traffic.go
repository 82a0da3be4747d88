package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/geom"
)

// traffic is what one robot of a fleet must keep clear of, beside the bodies of the problem.
type traffic struct {
	// others are the robots that go first, for all time, and those yet to be planned, for as long as they stand at their starts.
	others []MovingObstacle
	tours  []*Tour // of those that go first
	// reserved are the finishes of those yet to be planned, where it may pass but not stay.
	reserved []MovingObstacle
	// expected are those yet to be planned, on their tours among points, and so small that it makes only a part of the way for them.
	expected []MovingObstacle
}

// asBody returns a robot as a moving obstacle that follows a trajectory. It is there from one time, and until another.
func (d *dispatcher) asBody(robot int, path []Waypoint, until float64) MovingObstacle {
	// A robot of no size is still kept away from by one that has a radius.
	body := MovingObstacle{ID: d.Robots[robot].ID, Radius: max(d.Robots[robot].radius(), math.SmallestNonzeroFloat64)}
	before := Waypoint{d.points[0].problem.StartTime, path[0].Position}
	for _, w := range path {
		if w.Time > before.Time {
			velocity := geom.Between(geom.From(before.Position), before.Time, geom.From(w.Position), w.Time).Velocity
			body.Windows = append(body.Windows, Window{before.Time, w.Time, before.Position, velocity.Array()})
		}
		before = w
	}
	body.Windows = append(body.Windows, Window{Start: before.Time, End: until, Position: before.Position})
	return body
}

// trafficFor returns a robot's traffic. The robots without a trajectory are yet to be planned.
func (d *dispatcher) trafficFor(robot int, tours []Tour, try attempt) (t traffic) {
	for other, r := range d.Robots {
		room := d.room(robot, other)
		switch {
		case other == robot || room == 0:
		case tours[other].Trajectory != nil:
			t.others = append(t.others, d.asBody(other, tours[other].Trajectory, math.Inf(1)))
			t.tours = append(t.tours, &tours[other])
		default:
			t.others = append(t.others, d.asBody(other, []Waypoint{{r.StartTime, r.Start}}, r.StartTime+try.grace*room/r.MaxSpeed))
			if try.courtesy > 0 && d.ideals != nil {
				body := d.asBody(other, d.ideals[other].Trajectory, d.ideals[other].FinishTime)
				body.Radius = cmp.Or(try.courtesy*room-d.Robots[robot].radius(), body.Radius) // it may be negative
				t.expected = append(t.expected, body)
			}
			if end, fixed := d.own[other].problem.end(); fixed {
				t.reserved = append(t.reserved, d.asBody(other, []Waypoint{{r.StartTime, end}}, math.Inf(1)))
			}
		}
	}
	return t
}

// freeFrom returns the time from which a robot can stand at a point for good: −Inf if always, and +Inf if never.
func (t traffic) freeFrom(at orb.Point, radius float64) float64 {
	from := math.Inf(-1)
	for _, bodies := range [][]MovingObstacle{t.others, t.reserved} {
		for _, b := range bodies {
			for _, w := range slices.Backward(b.Windows) {
				m := geom.Motion{During: geom.Range{Hi: w.End - w.Start}, Position: geom.From(w.Position).Sub(geom.From(at)), Velocity: geom.From(w.Velocity)}
				if near := m.Within(radius + b.Radius - 10*touching); !near.Empty() {
					from = max(from, w.Start+near.Hi)
					break
				}
			}
		}
	}
	return from
}

// isClear reports whether a robot's tour touches no body of its problem, and no other robot then or afterwards.
func (d *dispatcher) isClear(robot int, p Problem, t traffic, tour Tour) bool {
	v := verifier{terrain: d.own[robot].terrain, problem: p, plan: Plan{Trajectory: tour.Trajectory}}
	d.budget.Spent += int64(len(tour.Trajectory) + len(p.MovingObstacles))
	last := tour.Trajectory[len(tour.Trajectory)-1]
	v.jitter = 2 * ulp(last.Time) // less than Verify allows
	return v.bodies() == nil && t.freeFrom(last.Position, v.world.Radius) <= last.Time
}

// drive plans a robot's tour of some targets, in about that order, among its traffic. The tour may leave some out.
func (d *dispatcher) drive(robot int, order, offered []int, t traffic, try attempt) (Tour, bool) {
	r := d.Robots[robot]
	has := make([]bool, len(d.Targets))
	for _, target := range slices.Concat(order, offered) {
		has[target] = d.Targets[target].allows(r.ID)
	}
	p := d.share(robot, func(target int) bool { return has[target] })
	p.MovingObstacles = append(p.MovingObstacles, t.others...)
	if ideal := d.ideal(robot, order, len(p.Targets)); ideal != nil && try.delay == 0 && t.expected == nil && d.isClear(robot, p, t, *ideal) {
		return *ideal, true
	}
	late := p
	late.StartTime += try.delay
	late.MovingObstacles = slices.Concat(p.MovingObstacles, t.expected)
	settings := Settings{Partial: true, Work: try.work * int64(2+len(p.Targets)), Memory: d.settings.Memory}
	for _, target := range order {
		settings.Previous = append(settings.Previous, d.Targets[target].ID)
	}
	if refuge, found := d.refuge(robot, t, try); found {
		late.Targets = append(slices.Clip(late.Targets), refuge)
		settings.Work *= 2
	}
	plan := d.solve(late, settings)
	plan.Visits = slices.DeleteFunc(plan.Visits, func(v Visit) bool { return v.Target == "" })
	if !plan.Status.HasTour() {
		return Tour{}, false
	}
	tour := tourOf(r, plan)
	if try.delay > 0 {
		tour.Trajectory = slices.Insert(tour.Trajectory, 0, Waypoint{r.StartTime, r.Start})
	}
	if last := tour.Trajectory[len(tour.Trajectory)-1]; t.freeFrom(last.Position, r.radius()) > last.Time && !d.park(robot, &tour, t, try) {
		return Tour{}, false
	}
	return tour, d.isClear(robot, p, t, tour)
}

// refuge returns, as a target without an id, a place to stand while a robot passes that is in the way of the tour among
// points. It is a random one of the nearest corners of free space that the other keeps clear of, such as those of a bay.
func (d *dispatcher) refuge(robot int, t traffic, try attempt) (Target, bool) {
	r := d.Robots[robot]
	if !try.retreat || d.ideals == nil || r.Space == nil || len(t.tours) == 0 {
		return Target{}, false
	}
	other := t.tours[d.random.IntN(len(t.tours))]
	room := d.room(robot, slices.IndexFunc(d.Robots, func(r Robot) bool { return r.ID == other.Robot }))
	when, _ := closestApproach(&d.ideals[robot], other)
	var nearest geom.Heap[orb.Point]
	for _, ring := range r.Space.Outline() {
		for _, corner := range ring[1:] {
			nearest.Push(planar.Distance(corner, other.At(when))*(1+d.random.Float64()), corner)
		}
	}
	d.budget.Spent += int64(2 * len(nearest))
	for tried := 0; len(nearest) > 0 && tried < dispatchTuning.refugesTried; tried++ {
		_, corner := nearest.Pop()
		d.budget.Spent += int64(len(other.Trajectory))
		if passes, apart := closestApproach(&Tour{Trajectory: []Waypoint{{r.StartTime, corner}}}, other); apart >= room {
			return Target{Priority: MaxPriority, Windows: []Window{{Start: passes, End: passes, Position: corner}}}, true
		}
	}
	return Target{}, false
}

// park plans the end of a tour again, from its last visit on, so that the robot comes to rest where and when nobody
// passes any more. It reports false if it finds no way.
func (d *dispatcher) park(robot int, tour *Tour, t traffic, try attempt) bool {
	r := d.Robots[robot]
	p := d.share(robot, func(int) bool { return false })
	p.MovingObstacles = append(p.MovingObstacles, t.others...)
	end, fixed := p.end()
	kept := tour.Trajectory[:0:0]
	if n := len(tour.Visits); n > 0 {
		last := tour.Visits[n-1]
		p.StartTime = last.Time + d.Targets[d.numbers[last.Target]].Dwell
		p.Start = tour.At(p.StartTime)
		kept = slices.DeleteFunc(slices.Clone(tour.Trajectory), func(w Waypoint) bool { return w.Time >= p.StartTime })
	}
	// The rest is stated as a target that has a window for each place, from the time at which that is free.
	rest, places := Target{ID: r.ID}, []orb.Point{end}
	if fixed {
		p.Finish = Finish{FinishAtPoint, end}
		if own := d.own[robot]; own.WindowNodes[own.Finish].Exits != nil {
			rest.Reach = own.WindowNodes[own.Finish].Exits[0].Length + placeTolerance
		}
	} else {
		places = d.parkingPlaces(robot, p.Start, t)
	}
	for _, at := range places {
		if free := t.freeFrom(at, r.radius()); !math.IsInf(free, 1) {
			opens := max(free+jitterOf(p.StartTime, 0), p.StartTime)
			rest.Windows = append(rest.Windows, Window{Start: opens, End: math.Inf(1), Position: at})
		}
	}
	p.Targets = []Target{rest}
	plan := d.solve(p, Settings{Work: dispatchTuning.parkingWork * try.work, Memory: d.settings.Memory})
	tour.FinishTime, tour.Trajectory = plan.FinishTime, append(kept, plan.Trajectory...)
	return plan.Status.HasTour()
}

// parkingPlaces returns some free points round one: the few at which a robot might soonest stand for good.
func (d *dispatcher) parkingPlaces(robot int, centre orb.Point, t traffic) []orb.Point {
	r, room := d.Robots[robot], 0.0
	for other := range d.Robots {
		room = max(room, d.room(robot, other))
	}
	type spot struct {
		at    orb.Point
		ready float64
	}
	var spots []spot
	for ring := range dispatchTuning.parkingRings {
		distance := 1.05 * room * (math.Pow(dispatchTuning.ringGrowth, float64(ring)) - 1) / (dispatchTuning.ringGrowth - 1)
		for k := range max(min(ring, 1)*dispatchTuning.ringPlaces, 1) {
			at := geom.From(centre).Add(geom.Vec{X: distance}.Turn(2 * math.Pi * float64(k) / float64(dispatchTuning.ringPlaces)))
			if r.Space == nil {
				spots = append(spots, spot{at: at.Array()})
			} else if free, found := r.Space.Nearest(at.Array(), distance/2); found {
				spots = append(spots, spot{at: free})
			}
		}
	}
	d.budget.Spent += int64(20 * len(spots))
	for i := range spots {
		spots[i].ready = t.freeFrom(spots[i].at, r.radius())
	}
	var places []orb.Point
	// A place is worth a try if it is free sooner than all but a few of those that are nearer.
	slices.SortStableFunc(spots, func(a, b spot) int {
		return cmp.Compare(planar.Distance(a.at, centre), planar.Distance(b.at, centre))
	})
	for i, s := range spots {
		better := 0
		for _, nearer := range spots[:i] {
			if nearer.ready <= s.ready {
				better++
			}
		}
		if better < dispatchTuning.parkingRivals && !slices.Contains(places, s.at) {
			places = append(places, s.at)
		}
	}
	return places
}
