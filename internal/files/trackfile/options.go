package trackfile

import (
	"fmt"
	"strconv"
	"strings"

	"mtvg/internal/files/geo"
)

// Options say what a file does not. The zero Options leave everything to the file.
type Options struct {
	// Columns holds, for those of Quantities that it names, the column's title or its number from 1. The id may be NoColumn.
	Columns map[string]string
	// Rate is the number of frames a second, if the time column counts frames.
	Rate float64
	// TimeUnit and LengthUnit are among TimeUnits and LengthUnits. They replace what a header says.
	TimeUnit, LengthUnit string
	Datum                *geo.Datum
}

// NoColumn says that a table has no id, and so holds one track.
const NoColumn = "none"

// The words of Options.
var (
	Quantities  = []string{timeColumn: "time", idColumn: "id", xColumn: "x", yColumn: "y", longitudeColumn: "longitude", latitudeColumn: "latitude"}
	TimeUnits   = []string{"s", "ms", "us", "ns", "days"}
	LengthUnits = []string{"m", "cm", "mm", "ft"}
)

// The quantities that a column can hold.
const (
	timeColumn = iota
	idColumn
	xColumn
	yColumn
	longitudeColumn
	latitudeColumn
	columnCount
)

// lineToAdd ends an error with what the scenario needs under tracking.
func lineToAdd(format string, args ...any) string {
	return "tracking: {" + fmt.Sprintf(format, args...) + "}"
}

// columnsToAdd is lineToAdd for the columns that are not empty.
func columnsToAdd(columns [columnCount]string) string {
	var entries []string
	for kind, column := range columns {
		if column != "" {
			entries = append(entries, Quantities[kind]+": "+column)
		}
	}
	return lineToAdd("columns: {%s}", strings.Join(entries, ", "))
}

// number returns the index of a quantity's column, if the options give it by number.
func (o Options) number(kind int) (index int, given bool) {
	number, err := strconv.Atoi(o.Columns[Quantities[kind]])
	return number - 1, err == nil && number > 0
}

// namedPosition returns the first quantity of the pair of position columns that the options name, if they name any.
func (o Options) namedPosition() (kind int, named bool) {
	for kind := xColumn; kind < columnCount; kind += 2 {
		if o.Columns[Quantities[kind]]+o.Columns[Quantities[kind+1]] != "" {
			return kind, true
		}
	}
	return xColumn, false
}

// allNumbered reports whether the options place the time and the position without the help of a header.
func (o Options) allNumbered() bool {
	first, _ := o.namedPosition()
	_, time := o.number(timeColumn)
	_, x := o.number(first)
	_, y := o.number(first + 1)
	return time && x && y
}

// isSample reports whether a row has a time and a position in the numbered columns.
func (o Options) isSample(row []string) bool {
	first, _ := o.namedPosition()
	for _, kind := range []int{timeColumn, first, first + 1} {
		if index, _ := o.number(kind); index >= len(row) || !isValue(row[index]) && (kind == timeColumn || !isBlank(row[index])) {
			return false
		}
	}
	return true
}
