package planner

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/tour"
)

// bound returns a time before which no plan ends that meets as much as the best, or all if that is what is asked for.
func (d *dispatcher) bound() float64 {
	idle := d.epoch()
	for _, r := range d.Robots {
		idle = max(idle, r.StartTime)
	}
	all := d.isWhole() || !d.settings.Partial
	switch {
	case len(d.unreachable) > 0 && !d.settings.Partial:
		return math.Inf(1)
	case d.hasReach && d.tree != nil && all:
		return max(idle, d.tree.bound())
	case d.hasReach:
	// Bodies and other robots only forbid, so what holds for points holds for them.
	case !d.settings.Partial, d.relaxed.Best.Exists() && tour.ComparePriority(d.best.priority, d.relaxed.Best.Priority) >= 0:
		return max(idle, d.epoch()+d.relaxed.Bound)
	}
	return idle
}

// finish returns that of the best plan, or +Inf if it is no answer.
func (d *dispatcher) finish() float64 {
	if d.settings.Partial || d.best.met == len(d.Targets) {
		return d.best.finish
	}
	return math.Inf(1)
}

func (d *dispatcher) isProved() bool {
	if d.settings.Partial && !d.isWhole() && (d.hasReach || !d.relaxed.Proved || tour.ComparePriority(d.best.priority, d.relaxed.Best.Priority) < 0) {
		return false
	}
	return d.bound() >= d.finish()-tour.TimeEpsilon
}

// report tells the caller of a better plan or bound.
func (d *dispatcher) report() {
	now := Progress{FinishTime: d.finish(), LowerBound: min(d.bound(), d.finish())}
	if !math.IsInf(now.FinishTime, 1) {
		now.Met = d.best.met
	}
	if d.settings.Progress != nil && now != d.reported {
		d.reported = now
		d.settings.Progress(now)
	}
}

// plan puts the best plan in the user's terms.
func (d *dispatcher) plan() FleetPlan {
	v := verdict{
		finish: d.finish() - d.epoch(), bound: min(d.bound(), d.finish()) - d.epoch(), proved: d.isProved(), stop: stopFor(d.ctx, d.budget.Halt), strained: d.relaxed.Strained,
		met:         map[int]bool{},
		unreachable: func(target int) string { return d.unreachable[target] },
		leftOut:     func(int) string { return "" },
		gaveUp:      "No plan was found, though it is not proved that there is none.",
	}
	if v.proved {
		v.bound, v.stop = v.finish, StopDone
	}
	if !d.hasReach && d.relaxed.Best.Exists() {
		ideal := targetsOf(d.relaxed.Best.Stops, func(s tour.Stop) int { return s.Target })
		v.leftOut = func(target int) string {
			if ideal[target] {
				return "fits in no plan that the search found among the robots and bodies in the way"
			}
			return ""
		}
	}
	for _, share := range d.sharesOf(d.best.tours) {
		for _, target := range share {
			v.met[target] = true
		}
	}
	plan := d.points[0].judge(v, d.whyNoShares)
	if plan.Stats.Work = d.budget.Spent; plan.Status.HasTour() {
		plan.FinishTime, plan.LowerBound = d.best.finish, min(plan.LowerBound, d.best.finish)
	}
	return withTours(plan, d.best.tours)
}

// assignmentTree bounds a fleet that has reach, by best-first branch and bound on who meets whom. No robot ends
// sooner than its best tour of some of its targets, with nobody in the way.
type assignmentTree struct {
	*dispatcher
	order    []int // the targets, the hardest first
	untested int   // so many of the first were left out, and may be unreachable
	open     geom.Heap[*assignment]
	floor    float64 // the least bound of a whole assignment
	shares   map[string]Plan
	spent    int64
}

// assignment gives the next target in the tree's order to a robot.
type assignment struct {
	parent       *assignment
	robot, depth int
}

func newAssignmentTree(d *dispatcher) *assignmentTree {
	t := &assignmentTree{dispatcher: d, floor: math.Inf(1), shares: map[string]Plan{}}
	soonest := make([]float64, len(d.Targets))
	for i, target := range d.Targets {
		t.order, soonest[i] = append(t.order, i), math.Inf(1)
		for _, own := range d.own {
			for _, w := range target.Windows {
				if m := own.problem.motion(w); !m.During.Empty() {
					if times := m.Catch(geom.From(own.problem.Start), 0, own.Speed, target.Reach).Intersect(m.During); !times.Empty() {
						soonest[i] = min(soonest[i], own.absolute(times.Lo+target.Dwell))
					}
				}
			}
		}
	}
	for _, share := range d.sharesOf(d.best.tours) {
		for _, target := range share {
			soonest[target] -= maxTime // those that are left out come first
		}
	}
	slices.SortStableFunc(t.order, func(a, b int) int { return cmp.Compare(soonest[b], soonest[a]) })
	t.untested = len(d.Targets) - d.best.met
	idle := d.epoch()
	for r := range d.Robots {
		idle = max(idle, t.alone(r, nil).LowerBound)
	}
	t.open.Push(idle, nil)
	return t
}

func (t *assignmentTree) bound() float64 {
	if len(t.open) == 0 {
		return t.floor
	}
	return min(t.floor, t.open.Least())
}

// busy reports whether there is a tree, and it may yet raise the bound or find a better plan.
func (t *assignmentTree) busy() bool {
	const mostOpen = 100_000
	return t != nil && (t.untested > 0 || len(t.open) > 0 && len(t.open) < mostOpen && (!t.isWhole() || t.open.Least() < t.best.finish-tour.TimeEpsilon))
}

// isDue reports whether the tree has had less than its share of the work.
func (t *assignmentTree) isDue() bool {
	if len(t.Targets) <= dispatchTuning.provable && math.IsInf(t.floor, 1) {
		return 2*t.spent <= t.budget.Spent
	}
	return dispatchTuning.minorShare*t.spent <= t.budget.Spent
}

// step tests whether one of the targets that were left out is unreachable or, after that, branches once.
func (t *assignmentTree) step() {
	defer func(before int64) { t.spent += 1 + t.budget.Spent - before }(t.budget.Spent)
	if t.untested > 0 {
		t.untested--
		if t.isUnreachable(t.order[t.untested]) {
			t.order = slices.Delete(t.order, t.untested, t.untested+1)
		}
		return
	}
	bound, a := t.open.Pop()
	shares, depth := make([][]int, len(t.Robots)), 0
	for b := a; b != nil; b = b.parent {
		shares[b.robot], depth = append(shares[b.robot], t.order[b.depth]), depth+1
	}
	if depth == len(t.order) {
		t.floor = min(t.floor, bound)
		t.drive(shares)
		return
	}
	for r, robot := range t.Robots {
		if target := t.order[depth]; t.Targets[target].allows(robot.ID) {
			if child := max(bound, t.alone(r, append(shares[r], target)).LowerBound); !math.IsInf(child, 1) {
				t.open.Push(child, &assignment{a, r, depth})
			}
		}
	}
}

// drive offers the plan of a whole assignment: each robot's best tour alone if those are clear, and else tours like them.
func (t *assignmentTree) drive(shares [][]int) {
	tours := make([]Tour, len(shares))
	for r, share := range shares {
		if plan := t.alone(r, share); plan.Status.HasTour() {
			tours[r] = tourOf(t.Robots[r], plan)
			shares[r] = t.sharesOf(tours[r : r+1])[0]
		} else {
			tours = nil
			break
		}
	}
	if tours != nil && t.areClear(tours) {
		t.offer(tours)
		return
	}
	t.replan(attempt{robots: t.lastFirst(tours), shares: shares, work: dispatchTuning.mostDriveWork / 8, grace: dispatchTuning.grace})
}

// alone returns the plan of one robot for some targets, with no other robot in the way.
func (t *assignmentTree) alone(robot int, targets []int) Plan {
	targets = slices.Sorted(slices.Values(targets))
	key := fmt.Sprint(robot, targets)
	plan, known := t.shares[key]
	if !known {
		// Other bodies would only slow it down: they do not raise the bound.
		p := t.Robots[robot].alone()
		for _, i := range targets {
			p.Targets = append(p.Targets, t.Targets[i])
		}
		plan = t.solve(p, Settings{Work: dispatchTuning.treeWork * int64(1+len(targets)), Memory: t.settings.Memory})
		if plan.Stats.Stop == "" {
			plan.LowerBound = t.epoch()
		}
		t.shares[key] = plan
	}
	return plan
}

// isUnreachable reports whether no robot can meet a target even as its only one, and if so notes why.
func (t *assignmentTree) isUnreachable(target int) bool {
	for r, robot := range t.Robots {
		if t.Targets[target].allows(robot.ID) && t.alone(r, []int{target}).Status != Infeasible {
			return false
		}
	}
	r, why := t.likeliest(target), "cannot be met in time"
	if skipped := t.alone(r, []int{target}).Skipped; len(skipped) > 0 {
		why = skipped[0].Reason
	}
	t.unreachable[target] = t.outOfAllReach(target, r, why)
	return true
}
