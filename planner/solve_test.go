package planner_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/testtwin"
	"mtvg/planner"
	"mtvg/planner/space"
)

var searches = []planner.Search{planner.Anytime, planner.DFS}

// drawn returns a grid of unit cells from its rows, top first.
func drawn(rows ...string) *space.Grid {
	g := &space.Grid{Width: len(rows[0]), Height: len(rows), Resolution: 1}
	for y := range rows {
		for _, c := range rows[len(rows)-1-y] {
			g.Cells = append(g.Cells, space.Cell(strings.IndexRune(".#?+", c)))
		}
	}
	return g
}

func still(id string, x, y float64) planner.Target {
	return planner.Target{ID: id, Windows: []planner.Window{{End: math.Inf(1), Position: orb.Point{x, y}}}}
}

func moving(id string, dwell float64, w planner.Window) planner.Target {
	return planner.Target{ID: id, Dwell: dwell, Windows: []planner.Window{w}}
}

// crowded returns a problem that is easy to solve and far too large to prove.
func crowded(t testing.TB, targets int) planner.Problem {
	random := rand.New(rand.NewPCG(7, 7))
	s := prepare(t, space.World{Grid: testtwin.RandomGrid(random, 40, 40, 0.03), Radius: 0.1})
	p := planner.Problem{Space: s, MaxSpeed: 1}
	p.Start, _ = s.Nearest(orb.Point{20, 20}, 5)
	for len(p.Targets) < targets {
		w := planner.Window{
			End: 2000, Position: orb.Point{40 * random.Float64(), 40 * random.Float64()},
			Velocity: orb.Point{random.NormFloat64() / 1000, random.NormFloat64() / 1000},
		}
		if _, joined := s.Path(p.Start, w.Position); joined && s.Reach(w.Position, w.At(w.End)) == 1 {
			p.Targets = append(p.Targets, moving(fmt.Sprint(len(p.Targets)), 0, w))
		}
	}
	return p
}

func TestKnownAnswers(t *testing.T) {
	endless := math.Inf(1)
	pinch := prepare(t, space.World{Grid: drawn("....", ".#..", "..#.", "....")})
	wall := prepare(t, space.World{Grid: drawn("...#...")})
	for name, c := range map[string]struct {
		problem planner.Problem
		finish  float64
	}{
		"no targets":     {planner.Problem{}, 0},
		"only a finish":  {planner.Problem{Finish: planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{3, 4}}}, 5},
		"at the start":   {planner.Problem{Targets: []planner.Target{still("a", 0, 0)}}, 0},
		"a stern chase":  {planner.Problem{Targets: []planner.Target{moving("a", 0, planner.Window{End: endless, Position: orb.Point{4, 0}, Velocity: orb.Point{0.5, 0}})}}, 16},
		"riding along":   {planner.Problem{Targets: []planner.Target{moving("a", 2, planner.Window{End: endless, Position: orb.Point{4, 0}, Velocity: orb.Point{0.5, 0}})}}, 19},
		"just in time":   {planner.Problem{Finish: anywhere, Targets: []planner.Target{moving("a", 0, planner.Window{Start: 0.5, End: 0.5, Position: orb.Point{0.3, 0.4}})}}, 0.5},
		"a filled dwell": {planner.Problem{Finish: anywhere, Targets: []planner.Target{moving("a", 0.2, planner.Window{Start: 1.1, End: 1.3, Position: orb.Point{1, 0}})}}, 1.3},
		"cut off":        {planner.Problem{Finish: anywhere, Targets: []planner.Target{moving("a", 0, planner.Window{End: endless, Position: orb.Point{12, 0}, Velocity: orb.Point{-3, 0}})}}, 3},
		"round a pinch":  {planner.Problem{Space: pinch, Start: orb.Point{1, 1}, Finish: anywhere, Targets: []planner.Target{still("a", 3, 3)}}, 4},
		"from a pinch":   {planner.Problem{Space: pinch, Start: orb.Point{2, 2}, Finish: anywhere, Targets: []planner.Target{still("a", 2, 3)}}, 1},
		"a visit is no way through a pinch": {planner.Problem{
			Space: pinch, Start: orb.Point{1, 2}, Finish: planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{2, 3}}, Targets: []planner.Target{still("a", 2, 2)},
		}, 4},
		"out of a wall": {planner.Problem{Space: wall, Start: orb.Point{0, 0.5}, Finish: anywhere, Targets: []planner.Target{
			moving("a", 0, planner.Window{End: endless, Position: orb.Point{6, 0.5}, Velocity: orb.Point{-0.5, 0}}),
		}}, 6},
	} {
		c.problem.MaxSpeed = 1
		for _, search := range searches {
			if plan := solve(t, c.problem, planner.Settings{Search: search}); plan.Status != planner.Optimal && search == planner.Anytime || math.Abs(plan.FinishTime-c.finish) > 1e-7 {
				t.Errorf("%s, %s: %s at %g, want %g", name, search, plan.Status, plan.FinishTime, c.finish)
			}
		}
	}
}

func TestAnEarlyRobotGoesStraightAndWaits(t *testing.T) {
	p := planner.Problem{MaxSpeed: 1, Finish: planner.Finish{Kind: planner.FinishAnywhere}, Targets: []planner.Target{
		moving("late", 0, planner.Window{Start: 20, End: 30, Position: orb.Point{3, 4}}),
	}}
	plan := solve(t, p, planner.Settings{})
	want := []planner.Waypoint{{Time: 0}, {Time: 5, Position: orb.Point{3, 4}}, {Time: 20, Position: orb.Point{3, 4}}}
	if !reflect.DeepEqual(plan.Trajectory, want) || plan.Visits[0].Latest != 30 {
		t.Errorf("got %v and %v", plan.Trajectory, plan.Visits)
	}
	p.Targets[0].Windows[0].End, p.Targets[0].Windows[0].Velocity = math.Inf(1), orb.Point{0.1, 0}
	if latest := solve(t, p, planner.Settings{}).Visits[0].Latest; !math.IsInf(latest, 1) {
		t.Errorf("a window without an end must be met by %g", latest)
	}
}

func TestAnEndedContextProvesNothing(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	late, cancel := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer cancel()
	p := planner.Problem{MaxSpeed: 1, Targets: []planner.Target{still("a", 1, 1)}}
	for stop, ctx := range map[planner.Stop]context.Context{planner.StopCancelled: cancelled, planner.StopDeadline: late} {
		for _, search := range searches {
			if plan, err := planner.Solve(ctx, p, planner.Settings{Search: search}); err != nil || plan.Status != planner.Unknown || plan.Stats.Stop != stop {
				t.Errorf("%s, %s: %s, %s, %v", stop, search, plan.Status, plan.Stats.Stop, err)
			}
		}
	}
}

func TestCancellingKeepsTheBestTour(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p := crowded(t, 80)
	var seen []planner.Progress
	plan, err := planner.Solve(ctx, p, planner.Settings{Progress: func(now planner.Progress) {
		if n := len(seen); n > 0 && (now.FinishTime > seen[n-1].FinishTime || now.LowerBound < seen[n-1].LowerBound) {
			t.Errorf("progress went from %v to %v", seen[n-1], now)
		}
		seen = append(seen, now)
		if len(seen) == 5 {
			cancel()
		}
	}})
	if err = errors.Join(err, planner.Verify(p, plan)); err != nil || plan.Status != planner.Feasible || plan.FinishTime != seen[len(seen)-1].FinishTime {
		t.Errorf("%s at %g after %v: %v", plan.Status, plan.FinishTime, seen, err)
	}
}

func TestWorkRepeatsOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, targets := range []int{25, 60} {
		var first planner.Plan
		for i, cores := range []int{1, 2, 8, 2} {
			runtime.GOMAXPROCS(cores)
			plan := solve(t, crowded(t, targets), planner.Settings{Work: 300_000})
			plan.Stats = planner.Stats{Stop: plan.Stats.Stop, Work: plan.Stats.Work}
			if i == 0 {
				first = plan
			}
			if !reflect.DeepEqual(plan, first) || plan.Stats.Work > 310_000 {
				t.Errorf("on %d cores: %g after %v; on one: %g after %v", cores, plan.FinishTime, plan.Stats, first.FinishTime, first.Stats)
			}
		}
	}
}

func TestTheMemoryLimitReturnsTheBestTourAndBound(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	p := planner.Problem{MaxSpeed: 1}
	for i := range 15 {
		p.Targets = append(p.Targets, moving(fmt.Sprint(i), 0, planner.Window{
			End: 1000, Position: orb.Point{30 * random.Float64(), 30 * random.Float64()},
			Velocity: orb.Point{0.3 * (random.Float64() - 0.5), 0.3 * (random.Float64() - 0.5)},
		}))
	}
	best, tight := solve(t, p, planner.Settings{}), solve(t, p, planner.Settings{Memory: 100_000})
	if tight.Status != planner.Feasible || tight.Stats.Stop != planner.StopMemory || tight.LowerBound <= 0 || tight.LowerBound > best.FinishTime {
		t.Errorf("%s, stopped by %s, with bound %g; the optimum is %g", tight.Status, tight.Stats.Stop, tight.LowerBound, best.FinishTime)
	}
}

func TestAReplanStartsFromThePreviousTour(t *testing.T) {
	p := crowded(t, 60)
	good := solve(t, p, planner.Settings{Work: 1_000_000})
	previous := []string{"gone"}
	for _, visit := range good.Visits {
		previous = append(previous, visit.Target)
	}
	cold, warm := solve(t, p, planner.Settings{Work: 1}), solve(t, p, planner.Settings{Work: 1, Previous: previous})
	if warm.FinishTime > good.FinishTime+1e-6 || cold.FinishTime <= good.FinishTime {
		t.Errorf("from the tour of %g: %g; from nothing: %g", good.FinishTime, warm.FinishTime, cold.FinishTime)
	}
	if grown := solve(t, p, planner.Settings{Work: 20_000, Previous: previous[:len(previous)-1]}); grown.FinishTime > 1.02*good.FinishTime {
		t.Errorf("with one new target: %s at %g, against %g", grown.Status, grown.FinishTime, good.FinishTime)
	}
}

func TestLargeCoordinatesAndTimesGiveTheSamePlan(t *testing.T) {
	const east, north, epoch = 512_345.6, 5_412_345.7, 1.797e9
	for seed := range testtwin.Seeds(60) {
		near, maze := smallProblem(t, rand.New(rand.NewPCG(seed, 5)))
		shift := func(p orb.Point) orb.Point { return orb.Point{p[0] + east, p[1] + north} }
		grid := *maze.Grid
		grid.Origin = shift(grid.Origin)
		far := planner.Problem{
			Space: prepare(t, space.World{Grid: &grid}), Start: shift(near.Start), StartTime: epoch, MaxSpeed: near.MaxSpeed,
			Finish: planner.Finish{Kind: near.Finish.Kind, Point: shift(near.Finish.Point)},
		}
		for _, target := range near.Targets {
			windows := target.Windows
			target.Windows = nil
			for _, w := range windows {
				target.Windows = append(target.Windows, planner.Window{Start: w.Start + epoch, End: w.End + epoch, Position: shift(w.Position), Velocity: w.Velocity})
			}
			far.Targets = append(far.Targets, target)
		}
		a, b := solve(t, near, planner.Settings{Partial: true}), solve(t, far, planner.Settings{Partial: true})
		if a.Status != b.Status || len(a.Visits) != len(b.Visits) || math.Abs(b.FinishTime-epoch-a.FinishTime) > 1e-5 {
			t.Errorf("seed %d: %s at %g, but far away %s at %g", seed, a.Status, a.FinishTime, b.Status, b.FinishTime-epoch)
		}
	}
}

func TestInvalidProblemsAreRefused(t *testing.T) {
	nan := math.NaN()
	for want, spoil := range map[string]func(*planner.Problem){
		"speed is 0":                           func(p *planner.Problem) { p.MaxSpeed = 0 },
		"the start [NaN":                       func(p *planner.Problem) { p.Start[0] = nan },
		"start time NaN":                       func(p *planner.Problem) { p.StartTime = nan },
		"unknown kind 7":                       func(p *planner.Problem) { p.Finish.Kind = 7 },
		"escape is -1":                         func(p *planner.Problem) { p.Escape = -1 },
		"not made by space.Prepare":            func(p *planner.Problem) { p.Space = new(space.Space) },
		"target 1 has no id":                   func(p *planner.Problem) { p.Targets[0].ID = "" },
		`two targets have the id`:              func(p *planner.Problem) { p.Targets = append(p.Targets, p.Targets[0]) },
		`"a": the dwell is NaN`:                func(p *planner.Problem) { p.Targets[0].Dwell = nan },
		`"a": the priority is -1`:              func(p *planner.Problem) { p.Targets[0].Priority = -1 },
		`"a": window 1 ends at -1`:             func(p *planner.Problem) { p.Targets[0].Windows[0].End = -1 },
		"has the velocity [0 NaN]":             func(p *planner.Problem) { p.Targets[0].Windows[0].Velocity[1] = nan },
		"the deadline NaN":                     func(p *planner.Problem) { p.Deadline = nan },
		`"a": the radius is -1`:                func(p *planner.Problem) { p.Targets[0].Radius = -1 },
		`"a": the reach is NaN`:                func(p *planner.Problem) { p.Targets[0].Reach = nan },
		`"a": its reach of 1 m leaves no room`: func(p *planner.Problem) { p.Targets[0].Radius, p.Targets[0].Reach = 1, 1 },
		"moving obstacle 1 has no id":          func(p *planner.Problem) { p.MovingObstacles = make([]planner.MovingObstacle, 1) },
		`"a" has the id of a target`:           func(p *planner.Problem) { p.MovingObstacles = []planner.MovingObstacle{{ID: "a"}} },
		`obstacle "b": the radius is -1`:       func(p *planner.Problem) { p.MovingObstacles = []planner.MovingObstacle{{ID: "b", Radius: -1}} },
		`obstacle "b": window 1 ends`: func(p *planner.Problem) {
			p.MovingObstacles = []planner.MovingObstacle{{ID: "b", Windows: []planner.Window{{End: -1}}}}
		},
		"5001 moving obstacles": func(p *planner.Problem) {
			p.MovingObstacles = make([]planner.MovingObstacle, planner.MaxMovingObstacles+1)
		},
		"and the limit is 5000": func(p *planner.Problem) { p.Targets = make([]planner.Target, planner.MaxTargets+1) },
	} {
		p := planner.Problem{MaxSpeed: 1, Targets: []planner.Target{still("a", 1, 1)}}
		spoil(&p)
		if _, err := planner.Solve(t.Context(), p, planner.Settings{}); !errors.Is(err, planner.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnUnfinishedPartialSearchClaimsNothing(t *testing.T) {
	// The first tour takes only the target at the start, and so ends as soon as any tour can.
	p := planner.Problem{MaxSpeed: 1, Targets: []planner.Target{
		moving("here", 0, planner.Window{}), moving("there", 0, planner.Window{Start: 1, End: 1, Position: orb.Point{1, 0}}),
		moving("yonder", 0, planner.Window{Start: 1, End: 1, Position: orb.Point{-1, 0}}),
	}}
	plan := solve(t, p, planner.Settings{Partial: true, Previous: []string{"here"}, Work: 1})
	if plan.FinishTime != 0 || plan.Stats.Stop != planner.StopWork || !strings.Contains(plan.Skipped[0].Reason, "that the search found") {
		t.Errorf("ends at %g, stopped by %s, skipping %v", plan.FinishTime, plan.Stats.Stop, plan.Skipped)
	}
}

func TestTheMemoryLimitEndsASearchWithoutATour(t *testing.T) {
	p := planner.Problem{MaxSpeed: 1}
	for i := range 20 { // on a circle, with not quite the time to go round
		sin, cos := math.Sincos(float64(i) * math.Pi / 10)
		p.Targets = append(p.Targets, moving(fmt.Sprint(i), 0, planner.Window{End: 6.9, Position: orb.Point{cos, sin}}))
	}
	if plan := solve(t, p, planner.Settings{Memory: 1}); plan.Status != planner.Unknown || plan.Stats.Stop != planner.StopMemory {
		t.Errorf("%s, stopped by %s", plan.Status, plan.Stats.Stop)
	}
}

func TestDFSAndItsPartialTourShareTheWork(t *testing.T) {
	p := planner.Problem{MaxSpeed: 1}
	for i := range 40 { // on a circle, with not quite the time to go round
		sin, cos := math.Sincos(float64(i) * math.Pi / 20)
		p.Targets = append(p.Targets, moving(fmt.Sprint(i), 0, planner.Window{End: 6.9, Position: orb.Point{cos, sin}}))
	}
	const work = 400_000
	both := solve(t, p, planner.Settings{Search: planner.DFS, Partial: true, Work: work})
	if both.Status != planner.Partial || math.Abs(float64(both.Stats.Work)/work-1) > 0.02 || both.Stats.WindowGraph == 0 {
		t.Errorf("%s after %+v", both.Status, both.Stats)
	}
	// Time is shared likewise: Algorithm 2 would take all of it.
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	if plan, err := planner.Solve(ctx, p, planner.Settings{Search: planner.DFS, Partial: true}); err != nil || plan.Status != planner.Partial {
		t.Errorf("with a time limit: %s, %v", plan.Status, err)
	}
}

func TestAmongToursThatFinishTogetherTheShortestWins(t *testing.T) {
	// The last target decides the finish, and the others lie on a circle, in no order.
	const count = 30
	p := planner.Problem{Start: orb.Point{10, 0}, MaxSpeed: 1}
	var previous []string
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(count - 1) {
		sin, cos := math.Sincos(2 * math.Pi * float64(i+1) / count)
		p.Targets, previous = append(p.Targets, still(fmt.Sprint(i), 10*cos, 10*sin)), append(previous, fmt.Sprint(i))
	}
	p.Targets = append(p.Targets, moving("late", 0, planner.Window{Start: 1000, End: 1000, Position: p.Start}))
	plan := solve(t, p, planner.Settings{Previous: append(previous, "late")})
	if want := count * 20 * math.Sin(math.Pi/count); plan.Status != planner.Optimal || metres(plan.Trajectory) > want+1e-6 {
		t.Errorf("the tour is %s and drives %g m, want %g", plan.Status, metres(plan.Trajectory), want)
	}
}

func TestAPlanSaysIfMemoryHeldItBack(t *testing.T) {
	p := crowded(t, 12)
	ample, tight := solve(t, p, planner.Settings{Work: 300_000}), solve(t, p, planner.Settings{Work: 300_000, Memory: 1 << 16})
	if ample.Stats.ShortOfMemory || !tight.Stats.ShortOfMemory {
		t.Errorf("with ample memory it says %v, and with little %v", ample.Stats.ShortOfMemory, tight.Stats.ShortOfMemory)
	}
}

// On a large map the local search estimates its legs. Its tour is exact all the same, and has a bound that counts the walls.
func TestManyTargetsOnALargeMap(t *testing.T) {
	p := crowded(t, 50)
	first, plan := solve(t, p, planner.Settings{Work: 1}), solve(t, p, planner.Settings{Work: 2_000_000})
	if plan.FinishTime > 0.95*first.FinishTime || plan.LowerBound < 0.85*plan.FinishTime {
		t.Errorf("the first tour takes %g s, and the best %g s with the bound %g s", first.FinishTime, plan.FinishTime, plan.LowerBound)
	}
}
