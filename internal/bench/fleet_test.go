package bench

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb/planar"

	"mtvg/planner"
	"mtvg/planner/space"
)

// crew returns errands for some robots, which start at random places and return there.
func crew(s *space.Space, robots, targets int, move motion, seed uint64) planner.Fleet {
	f := planner.Fleet{Targets: errands(s, targets, move, seed).Targets}
	for _, t := range errands(s, 4*robots, move, seed+1000).Targets {
		start := t.Windows[0].Position
		if _, joined := s.Path(start, f.Targets[0].Windows[0].Position); joined && len(f.Robots) < robots &&
			!slices.ContainsFunc(f.Robots, func(r planner.Robot) bool { return planar.Distance(r.Start, start) < 4*radius }) {
			f.Robots = append(f.Robots, planner.Robot{ID: fmt.Sprint("r", len(f.Robots)), Space: s, Start: start, MaxSpeed: 1})
		}
	}
	return f
}

// BenchmarkFleet solves for robots that keep clear of each other, on a prepared map, a new problem each round.
func BenchmarkFleet(b *testing.B) {
	const targets, work = 200, 5e6
	for _, robots := range []int{10, 100} {
		for i, move := range []motion{drift, patrol} {
			b.Run(fmt.Sprintf("%d/%s", robots, []string{"drift", "patrol"}[i]), func(b *testing.B) {
				s := prepare(b, loadMap(b), radius)
				watchMemory(b)
				var first, firstCPU, cpu time.Duration
				open := 0.0
				for seed := uint64(0); b.Loop(); seed++ {
					f := crew(s, robots, targets, move, seed)
					watch := newStopwatch(targets)
					plan, err := planner.SolveFleet(b.Context(), f, planner.Settings{Work: work, Progress: watch.progress})
					if cpu = max(cpu, watch.cpu()); err == nil {
						err = planner.VerifyFleet(f, plan)
					}
					if err != nil || !plan.Status.HasTour() {
						b.Fatalf("%s: %s %v", plan.Status, plan.Reason, err)
					}
					first, firstCPU, open = max(first, watch.first), max(firstCPU, watch.firstCPU), max(open, 1-plan.LowerBound/plan.FinishTime)
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(first.Seconds()*1e3, "worst-first-ms")
				b.ReportMetric(firstCPU.Seconds()*1e3, "worst-first-cpu-ms")
				b.ReportMetric(cpu.Seconds()*1e3, "worst-cpu-ms")
				b.ReportMetric(100*open, "worst-%-over-bound")
			})
		}
	}
}
