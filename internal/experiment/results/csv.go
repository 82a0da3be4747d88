package results

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"mtvg/internal/files/atomicfile"
	"mtvg/internal/files/input"
)

const (
	// maxBytes holds a thousand seeds of the paper's sizes twice over.
	maxBytes = 64 << 20
	// maxValue bounds every number, so that counts fit an int and axes stay drawable.
	maxValue = 1e9
)

// column binds a name in the header to a field of a Row.
type column struct {
	name  string
	field any // a pointer
}

func (r *Row) columns() []column {
	return []column{
		{"experiment", &r.Experiment}, {"targets", &r.Targets}, {"windows", &r.Windows},
		{"window_sum", &r.WindowSum}, {"seed", &r.Seed}, {"method", &r.Method}, {"outcome", &r.Outcome},
		{"limit", &r.Limit}, {"cpu", &r.CPU}, {"wall", &r.Wall}, {"finish_time", &r.FinishTime},
		{"visibility", &r.Visibility}, {"window_graph", &r.WindowGraph}, {"tree", &r.Tree},
		{"points", &r.Points}, {"graph", &r.Graph}, {"programme", &r.Programme},
		{"min_usable_fraction", &r.MinUsableFraction},
	}
}

func columnNames() []string {
	var names []string
	for _, c := range new(Row).columns() {
		names = append(names, c.name)
	}
	return names
}

// Save replaces the file, whole or not at all.
func Save(path string, t Table) error {
	return atomicfile.Write(path, t.write)
}

func (t Table) write(w io.Writer) error {
	records := [][]string{columnNames()}
	for _, row := range t.Rows() {
		var record []string
		for _, c := range row.columns() {
			record = append(record, c.format())
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// format leaves a measurement of zero empty, so that a spreadsheet does not average it in.
func (c column) format() string {
	switch field := c.field.(type) {
	case *Experiment:
		return string(*field)
	case *Method:
		return string(*field)
	case *Outcome:
		return string(*field)
	case *int:
		if *field != 0 {
			return strconv.Itoa(*field)
		}
	case *float64:
		if *field != 0 {
			return input.FormatNumber(*field)
		}
	}
	return ""
}

// Load reads what Save wrote, also after a spreadsheet has saved it again. It refuses
// whatever the next Save would lose, such as a column of notes.
func Load(path string) (Table, error) {
	text, err := input.File{Path: path}.Text(maxBytes)
	if err != nil {
		return nil, err
	}
	table, line, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s:%d: %w; mend the file, or give another --out", path, line, err)
	}
	return table, nil
}

// parse returns the table, or an error and its line.
func parse(text []byte) (Table, int, error) {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.FieldsPerRecord = -1
	if i := bytes.IndexAny(text, ",;\t|"); i >= 0 {
		reader.Comma = rune(text[i])
	}
	reader.TrimLeadingSpace = reader.Comma != '\t'
	table := Table{}
	var header []string
	for {
		record, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return table, 0, nil
		}
		if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, malformed.StartLine, malformed.Err
		}
		for i, cell := range record {
			record[i] = strings.ToLower(strings.TrimSpace(cell))
		}
		switch {
		case strings.Join(record, "") == "" || slices.Equal(record, header):
		case header == nil:
			header, err = record, checkHeader(record)
		default:
			err = table.add(header, record, reader.Comma != ',')
		}
		if err != nil {
			line, _ := reader.FieldPos(0)
			return nil, line, err
		}
	}
}

func checkHeader(header []string) error {
	names := columnNames()
	for i, name := range header {
		if name != "" && !slices.Contains(names, name) {
			return fmt.Errorf("the header has %s, which is not one of the results' columns and would be lost", input.Quote(name))
		}
		if name != "" && slices.Index(header, name) < i {
			return fmt.Errorf("the header has the column %s twice", name)
		}
	}
	for _, name := range names {
		if !slices.Contains(header, name) {
			return fmt.Errorf("the header lacks the column %s", name)
		}
	}
	return nil
}

func (t Table) add(header, record []string, decimalCommas bool) error {
	for i, cell := range record {
		if cell != "" && (i >= len(header) || header[i] == "") {
			return fmt.Errorf("field %d, %s, is under no column", i+1, input.Quote(cell))
		}
	}
	var row Row
	for _, c := range row.columns() {
		cell := ""
		if i := slices.Index(header, c.name); i < len(record) {
			cell = record[i]
		}
		if decimalCommas {
			cell = strings.Replace(cell, ",", ".", 1)
		}
		if err := c.set(cell); err != nil {
			return fmt.Errorf("%s is %s, but %w", c.name, input.Quote(cell), err)
		}
	}
	if err := row.check(); err != nil {
		return err
	}
	if earlier, ok := t[row.Key]; ok && earlier != row {
		return fmt.Errorf("an earlier row has other results for %s on the same instance", row.Method)
	}
	t[row.Key] = row
	return nil
}

func (c column) set(cell string) error {
	switch field := c.field.(type) {
	case *Experiment:
		return choose(field, cell, Lengths, Windows)
	case *Method:
		return choose(field, cell, Methods()...)
	case *Outcome:
		return choose(field, cell, Done, Timeout, Infeasible)
	}
	if cell == "" {
		return nil
	}
	value, ok := input.Number(cell)
	if !ok || value < 0 || value > maxValue {
		return fmt.Errorf("must be a number from 0 to %.0f", maxValue)
	}
	switch field := c.field.(type) {
	case *float64:
		*field = value
	case *int:
		*field = int(value)
		if value != math.Trunc(value) {
			return errors.New("must be a whole number")
		}
	}
	return nil
}

func choose[T ~string](field *T, cell string, choices ...T) error {
	if *field = T(cell); !slices.Contains(choices, *field) {
		return fmt.Errorf("must be one of %q", choices)
	}
	return nil
}
