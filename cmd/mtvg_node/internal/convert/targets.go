package convert

import (
	"cmp"
	"math"

	geometry "rosmsgs/geometry_msgs/msg"
	mtvg "rosmsgs/mtvg_msgs/msg"
	std "rosmsgs/std_msgs/msg"
	vision "rosmsgs/vision_msgs/msg"

	"mtvg/internal/robot/msg"
)

// Observation makes the observation of a target of which only the position is known.
func Observation(id string, header std.Header, position geometry.Point) msg.Observation {
	return msg.Observation{ID: id, Frame: header.FrameId, Time: Seconds(header.Stamp), Position: vector(position)}
}

// Targets converts a tracker's report.
func Targets(m *mtvg.TrackedTargetArray) []msg.Observation {
	return each(m.Targets, func(t mtvg.TrackedTarget) msg.Observation {
		s := Observation(t.Id, m.Header, t.Position)
		s.Dwell, s.Priority = t.Dwell, t.Priority
		if t.HasVelocity {
			s.Velocity = new(vector(xyz(t.Velocity)))
		}
		s.Future = each(t.Future, func(w mtvg.Waypoint) msg.Waypoint {
			return msg.Waypoint{Time: Seconds(w.Time), Position: vector(w.Position)}
		})
		s.Open = each(t.Available, func(i mtvg.Interval) msg.Span {
			return msg.Span{Start: Seconds(i.Start), End: Seconds(i.End)}
		})
		return s
	})
}

// TargetsMsg makes the report of a tracker that knows only the present.
func TargetsMsg(header std.Header, seen []msg.Observation) *mtvg.TrackedTargetArray {
	return &mtvg.TrackedTargetArray{Header: header, Targets: each(seen, func(s msg.Observation) mtvg.TrackedTarget {
		return mtvg.TrackedTarget{Id: s.ID, Position: vectorMsg(s.Position), Dwell: s.Dwell, Priority: s.Priority}
	})}
}

// Detections converts a detector's report. Detectors differ in what they fill in: a detection's
// own frame and stamp come before the array's, and its box before its first hypothesis, unless
// the box is in the pixels of an image.
func Detections(m *vision.Detection3DArray) []msg.Observation {
	return each(m.Detections, func(d vision.Detection3D) msg.Observation {
		header := std.Header{FrameId: cmp.Or(d.Header.FrameId, m.Header.FrameId), Stamp: cmp.Or(d.Header.Stamp, m.Header.Stamp)}
		if len(d.Results) > 0 {
			if result := d.Results[0].Pose.Pose.Position; d.Bbox.Center.Position == (geometry.Point{}) || inPixels(d.Bbox, result) {
				return Observation(d.Id, header, result)
			}
		}
		o := Observation(d.Id, header, d.Bbox.Center.Position)
		o.Box = &msg.Box{Size: vector(xyz(d.Bbox.Size)), Rotation: msg.Quaternion(d.Bbox.Center.Orientation)}
		return o
	})
}

// inPixels reports whether a box is flat, and so far from its own hypothesis that it cannot be in metres.
func inPixels(box vision.BoundingBox3D, result geometry.Point) bool {
	const apart = 2 // metres
	centre := box.Center.Position
	return centre.Z == 0 && box.Size.Z == 0 && result != (geometry.Point{}) && math.Hypot(centre.X-result.X, centre.Y-result.Y) > apart
}

// NextTarget converts the planner's estimate.
func NextTarget(m *mtvg.NextTarget) msg.NextTarget {
	return msg.NextTarget{
		Frame: m.Header.FrameId, Time: Seconds(m.Header.Stamp), ID: m.Target,
		Position: vector(m.Position).Point(), Velocity: vector(xyz(m.Velocity)).Point(),
		MeetTime: Seconds(m.MeetTime), CaptureRadius: m.CaptureRadius, Dwell: m.Dwell,
	}
}

// NextTargetMsg is the inverse of NextTarget.
func NextTargetMsg(t msg.NextTarget) *mtvg.NextTarget {
	return &mtvg.NextTarget{
		Header: HeaderMsg(t.Frame, t.Time), Target: t.ID,
		Position: pointMsg(t.Position), Velocity: geometry.Vector3(pointMsg(t.Velocity)),
		MeetTime: TimeMsg(t.MeetTime), CaptureRadius: t.CaptureRadius, Dwell: t.Dwell,
	}
}
