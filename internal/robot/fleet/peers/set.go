package peers

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
)

// maxPeers bounds a Set.
const maxPeers = 1000

// Peer is a robot as it is expected now. A silent one is taken to have braked, and its radius grows by the
// doubt about when it began to.
type Peer struct {
	msg.RobotStatus
	Silent bool
	// Last is what it said.
	Last msg.RobotStatus
}

// Immobile reports whether it cannot be asked to make way.
func (p Peer) Immobile() bool {
	return p.Silent || p.State == msg.RobotParked || p.State == msg.RobotStuck
}

// Set is the robots that have been heard of. The zero Set is empty and ready. It is not safe for concurrent use.
type Set struct{ robots []record }

type record struct {
	msg.RobotStatus
	arrived float64
	former  uint64 // the instance before this one
}

// Check says what is wrong with a status, if anything.
func Check(s msg.RobotStatus) error {
	const fastest = 1000 // m/s
	onEarth := func(p orb.Point) bool { return vec.Len(p) <= 0.9*space.MaxCoordinate }
	numbers := []float64{s.Time, s.PositionError, s.Radius, s.Standing, s.Deadline, s.Dwell, s.Mission.Began}
	if s.Robot == "" || s.State > msg.RobotStuck || s.Radius > planner.MaxReach ||
		slices.ContainsFunc(numbers, func(x float64) bool { return !(x >= 0 && x < math.Inf(1)) }) ||
		!(s.MaxSpeed > 0 && s.MaxSpeed <= fastest && s.MaxAccel > 0 && vec.Len(s.Velocity) <= fastest) ||
		!onEarth(s.Position) || !onEarth(s.Finish.Point) || slices.ContainsFunc(s.Route, func(p orb.Point) bool { return !onEarth(p) }) {
		return fmt.Errorf("the status of robot %.64q is ignored: a field is empty or out of range", s.Robot)
	}
	return nil
}

func (s *Set) find(id string) (int, bool) {
	return slices.BinarySearchFunc(s.robots, id, func(r record, id string) int { return cmp.Compare(r.Robot, id) })
}

// Hear takes a checked status, and keeps its slices. It reports whether two processes are using its id.
func (s *Set) Hear(now float64, status msg.RobotStatus) (repeated bool) {
	i, known := s.find(status.Robot)
	if !known {
		if len(s.robots) < maxPeers {
			s.robots = slices.Insert(s.robots, i, record{RobotStatus: status, arrived: now})
		}
		return false
	}
	r := &s.robots[i]
	if status.Instance != r.Instance {
		repeated, r.former = status.Instance == r.former, r.Instance // a robot that restarts never turns back into its old self
	} else if status.Time <= r.Time && now-r.arrived < SilentAfter || status.Time == r.Time {
		return false
	}
	r.RobotStatus, r.arrived = status, now
	return repeated
}

// Recall takes the last word of a silent robot from another node, unless this one has heard a later.
func (s *Set) Recall(now float64, status msg.RobotStatus) {
	r := record{RobotStatus: status, arrived: min(status.Time, now-SilentAfter)}
	if i, known := s.find(status.Robot); !known && len(s.robots) < maxPeers {
		s.robots = slices.Insert(s.robots, i, r)
	} else if known && status.Time > s.robots[i].Time {
		s.robots[i] = r
	}
}

// Forget drops a robot.
func (s *Set) Forget(id string) {
	if i, known := s.find(id); known {
		s.robots = slices.Delete(s.robots, i, i+1)
	}
}

// At returns the robots at a time, in the order of their ids.
func (s *Set) At(now float64) []Peer {
	all := make([]Peer, len(s.robots))
	for i, r := range s.robots {
		p := Peer{RobotStatus: r.RobotStatus, Last: r.RobotStatus, Silent: now-r.arrived >= SilentAfter}
		age, speed := max(now-min(max(r.Time, r.arrived-tuning.skew), r.arrived), 0), vec.Len(r.Velocity)
		braked := min(max(age-tuning.coast, 0), speed/r.MaxAccel)
		p.Position = vec.Step(r.Position, vec.Unit(r.Velocity), speed*(min(age, tuning.coast)+braked)-r.MaxAccel*braked*braked/2)
		p.Velocity = vec.Limit(r.Velocity, max(speed-r.MaxAccel*braked, 0))
		if r.Radius > 0 {
			p.Radius += speed * min(max(age-tuning.coast/2, 0), tuning.coast)
		}
		if p.Silent {
			p.Route, p.Standing = nil, max(age-tuning.coast-speed/r.MaxAccel, 0)
		}
		all[i] = p
	}
	return all
}

// Disc is a robot that stands for good.
type Disc struct {
	Robot  string
	Centre orb.Point
	Radius float64
}

// Displaced reports whether a robot is silent, and another stands where it was, so that it must have been taken away.
func (p Peer) Displaced(by orb.Point) bool {
	return p.Silent && vec.Dist(p.Position, by) < p.Last.Radius
}

// Settled returns the robots that belong on the map, since they neither move nor make way. One that is in a
// list from before keeps its disc while it has hardly moved, so that the map need not be prepared again. In a
// mission that is only some seconds old, one that is parked may be about to start.
func Settled(all []Peer, before []Disc, missionAge float64) (discs []Disc) {
	for _, p := range all {
		if p.State == msg.RobotParked && !p.Silent && missionAge < SilentAfter {
			continue
		}
		if settled := p.Silent && p.Standing > 0 || p.Immobile() && p.Standing >= tuning.settled; !settled || p.Radius == 0 {
			continue
		}
		d := Disc{p.Robot, p.Position, p.Radius + sense.RobotGap(p.PositionError, p.PositionError)}
		if i := slices.IndexFunc(before, func(b Disc) bool { return b.Robot == p.Robot && vec.Dist(b.Centre, d.Centre) < 2*tuning.stir }); i >= 0 {
			d = before[i]
		}
		discs = append(discs, d)
	}
	return discs
}

// WithDiscs returns a world with some robots as obstacles, and leaves the one given alone.
func WithDiscs(w space.World, discs []Disc) space.World {
	const sides = 12
	w.Obstacles = slices.Clip(w.Obstacles)
	for _, d := range discs {
		ring := make(orb.Ring, sides)
		for i := range ring {
			ring[i] = vec.Add(d.Centre, vec.Rotate(orb.Point{d.Radius / math.Cos(math.Pi/sides), 0}, 2*math.Pi*float64(i)/sides))
		}
		w.Obstacles = append(w.Obstacles, orb.Polygon{ring})
	}
	return w
}
