package track

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

// sampled returns noisy samples of a motion from time 0 to end, with gaps of period ± jitter.
func sampled(rng *rand.Rand, at func(float64) orb.Point, end, period, jitter, noise float64) []Sample {
	var samples []Sample
	for t := 0.0; t <= end+1e-9; t += period + jitter*(2*rng.Float64()-1) {
		p := at(t)
		samples = append(samples, Sample{t, orb.Point{p[0] + noise*rng.NormFloat64(), p[1] + noise*rng.NormFloat64()}})
	}
	return samples
}

// turning goes east, and from the given time on north.
func turning(speed, when float64) func(float64) orb.Point {
	return func(t float64) orb.Point { return orb.Point{speed * min(t, when), speed * max(t-when, 0)} }
}

func TestEstimateErrors(t *testing.T) {
	for _, c := range []struct {
		name            string
		at              func(float64) orb.Point
		period, outlier float64
		want            orb.Point
		median, nearAll float64 // bounds on the velocity's error: in half of the trials, and in 95%
	}{
		{"steady", turning(1, 99), 0.1, 0, orb.Point{1, 0}, 0.01, 0.15},
		{"at rest", turning(0, 99), 0.1, 0, orb.Point{}, 1e-9, 0.15},
		{"a second after a turn", turning(1, 5), 0.1, 0, orb.Point{0, 1}, 0.12, 0.25},
		{"a second after a slow turn", turning(0.4, 5), 0.1, 0, orb.Point{0, 0.4}, 0.15, 0.3},
		{"a tenth are outliers", turning(1, 99), 0.1, 0.1, orb.Point{1, 0}, 0.015, 0.2},
		{"at 200 Hz", turning(1, 5), 0.005, 0.02, orb.Point{0, 1}, 0.06, 0.2},
		{"at 1 Hz", turning(1, 99), 1, 0, orb.Point{1, 0}, 0.03, 0.15},
	} {
		t.Run(c.name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			errs := make([]float64, 300)
			for i := range errs {
				history := sampled(rng, c.at, 6.05, c.period, c.period/2, 0.03)
				for j := range history {
					if rng.Float64() < c.outlier {
						history[j].Position[rng.IntN(2)] += 10 * rng.NormFloat64()
					}
				}
				errs[i] = distance(Estimate(history).Velocity, c.want)
			}
			slices.Sort(errs)
			t.Logf("median %.3f m/s, 95%% %.3f m/s", errs[150], errs[285])
			if errs[150] > c.median || errs[285] > c.nearAll {
				t.Errorf("want at most %g and %g", c.median, c.nearAll)
			}
		})
	}
}

func TestEstimateIsExactWithoutNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, end := range []float64{0.1, 0.2, 0.4, 2, 3.6, 4, 9} {
		history := sampled(rng, turning(1.5, 3), end, 0.1, 0, 0)
		for i := range history {
			history[i].Time += 1.8e9
			history[i].Position[0] += 5e5
		}
		want := orb.Point{1.5, 0}
		if end > 3 {
			want = orb.Point{0, 1.5}
		}
		m := Estimate(history)
		if distance(m.Velocity, want) > 1e-4 || distance(m.Position, history[len(history)-1].Position) > 1e-5 {
			t.Errorf("after %g s: %+v", end, m)
		}
	}
}

func TestEstimateIgnoresAnOutlierAnywhere(t *testing.T) {
	for bad := range 20 {
		history := sampled(rand.New(rand.NewPCG(1, 1)), turning(1, 99), 1.9, 0.1, 0, 0)
		history[bad].Position[1] = 3
		if m := Estimate(history); distance(m.Velocity, orb.Point{1, 0}) > 1e-9 || distance(m.Position, orb.Point{1.9, 0}) > 1e-9 {
			t.Errorf("outlier at %d: %+v", bad, m)
		}
	}
}

func TestFitIsFewestAndWithinTolerance(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 200 {
		samples := []Sample{{Time: 1.8e9}}
		var velocity orb.Point
		for range 1 + rng.IntN(25) {
			last, dt := samples[len(samples)-1], 0.1+rng.Float64()
			velocity = orb.Point{velocity[0] + 0.15*rng.NormFloat64(), velocity[1] + 0.15*rng.NormFloat64()}
			samples = append(samples, Sample{last.Time + dt, orb.Point{last.Position[0] + velocity[0]*dt, last.Position[1] + velocity[1]*dt}})
		}
		tolerance := 0.02 + 0.2*rng.Float64()
		windows := Fit(samples, tolerance)
		end := samples[0].Time
		for _, w := range windows {
			if w.Start != end {
				t.Fatalf("trial %d: a gap at %f", trial, end)
			}
			end = w.End
			for _, s := range samples {
				if w.Start <= s.Time && s.Time <= w.End && miss(w, s) > tolerance {
					t.Fatalf("trial %d: %g off, with a tolerance of %g", trial, miss(w, s), tolerance)
				}
			}
		}
		if end != samples[len(samples)-1].Time {
			t.Fatalf("trial %d: ends early", trial)
		}
		// The slow twin tries every way of cutting.
		f, fewest := fitter{samples: samples, tolerance: tolerance}, make([]int, len(samples))
		for to := 1; to < len(samples); to++ {
			fewest[to] = math.MaxInt
			for from := range to {
				if _, ok := f.window(from, to); ok {
					fewest[to] = min(fewest[to], fewest[from]+1)
				}
			}
		}
		if want := fewest[len(samples)-1]; len(windows) != want {
			t.Errorf("trial %d: %d windows, want %d", trial, len(windows), want)
		}
	}
}

func TestFitFindsTheLineOfLeastGreatestError(t *testing.T) {
	// The best line misses this parabola by 0.5; least squares misses it by 0.63, and the chord by 1.
	samples := sampled(rand.New(rand.NewPCG(1, 1)), func(t float64) orb.Point { return orb.Point{t, (t - 1) * (t - 1)} }, 2, 0.05, 0, 0)
	if above, below := len(Fit(samples, 0.505)), len(Fit(samples, 0.499)); above != 1 || below != 2 {
		t.Errorf("%d windows just above the least error and %d just below", above, below)
	}
}

func TestFitCutsAtCorners(t *testing.T) {
	windows := Fit(sampled(rand.New(rand.NewPCG(1, 1)), turning(0.5, 5), 12, 0.125, 0, 0), 0.2)
	if len(windows) != 2 || windows[0].End != 5 || windows[1].Velocity != (orb.Point{0, 0.5}) {
		t.Errorf("got %+v", windows)
	}
}

func TestWindowsChoosesByTheTime(t *testing.T) {
	samples := []Sample{{10, orb.Point{0, 0}}, {20, orb.Point{10, 0}}}
	for now, want := range map[float64][3]float64{0: {10, 20, 0}, 15: {15, 20, 5}, 20: {20, 80, 10}, 21: {21, 81, 11}} {
		w := Windows(samples, now, Defaults())
		if len(w) != 1 || [3]float64{w[0].Start, w[0].End, w[0].Position[0]} != want || w[0].Velocity != (orb.Point{1, 0}) {
			t.Errorf("at %g: %+v", now, w)
		}
	}
	if w := Windows(samples, 23, Defaults()); w != nil {
		t.Errorf("an expired track has %+v", w)
	}
	if w := Windows(nil, 0, Defaults()); w != nil {
		t.Errorf("an empty track has %+v", w)
	}
}

func TestUntidySamplesGiveTheCleanResult(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	clean := sampled(rng, turning(1, 2), 4, 0.1, 0.05, 0.03)
	untidy := append(slices.Concat(clean, clean[:9]), Sample{math.NaN(), orb.Point{}}, Sample{1, orb.Point{math.Inf(1), 0}})
	rng.Shuffle(len(untidy), func(i, j int) { untidy[i], untidy[j] = untidy[j], untidy[i] })
	for _, now := range []float64{0, 2, 4.5} {
		if got, want := Windows(untidy, now, Defaults()), Windows(clean, now, Defaults()); !reflect.DeepEqual(got, want) {
			t.Errorf("at %g: %+v, want %+v", now, got, want)
		}
	}
}

func BenchmarkEstimate(b *testing.B) {
	history := sampled(rand.New(rand.NewPCG(1, 1)), turning(1, 99), 4, 0.02, 0, 0.03)
	for b.Loop() {
		Estimate(history)
	}
}

func BenchmarkFit100000(b *testing.B) {
	circle := func(t float64) orb.Point { return orb.Point{20 * math.Cos(t/40), 20 * math.Sin(t/40)} }
	samples := sampled(rand.New(rand.NewPCG(1, 1)), circle, 1e4, 0.1, 0, 0.005)
	for b.Loop() {
		Fit(samples, 0.05)
	}
}
