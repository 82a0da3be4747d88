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

	"mtvg/internal/experiment/cputime"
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

// budget is a time or some work. Work gives the same tour on any machine, however busy.
type budget struct {
	time time.Duration
	work int64
}

func (l budget) context(b *testing.B) (context.Context, context.CancelFunc) {
	if l.time > 0 {
		return context.WithTimeout(b.Context(), l.time)
	}
	return context.WithCancel(b.Context())
}

// stopwatch times a solve, and its first plan that meets every target.
type stopwatch struct {
	targets         int
	began           time.Time
	cpuBefore       time.Duration
	first, firstCPU time.Duration
}

func newStopwatch(targets int) *stopwatch {
	runtime.GC()
	return &stopwatch{targets: targets, began: time.Now(), cpuBefore: cputime.Used()}
}

// cpu returns the processor time of all threads so far, which an idle machine's clock does not exceed.
func (s *stopwatch) cpu() time.Duration { return cputime.Used() - s.cpuBefore }

func (s *stopwatch) progress(now planner.Progress) {
	if s.first == 0 && now.Met == s.targets {
		s.first, s.firstCPU = time.Since(s.began), s.cpu()
	}
}

// run is one solve.
func run(b *testing.B, p planner.Problem, limit budget) (watch *stopwatch, cpu time.Duration, plan planner.Plan) {
	watch = newStopwatch(len(p.Targets))
	ctx, cancel := limit.context(b)
	defer cancel()
	plan, err := planner.Solve(ctx, p, planner.Settings{Work: limit.work, Progress: watch.progress})
	cpu = watch.cpu()
	check(b, p, plan, err)
	return watch, cpu, plan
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

// BenchmarkWarm solves on a prepared map, a new problem each round, with little work and then with much.
func BenchmarkWarm(b *testing.B) {
	for _, c := range []struct {
		size, targets int
		short, long   int64
	}{
		{0, 20, 1e6, 10e6},
		{0, 200, 5e6, 50e6},
		{0, 2000, 20e6, 0},
		{2, 200, 5e6, 0},
	} {
		for i, move := range []motion{drift, patrol} {
			b.Run(fmt.Sprintf("%s/%d/%s", sizes[c.size].name, c.targets, []string{"drift", "patrol"}[i]), func(b *testing.B) {
				s := prepare(b, sizes[c.size].make(loadMap(b)), radius)
				var seed uint64
				compareRuns(b, func() planner.Problem {
					seed++
					return errands(s, c.targets, move, seed-1)
				}, budget{work: c.short}, budget{work: c.long})
			})
		}
	}
}

// BenchmarkBound gives the problems of BenchmarkWarm enough work for the bound from subsets.
func BenchmarkBound(b *testing.B) {
	for _, targets := range []int{40, 100, 200} {
		for i, move := range []motion{drift, patrol} {
			b.Run(fmt.Sprintf("%d/%s", targets, []string{"drift", "patrol"}[i]), func(b *testing.B) {
				s := prepare(b, loadMap(b), radius)
				compareRuns(b, series(func(seed uint64) planner.Problem { return errands(s, targets, move, seed) }), budget{work: 25e6}, budget{})
			})
		}
	}
}

// compareRuns solves the next problem each round, with a short budget and then, if it is not zero, a long one.
func compareRuns(b *testing.B, next func() planner.Problem, short, long budget) {
	watchMemory(b)
	var first, firstCPU, cpu time.Duration
	behind, open := math.Inf(-1), 0.0
	for b.Loop() {
		p := next()
		watch, took, plan := run(b, p, short)
		first, firstCPU, cpu, open = max(first, watch.first), max(firstCPU, watch.firstCPU), max(cpu, took), max(open, 1-plan.LowerBound/plan.FinishTime)
		if long != (budget{}) && !testing.Short() {
			_, _, best := run(b, p, long)
			behind = max(behind, plan.FinishTime/best.FinishTime-1)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(first.Seconds()*1e3, "worst-first-ms")
	b.ReportMetric(firstCPU.Seconds()*1e3, "worst-first-cpu-ms")
	b.ReportMetric(cpu.Seconds()*1e3, "worst-cpu-ms")
	b.ReportMetric(100*open, "worst-%-over-bound")
	if !math.IsInf(behind, 0) {
		b.ReportMetric(100*behind, "worst-%-behind")
	}
}
