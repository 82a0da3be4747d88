package planner_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/planner"
	"mtvg/planner/space"
)

// near returns a target that is met from a distance, and has a body if the radius is not zero.
func near(target planner.Target, reach, radius, dwell float64) planner.Target {
	target.Reach, target.Radius, target.Dwell = reach, radius, dwell
	return target
}

func walker(id string, x, y, speed float64) planner.Target {
	return moving(id, 0, planner.Window{End: math.Inf(1), Position: orb.Point{x, y}, Velocity: orb.Point{speed, 0}})
}

func obstacle(radius float64, windows ...planner.Window) []planner.MovingObstacle {
	return []planner.MovingObstacle{{ID: "o", Radius: radius, Windows: windows}}
}

func polygons(t *testing.T, radius float64, obstacles ...orb.Polygon) *space.Space {
	return prepare(t, space.World{Obstacles: obstacles, Radius: radius})
}

func targets(all ...planner.Target) []planner.Target { return all }

func TestScenesWithReachAndBodies(t *testing.T) {
	forever := math.Inf(1)
	corridor := polygons(t, 0.2, box(-9, 0.3, 30, 1), box(-9, -1, 4, -0.3), box(5, -1, 30, -0.3), box(-9, -3, 30, -1.5),
		box(3, -2, 4, -0.5), box(5, -2, 6, -0.5), box(-10, -3, -9, 1), box(30, -3, 31, 1))
	aisles := polygons(t, 0.2, box(2, 0.6, 22, 4), box(2, -9, 22, -0.6))
	for name, c := range map[string]struct {
		planner.Problem
		least, most float64 // it is proved if they are equal
	}{
		"a disc is met at its edge":     {planner.Problem{Targets: targets(near(still("a", 10, 0), 2, 0, 0))}, 16, 16},
		"one within reach at the start": {planner.Problem{Targets: targets(near(still("a", 1, 0), 2, 0, 0))}, 0, 0},
		"targets are met in passing": {planner.Problem{Targets: targets(
			near(still("a", 3, 0.9), 1, 0, 0), near(still("b", 6, -0.9), 1, 0, 0), near(still("c", 10, 0), 1, 0, 0))}, 18, 18},
		"two discs are met where they cross": {planner.Problem{Targets: targets(near(still("a", 10, 3), 5, 0, 0), near(still("b", 10, -3), 5, 0, 0))}, 12, 12},
		"a dwell is spent crossing the disc": {planner.Problem{
			Finish: planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{10, 0}}, Targets: targets(near(still("a", 5, 0), 2, 0, 3))}, 10, 10},
		"dwells do not overlap":                   {planner.Problem{Finish: anywhere, Targets: targets(near(still("a", 1, 0), 2, 0, 3), near(still("b", 0, 1), 2, 0, 3))}, 6, 6},
		"a faster target passes during the dwell": {planner.Problem{Finish: anywhere, Targets: targets(near(walker("a", -10, 0, 2), 1, 0, 1.5))}, 4.5, 4.5},
		"a faster body passes during the dwell":   {planner.Problem{Finish: anywhere, Targets: targets(near(walker("a", -10, 0, 2), 1, 0.3, 1.5))}, 4.5, 4.7},
		"a parcel on a conveyor": {planner.Problem{
			Space: polygons(t, 0.2, box(-20, 3, 20, 4)), Finish: anywhere, Targets: targets(near(walker("a", -1.4, 3.5, 0.5), 0.71, 0, 2))}, 4.79, 4.83},
		"a target behind a wall is met from round it": {planner.Problem{
			Space: polygons(t, 0, box(1, -3, 1.1, 3)), Finish: anywhere, Targets: targets(near(still("a", 1.5, 0), 2, 0, 0))}, 4.28, 4.3},
		"a target round a corner is proved": {planner.Problem{
			Space: polygons(t, 0, box(3, -20, 4, 4)), Finish: anywhere, Targets: targets(near(still("a", 7, 0), 1, 0, 0))}, 10, 10},
		"a body that is out of the way costs nothing": {planner.Problem{
			Targets: targets(still("a", 4, 3), walker("b", 8, 0, 0)), MovingObstacles: obstacle(1, planner.Window{End: forever, Position: orb.Point{0, 9}})}, 18, 18},
		"it goes round a body that stands": {planner.Problem{
			Finish: anywhere, Targets: targets(still("a", 10, 0)), MovingObstacles: obstacle(1, planner.Window{End: forever, Position: orb.Point{5, 0}})}, 10.2, 10.3},
		"it goes round the body of a target that it has met": {planner.Problem{
			Finish: planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{10, 0}}, Targets: targets(near(still("a", 5, 0), 1.5, 1, 0))}, 10.2, 10.3},
		"it waits for a corridor to clear": {planner.Problem{
			Space: corridor, Finish: anywhere, Targets: targets(still("a", 12, 0)), MovingObstacles: obstacle(0.3, planner.Window{End: 100, Position: orb.Point{10, 0}})}, 102.4, 104},
		"it takes the next aisle if one is closed": {planner.Problem{
			Space: aisles, Finish: anywhere, Targets: targets(still("a", 24, 0)), MovingObstacles: obstacle(0.5, planner.Window{End: forever, Position: orb.Point{15, 0}})}, 29.35, 29.45},
		"it takes the next aisle if that is sooner than a wait": {planner.Problem{
			Space: aisles, Finish: anywhere, Targets: targets(still("a", 24, 0)), MovingObstacles: obstacle(0.5, planner.Window{End: 60, Position: orb.Point{15, 0}})}, 29.35, 29.45},
		"it lets a body pass from a niche": {planner.Problem{
			Space: corridor, Finish: anywhere, Targets: targets(still("a", 12, 0)),
			MovingObstacles: obstacle(0.3, planner.Window{End: 60, Position: orb.Point{11, 0}, Velocity: orb.Point{-0.5, 0}})}, 20.4, 23},
		"it does not wait in someone's way": {planner.Problem{
			Finish: anywhere, Targets: targets(moving("a", 0, planner.Window{Start: 20, End: 20, Position: orb.Point{3, 0}})),
			MovingObstacles: obstacle(0.5, planner.Window{End: 30, Position: orb.Point{10, 0}, Velocity: orb.Point{-1, 0}})}, 20, 20},
		"it changes sides for a dwell": {planner.Problem{
			Finish: anywhere, Targets: targets(near(still("a", 5, 0), 1, 0.4, 10)),
			MovingObstacles: obstacle(0.6, planner.Window{End: 60, Position: orb.Point{3.9, -5}, Velocity: orb.Point{0, 0.5}})}, 14, 14.9},
		"it escapes before it meets": {planner.Problem{
			Space: polygons(t, 0.5, box(-9, -2, 9, -0.2)), Escape: 1, Targets: targets(near(still("a", 0, 1), 2, 0, 0))}, 0.6, 0.6},
	} {
		for _, epoch := range []float64{0, 1.797e9} {
			p := startingAt(c.Problem, epoch)
			p.MaxSpeed = 1
			plan := solve(t, p, planner.Settings{})
			took, bound := plan.FinishTime-epoch, plan.LowerBound-epoch
			if took < c.least-1e-5 || took > c.most+1e-5 || bound > c.least+0.05 || c.least == c.most && plan.Status != planner.Optimal {
				t.Errorf("%s, from %g: %s after %.7g, bound %.7g; want %g to %g. %s", name, epoch, plan.Status, took, bound, c.least, c.most, plan.Reason)
			}
			if first := solve(t, p, planner.Settings{Search: planner.DFS}); !first.Status.HasTour() {
				t.Errorf("%s, from %g: dfs is %s", name, epoch, first.Status)
			}
		}
	}
}

// startingAt returns a problem that starts at time zero, moved to another time.
func startingAt(p planner.Problem, epoch float64) planner.Problem {
	shift := func(windows *[]planner.Window) {
		*windows = slices.Clone(*windows)
		for i := range *windows {
			(*windows)[i].Start += epoch
			(*windows)[i].End += epoch
		}
	}
	p.StartTime, p.Targets, p.MovingObstacles = epoch, slices.Clone(p.Targets), slices.Clone(p.MovingObstacles)
	for i := range p.Targets {
		shift(&p.Targets[i].Windows)
	}
	for i := range p.MovingObstacles {
		shift(&p.MovingObstacles[i].Windows)
	}
	return p
}

// Where the robot has time to spare, it waits: it does not drive forth and back.
func TestTimeToSpareIsNotDrivenAway(t *testing.T) {
	for y := 0.1; y < 2; y += 0.3 {
		p := planner.Problem{MaxSpeed: 1, Finish: anywhere, Targets: targets(moving("a", 0, planner.Window{Start: 30, End: 30, Position: orb.Point{6, 0}}))}
		p.MovingObstacles = obstacle(2, planner.Window{End: 20, Position: orb.Point{3, y}}, planner.Window{Start: 6, End: 22, Position: orb.Point{7, -y}})
		if plan := solve(t, p, planner.Settings{}); math.Abs(lengthOf(plan)-6) > 1e-6 {
			t.Errorf("it drives %g m: %v", lengthOf(plan), plan.Trajectory)
		}
	}
}

func lengthOf(plan planner.Plan) float64 {
	var path orb.LineString
	for _, w := range plan.Trajectory {
		path = append(path, w.Position)
	}
	return planar.Length(path)
}

func TestTheRobotKeepsStationBesideABody(t *testing.T) {
	track := planner.Target{ID: "a", Continuous: true, Radius: 0.3, Reach: 0.8, Dwell: 6, Windows: []planner.Window{
		{End: 4, Position: orb.Point{3, 0}, Velocity: orb.Point{0, 0.5}},
		{Start: 4, End: 7, Position: orb.Point{3, 2}, Velocity: orb.Point{0.4, 0.2}},
		{Start: 7, End: 10, Position: orb.Point{4.2, 2.6}, Velocity: orb.Point{0, -0.5}},
	}}
	p := planner.Problem{MaxSpeed: 1, Targets: targets(track)}
	plan := solve(t, p, planner.Settings{})
	if !plan.Status.HasTour() {
		t.Fatal(plan.Reason)
	}
	v := plan.Visits[0]
	for time := v.Time; time <= v.Time+track.Dwell; time += 0.1 {
		at := targetAt(track, v.Window, time)
		if want := (orb.Point{at[0] + v.RobotPosition[0] - v.Position[0], at[1] + v.RobotPosition[1] - v.Position[1]}); planar.Distance(plan.At(time), want) > 1e-6 {
			t.Fatalf("at %g s the robot is at %v, not %v", time, plan.At(time), want)
		}
	}
	p.Targets[0].Windows[1].Position[0] += 0.2 // as a fit may
	if plan = solve(t, p, planner.Settings{}); !plan.Status.HasTour() {
		t.Errorf("with a jump in the track: %s", plan.Reason)
	}
	p.Targets[0].Continuous = false
	if plan = solve(t, p, planner.Settings{}); plan.Status != planner.Infeasible {
		t.Errorf("with a dwell longer than each listed window: %s", plan.Status)
	}
}

func TestATargetThatTheCostmapMarksIsMet(t *testing.T) {
	person := orb.Point{3, 2}
	for name, c := range map[string]struct {
		lethal func(x, y, apart float64) bool
		met    bool
	}{
		"a disc":           {func(_, _, apart float64) bool { return apart < 0.2 }, true},
		"the lidar's ring": {func(_, _, apart float64) bool { return apart > 0.12 && apart < 0.22 }, true},
		"a cage round it":  {func(_, _, apart float64) bool { return apart < 0.2 || apart > 0.4 && apart < 0.5 }, false},
	} {
		s := prepare(t, space.World{Grid: painted(120, 80, func(x, y float64) space.Cell {
			apart := planar.Distance(orb.Point{x, y}, person)
			if !c.lethal(x, y, apart) && apart < 0.7 {
				return space.Inscribed
			}
			return blockedIf(c.lethal(x, y, apart))
		})})
		p := planner.Problem{Space: s, Start: orb.Point{1, 2}, MaxSpeed: 1, Targets: targets(near(still("a", 3, 2), 1, 0.25, 1))}
		if plan := solve(t, p, planner.Settings{}); plan.Status.HasTour() != c.met || c.met && plan.FinishTime > 3.001 {
			t.Errorf("%s: %s at %g. %s", name, plan.Status, plan.FinishTime, plan.Reason)
		}
	}
}

func TestReasonsWithReachAndBodies(t *testing.T) {
	room := polygons(t, 0.2, append(box(2, -1, 4, 1), box(2.05, -0.95, 3.95, 0.95)...))
	diagonal := prepare(t, space.World{Grid: drawn("#..", ".#.", "..#")})
	brief := planner.Window{End: 2, Position: orb.Point{9, 0}}
	for want, p := range map[string]planner.Problem{
		`infeasible The body of moving obstacle "o" covers the start`: {MovingObstacles: obstacle(1, planner.Window{End: 1, Position: orb.Point{0.5, 0}})},
		`infeasible The body of target "a" covers the start`:          {Targets: targets(near(still("a", 0.2, 0), 1, 0.5, 0))},
		`infeasible Target "a" is behind a wall`:                      {Space: room, Targets: targets(near(still("a", 2.5, 0), 2, 0.3, 0))},
		`infeasible Target "b" is behind a wall`: {Space: room, Targets: targets(
			near(moving("b", 0, planner.Window{End: 10, Position: orb.Point{2.5, 0}, Velocity: orb.Point{0.1, 0}}), 1, 0, 0))},
		`unknown No tour was found, though it is not proved that there is none. Target "a" was behind a wall`: {
			Space: diagonal, Start: orb.Point{0.5, 0.5}, Targets: targets(near(still("a", 2.5, 1.5), 2, 0, 0))},
		`infeasible Target "a" is walled off`:                       {Space: room, Targets: targets(near(still("a", 3, 0), 0.5, 0, 0))},
		`infeasible Target "a" is inside an obstacle, and no place`: {Space: polygons(t, 0, box(2, -2, 6, 2)), Targets: targets(near(still("a", 4, 0), 1, 0, 0))},
		`infeasible Target "a" is never within its reach of 1 m from free space for as long`: {
			Space: polygons(t, 0, box(2, -9, 90, 9)), Targets: targets(near(moving("a", 0, planner.Window{End: 40, Position: orb.Point{2, 0}, Velocity: orb.Point{0.5, 0}}), 1, 0, 3))},
		`infeasible Target "a" is so much faster`:                    {Targets: targets(near(walker("a", -9, 0, 3), 1, 0, 2))},
		`infeasible Target "a" cannot be reached before its windows`: {Targets: targets(near(moving("a", 0, brief), 1, 0, 0))},
		`infeasible Target "b" cannot be reached before its windows`: {Targets: targets(near(still("a", 1, 1), 1, 0, 0), moving("b", 0, brief))},
		`infeasible Target "a" has no window as long as its dwell`:   {Targets: targets(near(moving("a", 0, brief), 1, 0, 3))},
		`infeasible No order meets all the targets in time and ends by the deadline`: {
			Deadline: 12, Targets: targets(near(still("a", 5, 0), 1, 0, 0), near(still("b", -5, 0), 1, 0, 0))},
		`infeasible Target "a" cannot be met on any tour that ends by the deadline, which allows 0 s`: {StartTime: 1, Deadline: 1, Targets: targets(still("a", 5, 0))},
		`infeasible Target "a" cannot be met on any tour that ends by the deadline`:                   {Deadline: 7, Targets: targets(near(still("a", 5, 0), 1, 0, 0))},
		`infeasible Target "b" cannot be met on any tour that ends by the deadline`:                   {Deadline: 7, Targets: targets(still("b", 5, 0))},
		`infeasible Each target can be met alone, but no order meets them all in time and ends by the deadline`: {
			Deadline: 12, Targets: targets(still("a", 5, 0), still("b", -5, 0))},
		`infeasible The deadline passed 2 s before`:  {StartTime: 3, Deadline: 1},
		`infeasible The way to the finish takes 5 s`: {Deadline: 4, Finish: planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{3, 4}}},
	} {
		p.MaxSpeed = 1
		if plan := solve(t, p, planner.Settings{}); !strings.HasPrefix(fmt.Sprint(plan.Status, " ", plan.Reason), want) {
			t.Errorf("got %s %s\nwant %s", plan.Status, plan.Reason, want)
		}
	}
}

func TestADeadlineLimitsAPartialTourAndItsSlack(t *testing.T) {
	for _, reach := range []float64{0, 1} {
		worthy := near(still("b", -6-reach, 0), reach, 0, 0)
		worthy.Priority = 2
		p := planner.Problem{MaxSpeed: 1, Deadline: 15, Targets: targets(near(still("a", 5+reach, 0), reach, 0, 0), worthy)}
		plan := solve(t, p, planner.Settings{Partial: true})
		if len(plan.Visits) != 1 || plan.Visits[0].Target != "b" || math.Abs(plan.Visits[0].Latest-9) > 1e-4 {
			t.Errorf("with a reach of %g: %s, %+v", reach, plan.Status, plan.Visits)
		}
		p.Deadline = 11
		if err := planner.Verify(p, plan); !strings.Contains(fmt.Sprint(err), "after the deadline") {
			t.Errorf("a late plan: %v", err)
		}
		p.Deadline = 22
		if plan = solve(t, p, planner.Settings{}); plan.Status != planner.Optimal {
			t.Errorf("with a reach of %g and just enough time: %s", reach, plan.Status)
		}
	}
}

// crowdedWithBodies is crowded, with a reach and a body for each target.
func crowdedWithBodies(t *testing.T, count int) planner.Problem {
	p := crowded(t, count)
	for i := range p.Targets {
		p.Targets[i].Reach, p.Targets[i].Radius = 0.8, 0.2
	}
	return p
}

func TestWorkRepeatsAndBoundsASearchAmongBodies(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	p := crowdedWithBodies(t, 25)
	var first planner.Plan
	for i, cores := range []int{1, 2, 8} {
		runtime.GOMAXPROCS(cores)
		plan := solve(t, p, planner.Settings{Work: 400_000})
		plan.Stats = planner.Stats{Stop: plan.Stats.Stop, Work: plan.Stats.Work}
		if i == 0 {
			first = plan
		}
		if !reflect.DeepEqual(plan, first) || plan.Status != planner.Feasible || plan.Stats.Stop != planner.StopWork || plan.Stats.Work > 410_000 {
			t.Errorf("on %d cores: %g after %v; on one: %g after %v", cores, plan.FinishTime, plan.Stats, first.FinishTime, first.Stats)
		}
	}
}

func TestAReplanAmongBodiesStartsFromThePreviousTour(t *testing.T) {
	p := crowdedWithBodies(t, 40)
	good := solve(t, p, planner.Settings{Work: 2_000_000})
	previous := []string{"gone"}
	for _, visit := range good.Visits {
		previous = append(previous, visit.Target, visit.Target)
	}
	cold, warm := solve(t, p, planner.Settings{Work: 1}), solve(t, p, planner.Settings{Work: 1, Previous: previous})
	if warm.FinishTime > 1.01*good.FinishTime || cold.FinishTime <= 1.02*good.FinishTime {
		t.Errorf("from the tour of %g: %g; from nothing: %g", good.FinishTime, warm.FinishTime, cold.FinishTime)
	}
}

func TestASearchAmongBodiesReportsAndCanBeCancelled(t *testing.T) {
	p := crowdedWithBodies(t, 30)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen []planner.Progress
	plan, err := planner.Solve(ctx, p, planner.Settings{Progress: func(now planner.Progress) {
		if n := len(seen); n > 0 && (now.FinishTime > seen[n-1].FinishTime || now.LowerBound < seen[n-1].LowerBound) {
			t.Errorf("from %+v to %+v", seen[n-1], now)
		}
		if seen = append(seen, now); len(seen) == 4 {
			cancel()
		}
	}})
	if err != nil || planner.Verify(p, plan) != nil || plan.Stats.Stop != planner.StopCancelled || plan.FinishTime != seen[len(seen)-1].FinishTime {
		t.Errorf("%s at %g after %v: %v", plan.Status, plan.FinishTime, seen, err)
	}
	if plan, _ = planner.Solve(ctx, p, planner.Settings{}); plan.Status != planner.Unknown {
		t.Errorf("with an ended context: %s", plan.Status)
	}
}

func TestTheMemoryLimitEndsASearchWithReach(t *testing.T) {
	p := planner.Problem{MaxSpeed: 1}
	for i := range 8 {
		sin, cos := math.Sincos(float64(i) * 2.4)
		p.Targets = append(p.Targets, near(still(fmt.Sprint(i), float64(2+i)*cos, float64(2+i)*sin), 0.5, 0, 0))
	}
	best, tight := solve(t, p, planner.Settings{}), solve(t, p, planner.Settings{Memory: 3000})
	if best.Status != planner.Optimal || tight.Status != planner.Feasible || tight.Stats.Stop != planner.StopMemory || tight.LowerBound > best.FinishTime {
		t.Errorf("%s, stopped by %s, with the bound %g; the optimum is %g", tight.Status, tight.Stats.Stop, tight.LowerBound, best.FinishTime)
	}
}

// Where the discs overlap, the best order for their centres is a poor one.
func TestTheOrderIsSearchedWithReachInView(t *testing.T) {
	p := planner.Problem{MaxSpeed: 1}
	for i := range 60 {
		p.Targets = append(p.Targets, near(still(fmt.Sprint(i), float64(1+i/3), float64(i%3-1)*2.9), 3, 0, 0))
	}
	want := 2 * (20 - math.Sqrt(3*3-2.9*2.9))
	if plan := solve(t, p, planner.Settings{Work: 300_000}); plan.Status != planner.Optimal || plan.FinishTime > want {
		t.Errorf("%s at %g, and straight there and back takes %g", plan.Status, plan.FinishTime, want)
	}
}

// A late appointment lets every order before it finish together. The shortest is that of the tour which ends there.
func TestAmongEqualFinishesWithReachTheDriveIsShort(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 23))
		p := planner.Problem{MaxSpeed: 1, Finish: planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{20, 20}}}
		for i := range 10 {
			p.Targets = append(p.Targets, near(still(fmt.Sprint(i), 40*random.Float64(), 40*random.Float64()), 0.6, 0, 0))
		}
		shortest := solve(t, p, planner.Settings{Work: 200_000}).FinishTime
		p.Finish = anywhere
		p.Targets = append(p.Targets, moving("late", 0, planner.Window{Start: 900, End: 900, Position: orb.Point{20, 20}}))
		plan := solve(t, p, planner.Settings{})
		if length := lengthOf(plan); plan.Status != planner.Optimal || plan.FinishTime != 900 || length > 1.02*shortest {
			t.Errorf("seed %d: %s at %g after %g m, where %g m would do", seed, plan.Status, plan.FinishTime, length, shortest)
		}
	}
}

// The budget is that of a robot that replans.
func TestAWallOneCellThickIsProvedToHide(t *testing.T) {
	for gap, want := range map[float64]planner.Status{0: planner.Infeasible, 0.05: planner.Feasible} {
		s := prepare(t, space.World{Radius: 0.27, Grid: painted(120, 80, func(x, y float64) space.Cell {
			apart := max(math.Abs(x-3), math.Abs(y-2))
			return blockedIf(apart > 0.3 && apart < 0.35 && !(x > 3 && math.Abs(y-2) < gap))
		})})
		p := planner.Problem{Space: s, Start: orb.Point{1, 2}, MaxSpeed: 1, Targets: targets(near(still("a", 3, 2), 1, 0.3, 0))}
		if plan := solve(t, p, planner.Settings{Work: 40_000}); plan.Status != want {
			t.Errorf("with a gap of %g m: %s. %s", 2*gap, plan.Status, plan.Reason)
		}
	}
}
