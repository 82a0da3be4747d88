package nodeconfig

import (
	"os"
	"path/filepath"

	"mtvg/internal/config/param"
	"mtvg/internal/config/rosconfig"
	"mtvg/internal/robot/node"
)

// Settings are those of mtvg_node.
type Settings struct {
	node.Params
	UseSimTime                                 bool
	OdometryTargets, PoseTargets, FrameTargets []string
}

// Default returns the settings that mtvg_node has unless told otherwise.
func Default() Settings { return Settings{Params: node.DefaultParams()} }

// ForUser is Default with the user's own save_directory spelt out. A dump of the parameters then holds no
// empty string, which ros2 param load cannot take.
func ForUser() Settings {
	s := Default()
	if cache, err := os.UserCacheDir(); err == nil {
		s.SaveDirectory = filepath.Join(cache, "mtvg", "requests")
	}
	return s
}

// Table binds the parameters to s's fields.
func (s *Settings) Table() param.Table {
	return append(s.Params.Table(),
		rosconfig.AtStart(param.List("odometry_targets", &s.OdometryTargets,
			"Topics of nav_msgs/Odometry, each one target whose id is the name given here.")),
		rosconfig.AtStart(param.List("pose_targets", &s.PoseTargets,
			"Topics of geometry_msgs/PoseStamped, each one target whose id is the name given here.")),
		param.List("frame_targets", &s.FrameTargets, "Frames in tf, each one target whose id is the frame's name."),
		rosconfig.SimTime(&s.UseSimTime))
}
