package convert

import (
	"strings"

	builtin "rosmsgs/builtin_interfaces/msg"
	diagnostic "rosmsgs/diagnostic_msgs/msg"
	geometry "rosmsgs/geometry_msgs/msg"
	std "rosmsgs/std_msgs/msg"
	visualization "rosmsgs/visualization_msgs/msg"

	"mtvg/internal/robot/msg"
)

// markerLifetime, in seconds, takes the markers of a node that has died out of RViz. It outlasts several refreshes.
const markerLifetime = 12

// MarkersMsg converts markers. Their stamps are zero, which makes RViz use the latest transform.
func MarkersMsg(markers []msg.Marker) *visualization.MarkerArray {
	return &visualization.MarkerArray{Markers: each(markers, func(m msg.Marker) visualization.Marker {
		marker := visualization.Marker{
			Header: HeaderMsg(m.Frame, 0), Ns: m.Namespace, Id: m.ID, Type: int32(m.Shape),
			Pose:     geometry.Pose{Position: vectorMsg(m.Position), Orientation: geometry.Quaternion{W: 1}},
			Scale:    geometry.Vector3{X: m.Size, Y: m.Size, Z: m.Size},
			Color:    std.ColorRGBA{R: m.Colour[0], G: m.Colour[1], B: m.Colour[2], A: m.Colour[3]},
			Lifetime: builtin.Duration{Sec: markerLifetime},
			Points:   each(m.Points, vectorMsg), Text: m.Text,
		}
		if m.Delete {
			marker.Action = visualization.Marker_DELETE
		}
		return marker
	})}
}

// DiagnosticsMsg converts the report of the node with that full name, which keeps two robots' statuses apart.
func DiagnosticsMsg(name string, now float64, report []msg.Diagnostic) *diagnostic.DiagnosticArray {
	return &diagnostic.DiagnosticArray{
		Header: HeaderMsg("", now),
		Status: each(report, func(d msg.Diagnostic) diagnostic.DiagnosticStatus {
			return diagnostic.DiagnosticStatus{
				Name: strings.TrimPrefix(name, "/") + ": " + d.Name, HardwareId: name, Level: byte(d.Level), Message: d.Message,
				Values: each(d.Values, func(v [2]string) diagnostic.KeyValue { return diagnostic.KeyValue{Key: v[0], Value: v[1]} }),
			}
		}),
	}
}
