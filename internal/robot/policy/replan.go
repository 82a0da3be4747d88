package policy

import (
	"cmp"
	"math"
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
	Predictions, Bystanders []Prediction
	RobotRadius             float64
	Time                    float64 // when it was planned
	Plan                    planner.Plan
}

// Situation is the robot and the targets at one moment of a mission.
type Situation struct {
	Time       float64
	Robot      orb.Point
	Wanted     []targets.Target // the live targets that are yet to be met, in the order of their ids
	Bystanders []targets.Target // the bodies that are not to be met, likewise
	Met        map[string]bool
	Next       int // index of the tour's next visit
	// Dwelling is true while the robot is with that visit's target, and Resting once the tour is over.
	Dwelling, Resting bool
}

// Cause says how a situation differs from what the tour assumed, or returns "" if the tour still holds.
func (b Basis) Cause(s Situation) string {
	return cmp.Or(b.targetsCause(s), b.robotCause(s), b.bystandersCause(s))
}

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
		case t.Lost && !p.Lost:
			return t.ID + " vanished"
		case p.Lost && !t.Lost:
			return t.ID + " was found"
		case t.Dwell != p.Dwell || t.Priority != p.Priority || !slices.Equal(t.Open, p.Open) || resized(t, p):
			return t.ID + " changed"
		case b.drifted(s.Time, t, p, visits[t.ID]):
			return t.ID + " left its prediction"
		case s.Time > p.Exit+RetryPeriod || s.Time > b.Time+b.Horizon/2 && len(t.Future) == 0 && t.Motion.Velocity != orb.Point{}:
			return t.ID + " outlasted its prediction"
		}
	}
	return ""
}

func resized(t targets.Target, p Prediction) bool {
	const jitter = 0.05 // metres, of a detection's box
	return math.Abs(t.Radius-p.Radius) > jitter || math.Abs(t.Reach-p.Reach) > jitter
}

// bystandersCause looks for a body that has come into the robot's way, or that may have left it.
func (b Basis) bystandersCause(s Situation) string {
	const ahead, step = 10.0, 0.25 // seconds
	if len(b.Plan.Trajectory) == 0 && !s.Resting {
		return ""
	}
	inTheWay := func(radius float64, at func(float64) orb.Point) bool {
		for time := s.Time; time <= min(s.Time+ahead, b.Plan.FinishTime) && !s.Resting; time += step {
			if vec.Dist(b.Plan.At(time), at(time)) < radius+b.RobotRadius {
				return true
			}
		}
		return false
	}
	unchanged := 0
	for _, t := range s.Bystanders {
		p, planned := findPrediction(b.Bystanders, t.ID)
		if planned && !b.drifted(s.Time, t, p, 0) {
			unchanged++
		} else if inTheWay(t.Radius, func(time float64) orb.Point { return t.At(time).Position }) {
			return t.ID + " is in the way"
		}
	}
	// One that the tour went round, or that kept it from a target, may be gone.
	if unchanged < len(b.Bystanders) && s.Time > b.Time+2*RetryPeriod && (!s.Resting || len(s.Wanted) > 0) {
		return "a bystander has moved"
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
	// A small jump of the robot's localisation carries the target with it, and is no turn.
	carried := vec.Sub(t.Shift, p.Shift)
	if vec.Len(carried) > 2*b.ReplanDrift+b.CaptureRadius {
		return true
	}
	off := func(time float64) float64 { return vec.Dist(t.At(time).Position, vec.Add(p.at(time), carried)) }
	if len(t.Future) > 0 {
		return off(now+wait) > b.ReplanDrift
	}
	return off(max(now, min(now+moment, p.halt))) > allowed
}
