package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb/planar"

	"mtvg/internal/files/input"
	"mtvg/internal/files/trackcut"
	"mtvg/internal/files/trackfile"
	"mtvg/internal/files/yamlfile"
	"mtvg/planner"
	"mtvg/planner/track"
)

const (
	// maxCutWarnings is how many of a file's tracks that were cut are named.
	maxCutWarnings = 5
	maxTrackFiles  = 1000
)

// Track is a target or a moving obstacle that is given by samples.
type Track struct {
	ID       string
	Dwell    float64
	Priority float64
	Radius   float64
	Reach    float64
	Robots   []string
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

func (s *Scenario) readTracks(paths, tracking yamlfile.Value) {
	keys := tracking.Fields("tolerance", "horizon", "max_age", "max_speed", "max_gap", "columns", "rate", "units")
	if v := keys.Get("tolerance"); v.Given() {
		s.Tracking.Tolerance = v.NotNegative()
	}
	s.Tracking.Horizon = readOrInfinite(keys.Get("horizon"), yamlfile.Value.NotNegative, s.Tracking.Horizon)
	s.Tracking.MaxAge = readOrInfinite(keys.Get("max_age"), yamlfile.Value.NotNegative, s.Tracking.MaxAge)
	limits := trackcut.Limits{
		MaxSpeed: readOrInfinite(keys.Get("max_speed"), yamlfile.Value.Positive, 0),
		MaxGap:   readOrInfinite(keys.Get("max_gap"), yamlfile.Value.Positive, 0),
	}
	options := s.readTrackOptions(keys)
	files := []yamlfile.Value{paths}
	if paths.IsList() {
		files = paths.List()
	}
	if len(files) > maxTrackFiles {
		paths.Fail("there are more than the limit of %d files", maxTrackFiles)
	}
	sources, samples := map[string]string{}, 0
	for _, path := range files {
		tracks := readNamed(path, func(file input.File) ([]Track, error) {
			recorded, err := trackfile.Read(file, options)
			return s.cutTracks(file, recorded, limits), err
		})
		for _, t := range tracks {
			if other, taken := sources[t.ID]; taken {
				path.Fail("the id %s is in %s too; give each track a name of its own", input.Quote(t.ID), input.Quote(other))
			}
			sources[t.ID], samples = path.Text(), samples+len(t.Samples)
		}
		if len(sources) > planner.MaxTargets || samples > trackfile.MaxSamples {
			path.Fail("the files together have more than the limit of %d ids or %d samples", planner.MaxTargets, trackfile.MaxSamples)
		}
		s.Tracks = append(s.Tracks, tracks...)
	}
	slices.SortFunc(s.Tracks, func(a, b Track) int { return strings.Compare(a.ID, b.ID) })
}

func (s *Scenario) readTrackOptions(tracking yamlfile.Fields) trackfile.Options {
	units := tracking.Get("units").Fields("time", "position")
	o := trackfile.Options{
		Datum:      s.Datum,
		Rate:       tracking.Get("rate").Positive(),
		TimeUnit:   units.Get("time").Choice(trackfile.TimeUnits...),
		LengthUnit: units.Get("position").Choice(trackfile.LengthUnits...),
	}
	if o.Rate > 0 && o.TimeUnit != "" {
		units.Get("time").Fail("with a rate the time column counts frames; give one or the other")
	}
	columns := tracking.Get("columns").Fields(trackfile.Quantities...)
	for _, quantity := range trackfile.Quantities {
		v := columns.Get(quantity)
		if !v.Given() {
			continue
		}
		column := strings.TrimSpace(v.Text())
		if number, err := strconv.Atoi(column); column == "" || err == nil && number < 1 {
			v.Expect("a column's title, or its number from 1")
		}
		if o.Columns == nil {
			o.Columns = map[string]string{}
		}
		o.Columns[quantity] = column
	}
	if o.Columns["x"]+o.Columns["y"] != "" && o.Columns["longitude"]+o.Columns["latitude"] != "" {
		tracking.Get("columns").Fail("give x and y, or longitude and latitude, but not both")
	}
	return o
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
		whole := Track{ID: t.ID, Samples: t.Segments[0]}
		var faults []trackcut.Fault
		for i, segment := range t.Segments {
			if i > 0 {
				whole.Samples = append(whole.Samples, segment...)
			}
			stretches, found := trackcut.Cut(segment, limits)
			whole.Stretches, faults = append(whole.Stretches, stretches...), append(faults, found...)
		}
		tracks = append(tracks, whole)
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
