package reach

import (
	"context"
	"math"

	"mtvg/internal/engine/body"
	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/tour"
	"mtvg/internal/engine/visibility"
)

// Problem is a planning problem whose times count from its start.
type Problem struct {
	Graph         *visibility.Graph
	Speed         float64
	Start, Finish *leg.WindowNode // stand for all time; Finish is nil if the tour may end anywhere
	Deadline      float64         // +Inf for none
	Targets       []Target
	Bodies        *body.Index // the targets' own too
	// InSight reports whether no wall parts the robot from a target throughout the robot's motion,
	// and the steps that it took to tell.
	InSight func(target int, robot, at geom.Motion) (clear bool, steps int)
	// Hides reports whether it is sure that a wall parts every point of one segment from a target at any point of another.
	Hides func(target int, robot, at geom.Segment) bool
	// Relax, if set, solves the problem without its bodies, within a context and a budget of work.
	Relax func(ctx context.Context, work int64) Relaxation
}

// Relaxation is what is known of a problem without its bodies. Its fields are those of tour.Result.
type Relaxation struct {
	Visits           []Visit // with their targets, windows and times
	Priority, Finish float64
	Bound            float64
	Proved           bool
	Work             int64
}

// Target is something to meet in one of its slots.
type Target struct {
	Slots           []Slot
	Dwell, Priority float64
	Reach           float64
	Keep            float64 // the distance that its body keeps the robot's centre at; zero without one
}

// Slot is a choice of when to visit a target.
type Slot struct {
	Window int
	During geom.Range // the window's whole time
	Times  geom.Range // at which a visit can begin
	// Stay is how the target moves: from the motion on which a visit begins to that on which it ends.
	Stay []geom.Motion
}

// Visit is one meeting.
type Visit struct {
	Target, Window int
	Time           float64
	// Latest is the last time at which it could begin, on the same side and bodies aside, with every
	// later visit still made. Only Solve's result has it.
	Latest       float64
	At, TargetAt geom.Vec
}

// Waypoint is a place and the time to be there.
type Waypoint struct {
	Time float64
	At   geom.Vec
}

// Tour is a valid tour, which may leave targets out.
type Tour struct {
	Visits           []Visit
	Waypoints        []Waypoint
	Priority, Finish float64

	itinerary itinerary // as it was driven
}

// None is worse than any tour.
var None = Tour{Priority: -1, Finish: math.Inf(1)}

// Exists reports whether t is a tour, and not the lack of one.
func (t *Tour) Exists() bool { return t.Priority >= 0 }

func (t *Tour) score() score { return score{t.Priority, t.Finish} }

// score is what a tour is judged by.
type score struct{ priority, finish float64 }

// beats reports whether s meets more priority than o, or as much and sooner by more than a margin.
func (s score) beats(o score, margin float64) bool {
	more := tour.ComparePriority(s.priority, o.priority)
	return more > 0 || more == 0 && s.finish < o.finish-margin
}

// Options steer a search.
type Options struct {
	Partial  bool  // accept tours that leave targets out
	First    bool  // stop at the first tour that meets every target
	Work     int64 // no limit if zero
	Memory   int64
	Previous []int // targets, in the order of an earlier tour
	Progress func(best *Tour, bound float64)
}

// Cause is why a target cannot be met even alone. The later, the nearer it came to being met.
type Cause int

// The causes.
const (
	NoSlot        Cause = iota // it was given none
	OutOfReach                 // no place that the robot can get to is ever within its reach
	Hidden                     // every such place is behind a wall
	TooFast                    // it gets out of reach during its dwell, whatever the robot does
	TooBrief                   // no such place is within its reach for as long as its dwell
	TooLate                    // the robot cannot get within its reach in time
	AfterDeadline              // no tour through it ends by the deadline
	Covered                    // bodies cover all within its reach whenever it could be met
)

// Finish stands for the finish among the numbers of targets.
const Finish = -1

// Blocker is the body that did most to keep the robot from a target, or from the finish.
type Blocker struct {
	Owner int // of its discs
	// Onward is set if it was in the way from there to the finish.
	Onward bool
}

// Result is the outcome of a search. Best, Bound, Proved, Halt and Work are as in tour.Result.
type Result struct {
	Best        Tour
	Bound       float64
	Proved      bool
	Unreachable map[int]Cause
	// Unseen lists the targets for which the search found no place within reach and in sight.
	Unseen []int
	// Obstructed lists those that fit in the best route with nobody in the way, but in no tour that was found.
	Obstructed []int
	// Blockers has an entry for each target that is Covered, and for most that are Obstructed. It has one
	// for Finish if there is no tour even of no target, or if bodies cover the finish whenever a tour could end.
	Blockers map[int]Blocker
	Halt     tour.Halt
	Work     int64
}
