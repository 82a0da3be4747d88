package follow

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner"
)

// pointMass is a robot that can accelerate in any direction.
type pointMass struct {
	MaxSpeed, MaxAccel float64
	// Reach is the distance from which it meets a target.
	Reach float64
}

// motion is a robot at one time.
type motion struct {
	Time               float64
	Position, Velocity orb.Point
}

// intercept returns the robot's state at its soonest meeting inside a window, which must end, if it
// accelerates fully in one direction and then keeps its velocity. The time is found to within a
// few percent.
func (r pointMass) intercept(from motion, w planner.Window) (motion, bool) {
	const leastStep, growth = 0.02, 1.0 / 30
	for t := max(leastStep, w.Start-from.Time); from.Time+t <= w.End; t += max(leastStep, growth*t) {
		drift := vec.Step(from.Position, from.Velocity, t)
		miss := vec.Sub(w.At(from.Time+t), drift)
		need := max(vec.Len(miss)-r.Reach, 0)
		// To accelerate for a time s moves the robot off its drift by a s (t - s/2).
		spare := t*t - 2*need/r.MaxAccel
		if spare < 0 {
			continue
		}
		way := vec.Unit(miss)
		if v := vec.Step(from.Velocity, way, r.MaxAccel*(t-math.Sqrt(spare))); vec.Len(v) <= r.MaxSpeed*(1+1e-9) {
			return motion{from.Time + t, vec.Step(drift, way, need), v}, true
		}
	}
	return motion{}, false
}
