// Package inputs subscribes to what several nodes read: the map, the frames, the robot's pose, the targets and a fleet's robots.
package inputs

import (
	"time"

	maps "rosmsgs/map_msgs/msg"
	mtvg "rosmsgs/mtvg_msgs/msg"
	nav "rosmsgs/nav_msgs/msg"
	tf2 "rosmsgs/tf2_msgs/msg"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/cmd/mtvg_node/internal/ros"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/occupancy"
)

// backlog is the depth that tf2 gives its topics. It also suits patches, of which none should be lost.
const backlog = 100

// Map reads map and map_updates.
func Map(n *ros.Node, set func(occupancy.Map), patch func(occupancy.Patch)) {
	// A latched subscription never matches a volatile publisher, and a volatile one misses what was
	// latched before it came. So there is one of each, and order takes once what both get.
	order := occupancy.Order{Set: set, Patch: patch}
	takeMap := func(m *nav.OccupancyGrid, sent time.Time) { order.TakeMap(convert.Map(m), sent) }
	takePatch := func(m *maps.OccupancyGridUpdate, sent time.Time) { order.TakePatch(convert.Patch(m), sent) }
	ros.SubscribeBulky(n, "map", ros.Latched(1), takeMap)
	ros.SubscribeBulky(n, "map", ros.Reliable(1), takeMap)
	ros.SubscribeBulky(n, "map_updates", ros.Latched(backlog), takePatch)
	ros.SubscribeBulky(n, "map_updates", ros.Reliable(backlog), takePatch)
}

// Frames reads /tf and /tf_static.
func Frames(n *ros.Node, transforms func(now float64, static bool, ts ...msg.Stamped)) {
	ros.Subscribe(n, "/tf", ros.BestEffort(backlog), func(m *tf2.TFMessage) { transforms(n.Now(), false, convert.Transforms(m)...) })
	ros.Subscribe(n, "/tf_static", ros.Latched(backlog), func(m *tf2.TFMessage) { transforms(n.Now(), true, convert.Transforms(m)...) })
}

// Pose reads the frames and odom.
func Pose(n *ros.Node, transforms func(now float64, static bool, ts ...msg.Stamped), odometry func(now float64, pose msg.Stamped)) {
	Frames(n, transforms)
	ros.Subscribe(n, "odom", ros.BestEffort(10), func(m *nav.Odometry) { odometry(n.Now(), convert.Odometry(m)) })
}

// Robots reads what the robots of a fleet say. Each message repeats all that matters, so a lost one is not asked for again.
func Robots(n *ros.Node, hear func(now float64, s msg.RobotStatus)) {
	ros.Subscribe(n, "/fleet/status", ros.BestEffort(backlog), func(m *mtvg.FleetStatus) { hear(n.Now(), convert.Status(m)) })
}
