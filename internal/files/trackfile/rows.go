package trackfile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"mtvg/internal/files/input"
)

// maxRowBytes bounds a row, whose fields cost far more memory than their text.
const maxRowBytes = 64 << 10

var (
	errLongRow   = fmt.Errorf("the row is longer than the limit of %d KiB", maxRowBytes>>10)
	errOpenQuote = errors.New("a quotation mark is left open")
)

// rowReader splits text into rows of bounded length.
type rowReader struct {
	text   []byte
	source *io.LimitedReader
	csv    *csv.Reader
}

func newRowReader(text []byte, separator rune) *rowReader {
	source := &io.LimitedReader{R: bytes.NewReader(text)}
	reader := csv.NewReader(source)
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = separator, -1, true
	reader.LazyQuotes = true                    // for notes such as: 5" wheels
	reader.TrimLeadingSpace = separator != '\t' // with tabs it would swallow empty fields
	return &rowReader{text, source, reader}
}

// next returns a row, without space around its fields, and the number of its first line.
// The row is good until the next call. After the last one the error is io.EOF.
func (r *rowReader) next() (row []string, line int, err error) {
	const readAhead = 8 << 10
	begin := r.csv.InputOffset()
	r.source.N = maxRowBytes + readAhead
	row, err = r.csv.Read()
	text := r.text[begin:r.csv.InputOffset()]
	if len(text) > maxRowBytes {
		return nil, input.LineAt(r.text, int(begin)), errLongRow
	}
	if err != nil {
		return nil, input.LineAt(r.text, int(begin)), err
	}
	line, _ = r.csv.FieldPos(0)
	for i, field := range row {
		// An open quotation would silently swallow the rows below it.
		if strings.Contains(field, "\n") && !bytes.Contains(text, []byte(`"`+strings.ReplaceAll(field, `"`, `""`)+`"`)) {
			return nil, line, errOpenQuote
		}
		row[i] = strings.TrimSpace(field)
	}
	return row, line, nil
}

// split returns the fields of one line, or none if it is no row.
func split(line []byte, separator rune) []string {
	row, _, _ := newRowReader(line, separator).next()
	if separator == ' ' {
		return withoutEmptyEnd(row)
	}
	return row
}

func withoutEmptyEnd(row []string) []string {
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	return row
}

// cell returns a row's field, which is empty if the column is absent or the row is short.
func cell(row []string, index int) string {
	if index < 0 || index >= len(row) {
		return ""
	}
	return row[index]
}
