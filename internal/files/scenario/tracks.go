package scenario

import (
	"cmp"
	"fmt"
	"math"

	"github.com/paulmach/orb/planar"

	"mtvg/internal/files/input"
	"mtvg/internal/files/trackcut"
	"mtvg/internal/files/trackfile"
	"mtvg/internal/files/yamlfile"
	"mtvg/planner"
	"mtvg/planner/track"
)

// maxCutWarnings is how many tracks that were cut are named.
const maxCutWarnings = 5

// Track is a target or a moving obstacle that is given by samples.
type Track struct {
	ID       string
	Dwell    float64
	Priority float64
	Radius   float64
	Reach    float64
	Obstacle bool // it is not to be met, and of the numbers above only Radius counts
	// Samples are as the file has them, in the order of time with no time twice.
	Samples []track.Sample
	// Stretches are the parts of Samples that are each one motion. Between them the track is absent.
	Stretches [][]track.Sample
}

// windows fits the stretches that last beyond now. Only the last can be a history that is carried on.
func (t Track) windows(now float64, settings track.Settings) (windows []planner.Window) {
	var last track.Sample
	for i, stretch := range t.Stretches {
		last = stretch[len(stretch)-1]
		if last.Time > now || i == len(t.Stretches)-1 {
			windows = append(windows, track.Windows(stretch, now, settings)...)
		}
	}
	if windows == nil { // a window in the past lets the planner say how long it has been gone
		return []planner.Window{{Start: last.Time, End: last.Time, Position: last.Position}}
	}
	return windows
}

func (s *Scenario) readTracks(path, tracking yamlfile.Value) {
	keys := tracking.Fields("tolerance", "horizon", "max_age", "max_speed", "max_gap")
	if v := keys.Get("tolerance"); v.Given() {
		s.Tracking.Tolerance = v.NotNegative()
	}
	s.Tracking.Horizon = readOrInfinite(keys.Get("horizon"), yamlfile.Value.NotNegative, s.Tracking.Horizon)
	s.Tracking.MaxAge = readOrInfinite(keys.Get("max_age"), yamlfile.Value.NotNegative, s.Tracking.MaxAge)
	limits := trackcut.Limits{
		MaxSpeed: readOrInfinite(keys.Get("max_speed"), yamlfile.Value.Positive, 0),
		MaxGap:   readOrInfinite(keys.Get("max_gap"), yamlfile.Value.Positive, 0),
	}
	s.Tracks = readNamed(path, func(file input.File) ([]Track, error) {
		recorded, err := trackfile.Read(file)
		return s.cutTracks(file, recorded, limits), err
	})
}

// readOrInfinite reads a number that may be infinite or absent.
func readOrInfinite(v yamlfile.Value, read func(yamlfile.Value) float64, absent float64) float64 {
	switch {
	case !v.Given():
		return absent
	case isInfinite(v):
		return math.Inf(1)
	}
	return read(v)
}

func (s *Scenario) cutTracks(file input.File, recorded []trackfile.Track, limits trackcut.Limits) (tracks []Track) {
	cut := 0
	for _, t := range recorded {
		s.Clock = cmp.Or(s.Clock, t.Clock)
		stretches, faults := trackcut.Cut(t.Samples, limits)
		tracks = append(tracks, Track{ID: t.ID, Samples: t.Samples, Stretches: stretches})
		if len(faults) == 0 {
			continue
		}
		cut++
		if cut <= maxCutWarnings {
			file.Warnf("track %s %s", input.Quote(t.ID), s.describeFaults(faults))
		}
	}
	if cut > maxCutWarnings {
		file.Warnf("%d more tracks are cut at jumps or gaps", cut-maxCutWarnings)
	}
	return tracks
}

func (s *Scenario) describeFaults(faults []trackcut.Fault) string {
	f := faults[0]
	took, when := f.To.Time-f.From.Time, s.formatTime(f.From.Time)
	what, key := fmt.Sprintf("has no sample for %.5g s after the time %s", took, when), "max_gap"
	if f.Jump {
		what, key = fmt.Sprintf("jumps %.5g m in %.3g s after the time %s", planar.Distance(f.From.Position, f.To.Position), took, when), "max_speed"
	}
	what += ", so it is cut there"
	if len(faults) > 1 {
		what += fmt.Sprintf(" (%d cuts in all)", len(faults))
	}
	return what + "; if it really went straight on, raise tracking." + key
}
