package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/testtwin"
	"mtvg/planner"
	"mtvg/planner/space"
)

func prepare(t testing.TB, w space.World) *space.Space {
	t.Helper()
	s, err := space.Prepare(t.Context(), w)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// solve returns a plan that has passed Verify.
func solve(t testing.TB, p planner.Problem, s planner.Settings) planner.Plan {
	t.Helper()
	plan, err := planner.Solve(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	if err := planner.Verify(p, plan); err != nil {
		t.Fatal(err)
	}
	return plan
}

func smallProblem(t testing.TB, random *rand.Rand) (planner.Problem, *testtwin.Maze) {
	maze := testtwin.NewMaze(random, 4+random.IntN(3), 4+random.IntN(3), 0.25*random.Float64())
	p := planner.Problem{
		Space: prepare(t, space.World{Grid: maze.Grid}), Start: maze.Point(random), MaxSpeed: 1,
		Finish: planner.Finish{Kind: planner.FinishKind(random.IntN(3)), Point: maze.Point(random)},
	}
	for i := range 1 + random.IntN(5) {
		target := planner.Target{ID: fmt.Sprint(i), Dwell: float64(random.IntN(4) / 3), Priority: float64(1 + random.IntN(3))}
		for range 1 + random.IntN(2) {
			position, velocity, duration := maze.Motion(random, p.MaxSpeed)
			opens := float64(random.IntN(16))
			target.Windows = append(target.Windows, planner.Window{Start: opens, End: opens + duration, Position: position, Velocity: velocity})
		}
		p.Targets = append(p.Targets, target)
	}
	return p, maze
}

// everyOrder tries each order of each subset of the targets, in each of their windows. It returns
// the most priority that a tour meets, and the soonest finish with that. Each leg starts a little
// before or after its time, by the shift, to bracket what rounding may decide either way.
func everyOrder(p planner.Problem, maze *testtwin.Maze, shift float64) (priority, finish float64) {
	priority, finish = -1, math.Inf(1)
	met := make([]bool, len(p.Targets))
	var extend func(at orb.Point, time, gained float64)
	extend = func(at orb.Point, time, gained float64) {
		end := time
		if p.Finish.Kind != planner.FinishAnywhere {
			end += maze.From(at)([]orb.Point{p.Start, p.Finish.Point}[p.Finish.Kind]) / p.MaxSpeed
		}
		if !math.IsInf(end, 1) && (gained > priority || gained == priority && end < finish) {
			priority, finish = gained, end
		}
		for i, target := range p.Targets {
			for _, w := range target.Windows {
				if met[i] || w.End-w.Start < target.Dwell-1e-9 {
					continue
				}
				if t := maze.Soonest(at, time-shift, p.MaxSpeed, w.At, w.Start, max(w.End-target.Dwell, w.Start), 1); !math.IsInf(t, 1) {
					met[i] = true
					extend(w.At(t+target.Dwell), t+target.Dwell, gained+target.Priority)
					met[i] = false
				}
			}
		}
	}
	extend(p.Start, p.StartTime, 0)
	return priority, finish
}

func priorityMet(p planner.Problem, plan planner.Plan) (met, all float64) {
	for _, target := range p.Targets {
		all += target.Priority
		for _, visit := range plan.Visits {
			if visit.Target == target.ID {
				met += target.Priority
			}
		}
	}
	return met, all
}

func TestVerdictsMatchEveryOrder(t *testing.T) {
	seen := map[planner.Status]int{}
	for seed := range testtwin.Seeds(400) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p, maze := smallProblem(t, rand.New(rand.NewPCG(seed, 0)))
			priority, finish := everyOrder(p, maze, 0)
			if more, sooner := everyOrder(p, maze, 1e-7); more != priority || sooner < finish-1e-5 {
				return // the answer hangs on less than the tolerances
			}
			partial := solve(t, p, planner.Settings{Partial: true})
			met, all := priorityMet(p, partial)
			seen[partial.Status]++
			if priority < 0 {
				if partial.Status != planner.Infeasible {
					t.Fatalf("%s, though the finish is out of reach", partial.Status)
				}
				return
			}
			if met != priority || math.Abs(partial.FinishTime-finish) > 2e-5 || partial.LowerBound != partial.FinishTime {
				t.Fatalf("the partial plan meets %g by %g (bound %g), want %g by %g", met, partial.FinishTime, partial.LowerBound, priority, finish)
			}
			best, first := solve(t, p, planner.Settings{}), solve(t, p, planner.Settings{Search: planner.DFS})
			if priority < all {
				if best.Status != planner.Infeasible || first.Status != planner.Infeasible || partial.Status != planner.Partial {
					t.Fatalf("%s, %s and %s, but there is no tour", best.Status, first.Status, partial.Status)
				}
				return
			}
			if best.Status != planner.Optimal || partial.Status != planner.Optimal || math.Abs(best.FinishTime-finish) > 2e-5 {
				t.Fatalf("%s at %g, want optimal at %g", best.Status, best.FinishTime, finish)
			}
			if !first.Status.HasTour() || first.FinishTime < finish-2e-5 || first.LowerBound > finish+2e-5 {
				t.Fatalf("Algorithm 2 is %s at %g with bound %g, and the optimum is %g", first.Status, first.FinishTime, first.LowerBound, finish)
			}
			checkSlack(t, p, maze, best)
		})
	}
	if seen[planner.Optimal] < 50 || seen[planner.Partial] < 50 {
		t.Errorf("the problems are one-sided: %v", seen)
	}
}

// checkSlack holds each visit's Latest against bisection backwards from the next.
func checkSlack(t *testing.T, p planner.Problem, maze *testtwin.Maze, plan planner.Plan) {
	var next orb.Point
	for i := len(plan.Visits) - 1; i >= 0; i-- {
		visit := plan.Visits[i]
		target := p.Targets[visit.Target[0]-'0']
		w := target.Windows[visit.Window]
		early, late := w.End, w.End
		if i+1 < len(plan.Visits) {
			early = maze.Soonest(next, plan.Visits[i+1].Latest-1e-6, p.MaxSpeed, w.At, w.End, w.Start, -1)
			late = maze.Soonest(next, plan.Visits[i+1].Latest+1e-6, p.MaxSpeed, w.At, w.End, w.Start, -1)
		}
		if leave := visit.Latest + target.Dwell; visit.Latest < visit.Time || leave < early-1e-6 || leave > late+1e-6 {
			t.Fatalf("visit %d can be left as late as %g, want %g", i, leave, early)
		}
		next = w.At(visit.Latest)
	}
}

// The law: with targets faster than the robot, no bound or verdict is beaten by a tour through
// sampled instants, and such a tour is rarely missed.
func TestFastTargetsClaimNoMoreThanIsProved(t *testing.T) {
	possible, found := 0, 0
	for seed := range testtwin.Seeds(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := planner.Problem{MaxSpeed: 1, Finish: planner.Finish{Kind: planner.FinishKind(random.IntN(3)), Point: orb.Point{3, 3}}}
		sampled := p
		for i := range 1 + random.IntN(3) {
			sin, cos := math.Sincos(7 * random.Float64())
			speed, passes := 0.5+2*random.Float64(), 2+12*random.Float64()
			w := planner.Window{End: 20, Velocity: orb.Point{speed * cos, speed * sin}}
			w.Position = orb.Point{3*random.NormFloat64() - passes*w.Velocity[0], 3*random.NormFloat64() - passes*w.Velocity[1]}
			p.Targets = append(p.Targets, planner.Target{ID: fmt.Sprint(i), Windows: []planner.Window{w}})
			instants := planner.Target{ID: fmt.Sprint(i)}
			for time := 0.0; time <= w.End; time += 0.25 {
				instants.Windows = append(instants.Windows, planner.Window{Start: time, End: time, Position: w.At(time)})
			}
			sampled.Targets = append(sampled.Targets, instants)
		}
		truth := solve(t, sampled, planner.Settings{})
		for _, search := range []planner.Search{planner.Anytime, planner.DFS} {
			plan := solve(t, p, planner.Settings{Search: search})
			if plan.LowerBound > truth.FinishTime+1e-6 {
				t.Fatalf("seed %d: %s claims %s with bound %g, but a tour ends at %g", seed, search, plan.Status, plan.LowerBound, truth.FinishTime)
			}
			if truth.Status.HasTour() {
				possible++
				if plan.Status.HasTour() {
					found++
				}
			}
		}
		solve(t, p, planner.Settings{Partial: true})
	}
	if possible < 100 || found < possible*98/100 {
		t.Errorf("found %d of %d tours", found, possible)
	}
}
