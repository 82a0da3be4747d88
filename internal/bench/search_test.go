package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"mtvg/planner"
)

// plain is a kind of problem on the open plane: round trips at 4 m/s from random starts, in a square of 100 m.
type plain struct {
	robots, targets int
	speed           float64 // of the targets
	// Each target is open for so long, from a random time up to the horizon. Zero is always.
	open, horizon float64
	deadline      float64
}

func (k plain) fleet(seed uint64) (f planner.Fleet) {
	random := rand.New(rand.NewPCG(seed, 3))
	point := func() orb.Point { return orb.Point{100 * random.Float64(), 100 * random.Float64()} }
	for i := range k.robots {
		f.Robots = append(f.Robots, planner.Robot{ID: fmt.Sprint("r", i), Start: point(), MaxSpeed: 4, Deadline: k.deadline})
	}
	for i := range k.targets {
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		w := planner.Window{End: math.Inf(1), Position: point(), Velocity: orb.Point{k.speed * cos, k.speed * sin}}
		if k.open > 0 {
			w.Start = 30 + (k.horizon-30)*random.Float64()
			w.End = w.Start + k.open
		}
		f.Targets = append(f.Targets, planner.Target{ID: fmt.Sprint(i), Priority: float64(1 + random.IntN(20)), Windows: []planner.Window{w}})
	}
	return f
}

// solveFor returns a verified plan, the priority that it meets, and the processor time that it took.
func solveFor(b *testing.B, f planner.Fleet, work int64, partial bool) (plan planner.FleetPlan, priority float64, took time.Duration) {
	watch := newStopwatch(len(f.Targets))
	plan, err := planner.SolveFleet(b.Context(), f, planner.Settings{Work: work, Partial: partial})
	if took = watch.cpu(); err == nil {
		err = planner.VerifyFleet(f, plan)
	}
	if err != nil {
		b.Fatal(err)
	}
	skipped := map[string]bool{}
	for _, s := range plan.Skipped {
		skipped[s.Target] = true
	}
	for _, t := range f.Targets {
		if !skipped[t.ID] {
			priority += t.Priority
		}
	}
	return plan, priority, took
}

// BenchmarkProof proves a new problem each round, optimal or infeasible.
func BenchmarkProof(b *testing.B) {
	for _, c := range []struct {
		name string
		plain
	}{
		{"1x30/timed", plain{robots: 1, targets: 30, speed: 0.5, open: 60, horizon: 400}},
		{"1x15/open", plain{robots: 1, targets: 15, speed: 0.5}},
		{"4x14/open", plain{robots: 4, targets: 14, speed: 0.5}},
		{"3x30/timed", plain{robots: 3, targets: 30, speed: 0.5, open: 10, horizon: 200}},
		{"10x200/timed", plain{robots: 10, targets: 200, speed: 0.5, open: 10, horizon: 300}},
	} {
		b.Run(c.name, func(b *testing.B) {
			var slowest time.Duration
			proved := 0.0
			for seed := uint64(0); b.Loop(); seed++ {
				plan, _, took := solveFor(b, c.fleet(seed), 100e6, false)
				if slowest = max(slowest, took); plan.Status == planner.Optimal || plan.Status == planner.Infeasible {
					proved++
				}
			}
			b.ReportMetric(proved, "proved")
			b.ReportMetric(slowest.Seconds()*1e3, "worst-cpu-ms")
		})
	}
}

// BenchmarkSearch holds a run against one with five times the work, on a new problem each round.
func BenchmarkSearch(b *testing.B) {
	for _, c := range []struct {
		name string
		plain
	}{
		{"1x1000/still", plain{robots: 1, targets: 1000}},
		{"5x150/still", plain{robots: 5, targets: 150}},
		{"1x300/deadline", plain{robots: 1, targets: 300, open: 60, horizon: 150, deadline: 200}},
	} {
		b.Run(c.name, func(b *testing.B) {
			var cpu time.Duration
			behind, open := math.Inf(-1), 0.0
			for seed := uint64(0); b.Loop(); seed++ {
				partial := c.deadline > 0
				short, met, took := solveFor(b, c.fleet(seed), 15e6, partial)
				long, most, _ := solveFor(b, c.fleet(seed), 75e6, partial)
				cpu = max(cpu, took)
				if partial {
					behind = max(behind, 1-met/most)
				} else {
					behind, open = max(behind, short.FinishTime/long.FinishTime-1), max(open, 1-short.LowerBound/short.FinishTime)
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(cpu.Seconds()*1e3, "worst-cpu-ms")
			b.ReportMetric(100*behind, "worst-%-behind")
			b.ReportMetric(100*open, "worst-%-over-bound")
		})
	}
}
