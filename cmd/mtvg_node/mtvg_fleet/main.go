// Mtvg_fleet is the ROS 2 node that shares targets among several robots' mtvg_node. It only wires topics
// to the package fleet, which holds all of the behaviour. See docs/fleet.md.
package main

import (
	"runtime"
	"time"

	mtvg "rosmsgs/mtvg_msgs/msg"
	stdsrv "rosmsgs/std_srvs/srv"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/cmd/mtvg_node/internal/inputs"
	"mtvg/cmd/mtvg_node/internal/outputs"
	"mtvg/cmd/mtvg_node/internal/ros"
	"mtvg/internal/config/fleetconfig"
	"mtvg/internal/present/markers"
	"mtvg/internal/robot/fleet"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/occupancy"
	"mtvg/internal/robot/sense/targets"
)

const tickPeriod = 100 * time.Millisecond

func main() {
	runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), 4)) // as in mtvg_node
	ros.Main("mtvg_fleet", fleetconfig.Default(), setup)
}

func setup(n *ros.Node, s fleetconfig.Settings) (func(fleetconfig.Settings) error, error) {
	params, err := s.Params()
	if err != nil {
		return nil, err
	}
	shares := ros.Advertise[*mtvg.FleetShares](n, "/fleet/shares", ros.Reliable(1))
	core, err := fleet.New(params, fleet.Options{Name: n.Name(), Log: n.Log, Shares: func(s msg.Shares) { shares.Publish(convert.SharesMsg(s)) }})
	if err != nil {
		return nil, err
	}
	core.TrackFrames(s.FrameTargets)
	inputs.Map(n, func(m occupancy.Map) { core.SetMap(n.Now(), m) }, func(p occupancy.Patch) { core.PatchMap(n.Now(), p) })
	inputs.Frames(n, core.AddTransforms)
	inputs.Targets(n, s.Sources, core.Observe)
	inputs.Robots(n, core.HearRobot)
	flush := outputs.Missions(n, core.Run)
	ros.Serve(n, "~/cancel", stdsrv.TriggerTypeSupport, func(_ *stdsrv.Trigger_Request, reply func(*stdsrv.Trigger_Response)) {
		core.Cancel(n.Now())
		reply(&stdsrv.Trigger_Response{Success: true, Message: "The mission is withdrawn."})
	})
	var display markers.Display
	sendMarkers := outputs.Markers(n, func(now float64, all bool) []msg.Marker { return core.Markers(now, &display, all) })
	n.Every(tickPeriod, core.Tick)
	n.Diagnose(core.Diagnostics)
	n.AtExit(func() {
		core.Close()
		sendMarkers(display.Update(markers.Scene{Targets: &targets.Set{}}, false))
		flush()
	})
	return func(s fleetconfig.Settings) error {
		params, err := s.Params()
		if err == nil {
			err = core.SetParams(params)
		}
		if err == nil {
			core.TrackFrames(s.FrameTargets)
		}
		return err
	}, nil
}
