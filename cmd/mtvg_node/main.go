// Mtvg_node is the ROS 2 node that plans tours and carries missions through. It only wires topics
// and services to the package node, which holds all of the behaviour. See docs/ros.md.
package main

import (
	"math/rand/v2"
	"runtime"
	"time"

	mtvg "rosmsgs/mtvg_msgs/msg"
	mtvgsrv "rosmsgs/mtvg_msgs/srv"
	nav "rosmsgs/nav_msgs/msg"
	stdsrv "rosmsgs/std_srvs/srv"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/cmd/mtvg_node/internal/inputs"
	"mtvg/cmd/mtvg_node/internal/outputs"
	"mtvg/cmd/mtvg_node/internal/ros"
	"mtvg/internal/config/nodeconfig"
	"mtvg/internal/config/rosconfig"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/node"
	"mtvg/internal/robot/sense/occupancy"
)

const tickPeriod = 50 * time.Millisecond

func main() {
	// A search keeps two threads busy. With no more than that, a callback would wait for Go to preempt one.
	runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), 4))
	ros.Main("mtvg_node", nodeconfig.ForUser(), setup)
}

func setup(n *ros.Node, s nodeconfig.Settings) (func(nodeconfig.Settings) error, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	member := node.Member{ID: rosconfig.RobotID(n.Namespace()), Instance: rand.Uint64()}
	core, err := node.New(s.Params, node.Options{Outputs: advertise(n), Member: member})
	if err != nil {
		return nil, err
	}
	core.TrackFrames(s.FrameTargets)
	inputs.Map(n, func(m occupancy.Map) { core.SetMap(n.Now(), m) }, func(p occupancy.Patch) { core.PatchMap(n.Now(), p) })
	inputs.Pose(n, core.AddTransforms, core.SetOdometry)
	inputs.Targets(n, s.Sources, core.Observe)
	inputs.Robots(n, core.HearRobot)
	ros.Subscribe(n, "/fleet/shares", ros.BestEffort(10), func(m *mtvg.FleetShares) { core.TakeShares(n.Now(), convert.Shares(m)) })
	ros.Subscribe(n, "mtvg_follower/unmapped", ros.Latched(1), func(m *nav.GridCells) { core.SetUnmapped(n.Now(), convert.Unmapped(m)) })
	serve(n, core)
	flush, sendMarkers := outputs.Missions(n, core.Run), outputs.Markers(n, core.Markers)
	n.Every(tickPeriod, core.Tick)
	n.Diagnose(core.Diagnostics)
	n.AtExit(func() {
		core.Close()
		sendMarkers(core.HideMarkers())
		flush()
	})
	return func(s nodeconfig.Settings) error {
		if err := s.Check(); err != nil {
			return err
		}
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
	status := ros.Advertise[*mtvg.FleetStatus](n, "/fleet/status", ros.Reliable(1))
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
		Status:     func(s msg.RobotStatus) { status.Publish(convert.StatusMsg(s)) },
		Log:        n.Log,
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
