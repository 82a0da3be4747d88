package trackfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"golang.org/x/text/unicode/norm"

	"mtvg/internal/files/input"
	"mtvg/planner"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

// Limits on a track file.
const (
	maxBytes   = 64 << 20
	maxSamples = 2_000_000
	maxLines   = 2 * maxSamples // some programs leave a blank line after each row
)

// Track is one target's samples, in the order of time and with no time twice.
type Track struct {
	ID      string
	Samples []track.Sample
	Clock   input.Clock // that of the file's first time
}

// numbered is a sample and the line that it came from.
type numbered struct {
	track.Sample
	line int
}

// table gathers the rows below a header.
type table struct {
	header
	notation
	samples        map[string][]numbered
	count          int
	clock          input.Clock
	gaps, firstGap int      // rows without a position, and the line of the first
	zoned, unzoned sighting // the first date with a time zone, and without
}

// Read returns a file's tracks in the order of their ids, so that the order of the rows does not matter.
func Read(file input.File) ([]Track, error) {
	text, err := file.Text(maxBytes)
	if err != nil {
		return nil, err
	}
	if input.LineAt(text, len(text)) > maxLines {
		return nil, fmt.Errorf("%s: the file has more than the limit of %d lines", file.Path, maxLines)
	}
	t := table{samples: map[string][]numbered{}}
	if t.header, err = findHeader(file.Path, text); err != nil {
		return nil, err
	}
	tracks, line, err := t.read()
	if err != nil {
		return nil, fmt.Errorf("%s:%d: %w", file.Path, line, err)
	}
	if t.gaps > 0 {
		file.Warnf("rows without a position are left out: %d, the first on line %d", t.gaps, t.firstGap)
	}
	warnOfLookalikes(file, tracks)
	return tracks, nil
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

// read returns the tracks, or an error and its line.
func (t *table) read() ([]Track, int, error) {
	for rows := newRowReader(t.body, t.separator); ; {
		row, line, err := rows.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if line += t.line; err == nil {
			err = t.add(row, line)
		}
		if err != nil {
			return nil, line, err
		}
	}
	if t.count == 0 {
		return nil, t.line, errors.New("there are no samples below the header")
	}
	if line, err := t.check(t.separator); err != nil {
		return nil, line, err
	}
	if t.zoned.line != 0 && t.unzoned.line != 0 {
		return nil, t.unzoned.line, fmt.Errorf("%s has no time zone, but %s on line %d has one; give all a zone, or none",
			input.Quote(t.unzoned.text), input.Quote(t.zoned.text), t.zoned.line)
	}
	return t.tracks()
}

// add takes one row, unless it is empty, a comment or the header again.
func (t *table) add(row []string, line int) error {
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	var cells [columnCount]string
	for kind, c := range t.columns {
		if c.index < len(row) {
			cells[kind] = row[c.index]
		}
	}
	id := cells[idColumn]
	switch {
	case len(row) == 0 || t.isComment(row[0], cells[xColumn]) || strings.EqualFold(cells[xColumn], t.columns[xColumn].title):
		return nil
	case len(row) > t.width:
		return fmt.Errorf("the row has %d fields and the header %d; with decimal commas, put semicolons between the columns", len(row), t.width)
	case id == "":
		return fmt.Errorf("the row %s has no id", input.Quote(strings.Join(row, string(t.separator))))
	case len(id) > input.MaxIDBytes:
		return fmt.Errorf("the id is longer than the limit of %d bytes", input.MaxIDBytes)
	}

	time, err := t.time(cells[timeColumn], line)
	if err != nil {
		return err
	}
	if isBlank(cells[xColumn]) || isBlank(cells[yColumn]) {
		t.gaps, t.firstGap = t.gaps+1, cmp.Or(t.firstGap, line)
		return nil
	}
	var position orb.Point
	for axis, kind := range [...]int{xColumn, yColumn} {
		value, ok := t.parse(cells[kind], line)
		if position[axis] = value / t.columns[kind].perUnit; !ok || math.Abs(position[axis]) > space.MaxCoordinate {
			return fmt.Errorf("%s: expected a number within %.0f m of zero, found %s", columnNames[kind][0], space.MaxCoordinate, input.Quote(cells[kind]))
		}
	}

	t.samples[id] = append(t.samples[id], numbered{track.Sample{Time: time, Position: position}, line})
	if t.count++; t.count > maxSamples {
		return fmt.Errorf("the file has more than the limit of %d samples", maxSamples)
	}
	if len(t.samples) > planner.MaxTargets {
		return fmt.Errorf("the file has more than the limit of %d ids", planner.MaxTargets)
	}
	return nil
}

// isComment tells a comment from a row of numbers that begins with an id such as #7,
// or with a spreadsheet's error such as #REF! or ####.
func (t *table) isComment(first, x string) bool {
	rest, marked := strings.CutPrefix(first, "#")
	if !marked || rest == "" || rest[0] == ' ' || !strings.ContainsAny(x, "0123456789") {
		return marked
	}
	return t.columns[idColumn].index > 0 && rest[0] != '#' && (rest[0] < 'A' || rest[0] > 'Z')
}

func (t *table) time(text string, line int) (float64, error) {
	if seconds, clock, ok := input.Date(text); ok {
		t.clock = cmp.Or(t.clock, clock)
		if clock.Zoned {
			t.zoned.keepFirst(line, text)
		} else {
			t.unzoned.keepFirst(line, text)
		}
		if math.Abs(seconds) <= input.MaxTime {
			return seconds, nil
		}
	}
	value, ok := t.parse(text, line)
	seconds := value / t.columns[timeColumn].perUnit
	switch {
	case !ok:
		return 0, fmt.Errorf("time: expected seconds or a date such as 2025-01-31T09:30:00.25Z, found %s", input.Quote(text))
	case math.Abs(seconds) > input.MaxTime:
		return 0, fmt.Errorf("time: %s is too large for seconds; name the column time_ms, time_us or time_ns if it has that unit", input.Quote(text))
	}
	return seconds, nil
}

// tracks sorts the samples and drops repeated ones. Two places at one time are an error.
func (t *table) tracks() ([]Track, int, error) {
	tracks := make([]Track, 0, len(t.samples))
	for id := range t.samples {
		tracks = append(tracks, Track{ID: id, Clock: t.clock})
	}
	slices.SortFunc(tracks, func(a, b Track) int { return cmp.Compare(a.ID, b.ID) })
	for i := range tracks {
		rows := t.samples[tracks[i].ID]
		slices.SortFunc(rows, func(a, b numbered) int { return cmp.Or(cmp.Compare(a.Time, b.Time), a.line-b.line) })
		samples := make([]track.Sample, 0, len(rows))
		for k, row := range rows {
			if k == 0 || row.Time != rows[k-1].Time {
				samples = append(samples, row.Sample)
			} else if row.Position != rows[k-1].Position {
				return nil, row.line, fmt.Errorf("%s is somewhere else at the same time on line %d; remove one row, or save the times with more digits",
					input.Quote(tracks[i].ID), rows[k-1].line)
			}
		}
		tracks[i].Samples = samples
	}
	return tracks, 0, nil
}
