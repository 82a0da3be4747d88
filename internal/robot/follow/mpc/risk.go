package mpc

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
)

// body is a msg.Body as a rollout needs it.
type body struct {
	position, velocity orb.Point
	heading            orb.Point // of length one, or zero at rest
	contact            float64   // the distance between centres at which the two touch
	// The doubt about it, in metres, is blur now and grows by drift each second. It grows by up to twice
	// swerve more behind it, since a body can stop or turn far sooner than it can speed up.
	blur, drift, swerve float64
	risk                float64 // the greatest so far in the present rollout
}

// nearBodies appends those that could matter within the horizon.
func (s *Scene) nearBodies(near []body) []body {
	const beyond = 2.0 // metres: no doubt reaches farther
	for _, b := range s.Bodies {
		contact, end := b.Radius+s.Radius, vec.Step(b.Position, b.Velocity, horizon)
		nearest := vec.Lerp(b.Position, end, vec.Project(s.Position, b.Position, end))
		if vec.Dist(nearest, s.Position) > contact+beyond+horizon*s.MaxSpeed {
			continue
		}
		drift := math.Hypot(tuning.floor, tuning.errorGain*b.VelocityError)
		near = append(near, body{
			position: b.Position, velocity: b.Velocity, heading: vec.Unit(b.Velocity), contact: contact,
			blur: math.Hypot(b.PositionError, s.PoseError) + drift*s.Age, drift: drift,
			swerve: tuning.swerve * min(vec.Len(b.Velocity), tuning.agility),
		})
	}
	return near
}

// encounter is the robot's nearest approach to a body within one step.
type encounter struct {
	gap     float64 // between the two discs
	doubt   float64 // a standard deviation of the gap
	towards float64 // the robot's own speed towards the body
}

// meet returns the nearest approach while the robot goes from a to b, between two times. It reports false
// if that is too far to matter.
func (b *body) meet(from, to, velocity orb.Point, t0, t1 float64) (encounter, bool) {
	const sigmas = 4
	a, z := vec.Sub(from, vec.Step(b.position, b.velocity, t0)), vec.Sub(to, vec.Step(b.position, b.velocity, t1))
	offset := vec.Lerp(a, z, vec.Project(orb.Point{}, a, z))
	ahead := min(t1, tuning.growth) // beyond that, the robot will have seen what the body did
	squared, far := vec.Dot(offset, offset), b.contact+sigmas*(b.blur+(b.drift+2*b.swerve)*ahead)+tuning.passiveGap
	if squared > far*far {
		return encounter{}, false
	}
	distance := math.Sqrt(squared) + 1e-9
	return encounter{
		gap:     distance - b.contact,
		doubt:   b.blur + (b.drift+b.swerve*(1-vec.Dot(offset, b.heading)/distance))*ahead + 1e-3,
		towards: -vec.Dot(velocity, a) / (vec.Len(a) + 1e-9),
	}, true
}

// risk is about the chance of contact, made heavier by the robot's own speed into the body, and lighter
// the longer there is to choose again. Its tail is a Laplace's, since people turn more often than a
// Gaussian says.
func (e encounter) risk(time float64) float64 {
	chance := 1 - e.gap/e.doubt/4
	if e.gap > 0 {
		chance = math.Exp(-1.5 * e.gap / e.doubt)
	}
	wait := time / tuning.foresight
	return chance * (1 + tuning.ramming*max(e.towards, 0)) / (1 + wait*wait)
}

// breach is how far the robot is inside the room that a body may have taken, while it moves towards that body.
func (e encounter) breach() float64 {
	const creep = 0.1 // m/s
	return max(tuning.passiveGap+tuning.passiveGain*e.doubt-e.gap, 0) * min(max(e.towards, 0)/creep, 1)
}
