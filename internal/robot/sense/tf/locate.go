package tf

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mtvg/internal/robot/msg"
)

// odometry is the last pose on the topic odom.
type odometry struct {
	msg.Stamped
	arrived float64 // when its stamp was news
}

// SetOdometry stores the pose of the frame s.Child on the robot, for Locate. It ignores a pose that is
// older than the one it has.
func (t *Tree) SetOdometry(now float64, s msg.Stamped) error {
	if now == 0 {
		return nil
	}
	s, err := checked(now, s)
	if err != nil {
		return fmt.Errorf("the odometry is ignored: %w", err)
	}
	switch last := t.odometry; {
	case last == nil || s.Time > last.Time || JumpedBack(last.arrived, now):
		t.odometry = &odometry{s, now}
	case s.Time == last.Time:
		last.Stamped = s
	}
	return nil
}

// isOdom reports whether a frame is one in which a robot moves without jumps (REP 105). The links above
// such a frame are a localiser's corrections, which may come seldom.
func (t *Tree) isOdom(frame string) bool {
	return strings.Contains(frame, "odom") || t.odometry != nil && frame == t.odometry.Parent
}

// Fix is where the robot is.
type Fix struct {
	msg.Pose
	// Odom is the robot's odometry frame, and Correction the localiser's transform from there. If there
	// is no such frame below the one asked for, they are that frame and no transform.
	Odom       string
	Correction msg.Transform
}

// Locate returns the robot's pose in a frame, no older than maxAge: from the robot's frame if the
// tree has that, and else from odometry.
func (t *Tree) Locate(frame, robotFrame string, now, maxAge float64) (Fix, error) {
	fix, err := t.locateInTree(Name(frame), robotFrame, now, maxAge)
	if err == nil || t.odometry == nil {
		return fix, err
	}
	o := *t.odometry
	// The child may be a sensor. One that tf does not join to the robot's frame is taken to be that frame.
	if c, err := t.chain(o.Child, robotFrame); err == nil && o.Child != "" {
		o.Transform = o.After(c.at(o.Time))
	}
	return t.corrected(Name(frame), o.Stamped, o.arrived, now, maxAge)
}

func (t *Tree) locateInTree(frame, robotFrame string, now, maxAge float64) (Fix, error) {
	c, err := t.chain(frame, robotFrame)
	if err != nil {
		return Fix{}, err
	}
	odom := frame
	if i := slices.IndexFunc(c.source, func(l *link) bool { return t.isOdom(l.parent) }); i >= 0 {
		if below := (chain{source: c.source[:i+1]}); len(below.moving()) > 0 {
			odom, c = c.source[i].parent, below
		}
	}
	time, arrived := now, now
	for _, l := range c.moving() {
		time, arrived = min(time, l.newest()), min(arrived, l.arrived)
	}
	return t.corrected(frame, msg.Stamped{Parent: odom, Time: time, Transform: c.at(time)}, arrived, now, maxAge)
}

// corrected moves the robot's pose from its odometry frame to another. A stamp from the future does not
// make a pose last longer.
func (t *Tree) corrected(frame string, s msg.Stamped, arrived, now, maxAge float64) (Fix, error) {
	if age := now - min(s.Time, arrived); age > maxAge {
		return Fix{}, fmt.Errorf("the robot's pose is %.1f s old", age)
	}
	fix := Fix{Odom: cmp.Or(s.Parent, frame)}
	if fix.Odom != frame {
		c, err := t.chain(frame, fix.Odom)
		if err == nil {
			err = checkFresh(c.moving(), s.Time)
		}
		if err != nil {
			return Fix{}, err
		}
		fix.Correction = c.at(now)
		s.Transform = fix.Correction.After(s.Transform)
	}
	fix.Pose = msg.Pose{Time: min(s.Time, now), Position: s.Translation.Point(), Yaw: s.Rotation.Yaw()}
	return fix, nil
}

// Below reports whether a frame is another, or hangs from it.
func (t *Tree) Below(ancestor, frame string) bool {
	frames, _ := t.ancestors(Name(frame))
	return slices.Contains(frames, ancestor)
}
