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

// discs returns a round trip at 1.5 m/s among targets in a square 40 m wide, each with a reach of 0.5 to 4 m.
func discs(targets int, speed float64, seed uint64) planner.Problem {
	random := rand.New(rand.NewPCG(seed, 2))
	point := func() orb.Point { return orb.Point{40 * random.Float64(), 40 * random.Float64()} }
	p := planner.Problem{Start: point(), MaxSpeed: 1.5}
	for i := range targets {
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		w := planner.Window{End: math.Inf(1), Position: point(), Velocity: orb.Point{speed * cos, speed * sin}}
		p.Targets = append(p.Targets, planner.Target{ID: fmt.Sprint(i), Reach: 0.5 + 3.5*random.Float64(), Windows: []planner.Window{w}})
	}
	return p
}

// BenchmarkReachProof times the proof for targets that move at 0.3 m/s, a new problem each round.
func BenchmarkReachProof(b *testing.B) {
	for _, targets := range []int{6, 8, 12, 16} {
		b.Run(fmt.Sprint(targets), func(b *testing.B) {
			var seed uint64
			var slowest time.Duration
			unproved := 0.0
			for ; b.Loop(); seed++ {
				began := time.Now()
				if _, _, plan := run(b, discs(targets, 0.3, seed), budget{time: 10 * time.Second}); plan.Status != planner.Optimal {
					unproved++
				}
				slowest = max(slowest, time.Since(began))
			}
			b.ReportMetric(slowest.Seconds()*1e3, "worst-ms")
			b.ReportMetric(unproved, "unproved")
		})
	}
}

// BenchmarkCloseEnough solves for 300 still targets, for a short time and then a long one.
func BenchmarkCloseEnough(b *testing.B) {
	compareRuns(b, series(func(seed uint64) planner.Problem { return discs(300, 0, seed) }), budget{time: time.Second}, budget{time: 10 * time.Second})
}
