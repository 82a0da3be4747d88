package node

import (
	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/tf"
	"mtvg/internal/vec"
)

// velocitySpan is the least time over which the robot's velocity is measured, in seconds.
const velocitySpan = 0.08

// robotState is the robot as last located.
type robotState struct {
	pose     tf.Pose
	velocity orb.Point
	err      error   // why the pose is not valid now
	anchor   tf.Pose // from which the velocity is being measured
}

// AddTransforms takes the content of a message on /tf or /tf_static.
func (n *Node) AddTransforms(now float64, static bool, transforms ...tf.Stamped) {
	n.lock(now)
	defer n.unlock()
	n.fault(partRobot, "tf", n.tree.Add(n.now, static, transforms...))
}

// SetOdometry takes the robot's pose in the frame pose.Parent, for use while tf does not have it.
func (n *Node) SetOdometry(now float64, pose tf.Stamped) {
	n.lock(now)
	defer n.unlock()
	n.fault(partRobot, "odom", n.tree.SetOdometry(n.now, pose))
}

func (n *Node) locateRobot() {
	r := &n.robot
	pose, err := n.tree.Locate(n.frame, n.params.RobotFrame, n.now, n.params.PoseTimeout)
	if err != nil {
		*r = robotState{err: fail(NoTransform,
			"The robot cannot be located: %v. Start its localisation, or check robot_frame and the topic odom.%s", err, n.faults.hint(partRobot, n.now))}
		return
	}
	r.pose, r.err = pose, nil
	if span := pose.Time - r.anchor.Time; span >= velocitySpan {
		r.velocity = orb.Point{}
		if r.anchor.Time != 0 {
			r.velocity = vec.Scale(vec.Sub(pose.Position, r.anchor.Position), 1/span)
		}
		r.anchor = pose
	}
}
