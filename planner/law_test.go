package planner_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/testtwin"
	"mtvg/planner"
	"mtvg/planner/space"
)

// rival draws tours for a problem at random, by none of the planner's searches, and with no care for the rules.
type rival struct {
	planner.Problem
	random *rand.Rand
	plan   planner.Plan
	// inMargin is set if the tour may go through the margin, of which the planner claims nothing.
	inMargin bool
}

func (r *rival) last() planner.Waypoint { return r.plan.Trajectory[len(r.plan.Trajectory)-1] }

// arrive goes straight to a point, to be there at a time.
func (r *rival) arrive(at orb.Point, time float64) {
	r.plan.Trajectory = append(r.plan.Trajectory, planner.Waypoint{Time: time, Position: at})
}

func (r *rival) drive(path ...orb.Point) {
	for _, at := range path {
		r.arrive(at, r.last().Time+planar.Distance(r.last().Position, at)/r.MaxSpeed)
	}
}

// path returns the shortest path to a point or, now and then, the straight line.
func (r *rival) path(to orb.Point) orb.LineString {
	from := r.last().Position
	if path, ok := r.Space.Path(from, to); ok && r.random.IntN(6) > 0 {
		return path
	}
	r.noteMargin(from, to)
	return orb.LineString{from, to}
}

// noteMargin records a step that keeps the radius without being in free space.
func (r *rival) noteMargin(a, b orb.Point) {
	w := r.Space.World()
	r.inMargin = r.inMargin || w.Radius > 0 && r.Space.Reach(a, b) < 1 && w.Clearance(a, b, w.Radius) >= w.Radius-1e-6
}

// exit returns a free point for an escape: the nearest, or the nearest to somewhere else near by.
func (r *rival) exit(end orb.Point) orb.Point {
	off := r.Escape * float64(r.random.IntN(2))
	exit, _ := r.Space.Nearest(orb.Point{end[0] + off*r.random.NormFloat64(), end[1] + off*r.random.NormFloat64()}, 9)
	if r.Space.Contains(end) {
		return end
	}
	r.noteMargin(end, exit)
	return exit
}

// visit meets a target at about the first of some instants at which it can, and stays with it.
func (r *rival) visit(target planner.Target) {
	const tick = 0.125
	i := r.random.IntN(len(target.Windows))
	w, hasty := target.Windows[i], r.random.IntN(8) == 0
	time := max(w.Start, r.last().Time)
	path := r.path(w.At(time))
	for planar.Length(path) > r.MaxSpeed*(time-r.last().Time) && time < w.End {
		time = min(time+max(tick, (planar.Length(path)/r.MaxSpeed-time+r.last().Time)/2), w.End)
		path = r.path(w.At(time))
	}
	r.drive(path...)
	r.arrive(w.At(time), time)
	r.plan.Visits = append(r.plan.Visits, planner.Visit{Target: target.ID, Window: i, Time: time, Position: w.At(time)})
	leave := time + target.Dwell
	if hasty {
		leave -= target.Dwell / 2
	}
	stay := func(at orb.Point, time float64) {
		r.noteMargin(r.last().Position, at)
		r.arrive(at, time)
	}
	for ; w.End < leave && i+1 < len(target.Windows); i++ {
		stay(w.At(w.End), w.End)
		w = target.Windows[i+1]
		early, late := w.Start, w.End
		for range 50 { // bisection for when it catches up
			if middle := (early + late) / 2; planar.Distance(r.last().Position, w.At(middle)) <= r.MaxSpeed*(middle-w.Start) {
				late = middle
			} else {
				early = middle
			}
		}
		stay(w.At(min(late, leave)), min(late, leave))
	}
	stay(w.At(leave), leave)
}

func (r *rival) tour() planner.Plan {
	r.plan, r.inMargin = planner.Plan{Status: planner.Feasible}, false
	r.arrive(r.Start, 0)
	r.drive(r.exit(r.Start))
	for _, i := range r.random.Perm(len(r.Targets)) {
		r.visit(r.Targets[i])
	}
	if r.Finish.Kind != planner.FinishAnywhere {
		end := []orb.Point{r.Start, r.Finish.Point}[r.Finish.Kind]
		r.drive(append(r.path(r.exit(end)), end)...)
	}
	r.plan.FinishTime = r.last().Time
	return r.plan
}

// cluttered returns a small problem whose start and finish are often too near an obstacle, and
// whose polygons often touch.
func cluttered(t *testing.T, random *rand.Rand) planner.Problem {
	w := space.World{Radius: []float64{0, 0, 0.3, 0.6}[random.IntN(4)]}
	if random.IntN(3) > 0 {
		w.Grid = testtwin.RandomGrid(random, 8, 8, 0.06)
		for range random.IntN(8) {
			w.Grid.Cells[random.IntN(64)] = space.Inscribed
		}
	}
	for range random.IntN(10) {
		x, y := float64(random.IntN(8)), float64(random.IntN(8))
		w.Obstacles = append(w.Obstacles, box(x, y, x+1, y+1))
	}
	point := func() orb.Point { return orb.Point{float64(1+random.IntN(31)) / 4, float64(1+random.IntN(31)) / 4} }
	p := planner.Problem{
		Space: prepare(t, w), Start: point(), MaxSpeed: 1, Escape: 1,
		Finish: planner.Finish{Kind: planner.FinishKind(random.IntN(3)), Point: point()},
	}
	for i := range 1 + random.IntN(2) {
		id, opens := fmt.Sprint(i), 6*random.Float64()
		velocity := orb.Point{0.1 * random.NormFloat64(), 0.1 * random.NormFloat64()}
		p.Targets = append(p.Targets, []planner.Target{
			moving(id, float64(random.IntN(2)), planner.Window{End: 4 * opens, Position: point()}),
			moving(id, float64(random.IntN(2)), planner.Window{Start: opens, End: opens + 12, Position: point(), Velocity: velocity}),
			winding(random, id, point(), opens, 0.05),
		}[random.IntN(3)])
	}
	return p
}

// The law of the package's comment: outside the margin, no tour that Verify accepts beats a lower
// bound, and so an optimum, or exists where Solve finds the problem infeasible or refuses it.
func TestNoValidTourBeatsAClaim(t *testing.T) {
	var valid, escaped, crossed, disproved int
	for seed := range testtwin.Seeds(500) {
		random := rand.New(rand.NewPCG(seed, 12))
		r := rival{Problem: cluttered(t, random), random: random}
		best, refusal := planner.Solve(t.Context(), r.Problem, planner.Settings{})
		if err := planner.Verify(r.Problem, best); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if best.Status == planner.Infeasible {
			disproved++
		}
		for range 40 {
			tour := r.tour()
			if r.inMargin || planner.Verify(r.Problem, tour) != nil {
				continue
			}
			if refusal != nil || tour.FinishTime < best.LowerBound-1e-5 {
				t.Fatalf("seed %d: %s with the bound %g (%v), but this tour is valid: %+v", seed, best.Status, best.LowerBound, refusal, tour)
			}
			valid++
			if !r.Space.Contains(r.Start) {
				escaped++
			}
			if target := r.Targets[tour.Visits[0].Target[0]-'0']; tour.Visits[0].Time+target.Dwell > target.Windows[tour.Visits[0].Window].End {
				crossed++
			}
		}
	}
	if valid < 1000 || escaped < 50 || crossed < 50 || disproved < 50 {
		t.Errorf("too few cases: %d valid tours, %d with an escape, %d with a dwell across windows, %d problems disproved", valid, escaped, crossed, disproved)
	}
}

func TestVerifyDoesNotAddUpItsTolerance(t *testing.T) {
	p := planner.Problem{MaxSpeed: 1, Finish: planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{1e-3, 0}}}
	plan := planner.Plan{Status: planner.Feasible}
	for i := range 2001 {
		plan.Trajectory = append(plan.Trajectory, planner.Waypoint{Position: orb.Point{5e-7 * float64(i), 0}})
	}
	if err := planner.Verify(p, plan); !strings.Contains(fmt.Sprint(err), "too fast") {
		t.Errorf("a millimetre in no time: %v", err)
	}
}
