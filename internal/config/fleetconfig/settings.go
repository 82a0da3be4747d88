package fleetconfig

import (
	"fmt"
	"slices"
	"strings"

	"mtvg/internal/config/param"
	"mtvg/internal/config/rosconfig"
	"mtvg/internal/config/targetconfig"
	"mtvg/internal/robot/fleet"
	"mtvg/internal/robot/node"
)

// Settings are those of mtvg_fleet.
type Settings struct {
	params fleet.Params
	targetconfig.Sources
	Namespaces, TargetRobots []string
	UseSimTime               bool
}

// Default returns the settings that mtvg_fleet has unless told otherwise.
func Default() Settings {
	return Settings{params: fleet.DefaultParams(), Sources: targetconfig.Default()}
}

// Table binds the parameters to s's fields.
func (s *Settings) Table() param.Table {
	table, planners := s.params.Table(), new(node.DefaultParams()).Table()
	for i, p := range table {
		if same, ok := planners.Find(p.Name); ok && p.Description == "" {
			table[i].Description = same.Description
		}
	}
	return slices.Concat(param.Table{
		param.List("robots", &s.Namespaces, "The namespaces of the robots' mtvg_node, which are their ids. The earlier has right of way."),
		param.List("target_robots", &s.TargetRobots, "Entries such as cart=r1,r2, each the only robots that may meet a target."),
	}, table, s.Sources.Table(), param.Table{rosconfig.SimTime(&s.UseSimTime)})
}

// Params returns the coordinator's parameters.
func (s *Settings) Params() (fleet.Params, error) {
	p := s.params
	p.Robots, p.MayMeet = nil, map[string][]string{}
	for _, namespace := range s.Namespaces {
		p.Robots = append(p.Robots, rosconfig.RobotID(namespace))
	}
	for _, entry := range s.TargetRobots {
		i := strings.LastIndex(entry, "=")
		if i < 1 || strings.TrimSpace(entry[i+1:]) == "" {
			return p, fmt.Errorf("parameter target_robots has %q, where it needs a target and its robots, such as cart=r1,r2", entry)
		}
		target := strings.TrimSpace(entry[:i])
		for robot := range strings.SplitSeq(entry[i+1:], ",") {
			p.MayMeet[target] = append(p.MayMeet[target], rosconfig.RobotID(robot))
		}
	}
	return p, s.Check()
}
