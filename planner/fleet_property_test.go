package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/testtwin"
	"mtvg/planner"
	"mtvg/planner/space"
)

// solveFleet returns a plan that has passed VerifyFleet.
func solveFleet(t testing.TB, f planner.Fleet, s planner.Settings) planner.FleetPlan {
	t.Helper()
	plan, err := planner.SolveFleet(t.Context(), f, s)
	if err != nil {
		t.Fatal(err)
	}
	if err := planner.VerifyFleet(f, plan); err != nil {
		t.Fatal(err)
	}
	return plan
}

func fleetPriority(f planner.Fleet, plan planner.FleetPlan) (met, all float64) {
	var visits []planner.Visit
	for _, tour := range plan.Tours {
		visits = append(visits, tour.Visits...)
	}
	return priorityMet(planner.Problem{Targets: f.Targets}, planner.Plan{Visits: visits})
}

// everyShare tries each way to give every target to a robot or to nobody. The function alone returns the
// soonest finish of one robot that meets all the targets of its problem, or +Inf.
func everyShare(f planner.Fleet, alone func(planner.Problem) float64) (priority, finish float64) {
	priority, finish = -1, math.Inf(1)
	known := map[[2]int]float64{}
	var share func(robot, left int, met, last float64)
	share = func(robot, left int, met, last float64) {
		if robot == len(f.Robots) {
			if !math.IsInf(last, 1) && (met > priority || met == priority && last < finish) {
				priority, finish = met, last
			}
			return
		}
		for set := range 1 << len(f.Targets) {
			p, more, allowed := f.Problem(robot), 0.0, set&^left == 0
			p.Targets = nil
			for i, target := range f.Targets {
				if set>>i&1 == 1 {
					p.Targets, more = append(p.Targets, target), more+target.Priority
					allowed = allowed && (target.Robots == nil || slices.Contains(target.Robots, f.Robots[robot].ID))
				}
			}
			if !allowed {
				continue
			}
			if _, is := known[[2]int{robot, set}]; !is {
				known[[2]int{robot, set}] = alone(p)
			}
			share(robot+1, left&^set, met+more, max(last, known[[2]int{robot, set}]))
		}
	}
	share(0, 1<<len(f.Targets)-1, 0, math.Inf(-1))
	return priority, finish
}

// someRobots adds two or three robots that differ in all but their space, and keeps some targets for one of them.
func someRobots(f *planner.Fleet, random *rand.Rand, in *space.Space, point func() orb.Point) {
	for i := range 2 + random.IntN(2) {
		r := planner.Robot{
			ID: fmt.Sprint("r", i), Space: in, Start: point(), StartTime: float64(random.IntN(4) / 3 * 5), MaxSpeed: float64(1 + random.IntN(2)),
			Finish: planner.Finish{Kind: planner.FinishKind(random.IntN(3)), Point: point()},
		}
		if random.IntN(4) == 0 {
			r.Deadline = 8.3 + 12*random.Float64()
		}
		if i > 0 && random.IntN(4) == 0 { // a twin
			r = f.Robots[0]
			r.ID = fmt.Sprint("r", i)
		}
		f.Robots = append(f.Robots, r)
	}
	for i := range f.Targets {
		if random.IntN(5) == 0 {
			f.Targets[i].Robots = []string{f.Robots[random.IntN(len(f.Robots))].ID}
		}
	}
}

// The law: a fleet's verdict is that of trying every share in every order, with legs from the slow twin.
func TestFleetsMatchEveryShare(t *testing.T) {
	seen := map[planner.Status]int{}
	for seed := range testtwin.Seeds(150) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 14))
			p, maze := smallProblem(t, random)
			f := planner.Fleet{Targets: p.Targets}
			someRobots(&f, random, p.Space, func() orb.Point { return maze.Point(random) })
			bruteForce := func(shift float64) (float64, float64) {
				return everyShare(f, func(p planner.Problem) float64 {
					_, all := priorityMet(p, planner.Plan{})
					if met, finish := everyOrder(p, maze, shift); met == all && (p.Deadline == 0 || finish <= p.Deadline) {
						return finish
					}
					return math.Inf(1)
				})
			}
			priority, finish := bruteForce(0)
			if more, sooner := bruteForce(1e-7); more != priority || sooner < finish-1e-5 {
				return // the answer hangs on less than the tolerances
			}
			partial, whole := solveFleet(t, f, planner.Settings{Partial: true}), solveFleet(t, f, planner.Settings{})
			met, all := fleetPriority(f, partial)
			seen[partial.Status]++
			if priority >= 0 && (met != priority || math.Abs(partial.FinishTime-finish) > 1e-5) || priority < 0 && partial.Status != planner.Infeasible {
				t.Fatalf("the plan is %s and meets %g by %g; want %g by %g", partial.Status, met, partial.FinishTime, priority, finish)
			}
			if priority == all && (whole.Status != planner.Optimal || math.Abs(whole.FinishTime-finish) > 1e-5) || priority < all && whole.Status != planner.Infeasible {
				t.Fatalf("the whole plan is %s, by %g; the best meets %g of %g by %g", whole.Status, whole.FinishTime, priority, all, finish)
			}
		})
	}
	if seen[planner.Optimal] < 20 || seen[planner.Partial] < 20 {
		t.Errorf("too few of some kind: %v", seen)
	}
}

// wanderers returns targets on the plane, which move at about a share of 1 m/s.
func wanderers(random *rand.Rand, count int, pace float64) (targets []planner.Target) {
	for i := range count {
		w := planner.Window{
			End: 200, Position: orb.Point{12 * random.Float64(), 12 * random.Float64()},
			Velocity: orb.Point{pace * (random.Float64() - 0.5), pace * (random.Float64() - 0.5)},
		}
		if random.IntN(3) == 0 {
			w.Start = 10 * random.Float64()
			w.End = w.Start + 5
		}
		target := moving(fmt.Sprint(i), float64(random.IntN(3)/2), w)
		target.Priority = 1
		targets = append(targets, target)
	}
	return targets
}

// The law: with reach too, a small fleet is proved, at the best of all shares.
func TestFleetsWithReachMatchEveryShare(t *testing.T) {
	proved := 0
	for seed := range testtwin.Seeds(20) {
		random := rand.New(rand.NewPCG(seed, 15))
		f := planner.Fleet{Targets: wanderers(random, 4, 0.5)}
		for i := range f.Targets {
			f.Targets[i].Reach = 0.2 + 2*random.Float64()
		}
		someRobots(&f, random, nil, func() orb.Point { return orb.Point{12 * random.Float64(), 12 * random.Float64()} })
		provable := true // unless some share is beyond proof for one robot
		priority, finish := everyShare(f, func(p planner.Problem) float64 {
			plan := solve(t, p, planner.Settings{})
			provable = provable && (plan.Status == planner.Optimal || plan.Status == planner.Infeasible)
			return plan.FinishTime
		})
		if priority < 4 {
			finish = math.Inf(1)
		}
		plan := solveFleet(t, f, planner.Settings{})
		if plan.LowerBound > finish+1e-5 || plan.FinishTime > finish+1e-5 {
			t.Errorf("seed %d: the plan is %s, by %g with the bound %g; want %g", seed, plan.Status, plan.FinishTime, plan.LowerBound, finish)
		}
		if plan.Status == planner.Optimal || plan.Status == planner.Infeasible {
			proved++
		} else if provable {
			t.Errorf("seed %d: the plan is %s, by %g with the bound %g", seed, plan.Status, plan.FinishTime, plan.LowerBound)
		}
	}
	if proved < 15 {
		t.Errorf("only %d were proved", proved)
	}
}

// The laws: among walls, bodies and each other, robots of any size get valid plans, and the bound of
// points holds for them.
func TestRobotsWithBodiesGetValidPlans(t *testing.T) {
	tried, whole := 0, 0
	for seed := range testtwin.Seeds(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 16))
			grid := testtwin.RandomGrid(random, 12, 12, 0.1)
			spaces := []*space.Space{prepare(t, space.World{Grid: grid, Radius: 0.3}), prepare(t, space.World{Grid: grid, Radius: 0.15 * float64(seed%2)})}
			f := planner.Fleet{Targets: wanderers(random, 3+random.IntN(6), 0.1)}
			var taken []orb.Point
			point := func() orb.Point {
				for {
					p := orb.Point{12 * random.Float64(), 12 * random.Float64()}
					if spaces[0].Contains(p) && !slices.ContainsFunc(taken, func(q orb.Point) bool { return math.Hypot(p[0]-q[0], p[1]-q[1]) < 0.61 }) {
						taken = append(taken, p)
						return p
					}
				}
			}
			epoch := 1.7e9 * float64(seed%5/4)
			for i := range 2 + random.IntN(4) {
				f.Robots = append(f.Robots, planner.Robot{
					ID: fmt.Sprint("r", i), Space: spaces[random.IntN(2)], Start: point(), StartTime: epoch + float64(random.IntN(4)/3*4), MaxSpeed: 1 + random.Float64(),
					Finish: planner.Finish{Kind: planner.FinishKind(random.IntN(3)), Point: point()},
				})
			}
			for i := range f.Targets {
				w := &f.Targets[i].Windows[0]
				w.Position, w.Start, w.End = point(), w.Start+epoch, w.End+epoch
				if seed%3 == 0 {
					f.Targets[i].Radius, f.Targets[i].Reach = 0.2, 0.9
				}
			}
			settings := planner.Settings{Partial: true, Work: 400_000}
			plan := solveFleet(t, f, settings)
			f.MayOverlap = true
			free := solveFleet(t, f, settings)
			if free.Status != planner.Optimal {
				return
			}
			if tried++; len(plan.Skipped) == 0 && plan.Status.HasTour() {
				whole++
				if plan.FinishTime < free.FinishTime-1e-5 || plan.LowerBound > free.FinishTime+1e-5 {
					t.Errorf("the plan ends at %g with the bound %g, and at %g if robots may overlap", plan.FinishTime, plan.LowerBound, free.FinishTime)
				}
			}
		})
	}
	t.Log(whole, "of", tried)
	if tried < 15 || whole < tried*9/10 {
		t.Errorf("%d of %d plans meet every target", whole, tried)
	}
}
