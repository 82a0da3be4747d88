package trackcut

import (
	"math"
	"slices"

	"github.com/paulmach/orb/planar"

	"mtvg/planner/track"
)

const (
	// A step is compared with the upper quartile of the speeds of this many steps on each side, so that two more jumps may lie among them.
	neighbours = 5
	// A track that stands still is judged as if it went at leastSpeed, in m/s. One with fewer than fewSteps
	// other steps shows too little of its own speeds, and is judged as a fast vehicle.
	leastSpeed, unknownSpeed, fewSteps = 0.5, 10.0, 4
	// A jump is suddenRatio times as fast as its neighbours, goes leastJump metres farther, which is beyond a tracker's
	// noise, and needs more than maxAccel, in m/s², which is the most that a wheel or a foot grips.
	// Recorded pedestrians have single steps of three times their speed.
	suddenRatio, leastJump, maxAccel = 4.0, 1.0, 10.0
	// Between samples that are far apart in time any acceleration suffices. There a logger's step is a jump at this ratio.
	loggedRatio = 10.0
	// A track is a logger's if it has loggedSteps steps, and loggedShare of them last its period to within jitter.
	loggedSteps, loggedShare, jitter = 8, 0.7, 0.25
	// A logger's step is a gap if it lasts gapPeriods periods and leastGap seconds. Less is a passing occlusion.
	gapPeriods, leastGap = 10.0, 3.0
)

// Limits replace the judgement by a track's own speeds and rhythm. Zero keeps it, and infinity cuts nothing.
type Limits struct {
	MaxSpeed float64 // a faster step is a jump
	MaxGap   float64 // a longer step is a gap
}

// Fault is a step of a track along which the target did not move.
type Fault struct {
	From, To track.Sample
	Jump     bool // else it is a gap
}

// Cut returns a track's unbroken stretches, of which there is at least one, and its faults. A single
// sample that only jumps lead to is an outlier, and in no stretch. The samples are in rising time.
func Cut(samples []track.Sample, limits Limits) (stretches [][]track.Sample, faults []Fault) {
	s := newSteps(samples, limits)
	kept := make([]track.Sample, 0, len(samples))
	for i, sample := range samples {
		last := i == len(samples)-1
		jumpsOn := !last && s.isJump(i)
		if jumpsOn {
			faults = append(faults, Fault{sample, samples[i+1], true})
		}
		if outlier := (jumpsOn || last) && (i == 0 || s.isJump(i-1)); !outlier {
			kept = append(kept, sample)
		}
	}
	if len(kept) > 0 && len(kept) < len(samples) {
		s, samples = newSteps(kept, limits), kept
	}
	first := 0
	for i := range len(samples) - 1 {
		jump := s.isJump(i)
		if !jump && !s.isGap(i) {
			continue
		}
		stretches, first = append(stretches, samples[first:i+1]), i+1
		if !jump || len(faults) == 0 {
			faults = append(faults, Fault{samples[i], samples[i+1], jump})
		}
	}
	return append(stretches, samples[first:]), faults
}

// steps judges the steps of a track. Step i leads from sample i to the next.
type steps struct {
	Limits
	samples []track.Sample
	period  float64 // of the logger that took the samples, or zero if they follow no clock
}

func newSteps(samples []track.Sample, limits Limits) steps {
	s := steps{Limits: limits, samples: samples}
	if len(samples) <= loggedSteps {
		return s
	}
	durations := make([]float64, len(samples)-1)
	for i := range durations {
		durations[i] = s.duration(i)
	}
	slices.Sort(durations)
	median := durations[len(durations)/2]
	onTime := slices.DeleteFunc(durations, func(d float64) bool { return math.Abs(d-median) > jitter*median })
	if float64(len(onTime)) >= loggedShare*float64(len(samples)-1) {
		s.period = median
	}
	return s
}

func (s steps) duration(i int) float64 { return s.samples[i+1].Time - s.samples[i].Time }

func (s steps) length(i int) float64 {
	return planar.Distance(s.samples[i].Position, s.samples[i+1].Position)
}

func (s steps) speed(i int) float64 { return s.length(i) / s.duration(i) }

// speedsAround returns the speeds of a step's neighbours, slowest first.
func (s steps) speedsAround(i int) []float64 {
	speeds := make([]float64, 0, 2*neighbours)
	for k := max(i-neighbours, 0); k <= min(i+neighbours, len(s.samples)-2); k++ {
		if k != i {
			speeds = append(speeds, s.speed(k))
		}
	}
	slices.Sort(speeds)
	return speeds
}

func (s steps) isJump(i int) bool {
	speed, duration := s.speed(i), s.duration(i)
	if s.MaxSpeed > 0 {
		return speed > s.MaxSpeed
	}
	if s.length(i) <= leastJump || speed <= suddenRatio*leastSpeed {
		return false
	}
	usual := unknownSpeed
	if around := s.speedsAround(i); len(around) >= fewSteps {
		usual = max(around[3*len(around)/4], leastSpeed)
	}
	// Speeding up for half of the step and braking for the rest gains a quarter of the acceleration times its square.
	sudden := speed > suddenRatio*usual && (speed-usual)*duration > max(leastJump, maxAccel*duration*duration/4)
	return sudden || s.period > 0 && speed > loggedRatio*usual
}

func (s steps) isGap(i int) bool {
	if s.MaxGap > 0 {
		return s.duration(i) > s.MaxGap
	}
	return s.period > 0 && s.duration(i) > max(gapPeriods*s.period, leastGap) && !s.isLeg(i)
}

// isLeg reports whether a step is the straight of a route whose bends have many waypoints: it is
// driven at just the speed of its neighbours, and is not in line with both of the next ones.
func (s steps) isLeg(i int) bool {
	const sameSpeed = 0.02 // more than the rounding of a file, and less than a real mover varies
	around := s.speedsAround(i)
	if math.Abs(around[len(around)/2]-s.speed(i)) >= sameSpeed*s.speed(i) {
		return false
	}
	return i > 0 && s.turnsAt(i) || i+2 < len(s.samples) && s.turnsAt(i+1)
}

// turnsAt reports whether the steps before and after a sample differ in direction by over half a degree.
func (s steps) turnsAt(i int) bool {
	a, b, c := s.samples[i-1].Position, s.samples[i].Position, s.samples[i+1].Position
	along := (b[0]-a[0])*(c[0]-b[0]) + (b[1]-a[1])*(c[1]-b[1])
	return along < math.Cos(math.Pi/360)*s.length(i-1)*s.length(i)
}
