package socp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/socp"
	"mtvg/internal/engine/testtwin"
)

// chain returns a start and some nodes, for a robot of speed 1. Some overlap, wait, close or are fast.
func chain(random *rand.Rand, length int) []socp.Node {
	pick := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	nodes := []socp.Node{{}}
	for range length {
		m := geom.Motion{
			Position: geom.Vec{X: 10 * random.Float64(), Y: 10 * random.Float64()},
			Velocity: geom.Vec{X: pick(0, 0, 0.1, 0.3, 0.6)}.Turn(7 * random.Float64()),
		}
		n := socp.Node{Radius: pick(0, 0.5, 2, 5), Hold: pick(0, 0, 1), Least: pick(0, 0, 0, 3)}
		n.Times.Lo = pick(0, 0, 0, 30*random.Float64())
		n.Times.Hi = n.Times.Lo + pick(math.Inf(1), math.Inf(1), math.Inf(1), 40, 20, 0)
		if length < 4 && random.IntN(5) == 0 {
			m.Velocity, n.Hold, n.Times = geom.Vec{X: -1.3}, 0, geom.Range{Lo: 0, Hi: 20}
		}
		n.In, n.Out = m, m
		nodes = append(nodes, n)
	}
	return nodes
}

// follow times the chain with the given offsets, each node no sooner than its Time.
func follow(nodes []socp.Node, slack float64) float64 {
	var at geom.Vec
	leave := 0.0
	for _, n := range nodes[1:] {
		times := n.In.Beside(n.Offset).Catch(at, leave, 1, slack).Intersect(n.Times)
		times.Lo = max(times.Lo, n.Time, leave+n.Least-slack)
		if times.Empty() {
			return math.Inf(1)
		}
		leave = times.Lo + n.Hold
		at = n.Out.At(leave).Add(n.Offset)
	}
	return leave
}

// The laws: the solution can be driven and meets the bound, and no sampled choice beats the bound.
func TestTheBoundIsMetAndNeverBeaten(t *testing.T) {
	var solver socp.Solver
	solved, refuted, iterations := 0, 0, 0
	for seed := range testtwin.Seeds(1500) {
		random := rand.New(rand.NewPCG(seed, 0))
		given := chain(random, 1+random.IntN(8))
		nodes := slices.Clone(given)
		result := solver.Solve(nodes, 1, math.Inf(1), 1e-7)
		for range 100 {
			for i := range given {
				given[i].Offset = geom.Vec{X: given[i].Radius * min(2*random.Float64(), 1)}.Turn(7 * random.Float64())
			}
			if finish := follow(given, 0); finish < result.Bound {
				t.Fatalf("seed %d: the bound is %g, but a sample ends at %g", seed, result.Bound, finish)
			}
		}
		if math.IsInf(result.Bound, 1) {
			refuted++
			continue
		}
		solved++
		iterations += result.Iterations
		for i, n := range nodes {
			given[i].Time, given[i].Offset = n.Time, n.Offset
		}
		if finish := follow(given, 1e-8); !result.Solved || !(finish <= result.Bound+5e-7+1e-9*finish) {
			t.Errorf("seed %d: %+v, and its solution ends %g later", seed, result, finish-result.Bound)
		}
		if cut := solver.Solve(slices.Clone(given), 1, result.Bound-1e-3, 1e-7); !math.IsInf(cut.Bound, 1) {
			t.Errorf("seed %d: the bound is %g with a cutoff under the optimum %g", seed, cut.Bound, result.Bound)
		}
	}
	if solved < 300 || refuted < 100 || iterations > 20*solved {
		t.Errorf("%d were solved, in %d iterations, and %d refuted", solved, iterations, refuted)
	}
}

func BenchmarkSolve(b *testing.B) {
	given := chain(rand.New(rand.NewPCG(1, 0)), 10)
	for i := range given[1:] {
		given[i+1].Times.Hi = math.Inf(1)
	}
	var solver socp.Solver
	var result socp.Result
	for b.Loop() {
		result = solver.Solve(slices.Clone(given), 1, math.Inf(1), 1e-7)
	}
	b.ReportMetric(float64(result.Iterations), "iterations")
}
