package node

import (
	"mtvg/internal/config/param"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense"
	"mtvg/planner/track"
)

// Params are the node's settings. Table describes each.
type Params struct {
	policy.Params
	sense.Shape
	sense.Mount
	sense.Limits

	UseMap                             bool
	GlobalFrame, Finish                string
	Deadline, LookTime, TrackerTimeout float64
	TimeLimit                          float64
	Autostart, LearnTraffic            bool

	SaveRequests, SaveDirectory string
	SaveLimitMB                 int64
}

// DefaultParams suit a small indoor robot that can do 1 m/s.
func DefaultParams() Params {
	tracks := track.Defaults()
	return Params{
		Params: policy.Params{
			MaxSpeed: 0.85, MaxAccel: 1, Escape: 0.5, CaptureRadius: 0.4, Horizon: tracks.Horizon, FitTolerance: tracks.Tolerance,
			Search: "anytime", Partial: true, SearchMemoryMB: 256,
			Replan: true, ReplanTimeLimit: 0.1, ReplanDrift: 0.2, ReplanLag: 0.5, MinGain: 0.1,
		},
		Shape:  sense.Shape{RobotRadius: 0.27, OccupiedThreshold: 65},
		Mount:  sense.Mount{RobotFrame: "base_link", PoseTimeout: 1},
		Limits: sense.Limits{TransformTimeout: 1, TargetTimeout: tracks.MaxAge, MaxTargetSpeed: 15},
		UseMap: true, GlobalFrame: "map", Finish: "start", TimeLimit: 0.5, LearnTraffic: true, LookTime: 60, TrackerTimeout: 1,
		SaveRequests: "none", SaveLimitMB: 100,
	}
}

// Table binds the parameters to p's fields.
func (p *Params) Table() param.Table {
	return param.Table{
		param.Number("max_speed", &p.MaxSpeed, 0.001, 100,
			"Speed of the plan, in m/s. Keep it about 15% under the follower's, which makes up lost time with the rest."),
		param.Number("max_accel", &p.MaxAccel, 0.001, 1000,
			"The robot's acceleration, in m/s^2. A replan starts where the robot's momentum carries it."),
		param.Number("robot_radius", &p.RobotRadius, 0, 100,
			"Distance that the path keeps from obstacles, in m. Keep it about 0.05 above the follower's."),
		param.Number("escape", &p.Escape, 0, 100,
			"How far the robot may be led out of the inflated zone, in m."),
		param.Number("capture_radius", &p.CaptureRadius, 0.001, 100,
			"A target is met once it is within reach and this much more, in m."),
		param.Number("reach", &p.Reach, 0, 100,
			"The distance between centres from which a target is met, in m. It must exceed robot_radius and target_radius together."),
		param.Number("target_radius", &p.TargetRadius, 0, 100,
			"If not 0, every tracked thing has a body of this radius, in m, which the robot keeps clear of. A detection's box may enlarge it."),

		param.Flag("use_map", &p.UseMap, "If false, no map is needed, and the robot drives on an open plane."),
		param.Number("occupied_threshold", &p.OccupiedThreshold, 1, 100,
			"Cells from this value up are obstacles. Use 100 on a costmap."),
		param.Flag("unknown_is_free", &p.UnknownIsFree, "Lets the path cross unknown cells."),

		param.Text("global_frame", &p.GlobalFrame, "The frame to plan in while no map names one."),
		param.Text("robot_frame", &p.RobotFrame, "The robot's frame in tf. If tf does not have it, odometry gives the pose."),
		param.Number("pose_timeout", &p.PoseTimeout, 0.01, 3600, "The robot's pose is stale after this long, in s."),
		param.Number("transform_timeout", &p.TransformTimeout, 0, 10,
			"How long an observation waits for its transform, in s."),

		param.Number("horizon", &p.Horizon, 0.1, 86400, "How far ahead a target's present velocity is carried on, in s."),
		param.Number("target_timeout", &p.TargetTimeout, 0.01, 86400, "A target that goes unseen for this long is dropped, in s."),
		param.Number("look_time", &p.LookTime, 0, 86400,
			"A target that was named, or live when the mission began, is looked for where it is expected until it has been unseen for this long, in s."),
		param.Number("tracker_timeout", &p.TrackerTimeout, 0, 3600,
			"With target_radius, the robot stops if no tracker has published for this long, in s, not even an empty list. 0 means never."),
		param.Number("fit_tolerance", &p.FitTolerance, 0, 100, "How far a window may lie from a target's known future, in m."),
		param.Number("max_target_speed", &p.MaxTargetSpeed, 0.01, 1000,
			"A step faster than this, in m/s, is an outlier or an id that has passed to another target."),

		param.Text("finish", &p.Finish, "Where a tour ends, unless the request says.", "start", "anywhere"),
		param.Number("deadline", &p.Deadline, 0, 1e7, "If not 0, a mission must be finished this long after it begins, in s."),
		param.Text("search", &p.Search, "anytime improves its tour until the time limit; dfs stops at its first.", "anytime", "dfs"),
		param.Flag("partial", &p.Partial, "If not every target can be met, meet the most priority instead of failing."),
		param.Number("time_limit", &p.TimeLimit, 0.001, maxTimeLimit, "Longest search for a request, in s."),
		param.Number("work_limit", &p.Work, 0, 1e15, "If not 0, a search also ends after this many steps, which makes it repeatable."),
		param.Number("memory_limit", &p.SearchMemoryMB, 1, 1e6, "Memory that a search may hold, in MiB."),

		param.Flag("autostart", &p.Autostart, "Starts the first mission without a request, once there is a map, a pose and a target."),
		param.Flag("replan", &p.Replan,
			"Replans when a target appears, vanishes or leaves its prediction, the robot falls behind, or the map changes."),
		param.Number("replan_time_limit", &p.ReplanTimeLimit, 0.001, maxTimeLimit, "Longest search for such a replan, in s."),
		param.Number("replan_drift", &p.ReplanDrift, 0.001, 1000, "How far a target may be from its prediction, in m."),
		param.Number("replan_lag", &p.ReplanLag, 0.01, 3600, "How far the robot may be behind its path, in s."),
		param.Number("min_gain", &p.MinGain, 0, 1,
			"A replan turns to another next target only if that meets more priority, or saves this fraction of the time left."),
		param.Flag("learn_traffic", &p.LearnTraffic,
			"Learns where targets leave the tracker's view, and does not chase them past there. With finish anywhere, also waits where they pass."),

		param.Text("save_requests", &p.SaveRequests, "Which requests to save as scenarios for mtvg plan.", "none", "failed", "all"),
		param.Text("save_directory", &p.SaveDirectory, "Where to save them. Empty means mtvg/requests in the user's cache directory."),
		param.Number("save_limit", &p.SaveLimitMB, 1, 1e6, "The oldest saved requests are deleted to stay under this many MiB."),
	}
}

// maxTimeLimit bounds every search, in seconds.
const maxTimeLimit = 3600
