package sim

import (
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sim/recording"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// Member is one robot of a fleet. Its fields mean what they do in a Scenario.
type Member struct {
	ID                  string
	Start               orb.Point
	StartTime, Deadline float64
	Finish              planner.Finish
	Radius              float64
	Robot               Robot
	// FailsAt, if not nil, is the time from which it brakes, stands and says nothing.
	FailsAt *float64
}

// alone returns the scenario as one robot of its fleet has it. The run still begins with the first robot.
func (s Scenario) alone(m Member) Scenario {
	s.Fleet, s.Start, s.Deadline, s.Finish, s.World.Radius, s.Robot = nil, m.Start, m.Deadline, m.Finish, m.Radius, m.Robot
	return s
}

// Site is a World for each robot of a scenario, in its order, or the one World of a scenario without a fleet. The
// robots see and can touch each other, and what one meets is met for all. The first World's tracker serves them all.
type Site []*World

// NewSite returns a scenario's worlds at its start.
func NewSite(s Scenario, seed uint64, noise float64) (Site, error) {
	if len(s.Fleet) == 0 {
		w, err := NewWorld(s, seed, noise)
		return Site{w}, err
	}
	if err := checkNoise(noise); err != nil {
		return nil, err
	}
	site := make(Site, len(s.Fleet))
	for i, m := range s.Fleet {
		site[i] = newWorld(s.alone(m), m, seed, noise)
	}
	for i, w := range site {
		w.others = slices.Delete(slices.Clone(site), i, i+1)
	}
	for _, w := range site {
		w.judge(orb.Point{})
	}
	return site, nil
}

// Step drives each robot by its command for a short span of time.
func (s Site) Step(commands []msg.Command, span float64) {
	for i, w := range s {
		w.Step(commands[i], span)
	}
	for _, w := range s {
		w.judgeRobots()
	}
}

// ID returns the robot's id, which is empty unless it is one of a fleet.
func (w *World) ID() string { return w.member.ID }

// Failed reports whether the robot has broken down.
func (w *World) Failed() bool { return w.member.FailsAt != nil && w.robot.Time >= *w.member.FailsAt }

// mayMeet reports whether a target is one that the robot can still meet, if it gets there.
func (w *World) mayMeet(t *thing) bool {
	return !t.met && !t.obstacle && !w.Failed() && (w.ID() == "" || len(t.Robots) == 0 || slices.Contains(t.Robots, w.ID()))
}

// inRange reports whether the tracker sees a point, from any robot.
func (w *World) inRange(p orb.Point) bool {
	near := func(o *World) bool { return !o.Failed() && vec.Dist(p, o.robot.Position) <= w.scenario.Sensing.Range }
	return w.scenario.Sensing.Range == 0 || near(w) || slices.ContainsFunc(w.others, near)
}

// judgeRobots notes each contact with another robot that begins.
func (w *World) judgeRobots() {
	for _, o := range w.others {
		offset := vec.Sub(o.robot.Position, w.robot.Position)
		touching := vec.Len(offset) < w.scenario.World.Radius+o.scenario.World.Radius
		if touching && !w.touches[o] {
			speed := vec.Dot(vec.Rotate(orb.Point{w.velocity.X, w.velocity.Y}, w.robot.Yaw), vec.Unit(offset))
			w.contacts = append(w.contacts, recording.Contact{Body: o.ID(), Time: w.robot.Time, Position: w.robot.Position, Speed: speed, DrivenInto: speed > rammingSpeed, Robot: true})
		}
		w.touches[o] = touching
	}
}
