package bench

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"

	"mtvg/planner"
	"mtvg/planner/space"
)

// watchMemory reports, when the benchmark ends, the most that the process held from the system.
func watchMemory(b *testing.B) {
	debug.FreeOSMemory()
	done, peak := make(chan bool), make(chan uint64)
	go func() {
		samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
		var most uint64
		for ended := false; !ended; {
			select {
			case ended = <-done:
			case <-time.After(10 * time.Millisecond):
			}
			metrics.Read(samples)
			most = max(most, samples[0].Value.Uint64()-samples[1].Value.Uint64())
		}
		peak <- most
	}()
	b.Cleanup(func() {
		done <- true
		b.ReportMetric(float64(<-peak)/1e6, "peak-MB")
	})
}

// sizes are the map, the same with nine times the cells, and one with as many more cells and corners as 4000 × 4000 takes.
var sizes = []struct {
	name string
	make func(*space.Grid) *space.Grid
}{
	{"map", func(g *space.Grid) *space.Grid { return g }},
	{"finer", func(g *space.Grid) *space.Grid { return finer(g, 3) }},
	{"tiled", func(g *space.Grid) *space.Grid { return tiled(g, 4000, 4000) }},
}

func BenchmarkPrepare(b *testing.B) {
	for _, size := range sizes {
		for _, r := range []float64{radius, 0} {
			b.Run(fmt.Sprintf("%s/radius=%g", size.name, r), func(b *testing.B) {
				g := size.make(loadMap(b))
				watchMemory(b)
				vertices := 0
				for _, ring := range prepare(b, g, r).Outline() {
					vertices += len(ring) - 1
				}
				for b.Loop() {
					b.StopTimer()
					runtime.GC()
					b.StartTimer()
					prepare(b, g, r)
				}
				b.ReportMetric(float64(vertices), "vertices")
			})
		}
	}
}

// run is one solve: when its first whole tour came, and its plan.
func run(b *testing.B, p planner.Problem, limit time.Duration) (first time.Duration, plan planner.Plan) {
	ctx, cancel := context.WithTimeout(b.Context(), limit)
	defer cancel()
	began := time.Now()
	plan, err := planner.Solve(ctx, p, planner.Settings{Progress: func(now planner.Progress) {
		if first == 0 && now.Met == len(p.Targets) {
			first = time.Since(began)
		}
	}})
	check(b, p, plan, err)
	return first, plan
}

// check fails unless Solve gave a valid tour.
func check(b *testing.B, p planner.Problem, plan planner.Plan, err error) {
	if err == nil {
		err = planner.Verify(p, plan)
	}
	if err != nil || !plan.Status.HasTour() {
		b.Fatalf("%s: %s %v", plan.Status, plan.Reason, err)
	}
}

// BenchmarkWarm solves on a prepared map, a new problem each round, for a short time and then a long one.
func BenchmarkWarm(b *testing.B) {
	for _, c := range []struct {
		size, targets int
		short, long   time.Duration
	}{
		{0, 20, 100 * time.Millisecond, 30 * time.Second},
		{0, 200, 2 * time.Second, 60 * time.Second},
		{0, 2000, 10 * time.Second, 0},
		{2, 200, 2 * time.Second, 0},
	} {
		for i, move := range []motion{drift, patrol} {
			b.Run(fmt.Sprintf("%s/%d/%s", sizes[c.size].name, c.targets, []string{"drift", "patrol"}[i]), func(b *testing.B) {
				s := prepare(b, sizes[c.size].make(loadMap(b)), radius)
				var seed uint64
				compareRuns(b, func() planner.Problem {
					seed++
					return errands(s, c.targets, move, seed-1)
				}, c.short, c.long)
			})
		}
	}
}

// compareRuns solves the next problem each round, for a short time and then, if it is not zero, a long one.
func compareRuns(b *testing.B, next func() planner.Problem, short, long time.Duration) {
	watchMemory(b)
	var slowest time.Duration
	behind, open := math.Inf(-1), 0.0
	for b.Loop() {
		p := next()
		first, plan := run(b, p, short)
		slowest, open = max(slowest, first), max(open, 1-plan.LowerBound/plan.FinishTime)
		if long > 0 && !testing.Short() {
			_, best := run(b, p, long)
			behind = max(behind, plan.FinishTime/best.FinishTime-1)
		}
		b.Logf("first tour after %v; %.2f s after %v", first, plan.FinishTime, short)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(slowest.Seconds()*1e3, "worst-first-ms")
	b.ReportMetric(100*open, "worst-%-over-bound")
	if !math.IsInf(behind, 0) {
		b.ReportMetric(100*behind, "worst-%-behind")
	}
}
