package node

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/fleet/peers"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
	"mtvg/planner/track"
)

// twinSuffix tells another robot that has this one's id from it.
const twinSuffix = " (the other)"

// company is the other robots, and how this one keeps out of their way.
type company struct {
	peers   peers.Set
	present []peers.Peer // as of the last tick
	way     peers.Way
	trial   peers.Trial
	headway peers.Headway
	status  msg.RobotStatus // the last that was sent
	routed  float64         // when that last had a tour to take its route from
}

// HearRobot takes the status of another robot, and keeps its slices. It is ignored while this one is in no fleet.
func (n *Node) HearRobot(now float64, s msg.RobotStatus) {
	n.update(now, func() {
		f := &n.fleet
		switch err := peers.Check(s); {
		case f.coordinator == "" || s.Robot == f.ID && s.Instance == f.Instance:
		case err != nil:
			n.faults.note(partFleet, "status", err)
		case s.Robot == f.ID:
			n.faults.note(partFleet, "id", fmt.Errorf("another robot also has the id %q; give each its own namespace", f.ID))
			s.Robot += twinSuffix
			n.company.peers.Hear(n.clock.now, s)
		case s.Frame != n.frame:
			n.faults.note(partFleet, "frame", fmt.Errorf("robot %.64q is in the frame %.64q, so this one cannot keep clear of it", s.Robot, s.Frame))
		default:
			n.company.peers.Hear(n.clock.now, s)
			if s.Mission.Began == f.mission.Began && slices.Contains(f.robots, s.Robot) {
				n.learnMeetings(s.Time, s.Met)
				n.followMission(s.Mission) // it may have heard that the mission is over
			}
		}
	})
}

// keepCompany does a tick's work for a robot in a fleet. One that is not located says nothing.
func (n *Node) keepCompany() {
	c, now := &n.company, n.clock.now
	if n.fleet.coordinator == "" {
		return
	}
	c.present = slices.DeleteFunc(c.peers.At(now), func(p peers.Peer) bool {
		gone := p.Silent && (n.fleet.dismissed[p.Robot] || p.Last.Robot == n.fleet.ID+twinSuffix) || n.robotErr == nil && p.Displaced(n.robot.Pose.Position)
		if gone {
			c.peers.Forget(p.Robot)
		}
		return gone
	})
	if n.robotErr != nil {
		return
	}
	s := n.ownStatus()
	if free := n.maps.prepared.space; n.mission == nil || !n.replans(n.mission) || free == nil {
		c.way.Release()
		c.trial = peers.Trial{}
	} else {
		c.trial.Update(s, n.mission.state == msg.MissionFinished, c.present, free)
		before := c.status.YieldsTo
		if c.way.Update(&s, c.present, free); s.YieldsTo != before && s.YieldsTo != "" {
			n.out.log(msg.Info, "Making way for %q.", s.YieldsTo)
		}
	}
	if s.State == msg.RobotStuck && c.status.State != msg.RobotStuck {
		n.out.log(msg.Warn, "The robot is stuck at %.2f, so the fleet will give its targets to others.", s.Position)
	}
	n.adoptSettled()
	c.status = s
	emit(n.out.Status, s)
}

// adoptSettled puts the robots that stand for good on the map, so that tours go round them. A robot that is
// stuck leaves out the others that are: they may only be in each other's way.
func (n *Node) adoptSettled() {
	c := &n.company
	if n.mission == nil {
		return
	}
	settled := peers.Settled(slices.DeleteFunc(slices.Clone(c.present), func(p peers.Peer) bool {
		return !p.Silent && p.State == msg.RobotStuck && c.headway.Stuck()
	}), n.maps.robots, n.clock.now-n.fleet.mission.Began)
	if !slices.Equal(settled, n.maps.robots) {
		n.maps.robots = settled
		n.maps.version++
	}
}

// colleagues returns where the other robots are that work on the same mission.
func (n *Node) colleagues() (places []orb.Point) {
	for _, p := range n.company.present {
		if n.share() != nil && !p.Immobile() && p.State != msg.RobotAway && p.Mission.Began == n.fleet.mission.Began {
			places = append(places, p.Position)
		}
	}
	return places
}

// peerName keeps a robot's id apart from those of tracked things.
func peerName(p peers.Peer) string { return "robot " + strconv.Quote(p.Robot) }

// peerRadius is never zero, which would be no body, unless both robots are points.
func (n *Node) peerRadius(p peers.Peer) float64 {
	const least = 1e-3
	return max(p.Radius, min(n.params.RobotRadius, least))
}

// peerBodies returns the other robots, for the follower.
func (n *Node) peerBodies() (bodies []msg.Body) {
	const agility = 0.25 // seconds of its acceleration by which a robot that moves is taken to stray from its velocity
	for _, p := range n.company.present {
		b := msg.Body{ID: peerName(p), Position: p.Position, Velocity: p.Velocity, Radius: n.peerRadius(p), PositionError: p.PositionError, Braking: p.MaxAccel}
		b.VelocityError = agility * min(p.MaxAccel, vec.Len(p.Velocity))
		if b.Radius > 0 {
			bodies = append(bodies, b)
		}
	}
	return bodies
}

// standingPeers returns the robots that a tour should go round, or wait for. Each is taken to stand for a few seconds
// only, so that none closes a way for good. Those that move are left to the follower and the right of way.
func (n *Node) standingPeers() (standing []targets.Target) {
	const gap = 0.02 // metres
	now := n.clock.now
	for _, p := range n.company.present {
		// The radii hold margins, so the two may be nearer than their sum without touching.
		radius := min(n.peerRadius(p)+sense.RobotGap(p.PositionError, n.robot.Error), vec.Dist(p.Position, n.robot.Pose.Position)-n.params.RobotRadius-gap)
		if radius > 0 && n.peerRadius(p) > 0 && vec.Len(p.Velocity) < sense.RobotStands && !slices.ContainsFunc(n.maps.robots, func(d peers.Disc) bool { return d.Robot == p.Robot }) {
			standing = append(standing, targets.Target{
				ID: peerName(p), Terms: targets.Terms{Radius: radius, Obstacle: true}, Motion: track.Motion{Time: now, Position: p.Position},
				Future: []track.Sample{{Time: now, Position: p.Position}, {Time: now + peers.TakenToStand, Position: p.Position}},
			})
		}
	}
	return standing
}
