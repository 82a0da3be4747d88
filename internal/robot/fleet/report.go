package fleet

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"mtvg/internal/present/markers"
	"mtvg/internal/robot/msg"
)

// faultLife is for how long a fault is shown after it last happened, and how often it is logged, in seconds.
const faultLife = 10.0

// fault is the latest error from one source.
type fault struct {
	message      string
	time, logged float64
}

func (c *Coordinator) log(level msg.Level, format string, args ...any) {
	if c.options.Log != nil {
		c.options.Log(level, fmt.Sprintf(format, args...))
	}
}

// note keeps an error, unless it is nil.
func (c *Coordinator) note(source string, err error) {
	if err == nil {
		return
	}
	f, known := c.faults[source]
	if f.time = c.now; !known || c.now-f.logged >= faultLife {
		f.logged = c.now
		c.log(msg.Warn, "%v", err)
	}
	f.message, _, _ = strings.Cut(err.Error(), "\n")
	c.faults[source] = f
}

func (c *Coordinator) hasFault(source string, within float64) bool {
	f, known := c.faults[source]
	return known && c.now-f.time < within
}

func (c *Coordinator) recentFaults() string {
	var messages []string
	for _, source := range slices.Sorted(maps.Keys(c.faults)) {
		if c.hasFault(source, faultLife) {
			messages = append(messages, c.faults[source].message)
		}
	}
	return strings.Join(messages, "; ")
}

// hint returns a sentence on the recent faults, to add to a failure that they may explain.
func (c *Coordinator) hint() string {
	if recent := c.recentFaults(); recent != "" {
		return " Note that " + recent + "."
	}
	return ""
}

// Diagnostics reports on the inputs, the mission and each robot. Call it about once a second.
func (c *Coordinator) Diagnostics(now float64) (all []msg.Diagnostic) {
	c.update(now, func() {
		inputs := msg.Diagnostic{Name: "inputs", Message: fmt.Sprintf("The map is ready. Live targets: %d.", len(c.tracker.All()))}
		if recent := c.recentFaults(); recent != "" {
			inputs.Level, inputs.Message = msg.Warn, recent
		} else if !c.atlas.hasMap() {
			inputs.Level, inputs.Message = msg.Error, "No map has arrived."
		}
		mission := msg.Diagnostic{Name: "mission", Message: "There is no mission."}
		if c.running() {
			p := c.progress()
			mission.Message, mission.Values = "The mission is under way.", [][2]string{{"met", strconv.Itoa(p.Met)}, {"remaining", strconv.Itoa(p.Remaining)}}
			if c.mission.finished {
				mission.Message = "The mission is finished, and stands for targets that come later."
			}
		}
		all = []msg.Diagnostic{inputs, mission}
		for _, id := range c.params.Robots {
			d := msg.Diagnostic{Name: "robot " + id, Level: msg.Warn, Message: "It has not been heard."}
			if r, heard := find(c.robots, id); r.Silent {
				d.Message = fmt.Sprintf("It is silent, at %.2f.", r.Position)
			} else if heard {
				d.Message, d.Values = fmt.Sprintf("It is %s.", r.State), [][2]string{{"share", strconv.Itoa(len(r.Share))}}
				if r.State != msg.RobotStuck {
					d.Level = msg.Info
				}
			}
			all = append(all, d)
		}
	})
	return all
}

// Markers brings a display up to date with the targets, the robots and their shares.
func (c *Coordinator) Markers(now float64, display *markers.Display, all bool) (changed []msg.Marker) {
	c.update(now, func() {
		s := markers.Scene{Frame: c.frame, Time: c.now, Targets: &c.tracker.Set, Met: map[string]bool{}}
		for _, t := range c.tracker.All() {
			s.Met[t.ID] = c.mission != nil && c.mission.ledger.Has(t.ID)
		}
		for _, r := range c.robots {
			shown := markers.Robot{Index: slices.Index(c.params.Robots, r.Robot), Label: r.Robot, Position: r.Position, Radius: r.Radius, Route: r.Route}
			switch {
			case r.Silent:
				shown.Label, shown.Out = r.Robot+" (silent)", true
			case r.State == msg.RobotStuck:
				shown.Label, shown.Out = r.Robot+" (stuck)", true
			case c.running():
				for _, t := range c.tasks(r, r.Share) {
					shown.Share = append(shown.Share, t.At(c.now).Position)
				}
			}
			s.Fleet = append(s.Fleet, shown)
		}
		changed = display.Update(s, all)
	})
	return changed
}
