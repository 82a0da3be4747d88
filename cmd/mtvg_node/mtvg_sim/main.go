// Mtvg_sim is the built-in simulator as a ROS 2 node: robots that obey cmd_vel, their map, a noisy
// tracker and the clock. It only wires topics to the package sim. See docs/ros.md.
package main

import (
	"context"
	"fmt"
	"time"

	"github.com/paulmach/orb"
	mtvg "rosmsgs/mtvg_msgs/msg"
	nav "rosmsgs/nav_msgs/msg"
	rosgraph "rosmsgs/rosgraph_msgs/msg"
	tf2 "rosmsgs/tf2_msgs/msg"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/cmd/mtvg_node/internal/outputs"
	"mtvg/cmd/mtvg_node/internal/ros"
	"mtvg/internal/config/simconfig"
	"mtvg/internal/present/markers"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/robot/sim"
)

const (
	// step is the simulated time between two poses, in seconds. It divides the tracker's period and
	// the follower's usual one.
	step           = 0.025
	stepsPerReport = int(sim.TrackerPeriod / step)

	mapFrame = "map"
)

func main() { ros.Main("mtvg_sim", simconfig.Default(), setup) }

// simulator steps a world and publishes it.
type simulator struct {
	node      *ros.Node
	clock     ros.Publisher[*rosgraph.Clock]
	tf        ros.Publisher[*tf2.TFMessage]
	targets   ros.Publisher[*mtvg.TrackedTargetArray]
	obstacles ros.Publisher[*mtvg.TrackedTargetArray]
	meetings  ros.Publisher[*mtvg.Meeting]
	contacts  ros.Publisher[*mtvg.Meeting]

	site       sim.Site
	robots     []*robot
	settings   simconfig.Settings
	steps, met int
	touched    []orb.Point
	scenario   sim.Scenario
	display    markers.Display
}

func setup(n *ros.Node, settings simconfig.Settings) (func(simconfig.Settings) error, error) {
	scenario, err := load(settings)
	if err != nil {
		return nil, err
	}
	site, err := sim.NewSite(scenario, uint64(settings.Seed), settings.Noise)
	if err != nil {
		return nil, err
	}
	ros.Advertise[*nav.OccupancyGrid](n, "map", ros.Latched(1)).Publish(convert.MapMsg(site[0].Map(mapFrame)))
	if settings.MapOnly {
		return func(simconfig.Settings) error { return nil }, nil
	}
	s := &simulator{
		node: n, site: site, settings: settings, scenario: scenario,
		clock:     ros.Advertise[*rosgraph.Clock](n, "/clock", ros.Reliable(1)),
		tf:        ros.Advertise[*tf2.TFMessage](n, "/tf", ros.Reliable(100)),
		targets:   ros.Advertise[*mtvg.TrackedTargetArray](n, "targets", ros.Reliable(10)),
		obstacles: ros.Advertise[*mtvg.TrackedTargetArray](n, "moving_obstacles", ros.Reliable(10)),
		contacts:  ros.Advertise[*mtvg.Meeting](n, "~/contacts", ros.Latched(100)),
		meetings:  ros.Advertise[*mtvg.Meeting](n, "~/meetings", ros.Latched(max(len(scenario.Targets), 1))),
	}
	var fixed []msg.Stamped
	for _, w := range site {
		r := newRobot(n, w, settings.Stamped)
		s.robots, fixed = append(s.robots, r), append(fixed, msg.Pose{}.Stamped(mapFrame, r.odomFrame))
	}
	if static := ros.Advertise[*tf2.TFMessage](n, "/tf_static", ros.Latched(1)); scenario.Sensing.PoseNoise == 0 {
		static.Publish(convert.TransformMsg(fixed...))
	}
	outputs.Markers(n, s.markers)
	n.Go(s.run)
	return func(settings simconfig.Settings) error {
		s.settings = settings
		return nil
	}, nil
}

func load(s simconfig.Settings) (sim.Scenario, error) {
	if s.Scenario == "" {
		return sim.FleetDemo(int(s.Robots))
	}
	return sim.Load(s.Scenario)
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
	commands := make([]msg.Command, len(s.robots))
	for i, r := range s.robots {
		commands[i] = r.next(s.settings.CommandTimeout)
	}
	s.site.Step(commands, step)
	s.steps++
	s.publish()
	return min(step/s.settings.Speed, 1)
}

func (s *simulator) publish() {
	tracker, looks := s.site[0], s.steps%stepsPerReport == 0
	for _, r := range s.robots {
		if !r.Failed() {
			r.publishPose(s.tf, s.scenario.Sensing.PoseNoise > 0)
		}
	}
	s.clock.Publish(&rosgraph.Clock{Clock: convert.TimeMsg(tracker.Robot().Time)})
	if looks {
		tracker.Track()
		s.publishContacts()
	}
	for _, r := range s.robots {
		if looks && !r.Failed() && r.scan.Subscribers() > 0 {
			r.scan.Publish(convert.ScanMsg(r.Scan(r.frame)))
		}
		for _, visit := range r.Visits()[r.met:] {
			r.met++
			s.met++
			s.meetings.Publish(convert.MeetingMsg(msg.Meeting{Frame: mapFrame, Target: visit.Target, Time: visit.Time, Position: visit.Position}))
			s.node.Log(msg.Info, fmt.Sprintf("Truly met %s at %.1f s%s: %d of %d.", visit.Target, visit.Time, r.by(), s.met, len(s.scenario.Targets)))
		}
	}
	for seen, arrived := tracker.Report(); arrived; seen, arrived = tracker.Report() {
		s.publishReport(seen)
	}
}

func (s *simulator) publishReport(seen []msg.Observation) {
	header := convert.HeaderMsg(mapFrame, s.site[0].Robot().Time-s.scenario.Sensing.Latency)
	var wanted, obstacles []msg.Observation
	for _, o := range seen {
		header.Stamp = convert.TimeMsg(o.Time)
		if o.Obstacle {
			obstacles = append(obstacles, o)
		} else {
			wanted = append(wanted, o)
		}
	}
	s.targets.Publish(convert.TargetsMsg(header, wanted))
	if len(obstacles) > 0 {
		s.obstacles.Publish(convert.TargetsMsg(header, obstacles))
	}
}

func (s *simulator) publishContacts() {
	for _, r := range s.robots {
		for _, c := range r.Contacts()[r.touched:] {
			r.touched++
			s.touched = append(s.touched, c.Position)
			s.contacts.Publish(convert.MeetingMsg(msg.Meeting{Frame: mapFrame, Target: c.Body, Time: c.Time, Position: c.Position}))
			s.node.Log(msg.Warn, fmt.Sprintf("Touched %s at %.1f s%s, moving towards it at %.2f m/s.", c.Body, c.Time, r.by(), c.Speed))
		}
	}
}

func (s *simulator) markers(_ float64, all bool) []msg.Marker {
	return s.display.Update(markers.Scene{Frame: mapFrame, Targets: &targets.Set{}, Unmapped: s.scenario.Unmapped, Contacts: s.touched}, all)
}
