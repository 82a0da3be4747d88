package trackfile

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"mtvg/internal/files/input"
)

// maxTitleLines is how many lines that are not empty may stand above the header.
const maxTitleLines = 100

// absent is the index of a column that a table lacks.
const absent = -1

// header is the layout of a table.
type header struct {
	separator  rune
	titles     []string         // nil if the table has no header row
	width      int              // the most fields that a row may have
	columns    [columnCount]int // where each quantity stands in a row
	rowNumbers string           // the title of a column that is named as an id, but only numbers the rows
	line       int              // the number of the last line above the body
	above      []byte           // the text up to there
	body       []byte
}

// topLine is a line near the top of a file that is not empty.
type topLine struct {
	text       []byte
	number     int
	begin, end int // in the file's text, with the line's end
}

func topLines(text []byte) (lines []topLine, failed int, err error) {
	number, end := 0, 0
	for line := range bytes.Lines(text) {
		number, end = number+1, end+len(line)
		switch {
		case len(bytes.Trim(line, " \t,;|\n")) == 0:
		case len(line) > maxRowBytes && lines == nil:
			return nil, number, errLongRow
		case len(line) > maxRowBytes || len(lines) > maxTitleLines+2: // the header, its units and a row
			return lines, 0, nil
		default:
			lines = append(lines, topLine{bytes.TrimSuffix(line, []byte("\n")), number, end - len(line), end})
		}
	}
	return lines, 0, nil
}

func (l topLine) isComment() bool { return l.text[0] == '#' || l.text[0] == '%' }

// lead is what stands before the titles of a header in a comment, as in "# columns: time id x y".
var lead = input.Pattern(`^[#%]+( *[A-Za-z ]+: )?`)

// titles splits the line as a header.
func (l topLine) titles(separator rune) []string {
	row := split(l.text[len(lead().Find(l.text)):], separator)
	if separator == ' ' {
		return joinUnits(row)
	}
	return row
}

// findHeader finds a table's layout. An error comes with its line.
func findHeader(file input.File, text []byte, o Options) (h header, line int, err error) {
	lines, line, err := topLines(text)
	if err != nil {
		return h, line, err
	}
	if len(lines) == 0 {
		return h, 1, errors.New("the file is empty")
	}
	if o.allNumbered() {
		h, found := findFirstRow(text, lines, o.isSample)
		if !found {
			return h, 1, errors.New("no row near the top has a time and a position in the columns of tracking.columns, which count from 1")
		}
		_, err := h.match(o)
		return h, h.line + 1, err
	}
	var nearest header
	var lacks []int
	// A line of prose may name a time, x and y, so a header that has an id too comes first.
	for _, needsID := range []bool{true, false} {
		for i, l := range lines {
			for _, separator := range ",;\t| " {
				h = header{separator: separator, titles: l.titles(separator), line: l.number, above: text[:l.end], body: text[l.end:]}
				h.width = len(h.titles)
				missing, err := h.match(o)
				if len(missing) == 0 && (!needsID || h.columns[idColumn] != absent) {
					h.adoptSeparator(l, lines[i+1:])
					return h, h.line, err
				}
				// Of two lines that lack as much, the one that names more is the header, and the other a remark on it.
				nearer := lacks == nil || cmp.Or(len(lacks)-len(missing), h.namedColumns()-nearest.namedColumns()) > 0
				if h.namedColumns() >= 2 && len(missing) > 0 && nearer {
					nearest, lacks = h, missing
				}
			}
		}
	}
	if lacks != nil {
		return h, nearest.line, nearest.explainMissing(lacks, o)
	}
	return guessHeader(file, text, lines, o)
}

func (h header) namedColumns() (count int) {
	for _, index := range h.columns {
		if index != absent {
			count++
		}
	}
	return count
}

// adoptSeparator takes the separator from the rows, since a header in a comment is often written with another.
func (h *header) adoptSeparator(header topLine, below []topLine) {
	first := slices.IndexFunc(below, func(l topLine) bool { return !l.isComment() })
	if !header.isComment() || first < 0 || len(split(below[first].text, h.separator)) == h.width {
		return
	}
	for _, separator := range rowSeparators {
		if len(split(below[first].text, separator)) == h.width {
			h.separator = separator
			return
		}
	}
}

// rowSeparators are tried on rows of numbers in this order, since a comma may mark decimals.
const rowSeparators = ";\t|, "

// resembles reports whether a line has numbers in at least two of the columns in which a row of data has them.
func resembles(line, row []string) bool {
	return len(slices.DeleteFunc(indicesOf(row, isValue), func(i int) bool { return !isValue(cell(line, i)) })) >= 2
}

// findFirstRow lays out a table by its first row of data. A line above it that is as wide is its header.
func findFirstRow(text []byte, lines []topLine, isData func(row []string) bool) (h header, found bool) {
	for i, l := range lines {
		for _, h.separator = range rowSeparators {
			row := split(l.text, h.separator)
			if l.isComment() || !isData(row) {
				continue
			}
			// A first row with a bad cell is no title, and must not be passed over as one.
			for i > 0 && !lines[i-1].isComment() && resembles(split(lines[i-1].text, h.separator), row) {
				i--
			}
			l = lines[i]
			h.width, h.line, h.above, h.body = len(row), l.number-1, text[:l.begin], text[l.begin:]
			for _, top := range slices.Backward(lines[max(i-2, 0):i]) {
				titles := top.titles(h.separator)
				if len(titles) == h.width || !top.isComment() && len(titles) > h.width {
					h.titles, h.width, h.line, h.above, h.body = titles, len(titles), top.number, text[:top.end], text[top.end:]
				}
				if h.titles == nil || !slices.ContainsFunc(titles, func(title string) bool { return isUnit(bareUnit(title)) }) {
					break // else this was a row of units, and the titles may be above it
				}
			}
			return h, true
		}
	}
	return h, false
}
