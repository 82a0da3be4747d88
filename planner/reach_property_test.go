package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/testtwin"
	"mtvg/planner"
	"mtvg/planner/space"
)

const yardSide = 6

// yard returns a square of cells, with some blocked and some thin walls among them.
func yard(t *testing.T, random *rand.Rand) *space.Space {
	w := space.World{Grid: testtwin.RandomGrid(random, yardSide, yardSide, 0.25*random.Float64()), Radius: []float64{0, 0.1, 0.2}[random.IntN(3)]}
	for range random.IntN(4) {
		x, y := float64(random.IntN(yardSide))+0.01, float64(random.IntN(yardSide))+0.01
		w.Obstacles = append(w.Obstacles, []orb.Polygon{box(x-0.03, y, x+0.03, y+2), box(x, y-0.03, x+2, y+0.03)}[random.IntN(2)])
	}
	return prepare(t, w)
}

// wander returns windows that follow on from each other, through walls too, at up to a speed.
func wander(random *rand.Rand, opens, lasts, speed float64) []planner.Window {
	var windows []planner.Window
	point := func() orb.Point { return orb.Point{yardSide * random.Float64(), yardSide * random.Float64()} }
	for at, time := point(), opens; time < opens+lasts; {
		to, pace := point(), speed*random.Float64()
		took := math.Hypot(to[0]-at[0], to[1]-at[1]) / pace
		w := planner.Window{Start: time, End: min(time+took, opens+lasts), Position: at, Velocity: orb.Point{(to[0] - at[0]) / took, (to[1] - at[1]) / took}}
		windows, at, time = append(windows, w), to, w.End
	}
	return windows
}

// busyYard returns a few targets with reach, most with bodies, among walls and moving obstacles.
// The start and the finish are on the lattice.
func busyYard(t *testing.T, random *rand.Rand) planner.Problem {
	p := planner.Problem{Space: yard(t, random), MaxSpeed: 1, Finish: planner.Finish{Kind: planner.FinishKind(random.IntN(3))}}
	for _, end := range []*orb.Point{&p.Start, &p.Finish.Point} {
		for !p.Space.Contains(*end) || *end == (orb.Point{}) {
			*end = latticeKey{x: random.IntN(2 * yardSide), y: random.IntN(2 * yardSide)}.point()
		}
	}
	pick := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	for i := range 1 + random.IntN(3) {
		p.Targets = append(p.Targets, planner.Target{
			ID: fmt.Sprint(i), Radius: pick(0, 0.2, 0.3), Reach: pick(0.7, 0.9, 1.4), Dwell: pick(0, 0, 0.5, 1), Continuous: random.IntN(2) == 0,
			Windows: wander(random, pick(0, 0, 5), pick(10, 20, 40), pick(0.01, 0.5, 0.5, 1.3)),
		})
	}
	for i := range random.IntN(7) {
		p.MovingObstacles = append(p.MovingObstacles, planner.MovingObstacle{
			ID: fmt.Sprint("o", i), Radius: pick(0.2, 0.3, 0.6), Windows: wander(random, pick(0, 0, 3), pick(8, 40), pick(0.01, 0.6, 1.2)),
		})
	}
	return p
}

// The laws: a plan passes the sampled check, no tour on the lattice beats its bound or exists where it
// is infeasible, and the search rarely misses such a tour or is slower than it.
func TestBodiesAgainstTheLattice(t *testing.T) {
	var possible, missed, slower, disproved int
	for seed := range testtwin.Seeds(80) {
		p := busyYard(t, rand.New(rand.NewPCG(seed, 20)))
		plan := solve(t, p, planner.Settings{Work: 400_000})
		if plan.Status.HasTour() {
			if fault := sampledFault(p, plan, 50, 1e-6); fault != "" {
				t.Fatalf("seed %d: the plan %s", seed, fault)
			}
		}
		if plan.Status == planner.Infeasible {
			disproved++
		}
		rival, found := latticeTour(p, yardSide, 30)
		if !found || planner.Verify(p, rival) != nil {
			continue
		}
		possible++
		switch {
		case plan.LowerBound > rival.FinishTime+1e-6:
			t.Fatalf("seed %d: %s with the bound %g, but a tour ends at %g", seed, plan.Status, plan.LowerBound, rival.FinishTime)
		case !plan.Status.HasTour():
			missed++
			t.Logf("seed %d: %s, but a tour ends at %g", seed, plan.Reason, rival.FinishTime)
		case plan.FinishTime > 1.02*rival.FinishTime+1e-6:
			slower++
			t.Logf("seed %d: the plan ends at %g, and the lattice's at %g", seed, plan.FinishTime, rival.FinishTime)
		}
	}
	t.Logf("of %d tours on the lattice, %d were missed and %d were sooner; %d problems were disproved", possible, missed, slower, disproved)
	if possible < 50 || disproved < 3 || missed > possible/100 || slower > possible/20 {
		t.Fail()
	}
}

// The law: for a plan of one problem and a slightly different problem, Verify refuses what the
// samples show to be a fault, and little else.
func TestVerifyAgainstSamples(t *testing.T) {
	verdicts := map[string]int{}
	for seed := range testtwin.Seeds(100) {
		random := rand.New(rand.NewPCG(seed, 21))
		p := busyYard(t, random)
		plan := solve(t, p, planner.Settings{Work: 1, Partial: true})
		for round := 0; round < 8 && plan.Status.HasTour() && len(plan.Visits) > 0; round++ {
			other := p
			other.Targets = slices.Clone(p.Targets)
			visit := plan.Visits[random.IntN(len(plan.Visits))]
			switch target := &other.Targets[visit.Target[0]-'0']; round % 4 {
			case 0:
				other.MovingObstacles = []planner.MovingObstacle{{ID: "new", Radius: 0.3, Windows: wander(random, 9*random.Float64(), 9, 1)}}
			case 1:
				target.Reach = max(target.Reach*(1.1-0.4*random.Float64()), 0.51)
			default: // a speck near the line of sight, at some moment of the dwell
				w, time := p.Space.World(), visit.Time+target.Dwell*random.Float64()
				at := lerp(plan.At(time), targetAt(*target, visit.Window, time), 0.5+0.6*random.Float64())
				x, y := at[0]+0.05*random.NormFloat64(), at[1]+0.05*random.NormFloat64()
				w.Obstacles = append(slices.Clip(w.Obstacles), box(x-0.04, y-0.04, x+0.04, y+0.04))
				other.Space = prepare(t, w)
			}
			err := planner.Verify(other, plan)
			if strings.Contains(fmt.Sprint(err), "runs into an obstacle") {
				continue
			}
			if fault := sampledFault(other, plan, 50, 1e-6); err == nil && fault != "" {
				t.Fatalf("seed %d, round %d: Verify accepts a plan that %s", seed, round, fault)
			}
			if err != nil && sampledFault(other, plan, 50, 0) == "" && sampledFault(other, plan, 1500, 0) == "" {
				verdicts["too fine to sample"]++
			}
			for _, kind := range []string{"<nil>", "touches", "misses", "through an obstacle", "during its dwell"} {
				if strings.Contains(fmt.Sprint(err), kind) {
					verdicts[kind]++
				}
			}
		}
	}
	if min(verdicts["touches"], verdicts["misses"], verdicts["through an obstacle"], verdicts["during its dwell"]) < 8 ||
		verdicts["too fine to sample"] > verdicts["<nil>"]/100 {
		t.Errorf("the verdicts are %v", verdicts)
	}
}

// asPoints returns the problem in which each target is a point that may be met at any of some places
// on the edge of its reach, or at its centre. Each window becomes one for each place.
func asPoints(p planner.Problem, places int) planner.Problem {
	targets := p.Targets
	p.Targets = nil
	for _, target := range targets {
		point := planner.Target{ID: target.ID, Dwell: target.Dwell}
		for _, w := range target.Windows {
			point.Windows = append(point.Windows, w)
			for k := range places {
				sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(places))
				beside := w
				beside.Position = orb.Point{w.Position[0] + target.Reach*cos, w.Position[1] + target.Reach*sin}
				point.Windows = append(point.Windows, beside)
			}
		}
		p.Targets = append(p.Targets, point)
	}
	return p
}

// The laws: with reach alone, no tour through sampled places beats a bound. On the open plane the
// search proves its verdict, and among walls it is seldom slower than the samples.
func TestReachAgainstSampledPlaces(t *testing.T) {
	const places = 16
	var compared, slower, disproved int
	for seed := range testtwin.Seeds(200) {
		random := rand.New(rand.NewPCG(seed, 22))
		p, walled := busyYard(t, random), seed%2 == 0
		p.MovingObstacles, p.Targets = nil, nil
		if !walled {
			p.Space = prepare(t, space.World{})
		}
		for i := range 1 + random.IntN(4) {
			target := planner.Target{ID: fmt.Sprint(i), Reach: 0.8 * random.Float64(), Dwell: float64(random.IntN(3) / 2)}
			for range 1 + random.IntN(2) {
				target.Windows = append(target.Windows, wander(random, max(20*random.Float64()-10, 0), 14*random.Float64(), []float64{1e-9, 0.3, 0.9}[random.IntN(3)])[0])
			}
			p.Targets = append(p.Targets, target)
		}
		p.Deadline = []float64{0, 0, 12}[random.IntN(3)]
		plan, rival := solve(t, p, planner.Settings{Work: 3_000_000}), solve(t, asPoints(p, places), planner.Settings{})
		if !walled && plan.Status != planner.Optimal && plan.Status != planner.Infeasible {
			t.Errorf("seed %d: %s at %g, with the bound %g", seed, plan.Status, plan.FinishTime, plan.LowerBound)
		}
		if plan.Status == planner.Infeasible {
			disproved++
		}
		for i := range rival.Visits {
			v := &rival.Visits[i]
			v.Window /= places + 1
			v.Position = p.Targets[v.Target[0]-'0'].Windows[v.Window].At(v.Time)
		}
		if !rival.Status.HasTour() || planner.Verify(p, rival) != nil { // it may reach through a wall
			continue
		}
		compared++
		if plan.LowerBound > rival.FinishTime+2e-6 {
			t.Fatalf("seed %d: %s with the bound %g, but a tour ends at %g", seed, plan.Status, plan.LowerBound, rival.FinishTime)
		}
		if plan.FinishTime > 1.01*rival.FinishTime+1e-6 {
			slower++
			t.Logf("seed %d: %s at %g, but a tour ends at %g", seed, plan.Status, plan.FinishTime, rival.FinishTime)
		}
	}
	if compared < 80 || disproved < 20 || slower > compared/30 {
		t.Errorf("%d were compared, of which %d were slower, and %d disproved", compared, slower, disproved)
	}
}
