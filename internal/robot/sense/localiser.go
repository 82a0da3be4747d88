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
	// Pose and Velocity are as Update last found them, and zero if it failed. A jump of the localiser
	// does not show in Velocity.
	Pose     msg.Pose
	Velocity orb.Point
	// Odom and Correction are those of the last tf.Fix. They outlast a failure.
	Odom       string
	Correction msg.Transform
	// Error is the standard deviation of Pose on each axis, as far as the localiser's jumps show it.
	Error float64

	anchor msg.Pose // from which the velocity is being measured
	jumps  Scatter
}

// Update locates the robot in a frame, or says why it cannot.
func (l *Localiser) Update(now float64, frame string, m Mount) error {
	fix, err := l.Locate(frame, m.RobotFrame, now, m.PoseTimeout)
	if err != nil {
		l.Pose, l.Velocity, l.anchor = msg.Pose{}, orb.Point{}, msg.Pose{}
		return err
	}
	jump := 0.0
	if fix.Odom == l.Odom && fix.Correction != l.Correction && l.anchor.Time != 0 {
		was := l.anchor.Position
		l.anchor.Position = fix.Correction.After(l.Correction.Inverse()).Apply(msg.Lift(was)).Point()
		jump = vec.Dist(was, l.anchor.Position)
	}
	l.Pose, l.Odom, l.Correction, l.Error = fix.Pose, fix.Odom, fix.Correction, l.jumps.Add(now, jump)
	if span := fix.Time - l.anchor.Time; span >= velocitySpan {
		l.Velocity = orb.Point{}
		if l.anchor.Time != 0 {
			l.Velocity = vec.Scale(vec.Sub(fix.Position, l.anchor.Position), 1/span)
		}
		l.anchor = fix.Pose
	}
	return nil
}

// Forget drops the robot's motion, and keeps the frames.
func (l *Localiser) Forget() { *l = Localiser{Tree: l.Tree} }
