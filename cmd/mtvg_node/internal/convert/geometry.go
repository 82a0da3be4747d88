package convert

import (
	"math"

	"github.com/paulmach/orb"
	builtin "rosmsgs/builtin_interfaces/msg"
	geometry "rosmsgs/geometry_msgs/msg"
	nav "rosmsgs/nav_msgs/msg"
	std "rosmsgs/std_msgs/msg"
	tf2 "rosmsgs/tf2_msgs/msg"

	"mtvg/internal/robot/msg"
)

// Seconds converts a stamp.
func Seconds(t builtin.Time) float64 { return float64(t.Sec) + float64(t.Nanosec)/1e9 }

// TimeMsg converts a time, or the nearest that a stamp can hold.
func TimeMsg(seconds float64) builtin.Time {
	if !(seconds > 0) {
		return builtin.Time{}
	}
	whole, fraction := math.Modf(min(seconds, math.MaxInt32))
	nanoseconds := int64(whole)*1e9 + int64(math.Round(fraction*1e9))
	return builtin.Time{Sec: int32(nanoseconds / 1e9), Nanosec: uint32(nanoseconds % 1e9)}
}

// HeaderMsg makes a header.
func HeaderMsg(frame string, time float64) std.Header {
	return std.Header{FrameId: frame, Stamp: TimeMsg(time)}
}

// xyz is the shape that geometry_msgs gives both points and vectors.
type xyz = geometry.Point

func vector(p xyz) msg.Vector { return msg.Vector{p.X, p.Y, p.Z} }

func vectorMsg(v msg.Vector) xyz { return xyz{X: v[0], Y: v[1], Z: v[2]} }

func pointMsg(p orb.Point) xyz { return vectorMsg(msg.Lift(p)) }

func transform(p geometry.Pose) msg.Transform {
	return msg.Transform{Translation: vector(p.Position), Rotation: msg.Quaternion(p.Orientation)}
}

func transformMsg(t msg.Transform) geometry.Pose {
	return geometry.Pose{Position: vectorMsg(t.Translation), Orientation: geometry.Quaternion(t.Rotation)}
}

func poseMsg(p msg.Pose) geometry.Pose { return transformMsg(p.Stamped("", "").Transform) }

// Transforms converts a message on /tf or /tf_static.
func Transforms(m *tf2.TFMessage) []msg.Stamped {
	return each(m.Transforms, func(t geometry.TransformStamped) msg.Stamped {
		return msg.Stamped{
			Parent: t.Header.FrameId, Child: t.ChildFrameId, Time: Seconds(t.Header.Stamp),
			Transform: transform(geometry.Pose{Position: xyz(t.Transform.Translation), Orientation: t.Transform.Rotation}),
		}
	})
}

// TransformMsg makes a message for /tf or /tf_static.
func TransformMsg(transforms ...msg.Stamped) *tf2.TFMessage {
	return &tf2.TFMessage{Transforms: each(transforms, func(t msg.Stamped) geometry.TransformStamped {
		pose := transformMsg(t.Transform)
		return geometry.TransformStamped{
			Header: HeaderMsg(t.Parent, t.Time), ChildFrameId: t.Child,
			Transform: geometry.Transform{Translation: geometry.Vector3(pose.Position), Rotation: pose.Orientation},
		}
	})}
}

// Odometry converts the pose, and drops the twist.
func Odometry(m *nav.Odometry) msg.Stamped {
	return msg.Stamped{Parent: m.Header.FrameId, Child: m.ChildFrameId, Time: Seconds(m.Header.Stamp), Transform: transform(m.Pose.Pose)}
}

// OdometryMsg makes odometry without covariance.
func OdometryMsg(pose msg.Stamped, velocity msg.Command) *nav.Odometry {
	m := &nav.Odometry{Header: HeaderMsg(pose.Parent, pose.Time), ChildFrameId: pose.Child}
	m.Pose.Pose, m.Twist.Twist = transformMsg(pose.Transform), *CommandMsg(velocity)
	return m
}

// Command converts the planar part of a twist.
func Command(m *geometry.Twist) msg.Command {
	return msg.Command{X: m.Linear.X, Y: m.Linear.Y, Turn: m.Angular.Z}
}

// CommandMsg is the inverse of Command.
func CommandMsg(c msg.Command) *geometry.Twist {
	return &geometry.Twist{Linear: geometry.Vector3{X: c.X, Y: c.Y}, Angular: geometry.Vector3{Z: c.Turn}}
}

// Path converts a timed path.
func Path(m *nav.Path) msg.Path {
	return msg.Path{Frame: m.Header.FrameId, Time: Seconds(m.Header.Stamp), Poses: each(m.Poses, func(p geometry.PoseStamped) msg.Pose {
		t := transform(p.Pose)
		return msg.Pose{Time: Seconds(p.Header.Stamp), Position: t.Translation.Point(), Yaw: t.Rotation.Yaw()}
	})}
}

// PathMsg is the inverse of Path.
func PathMsg(p msg.Path) *nav.Path {
	return &nav.Path{Header: HeaderMsg(p.Frame, p.Time), Poses: each(p.Poses, func(pose msg.Pose) geometry.PoseStamped {
		return geometry.PoseStamped{Header: HeaderMsg(p.Frame, pose.Time), Pose: poseMsg(pose)}
	})}
}

// each converts a slice, and gives nil for an empty one.
func each[From, To any](from []From, f func(From) To) []To {
	if len(from) == 0 {
		return nil
	}
	to := make([]To, len(from))
	for i, element := range from {
		to[i] = f(element)
	}
	return to
}
