package fleet

import (
	"fmt"
	"maps"
	"slices"

	"mtvg/internal/config/param"
	"mtvg/internal/robot/sense"
	"mtvg/planner/track"
)

// maxRobots bounds a fleet.
const maxRobots = 1000

// Params are the coordinator's settings. Table describes all but the first two.
type Params struct {
	// Robots are the ids of the fleet. The earlier has right of way.
	Robots []string
	// MayMeet lists, for some targets, the only robots that may meet them.
	MayMeet map[string][]string

	sense.Limits
	UseMap, UnknownIsFree   bool
	OccupiedThreshold       int64
	GlobalFrame             string
	Horizon                 float64
	MinGain, MinGainTime    float64
	TimeLimit               float64
	Work                    int64
	Autostart, LearnTraffic bool
}

// DefaultParams go with node.DefaultParams.
func DefaultParams() Params {
	tracks := track.Defaults()
	return Params{
		Limits: sense.Limits{TransformTimeout: 1, TargetTimeout: tracks.MaxAge, MaxTargetSpeed: 15},
		UseMap: true, OccupiedThreshold: 65, GlobalFrame: "map", Horizon: tracks.Horizon,
		MinGain: 0.15, MinGainTime: 1, TimeLimit: 0.25, LearnTraffic: true,
	}
}

// Table binds the parameters to p's fields.
func (p *Params) Table() param.Table {
	const same = "" // as the node describes it
	return param.Table{
		param.Flag("autostart", &p.Autostart, "Starts a mission once there is a map, a robot and a target, unless the robots are on one."),
		param.Number("min_gain", &p.MinGain, 0, 1,
			"A target passes to another robot only if that meets more priority, or saves this fraction of the time left."),
		param.Number("min_gain_time", &p.MinGainTime, 0, 3600, "That saving must also be this long, in s."),
		param.Number("time_limit", &p.TimeLimit, 0.001, 3600, "Longest search for the shares, in s."),
		param.Number("work_limit", &p.Work, 0, 1e15, same),
		param.Number("reach", &p.Reach, 0, 100, same),
		param.Number("target_radius", &p.TargetRadius, 0, 100, same),
		param.Flag("use_map", &p.UseMap, same),
		param.Number("occupied_threshold", &p.OccupiedThreshold, 1, 100, same),
		param.Flag("unknown_is_free", &p.UnknownIsFree, same),
		param.Text("global_frame", &p.GlobalFrame, same),
		param.Number("transform_timeout", &p.TransformTimeout, 0, 10, same),
		param.Number("horizon", &p.Horizon, 0.1, 86400, same),
		param.Number("target_timeout", &p.TargetTimeout, 0.01, 86400, same),
		param.Number("max_target_speed", &p.MaxTargetSpeed, 0.01, 1000, same),
		param.Flag("learn_traffic", &p.LearnTraffic, same),
	}
}

func (p *Params) check() error {
	if len(p.Robots) == 0 || len(p.Robots) > maxRobots {
		return fmt.Errorf("parameter robots must name from 1 to %d robots, not %d", maxRobots, len(p.Robots))
	}
	for i, id := range p.Robots {
		if slices.Contains(p.Robots[:i], id) {
			return fmt.Errorf("parameter robots names %q twice", id)
		}
	}
	for _, target := range slices.Sorted(maps.Keys(p.MayMeet)) {
		for _, id := range p.MayMeet[target] {
			if !slices.Contains(p.Robots, id) {
				return fmt.Errorf("target %q is to be met by %q, which is not one of the robots %q", target, id, p.Robots)
			}
		}
	}
	return p.Table().Check()
}

// tuning holds seconds, unless it says otherwise.
var tuning = struct {
	listen, period, orphan, bar, patience float64
	margins, standoff, escape             float64
}{
	listen:   1.5, // a new coordinator hears the robots out: ledger.FullPeriod, and time for its own tracks to settle
	period:   0.5, // between two searches while nothing happens; a cart moves about its own size
	orphan:   0.4, // a target waits this long for a search, and then goes to the nearest robot: what is left of 2 s once a robot counts as stuck
	bar:      2,   // a target that a robot has declined is kept from it this long, and a period more for each robot, so that all get a turn
	patience: 15,  // a mission does not end without a robot that has been stuck for less

	margins:  0.1, // metres by which the radii of two robots' plans exceed their true ones, as the docs advise
	standoff: 0.4, // metres: the usual capture_radius, from within which a target by a wall is met
	escape:   0.5, // metres: the node's default
}
