package node

import (
	"cmp"
	"fmt"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy/traffic"
	"mtvg/internal/robot/sense/occupancy"
	"mtvg/internal/robot/sense/tf"
	"mtvg/planner/space"
)

// SetMap takes a whole map, and keeps its Data. A broken one leaves the last in place. One that has not
// changed costs only a comparison.
func (n *Node) SetMap(now float64, m occupancy.Map) {
	n.update(now, func() { n.mapTaken(n.maps.Set(m)) })
}

// PatchMap changes a part of the map.
func (n *Node) PatchMap(now float64, p occupancy.Patch) {
	n.update(now, func() { n.mapTaken(n.maps.Patch(p)) })
}

// SetWorld takes obstacles that need not be a grid, in place of a map. The parameters give the radius
// and say what unknown cells are.
func (n *Node) SetWorld(now float64, w space.World) {
	n.update(now, func() {
		n.maps.SetWorld(w)
		n.mapTaken(true, nil)
	})
}

// AddTransforms takes the content of a message on /tf or /tf_static.
func (n *Node) AddTransforms(now float64, static bool, transforms ...msg.Stamped) {
	n.update(now, func() { n.faults.note(partRobot, "tf", n.robot.Add(n.clock.now, static, transforms...)) })
}

// SetOdometry takes the robot's pose in the frame pose.Parent, for use while tf does not have it.
func (n *Node) SetOdometry(now float64, pose msg.Stamped) {
	n.update(now, func() { n.faults.note(partRobot, "odom", n.robot.SetOdometry(n.clock.now, pose)) })
}

// Observe takes observations of targets, and keeps their slices. The source names their topic in messages.
func (n *Node) Observe(now float64, source string, seen ...msg.Observation) {
	n.update(now, func() {
		if n.clock.now != 0 {
			n.tracker.Observe(n.clock.now, source, seen...)
		}
	})
}

// TrackFrames makes each of these tf frames a target with the frame's name, in place of any named before.
func (n *Node) TrackFrames(frames []string) {
	n.update(unknownTime, func() { n.tracker.TrackFrames(frames) })
}

func (n *Node) mapTaken(changed bool, err error) {
	if err != nil {
		n.maps.refused = err
		n.faults.note(partMap, "input", fmt.Errorf("%w; it is ignored", err))
		return
	}
	n.maps.received = n.clock.now
	if changed {
		n.maps.version++
		n.chooseFrame()
	}
}

// chooseFrame settles the frame of planning. What was known in another frame is dropped.
func (n *Node) chooseFrame() {
	frame := tf.Name(n.params.GlobalFrame)
	if n.params.UseMap {
		frame = cmp.Or(n.maps.Frame(), frame)
	}
	if frame == n.frame {
		return
	}
	n.frame, n.tracker.Frame = frame, frame
	n.maps.version++
	n.maps.unmapped = unmapped{}
	n.forget()
	if n.mission != nil || n.job != nil {
		n.cancel(msg.MissionCancelled, "The map's frame has changed. Ask for a new plan.")
	}
}

// refresh brings the robot and the targets up to the present.
func (n *Node) refresh() {
	n.robotErr = nil
	if err := n.robot.Update(n.clock.now, n.frame, n.params.Mount); err != nil {
		n.robotErr = msg.Fail(msg.NoTransform,
			"The robot cannot be located: %v. Start its localisation, or check robot_frame and the topic odom.%s", err, n.faults.hint(partRobot))
	}
	n.tracker.Update(n.clock.now)
	reused := n.tracker.Reused()
	if m := n.mission; m != nil {
		for _, id := range reused {
			delete(m.met, id)
			n.fleet.ledger.Reuse(id)
		}
		n.account(m)
	}
}

// restart drops all that was learnt before the clock jumped back, so that the node is as if it had just
// started, but for the map.
func (n *Node) restart(jump float64) {
	n.faults.clear()
	n.maps.received = min(n.maps.received, n.clock.now)
	n.maps.unmapped.adoptedAt = 0
	n.robot.Rewind()
	n.forget()
	n.cancel(msg.MissionCancelled, "The clock has jumped back. Ask for a new plan.")
	n.asked = false
	n.faults.note(partClock, "jump", fmt.Errorf("the clock has jumped back %.1f s, so targets, transforms and the tour are dropped", jump))
}

// forget drops all that is known of the robot and the targets.
func (n *Node) forget() {
	n.robot.Forget()
	n.tracker.Forget()
	n.traffic, n.robotErr = traffic.Memory{}, nil
	n.fleet, n.company = membership{Member: n.fleet.Member}, company{}
	if n.maps.robots != nil {
		n.maps.robots = nil
		n.maps.version++
	}
}
