package followconfig

import (
	"mtvg/internal/config/param"
	"mtvg/internal/config/rosconfig"
	"mtvg/internal/robot/follow"
)

// Settings are those of mtvg_follower.
type Settings struct {
	follow.Params
	UseSimTime, Stamped bool
}

// Default returns the settings that mtvg_follower has unless told otherwise.
func Default() Settings { return Settings{Params: follow.DefaultParams()} }

// Table binds the parameters to s's fields.
func (s *Settings) Table() param.Table {
	return append(s.Params.Table(), rosconfig.Stamped(&s.Stamped), rosconfig.SimTime(&s.UseSimTime))
}
