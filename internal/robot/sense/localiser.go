package sense

import (
	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/tf"
	"mtvg/internal/vec"
)

// velocitySpan is the least time over which the robot's velocity is measured, in seconds.
const velocitySpan = 0.08

// Mount says where to find the robot in the tree of frames.
type Mount struct {
	RobotFrame  string
	PoseTimeout float64
}

// Localiser finds the robot among the frames. The zero Localiser is ready.
type Localiser struct {
	tf.Tree
	// Pose and Velocity are as Update last found them, and zero if it failed.
	Pose     msg.Pose
	Velocity orb.Point

	anchor msg.Pose // from which the velocity is being measured
}

// Update locates the robot in a frame, or says why it cannot.
func (l *Localiser) Update(now float64, frame string, m Mount) error {
	pose, err := l.Locate(frame, m.RobotFrame, now, m.PoseTimeout)
	if err != nil {
		l.Forget()
		return err
	}
	l.Pose = pose
	if span := pose.Time - l.anchor.Time; span >= velocitySpan {
		l.Velocity = orb.Point{}
		if l.anchor.Time != 0 {
			l.Velocity = vec.Scale(vec.Sub(pose.Position, l.anchor.Position), 1/span)
		}
		l.anchor = pose
	}
	return nil
}

// Forget drops the robot's motion, and keeps the frames.
func (l *Localiser) Forget() { *l = Localiser{Tree: l.Tree} }
