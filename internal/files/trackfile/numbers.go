package trackfile

import (
	"fmt"
	"strings"

	"mtvg/internal/files/input"
)

// witness is a cell of the table. Its line is zero if there is none.
type witness struct {
	line int
	text string
}

func (s *witness) keepFirst(line int, text string) {
	if s.line == 0 {
		*s = witness{line, text}
	}
}

// notation reads numbers with decimal points or commas, and remembers enough to tell at
// the end whether a comma, which it took for a decimal one, may have marked thousands.
type notation struct {
	point, comma witness // the first number with each decimal mark
	commaProved  bool    // some number's comma cannot mark thousands
}

func (n *notation) parse(text string, line int) (float64, bool) {
	plain := text
	if strings.ContainsFunc(text, isGroupMark) {
		plain = ungroup(strings.Map(func(r rune) rune {
			if isGroupMark(r) {
				return ' '
			}
			return r
		}, text), " ")
	}
	switch comma, point := strings.LastIndexByte(plain, ','), strings.LastIndexByte(plain, '.'); {
	case point > comma:
		n.point.keepFirst(line, text)
		plain = ungroup(plain, ",")
	case comma >= 0:
		n.comma.keepFirst(line, text)
		n.commaProved = n.commaProved || point >= 0 || ungroup(plain, ",") == plain
		plain = strings.Replace(ungroup(plain, "."), ",", ".", 1)
	}
	return input.Number(plain)
}

// check reports a table whose commas can be read in two ways. Semicolons between the
// columns are themselves a sign of decimal commas.
func (n *notation) check(separator rune) (line int, err error) {
	switch {
	case n.comma.line != 0 && n.point.line != 0:
		return n.comma.line, fmt.Errorf("%s has a comma, but %s on line %d has a point; use one decimal mark, and none for thousands",
			input.Quote(n.comma.text), input.Quote(n.point.text), n.point.line)
	case n.comma.line != 0 && !n.commaProved && separator != ';':
		return n.comma.line, fmt.Errorf("the comma in %s may mark decimals or thousands; use a decimal point, and no mark for thousands",
			input.Quote(n.comma.text))
	}
	return 0, nil
}

func isGroupMark(r rune) bool {
	return r == ' ' || r == '\'' || r == '\u00a0' || r == '\u202f' || r == '’'
}

// ungroup removes a mark from between the thousands of a number. If the mark stands
// anywhere else, the text comes back unchanged.
func ungroup(text, mark string) string {
	if !strings.Contains(text, mark) {
		return text
	}
	groups := strings.Split(text, mark)
	first := strings.TrimLeft(groups[0], "+-\u2212")
	if len(first) > 3 || len(first) != leadingDigits(first) || first == "" || first[0] == '0' {
		return text
	}
	for i, group := range groups[1:] {
		if last := i == len(groups)-2; leadingDigits(group) != 3 || len(group) > 3 && !last {
			return text
		}
	}
	return strings.Join(groups, "")
}

func leadingDigits(text string) int { return len(text) - len(strings.TrimLeft(text, "0123456789")) }

// isBlank reports the ways in which loggers and spreadsheets write that they have no value.
func isBlank(text string) bool {
	switch strings.ToLower(text) {
	case "", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "?":
		return true
	}
	return false
}

// looseNumber reads a number in either notation, or a date, for a first look at a table.
func looseNumber(text string) (float64, bool) {
	if seconds, _, ok := input.Date(text); ok {
		return seconds, true
	}
	return new(notation).parse(text, 1)
}

func isValue(text string) bool {
	_, ok := looseNumber(text)
	return ok
}
