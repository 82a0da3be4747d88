package mpc

import "math"

// soonest is the least time, in seconds, for which a change of velocity is judged. Over less, any gap takes a
// change that no body makes.
const soonest = 0.15

// encounter is the robot as a body sees it, at a moment when that body may change its velocity. The robot
// goes on as it is until it has reacted, and then flees.
type encounter struct {
	offset, rate, acceleration vector
	contact                    float64 // the distance at which the two touch
	reaction                   float64 // seconds
	latest                     float64 // the longest time for which a change is judged
	flight                     float64 // the acceleration with which it flees
}

// closing returns the least change of the body's velocity with which the two touch after a time, and its direction.
func (e *encounter) closing(time float64) (direction vector, change float64) {
	fleeing := clamp(time-e.reaction, 0, time)
	then := step(step(e.offset, e.rate, time), e.acceleration, (time*time-fleeing*fleeing)/2)
	length := then.Len() + 1e-9
	return then.Scale(1 / length), (length - e.contact + e.flight*fleeing*fleeing/2) / time
}

// worstTimes returns two times, at one of which that change is about least. The first is exact if the two are head
// on. The second is exact if the robot has no time to flee: it is that of the nearest edge of the velocity obstacle.
func (e *encounter) worstTimes() [2]float64 {
	distance := e.offset.Len() + 1e-9
	gap := max(distance-e.contact, 1e-3)
	headOn := clamp(math.Sqrt(e.reaction*e.reaction+2*gap/e.flight), soonest, e.latest)
	closing := (math.Abs(cross(e.offset, e.rate))*e.contact/math.Sqrt(gap*(distance+e.contact)) - e.offset.Dot(e.rate)) / distance
	if closing*headOn <= distance {
		return [2]float64{headOn, (headOn + e.reaction) / 2}
	}
	return [2]float64{headOn, clamp(distance/closing, soonest, headOn)}
}
