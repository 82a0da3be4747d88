package sim

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense"
	"mtvg/internal/robot/sim/recording"
	"mtvg/internal/vec"
	"mtvg/planner"
)

const (
	// grace is for how long after it appears a body's contacts do not count, in seconds: it may appear on the robot.
	grace = 1.0
	// rammingSpeed is the robot's speed towards a body, in m/s, above which a contact is its doing.
	rammingSpeed = 0.1
)

// judge notes each target that the robot has now been with for its dwell, and each contact that begins.
// The robot has just moved at a velocity.
func (w *World) judge(velocity orb.Point) {
	now, robot := w.robot.Time, w.robot.Position
	for i := range w.things {
		t := &w.things[i]
		at, exists := t.at(now)
		if !exists {
			t.withSince, t.appeared, t.touching = math.NaN(), math.NaN(), false
			continue
		}
		if math.IsNaN(t.appeared) {
			t.appeared = now
		}
		distance := vec.Dist(at, robot)
		touching := t.Radius > 0 && now-t.appeared >= grace && distance < t.Radius+w.scenario.World.Radius
		if touching && !t.touching {
			speed := vec.Dot(velocity, vec.Unit(vec.Sub(at, robot)))
			w.contacts = append(w.contacts, recording.Contact{Body: t.ID, Time: now, Position: robot, Speed: speed, DrivenInto: speed > rammingSpeed})
		}
		t.touching = touching

		if !w.mayMeet(t) || w.ID() != "" && now < w.member.StartTime || distance > t.Reach+w.scenario.Robot.CaptureRadius || t.Reach > 0 && sense.Hidden(w.scenario.World, robot, at) {
			t.withSince = math.NaN()
			continue
		}
		if math.IsNaN(t.withSince) {
			t.withSince, t.withAt, t.withRobot = now, at, robot
		}
		if now-t.withSince >= t.Dwell-1e-6 {
			t.met = true
			for _, o := range w.others {
				o.things[i].met = true
			}
			w.visits = append(w.visits, planner.Visit{Target: t.ID, Time: t.withSince, Position: t.withAt, RobotPosition: t.withRobot})
		}
	}
}

// Visits returns the true meetings so far, each with the time at which it began and the positions then.
// The caller must not change them.
func (w *World) Visits() []planner.Visit { return w.visits }

// Contacts returns those so far. The caller must not change them.
func (w *World) Contacts() []recording.Contact { return w.contacts }

// Done reports whether no target is left to meet, or the deadline has passed, and the robot is at its finish; or it has failed.
func (w *World) Done() bool {
	s, finish := w.scenario, w.scenario.Start
	if w.Failed() {
		return true
	}
	late := s.Deadline != 0 && w.robot.Time >= s.Deadline
	if !late && slices.ContainsFunc(w.things, func(t thing) bool { return w.mayMeet(&t) && len(t.Windows) > 0 }) {
		return false
	}
	if s.Finish.Kind == planner.FinishAtPoint {
		finish = s.Finish.Point
	}
	// The robot goes by its own pose, so it gets no nearer than that is true.
	near := min(s.Robot.CaptureRadius/2+2*s.Sensing.PoseNoise, s.Robot.CaptureRadius)
	return s.Finish.Kind == planner.FinishAnywhere || vec.Dist(w.robot.Position, finish) <= near
}

// crowded reports whether a body is so near to the robot that there may be no tour until it has moved on.
func (w *World) crowded() bool {
	const near = 1.0 // metres between the two
	return slices.ContainsFunc(w.things, func(t thing) bool {
		at, exists := t.at(w.robot.Time)
		return exists && t.Radius > 0 && vec.Dist(at, w.robot.Position) < t.Radius+w.scenario.World.Radius+near
	})
}
