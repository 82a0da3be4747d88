package node

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// The parts of the node, each with a Diagnostic.
const (
	partClock    = "clock"
	partMap      = "map"
	partRobot    = "robot"
	partTargets  = "targets"
	partPlanning = "planning"
)

// faultLife is for how long a fault is shown after it last happened, and how often it is logged, in seconds.
const faultLife = 10.0

// faultLog holds the latest fault from each source of each part.
type faultLog map[[2]string]fault

type fault struct {
	message      string
	time, logged float64
}

// fault notes an error, unless it is nil.
func (n *Node) fault(part, source string, err error) {
	if err == nil {
		return
	}
	if n.faults == nil {
		n.faults = faultLog{}
	}
	f, known := n.faults[[2]string{part, source}]
	if !known || n.now-f.logged >= faultLife {
		f.logged = n.now
		n.log(Warn, "%v", err)
	}
	f.message, _, _ = strings.Cut(err.Error(), "\n")
	f.time = n.now
	n.faults[[2]string{part, source}] = f
}

// recent returns a part's recent faults as one text.
func (l faultLog) recent(part string, now float64) string {
	var messages []string
	for _, key := range slices.SortedFunc(maps.Keys(l), func(a, b [2]string) int { return cmp.Compare(a[1], b[1]) }) {
		if f := l[key]; key[0] == part && now-f.time < faultLife {
			messages = append(messages, f.message)
		}
	}
	return strings.Join(messages, "; ")
}

// hint returns a sentence on a part's recent faults, to add to a failure that they may explain.
func (l faultLog) hint(part string, now float64) string {
	if recent := l.recent(part, now); recent != "" {
		return " Note that " + recent + "."
	}
	return ""
}

// Diagnostics reports on the clock, the age of each input, and the last plan. Call it about once a second.
func (n *Node) Diagnostics(now float64) []Diagnostic {
	n.lock(now)
	defer n.unlock()
	n.refresh()
	all := []Diagnostic{n.clockReport(), n.mapReport(), n.robotReport(), n.targetsReport(), n.planningReport()}
	for i, d := range all {
		if recent := n.faults.recent(d.Name, n.now); recent != "" {
			all[i].Values = append(d.Values, [2]string{"fault", recent})
			if d.Level == Info {
				all[i].Level, all[i].Message = Warn, recent
			}
		}
	}
	return all
}

func seconds(s float64) string { return strconv.FormatFloat(s, 'f', 3, 64) }

// age is the value for an input that last came at a time, if it ever did.
func (n *Node) age(time float64, ever bool) [2]string {
	if !ever {
		return [2]string{"age (s)", "never"}
	}
	return [2]string{"age (s)", seconds(n.now - time)}
}

func (n *Node) clockReport() Diagnostic {
	d := Diagnostic{Name: partClock, Message: "The clock is running.", Values: [][2]string{{"time (s)", seconds(n.now)}}}
	switch n.now {
	case 0:
		d.Level, d.Message = Warn, "Simulated time has not begun. Publish /clock, or set use_sim_time to false."
	case n.reported:
		d.Level, d.Message = Warn, "The clock is paused."
	}
	n.reported = n.now
	return d
}

func (n *Node) mapReport() Diagnostic {
	m := n.maps
	d := Diagnostic{Name: partMap, Message: "The map is ready.", Values: [][2]string{
		n.age(m.received, m.raw != nil || m.given != nil), {"frame", n.frame},
		{"preparations", strconv.Itoa(m.preparations)}, {"preparation time (s)", seconds(m.took.Seconds())},
	}}
	if m.raw != nil {
		d.Values = append(d.Values, [2]string{"cells", fmt.Sprintf("%d x %d", m.raw.Width, m.raw.Height)})
	}
	if err := n.mapError(); err != nil {
		d.Level, d.Message = Error, err.Error()
	} else if m.err != nil {
		d.Level, d.Message = Warn, fmt.Sprintf("An older map is in use, since the newest cannot be: %v.", m.err)
	}
	return d
}

func (n *Node) robotReport() Diagnostic {
	if n.robot.err != nil {
		return Diagnostic{Name: partRobot, Level: Error, Message: n.robot.err.Error()}
	}
	return Diagnostic{Name: partRobot, Message: "The robot is located.", Values: [][2]string{
		n.age(n.robot.pose.Time, true), {"position", fmt.Sprintf("%.2f", n.robot.pose.Position)},
	}}
}

func (n *Node) targetsReport() Diagnostic {
	live := len(n.targets.All())
	d := Diagnostic{Name: partTargets, Message: fmt.Sprintf("Live targets: %d.", live), Values: [][2]string{
		n.age(n.inbox.received, n.inbox.received > 0), {"live", strconv.Itoa(live)},
		{"waiting for a transform", strconv.Itoa(len(n.inbox.waiting))},
	}}
	if live == 0 && n.now-n.inbox.received > n.params.TargetTimeout {
		d.Level, d.Message = Warn, "No tracker is publishing."
	}
	return d
}

func (n *Node) planningReport() Diagnostic {
	t, met := n.tour, 0
	if n.mission != nil {
		met = len(n.mission.met)
	}
	d := Diagnostic{Name: partPlanning, Message: cmp.Or(t.Message, "No plan has been asked for."), Values: [][2]string{
		n.age(t.Time, t.Message != ""), {"status", cmp.Or(string(t.Plan.Status), "none")}, {"code", t.Code.String()}, {"cause", t.Cause},
		{"planning time (s)", seconds(t.PlanningTime.Seconds())}, {"waiting requests", strconv.Itoa(len(n.queue))},
		{"targets met", strconv.Itoa(met)},
	}}
	if t.Code != OK && t.Code != Cancelled {
		d.Level = Warn
	}
	return d
}
