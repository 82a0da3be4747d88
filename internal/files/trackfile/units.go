package trackfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/files/geo"
	"mtvg/internal/files/input"
)

const (
	secondsADay = 86_400
	// A spreadsheet's day numbers for the beginnings of 1970 and of 2100.
	day1970, day2100 = 25_569, 73_051
	fasterThanACar   = 70 // m/s; a walker in centimetres is faster
)

// units say how a table's numbers become seconds and metres.
type units struct {
	perSecond  float64    // of the time column
	perMetre   [2]float64 // of the position columns; unused for degrees
	degrees    bool
	frames     bool
	days       bool // the times are a spreadsheet's day numbers
	timeStated bool // something gave the unit of the time
	line       int  // of the row of units, if there is one
}

// position returns the columns of a position: x and y, or longitude and latitude.
func (h *header) position() [2]int {
	if h.columns[xColumn] == absent {
		return [2]int{h.columns[longitudeColumn], h.columns[latitudeColumn]}
	}
	return [2]int{h.columns[xColumn], h.columns[yColumn]}
}

// unitRow returns the row below the header, and the number of its line, if it holds units: known ones, or words where numbers belong.
func (h *header) unitRow() (row []string, line int) {
	row, line, _ = newRowReader(h.body, h.separator).next()
	isComment := strings.HasPrefix(cell(row, 0), "#")
	if h.separator == ' ' && cell(row, 0) == "#" {
		row = row[1:]
	}
	position := h.position()
	x, y, time := cell(row, position[0]), cell(row, position[1]), cell(row, h.columns[timeColumn])
	known := isUnit(bareUnit(x)) && isUnit(bareUnit(y))
	words := x != "" && !strings.ContainsAny(x+y+time, "0123456789") && !strings.EqualFold(x, cell(h.titles, position[0]))
	if known || words && !isComment && h.titles != nil {
		return row, h.line + line
	}
	return nil, 0
}

// frameRate finds the rate that some data sets state above their header.
var frameRate = input.Pattern(`(?i)\b(?:frame ?rate|fps)\s*[:=]\s*(\d+(?:\.\d+)?)(?:\s|$)`)

// readUnits takes each unit from the options, or else the column's title, or else the row of units.
func (h *header) readUnits(o Options) (u units, err error) {
	row, line := h.unitRow()
	position := h.position()
	u.line = line
	unitOf := func(index int) string {
		_, unit := splitUnit(cell(h.titles, index))
		if below := bareUnit(cell(row, index)); unit == "" && !isBlank(below) {
			return below
		}
		return unit
	}
	unknown := func(index int, key string, known []string) error {
		return fmt.Errorf("the unit %s of column %s is not known; say in the scenario which of %s it is, such as %s", input.Quote(unitOf(index)),
			input.Quote(cell(h.titles, index)), strings.Join(known, ", "), lineToAdd("units: {%s: %s}", key, known[0]))
	}

	for axis, index := range position {
		unit := cmp.Or(o.LengthUnit, unitOf(index))
		inDegrees := degreeUnit().MatchString(unit) || unit == "" && h.columns[xColumn] == absent
		u.perMetre[axis] = perMetre[cmp.Or(unit, "m")]
		if !inDegrees && (u.perMetre[axis] == 0 || h.columns[xColumn] == absent) || axis == 1 && inDegrees != u.degrees {
			if h.columns[xColumn] == absent || inDegrees || u.degrees {
				return u, fmt.Errorf("longitude and latitude must both be in degrees, and %s has the unit %s", input.Quote(cell(h.titles, index)), input.Quote(unit))
			}
			return u, unknown(index, "position", LengthUnits)
		}
		u.degrees = inDegrees
	}

	index := h.columns[timeColumn]
	name, _ := splitUnit(cell(h.titles, index))
	unit := cmp.Or(o.TimeUnit, unitOf(index))
	u.frames = o.Rate > 0 || slices.Contains(frameNames, unit) || slices.Contains(frameNames, name) && perSecond[unit] == 0
	u.perSecond, u.days, u.timeStated = perSecond[cmp.Or(unit, "s")], unit == "days" && !u.frames, unit != "" || u.frames
	switch {
	case u.frames:
		u.perSecond = o.Rate
		if stated := frameRate().FindSubmatch(h.above); stated != nil && o.Rate == 0 {
			u.perSecond, _ = input.Number(string(stated[1]))
		}
		if u.perSecond == 0 {
			return u, fmt.Errorf("the column %s counts frames; say in the scenario how many make a second, such as %s",
				input.Quote(cell(h.titles, index)), lineToAdd("rate: 25"))
		}
	case strings.HasPrefix(unit, "yyyy") || strings.HasPrefix(unit, "hh") || strings.HasPrefix(unit, "iso"):
		u.perSecond = 1
	case u.perSecond == 0:
		return u, unknown(index, "time", TimeUnits)
	}
	return u, nil
}

// fromDays converts a spreadsheet's day number. It rounds to the millisecond, which is all that a spreadsheet keeps.
// A number without a date is a time of day.
func fromDays(days float64) float64 {
	if days >= day1970 {
		days -= day1970
	}
	return math.Round(days*secondsADay*1e3) / 1e3
}

// motion is what is typical of a file's tracks, by which numbers in the wrong unit are told.
type motion struct {
	places      orb.Bound
	first, last float64 // times
	moves       int     // the steps that move
	step, speed float64 // medians; the speed is that of the steps that move, or zero if none does
}

func measure(tracks []Track) motion {
	const mostSteps = 100_000
	first := tracks[0].Segments[0][0]
	m := motion{places: first.Position.Bound(), first: first.Time, last: first.Time}
	var steps, speeds []float64
	for _, t := range tracks {
		samples := t.Segments[0]
		for i, s := range samples {
			m.places, m.first, m.last = m.places.Extend(s.Position), min(m.first, s.Time), max(m.last, s.Time)
			if i == 0 || len(steps) == mostSteps {
				continue
			}
			step := s.Time - samples[i-1].Time
			steps = append(steps, step)
			if length := planar.Distance(s.Position, samples[i-1].Position); length > 0 {
				speeds = append(speeds, length/step)
			}
		}
	}
	m.step, m.speed, m.moves = median(steps), median(speeds), len(speeds)
	return m
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// looksLikeDays reports whether the times are a spreadsheet's day numbers, or its times of day. Seconds since midnight
// lie in the same range, but as days make a track 86,400 times as fast.
func (m motion) looksLikeDays() bool {
	const fasterThanAJet, fasterThanALogger = 1000, 0.9e-3 // in m/s, and in seconds a sample
	if m.first >= day1970 && m.last < day2100 {
		return m.speed > fasterThanAJet || m.step > 0 && m.step < fasterThanALogger
	}
	return m.first > 0 && m.last < 1 && m.speed > fasterThanAJet
}

// couldBeDays reports whether the times lie among day numbers, and no likely speed shows that they are seconds.
func (m motion) couldBeDays() bool {
	return m.first >= day1970 && m.last < day2100 && (m.moves == 0 || m.speed > fasterThanACar)
}

// looksLikeDegrees reports whether positions that were read as metres are probably degrees.
func (m motion) looksLikeDegrees() bool {
	const jet = 0.003 // degrees a second
	if m.speed == 0 {
		return geo.LookLikeDegrees(m.places)
	}
	return m.speed < jet && geo.CouldBeDegrees(m.places)
}

// warnOfUnits warns of a table whose numbers are probably not the metres and seconds that they were read as.
func (t *table) warnOfUnits(m motion) {
	const enoughMoves = 3 // for a median that one jump does not decide
	position := t.position()
	switch {
	case t.units.degrees || t.LengthUnit != "":
	case m.looksLikeDegrees():
		place := m.places.Min
		if geo.LatitudeComesFirst(place, t.Datum) {
			place, position = orb.Point{place[1], place[0]}, [2]int{position[1], position[0]}
		}
		advice := "add to the scenario " + columnsToAdd([columnCount]string{longitudeColumn: t.reference(position[0]), latitudeColumn: t.reference(position[1])})
		if _, named := t.namedPosition(); named {
			advice += " in place of x and y"
		}
		if t.Datum == nil {
			advice += ", and " + geo.AskForDatum(place)
		} else {
			advice += ", so that the datum applies to them"
		}
		t.file.Warnf("x and y are read as metres, but look like degrees; if they are, %s", advice)
	case m.speed > fasterThanACar && m.moves >= enoughMoves && t.TimeUnit == "":
		unit := "cm"
		if m.speed > 6*fasterThanACar { // a run in centimetres, or a stroll in millimetres
			unit = "mm"
		}
		t.file.Warnf("the tracks move at about %.4g m/s; if their units are others, say so in the scenario, such as %s",
			m.speed, lineToAdd("units: {time: s, position: %s}", unit))
	}
}
