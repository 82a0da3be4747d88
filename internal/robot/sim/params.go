package sim

import (
	"math"

	"mtvg/internal/robot/follow"
	"mtvg/internal/robot/node"
)

// radiusMargin is what the plan adds to the robot's radius, in metres: room for the follower to round corners.
const radiusMargin = 0.02

// simWork is the work of one search: about what a core does in a millisecond.
const simWork = 20_000

// params sets up the node and the follower for the scenario's robot and the simulator's tracker, as a
// user would. All else keeps its default.
func (s Scenario) params() (node.Params, follow.Params) {
	r := s.Robot.withDefaults()
	n := node.DefaultParams()
	n.MaxSpeed, n.MaxAccel, n.CaptureRadius = r.MaxSpeed, r.MaxAccel, r.CaptureRadius // no reserve of speed: replanning absorbs a lag
	n.RobotRadius, n.UnknownIsFree = s.World.Radius+s.margin(), s.World.UnknownIsFree
	n.TargetTimeout = s.Sensing.Latency + (1.5+s.longestDropout())*TrackerPeriod
	n.TrackerTimeout += s.Sensing.Latency
	if s.Sensing.Range == 0 {
		n.LookTime = 0 // what this tracker does not see is gone
	}
	if s.Deadline != 0 {
		n.Deadline = max(s.Deadline-s.StartTime, ControlPeriod)
	}
	n.Work = simWork

	f := follow.DefaultParams()
	f.Drive, f.MaxSpeed, f.MaxAccel, f.MaxTurnRate = r.Drive, r.MaxSpeed, r.MaxAccel, r.MaxTurnRate
	f.RobotRadius, f.UnknownIsFree, f.Rate = s.World.Radius, s.World.UnknownIsFree, 1/ControlPeriod
	f.ApproachDistance = min(100, max(f.ApproachDistance, 4*r.MaxSpeed*r.MaxSpeed/r.MaxAccel))
	f.MaxPathError = max(f.MaxPathError, f.ApproachDistance)
	f.MaxReverseSpeed, f.UseScan = r.MaxSpeed, len(s.Unmapped) > 0
	return n, f
}

// margin returns what the plan adds to the robot's radius. It covers the error of the pose, as far as the
// targets' reach leaves room.
func (s Scenario) margin() float64 {
	const sigmas = 4
	margin := radiusMargin + sigmas*s.Sensing.PoseNoise
	for _, t := range s.Targets {
		if t.Radius > 0 {
			margin = min(margin, max(t.Reach-t.Radius-s.World.Radius, 0)/2)
		}
	}
	return margin
}

// longestDropout returns how many periods may pass between two reports of a target, but for one time in 100,000.
func (s Scenario) longestDropout() float64 {
	const most = 100
	if s.Sensing.Dropout == 0 {
		return 1
	}
	return min(math.Ceil(math.Log(1e-5)/math.Log(s.Sensing.Dropout)), most)
}
