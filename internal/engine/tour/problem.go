package tour

import (
	"cmp"
	"math"
	"slices"
	"time"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/visibility"
)

// Anywhere stands for the finish's window node when a tour may end at any place.
const Anywhere = -1

// TimeEpsilon is the least saving, in seconds, that makes one tour better than another. It is well above
// the rounding in a tour's time, and far below what a robot can notice.
const TimeEpsilon = 1e-6

// tieEpsilon is by how much rounding may part two tours that finish together.
const tieEpsilon = 1e-9

// Problem is one robot's planning problem, whose windows are cut to free space.
type Problem struct {
	Graph         *visibility.Graph
	Speed         float64
	WindowNodes   []*leg.WindowNode
	Start, Finish int // window nodes that stand for all time; Finish may be Anywhere
	StartTime     float64
	Deadline      float64 // by which a tour must end; zero or +Inf for none
	Targets       []Target
}

// Target is something to meet in one of its slots.
type Target struct {
	Slots    []Slot
	Dwell    float64
	Priority float64
}

// Slot is one choice of where and when to visit a target. With a dwell, neither of its window nodes
// is faster than the robot.
type Slot struct {
	// A visit begins on the window node Arrival and ends on Departure. They differ if the dwell runs
	// across windows, and the robot must then be able to get from one to the other in that time.
	Arrival, Departure int
	Times              geom.Range // at which it can begin
}

// due returns the deadline, or +Inf.
func (p *Problem) due() float64 { return cmp.Or(p.Deadline, math.Inf(1)) }

// Outruns reports whether a window node is faster than the robot, by more than rounding.
func (p *Problem) Outruns(c *leg.WindowNode) bool { return c.Velocity.Len() > p.Speed*(1+1e-12) }

// Stop is one visit.
type Stop struct {
	Target, Slot int
	Time         float64
	Robot        int
}

// Tour is a sequence of visits for each robot, timed as early as it can be.
type Tour struct {
	Stops    []Stop    // robot by robot
	Priority float64   // of the targets met
	Finish   float64   // of the last robot
	Ends     []float64 // each robot's finish
	Driving  float64   // the time that all spend on the way; +Inf if it is not known
}

// None is worse than any tour.
var None = Tour{Priority: -1, Finish: math.Inf(1)}

// Exists reports whether t is a tour, and not the lack of one.
func (t Tour) Exists() bool { return t.Priority >= 0 }

// ComparePriority compares two sums of priorities, allowing for the order of summing.
func ComparePriority(a, b float64) int {
	switch spare := 1e-12 * max(a, b, 0); {
	case a > b+spare:
		return 1
	case b > a+spare:
		return -1
	}
	return 0
}

// betterThan reports whether t outdoes o, or is as good with less driving.
func (t Tour) betterThan(o Tour) bool {
	return t.outdoes(o) || t.Driving < o.Driving-TimeEpsilon && t.Finish <= o.Finish+tieEpsilon && ComparePriority(t.Priority, o.Priority) == 0
}

// outdoes reports whether t meets more priority than o, or as much and sooner.
func (t Tour) outdoes(o Tour) bool {
	if more := ComparePriority(t.Priority, o.Priority); more != 0 {
		return more > 0
	}
	if len(t.Stops) > len(o.Stops) && t.Finish <= o.Finish {
		return true
	}
	return t.Finish < o.Finish-TimeEpsilon/2
}

// Of returns one robot's part of a tour.
func (t Tour) Of(robot int) Tour {
	stops := slices.DeleteFunc(slices.Clone(t.Stops), func(s Stop) bool { return s.Robot != robot })
	return Tour{Stops: stops, Finish: t.Ends[robot]}
}

// Options steer a search.
type Options struct {
	Partial  bool  // accept tours that leave targets out
	First    bool  // stop at the first tour that meets every target
	Work     int64 // no limit if zero
	Memory   int64
	Previous [][]int // by robot: targets, in the order of an earlier tour
	Progress func(best Tour, bound float64)
}

// Halt is why a search ended.
type Halt int

// The reasons to end.
const (
	Done Halt = iota
	Interrupted
	OutOfWork
	OutOfMemory
)

// Result is the outcome of a search.
type Result struct {
	Best Tour
	// Bound is a time before which no tour ends that meets as much priority as Best, or without
	// a Best, that meets every target.
	Bound float64
	// Proved is set if no tour is better than Best or, without a Best, if there is none.
	Proved bool
	// Unreachable lists the targets that cannot be met even alone.
	Unreachable []int
	Halt        Halt
	// Strained is set if the memory limit stopped a search, or made it find paths again.
	Strained    bool
	Work        int64
	WindowGraph time.Duration
}
