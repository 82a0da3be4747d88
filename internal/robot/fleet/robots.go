package fleet

import (
	"fmt"
	"slices"

	"mtvg/internal/robot/fleet/peers"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/tf"
	"mtvg/internal/vec"
)

// HearRobot takes a robot's status, and keeps its slices. One that is not of this fleet is ignored.
func (c *Coordinator) HearRobot(now float64, s msg.RobotStatus) {
	c.update(now, func() {
		if c.now == 0 || !slices.Contains(c.params.Robots, s.Robot) {
			return
		}
		if err := c.checkStatus(s); err != nil {
			c.note("robot "+s.Robot, err)
			return
		}
		if c.heard.Hear(c.now, s) {
			c.note(repeated(s.Robot), fmt.Errorf("two robots have the id %q; give each its own namespace", s.Robot))
		}
		c.learn(s)
	})
}

func repeated(id string) string { return "twice " + id }

func (c *Coordinator) checkStatus(s msg.RobotStatus) error {
	if err := tf.CheckStamp(c.now, s.Time); err != nil {
		return fmt.Errorf("the status of robot %q is ignored: %w", s.Robot, err)
	}
	if s.Frame != c.frame {
		return fmt.Errorf("robot %q plans in the frame %.64q, and the fleet in %q; give both the same map", s.Robot, s.Frame, c.frame)
	}
	return peers.Check(s)
}

// muster brings the robots up to the present, and logs what has become of each.
func (c *Coordinator) muster() {
	before := c.robots
	c.robots = nil
	all := c.heard.At(c.now)
	for _, r := range all {
		if !slices.Contains(c.params.Robots, r.Robot) || r.Silent && slices.ContainsFunc(all, func(o peers.Peer) bool { return !o.Silent && r.Displaced(o.Position) }) {
			c.heard.Forget(r.Robot)
			continue
		}
		c.robots = append(c.robots, r)
		was, known := find(before, r.Robot)
		switch {
		case r.Silent && !was.Silent:
			c.log(msg.Warn, "Robot %q has fallen silent at %.2f.", r.Robot, r.Position)
		case r.State == msg.RobotStuck && was.State != msg.RobotStuck:
			c.log(msg.Warn, "Robot %q is stuck at %.2f.", r.Robot, r.Position)
		case !known:
			c.log(msg.Info, "Robot %q has joined.", r.Robot)
		case was.Silent && !r.Silent || was.State == msg.RobotStuck && r.State != msg.RobotStuck:
			c.log(msg.Info, "Robot %q is back.", r.Robot)
		}
	}
	settled := c.atlas.settled
	if c.running() {
		settled = peers.Settled(c.robots, settled, c.now-c.mission.Began)
	}
	c.atlas.fit(c.robots, settled)
}

func find(robots []peers.Peer, id string) (peers.Peer, bool) {
	if i := slices.IndexFunc(robots, func(r peers.Peer) bool { return r.Robot == id }); i >= 0 {
		return robots[i], true
	}
	return peers.Peer{}, false
}

// takesPart reports whether a robot is on the mission, though it may be stuck.
func (c *Coordinator) takesPart(r peers.Peer) bool {
	return !r.Silent && r.Mission.Began == c.mission.Began && r.State >= msg.RobotWorking && !c.hasFault(repeated(r.Robot), peers.SilentAfter)
}

// available reports whether a robot can be given targets.
func (c *Coordinator) available(r peers.Peer) bool {
	return c.takesPart(r) && r.State != msg.RobotStuck
}

// checkRobots says why the robots cannot begin a mission, if they cannot.
func (c *Coordinator) checkRobots() error {
	live := slices.DeleteFunc(slices.Clone(c.robots), func(r peers.Peer) bool { return r.Silent })
	if len(live) == 0 {
		return msg.Fail(msg.NoTransform, "None of the robots %q has reported its pose. Start mtvg_node in those namespaces, and check their diagnostics.%s",
			c.params.Robots, c.hint())
	}
	for i, a := range live {
		if c.hasFault(repeated(a.Robot), peers.SilentAfter) {
			return msg.Fail(msg.InvalidRequest, "Two robots have the id %q. Give each its own namespace.", a.Robot)
		}
		for _, b := range live[:i] {
			if apart := vec.Dist(a.Position, b.Position); apart < a.Radius+b.Radius-tuning.margins {
				return msg.Fail(msg.StartBlocked, "The starts of %q and %q overlap: they are %.2f m apart, with radii of %g and %g m. Move one, or check their localisation.",
					b.Robot, a.Robot, apart, b.Radius, a.Radius)
			}
		}
	}
	return nil
}
