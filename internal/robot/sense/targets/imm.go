package targets

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
	"mtvg/planner/track"
)

// A body's motion comes from an interacting multiple model filter (Blom and Bar-Shalom, 1988): four Kalman filters
// for a velocity that changes slowly, plus a sway that dies away, as in a side step or a tracker's wobble. It sees a
// turn sooner than the line fit that serves points, and a robot beside a body needs that. Without the sway, each
// wobble would be carried on as a turn.

// model is one way to move. Its acceleration has a spectral density, in m²/s³, and its sway a standard deviation, in
// m/s. It holds for a spell of so many seconds on average, and follows the share entry of all changes of model.
type model struct{ density, sway, spell, entry float64 }

const models = 4

// The models are of a cart that goes straight, of someone who walks, of someone who wobbles, and of any of them in a
// turn or a stop. The values, and the next two, gave about the least cubed errors 0.4 and 0.8 s ahead in recordings of
// pedestrians, and in simulated carts and sharp turns.
var kinds = [models]model{{0.0001, 0, 4, 0.002}, {0.024, 0.14, 10, 0.116}, {0.01, 0.45, 20, 0.002}, {0.8, 0.05, 0.3, 0.88}}

// swayTime is the time constant of a sway, in seconds, and swayShare how much of one a straight prediction carries on.
const swayTime, swayShare = 0.17, 0.12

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
	position, velocity, sway geom.Vec
	pp, pv, ps, vv, vs, ss   float64 // the covariance of the three
}

// predict carries the estimate on for a span of time, in which the share kept of the sway is left.
func (k *kalman) predict(m model, span, kept float64) {
	lost := 1 - kept
	swayed, variance := swayTime*lost, m.sway*m.sway
	k.position = k.position.Add(k.velocity.Scale(span)).Add(k.sway.Scale(swayed))
	k.sway = k.sway.Scale(kept)
	pv, ps := k.pv+span*k.vv+swayed*k.vs, k.ps+span*k.vs+swayed*k.ss
	k.pp += span*(k.pv+pv) + swayed*(k.ps+ps) + m.density*span*span*span/3 + variance*swayTime*(2*span-swayed*(2+lost))
	k.pv, k.ps = pv+m.density*span*span/2, kept*ps+variance*swayed*lost
	k.vv, k.vs, k.ss = k.vv+m.density*span, kept*k.vs, kept*kept*(k.ss-variance)+variance
}

// correct takes a measurement, and returns its likelihood, up to a factor.
func (k *kalman) correct(measured geom.Vec, variance float64) float64 {
	innovation, weight := measured.Sub(k.position), 1/(k.pp+variance)
	p, v, s := k.pp*weight, k.pv*weight, k.ps*weight
	k.position, k.velocity, k.sway = k.position.Add(innovation.Scale(p)), k.velocity.Add(innovation.Scale(v)), k.sway.Add(innovation.Scale(s))
	k.vv, k.vs, k.ss = k.vv-v*k.pv, k.vs-v*k.ps, k.ss-s*k.ps
	k.pp, k.pv, k.ps = p*variance, v*variance, s*variance
	return math.Exp(-innovation.Dot(innovation)*weight/2) * weight
}

// mixture returns the one estimate that has the mean and the covariance of several. The weights sum to one.
func mixture(parts *[models]kalman, weights [models]float64) (m kalman) {
	for i, w := range weights {
		k := &parts[i]
		m.position, m.velocity, m.sway = m.position.Add(k.position.Scale(w)), m.velocity.Add(k.velocity.Scale(w)), m.sway.Add(k.sway.Scale(w))
	}
	for i, w := range weights {
		k := &parts[i]
		p, v, s := k.position.Sub(m.position), k.velocity.Sub(m.velocity), k.sway.Sub(m.sway)
		m.pp, m.pv, m.ps = m.pp+w*(k.pp+p.Dot(p)/2), m.pv+w*(k.pv+p.Dot(v)/2), m.ps+w*(k.ps+p.Dot(s)/2)
		m.vv, m.vs, m.ss = m.vv+w*(k.vv+v.Dot(v)/2), m.vs+w*(k.vs+v.Dot(s)/2), m.ss+w*(k.ss+s.Dot(s)/2)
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
	var estimates [models]kalman
	var chances [models]float64
	for i, m := range kinds {
		estimates[i], chances[i] = first, m.spell
		estimates[i].ss = m.sway * m.sway
	}
	normalise(&chances)
	for i, s := range samples[1:] {
		span, before, were := s.Time-samples[i].Time, estimates, chances
		kept := math.Exp(-span / swayTime)
		for to, m := range kinds {
			var weights [models]float64
			for from := range models {
				leaves := span / (span + kinds[from].spell)
				if weights[from] = were[from] * leaves * m.entry / (1 - kinds[from].entry); from == to {
					weights[from] = were[from] * (1 - leaves)
				}
			}
			prior := normalise(&weights)
			estimates[to] = mixture(&before, weights)
			estimates[to].predict(m, span, kept)
			chances[to] = prior*estimates[to].correct(geom.From(s.Position), noise*noise) + least*m.density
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
	k.velocity = k.velocity.Add(k.sway.Scale(swayShare))
	doubt := math.Sqrt(k.vv + swayShare*(2*k.vs+swayShare*k.ss))
	if fit.Velocity != (orb.Point{}) || k.velocity.Len() > restSigmas*doubt {
		fit.Position, fit.Velocity = k.position.Array(), k.velocity.Array()
	}
	return fit, doubt
}
