package track

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/planner"
)

const (
	// Estimate uses at least shortSpan and at most longSpan seconds of a history, if it has them.
	shortSpan, longSpan = 0.5, 4.0
	// fewSamples are looked at however old they are: enough to tell an outlier from the rest.
	fewSamples = 7
	// manySamples bounds the work. A denser history is thinned.
	manySamples = 256
	// outlierSigmas is how many deviations of the noise an outlier lies from its neighbours' line.
	outlierSigmas = 5
	// agreeSigmas is how many standard errors apart the velocities of two spans may be and still agree.
	agreeSigmas = 3
	// leastOutlier, in metres, keeps a history without noise from losing samples to rounding or a bend.
	leastOutlier = 0.05
	// rayleighMedian is the median length of a plane Gaussian vector with deviation 1 on each axis.
	rayleighMedian = 1.1774
)

// Motion is a target's estimated state at one time.
type Motion struct {
	Time     float64
	Position orb.Point
	Velocity orb.Point
	// Noise is the standard deviation of one sample on each axis, in metres. It is zero if there
	// are too few samples to tell.
	Noise float64
}

// At returns the position at time t, if the velocity holds.
func (m Motion) At(t float64) orb.Point {
	return planner.Window{Start: m.Time, Position: m.Position, Velocity: m.Velocity}.At(t)
}

// Estimate returns the motion at a history's last time. One sample gives a target at rest, and
// none the zero Motion.
//
// It measures the noise, drops outliers, and fits a line to the longest recent span whose velocity
// agrees with that of every shorter one. So a steady target is averaged over seconds, and one that
// has turned only since the turn. A target whose velocity cannot be told from zero is at rest.
func Estimate(history []Sample) Motion {
	history = recent(tidy(history))
	if len(history) == 0 {
		return Motion{}
	}
	now := history[len(history)-1].Time
	noise := noiseOf(history)
	history = withoutOutliers(history, noise)
	r := steadySpan(history, noise)
	line := r.line()
	if distance(line.Velocity, orb.Point{})*math.Sqrt(r.spread()) < agreeSigmas*noise {
		line.Position, line.Velocity = line.At(r.origin.Time+r.t/r.w), orb.Point{}
	}
	return Motion{Time: now, Position: line.At(now), Velocity: line.Velocity, Noise: noise}
}

// recent returns the part of a history that Estimate looks at.
func recent(history []Sample) []Sample {
	first := max(0, len(history)-fewSamples)
	for first > 0 && history[len(history)-1].Time-history[first-1].Time <= longSpan {
		first--
	}
	history = history[first:]
	if len(history) <= manySamples {
		return history
	}
	thinned := make([]Sample, manySamples)
	for i := range thinned {
		thinned[i] = history[i*(len(history)-1)/(manySamples-1)]
	}
	return thinned
}

// noiseOf measures noise by how far each sample lies from the chord of its two neighbours. The
// median passes over turns and outliers.
func noiseOf(history []Sample) float64 {
	if len(history) < 5 {
		return 0
	}
	misses := make([]float64, len(history)-2)
	for i := range misses {
		a, s, b := history[i], history[i+1], history[i+2]
		f := (s.Time - a.Time) / (b.Time - a.Time)
		misses[i] = miss(chord(a, b), s) / math.Sqrt(1+f*f+(1-f)*(1-f))
	}
	slices.Sort(misses)
	return misses[(len(misses)-1)/2] / rayleighMedian
}

// withoutOutliers drops each sample that lies far from the robust line through its neighbourhood.
func withoutOutliers(history []Sample, noise float64) []Sample {
	if len(history) < 5 {
		return history
	}
	limit := max(outlierSigmas*noise, leastOutlier)
	kept := make([]Sample, 0, len(history))
	for i, s := range history {
		first := max(0, min(i-fewSamples/2, len(history)-fewSamples))
		around := history[first:min(first+fewSamples, len(history))]
		if continues(history[:i+1], limit) || miss(medianLine(around), s) <= limit {
			kept = append(kept, s)
		}
	}
	if len(kept) < 2 {
		return history
	}
	return kept
}

// continues reports whether the last three samples move along one line, as they do after a turn
// and scattered outliers do not.
func continues(history []Sample, limit float64) bool {
	n := len(history)
	return n >= 3 && miss(chord(history[n-3], history[n-1]), history[n-2]) <= limit/2
}

// medianLine is Siegel's repeated-median line, which holds while most samples are good.
func medianLine(samples []Sample) planner.Window {
	line := planner.Window{Start: samples[0].Time}
	var outer, inner [fewSamples]float64
	for axis := range 2 {
		for i, a := range samples {
			slopes := inner[:0]
			for j, b := range samples {
				if i != j {
					slopes = append(slopes, (b.Position[axis]-a.Position[axis])/(b.Time-a.Time))
				}
			}
			outer[i] = median(slopes)
		}
		line.Velocity[axis] = median(outer[:len(samples)])
		for i, s := range samples {
			outer[i] = s.Position[axis] - line.Velocity[axis]*(s.Time-line.Start)
		}
		line.Position[axis] = median(outer[:len(samples)])
	}
	return line
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// steadySpan grows a span back from the last sample, by a factor at a time, while its velocity agrees
// with those of all shorter spans (Lepski's rule), and returns the last that did.
func steadySpan(history []Sample, noise float64) regression {
	const growth = 1.4
	last := history[len(history)-1]
	r := regression{origin: last}
	var agreed []regression
	span := shortSpan
	for i := len(history) - 1; i >= 0; i-- {
		r.add(history[i], 1)
		if i > 0 && (r.w < 2 || last.Time-history[i-1].Time <= span+rounding) {
			continue
		}
		velocity := r.line().Velocity
		for _, shorter := range agreed {
			if distance(velocity, shorter.line().Velocity)*math.Sqrt(shorter.spread()) > agreeSigmas*noise {
				return agreed[len(agreed)-1]
			}
		}
		agreed = append(agreed, r)
		span = growth * max(span, last.Time-history[i].Time)
	}
	return r
}
