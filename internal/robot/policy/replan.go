package policy

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// Times, in seconds.
const (
	// ReplanPeriod is the least time between replans, and RetryPeriod that after one that failed.
	ReplanPeriod, RetryPeriod = 0.099, 0.5
	// Settling is how long a new target is watched before it causes a replan, so that it has a velocity.
	Settling = 0.19
	// nearFuture is the time to a visit that doubles the drift allowed to its target: a meeting that is
	// far off will be planned again many times before it matters.
	nearFuture = 5.0
)

// Basis is a tour, and what it assumed.
type Basis struct {
	Params
	Predictions []Prediction
	Time        float64 // when it was planned
	Plan        planner.Plan
}

// Situation is the robot and the targets at one moment of a mission.
type Situation struct {
	Time   float64
	Robot  orb.Point
	Wanted []targets.Target // the live targets that are yet to be met, in the order of their ids
	Met    map[string]bool
	Next   int // index of the tour's next visit
	// Dwelling is true while the robot is with that visit's target, and Resting once the tour is over.
	Dwelling, Resting bool
}

// Cause says how a situation differs from what the tour assumed, or returns "" if the tour still holds.
func (b Basis) Cause(s Situation) string { return cmp.Or(b.targetsCause(s), b.robotCause(s)) }

func (b Basis) targetsCause(s Situation) string {
	for _, p := range b.Predictions {
		if s.Met[p.ID] {
			return "met " + p.ID
		}
		if _, live := slices.BinarySearchFunc(s.Wanted, p.ID, func(t targets.Target, id string) int { return cmp.Compare(t.ID, id) }); !live {
			return p.ID + " vanished"
		}
	}
	visits := make(map[string]float64, len(b.Plan.Visits))
	for _, v := range b.Plan.Visits {
		visits[v.Target] = v.Time
	}
	for _, t := range s.Wanted {
		p, planned := findPrediction(b.Predictions, t.ID)
		switch {
		case !planned && t.Age < Settling && len(t.Future) == 0:
		case !planned:
			return t.ID + " appeared"
		case t.Dwell != p.Dwell || t.Priority != p.Priority || !slices.Equal(t.Open, p.Open):
			return t.ID + " changed"
		case b.drifted(s.Time, t, p, visits[t.ID]):
			return t.ID + " left its prediction"
		case s.Time > p.Exit+RetryPeriod || s.Time > b.Time+b.Horizon/2 && len(t.Future) == 0 && t.Motion.Velocity != orb.Point{}:
			return t.ID + " outlasted its prediction"
		}
	}
	return ""
}

func (b Basis) robotCause(s Situation) string {
	switch {
	case s.Dwelling:
		return ""
	case !s.Resting && vec.Dist(s.Robot, b.Plan.At(s.Time)) > b.ReplanLag*b.MaxSpeed:
		return "the robot fell behind"
	case s.Next < len(b.Plan.Visits) && s.Time > b.Plan.Visits[s.Next].Time+b.ReplanLag:
		return b.Plan.Visits[s.Next].Target + " is overdue"
	}
	return ""
}

// drifted reports whether a target is off its prediction: in a moment from now, which also sees a
// change of velocity, or at its visit if its future is known. The visit's time is zero if there is none.
func (b Basis) drifted(now float64, t targets.Target, p Prediction, visit float64) bool {
	const moment = 1.0
	wait := max(visit-now, 0)
	allowed := b.ReplanDrift * (1 + wait/nearFuture)
	if len(t.Future) > 0 {
		return vec.Dist(t.At(now+wait).Position, p.at(now+wait)) > b.ReplanDrift
	}
	soon := max(now, min(now+moment, p.halt))
	return vec.Dist(t.At(soon).Position, p.at(soon)) > allowed
}
