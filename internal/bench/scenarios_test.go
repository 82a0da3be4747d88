package bench

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"

	"mtvg/internal/files/scenario"
	"mtvg/planner"
)

// BenchmarkScenarios reads, prepares and solves the files that match MTVG_SCENARIOS, and reports
// the slowest to find its final tour. It is also the place to profile them.
func BenchmarkScenarios(b *testing.B) {
	paths, err := filepath.Glob(cmp.Or(os.Getenv("MTVG_SCENARIOS"), "../../cmd/mtvg/testdata/released/warehouse.yaml"))
	if err != nil || len(paths) == 0 {
		b.Fatalf("no scenarios: %v", err)
	}
	var slowest time.Duration
	for b.Loop() {
		for _, path := range paths {
			slowest = max(slowest, untilFinalTour(b, path))
		}
	}
	b.ReportMetric(slowest.Seconds()*1e3, "worst-found-ms")
}

func untilFinalTour(b *testing.B, path string) (found time.Duration) {
	began := time.Now()
	s, err := scenario.Load(path)
	if err != nil {
		b.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(b.Context(), 5*time.Second)
	defer cancel()
	p, err := s.Prepare(ctx)
	if err != nil {
		b.Fatal(err)
	}
	var best float64
	_, err = planner.Solve(ctx, p, planner.Settings{Progress: func(now planner.Progress) {
		if now.FinishTime != best {
			best, found = now.FinishTime, time.Since(began)
		}
	}})
	if err != nil {
		b.Fatal(err)
	}
	return found
}
