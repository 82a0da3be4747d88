// Mtvg_node is the ROS 2 node that plans tours and carries missions through. It only wires topics
// and services to the package node, which holds all of the behaviour. See docs/ros.md.
package main

import (
	"runtime"
	"time"

	geometry "rosmsgs/geometry_msgs/msg"
	mtvg "rosmsgs/mtvg_msgs/msg"
	mtvgsrv "rosmsgs/mtvg_msgs/srv"
	nav "rosmsgs/nav_msgs/msg"
	stdsrv "rosmsgs/std_srvs/srv"
	vision "rosmsgs/vision_msgs/msg"
	visualization "rosmsgs/visualization_msgs/msg"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/cmd/mtvg_node/internal/inputs"
	"mtvg/cmd/mtvg_node/internal/ros"
	"mtvg/internal/config/nodeconfig"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/node"
	"mtvg/internal/robot/sense/occupancy"
)

const (
	tickPeriod   = 50 * time.Millisecond
	markerPeriod = 200 * time.Millisecond
	// markerRefresh is how often unchanged markers are sent again, for an RViz that was reset,
	// and before their lifetime ends.
	markerRefresh = 3 * time.Second
	// observationBacklog leaves room for trackers that send one message a target.
	observationBacklog = 200
)

func main() {
	// A search keeps two threads busy. With no more than that, a callback would wait for Go to preempt one.
	runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), 4))
	ros.Main("mtvg_node", nodeconfig.ForUser(), setup)
}

func setup(n *ros.Node, s nodeconfig.Settings) (func(nodeconfig.Settings) error, error) {
	core, err := node.New(s.Params, node.Options{Outputs: advertise(n)})
	if err != nil {
		return nil, err
	}
	core.TrackFrames(s.FrameTargets)
	inputs.Map(n, func(m occupancy.Map) { core.SetMap(n.Now(), m) }, func(p occupancy.Patch) { core.PatchMap(n.Now(), p) })
	inputs.Pose(n, core.AddTransforms, core.SetOdometry)
	subscribeToTargets(n, core, s)
	ros.Subscribe(n, "mtvg_follower/unmapped", ros.Latched(1), func(m *nav.GridCells) { core.SetUnmapped(n.Now(), convert.Unmapped(m)) })
	serve(n, core)
	hideMarkers := showMarkers(n, core)
	n.Every(tickPeriod, core.Tick)
	n.Diagnose(core.Diagnostics)
	n.AtExit(func() {
		core.Close()
		hideMarkers()
	})
	return func(s nodeconfig.Settings) error {
		if err := core.SetParams(s.Params); err != nil {
			return err
		}
		core.TrackFrames(s.FrameTargets)
		return nil
	}, nil
}

func advertise(n *ros.Node) node.Outputs {
	path := ros.Advertise[*nav.Path](n, "~/path", ros.Latched(1))
	tour := ros.Advertise[*mtvg.Tour](n, "~/tour", ros.Latched(1))
	nextLeg := ros.Advertise[*nav.Path](n, "~/next_leg", ros.Latched(1))
	nextTarget := ros.Advertise[*mtvg.NextTarget](n, "~/next_target", ros.Reliable(1))
	guidance := ros.Advertise[*mtvg.Guidance](n, "~/guidance", ros.Latched(1)) // latched, so a late follower knows whose the path is
	meetings := ros.Advertise[*mtvg.Meeting](n, "~/meetings", ros.Reliable(100))
	path.Publish(&nav.Path{}) // stops a follower that still has the path of a planner that crashed
	return node.Outputs{
		Tour: func(t msg.Tour) {
			path.Publish(convert.PathMsg(t.Path))
			tour.Publish(convert.TourMsg(t))
		},
		NextLeg:    func(p msg.Path) { nextLeg.Publish(convert.PathMsg(p)) },
		NextTarget: func(t msg.NextTarget) { nextTarget.Publish(convert.NextTargetMsg(t)) },
		Guidance:   func(g msg.Guidance) { guidance.Publish(convert.GuidanceMsg(g)) },
		Meeting:    func(m msg.Meeting) { meetings.Publish(convert.MeetingMsg(m)) },
		Log:        n.Log,
	}
}

func subscribeToTargets(n *ros.Node, core *node.Node, s nodeconfig.Settings) {
	qos := ros.BestEffort(observationBacklog)
	ros.Subscribe(n, "targets", qos, func(m *mtvg.TrackedTargetArray) {
		core.Observe(n.Now(), "targets", convert.Targets(m)...)
	})
	ros.Subscribe(n, "moving_obstacles", qos, func(m *mtvg.TrackedTargetArray) {
		seen := convert.Targets(m)
		for i := range seen {
			seen[i].Obstacle = true
		}
		core.Observe(n.Now(), "moving_obstacles", seen...)
	})
	ros.Subscribe(n, "detections", qos, func(m *vision.Detection3DArray) {
		core.Observe(n.Now(), "detections", convert.Detections(m)...)
	})
	for _, topic := range s.OdometryTargets {
		ros.Subscribe(n, topic, qos, func(m *nav.Odometry) {
			core.Observe(n.Now(), topic, convert.Observation(topic, m.Header, m.Pose.Pose.Position))
		})
	}
	for _, topic := range s.PoseTargets {
		ros.Subscribe(n, topic, qos, func(m *geometry.PoseStamped) {
			core.Observe(n.Now(), topic, convert.Observation(topic, m.Header, m.Pose.Position))
		})
	}
}

func serve(n *ros.Node, core *node.Node) {
	ros.Serve(n, "~/plan", mtvgsrv.PlanTourTypeSupport, func(m *mtvgsrv.PlanTour_Request, reply func(*mtvgsrv.PlanTour_Response)) {
		core.Plan(n.Now(), convert.Request(m), func(t msg.Tour) { reply(convert.ResponseMsg(t)) })
	})
	ros.Serve(n, "~/replan", stdsrv.TriggerTypeSupport, func(_ *stdsrv.Trigger_Request, reply func(*stdsrv.Trigger_Response)) {
		core.Replan(n.Now(), func(t msg.Tour) { reply(&stdsrv.Trigger_Response{Success: t.Code == msg.OK, Message: t.Message}) })
	})
	ros.Serve(n, "~/cancel", stdsrv.TriggerTypeSupport, func(_ *stdsrv.Trigger_Request, reply func(*stdsrv.Trigger_Response)) {
		core.Cancel(n.Now())
		reply(&stdsrv.Trigger_Response{Success: true, Message: "The tour is dropped."})
	})
}

// showMarkers sends what has changed while someone watches, and everything to a newcomer. It returns
// the function that deletes them all.
func showMarkers(n *ros.Node, core *node.Node) (hide func()) {
	out := ros.Advertise[*visualization.MarkerArray](n, "~/markers", ros.Reliable(10))
	var watchers int
	var refreshed time.Time
	var refreshedAt float64 // on the node's clock, by which RViz ages them
	n.EveryWall(markerPeriod, func(now float64) {
		before := watchers
		if watchers = out.Subscribers(); watchers == 0 {
			return
		}
		all := watchers > before || time.Since(refreshed) > markerRefresh || now-refreshedAt > markerRefresh.Seconds()
		if all {
			refreshed, refreshedAt = time.Now(), now
		}
		if markers := core.Markers(now, all); len(markers) > 0 {
			out.Publish(convert.MarkersMsg(markers))
		}
	})
	return func() { out.Publish(convert.MarkersMsg(core.HideMarkers())) }
}
