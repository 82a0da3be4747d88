package trackfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"mtvg/internal/files/input"
)

// The columns that a track file needs.
const (
	timeColumn = iota
	idColumn
	xColumn
	yColumn
	columnCount
)

// maxTitleLines is how many lines that are not empty may stand above the header.
const maxTitleLines = 100

// columnNames holds the names of each column, as splitUnit gives them. The first is
// its proper name, which wins over the others.
var columnNames = [columnCount][]string{
	{"time", "t", "timestamp", "stamp", "datetime"},
	{"id", "trackid", "targetid", "objectid", "track", "target", "name"},
	{"x", "posx", "positionx", "easting"},
	{"y", "posy", "positiony", "northing"},
}

// column is where a quantity stands in a row.
type column struct {
	index   int
	title   string
	perUnit float64 // how many of its units make a second or a metre
}

// header is the layout of a table.
type header struct {
	separator rune
	columns   [columnCount]column
	width     int    // of the header row
	line      int    // its number
	body      []byte // the text below it
}

// findHeader looks for the first line that names every column, under any separator.
func findHeader(path string, text []byte) (header, error) {
	var h header
	nearest, nearestLine := []string(nil), 1 // what the most complete line lacks
	for titles := 0; len(text) > 0 && titles <= maxTitleLines; {
		var line []byte
		line, text, _ = bytes.Cut(text, []byte("\n"))
		h.line, h.body = h.line+1, text
		if len(bytes.Trim(line, " \t,;|")) == 0 {
			continue
		}
		if titles++; len(line) > maxRowBytes {
			return h, fmt.Errorf("%s:%d: %w", path, h.line, errLongRow)
		}
		for _, h.separator = range ",;\t| " {
			row, _, err := newRowReader(bytes.TrimLeft(line, "#%"), h.separator).next()
			if err != nil {
				continue
			}
			missing, err := h.match(row)
			if len(missing) == 0 {
				if err != nil {
					err = fmt.Errorf("%s:%d: %w", path, h.line, err)
				}
				return h, err
			}
			if len(missing) < columnCount-1 && (nearest == nil || len(missing) < len(nearest)) {
				nearest, nearestLine = missing, h.line
			}
		}
	}
	if nearest != nil {
		return h, fmt.Errorf("%s:%d: the header has no column named %s; it needs time, id, x and y", path, nearestLine, strings.Join(nearest, " or "))
	}
	return h, fmt.Errorf("%s:1: found no header; begin the table with a row that names its columns: time,id,x,y", path)
}

// match finds the columns in a row. The error matters only if none is missing.
func (h *header) match(row []string) (missing []string, err error) {
	h.width = len(row)
	bare := make([]string, len(row))
	for i, title := range row {
		bare[i], _ = splitUnit(title)
	}
	for kind, names := range columnNames {
		var proper, others []int
		for i, name := range bare {
			if name == names[0] {
				proper = append(proper, i)
			} else if slices.Contains(names, name) {
				others = append(others, i)
			}
		}
		found := proper
		if len(found) == 0 {
			found = others
		}
		if len(found) == 0 {
			missing = append(missing, names[0])
			continue
		}
		title := strings.TrimSpace(row[found[0]])
		_, unit := splitUnit(title)
		h.columns[kind] = column{found[0], title, perUnit(kind, unit)}
		switch {
		case len(found) > 1:
			err = fmt.Errorf("columns %d and %d could both be %s; rename one", found[0]+1, found[1]+1, names[0])
		case h.columns[kind].perUnit == 0:
			err = fmt.Errorf("the unit of column %s is not known; times are in s, ms, us or ns, and positions in m, cm or mm", input.Quote(title))
		}
	}
	return missing, err
}

// splitUnit takes a title such as "Pos X (mm)" or "pos_x_mm" apart into "posx" and "mm".
func splitUnit(title string) (name, unit string) {
	name = strings.ToLower(strings.TrimSpace(title))
	if at := strings.IndexAny(name, "(["); at >= 0 {
		name, unit = name[:at], strings.Trim(name[at:], "()[] ")
	} else if at := strings.LastIndexAny(name, "_/ "); at >= 0 && perUnit(timeColumn, name[at+1:])+perUnit(xColumn, name[at+1:]) > 0 {
		name, unit = name[:at], name[at+1:]
	}
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" \u00a0_-.", r) }), ""), unit
}

// perUnit returns how many of a unit make a second or a metre, and zero for a unit that the column cannot have.
func perUnit(kind int, unit string) float64 {
	switch {
	case unit == "" || kind == idColumn:
		return 1
	case kind == timeColumn:
		return map[string]float64{"s": 1, "sec": 1, "seconds": 1, "utc": 1, "ms": 1e3, "us": 1e6, "µs": 1e6, "ns": 1e9}[unit]
	default:
		return map[string]float64{"m": 1, "metres": 1, "meters": 1, "cm": 100, "mm": 1000}[unit]
	}
}
