// Mtvg_follower is the ROS 2 node that drives a robot along mtvg_node's timed path. It only wires
// topics to the package follow, which holds all of the behaviour. See docs/ros.md.
package main

import (
	"time"

	geometry "rosmsgs/geometry_msgs/msg"
	mtvg "rosmsgs/mtvg_msgs/msg"
	nav "rosmsgs/nav_msgs/msg"
	sensor "rosmsgs/sensor_msgs/msg"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/cmd/mtvg_node/internal/inputs"
	"mtvg/cmd/mtvg_node/internal/ros"
	"mtvg/internal/config/followconfig"
	"mtvg/internal/robot/follow"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/occupancy"
)

func main() { ros.Main("mtvg_follower", followconfig.Default(), setup) }

func setup(n *ros.Node, s followconfig.Settings) (func(followconfig.Settings) error, error) {
	core, err := follow.New(s.Params)
	if err != nil {
		return nil, err
	}
	inputs.Map(n,
		func(m occupancy.Map) { n.Complain("map", core.SetMap(m)) },
		func(p occupancy.Patch) { n.Complain("map_updates", core.PatchMap(p)) })
	inputs.Pose(n,
		func(now float64, static bool, ts ...msg.Stamped) {
			n.Complain("tf", core.AddTransforms(now, static, ts...))
		},
		func(now float64, pose msg.Stamped) { n.Complain("odom", core.SetOdometry(now, pose)) })
	subscribeToPlanner(n, core)
	see(n, core)

	d := &driver{node: n, core: core, send: advertiseCommands(n, s), status: follow.Status{Idle: true}}
	n.Every(time.Duration(float64(time.Second)/s.Rate), d.step)
	n.Diagnose(d.diagnose)
	n.AtExit(d.stop)
	return func(s followconfig.Settings) error { return core.SetParams(s.Params) }, nil
}

func subscribeToPlanner(n *ros.Node, core *follow.Follower) {
	setPath := func(p msg.Path) { n.Complain("path", core.SetPath(p)) }
	path := ros.Subscribe(n, "mtvg_node/path", ros.Latched(1), func(m *nav.Path) { setPath(convert.Path(m)) })
	ros.Subscribe(n, "mtvg_node/next_target", ros.BestEffort(1), func(m *mtvg.NextTarget) { core.SetNextTarget(convert.NextTarget(m)) })
	// Whoever has remapped the path to a planner of another name gets its heartbeat too.
	ros.Subscribe(n, path.Sibling("mtvg_node/path", "mtvg_node/guidance"), ros.Latched(1), func(m *mtvg.Guidance) {
		n.Complain("guidance", core.SetGuidance(n.Now(), convert.Guidance(m)))
	})

	// A publisher that has died cannot cancel its path, so its leaving does.
	var present bool
	n.EveryWall(200*time.Millisecond, func(float64) {
		was := present
		if present = path.Publishers() > 0; was && !present {
			n.Log(msg.Info, "The planner has gone.")
			setPath(msg.Path{})
		}
	})
}

// see reads the scans, and tells the planner of the obstacles in them that the map lacks.
func see(n *ros.Node, core *follow.Follower) {
	ros.Subscribe(n, "scan", ros.BestEffort(1), func(m *sensor.LaserScan) { n.Complain("scan", core.SetScan(n.Now(), convert.Scan(m))) })
	publish := ros.Advertise[*nav.GridCells](n, "~/unmapped", ros.Latched(1)).Aside()
	n.Every(100*time.Millisecond, func(now float64) {
		if unmapped, changed := core.Unmapped(); changed {
			publish(convert.UnmappedMsg(unmapped, now))
		}
	})
}

func advertiseCommands(n *ros.Node, s followconfig.Settings) func(msg.Command) {
	if !s.Stamped {
		out := ros.Advertise[*geometry.Twist](n, "cmd_vel", ros.Reliable(1))
		return func(c msg.Command) { out.Publish(convert.CommandMsg(c)) }
	}
	out := ros.Advertise[*geometry.TwistStamped](n, "cmd_vel", ros.Reliable(1))
	return func(c msg.Command) {
		out.Publish(&geometry.TwistStamped{Header: convert.HeaderMsg(s.RobotFrame, n.Now()), Twist: *convert.CommandMsg(c)})
	}
}

// driver sends the follower's commands, and is silent while it is idle so that others may drive.
type driver struct {
	node   *ros.Node
	core   *follow.Follower
	send   func(msg.Command)
	status follow.Status
}

func (d *driver) step(now float64) {
	command, status := d.core.Step(now)
	if !status.Idle {
		d.send(command)
	}
	if status.Message != d.status.Message && (status.Level != msg.Info || d.status.Level != msg.Info) {
		d.node.Log(status.Level, status.Message)
	}
	d.status = status
}

func (d *driver) diagnose(float64) []msg.Diagnostic {
	return []msg.Diagnostic{{Name: "following", Level: d.status.Level, Message: d.status.Message}}
}

// stop repeats itself for half a second, since Fast DDS drops what a base has not yet read when its publisher leaves.
func (d *driver) stop() {
	if d.status.Idle {
		return
	}
	for range 10 {
		d.send(msg.Command{})
		time.Sleep(50 * time.Millisecond)
	}
}
