package peers

import (
	"math"
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

// Headway watches whether a robot gets on. The zero Headway is ready.
type Headway struct {
	moved, turned msg.Pose // where and when it last did
	excused       float64  // when it last had no cause to move
	queued        float64  // when it last had another robot to wait for
	stuck         bool
}

// Stride is how far, in metres, a robot's tour must take it within its Patience for it to have cause to move.
const Stride = 0.3

// Patience returns how long a robot may take to get moving, in seconds.
func Patience(s msg.RobotStatus) float64 {
	return max(tuning.stuck, 1.5*Stride/s.MaxSpeed, math.Sqrt(2*Stride/s.MaxAccel))
}

// Watch takes the robot's status and heading, whether it should be moving, and whether another robot is in its way. One that is
// stuck stays so until it has moved.
func (h *Headway) Watch(s msg.RobotStatus, yaw float64, shouldMove, queues bool) {
	now, pose := s.Time, msg.Pose{Time: s.Time, Position: s.Position, Yaw: yaw}
	if h.moved.Time == 0 || vec.Dist(h.moved.Position, pose.Position) > tuning.stir {
		h.moved, h.turned, h.stuck = pose, pose, false
	}
	if math.Abs(vec.Wrap(h.turned.Yaw-pose.Yaw)) > tuning.swivel {
		h.turned = pose
	}
	if !shouldMove {
		h.excused = now
	}
	if queues {
		h.queued = now
	}
	idle := now - max(h.moved.Time, h.excused)
	h.stuck = h.stuck || idle >= tuning.queue+Patience(s) || min(idle, now-h.turned.Time, now-h.queued) >= Patience(s)
}

// Excuse gives a robot that is stuck a fresh start.
func (h *Headway) Excuse(now float64) { h.stuck, h.excused = false, now }

// Stuck reports whether it should have been moving for some time, and has not.
func (h *Headway) Stuck() bool { return h.stuck }

// Standing returns for how long it has not moved.
func (h *Headway) Standing(now float64) float64 { return now - h.moved.Time }

// Queues reports whether a robot that can still move is just ahead on a robot's route.
func Queues(self msg.RobotStatus, all []Peer) bool {
	return slices.ContainsFunc(all, func(p Peer) bool {
		room := self.Radius + p.Radius
		along, aside := project(head(self.Route, room+tuning.near), p.Position)
		return !p.Immobile() && room > 0 && along > tuning.stir && aside < room+tuning.passing
	})
}
