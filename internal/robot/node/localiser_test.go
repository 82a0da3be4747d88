package node

import (
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

func TestJumpsOfTheLocaliserAreNotTurnsOfTheTargets(t *testing.T) {
	drive := func(jump float64) (tours int, speed float64) {
		r := bare(t)
		r.SetMap(r.time, room(0))
		for step := range 300 {
			r.time += 0.1
			if plan := r.last().Plan; len(plan.Trajectory) > 0 {
				r.at = plan.At(r.time)
			}
			// The robot and its camera are right in odom, and the map's frame hops about.
			r.AddTransforms(r.time, false,
				msg.Pose{Time: r.time, Position: orb.Point{0, jump * float64(step/20%2)}}.Stamped("map", "odom"),
				msg.Pose{Time: r.time, Position: r.at}.Stamped("odom", "base_link"))
			r.Observe(r.time, "detections", msg.Observation{ID: "a", Frame: "base_link", Position: msg.Lift(vec.Sub(orb.Point{15, 5}, r.at))})
			if r.Tick(r.time); step == 10 {
				r.plan(msg.Request{}, msg.OK, "")
			}
			speed = max(speed, vec.Len(r.next.Velocity), vec.Len(r.robot.Velocity)-1)
		}
		if len(r.meetings) != 1 {
			t.Errorf("met %v", r.meetings)
		}
		return len(r.tours), speed
	}
	steady, _ := drive(0)
	if tours, speed := drive(0.22); tours > steady+1 || speed > 0.3 {
		t.Errorf("%d tours, against %d without jumps; a false speed of %.2f m/s", tours, steady, speed)
	}
}

func TestAFixedCameraIsNotCarriedByTheRobotsLocaliser(t *testing.T) {
	r := ready(t)
	for step := range 30 {
		r.AddTransforms(r.time, false,
			msg.Pose{Time: r.time, Position: orb.Point{0, 0.2 * float64(step/10)}}.Stamped("map", "odom"),
			msg.Pose{Time: r.time, Position: r.at}.Stamped("odom", "base_link"))
		r.run(0.1)
	}
	w := r.plan(msg.Request{}, msg.OK, "").Targets[0].Windows[0]
	r.wantNear("a second on", w.At(w.Start+1), orb.Point{12, 5})
}
