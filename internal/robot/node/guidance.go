package node

import (
	"maps"
	"math"
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// guidedVisits is how many visits the follower is told of: the next, and those that it should leave well for.
const guidedVisits = 3

// newcomer is for how many seconds the follower does not go up to a body that has come into view. Its velocity is
// not well known yet, and others often come in behind it.
const newcomer = 1.8

// guide tells the follower what it needs beside the path, and that the planner is alive.
func (n *Node) guide() {
	if n.out.Guidance == nil {
		return
	}
	now, m, path := n.clock.now, n.mission, n.out.tour.Path
	g := msg.Guidance{Frame: n.frame, Time: now, PathTime: path.Time, PathPoses: len(path.Poses), UsesMap: n.params.UseMap}
	things := n.tracker.All()
	if m != nil {
		g.GiveWay, g.Next = n.replans(m) || len(path.Poses) > 0, n.rendezvous(m)
		g.Passing = n.passing(m, g.Next)
		things = append(slices.DeleteFunc(n.wanted(m), func(t targets.Target) bool { return !t.Lost }), things...)
	}
	for _, t := range things {
		if at := t.At(now); t.Radius > 0 {
			g.Bodies = append(g.Bodies, msg.Body{
				ID: t.ID, Position: at.Position, Velocity: at.Velocity, Radius: t.Radius,
				PositionError: policy.PositionError(t, now), VelocityError: doubt(t), Age: max(now-t.Motion.Time, 0),
			})
		}
	}
	g.Bodies = append(g.Bodies, n.peerBodies()...)
	if m != nil && n.trackerSilent() {
		g.Hold = "the tracker has been silent for more than the planner's tracker_timeout, so nobody knows where the bodies are"
	}
	n.out.Guidance(g)
}

// doubt returns the error of a body's velocity, in m/s, and more for a newcomer: trackers split, merge and swap their
// young tracks, which then seem to bolt.
func doubt(t targets.Target) float64 {
	const most = 1.5
	if len(t.Future) > 0 {
		return t.VelocityError
	}
	return t.VelocityError + most*max(1-t.Age/newcomer, 0)
}

func (n *Node) trackerSilent() bool {
	limit := n.params.TrackerTimeout
	return n.tracker.HasBodies() && limit > 0 && n.clock.now-n.tracker.Heard() > limit
}

// rendezvous returns the next visits. A dwell that has begun goes on even if there is no tour just now.
func (n *Node) rendezvous(m *mission) (next []msg.Rendezvous) {
	now, visits := n.clock.now, n.out.tour.Plan.Visits
	visits = visits[min(m.next, len(visits)):]
	if len(visits) == 0 && len(m.with) > 0 {
		visits = []planner.Visit{{Target: slices.Min(slices.Collect(maps.Keys(m.with))), Time: now}}
	}
	for _, v := range visits {
		t, open := n.find(m, v.Target)
		if !open {
			continue
		}
		if next = append(next, n.meeting(m, t, v.Time)); len(next) == guidedVisits {
			break
		}
	}
	return next
}

// passing returns the targets that the robot could meet on its way to the next visits.
func (n *Node) passing(m *mission, next []msg.Rendezvous) (passing []msg.Rendezvous) {
	const ahead = 3.0 // seconds: as far as the follower looks
	now := n.clock.now
	for _, t := range append(n.wanted(m), n.inPassing(m)...) {
		at := t.At(now)
		near := vec.Dist(at.Position, n.robot.Pose.Position) < t.Reach+ahead*(n.params.MaxSpeed+vec.Len(at.Velocity))
		if near && len(next) > 0 && !t.Lost && t.IsOpen(now) && !slices.ContainsFunc(next, func(r msg.Rendezvous) bool { return r.Target == t.ID }) {
			passing = append(passing, n.meeting(m, t, now))
		}
	}
	return passing
}

// meeting describes one with a target, which the path makes at a time.
func (n *Node) meeting(m *mission, t targets.Target, time float64) msg.Rendezvous {
	now := n.clock.now
	at, p := t.At(now), n.predict(m, t)
	r := msg.Rendezvous{
		Target: t.ID, Position: at.Position, Velocity: at.Velocity, Time: time, Earliest: now,
		Reach: t.Reach, MeetingRadius: n.meetingRadius(t),
	}
	if left := p.DwellLeft(); left > 0 {
		r.Dwell, r.Served = t.Dwell, t.Dwell-left
	}
	if t.Radius > 0 && !p.Attending && len(t.Future) == 0 {
		r.Earliest = max(now, t.Motion.Time-t.Age+newcomer)
	}
	if !t.IsOpen(now) {
		r.Earliest = max(time, r.Earliest)
	}
	if !math.IsInf(p.Exit, 1) {
		r.Latest = p.Exit
	}
	return r
}

func (n *Node) nextTarget() msg.NextTarget {
	now := n.clock.now
	if v, ok := n.mission.nextVisit(n.out.tour.Plan); ok {
		if t, open := n.find(n.mission, v.Target); open {
			at := t.At(now)
			return msg.NextTarget{
				Frame: n.frame, ID: t.ID, Time: now, Position: at.Position, Velocity: at.Velocity,
				MeetTime: v.Time, Dwell: t.Dwell, CaptureRadius: n.meetingRadius(t),
			}
		}
	}
	return msg.NextTarget{Frame: n.frame, Time: now}
}

func (n *Node) meetingRadius(t targets.Target) float64 {
	_, dwelling := n.mission.with[t.ID]
	return n.params.MeetingRadius(t, n.clock.now, n.robot.Error, dwelling)
}
