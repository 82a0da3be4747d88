package node

import (
	"fmt"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/planner/space"
)

// Outputs receive what a Node publishes. Any may be nil. They are called one at a time, in order,
// from any goroutine. They must return soon, and must not call the Node or change what they are given.
type Outputs struct {
	// Tour is called for each plan, failure and cancellation. Publish its Path too, also if empty.
	Tour func(msg.Tour)
	// NextLeg gets the path to the next target: zero times, poses 0.05 m apart and none repeated.
	NextLeg func(msg.Path)
	// NextTarget is called on each Tick while there is one, and once when there no longer is.
	NextTarget func(msg.NextTarget)
	// Guidance is called on each Tick, and before each Tour.
	Guidance func(msg.Guidance)
	Meeting  func(msg.Meeting)
	// MissionEnd is called once for each mission.
	MissionEnd func(msg.MissionEnd)
	// Status is called on each Tick while the robot is in a fleet and located.
	Status func(msg.RobotStatus)
	// Log gets sentences for a person. A fault that repeats is logged once in a while.
	Log func(msg.Level, string)
}

// publisher calls the Outputs, and remembers what it last told them.
type publisher struct {
	Outputs
	tour    msg.Tour
	chasing bool // whether the last NextTarget had an ID
}

// emit calls an output, if it is set.
func emit[T any](output func(T), value T) {
	if output != nil {
		output(value)
	}
}

func (p *publisher) log(level msg.Level, format string, args ...any) {
	if p.Log != nil {
		p.Log(level, fmt.Sprintf(format, args...))
	}
}

// leg publishes the tour's leg to the visit at an index.
func (p *publisher) leg(next int, free *space.Space) {
	if p.NextLeg != nil {
		p.NextLeg(policy.Leg(p.tour, next, free))
	}
}

func (p *publisher) nextTarget(t msg.NextTarget) {
	if t.ID != "" || p.chasing {
		emit(p.NextTarget, t)
	}
	p.chasing = t.ID != ""
}

// publish sends a tour, and all that derives from it.
func (n *Node) publish(tour msg.Tour) {
	n.out.tour = tour
	n.guide() // first, so that a follower never has the path without knowing whose it is
	emit(n.out.Tour, tour)
	next := 0
	if n.mission != nil {
		next = n.mission.next
	}
	n.out.leg(next, n.maps.prepared.space)
	n.out.nextTarget(n.nextTarget())
}

// failed returns the Tour for a failure that came before any search.
func (n *Node) failed(err error) msg.Tour {
	return policy.Conclude(msg.Tour{Frame: n.frame, Time: n.clock.now}, err)
}
