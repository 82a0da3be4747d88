package instance

import (
	"fmt"

	"mtvg/planner"
)

// Spec determines an instance: equal Specs give equal instances.
type Spec struct {
	Targets   int
	Windows   int     // for each target, as drawn
	WindowSum float64 // the sum of each target's window lengths, as drawn
	// ShortenTo, if positive, shortens the drawn windows to this sum. Those of a smaller
	// sum lie inside those of a larger one.
	ShortenTo float64
	// Split cuts each window into this many, which cover the same times.
	Split int
	Seed  uint64

	Cells      int // along each side of the map
	Resolution float64
	MaxSpeed   float64
}

// Default returns the size of the paper's example instance. The paper gives no map size or
// speed, so Cells, Resolution and MaxSpeed are this project's choice.
func Default() Spec {
	return Spec{Targets: 20, Windows: 2, WindowSum: 26, Split: 1, Seed: 1, Cells: 30, Resolution: 3.3, MaxSpeed: 4}
}

// maxCells keeps the random map's outline well inside what package space accepts.
const maxCells = 500

// Flags returns the arguments with which `mtvg generate` makes this instance.
func (s Spec) Flags() string {
	flags := fmt.Sprintf("--targets %d --windows %d --window-sum %g", s.Targets, s.Windows, s.WindowSum)
	if s.ShortenTo > 0 {
		flags += fmt.Sprintf(" --shorten-to %g", s.ShortenTo)
	}
	if s.Split > 1 {
		flags += fmt.Sprintf(" --split %d", s.Split)
	}
	return flags + fmt.Sprintf(" --seed %d --cells %d --resolution %g --max-speed %g", s.Seed, s.Cells, s.Resolution, s.MaxSpeed)
}

// check names the first field that is out of range, by its flag.
func (s Spec) check() error {
	for _, f := range []struct {
		flag             string
		value, low, high float64
	}{
		{"targets", float64(s.Targets), 1, planner.MaxTargets},
		{"windows", float64(s.Windows), 1, 1000},
		{"window-sum", s.WindowSum, 0.001, 1e6},
		{"shorten-to", s.ShortenTo, 0, s.WindowSum},
		{"split", float64(s.Split), 1, 1000},
		{"cells", float64(s.Cells), 2, maxCells},
		{"resolution", s.Resolution, 0.001, 1000},
		{"max-speed", s.MaxSpeed, 0.001, 1000},
	} {
		if !(f.value >= f.low && f.value <= f.high) {
			return fmt.Errorf("--%s is %g, but must be from %g to %g", f.flag, f.value, f.low, f.high)
		}
	}
	if total := int64(s.Targets) * int64(s.Windows) * int64(s.Split); total > planner.MaxWindows {
		return fmt.Errorf("that makes %d windows in all, but the planner takes at most %d", total, planner.MaxWindows)
	}
	return nil
}
