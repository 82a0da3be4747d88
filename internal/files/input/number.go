package input

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// MaxTime bounds every time, in seconds. Seconds since 1970 stay far below it,
// and milliseconds since 1970 lie beyond.
const MaxTime = 1e11

// Number parses a finite decimal number.
func Number(text string) (float64, bool) {
	text = strings.Replace(text, "\u2212", "-", 1) // the minus sign of word processors
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) && !strings.ContainsAny(text, "xX")
}

// FormatNumber gives the shortest text that Number reads as exactly x. It has no
// exponent, which some YAML readers would take for a word.
func FormatNumber(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// Date parses an ISO 8601 date into seconds since 1970. One without a zone is in UTC.
func Date(text string) (seconds float64, zoned, ok bool) {
	const day = len("2006-01-02")
	if len(text) < day || text[4] != '-' {
		return 0, false, false
	}
	text = strings.ToUpper(text)
	if len(text) > day && text[day] == ' ' {
		text = text[:day] + "T" + strings.ReplaceAll(text[day:], " ", "")
	}
	if bare, found := strings.CutSuffix(text, "UTC"); found {
		text = bare + "Z"
	}
	for _, clock := range []string{"2006-01-02T15:04:05", "2006-01-02T15:04", "2006-01-02"} {
		for _, zone := range []string{"Z07:00", "", "Z0700", "Z07"} {
			if t, err := time.Parse(clock+zone, text); err == nil {
				return float64(t.Unix()) + float64(t.Nanosecond())/1e9, zone != "", true
			}
		}
	}
	return 0, false, false
}
