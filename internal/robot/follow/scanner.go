package follow

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/robot/sense/lidar"
	"mtvg/internal/robot/sense/tf"
	"mtvg/internal/vec"
)

const (
	// scanRange is how far from the robot a scan is read, in metres, unless it needs more to stop.
	scanRange = 5.0
	// A return within bodySlack of a body's disc is that body's, and one within mapSlack of a mapped
	// obstacle is that obstacle's. In metres, beside the errors of the estimates.
	bodySlack, mapSlack = 0.12, 0.08
)

// scanner keeps the last scan, and the standing obstacles that scans have shown.
type scanner struct {
	scan    msg.Scan
	arrived float64 // when its stamp was news
	fault   error   // of the last one that was refused
	placed  bool

	points     []orb.Point   // in the odometry frame, without the bodies' own
	correction msg.Transform // with which they were last handed on
	// changedAt is the robot's pose in the odometry frame when the ranges last differed from those before.
	changedAt msg.Pose
	repeated  bool

	memory  lidar.Memory
	changed bool // since the memory was last asked for
}

func (s *scanner) take(now float64, scan msg.Scan) error {
	scan.Time = cmp.Or(scan.Time, now)
	if err := cmp.Or(lidar.Check(scan), tf.CheckStamp(now, scan.Time)); err != nil {
		s.fault = err
		return fmt.Errorf("a scan is ignored: %w", err)
	}
	if scan.Time > s.scan.Time {
		same := slices.EqualFunc(scan.Ranges, s.scan.Ranges, func(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) })
		s.repeated = same && (s.placed || s.repeated)
		s.scan, s.arrived, s.fault, s.placed = scan, now, nil, false
	}
	return nil
}

// look puts the last scan into the follower's surroundings, or says why the robot is blind.
func (f *Follower) look() error {
	s := &f.scanner
	if s.arrived == 0 || f.now-min(s.arrived, s.scan.Time) > f.params.ScanTimeout {
		if s.fault != nil {
			return fmt.Errorf("the scans cannot be used: %w", s.fault)
		}
		return errors.New("no fresh scan has come. Check the lidar and the topic scan, or set use_scan to false")
	}
	fresh := !s.placed
	if fresh {
		if err := f.placeScan(); err != nil {
			return err
		}
	}
	if fresh || s.correction != f.robot.Correction {
		s.correction = f.robot.Correction
		points := make([]orb.Point, len(s.points))
		for i, p := range s.points {
			points[i] = s.correction.Apply(msg.Lift(p)).Point()
		}
		f.around.setPoints(points)
	}
	return nil
}

// scanFrozen reports whether the robot has moved on while scans that show something have stayed the same.
func (f *Follower) scanFrozen() bool {
	s := &f.scanner
	return s.repeated && len(s.points) > 0 && vec.Dist(s.changedAt.Position, f.poses.at(s.scan.Time, f.last).Position) > stallDistance
}

func (f *Follower) placeScan() error {
	s, p := &f.scanner, f.params
	mount, err := f.robot.Latest(p.RobotFrame, cmp.Or(s.scan.Frame, p.RobotFrame), f.now)
	if err != nil {
		return fmt.Errorf("the scan cannot be placed: %w. Publish the lidar's transform", err)
	}
	s.placed = true
	robot := f.poses.at(s.scan.Time, f.last)
	if !s.repeated {
		s.changedAt = robot
	}
	correction := f.robot.Correction
	view := lidar.View{Scan: s.scan, Sensor: correction.After(robot.Stamped("", "").After(mount.Transform))}
	centre := correction.Apply(msg.Lift(robot.Position)).Point()
	const chassis = 0.9 // share of the radius within which the lidar sees the robot itself
	known := []sense.Disc{{Centre: centre, Radius: chassis * p.RobotRadius}}
	for _, b := range f.bodiesAt(s.scan.Time) {
		known = append(known, sense.Disc{Centre: b.Position, Radius: b.Radius + bodySlack + 2*(b.PositionError+f.poses.error)})
	}
	points := slices.DeleteFunc(view.Points(max(scanRange, p.MaxSpeed*p.MaxSpeed/p.MaxAccel+p.RobotRadius)), func(q orb.Point) bool {
		return slices.ContainsFunc(known, func(d sense.Disc) bool { return planar.DistanceSquared(q, d.Centre) < d.Radius*d.Radius })
	})
	slack := mapSlack + 3*f.poses.error
	if s.memory.Update(view, points, func(q orb.Point) bool { return f.around.world.SolidClearance(q, q, slack) < slack }) {
		s.changed = true
	}
	back := correction.Inverse()
	for i, q := range points {
		points[i] = back.Apply(msg.Lift(q)).Point()
	}
	s.points = points
	return nil
}
