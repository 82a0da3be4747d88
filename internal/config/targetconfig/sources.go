package targetconfig

import (
	"errors"
	"fmt"
	"path"

	"github.com/paulmach/orb"

	"mtvg/internal/config/param"
	"mtvg/internal/config/rosconfig"
	"mtvg/internal/files/geo"
)

// Sources name the topics and the frames of targets.
type Sources struct {
	OdometryTargets, PoseTargets, FixTargets, FrameTargets []string
	MarkerNamespaces                                       []string
	Datum                                                  [2]float64
	DatumFrame                                             string
}

// Default has no sources but the fixed topics.
func Default() Sources { return Sources{DatumFrame: "map"} }

// Table binds the parameters to s's fields.
func (s *Sources) Table() param.Table {
	return param.Table{
		rosconfig.AtStart(param.List("odometry_targets", &s.OdometryTargets,
			"Topics of nav_msgs/Odometry, each one target whose id is the name given here.")),
		rosconfig.AtStart(param.List("pose_targets", &s.PoseTargets, "The same for geometry_msgs/PoseStamped.")),
		rosconfig.AtStart(param.List("fix_targets", &s.FixTargets, "The same for sensor_msgs/NavSatFix, which needs datum.")),
		rosconfig.AtStart(param.Pair("datum", &s.Datum, "Latitude and longitude of the origin of datum_frame, in degrees.")),
		rosconfig.AtStart(param.Text("datum_frame", &s.DatumFrame, "A frame whose x is east and y north.")),
		param.List("frame_targets", &s.FrameTargets, "Frames in tf, or patterns such as person_*. Each frame is one target whose id is its name."),
		rosconfig.AtStart(param.List("marker_namespaces", &s.MarkerNamespaces, "If any are given, only markers in these are targets.")),
	}
}

// Check returns an error for parameters that are each in range, but cannot be used.
func (s *Sources) Check() error {
	for _, pattern := range s.FrameTargets {
		if _, err := path.Match(pattern, ""); err != nil {
			return fmt.Errorf("parameter frame_targets has the broken pattern %q; write a [ or \\ in a name as \\[ or \\\\", pattern)
		}
	}
	switch {
	case !geo.InRange(orb.Point{s.Datum[1], s.Datum[0]}):
		return fmt.Errorf("parameter datum must be [latitude, longitude] in degrees, not %v", s.Datum)
	case len(s.FixTargets) > 0 && s.Datum == [2]float64{}:
		return errors.New("parameter fix_targets needs datum: the [latitude, longitude] of the origin of datum_frame")
	}
	return nil
}
