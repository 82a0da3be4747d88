package simconfig

import (
	"mtvg/internal/config/param"
	"mtvg/internal/config/rosconfig"
	"mtvg/internal/robot/sim"
)

// Settings are those of mtvg_sim.
type Settings struct {
	Scenario                     string
	Seed, Robots                 int64
	Noise, Speed, CommandTimeout float64
	Stamped, MapOnly             bool
}

// Default returns the settings that mtvg_sim has unless told otherwise.
func Default() Settings {
	return Settings{Seed: 1, Robots: 1, Noise: sim.DefaultNoise, Speed: 1, CommandTimeout: 0.5}
}

// Table binds the parameters to s's fields.
func (s *Settings) Table() param.Table {
	return param.Table{
		rosconfig.AtStart(param.Text("scenario", &s.Scenario, "The scenario file that is the truth. Empty means the built-in warehouse.")),
		rosconfig.AtStart(param.Number("robots", &s.Robots, 1, sim.MaxDemoRobots, "How many robots the built-in warehouse has: r1, r2 and so on, if several.")),
		rosconfig.AtStart(param.Number("seed", &s.Seed, 0, 1e15, "Seed of the tracker's noise.")),
		rosconfig.AtStart(param.Number("noise", &s.Noise, 0, 10, "Standard deviation of the tracker's error on each axis, in m.")),
		param.Number("speed", &s.Speed, 0, 10, "Simulated seconds to a real one. 0 pauses."),
		param.Number("command_timeout", &s.CommandTimeout, 0.01, 3600, "The robot brakes if no command has come for this long, in s."),
		rosconfig.Stamped(&s.Stamped),
		rosconfig.AtStart(param.Flag("map_only", &s.MapOnly, "Publishes the map and nothing else, for use beside another simulator.")),
	}
}
