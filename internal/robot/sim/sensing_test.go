package sim

import (
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/files/scenario"
	"mtvg/internal/robot/follow"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
)

func standing(id string, dwell, x, y float64) planner.Target {
	return person(id, dwell, [3]float64{0, x, y}, [3]float64{999, x, y})
}

func clearOf(r *Result, obstacles []orb.Polygon) float64 {
	world, least := space.World{Obstacles: obstacles}, 1.0
	for i, p := range r.Robot[1:] {
		least = world.Clearance(r.Robot[i].Position, p.Position, least)
	}
	return least
}

func TestItGoesRoundAPalletThatIsNotOnTheMap(t *testing.T) {
	eachDrive(t, func(t *testing.T, drive string) {
		s := square(drive, standing("a", 1, 9, 0)) // whose own returns must not keep it away
		s.Unmapped = []orb.Polygon{box(4, -0.8, 5, 0.8)}
		if r := meetAll(t, s, 0.2); clearOf(r, s.Unmapped) < 0.2 || r.Meetings[0].Time > 12 {
			t.Errorf("it comes within %.2f m of the pallet, and meets %v", clearOf(r, s.Unmapped), r.Meetings)
		}
	})
}

func TestADoorThatIsBlockedIsReplanned(t *testing.T) {
	eachDrive(t, func(t *testing.T, drive string) {
		s := square(drive, standing("a", 0, 9, 0))
		s.World.Obstacles = []orb.Polygon{box(6, -30, 6.2, -0.6), box(6, 0.6, 6.2, 5), box(6, 6.2, 6.2, 30)}
		s.Unmapped = []orb.Polygon{box(5.7, -0.55, 6.5, 0.55)}
		if r := meetAll(t, s, 0.2); clearOf(r, s.Unmapped) < 0.2 {
			t.Errorf("it comes within %.2f m of the pallet", clearOf(r, s.Unmapped))
		}
	})
}

func TestWithARoughTrackerEachIsMetOnceAndNoneTouched(t *testing.T) {
	eachDrive(t, func(t *testing.T, drive string) {
		s := square(drive, standing("a", 2, 4, 3), person("b", 2, [3]float64{0, 9, -2}, [3]float64{90, -27, -2}), standing("c", 2, -3, 2))
		s.Finish, s.Sensing = planner.Finish{}, scenario.Sensing{Latency: 0.15, Dropout: 0.1, IDLife: 3, PoseNoise: 0.02}
		if r := meetAll(t, s, 0.15); r.Robot[len(r.Robot)-1].Time > 35 {
			t.Errorf("it takes %.0f s", r.Robot[len(r.Robot)-1].Time)
		}
	})
}

func TestATargetThatHasGoneOutOfViewIsFoundAgain(t *testing.T) {
	s := square(follow.Differential, person("a", 1, [3]float64{0, -4.5, 0}, [3]float64{60, -88.5, 0}))
	s.Sensing.Range = 5
	r := meetAll(t, s, 0.2)
	for _, time := range []float64{1, 2} {
		if gap := vec.Dist(robotAt(r, time), s.Targets[0].Windows[0].At(time)); gap < 5 {
			t.Errorf("at %g s it is in view, %.1f m away", time, gap)
		}
	}
}

func TestOnACostmapANoisyPoseKeepsClearOfWalls(t *testing.T) {
	for _, threshold := range []int{inscribed, lethal} {
		for seed := range uint64(3) {
			s := yard()
			s.Targets, s.Sensing.PoseNoise = s.Targets[:2], 0.01
			if r := drive(t, s, Settings{Seed: seed, Noise: DefaultNoise, Costmap: threshold}); len(r.Meetings) != 2 {
				t.Errorf("at %d, with seed %d: met %v", threshold, seed, r.Meetings)
			}
		}
	}
}

func TestATargetWithALongIdIsMetOrWarnedOf(t *testing.T) {
	meetAll(t, square(follow.Holonomic, standing(strings.Repeat("x", 257), 0, 3, 0)), 0.2)
	s := square(follow.Holonomic, standing(strings.Repeat("x", 1025), 0, 3, 0))
	if r := drive(t, s, Settings{Duration: 1}); len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "1024 bytes") {
		t.Errorf("got %q", r.Warnings)
	}
}
