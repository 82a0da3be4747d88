package sim

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/follow"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sim/recording"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

// walk returns the windows of a track through points given as time, x and y.
func walk(points ...[3]float64) []planner.Window {
	var samples []track.Sample
	for _, p := range points {
		samples = append(samples, track.Sample{Time: p[0], Position: orb.Point{p[1], p[2]}})
	}
	return linear(samples)
}

func person(id string, dwell float64, points ...[3]float64) planner.Target {
	return planner.Target{ID: id, Radius: 0.25, Reach: 0.8, Dwell: dwell, Windows: walk(points...)}
}

func bystander(id string, points ...[3]float64) planner.MovingObstacle {
	return planner.MovingObstacle{ID: id, Radius: 0.25, Windows: walk(points...)}
}

// square is open ground, with a robot at the origin that is a little faster than people.
func square(drive string, targets ...planner.Target) Scenario {
	return Scenario{
		World: space.World{Radius: 0.2}, Finish: planner.Finish{Kind: planner.FinishAnywhere}, Targets: targets,
		Robot: Robot{Drive: drive, MaxSpeed: 1.6, MaxAccel: 1.6, MaxTurnRate: 3, CaptureRadius: 0.2},
	}
}

func box(x0, y0, x1, y1 float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{x0, y0}, Max: orb.Point{x1, y1}}.ToPolygon()
}

func eachDrive(t *testing.T, test func(t *testing.T, drive string)) {
	for _, drive := range []string{follow.Differential, follow.Holonomic} {
		t.Run(drive, func(t *testing.T) { test(t, drive) })
	}
}

// meetAll runs a scenario in which every target must be met, and every body left some room, in metres.
func meetAll(t *testing.T, s Scenario, room float64) *Result {
	t.Helper()
	r := driveOnce(t, s)
	if len(r.Meetings) != len(s.Targets) || r.Unfinished != "" {
		t.Fatalf("met %v, and not %v; %s", r.Meetings, r.Skipped, r.Unfinished)
	}
	if gap := leastGap(s, r); gap < room || len(r.Contacts) > 0 {
		t.Errorf("it comes within %.2f m of a body; contacts %v", gap, r.Contacts)
	}
	return r
}

func leastGap(s Scenario, r *Result) float64 {
	least := math.Inf(1)
	for _, body := range s.things() {
		for _, w := range body.Windows {
			for _, p := range r.Robot {
				if body.Radius > 0 && w.Start <= p.Time && p.Time <= w.End {
					least = min(least, vec.Dist(w.At(p.Time), p.Position)-body.Radius-s.World.Radius)
				}
			}
		}
	}
	return least
}

func robotAt(r *Result, time float64) orb.Point { return r.Robot[int(time/ControlPeriod)].Position }

func TestItComesAlongsideAndKeepsPaceForTheDwell(t *testing.T) {
	eachDrive(t, func(t *testing.T, drive string) {
		r := meetAll(t, square(drive, person("a", 5, [3]float64{0, 8, 2}, [3]float64{30, -22, 2})), 0.25)
		began := r.Meetings[0].Time
		if velocity := vec.Scale(vec.Sub(robotAt(r, began+4.5), robotAt(r, began+1.5)), 1.0/3); began > 6 || vec.Dist(velocity, orb.Point{-1, 0}) > 0.35 {
			t.Errorf("it meets the walker at %.1f s, and keeps a velocity of %.2f", began, velocity)
		}
	})
}

func TestWithoutADwellItMeetsInPassing(t *testing.T) {
	eachDrive(t, func(t *testing.T, drive string) {
		var row []planner.Target
		for i := range 4 {
			x := 4 + 3*float64(i)
			row = append(row, person(strconv.Itoa(i), 0, [3]float64{0, x, 0}, [3]float64{99, x, 0}))
		}
		// At full speed all the way it would take 8 s.
		if r := meetAll(t, square(drive, row...), 0.2); r.Meetings[3].Time > 9.5 {
			t.Errorf("met %v", r.Meetings)
		}
	})
}

func TestTwoWhoWalkTogetherAreServedTogether(t *testing.T) {
	s := square(follow.Holonomic, person("a", 3, [3]float64{0, -3, 2}, [3]float64{30, 21, 2}), person("b", 3, [3]float64{0, -3, 2.8}, [3]float64{30, 21, 2.8}))
	together := 0
	for seed := range uint64(5) {
		r := drive(t, s, Settings{Seed: seed + 1, Noise: DefaultNoise, Duration: 30})
		if len(r.Meetings) != 2 || leastGap(s, r) < 0.2 {
			t.Fatalf("met %v, and came within %.2f m", r.Meetings, leastGap(s, r))
		}
		if r.Meetings[1].Time-r.Meetings[0].Time < 2.5 {
			together++
		}
	}
	if together < 3 { // the place from which both are met is small, and noise may put it out of reach
		t.Errorf("the dwells overlap in %d of 5 runs", together)
	}
}

func TestItGivesWayToSomeoneWhoWalksAtIt(t *testing.T) {
	late := person("late", 0, [3]float64{14, 0, 3}, [3]float64{99, 0, 3})
	eachDrive(t, func(t *testing.T, drive string) {
		for _, from := range []orb.Point{{8, 0}, {0, 8}, {-8, 0}} {
			s := square(drive, late) // until that appears the robot has no path
			s.MovingObstacles = []planner.MovingObstacle{bystander("b", [3]float64{0, from[0], from[1]}, [3]float64{13, -from[0], -from[1]})}
			meetAll(t, s, 0.15)
		}
	})
}

func TestItGivesWayDuringADwell(t *testing.T) {
	eachDrive(t, func(t *testing.T, drive string) {
		s := square(drive, person("a", 10, [3]float64{0, 3, 0}, [3]float64{99, 3, 0}))
		s.MovingObstacles = []planner.MovingObstacle{bystander("b", [3]float64{0, 2.2, 8}, [3]float64{16, 2.2, -8})}
		meetAll(t, s, 0.15)
	})
}

func TestItPassesSomeoneInAnAisle(t *testing.T) {
	eachDrive(t, func(t *testing.T, drive string) {
		s := square(drive, person("a", 0, [3]float64{0, 14, 0}, [3]float64{99, 14, 0}))
		s.World.Obstacles = []orb.Polygon{box(-20, 1, 20, 2), box(-20, -2, 20, -1)}
		s.MovingObstacles = []planner.MovingObstacle{bystander("b", [3]float64{0, 12, 0}, [3]float64{20, -8, 0})}
		if r := meetAll(t, s, 0.15); r.Meetings[0].Time > 14 { // to back out of the aisle would take over 20 s
			t.Errorf("met %v", r.Meetings)
		}
	})
}

func TestItDoesNotDriveIntoSomeoneWhoStopsOrTurnsWithoutNotice(t *testing.T) {
	eachDrive(t, func(t *testing.T, drive string) {
		for _, when := range []float64{3, 4} {
			for _, then := range []orb.Point{{0, 0}, {0, 0.7}, {0, -0.7}, {-0.4, 0}} {
				const stride = 0.4 // seconds that the change takes
				from := orb.Point{2 + 0.9*when, 0}
				to := vec.Step(from, vec.Add(orb.Point{0.9, 0}, then), stride/2)
				end := vec.Step(to, then, 40)
				s := square(drive, person("a", 4, [3]float64{0, 2, 0}, [3]float64{when, from[0], 0}, [3]float64{when + stride, to[0], to[1]}, [3]float64{when + stride + 40, end[0], end[1]}))
				r := driveOnce(t, s)
				if _, into := r.Touched(); into > 0 || len(r.Meetings) != 1 {
					t.Errorf("with the velocity %v from %g s: met %v; contacts %v", then, when, r.Meetings, r.Contacts)
				}
			}
		}
	})
}

func TestItSlowsDownForADoorFromWhichPeopleHaveCome(t *testing.T) {
	speedBefore := func(door float64) float64 {
		s := square(follow.Holonomic, person("late", 0, [3]float64{40, 24, 0}, [3]float64{99, 24, 0}))
		for i := range 10 {
			time := 1 + 3*float64(i)
			s.MovingObstacles = append(s.MovingObstacles, bystander(strconv.Itoa(i), [3]float64{time, door, 0.5}, [3]float64{time + 2, door, 3}))
		}
		r := meetAll(t, s, 0.2)
		i := slices.IndexFunc(r.Robot, func(p recording.Pose) bool { return p.Position[0] > 7 })
		return vec.Dist(r.Robot[i].Position, r.Robot[i+1].Position) / ControlPeriod
	}
	if near, far := speedBefore(8), speedBefore(-8); near > far-0.25 {
		t.Errorf("it comes up to the door at %.2f m/s, and else drives at %.2f m/s", near, far)
	}
}

func driveOnce(t *testing.T, s Scenario) *Result {
	t.Helper()
	return drive(t, s, Settings{Seed: 1, Noise: DefaultNoise, Duration: 120})
}

func TestItLeavesMoreRoomToSomeoneWhoIsHardToPredict(t *testing.T) {
	room := func(sway float64) float64 {
		var points [][3]float64
		for i := range 40 {
			points = append(points, [3]float64{0.5 * float64(i), 6 + sway*float64(i%2*2-1), 0})
		}
		s := square(follow.Holonomic, planner.Target{ID: "a", Windows: walk([3]float64{0, 12, 0}, [3]float64{99, 12, 0})})
		s.MovingObstacles = []planner.MovingObstacle{bystander("b", points...)}
		return leastGap(s, meetAll(t, s, 0.15))
	}
	if still, restless := room(0), room(0.25); restless < still+0.1 {
		t.Errorf("it leaves %.2f m to one who stands, and %.2f m to one who sways", still, restless)
	}
}

func TestAContactIsReportedWithWhoseDoingItWas(t *testing.T) {
	s := square(follow.Differential, person("late", 0, [3]float64{6, 0, 3}, [3]float64{99, 0, 3}))
	s.World.Obstacles = []orb.Polygon{box(-20, 0.3, -0.6, 1), box(-20, -1, 20, -0.3)}
	s.Robot.MaxSpeed = 0.1
	s.MovingObstacles = []planner.MovingObstacle{bystander("runner", [3]float64{0, -9, 0}, [3]float64{6, 9, 0})}
	r := driveOnce(t, s)
	if touched, into := r.Touched(); touched != 1 || into != 0 || r.Contacts[0].Body != "runner" || math.Abs(r.Contacts[0].Time-2.9) > 0.2 {
		t.Errorf("got %+v", r.Contacts)
	}

	w, _ := NewWorld(square(follow.Holonomic, person("a", 0, [3]float64{0, 3, 0}, [3]float64{9, 3, 0})), 1, 0)
	for range 80 {
		w.Step(msg.Command{X: 1}, ControlPeriod)
	}
	if c := w.Contacts(); len(c) != 1 || !c[0].DrivenInto || math.Abs(c[0].Speed-1) > 1e-6 {
		t.Errorf("driving blindly: %+v", c)
	}
}

func TestWithADeadlineItTurnsHomeInTime(t *testing.T) {
	s := square(follow.Holonomic, person("near", 0, [3]float64{0, 5, 0}, [3]float64{99, 5, 0}), person("far", 0, [3]float64{0, 30, 0}, [3]float64{99, 30, 0}))
	s.Finish, s.Deadline = planner.Finish{}, 20
	r := driveOnce(t, s)
	if !slices.EqualFunc(r.Meetings, []string{"near"}, func(v planner.Visit, id string) bool { return v.Target == id }) || vec.Len(robotAt(r, 20)) > 0.2 {
		t.Errorf("met %v, and is at %v", r.Meetings, robotAt(r, 20))
	}
}
