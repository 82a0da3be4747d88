package trackfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"golang.org/x/text/unicode/norm"

	"mtvg/internal/files/geo"
	"mtvg/internal/files/gpx"
	"mtvg/internal/files/input"
	"mtvg/planner"
	"mtvg/planner/track"
)

// Limits on a track file.
const (
	maxBytes = 64 << 20
	// MaxSamples bounds the samples of a file.
	MaxSamples = 2_000_000
	maxLines   = 2 * MaxSamples // some programs leave a blank line after each row
)

// Track is one target's samples, in the order of time and with no time twice.
type Track struct {
	ID string
	// Segments are the parts between which the recording says that it was interrupted. A table's track has one.
	Segments [][]track.Sample
	Clock    input.Clock // that of the file's first time
}

// Read returns a file's tracks in the order of their ids, so that the order of the rows does not matter.
// It tells GPX from a table by the content.
func Read(file input.File, o Options) ([]Track, error) {
	text, err := file.Text(maxBytes)
	if err != nil {
		return nil, err
	}
	if input.LineAt(text, len(text)) > maxLines {
		return nil, fmt.Errorf("%s: the file has more than the limit of %d lines", file.Path, maxLines)
	}
	var tracks []Track
	var line int
	if gpx.Is(text) {
		var recorded []gpx.Track
		if recorded, err = gpx.Parse(file, text); err != nil {
			return nil, err
		}
		tracks, line, err = newGatherer(file, o).fromGPX(recorded)
	} else if tracks, line, err = readTable(file, text, o); err != nil && isStructured(text) {
		line, err = 1, errors.New("this is JSON or XML, but tracks are a table or GPX; polygons in GeoJSON go under the key obstacles")
	}
	if err != nil {
		return nil, fmt.Errorf("%s:%d: %w", file.Path, line, err)
	}
	warnOfLookalikes(file, tracks)
	return tracks, nil
}

// isStructured reports whether a text begins as JSON or XML does.
func isStructured(text []byte) bool {
	text = bytes.TrimSpace(text)
	return bytes.HasPrefix(text, []byte("{")) || bytes.HasPrefix(text, []byte("<?xml"))
}

// warnOfLookalikes names two ids that are probably one, such as Cart and cart, or 7 and 7.0.
func warnOfLookalikes(file input.File, tracks []Track) {
	seen := map[string]string{}
	for _, t := range tracks {
		look := strings.TrimRight(strings.TrimSuffix(strings.ToLower(norm.NFKC.String(t.ID)), ".0"), ".")
		if other, taken := seen[look]; taken {
			file.Warnf("the ids %+q and %+q look alike, and count as two targets", other, t.ID)
			return
		}
		seen[look] = t.ID
	}
}

// numbered is a sample and where in the file it came from.
type numbered struct {
	track.Sample
	line, segment int
}

// gatherer sorts samples into tracks.
type gatherer struct {
	Options
	file    input.File
	fileID  string // of a track that has no other: the file's name without its extension
	samples map[string][]numbered
	count   int
	clock   input.Clock
}

func newGatherer(file input.File, o Options) *gatherer {
	name := path.Base(file.Path)
	return &gatherer{Options: o, file: file, fileID: cmp.Or(strings.TrimSuffix(name, path.Ext(name)), name), samples: map[string][]numbered{}}
}

func (g *gatherer) add(id string, sample numbered) error {
	g.samples[id] = append(g.samples[id], sample)
	g.count++
	switch {
	case len(id) > input.MaxIDBytes:
		return fmt.Errorf("the id is longer than the limit of %d bytes", input.MaxIDBytes)
	case g.count > MaxSamples:
		return fmt.Errorf("the file has more than the limit of %d samples", MaxSamples)
	case len(g.samples) > planner.MaxTargets:
		return fmt.Errorf("the file has more than the limit of %d ids", planner.MaxTargets)
	}
	return nil
}

func (g *gatherer) toMetres(degrees orb.Point) (orb.Point, error) {
	if g.Datum == nil {
		return degrees, errors.New("the positions are in degrees; " + geo.AskForDatum(degrees))
	}
	metres, err := g.Datum.ToMetres(degrees)
	if err != nil {
		return metres, fmt.Errorf("the sample %w", err)
	}
	return metres, nil
}

// fromGPX names a track that has no name after its file. Tracks of one name are one target.
func (g *gatherer) fromGPX(recorded []gpx.Track) ([]Track, int, error) {
	g.clock = input.Clock{Dates: true, Zoned: true}
	segments := 0
	for i, t := range recorded {
		id := cmp.Or(t.Name, g.fileID)
		if t.Name == "" && len(recorded) > 1 {
			id = fmt.Sprintf("%s-%d", id, i+1)
		}
		for _, segment := range t.Segments {
			segments++
			for _, p := range segment {
				position, err := g.toMetres(p.Degrees)
				if err == nil {
					err = g.add(id, numbered{track.Sample{Time: p.Time, Position: position}, p.Line, segments})
				}
				if err != nil {
					return nil, p.Line, err
				}
			}
		}
	}
	for id, points := range g.samples {
		// A receiver that is faster than its stamps, which are whole seconds, gives several points one time.
		g.samples[id] = slices.CompactFunc(points, func(a, b numbered) bool { return a.Time == b.Time && a.segment == b.segment })
	}
	tracks, line, err := g.tracks()
	if err != nil {
		return nil, line, fmt.Errorf("%w; mend the times, or if these are two tracks, give each a name of its own", err)
	}
	return tracks, 0, nil
}

// tracks sorts the samples and drops repeated ones. Two places at one time are an error, which comes with its line.
func (g *gatherer) tracks() ([]Track, int, error) {
	var tracks []Track
	for _, id := range slices.Sorted(maps.Keys(g.samples)) {
		rows := g.samples[id]
		slices.SortFunc(rows, func(a, b numbered) int { return cmp.Or(cmp.Compare(a.Time, b.Time), a.line-b.line) })
		t := Track{ID: id, Clock: g.clock}
		samples, begun := make([]track.Sample, 0, len(rows)), map[int]bool{rows[0].segment: true}
		for k, row := range rows {
			switch {
			case k == 0:
			case row.Time == rows[k-1].Time && row.Position == rows[k-1].Position:
				continue
			case row.Time == rows[k-1].Time, row.segment != rows[k-1].segment && begun[row.segment]:
				return nil, row.line, fmt.Errorf("%s is somewhere else at the same time on line %d", input.Quote(id), rows[k-1].line)
			case row.segment != rows[k-1].segment:
				begun[row.segment] = true
				t.Segments, samples = append(t.Segments, slices.Clip(samples)), samples[len(samples):]
			}
			samples = append(samples, row.Sample)
		}
		t.Segments = append(t.Segments, samples)
		tracks = append(tracks, t)
	}
	return tracks, 0, nil
}
