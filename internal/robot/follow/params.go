package follow

import (
	"mtvg/internal/config/param"
	"mtvg/internal/robot/sense"
)

// The kinds of drive.
const (
	Differential = "differential"
	Holonomic    = "holonomic"
)

// Params are the follower's settings. Table describes each.
type Params struct {
	Drive                                string
	MaxSpeed, MaxAccel, MaxTurnRate      float64
	Rate, ApproachDistance, MaxPathError float64

	MaxReverseSpeed, PlannerTimeout, ScanTimeout float64
	UseScan                                      bool

	sense.Shape
	sense.Mount
}

// DefaultParams suit a small indoor robot, and node.DefaultParams.
func DefaultParams() Params {
	return Params{
		Drive: Differential, MaxSpeed: 1, MaxAccel: 1, MaxTurnRate: 2,
		Rate: 20, ApproachDistance: 1.5, MaxPathError: 2, MaxReverseSpeed: 0.5, PlannerTimeout: 0.35, ScanTimeout: 0.5,
		Shape: sense.Shape{RobotRadius: 0.22, OccupiedThreshold: 65},
		Mount: sense.Mount{RobotFrame: "base_link", PoseTimeout: 0.5},
	}
}

// Table binds the parameters to p's fields.
func (p *Params) Table() param.Table {
	rate := param.Number("rate", &p.Rate, 1, 1000, "Commands a second.")
	rate.ReadOnly = true
	return param.Table{
		param.Text("drive", &p.Drive, "A holonomic robot can also move sideways.", Differential, Holonomic),
		param.Number("max_speed", &p.MaxSpeed, 0.001, 100, "The robot's greatest speed, in m/s."),
		param.Number("max_accel", &p.MaxAccel, 0.001, 1000, "Its greatest acceleration and braking, in m/s^2."),
		param.Number("max_turn_rate", &p.MaxTurnRate, 0.001, 100, "Its greatest rate of turn, in rad/s."),
		param.Number("max_reverse_speed", &p.MaxReverseSpeed, 0, 100,
			"How fast a differential robot may back away from a body, in m/s. Use 0 if nothing watches behind it."),
		param.Number("robot_radius", &p.RobotRadius, 0, 100,
			"The robot's true radius, in m. It never drives nearer to an obstacle."),
		rate,
		param.Number("approach_distance", &p.ApproachDistance, 0, 100,
			"Within this distance of the next target, in m, it steers for the live target instead of along the path."),
		param.Number("max_path_error", &p.MaxPathError, 0.01, 1000, "It stops if it is farther than this from the path, in m."),
		param.Text("robot_frame", &p.RobotFrame, "The robot's frame in tf. If tf does not have it, odometry gives the pose."),
		param.Number("pose_timeout", &p.PoseTimeout, 0.01, 3600, "It stops if the robot's pose is older than this, in s."),
		param.Number("planner_timeout", &p.PlannerTimeout, 0.05, 3600,
			"It stops if the planner of its path has been silent for this long, in s. Other publishers' paths need no heartbeat."),
		param.Flag("use_scan", &p.UseScan, "Keeps clear of what the topic scan shows, and tells the planner of obstacles that the map lacks."),
		param.Number("scan_timeout", &p.ScanTimeout, 0.01, 3600, "With use_scan, it stops if the last scan is older than this, in s."),
		param.Number("occupied_threshold", &p.OccupiedThreshold, 1, 100,
			"Cells from this value up are obstacles. Use 100 on a costmap."),
		param.Flag("unknown_is_free", &p.UnknownIsFree, "Lets the robot cross unknown cells."),
	}
}
