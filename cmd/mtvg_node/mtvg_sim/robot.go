package main

import (
	"fmt"
	"path"

	geometry "rosmsgs/geometry_msgs/msg"
	nav "rosmsgs/nav_msgs/msg"
	sensor "rosmsgs/sensor_msgs/msg"
	tf2 "rosmsgs/tf2_msgs/msg"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/cmd/mtvg_node/internal/ros"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sim"
)

// robot is the base and the sensors of one robot. In a fleet, its topics and frames are under its id.
type robot struct {
	*sim.World
	odomFrame, frame string
	odometry         ros.Publisher[*nav.Odometry]
	scan             ros.Publisher[*sensor.LaserScan]

	command      msg.Command
	commandAge   float64
	met, touched int // how many of its meetings and contacts have been published
}

func newRobot(n *ros.Node, w *sim.World, stamped bool) *robot {
	own := func(name string) string { return path.Join(w.ID(), name) }
	r := &robot{
		World: w, odomFrame: own("odom"), frame: own("base_link"),
		odometry: ros.Advertise[*nav.Odometry](n, own("odom"), ros.Reliable(10)),
		scan:     ros.Advertise[*sensor.LaserScan](n, own("scan"), ros.Reliable(5)),
	}
	if stamped {
		ros.Subscribe(n, own("cmd_vel"), ros.BestEffort(1), func(m *geometry.TwistStamped) { r.obey(&m.Twist) })
	} else {
		ros.Subscribe(n, own("cmd_vel"), ros.BestEffort(1), r.obey)
	}
	return r
}

func (r *robot) obey(m *geometry.Twist) { r.command, r.commandAge = convert.Command(m), 0 }

// next returns the command for a step.
func (r *robot) next(timeout float64) msg.Command {
	if r.commandAge += step; r.commandAge > timeout {
		r.command = msg.Command{}
	}
	return r.command
}

// publishPose publishes the odometry, and the localiser's correction if that changes.
func (r *robot) publishPose(tf ros.Publisher[*tf2.TFMessage], corrected bool) {
	pose := r.Robot().Stamped(r.odomFrame, r.frame)
	if corrected {
		tf.Publish(convert.TransformMsg(msg.Stamped{Parent: mapFrame, Child: r.odomFrame, Time: pose.Time, Transform: r.Correction()}))
	}
	tf.Publish(convert.TransformMsg(pose))
	r.odometry.Publish(convert.OdometryMsg(pose, r.Velocity()))
}

// by returns words that name the robot, if it is one of a fleet.
func (r *robot) by() string {
	if r.ID() == "" {
		return ""
	}
	return fmt.Sprintf(" (%s)", r.ID())
}
