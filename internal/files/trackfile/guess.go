package trackfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"mtvg/internal/files/input"
)

// The rows and columns that are looked at to see what a table's columns hold.
const previewRows, mostColumns = 2000, 32

// preview returns the first rows of the body that hold a number.
func (h *header) preview() (rows [][]string) {
	const previewBytes = 1 << 20
	reader := newRowReader(h.body, h.separator)
	for len(rows) < previewRows && reader.csv.InputOffset() < previewBytes {
		row, _, err := reader.next()
		if err != nil {
			break
		}
		if !strings.HasPrefix(row[0], "#") && slices.ContainsFunc(row, isValue) {
			rows = append(rows, slices.Clone(row))
		}
	}
	return rows
}

// profile is what the first rows show of a column.
type profile struct {
	numeric  bool // all are numbers, dates or blank
	whole    bool
	dates    bool
	distinct int
}

func newProfile(rows [][]string, index int) profile {
	p, seen := profile{numeric: true, whole: true}, map[string]bool{}
	for _, row := range rows {
		text := cell(row, index)
		if isBlank(text) {
			continue
		}
		seen[text] = true
		value, ok := looseNumber(text)
		_, _, isDate := input.Date(text)
		p.numeric, p.whole, p.dates = p.numeric && ok, p.whole && ok && !isDate && value == math.Trunc(value), p.dates || isDate
	}
	p.distinct = len(seen)
	return p
}

// guess is what a table's rows suggest of its columns.
type guess struct {
	columns     [columnCount]int
	mayBeFrames bool // the times are whole numbers, and small enough
}

// guessColumns fills in the columns that the header does not name. Nearly every data set begins with the
// time and the id, in either order, and then has x and y as its next two numbers that vary.
func (h *header) guessColumns(rows [][]string) guess {
	g := guess{columns: h.columns}
	profiles := make([]profile, min(h.width, mostColumns))
	for i := range profiles {
		profiles[i] = newProfile(rows, i)
	}
	fill := func(kind, among int, fits func(profile) bool) {
		for i := 0; i < min(among, len(profiles)) && g.columns[kind] == absent; i++ {
			if fits(profiles[i]) && !slices.Contains(g.columns[:], i) {
				g.columns[kind] = i
			}
		}
	}
	numeric := func(p profile) bool { return p.numeric }
	fill(timeColumn, h.width, func(p profile) bool { return p.dates })
	fill(idColumn, 2, func(p profile) bool { return !p.numeric })
	if h.width > 3 && g.columns[timeColumn] == absent && profiles[0].whole && (!profiles[1].whole || scatter(rows, 0) < scatter(rows, 1)) {
		fill(idColumn, 1, func(p profile) bool { return p.distinct < len(rows) })
	}
	fill(timeColumn, h.width, numeric)
	if h.width > 3 {
		fill(idColumn, 2, func(p profile) bool { return p.whole })
	}
	position := xColumn
	if g.columns[longitudeColumn] != absent || g.columns[latitudeColumn] != absent {
		position = longitudeColumn
	}
	if h.width > 4 { // there is a choice, and a height is often zero throughout
		varies := func(p profile) bool { return p.numeric && p.distinct > 1 }
		fill(position, h.width, varies)
		fill(position+1, h.width, varies)
	}
	fill(position, h.width, numeric)
	fill(position+1, h.width, numeric)
	g.mayBeFrames = g.columns[timeColumn] != absent && g.columns[timeColumn] < len(profiles) && profiles[g.columns[timeColumn]].whole
	if len(rows) > 0 {
		const mostFrames = 1e9 // a year of video; more is a time since 1970
		first, _ := looseNumber(cell(rows[0], g.columns[timeColumn]))
		g.mayBeFrames = g.mayBeFrames && first < mostFrames
	}
	return g
}

// scatter returns the mean change of the third column between rows that agree in another. It is small if that one is the id.
func scatter(rows [][]string, key int) float64 {
	last, sum, steps := map[string]float64{}, 0.0, 0.0
	for _, row := range rows {
		x, _ := looseNumber(cell(row, 2))
		if before, seen := last[cell(row, key)]; seen {
			sum, steps = sum+math.Abs(x-before), steps+1
		}
		last[cell(row, key)] = x
	}
	if steps == 0 {
		return math.Inf(1)
	}
	return sum / steps
}

// guessHeader lays out a table in which no line names the columns. It reads one that is plainly time, id, x and y,
// or time, x and y. For any other, the error shows the line that its rows suggest.
func guessHeader(file input.File, text []byte, lines []topLine, o Options) (h header, line int, err error) {
	h, found := findFirstRow(text, lines, func(row []string) bool { return len(indicesOf(row, isValue)) >= 3 })
	if !found {
		return h, 1, errors.New("found no header, and no row of numbers; a table has the columns time, id, x and y")
	}
	missing, _ := h.match(o)
	if h.titles != nil && slices.ContainsFunc(missing, func(kind int) bool { return o.Columns[Quantities[kind]] != "" }) {
		return h, h.line, h.explainMissing(missing, o)
	}
	g := h.guessColumns(h.preview())
	var choice [columnCount]string
	for kind, index := range g.columns {
		if index != absent {
			choice[kind] = h.reference(index)
		}
	}
	plain := choice == [columnCount]string{"1", "2", "3", "4"} && h.width == 4 || choice == [columnCount]string{"1", "", "2", "3"} && h.width == 3
	if plain && len(h.above) == 0 && o.Columns == nil && !g.mayBeFrames {
		h.columns = g.columns
		file.Warnf("there is no header, so the table is read as with %s; add that to the scenario if it is right", columnsToAdd(choice))
		return h, 0, nil
	}
	for _, kind := range []int{timeColumn, xColumn, yColumn} {
		choice[kind] = cmp.Or(choice[kind], "NUMBER")
	}
	frames := ""
	if g.mayBeFrames && o.Rate == 0 {
		frames = ", with rate: 25 or the like if the time counts frames"
	}
	return h, max(h.line, 1), fmt.Errorf("found no header that names time, x and y; say in the scenario which columns they are%s. The rows suggest %s",
		frames, columnsToAdd(choice))
}

// idNumbersRows reports whether the id column only counts the rows: it has whole numbers, none twice, and the time
// runs on with them or another column can be the id. A list of things that are each seen once, at one time, has true ids.
func (h *header) idNumbersRows(rows [][]string, hasOtherID bool) bool {
	const fewestRows = 3
	if p := newProfile(rows, h.columns[idColumn]); len(rows) < fewestRows || !p.whole || p.distinct < len(rows) {
		return false
	}
	by := func(kind int) func(a, b []string) int {
		return func(a, b []string) int {
			x, _ := looseNumber(cell(a, h.columns[kind]))
			y, _ := looseNumber(cell(b, h.columns[kind]))
			return cmp.Compare(x, y)
		}
	}
	rows = slices.SortedFunc(slices.Values(rows), by(idColumn))
	return newProfile(rows, h.columns[timeColumn]).distinct > 1 && (hasOtherID || slices.IsSortedFunc(rows, by(timeColumn)))
}

// dropRowNumbers takes the next best column for the id, or none, if the best only numbers the rows.
func (h *header) dropRowNumbers(file input.File, o Options) error {
	index := h.columns[idColumn]
	if index == absent || h.titles == nil || o.Columns["id"] != "" {
		return nil
	}
	without := *h
	without.titles = slices.Clone(h.titles)
	without.titles[index] = ""
	_, err := without.match(o)
	other := without.columns[idColumn]
	if !h.idNumbersRows(h.preview(), other != absent) {
		return nil
	}
	instead := "so all rows are one track"
	if other != absent {
		instead = "so " + input.Quote(h.titles[other]) + " is the id"
	}
	file.Warnf("the column %s only numbers the rows, %s; if each row is a target, add to the scenario %s",
		input.Quote(h.titles[index]), instead, columnsToAdd([columnCount]string{idColumn: h.reference(index)}))
	if err != nil {
		return err
	}
	h.rowNumbers, h.columns = h.titles[index], without.columns
	return nil
}

// likelyID returns a column that may tell tracks apart though its title does not say so: one of names or
// of whole numbers, which repeat. It prefers a title that ends in id.
func (h *header) likelyID() (index int, found bool) {
	rows := h.preview()
	index = absent
	for i := range min(h.width, mostColumns) {
		p := newProfile(rows, i)
		if slices.Contains(h.columns[:], i) || i == nanosecondsOf(h.titles, h.columns[timeColumn]) || p.numeric && !p.whole || p.distinct < 2 || p.distinct == len(rows) {
			continue
		}
		name, _ := splitUnit(cell(h.titles, i))
		switch {
		case slices.Contains(frameNames, name):
		case strings.HasSuffix(name, "id"):
			return i, true
		case index == absent:
			index = i
		}
	}
	return index, index != absent
}
