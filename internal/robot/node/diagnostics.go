package node

import (
	"cmp"
	"fmt"
	"strconv"

	"mtvg/internal/robot/msg"
)

// The parts of the node, each with a Diagnostic.
const (
	partClock    = "clock"
	partMap      = "map"
	partRobot    = "robot"
	partTargets  = "targets"
	partPlanning = "planning"
	partFleet    = "fleet"
)

// Diagnostics reports on the clock, the age of each input, and the last plan. Call it about once a second.
func (n *Node) Diagnostics(now float64) (all []msg.Diagnostic) {
	n.update(now, func() {
		n.refresh()
		all = []msg.Diagnostic{n.clock.report(), n.maps.report(n.clock, n.frame), n.robotReport(), n.targetsReport(), n.planningReport()}
		if n.fleet.coordinator != "" {
			all = append(all, n.fleetReport())
		}
		for i, d := range all {
			if recent := n.faults.recent(d.Name); recent != "" {
				all[i].Values = append(d.Values, [2]string{"fault", recent})
				if d.Level == msg.Info {
					all[i].Level, all[i].Message = msg.Warn, recent
				}
			}
		}
	})
	return all
}

func seconds(s float64) string { return strconv.FormatFloat(s, 'f', 3, 64) }

// age is the value for an input that last came at a time, if it ever did.
func (c *clock) age(time float64, ever bool) [2]string {
	if !ever {
		return [2]string{"age (s)", "never"}
	}
	return [2]string{"age (s)", seconds(c.now - time)}
}

func (c *clock) report() msg.Diagnostic {
	d := msg.Diagnostic{Name: partClock, Message: "The clock is running.", Values: [][2]string{{"time (s)", seconds(c.now)}}}
	switch c.now {
	case 0:
		d.Level, d.Message = msg.Warn, "Simulated time has not begun. Publish /clock, or set use_sim_time to false."
	case c.reported:
		d.Level, d.Message = msg.Warn, "The clock is paused."
	}
	c.reported = c.now
	return d
}

func (p *preparer) report(c clock, frame string) msg.Diagnostic {
	d := msg.Diagnostic{Name: partMap, Message: "The map is ready.", Values: [][2]string{
		c.age(p.received, p.Known()), {"frame", frame},
		{"preparations", strconv.Itoa(p.prepared.count)}, {"preparation time (s)", seconds(p.prepared.took.Seconds())},
	}}
	if width, height := p.Size(); width > 0 {
		d.Values = append(d.Values, [2]string{"cells", fmt.Sprintf("%d x %d", width, height)})
	}
	if err := p.check(frame); err != nil {
		d.Level, d.Message = msg.Error, err.Error()
	} else if p.err != nil {
		d.Level, d.Message = msg.Warn, fmt.Sprintf("An older map is in use, since the newest cannot be: %v.", p.err)
	}
	return d
}

func (n *Node) robotReport() msg.Diagnostic {
	if n.robotErr != nil {
		return msg.Diagnostic{Name: partRobot, Level: msg.Error, Message: n.robotErr.Error()}
	}
	return msg.Diagnostic{Name: partRobot, Message: "The robot is located.", Values: [][2]string{
		n.clock.age(n.robot.Pose.Time, true), {"position", fmt.Sprintf("%.2f", n.robot.Pose.Position)},
	}}
}

func (n *Node) targetsReport() msg.Diagnostic {
	live := len(n.tracker.All())
	d := msg.Diagnostic{Name: partTargets, Message: fmt.Sprintf("Live targets: %d.", live), Values: [][2]string{
		n.clock.age(n.tracker.Received(), n.tracker.Received() > 0), {"live", strconv.Itoa(live)},
		{"waiting for a transform", strconv.Itoa(n.tracker.Waiting())},
	}}
	switch p := n.params; {
	case p.TargetRadius > 0 && p.Reach <= p.TargetRadius+p.RobotRadius:
		d.Level, d.Message = msg.Error, fmt.Sprintf("reach is %g m, and must exceed robot_radius and target_radius together, %g m.", p.Reach, p.TargetRadius+p.RobotRadius)
	case n.trackerSilent():
		d.Level, d.Message = msg.Warn, "No tracker is publishing, so the robot may not move. A tracker that sees nothing should publish an empty list."
	case live == 0 && n.clock.now-n.tracker.Received() > p.TargetTimeout:
		d.Level, d.Message = msg.Warn, "No tracker is publishing."
	}
	return d
}

func (n *Node) planningReport() msg.Diagnostic {
	t, met := n.out.tour, 0
	if n.mission != nil {
		met = len(n.mission.met)
	}
	d := msg.Diagnostic{Name: partPlanning, Message: cmp.Or(t.Message, "No plan has been asked for."), Values: [][2]string{
		n.clock.age(t.Time, t.Message != ""), {"status", cmp.Or(string(t.Plan.Status), "none")}, {"code", t.Code.String()}, {"cause", t.Cause},
		{"planning time (s)", seconds(t.PlanningTime.Seconds())}, {"waiting requests", strconv.Itoa(len(n.queue))},
		{"targets met", strconv.Itoa(met)},
	}}
	if t.Code != msg.OK && t.Code != msg.Cancelled {
		d.Level = msg.Warn
	}
	return d
}
