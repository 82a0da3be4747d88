package planner

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/tour"
)

// dispatchTuning steers the search of a fleet that has reach, bodies or radii. No value can make a plan
// invalid or a bound false. All were chosen by trial on the scenes of the tests and benchmarks.
var dispatchTuning = struct {
	// The first search among points takes firstWork steps a target, and at most firstShare of the budget. The second
	// takes secondShare of what is left or, with reach, where it only proposes, proposingWork a target at most.
	firstWork, proposingWork int64
	firstShare, secondShare  float64
	// A robot's search takes driveWork steps a target at first, and up to mostDriveWork when nothing else helps.
	// Finding a place to rest counts as parkingWork targets.
	driveWork, mostDriveWork, parkingWork int64
	// The usual values of an attempt.
	grace, courtesy float64
	// Places to rest are tried on parkingRings rings of ringPlaces, each ringGrowth times as far beyond the last.
	// One is dropped if parkingRivals nearer ones are free as soon.
	parkingRings, ringPlaces, parkingRivals int
	ringGrowth                              float64
	// The search ends after leastMoves moves, and staleMoves more for each robot and target, without a better plan.
	leastMoves, staleMoves int
	// A refuge is sought among refugesTried corners.
	refugesTried int
	// After a proof, it makes tidyMoves moves for each robot and target, for less driving.
	tidyMoves int
	// A move passes on up to longestString targets.
	longestString int
	// The tree of assignments solves each share with treeWork steps a target. With more than provable targets, it
	// gets one part in minorShare of the work, and not half.
	treeWork, minorShare int64
	provable             int
}{
	firstWork: 1000, proposingWork: 50_000, firstShare: 0.3, secondShare: 0.6,
	driveWork: 500, mostDriveWork: 64_000, parkingWork: 20, grace: 3, courtesy: 0.55,
	parkingRings: 9, ringPlaces: 16, parkingRivals: 4, ringGrowth: 1.5,
	leastMoves: 200, staleMoves: 12, tidyMoves: 4, refugesTried: 300, longestString: 3, treeWork: 100_000, minorShare: 8, provable: 12,
}

// dispatcher plans a fleet that has reach, bodies or radii. The search among points proposes who meets whom.
// Prioritised planning then drives the robots one after another, each with those before it as bodies, and a
// large neighbourhood search plans a few of them again at a time.
type dispatcher struct {
	*fleetSetup
	ctx      context.Context
	settings Settings
	budget   *tour.Budget
	random   *rand.Rand
	numbers  map[string]int // of the targets, by ID
	hasReach bool

	relaxed tour.Result // among points
	ideals  []Tour      // its tours
	best    draft
	tree    *assignmentTree // nil without reach, where the points give the bound
	// unreachable says why, for the targets that are proved to be so.
	unreachable map[int]string
	reported    Progress
}

// draft is a valid plan, which may leave targets out. It has no tours if there is no plan.
type draft struct {
	tours                     []Tour
	met                       int
	priority, finish, driving float64
}

// attempt is how some robots are planned.
type attempt struct {
	robots []int   // in the order of their priority
	shares [][]int // by robot: its targets, in order
	work   int64   // for each target
	// A robot that is yet to be planned has grace times as long to leave its start as it takes to clear it.
	// Those before it go the share courtesy of the way round it, for an aisle in which both must give way.
	grace, courtesy float64
	retreat         bool    // those after the first make for a refuge
	delay           float64 // by which the first sets out late
}

func newDispatcher(ctx context.Context, s *fleetSetup, settings Settings) *dispatcher {
	d := &dispatcher{
		fleetSetup: s, ctx: ctx, settings: settings, budget: tour.NewBudget(ctx, settings.Work), random: rand.New(rand.NewPCG(1, 1)),
		numbers: map[string]int{}, hasReach: Problem{Targets: s.Targets}.hasReach(),
		relaxed: tour.Result{Best: tour.None}, best: draft{priority: -1, finish: math.Inf(1)}, unreachable: map[int]string{},
	}
	for i, t := range s.Targets {
		d.numbers[t.ID] = i
	}
	return d
}

func (d *dispatcher) run() FleetPlan {
	t, targets := &dispatchTuning, int64(len(d.Targets)+1)
	d.relax(t.firstWork*targets, t.firstShare)
	if !d.isProved() {
		d.dispatch()
	}
	if !d.relaxed.Proved && d.goesOn() {
		if d.hasReach {
			d.relax(t.proposingWork*targets, t.firstShare)
		} else {
			d.relax(0, t.secondShare)
		}
		if !d.isProved() {
			d.dispatch()
		}
	}
	if d.hasReach && d.goesOn() {
		d.tree = newAssignmentTree(d)
	}
	for stale, patience := 0, t.leastMoves+t.staleMoves*(len(d.Robots)+len(d.Targets)); d.goesOn() && (stale < patience || d.tree.busy()); {
		if d.tree.busy() && (stale >= patience || d.tree.isDue()) {
			d.tree.step()
			d.report()
			continue
		}
		was := d.best
		d.move(float64(stale) / float64(patience))
		if stale++; d.best.outdoes(was, 1e-4*(d.best.finish-d.epoch())) {
			stale = 0
		}
	}
	if d.best.tours != nil && d.isProved() && d.settings.Search != DFS && !d.isIdeal() {
		// The finish is settled, but the robots may yet drive less.
		for moves := t.tidyMoves * (len(d.Robots) + len(d.Targets)); moves > 0 && d.budget.Charge(0); moves-- {
			d.move(0)
		}
	}
	return d.plan()
}

// isIdeal reports whether the best plan is that among points, which drives little as it is.
func (d *dispatcher) isIdeal() bool {
	return d.relaxed.Proved && slices.EqualFunc(d.best.tours, d.ideals, func(a, b Tour) bool { return slices.Equal(a.Trajectory, b.Trajectory) })
}

func (d *dispatcher) epoch() float64 { return d.points[0].problem.StartTime }

// goesOn reports whether there is both reason and budget to search on.
func (d *dispatcher) goesOn() bool {
	return !d.isProved() && (d.settings.Search != DFS || !d.isWhole()) && d.budget.Charge(0)
}

// isWhole reports whether the best plan meets every target that is not known to be out of reach.
func (d *dispatcher) isWhole() bool {
	return d.best.tours != nil && d.best.met+len(d.unreachable) == len(d.Targets)
}

// relax searches among points, for some work (or zero for any) and at most a share of the budget that is left.
func (d *dispatcher) relax(work int64, share float64) {
	settings, ctx := d.settings, d.ctx
	settings.Progress, settings.Work = nil, work
	if d.settings.Work > 0 {
		left := max(int64(share*float64(d.settings.Work-d.budget.Spent)), 1)
		settings.Work = min(cmp.Or(work, left), left)
	} else {
		var cancel context.CancelFunc
		ctx, cancel = tour.Share(ctx, share)
		defer cancel()
	}
	options := d.options(settings)
	// The stand-ins for reach may be harder to meet than the targets.
	options.Partial = options.Partial || d.hasReach
	if d.relaxed.Best.Exists() {
		options.Previous = d.sharesOf(d.ideals)
	}
	if d.ideals == nil && d.settings.Work == 0 { // a first plan must not be cut short
		ctx = d.ctx
	}
	result := tour.Anytime(ctx, options, d.problems()...)
	d.budget.Spent += result.Work
	if result.Best.Exists() || !d.relaxed.Best.Exists() {
		if tour.ComparePriority(result.Best.Priority, d.relaxed.Best.Priority) == 0 {
			result.Bound = max(result.Bound, d.relaxed.Bound)
		}
		d.relaxed, d.ideals = result, d.realise(result.Best)
	}
	if !d.hasReach {
		for _, target := range result.Unreachable {
			if d.unreachable[target] == "" {
				d.unreachable[target] = d.whyUnreachable(d.ctx, target)
			}
		}
	}
}

// ideal returns a robot's tour among points, if that is a tour of just the targets given.
func (d *dispatcher) ideal(robot int, order []int, targets int) *Tour {
	if d.ideals == nil || targets != len(order) || !slices.EqualFunc(d.ideals[robot].Visits, order, func(v Visit, target int) bool {
		return v.Target == d.Targets[target].ID && d.Targets[target].Reach == 0
	}) {
		return nil
	}
	return &d.ideals[robot]
}

// solve plans for one robot, within the budget.
func (d *dispatcher) solve(p Problem, settings Settings) Plan {
	if d.settings.Work > 0 {
		settings.Work = max(min(settings.Work, d.settings.Work-d.budget.Spent), 1)
	}
	const setupSteps = 500
	d.budget.Spent += setupSteps
	s, err := newSetup(p)
	if err != nil { // it would set out from the very edge of free space
		return Plan{Status: Unknown}
	}
	plan, _ := s.solve(d.ctx, settings, time.Now()) // what is refused has no tour
	d.budget.Spent += plan.Stats.Work
	return plan
}

// sharesOf returns the targets of each robot in some tours, which may be nil.
func (d *dispatcher) sharesOf(tours []Tour) [][]int {
	shares := make([][]int, len(d.Robots))
	for r, t := range tours {
		for _, v := range t.Visits {
			shares[r] = append(shares[r], d.numbers[v.Target])
		}
	}
	return shares
}

// dispatch plans every robot for its share among points. The last to finish there goes first, and after a failure the one that failed.
func (d *dispatcher) dispatch() {
	try := attempt{robots: d.lastFirst(d.ideals), shares: d.sharesOf(d.ideals), work: dispatchTuning.driveWork, grace: dispatchTuning.grace}
	if d.ideals != nil && !d.hasReach && d.areClear(d.ideals) {
		d.offer(d.ideals)
		return
	}
	for range 3 {
		failed := d.replan(try)
		if failed < 0 || d.budget.Expired() {
			return
		}
		try.robots = slices.Insert(slices.DeleteFunc(try.robots, func(r int) bool { return r == failed }), 0, failed)
		try.grace, try.courtesy = 2*try.grace, dispatchTuning.courtesy-try.courtesy
	}
	if d.best.tours == nil { // a plan that meets nobody is something to build on
		try.shares, try.grace, try.courtesy = nil, math.Inf(1), 0
		d.replan(try)
	}
}

// areClear reports whether tours that were planned with nobody in the way are valid as they are.
func (d *dispatcher) areClear(tours []Tour) bool {
	for r, tour := range tours {
		t := d.trafficFor(r, tours, attempt{})
		p := d.share(r, func(int) bool { return false })
		p.MovingObstacles = append(p.MovingObstacles, t.others...)
		if !d.isClear(r, p, t, tour) {
			return false
		}
	}
	return true
}

// lastFirst returns the robots in the order of their finishes in some tours, which may be nil, from the last on.
func (d *dispatcher) lastFirst(tours []Tour) []int {
	robots := make([]int, len(d.Robots))
	for r := range robots {
		robots[r] = r
	}
	if tours != nil {
		slices.SortStableFunc(robots, func(a, b int) int { return cmp.Compare(tours[b].FinishTime, tours[a].FinishTime) })
	}
	return robots
}

// replan plans some robots in turn while the others keep their best tours, and offers the result. Each is also
// offered the targets that nobody has. It returns the robot for which there was no tour, or −1.
func (d *dispatcher) replan(try attempt) (failed int) {
	tours := make([]Tour, len(d.Robots))
	copy(tours, d.best.tours)
	taken := make([]bool, len(d.Targets))
	for _, share := range try.shares {
		for _, target := range share {
			taken[target] = true
		}
	}
	for _, r := range try.robots {
		tours[r] = Tour{}
	}
	for _, r := range try.robots {
		var order, offered []int
		if try.shares != nil {
			order = try.shares[r]
			for target := range d.Targets {
				if !taken[target] && d.unreachable[target] == "" {
					offered = append(offered, target)
				}
			}
		}
		var ok bool
		if tours[r], ok = d.drive(r, order, offered, d.trafficFor(r, tours, try), try); !ok {
			return r
		}
		try.delay = 0
		for _, target := range order {
			taken[target] = false
		}
		for _, v := range tours[r].Visits {
			taken[d.numbers[v.Target]] = true
		}
	}
	d.offer(tours)
	return -1
}

// offer keeps a plan if it is the best so far.
func (d *dispatcher) offer(tours []Tour) {
	plan := draft{tours: tours, finish: math.Inf(-1)}
	for _, t := range tours {
		plan.met, plan.finish = plan.met+len(t.Visits), max(plan.finish, t.FinishTime)
		for _, v := range t.Visits {
			plan.priority += d.Targets[d.numbers[v.Target]].worth()
		}
		for i, w := range t.Trajectory[1:] {
			plan.driving += planar.Distance(t.Trajectory[i].Position, w.Position)
		}
	}
	tie := tour.ComparePriority(plan.priority, d.best.priority) == 0 && plan.finish <= d.best.finish
	if plan.outdoes(d.best, tour.TimeEpsilon/2) || tie && plan.driving < d.best.driving {
		d.best = plan
		d.report()
	}
}

// outdoes reports whether a plan meets more priority than another, or as much and sooner by a margin.
func (p draft) outdoes(o draft, margin float64) bool {
	more := tour.ComparePriority(p.priority, o.priority)
	return more > 0 || more == 0 && p.finish < o.finish-margin
}
