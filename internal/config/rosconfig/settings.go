package rosconfig

import (
	"mtvg/internal/config/param"
	"mtvg/internal/robot/follow"
	"mtvg/internal/robot/node"
	"mtvg/internal/robot/sim"
)

// UseSimTime is the name that ROS gives the parameter which makes a node take its time from /clock.
const UseSimTime = "use_sim_time"

// Planner is the settings of mtvg_node.
type Planner struct {
	node.Params
	UseSimTime                                 bool
	OdometryTargets, PoseTargets, FrameTargets []string
}

// DefaultPlanner returns the settings that mtvg_node has unless told otherwise.
func DefaultPlanner() Planner { return Planner{Params: node.DefaultParams()} }

// Table binds the parameters to s's fields.
func (s *Planner) Table() param.Table {
	return append(s.Params.Table(),
		atStart(param.List("odometry_targets", &s.OdometryTargets,
			"Topics of nav_msgs/Odometry, each one target whose id is the name given here.")),
		atStart(param.List("pose_targets", &s.PoseTargets,
			"Topics of geometry_msgs/PoseStamped, each one target whose id is the name given here.")),
		param.List("frame_targets", &s.FrameTargets, "Frames in tf, each one target whose id is the frame's name."),
		useSimTime(&s.UseSimTime))
}

// Follower is the settings of mtvg_follower.
type Follower struct {
	follow.Params
	UseSimTime, Stamped bool
}

// DefaultFollower returns the settings that mtvg_follower has unless told otherwise.
func DefaultFollower() Follower { return Follower{Params: follow.DefaultParams()} }

// Table binds the parameters to s's fields.
func (s *Follower) Table() param.Table {
	return append(s.Params.Table(), stamped(&s.Stamped), useSimTime(&s.UseSimTime))
}

// Simulator is the settings of mtvg_sim.
type Simulator struct {
	Scenario                     string
	Seed                         int64
	Noise, Speed, CommandTimeout float64
	Stamped, MapOnly             bool
}

// DefaultSimulator returns the settings that mtvg_sim has unless told otherwise.
func DefaultSimulator() Simulator {
	return Simulator{Seed: 1, Noise: sim.DefaultNoise, Speed: 1, CommandTimeout: 0.5}
}

// Table binds the parameters to s's fields.
func (s *Simulator) Table() param.Table {
	return param.Table{
		atStart(param.Text("scenario", &s.Scenario, "The scenario file that is the truth. Empty means the built-in warehouse.")),
		atStart(param.Number("seed", &s.Seed, 0, 1e15, "Seed of the tracker's noise.")),
		atStart(param.Number("noise", &s.Noise, 0, 10, "Standard deviation of the tracker's error on each axis, in m.")),
		param.Number("speed", &s.Speed, 0, 10, "Simulated seconds to a real one. 0 pauses."),
		param.Number("command_timeout", &s.CommandTimeout, 0.01, 3600, "The robot brakes if no command has come for this long, in s."),
		stamped(&s.Stamped),
		atStart(param.Flag("map_only", &s.MapOnly, "Publishes the map and nothing else, for use beside another simulator.")),
	}
}

func useSimTime(field *bool) param.Param {
	return param.Flag(UseSimTime, field, "Takes the time from /clock, as a simulator or a bag needs.")
}

func stamped(field *bool) param.Param {
	return atStart(param.Flag("stamped_cmd_vel", field, "Makes cmd_vel a TwistStamped instead of a Twist."))
}

func atStart(p param.Param) param.Param {
	p.ReadOnly = true
	return p
}
