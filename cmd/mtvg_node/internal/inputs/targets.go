package inputs

import (
	geometry "rosmsgs/geometry_msgs/msg"
	mtvg "rosmsgs/mtvg_msgs/msg"
	nav "rosmsgs/nav_msgs/msg"
	sensor "rosmsgs/sensor_msgs/msg"
	vision "rosmsgs/vision_msgs/msg"
	visualization "rosmsgs/visualization_msgs/msg"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/cmd/mtvg_node/internal/ros"
	"mtvg/internal/config/targetconfig"
	"mtvg/internal/files/geo"
	"mtvg/internal/robot/msg"
)

// observationBacklog leaves room for trackers that send one message a target.
const observationBacklog = 200

// Targets reads every topic of targets.
func Targets(n *ros.Node, s targetconfig.Sources, observe func(now float64, source string, seen ...msg.Observation)) {
	qos := ros.BestEffort(observationBacklog)
	ros.Subscribe(n, "targets", qos, func(m *mtvg.TrackedTargetArray) { observe(n.Now(), "targets", convert.Targets(m)...) })
	ros.Subscribe(n, "moving_obstacles", qos, func(m *mtvg.TrackedTargetArray) {
		seen := convert.Targets(m)
		for i := range seen {
			seen[i].Obstacle = true
		}
		observe(n.Now(), "moving_obstacles", seen...)
	})
	ros.Subscribe(n, "detections", qos, func(m *vision.Detection3DArray) { observe(n.Now(), "detections", convert.Detections(m)...) })
	ros.Subscribe(n, "target_poses", qos, func(m *geometry.PoseArray) { observe(n.Now(), "target_poses", convert.Poses(m)...) })
	ros.Subscribe(n, "target_markers", qos, func(m *visualization.MarkerArray) {
		observe(n.Now(), "target_markers", convert.Markers(m, s.MarkerNamespaces)...)
	})
	for _, topic := range s.OdometryTargets {
		ros.Subscribe(n, topic, qos, func(m *nav.Odometry) {
			observe(n.Now(), topic, convert.Observation(topic, m.Header, m.Pose.Pose.Position))
		})
	}
	for _, topic := range s.PoseTargets {
		ros.Subscribe(n, topic, qos, func(m *geometry.PoseStamped) {
			observe(n.Now(), topic, convert.Observation(topic, m.Header, m.Pose.Position))
		})
	}
	for _, topic := range s.FixTargets {
		ros.Subscribe(n, topic, qos, func(m *sensor.NavSatFix) {
			seen, err := convert.Fix(topic, m, geo.Datum{Latitude: s.Datum[0], Longitude: s.Datum[1]}, s.DatumFrame)
			if n.Complain(topic, err); err == nil {
				observe(n.Now(), topic, seen)
			}
		})
	}
}
