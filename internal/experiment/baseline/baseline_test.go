package baseline

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/experiment/instance"
	"mtvg/planner"
	"mtvg/planner/space"
)

func solver(t *testing.T, options string) *Solver {
	t.Helper()
	s, err := FindSolver(options)
	if err != nil {
		t.Skip(err)
	}
	return s
}

func problem(t *testing.T, targets int, seed uint64) planner.Problem {
	t.Helper()
	spec := instance.Default()
	spec.Targets, spec.Seed = targets, seed
	in, err := instance.Generate(t.Context(), spec)
	if err != nil {
		t.Fatal(err)
	}
	p, err := in.Prepare(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// narrow is a problem whose first target must be met between 1 s and 1 s plus the slack.
func narrow(t *testing.T, slack float64) planner.Problem {
	t.Helper()
	free, err := space.Prepare(t.Context(), space.World{Grid: &space.Grid{Width: 1, Height: 1, Resolution: 30, Cells: []space.Cell{space.Free}}})
	if err != nil {
		t.Fatal(err)
	}
	return planner.Problem{Space: free, Start: orb.Point{1, 1}, MaxSpeed: 1, Targets: []planner.Target{
		{ID: "long", Windows: []planner.Window{{Start: 0, End: 21, Position: orb.Point{2, 1}}}},
		{ID: "instant", Windows: []planner.Window{{Start: 21 + slack, End: 21 + slack, Position: orb.Point{22, 1}}}},
	}}
}

func TestPointsAreEvenOverTheJoinedWindows(t *testing.T) {
	windows := []planner.Window{{Start: 1, End: 4, Velocity: orb.Point{1, 0}}, {Start: 5, End: 5}, {Start: 10, End: 15, Velocity: orb.Point{0, 2}}}
	at := func(time, x, y float64, window int) point {
		return point{planner.Waypoint{Time: time, Position: orb.Point{x, y}}, 7, window}
	}
	want := []point{at(1, 0, 0, 0), at(3, 2, 0, 0), at(11, 0, 2, 2), at(13, 0, 6, 2), at(15, 0, 10, 2)}
	if got := sample(7, windows, 5); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestArcsMatchAPathForEachPair(t *testing.T) {
	p := problem(t, 4, 1)
	g, err := newGraph(t.Context(), p, 10)
	if err != nil {
		t.Fatal(err)
	}
	var want []arc
	for i, from := range g.points {
		for j, to := range g.points {
			path, ok := p.Space.Path(from.Position, to.Position)
			drive := planar.Length(path) / p.MaxSpeed
			if ok && i != depot && j == depot {
				want = append(want, arc{int32(i), depot, drive})
			} else if ok && from.target != to.target && from.Time+drive <= to.Time {
				want = append(want, arc{int32(i), int32(j), to.Time - from.Time})
			}
		}
	}
	if len(want) < 100 || !slices.EqualFunc(g.arcs, want, func(a, b arc) bool { return a.from == b.from && a.to == b.to && math.Abs(a.cost-b.cost) < 1e-6 }) {
		t.Errorf("the %d arcs differ from the %d expected", len(g.arcs), len(want))
	}
}

// hasTour tries every path through the graph.
func hasTour(g *graph, at int32, met uint) bool {
	return slices.ContainsFunc(g.arcs, func(a arc) bool {
		if a.from != at || a.to == depot {
			return a.from == at && met == 1<<g.targets-1
		}
		bit := uint(1) << g.points[a.to].target
		return met&bit == 0 && hasTour(g, a.to, met|bit)
	})
}

func TestToursAreValidAndComeFromTheFirstRoundThatHasOne(t *testing.T) {
	s := solver(t, DefaultOptions)
	problems := []planner.Problem{narrow(t, 0.2)}
	for seed := range uint64(6) {
		problems = append(problems, problem(t, 5, seed))
	}
	for i, p := range problems {
		result, err := s.Solve(t.Context(), p, time.Minute)
		if err != nil || result.Plan.Status != planner.Feasible {
			t.Fatalf("problem %d: got %+v, %v", i, result, err)
		}
		if err := planner.Verify(p, result.Plan); err != nil {
			t.Errorf("problem %d: %v", i, err)
		}
		for points := pointStep; points <= result.Points; points += pointStep {
			if g, _ := newGraph(t.Context(), p, points); hasTour(g, depot, 0) != (points == result.Points) {
				t.Errorf("problem %d: it ended at %d points, which trying every path at %d contradicts", i, result.Points, points)
			}
		}
		// Steps of 21/9 s miss the span from 1 s to 1.2 s, and steps of 21/19 s do not.
		if i == 0 && (result.Points != 20 || math.Abs(result.Plan.FinishTime-42.2) > 1e-6) {
			t.Errorf("the narrow problem took %d points and ends at %g", result.Points, result.Plan.FinishTime)
		}
	}
}

func TestTheLimitEndsRoundsAndTheSolver(t *testing.T) {
	s := solver(t, DefaultOptions)
	for name, p := range map[string]planner.Problem{"no tour": narrow(t, -1), "a long round": problem(t, 60, 1)} {
		result, err := s.Solve(t.Context(), p, 300*time.Millisecond)
		if err != nil || result.Plan.Status != planner.Unknown || result.Points < pointStep {
			t.Errorf("%s: got %s with %d points, %v", name, result.Plan.Status, result.Points, err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := s.Solve(ctx, narrow(t, -1), time.Hour); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("with a context that ends: got %v", err)
	}
}

func TestAMistypedOptionIsNamed(t *testing.T) {
	_, err := solver(t, "-presolv3 off").Solve(t.Context(), narrow(t, 5), time.Minute)
	if err == nil || !strings.Contains(err.Error(), "presolv3") {
		t.Errorf("got %v", err)
	}
}

func TestAMissingSolverSaysHowToInstallIt(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if _, err := FindSolver(DefaultOptions); err == nil || !strings.Contains(err.Error(), "apt install coinor-cbc") {
		t.Errorf("got %v", err)
	}
}

func TestStrangeSolutionsAreRefused(t *testing.T) {
	g := &graph{targets: 1, points: []point{{target: -1}, {}}, arcs: []arc{{0, 1, 1}, {1, 0, 1}}}
	for _, solution := range []string{"", "Stopped on time\n2 x0 0.5 0\n3 x1 0.5 0\n", "Optimal\n2 x0 1 0\n", "Optimal\n4 x2 1 0\n", "Optimal\nwords\n"} {
		if tour, err := g.readTour(solution); err == nil || errors.Is(err, errInfeasible) {
			t.Errorf("%q gave %v, %v", solution, tour, err)
		}
	}
}
