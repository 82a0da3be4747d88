package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/planner"
	"mtvg/planner/space"
)

const (
	bodyRadius = 0.3
	reach      = 0.7
)

// shuttle goes up and down the lane at half a metre a second.
func shuttle(from, to orb.Point, horizon float64) []planner.Window {
	var windows []planner.Window
	for start, took := 0.0, 2*planar.Distance(from, to); start < horizon; start += took {
		w := drift(from, to, took)[0]
		w.Start, w.End = start, start+took
		windows, from, to = append(windows, w), to, from
	}
	return windows
}

// amongBodies returns errands whose targets have bodies, among moving obstacles on lanes of their own.
func amongBodies(s *space.Space, targets, obstacles int, seed uint64) planner.Problem {
	p := errands(s, targets, shuttle, seed)
	horizon := p.Targets[0].Windows[len(p.Targets[0].Windows)-1].Start
	others := errands(s, obstacles, func(from, to orb.Point, _ float64) []planner.Window { return shuttle(from, to, horizon) }, ^seed)
	for i := range p.Targets {
		p.Targets[i].Radius, p.Targets[i].Reach = bodyRadius, reach
	}
	for _, o := range others.Targets {
		p.MovingObstacles = append(p.MovingObstacles, planner.MovingObstacle{ID: "o" + o.ID, Radius: bodyRadius, Windows: o.Windows})
	}
	return p
}

// startIsClear reports whether no body begins within a metre of the start.
func startIsClear(p planner.Problem) bool {
	near := func(windows []planner.Window) bool { return planar.Distance(windows[0].Position, p.Start) < 1 }
	return !slices.ContainsFunc(p.Targets, func(t planner.Target) bool { return near(t.Windows) }) &&
		!slices.ContainsFunc(p.MovingObstacles, func(o planner.MovingObstacle) bool { return near(o.Windows) })
}

// series returns a function that gives the next problem whose start is clear.
func series(generate func(seed uint64) planner.Problem) func() planner.Problem {
	var seed uint64
	return func() planner.Problem {
		for {
			p := generate(seed)
			seed++
			if startIsClear(p) {
				return p
			}
		}
	}
}

// BenchmarkBodies solves on a prepared map, a new problem each round, with little work and then with much.
func BenchmarkBodies(b *testing.B) {
	for _, c := range []struct{ targets, obstacles int }{{20, 20}, {20, 200}, {40, 40}, {40, 400}} {
		b.Run(fmt.Sprintf("%d/%d", c.targets, c.obstacles), func(b *testing.B) {
			s := prepare(b, loadMap(b), radius)
			next := series(func(seed uint64) planner.Problem { return amongBodies(s, c.targets, c.obstacles, seed) })
			compareRuns(b, next, budget{work: 2e6}, budget{work: 20e6})
		})
	}
}

// crowd returns a robot of 1.5 m/s in the middle of a square 20 m wide. People cross it at 0.5 to
// 1.6 m/s, and are predicted for 10 s. Half of them are to be met for a second, from within 0.9 m.
func crowd(s *space.Space, targets int, seed uint64) planner.Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	p := planner.Problem{Space: s, MaxSpeed: 1.5, Finish: planner.Finish{Kind: planner.FinishAnywhere}}
	for i := range 2 * targets {
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		speed, at := 0.5+1.1*random.Float64(), orb.Point{20*random.Float64() - 10, 20*random.Float64() - 10}
		windows := []planner.Window{{End: 10, Position: at, Velocity: orb.Point{speed * cos, speed * sin}}}
		if i < targets {
			p.Targets = append(p.Targets, planner.Target{ID: fmt.Sprint(i), Radius: bodyRadius, Reach: 0.9, Dwell: 1, Windows: windows})
		} else {
			p.MovingObstacles = append(p.MovingObstacles, planner.MovingObstacle{ID: fmt.Sprint(i), Radius: bodyRadius, Windows: windows})
		}
	}
	return p
}

// BenchmarkCrowd makes partial plans on a small budget of work, as a robot that replans does, and
// compares them with those of a hundred times the budget.
func BenchmarkCrowd(b *testing.B) {
	const work = 20_000
	for _, targets := range []int{5, 20, 40} {
		b.Run(fmt.Sprint(targets), func(b *testing.B) {
			s := prepare(b, nil, radius)
			next := series(func(seed uint64) planner.Problem { return crowd(s, targets, seed) })
			var took []time.Duration
			var met, best int
			var most int64
			solve := func(p planner.Problem, work int64) planner.Plan {
				began := time.Now()
				plan, err := planner.Solve(b.Context(), p, planner.Settings{Partial: true, Work: work})
				took = append(took, time.Since(began))
				check(b, p, plan, err)
				return plan
			}
			for b.Loop() {
				p := next()
				plan := solve(p, work)
				met, most = met+len(plan.Visits), max(most, plan.Stats.Work)
				best += len(solve(p, 100*work).Visits)
				took = took[:len(took)-1]
			}
			slices.Sort(took)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(took[len(took)/2].Seconds()*1e3, "median-ms")
			b.ReportMetric(took[len(took)-1].Seconds()*1e3, "worst-ms")
			b.ReportMetric(float64(most), "worst-steps")
			b.ReportMetric(100*float64(met)/float64(best), "%-of-visits")
		})
	}
}
