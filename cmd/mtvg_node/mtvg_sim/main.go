// Mtvg_sim is the built-in simulator as a ROS 2 node: a robot that obeys cmd_vel, its map, a noisy
// tracker and the clock. It only wires topics to the package sim. See docs/ros.md.
package main

import (
	"context"
	"fmt"
	"time"

	"github.com/paulmach/orb"
	geometry "rosmsgs/geometry_msgs/msg"
	mtvg "rosmsgs/mtvg_msgs/msg"
	nav "rosmsgs/nav_msgs/msg"
	rosgraph "rosmsgs/rosgraph_msgs/msg"
	sensor "rosmsgs/sensor_msgs/msg"
	tf2 "rosmsgs/tf2_msgs/msg"
	visualization "rosmsgs/visualization_msgs/msg"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/cmd/mtvg_node/internal/ros"
	"mtvg/internal/config/simconfig"
	"mtvg/internal/present/markers"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sim"
)

const (
	// step is the simulated time between two poses, in seconds. It divides the tracker's period and
	// the follower's usual one.
	step           = 0.025
	stepsPerReport = int(sim.TrackerPeriod / step)

	mapFrame, odomFrame, robotFrame = "map", "odom", "base_link"
)

func main() { ros.Main("mtvg_sim", simconfig.Default(), setup) }

// simulator steps a world and publishes it.
type simulator struct {
	node      *ros.Node
	clock     ros.Publisher[*rosgraph.Clock]
	tf        ros.Publisher[*tf2.TFMessage]
	odometry  ros.Publisher[*nav.Odometry]
	targets   ros.Publisher[*mtvg.TrackedTargetArray]
	obstacles ros.Publisher[*mtvg.TrackedTargetArray]
	scan      ros.Publisher[*sensor.LaserScan]
	meetings  ros.Publisher[*mtvg.Meeting]
	contacts  ros.Publisher[*mtvg.Meeting]
	markers   ros.Publisher[*visualization.MarkerArray]

	world      *sim.World
	settings   simconfig.Settings
	command    msg.Command
	commandAge float64
	steps, met int
	touched    []orb.Point
	scenario   sim.Scenario
}

func setup(n *ros.Node, settings simconfig.Settings) (func(simconfig.Settings) error, error) {
	scenario, err := load(settings.Scenario)
	if err != nil {
		return nil, err
	}
	world, err := sim.NewWorld(scenario, uint64(settings.Seed), settings.Noise)
	if err != nil {
		return nil, err
	}
	ros.Advertise[*nav.OccupancyGrid](n, "map", ros.Latched(1)).Publish(convert.MapMsg(world.Map(mapFrame)))
	if settings.MapOnly {
		return func(simconfig.Settings) error { return nil }, nil
	}
	s := &simulator{
		node: n, world: world, settings: settings, scenario: scenario,
		clock:     ros.Advertise[*rosgraph.Clock](n, "/clock", ros.Reliable(1)),
		tf:        ros.Advertise[*tf2.TFMessage](n, "/tf", ros.Reliable(100)),
		odometry:  ros.Advertise[*nav.Odometry](n, "odom", ros.Reliable(10)),
		targets:   ros.Advertise[*mtvg.TrackedTargetArray](n, "targets", ros.Reliable(10)),
		obstacles: ros.Advertise[*mtvg.TrackedTargetArray](n, "moving_obstacles", ros.Reliable(10)),
		scan:      ros.Advertise[*sensor.LaserScan](n, "scan", ros.Reliable(5)),
		contacts:  ros.Advertise[*mtvg.Meeting](n, "~/contacts", ros.Latched(100)),
		markers:   ros.Advertise[*visualization.MarkerArray](n, "~/markers", ros.Reliable(1)),
		meetings:  ros.Advertise[*mtvg.Meeting](n, "~/meetings", ros.Latched(max(len(scenario.Targets), 1))),
	}
	static := ros.Advertise[*tf2.TFMessage](n, "/tf_static", ros.Latched(1))
	if scenario.Sensing.PoseNoise == 0 {
		static.Publish(convert.TransformMsg(msg.Pose{}.Stamped(mapFrame, odomFrame)))
	}
	if settings.Stamped {
		ros.Subscribe(n, "cmd_vel", ros.BestEffort(1), func(m *geometry.TwistStamped) { s.obey(&m.Twist) })
	} else {
		ros.Subscribe(n, "cmd_vel", ros.BestEffort(1), s.obey)
	}
	n.Go(s.run)
	return func(settings simconfig.Settings) error {
		s.settings = settings
		return nil
	}, nil
}

func load(path string) (sim.Scenario, error) {
	if path == "" {
		return sim.Demo(), nil
	}
	return sim.Load(path)
}

func (s *simulator) obey(m *geometry.Twist) {
	s.command, s.commandAge = convert.Command(m), 0
}

// run never catches up: on a busy machine simulated time slows down with the nodes that it serves.
func (s *simulator) run(ctx context.Context) {
	for {
		began := time.Now()
		var period time.Duration
		s.node.Do(func() { period = time.Duration(s.advance() * float64(time.Second)) })
		select {
		case <-ctx.Done():
			return
		case <-time.After(period - time.Since(began)):
		}
	}
}

// advance takes a step unless paused, and returns the real seconds until the next.
func (s *simulator) advance() float64 {
	if s.settings.Speed == 0 {
		return step
	}
	if s.commandAge += step; s.commandAge > s.settings.CommandTimeout {
		s.command = msg.Command{}
	}
	s.world.Step(s.command, step)
	s.steps++
	s.publish()
	return min(step/s.settings.Speed, 1)
}

func (s *simulator) publish() {
	pose := s.world.Robot().Stamped(odomFrame, robotFrame)
	if s.scenario.Sensing.PoseNoise > 0 {
		s.tf.Publish(convert.TransformMsg(msg.Stamped{Parent: mapFrame, Child: odomFrame, Time: pose.Time, Transform: s.world.Correction()}))
	}
	s.tf.Publish(convert.TransformMsg(pose))
	s.odometry.Publish(convert.OdometryMsg(pose, s.world.Velocity()))
	s.clock.Publish(&rosgraph.Clock{Clock: convert.TimeMsg(pose.Time)})
	if s.steps%stepsPerReport == 0 {
		s.world.Track()
		if s.scan.Subscribers() > 0 {
			s.scan.Publish(convert.ScanMsg(s.world.Scan(robotFrame)))
		}
		s.publishContacts()
	}
	for seen, arrived := s.world.Report(); arrived; seen, arrived = s.world.Report() {
		s.publishReport(seen)
	}
	for _, visit := range s.world.Visits()[s.met:] {
		s.met++
		s.meetings.Publish(convert.MeetingMsg(msg.Meeting{Frame: mapFrame, Target: visit.Target, Time: visit.Time, Position: visit.Position}))
		s.node.Log(msg.Info, fmt.Sprintf("Truly met %s at %.1f s: %d of %d.", visit.Target, visit.Time, s.met, len(s.scenario.Targets)))
	}
}

func (s *simulator) publishReport(seen []msg.Observation) {
	header := convert.HeaderMsg(mapFrame, s.world.Robot().Time-s.scenario.Sensing.Latency)
	var targets, obstacles []msg.Observation
	for _, o := range seen {
		header.Stamp = convert.TimeMsg(o.Time)
		if o.Obstacle {
			obstacles = append(obstacles, o)
		} else {
			targets = append(targets, o)
		}
	}
	s.targets.Publish(convert.TargetsMsg(header, targets))
	if len(obstacles) > 0 {
		s.obstacles.Publish(convert.TargetsMsg(header, obstacles))
	}
}

func (s *simulator) publishContacts() {
	for _, c := range s.world.Contacts()[len(s.touched):] {
		s.touched = append(s.touched, c.Position)
		s.contacts.Publish(convert.MeetingMsg(msg.Meeting{Frame: mapFrame, Target: c.Body, Time: c.Time, Position: c.Position}))
		s.node.Log(msg.Warn, fmt.Sprintf("Touched %s at %.1f s, moving towards it at %.2f m/s.", c.Body, c.Time, c.Speed))
	}
	if len(s.touched) > 0 {
		s.markers.Publish(convert.MarkersMsg(markers.Contacts(mapFrame, s.touched)))
	}
}
