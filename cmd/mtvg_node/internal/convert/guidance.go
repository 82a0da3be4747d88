package convert

import (
	"github.com/paulmach/orb"
	geometry "rosmsgs/geometry_msgs/msg"
	mtvg "rosmsgs/mtvg_msgs/msg"
	nav "rosmsgs/nav_msgs/msg"
	sensor "rosmsgs/sensor_msgs/msg"

	"mtvg/internal/robot/msg"
)

// Guidance converts the planner's heartbeat.
func Guidance(m *mtvg.Guidance) msg.Guidance {
	return msg.Guidance{
		Frame: m.Header.FrameId, Time: Seconds(m.Header.Stamp), PathTime: Seconds(m.PathStamp), PathPoses: int(m.PathPoses),
		Hold: m.Hold, GiveWay: m.GiveWay, UsesMap: m.UsesMap,
		Bodies: each(m.Bodies, func(b mtvg.Body) msg.Body {
			return msg.Body{
				ID: b.Id, Position: point(b.Position), Velocity: point(xyz(b.Velocity)), Radius: b.Radius,
				PositionError: b.PositionError, VelocityError: b.VelocityError, Age: b.Age, Braking: b.Braking,
			}
		}),
		Next: each(m.Next, rendezvous), Passing: each(m.Passing, rendezvous),
	}
}

func rendezvous(r mtvg.Rendezvous) msg.Rendezvous {
	return msg.Rendezvous{
		Target: r.Target, Position: point(r.Position), Velocity: point(xyz(r.Velocity)),
		Time: Seconds(r.Time), Earliest: Seconds(r.Earliest), Latest: Seconds(r.Latest),
		Reach: r.Reach, MeetingRadius: r.MeetingRadius, Dwell: r.Dwell, Served: r.Served,
	}
}

// GuidanceMsg is the inverse of Guidance.
func GuidanceMsg(g msg.Guidance) *mtvg.Guidance {
	return &mtvg.Guidance{
		Header: HeaderMsg(g.Frame, g.Time), PathStamp: TimeMsg(g.PathTime), PathPoses: uint32(g.PathPoses),
		Hold: g.Hold, GiveWay: g.GiveWay, UsesMap: g.UsesMap,
		Bodies: each(g.Bodies, func(b msg.Body) mtvg.Body {
			return mtvg.Body{
				Id: b.ID, Position: pointMsg(b.Position), Velocity: geometry.Vector3(pointMsg(b.Velocity)), Radius: b.Radius,
				PositionError: b.PositionError, VelocityError: b.VelocityError, Age: b.Age, Braking: b.Braking,
			}
		}),
		Next: each(g.Next, rendezvousMsg), Passing: each(g.Passing, rendezvousMsg),
	}
}

func rendezvousMsg(r msg.Rendezvous) mtvg.Rendezvous {
	return mtvg.Rendezvous{
		Target: r.Target, Position: pointMsg(r.Position), Velocity: geometry.Vector3(pointMsg(r.Velocity)),
		Time: TimeMsg(r.Time), Earliest: TimeMsg(r.Earliest), Latest: TimeMsg(r.Latest),
		Reach: r.Reach, MeetingRadius: r.MeetingRadius, Dwell: r.Dwell, Served: r.Served,
	}
}

// Scan converts a scan. The result shares the message's ranges.
func Scan(m *sensor.LaserScan) msg.Scan {
	return msg.Scan{
		Frame: m.Header.FrameId, Time: Seconds(m.Header.Stamp), AngleMin: float64(m.AngleMin), AngleIncrement: float64(m.AngleIncrement),
		RangeMin: float64(m.RangeMin), RangeMax: float64(m.RangeMax), Ranges: m.Ranges,
	}
}

// ScanMsg is the inverse of Scan.
func ScanMsg(s msg.Scan) *sensor.LaserScan {
	return &sensor.LaserScan{
		Header: HeaderMsg(s.Frame, s.Time), AngleMin: float32(s.AngleMin), AngleIncrement: float32(s.AngleIncrement),
		AngleMax: float32(s.AngleMin + s.AngleIncrement*float64(len(s.Ranges)-1)),
		RangeMin: float32(s.RangeMin), RangeMax: float32(s.RangeMax), Ranges: s.Ranges,
	}
}

// Unmapped converts the obstacles that a follower has seen.
func Unmapped(m *nav.GridCells) msg.Unmapped {
	return msg.Unmapped{Frame: m.Header.FrameId, Side: float64(max(m.CellWidth, m.CellHeight)), Centres: each(m.Cells, point)}
}

// UnmappedMsg is the inverse of Unmapped.
func UnmappedMsg(u msg.Unmapped, time float64) *nav.GridCells {
	return &nav.GridCells{Header: HeaderMsg(u.Frame, time), CellWidth: float32(u.Side), CellHeight: float32(u.Side), Cells: each(u.Centres, pointMsg)}
}

func point(p xyz) orb.Point { return vector(p).Point() }
