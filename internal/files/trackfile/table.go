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

	"mtvg/internal/files/input"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

// table gathers the rows below a header.
type table struct {
	*gatherer
	header
	notation
	units          units
	dateColumn     int     // that of the day, for times that lack it
	nanoColumn     int     // that of the nanoseconds, for times in whole seconds
	gaps, firstGap int     // rows without a position, and the line of the first
	zoned, unzoned witness // the first date with a time zone, and without
}

// readTable returns a table's tracks, or an error and its line.
func readTable(file input.File, text []byte, o Options) ([]Track, int, error) {
	h, line, err := findHeader(file, text, o)
	if err != nil {
		return nil, line, err
	}
	if err := h.dropRowNumbers(file, o); err != nil {
		return nil, h.line, err
	}
	u, err := h.readUnits(o)
	if err != nil {
		return nil, max(h.line, 1), err
	}
	t := &table{gatherer: newGatherer(file, o), header: h, units: u}
	tracks, line, err := t.read()
	if err == nil && !u.timeStated && !t.clock.Dates && measure(tracks).looksLikeDays() {
		file.Warnf("the times are read as a spreadsheet's day numbers; to say that they are, or with s that they are not, add to the scenario %s",
			lineToAdd("units: {time: days}"))
		u.days = true
		t = &table{gatherer: newGatherer(file, o), header: h, units: u}
		tracks, line, err = t.read()
	}
	if err != nil {
		return nil, line, err
	}
	if t.gaps > 0 {
		file.Warnf("rows without a position are left out: %d, the first on line %d", t.gaps, t.firstGap)
	}
	if advice, doubtful := t.adviseOnID(); doubtful {
		file.Warnf("%s", advice)
	}
	m := measure(tracks)
	if !u.timeStated && !u.days && !t.clock.Dates && m.couldBeDays() {
		file.Warnf("the times are read as seconds, but could be a spreadsheet's day numbers; to say that they are, or with s that they are not, "+
			"add to the scenario %s", lineToAdd("units: {time: days}"))
	}
	t.warnOfUnits(m)
	return tracks, 0, nil
}

// adviseOnID says, of a table that is read as one track, which column may be its id after all.
func (t *table) adviseOnID() (advice string, doubtful bool) {
	if t.columns[idColumn] != absent || t.Columns["id"] == NoColumn {
		return "", false
	}
	advice = "there is no id column"
	if t.rowNumbers != "" {
		advice = "the column " + input.Quote(t.rowNumbers) + " only numbers the rows"
	}
	advice += ", so all rows are one track"
	index, doubtful := t.likelyID()
	if doubtful {
		advice += fmt.Sprintf("; if they are several, add to the scenario %s, and else id: %s",
			columnsToAdd([columnCount]string{idColumn: t.reference(index)}), NoColumn)
	}
	return advice, doubtful
}

func (t *table) read() ([]Track, int, error) {
	t.dateColumn = slices.IndexFunc(t.titles, func(title string) bool { return strings.EqualFold(title, "date") })
	t.nanoColumn = nanosecondsOf(t.titles, t.columns[timeColumn])
	for rows := newRowReader(t.body, t.separator); ; {
		row, line, err := rows.next()
		if errors.Is(err, io.EOF) {
			break
		}
		line += t.line
		if err == nil {
			err = t.addRow(withoutEmptyEnd(row), line)
		}
		if err != nil {
			return nil, line, err
		}
	}
	if t.count == 0 && t.gaps > 0 {
		return nil, t.firstGap, errors.New("no row has a position")
	}
	if t.count == 0 {
		return nil, max(t.line, 1), errors.New("there are no samples below the header")
	}
	if line, err := t.check(t.separator); err != nil {
		return nil, line, err
	}
	if t.zoned.line != 0 && t.unzoned.line != 0 {
		return nil, t.unzoned.line, fmt.Errorf("%s has no time zone, but %s on line %d has one; give all a zone, or none",
			input.Quote(t.unzoned.text), input.Quote(t.zoned.text), t.zoned.line)
	}
	tracks, line, err := t.tracks()
	if err != nil {
		if advice, _ := t.adviseOnID(); advice != "" {
			return nil, line, fmt.Errorf("%w: %s", err, advice)
		}
		return nil, line, fmt.Errorf("%w; remove one row, or save the times with more digits", err)
	}
	return tracks, 0, nil
}

// addRow takes one row, unless it is empty, a comment, or the header or its units again.
func (t *table) addRow(row []string, line int) error {
	position := t.position()
	x, y, id := cell(row, position[0]), cell(row, position[1]), t.fileID
	if t.columns[idColumn] != absent {
		id = cell(row, t.columns[idColumn])
	}
	switch {
	case len(row) == 0 || t.isComment(row[0], x):
		return nil
	case line == t.units.line || t.units.line != 0 && isUnit(bareUnit(x)) || x != "" && strings.EqualFold(x, cell(t.titles, position[0])):
		return nil
	case len(row) > t.width && t.titles != nil:
		return fmt.Errorf("the row has %d fields and the header %d; with decimal commas, put semicolons between the columns", len(row), t.width)
	case len(row) > t.width:
		return fmt.Errorf("the row has %d fields and the first %d", len(row), t.width)
	case id == "":
		return fmt.Errorf("the row %s has no id", input.Quote(strings.Join(row, string(t.separator))))
	}
	time, err := t.time(row, line)
	if err != nil {
		return err
	}
	if isBlank(x) || isBlank(y) {
		t.gaps, t.firstGap = t.gaps+1, cmp.Or(t.firstGap, line)
		return nil
	}
	place, err := t.place([2]string{x, y}, line)
	if err != nil {
		return err
	}
	return t.add(id, numbered{Sample: track.Sample{Time: time, Position: place}, line: line})
}

// isComment tells a comment from a row of numbers that begins with an id such as #7,
// or with a spreadsheet's error such as #REF! or ####.
func (t *table) isComment(first, x string) bool {
	rest, marked := strings.CutPrefix(first, "#")
	if !marked || rest == "" || rest[0] == ' ' || !strings.ContainsAny(x, "0123456789") {
		return marked
	}
	return t.columns[idColumn] != 0 && rest[0] != '#' && (rest[0] < 'A' || rest[0] > 'Z')
}

func (t *table) place(cells [2]string, line int) (p orb.Point, err error) {
	for axis, text := range cells {
		value, ok := t.parse(text, line)
		switch {
		case t.units.degrees && !ok:
			return p, fmt.Errorf("%s: expected decimal degrees, found %s", Quantities[longitudeColumn+axis], input.Quote(text))
		case t.units.degrees:
			p[axis] = value
		case !ok || math.Abs(value/t.units.perMetre[axis]) > space.MaxCoordinate:
			return p, fmt.Errorf("%s: expected a number within %.0f m of zero, found %s", Quantities[xColumn+axis], space.MaxCoordinate, input.Quote(text))
		default:
			p[axis] = value / t.units.perMetre[axis]
		}
	}
	if t.units.degrees {
		return t.toMetres(p)
	}
	return p, nil
}

func (t *table) time(row []string, line int) (float64, error) {
	text := cell(row, t.columns[timeColumn])
	if day := cell(row, t.dateColumn); day != "" && strings.Contains(text, ":") && !isValue(text) {
		text = day + " " + text
	}
	if seconds, clock, ok := input.Date(text); ok && !t.units.frames && math.Abs(seconds) <= input.MaxTime {
		t.clock = cmp.Or(t.clock, clock)
		if clock.Zoned {
			t.zoned.keepFirst(line, text)
		} else {
			t.unzoned.keepFirst(line, text)
		}
		return seconds, nil
	}
	value, ok := t.parse(text, line)
	seconds := value / t.units.perSecond
	if t.units.days {
		seconds = fromDays(value)
		t.clock.Dates = t.clock.Dates || value >= day1970
	}
	switch {
	case !ok && t.units.frames:
		return 0, fmt.Errorf("time: expected the number of a frame, found %s", input.Quote(text))
	case !ok:
		return 0, fmt.Errorf("time: expected seconds or a date such as 2025-01-31T09:30:00.25Z, found %s", input.Quote(text))
	case math.Abs(seconds) > input.MaxTime:
		// Since 1970, each unit has three more digits than the one before.
		unit := TimeUnits[max(1, min(int(math.Log10(math.Abs(value))-8)/3, 3))]
		return 0, fmt.Errorf("time: %s is too large for its unit; name the column time_%s, or add to the scenario %s",
			input.Quote(text), unit, lineToAdd("units: {time: %s}", unit))
	}
	if t.nanoColumn == absent || value != math.Trunc(value) {
		return seconds, nil
	}
	text = cell(row, t.nanoColumn)
	nanoseconds, ok := t.parse(text, line)
	if !ok {
		return 0, fmt.Errorf("%s: expected nanoseconds, found %s", input.Quote(t.titles[t.nanoColumn]), input.Quote(text))
	}
	if math.Abs(nanoseconds) >= 1e9 { // the column gives the whole time again
		return seconds, nil
	}
	return seconds + nanoseconds/1e9, nil
}
