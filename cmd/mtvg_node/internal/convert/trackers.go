package convert

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	geometry "rosmsgs/geometry_msgs/msg"
	sensor "rosmsgs/sensor_msgs/msg"
	std "rosmsgs/std_msgs/msg"
	visualization "rosmsgs/visualization_msgs/msg"

	"mtvg/internal/files/geo"
	"mtvg/internal/robot/msg"
)

// Poses converts the report of a tracker that gives no ids.
func Poses(m *geometry.PoseArray) []msg.Observation {
	return each(m.Poses, func(p geometry.Pose) msg.Observation { return Observation("", m.Header, p.Position) })
}

// Markers converts what a tracker draws for RViz, or only those in some namespaces. A solid is a target with the id
// NAMESPACE/ID, and each point of a list is one without an id. Labels, arrows and lines are none.
func Markers(m *visualization.MarkerArray, namespaces []string) (seen []msg.Observation) {
	for _, marker := range m.Markers {
		if marker.Action != visualization.Marker_ADD || len(namespaces) > 0 && !slices.Contains(namespaces, marker.Ns) {
			continue
		}
		if marker.FrameLocked {
			marker.Header = std.Header{FrameId: marker.Header.FrameId} // it is wherever its frame is now
		}
		o := Observation(fmt.Sprintf("%s/%d", marker.Ns, marker.Id), marker.Header, marker.Pose.Position)
		switch marker.Type {
		case visualization.Marker_POINTS, visualization.Marker_SPHERE_LIST, visualization.Marker_CUBE_LIST:
			for _, p := range marker.Points {
				seen = append(seen, Observation("", marker.Header, vectorMsg(transform(marker.Pose).Apply(vector(p)))))
			}
			continue
		case visualization.Marker_CUBE:
			o.Box = &msg.Box{Size: vector(xyz(marker.Scale)), Rotation: msg.Quaternion(marker.Pose.Orientation)}
		case visualization.Marker_SPHERE, visualization.Marker_CYLINDER:
			o.Box = &msg.Box{Size: msg.Vector{max(marker.Scale.X, marker.Scale.Y)}}
		case visualization.Marker_MESH_RESOURCE: // whose scale is no size
		default:
			continue
		}
		if !slices.ContainsFunc(seen, func(earlier msg.Observation) bool { return stacked(earlier, o) }) {
			seen = append(seen, o)
		}
	}
	return seen
}

// stacked reports whether two solids are parts of one figure, such as a person's trunk and head.
func stacked(a, b msg.Observation) bool {
	const aside = 0.1 // metres: less than any two things with a body stand apart
	return a.Frame == b.Frame && math.Hypot(a.Position[0]-b.Position[0], a.Position[1]-b.Position[1]) < aside
}

// Fix converts a satellite fix to a frame whose origin is a datum.
func Fix(id string, m *sensor.NavSatFix, datum geo.Datum, frame string) (msg.Observation, error) {
	if m.Status.Status == sensor.NavSatStatus_STATUS_NO_FIX { // but not the -2 that newer releases give a status that nobody set
		return msg.Observation{}, errors.New("the receiver has no fix")
	}
	at, err := datum.ToMetres(orb.Point{m.Longitude, m.Latitude})
	if err != nil {
		return msg.Observation{}, fmt.Errorf("the fix %w", err)
	}
	return Observation(id, std.Header{FrameId: frame, Stamp: m.Header.Stamp}, pointMsg(at)), nil
}
