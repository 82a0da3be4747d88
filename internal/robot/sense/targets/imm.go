package targets

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
	"mtvg/planner/track"
)

// A body's motion comes from an interacting multiple model filter (Blom and Bar-Shalom, 1988): three Kalman
// filters for a constant velocity, which differ in how fast they let it change. It sees a turn sooner than the
// line fit that serves points, and a robot beside a body needs that.

// The models are of a cart that goes straight, of someone who walks, and of either in a turn or a stop. Each has the
// spectral density of its acceleration, in m²/s³, and the seconds for which it holds on average. The densities gave the
// least errors in recordings of pedestrians and in simulated carts, and half or twice as much does nearly as well.
const models = 3

var densities, spells = [models]float64{0.0005, 0.03, 0.6}, [models]float64{8, 4, 0.5}

const (
	// firstSpeed is the standard deviation of a new track's velocity on each axis, in m/s.
	firstSpeed = 1.5
	// The noise that a few samples show is a poor guess, so it is averaged with usualSamples of usualNoise metres.
	usualNoise, usualSamples = 0.035, 8
	// A body that the line fit takes to be at rest is, unless its speed is over restSigmas deviations.
	restSigmas = 1.5
)

// kalman is an estimate on two axes that share their covariance.
type kalman struct {
	position, velocity geom.Vec
	pp, pv, vv         float64 // the covariance of position and velocity
}

// step carries the estimate on for a span of time, under a white acceleration of some spectral density, and
// takes a measurement. It returns that one's likelihood, up to a factor.
func (k *kalman) step(span, density float64, measured geom.Vec, variance float64) float64 {
	k.position = k.position.Add(k.velocity.Scale(span))
	k.pp += span * (2*k.pv + span*(k.vv+density*span/3))
	k.pv += span * (k.vv + density*span/2)
	k.vv += span * density

	innovation, s := measured.Sub(k.position), k.pp+variance
	k.position, k.velocity = k.position.Add(innovation.Scale(k.pp/s)), k.velocity.Add(innovation.Scale(k.pv/s))
	k.pp, k.pv, k.vv = k.pp*variance/s, k.pv*variance/s, k.vv-k.pv*k.pv/s
	return math.Exp(-innovation.Dot(innovation)/(2*s)) / s
}

// mixture returns the one estimate that has the mean and the covariance of several. The weights sum to one.
func mixture(parts *[models]kalman, weights [models]float64) (m kalman) {
	for i, k := range parts {
		m.position, m.velocity = m.position.Add(k.position.Scale(weights[i])), m.velocity.Add(k.velocity.Scale(weights[i]))
	}
	for i, k := range parts {
		p, v := k.position.Sub(m.position), k.velocity.Sub(m.velocity)
		m.pp += weights[i] * (k.pp + p.Dot(p)/2)
		m.pv += weights[i] * (k.pv + p.Dot(v)/2)
		m.vv += weights[i] * (k.vv + v.Dot(v)/2)
	}
	return m
}

// normalise makes weights sum to one, and returns what they summed to.
func normalise(weights *[models]float64) (sum float64) {
	for _, w := range weights {
		sum += w
	}
	for i := range weights {
		weights[i] /= sum
	}
	return sum
}

// filter returns the estimate at the last of some samples, which are in rising time.
func filter(samples []track.Sample, noise float64) kalman {
	const least = 1e-100 // keeps a model alive whose likelihood underflows
	first := kalman{position: geom.From(samples[0].Position), pp: noise * noise, vv: firstSpeed * firstSpeed}
	estimates, chances := [models]kalman{first, first, first}, spells
	normalise(&chances)
	for i, s := range samples[1:] {
		span, before, were := s.Time-samples[i].Time, estimates, chances
		for to := range models {
			var weights [models]float64
			for from := range models {
				leaves := span / (span + spells[from])
				if weights[from] = were[from] * leaves / (models - 1); from == to {
					weights[from] = were[from] * (1 - leaves)
				}
			}
			prior := normalise(&weights)
			estimates[to] = mixture(&before, weights)
			chances[to] = prior*estimates[to].step(span, densities[to], geom.From(s.Position), noise*noise) + least*densities[to]
		}
		normalise(&chances)
	}
	return mixture(&estimates, chances)
}

// bodyMotion returns the motion of a body, given the line fit of the same samples, and the standard deviation of
// its velocity on each axis.
func bodyMotion(samples []track.Sample, fit track.Motion) (track.Motion, float64) {
	n := float64(max(len(samples)-4, 0))
	noise := math.Sqrt((n*fit.Noise*fit.Noise + usualSamples*usualNoise*usualNoise) / (n + usualSamples))
	k := filter(samples, noise)
	doubt := math.Sqrt(k.vv)
	if fit.Velocity != (orb.Point{}) || k.velocity.Len() > restSigmas*doubt {
		fit.Position, fit.Velocity = k.position.Array(), k.velocity.Array()
	}
	return fit, doubt
}
