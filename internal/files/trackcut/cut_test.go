package trackcut

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/planner/track"
)

// logged returns n samples, a period apart, of something that goes east.
func logged(n int, period, time, x, speed float64) []track.Sample {
	samples := make([]track.Sample, n)
	for i := range samples {
		since := float64(i) * period
		samples[i] = track.Sample{Time: time + since, Position: orb.Point{x + speed*since, 0}}
	}
	return samples
}

// waypoints takes times and places east in turn.
func waypoints(numbers ...float64) (samples []track.Sample) {
	for pair := range slices.Chunk(numbers, 2) {
		samples = append(samples, track.Sample{Time: pair[0], Position: orb.Point{pair[1], 0}})
	}
	return samples
}

// racetrack has two straights of 40 m, and bends of many waypoints, all driven at 1 m/s.
func racetrack() []track.Sample {
	samples := []track.Sample{{}}
	heading := 0.0
	for i := range 40 {
		length := 0.1
		if i%20 == 10 {
			length = 40
		}
		heading += math.Pi / 20
		last := samples[i]
		samples = append(samples, track.Sample{
			Time: last.Time + length, Position: orb.Point{last.Position[0] + length*math.Cos(heading), last.Position[1] + length*math.Sin(heading)},
		})
	}
	return samples
}

func TestCut(t *testing.T) {
	walk, never := logged(30, 0.1, 0, 0, 1), math.Inf(1)
	jump, gap := slices.Concat(walk, logged(20, 0.1, 3, 8, 1)), slices.Concat(walk, logged(20, 0.1, 60, 5, 1))
	for name, c := range map[string]struct {
		samples       []track.Sample
		limits        Limits
		sizes         []int
		jumps, faults int
	}{
		"one sample":                {walk[:1], Limits{}, []int{1}, 0, 0},
		"a jump":                    {jump, Limits{}, []int{30, 20}, 1, 1},
		"a jump from rest":          {slices.Concat(logged(9, 1, 0, 0, 0), logged(9, 1, 9, 4, 0)), Limits{}, []int{9, 9}, 1, 1},
		"a jump between ships":      {slices.Concat(logged(9, 60, 0, 0, 5), logged(9, 60, 540, 9000, 5)), Limits{}, []int{9, 9}, 1, 1},
		"a jump in a short track":   {waypoints(0, 0, 1, 1, 2, 200, 3, 201), Limits{}, []int{2, 2}, 1, 1},
		"a jump there and back":     {slices.Concat(walk, logged(3, 0.1, 3, 50, 1), logged(9, 0.1, 3.3, 3.3, 1)), Limits{}, []int{30, 3, 9}, 2, 2},
		"an outlier":                {slices.Concat(walk, waypoints(3, 50), logged(9, 0.1, 3.1, 3.1, 1)), Limits{}, []int{39}, 2, 2},
		"an outlier at the start":   {slices.Concat(waypoints(-1, 50), walk), Limits{}, []int{30}, 1, 1},
		"a gap":                     {gap, Limits{}, []int{30, 20}, 0, 1},
		"a gap on one line":         {slices.Concat(walk, logged(20, 0.1, 60, 60, 1)), Limits{}, []int{30, 20}, 0, 1},
		"an occlusion":              {slices.Concat(walk, logged(20, 0.1, 5, 4, 1)), Limits{}, []int{50}, 0, 0},
		"an aircraft":               {logged(30, 1, 0, 0, 250), Limits{}, []int{30}, 0, 0},
		"a car that was parked":     {slices.Concat(logged(90, 1, 0, 0, 0), logged(9, 1, 90, 10, 10)), Limits{}, []int{99}, 0, 0},
		"a ferry that waits":        {waypoints(0, 0, 600, 0, 700, 900, 1500, 900, 1600, 0, 3000, 0), Limits{}, []int{6}, 0, 0},
		"three waypoints":           {waypoints(0, 0, 1, 10, 2, 10), Limits{}, []int{3}, 0, 0},
		"the straights of a route":  {racetrack(), Limits{}, []int{41}, 0, 0},
		"any speed allowed":         {jump, Limits{MaxSpeed: never}, []int{50}, 0, 0},
		"any gap allowed":           {gap, Limits{MaxGap: never}, []int{50}, 0, 0},
		"a given gap":               {waypoints(0, 0, 1, 1, 5, 2), Limits{MaxGap: 2}, []int{2, 1}, 0, 1},
		"every step over the limit": {waypoints(0, 0, 1, 9), Limits{MaxSpeed: 2}, []int{1, 1}, 1, 1},
	} {
		stretches, faults := Cut(c.samples, c.limits)
		var sizes []int
		for _, stretch := range stretches {
			sizes = append(sizes, len(stretch))
		}
		jumps := len(slices.DeleteFunc(slices.Clone(faults), func(f Fault) bool { return !f.Jump }))
		if !slices.Equal(sizes, c.sizes) || jumps != c.jumps || len(faults) != c.faults {
			t.Errorf("%s: got stretches of %v and the faults %v", name, sizes, faults)
		}
	}
}

func TestNoiseAndLostSamplesCutNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct{ period, speed, noise float64 }{{0.02, 1.4, 0.05}, {0.1, 0, 0.1}, {0.4, 1.4, 0.1}, {1, 0, 1}, {1, 15, 3}} {
		samples := slices.DeleteFunc(logged(2000, c.period, 0, 0, c.speed), func(track.Sample) bool { return random.Float64() < 0.1 })
		for i := range samples {
			samples[i].Position[0] += c.noise * random.NormFloat64()
			samples[i].Position[1] += c.noise * random.NormFloat64()
		}
		if _, faults := Cut(samples, Limits{}); len(faults) > 0 {
			t.Errorf("%+v: got %v", c, faults)
		}
	}
}
