package nodeconfig

import (
	"os"
	"path/filepath"
	"slices"

	"mtvg/internal/config/param"
	"mtvg/internal/config/rosconfig"
	"mtvg/internal/config/targetconfig"
	"mtvg/internal/robot/node"
)

// Settings are those of mtvg_node.
type Settings struct {
	node.Params
	targetconfig.Sources
	UseSimTime bool
}

// Default returns the settings that mtvg_node has unless told otherwise.
func Default() Settings {
	return Settings{Params: node.DefaultParams(), Sources: targetconfig.Default()}
}

// ForUser is Default with the user's own save_directory spelt out. A dump of the parameters then holds no
// empty string, which ros2 param load cannot take.
func ForUser() Settings {
	s := Default()
	if cache, err := os.UserCacheDir(); err == nil {
		s.SaveDirectory = filepath.Join(cache, "mtvg", "requests")
	}
	return s
}

// Table binds the parameters to s's fields.
func (s *Settings) Table() param.Table {
	return slices.Concat(s.Params.Table(), s.Sources.Table(), param.Table{rosconfig.SimTime(&s.UseSimTime)})
}
