package planner_test

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/planner"
	"mtvg/planner/space"
)

// This file holds the slow twins of Verify and of Solve for reach and bodies. Both work on samples.

func lerp(a, b orb.Point, f float64) orb.Point {
	return orb.Point{a[0] + f*(b[0]-a[0]), a[1] + f*(b[1]-a[1])}
}

func isSolid(w space.World, p orb.Point) bool {
	if w.Grid != nil {
		if cell, _ := w.Grid.At(p); cell == space.Blocked {
			return true
		}
	}
	return slices.ContainsFunc(w.Obstacles, func(polygon orb.Polygon) bool { return planar.PolygonContains(polygon, p) })
}

// hidden reports whether some sample of the line is solid, and a later one free. A robot that
// touches a wall is not in it.
func hidden(w space.World, robot, target orb.Point, samples float64) bool {
	entered := false
	for k := 1.0; k <= samples; k++ {
		solid := isSolid(w, lerp(robot, target, k/samples))
		if entered && !solid {
			return true
		}
		entered = solid
	}
	return false
}

// roomAt returns the least distance between the robot's body and any other at a time.
func roomAt(p planner.Problem, at orb.Point, time float64) float64 {
	least, radius := math.Inf(1), p.Space.World().Radius
	measure := func(body float64, windows []planner.Window) {
		for _, w := range windows {
			if body > 0 && w.Start <= time && time <= w.End {
				least = min(least, planar.Distance(at, w.At(time))-body-radius)
			}
		}
	}
	for _, t := range p.Targets {
		measure(t.Radius, t.Windows)
	}
	for _, o := range p.MovingObstacles {
		measure(o.Radius, o.Windows)
	}
	return least
}

// targetAt returns where a target is at a time, in a dwell that began in one of its windows.
func targetAt(target planner.Target, window int, time float64) orb.Point {
	for target.Continuous && window+1 < len(target.Windows) && time > target.Windows[window].End {
		window++
	}
	return target.Windows[window].At(time)
}

// sampledFault checks rules 8 and 9 at so many samples a second, and allows a spare distance.
func sampledFault(p planner.Problem, plan planner.Plan, rate, spare float64) string {
	for k := 0.0; k <= rate*plan.FinishTime+1; k++ {
		if time := min(k/rate, plan.FinishTime); roomAt(p, plan.At(time), time) < -spare {
			return fmt.Sprintf("touches a body at %g", time)
		}
	}
	for _, visit := range plan.Visits {
		target := p.Targets[visit.Target[0]-'0']
		for k := 0.0; k <= rate*target.Dwell && target.Reach > 0; k++ {
			time := visit.Time + k/rate
			robot, at := plan.At(time), targetAt(target, visit.Window, time)
			if planar.Distance(robot, at) > target.Reach+spare {
				return fmt.Sprintf("misses %s at %g", target.ID, time)
			}
			if hidden(p.Space.World(), robot, at, 2*rate) {
				return fmt.Sprintf("reaches %s through a wall at %g", target.ID, time)
			}
		}
	}
	return ""
}

// lattice searches breadth first over places half a metre apart and ticks of a quarter of a second,
// for a robot of speed 1 that starts on one. The robot stands still during a dwell.
type lattice struct {
	planner.Problem
	size  int
	ticks [][]*latticeState
	seen  map[latticeKey]bool
}

const latticeTick = 0.25

type latticeKey struct{ x, y, met, tick int }

type latticeState struct {
	latticeKey
	parent *latticeState
	visit  *planner.Visit
}

func (k latticeKey) point() orb.Point { return orb.Point{0.25 + float64(k.x)/2, 0.25 + float64(k.y)/2} }
func (k latticeKey) time() float64    { return float64(k.tick) * latticeTick }

// add takes a step if it is clear of bodies by as much as they can close between two samples.
func (l *lattice) add(from *latticeState, to latticeKey, visit *planner.Visit) {
	if to.tick >= len(l.ticks) || l.seen[to] {
		return
	}
	samples := float64(4*(to.tick-from.tick) + 1)
	for k := 0.0; k <= samples; k++ {
		if roomAt(l.Problem, lerp(from.point(), to.point(), k/samples), from.time()+k/samples*(to.time()-from.time())) < 0.07 {
			return
		}
	}
	l.seen[to], l.ticks[to.tick] = true, append(l.ticks[to.tick], &latticeState{to, from, visit})
}

func (l *lattice) addVisits(s *latticeState) {
	for i, target := range l.Targets {
		for k, w := range target.Windows {
			leave := s.time() + target.Dwell
			ok := s.met>>i&1 == 0 && w.Start <= s.time() && leave <= w.End
			for time := s.time(); ok && time <= leave; time += latticeTick {
				ok = planar.Distance(s.point(), w.At(time)) <= target.Reach && !hidden(l.Space.World(), s.point(), w.At(time), 40)
			}
			if ok {
				visit := planner.Visit{Target: target.ID, Window: k, Time: s.time(), Position: w.At(s.time()), RobotPosition: s.point()}
				l.add(s, latticeKey{s.x, s.y, s.met | 1<<i, s.tick + int(target.Dwell/latticeTick)}, &visit)
			}
		}
	}
}

// latticeTour returns the soonest tour on the lattice of a square world, if there is one within a time.
func latticeTour(p planner.Problem, side, horizon float64) (planner.Plan, bool) {
	l := lattice{Problem: p, size: int(2 * side), ticks: make([][]*latticeState, int(horizon/latticeTick)), seen: map[latticeKey]bool{}}
	l.ticks[0] = []*latticeState{{latticeKey: latticeKey{x: int(2 * p.Start[0]), y: int(2 * p.Start[1])}}}
	free := map[[4]int]bool{}
	for now := range l.ticks {
		for i := 0; i < len(l.ticks[now]); i++ {
			s := l.ticks[now][i]
			if s.met == 1<<len(p.Targets)-1 && (p.Finish.Kind == planner.FinishAnywhere || s.point() == []orb.Point{p.Start, p.Finish.Point}[p.Finish.Kind]) {
				return s.plan(), true
			}
			l.addVisits(s)
			for move := range 9 {
				dx, dy := move%3-1, move/3-1
				to, edge := latticeKey{s.x + dx, s.y + dy, s.met, now + 1 + dx*dx + dy*dy}, [4]int{s.x, s.y, dx, dy}
				if _, known := free[edge]; !known {
					free[edge] = min(to.x, to.y) >= 0 && max(to.x, to.y) < l.size && p.Space.Reach(s.point(), to.point()) == 1
				}
				if free[edge] {
					l.add(s, to, nil)
				}
			}
		}
	}
	return planner.Plan{}, false
}

func (s *latticeState) plan() planner.Plan {
	plan := planner.Plan{Status: planner.Feasible, FinishTime: s.time()}
	for ; s != nil; s = s.parent {
		plan.Trajectory = slices.Insert(plan.Trajectory, 0, planner.Waypoint{Time: s.time(), Position: s.point()})
		if s.visit != nil {
			plan.Visits = slices.Insert(plan.Visits, 0, *s.visit)
		}
	}
	return plan
}
