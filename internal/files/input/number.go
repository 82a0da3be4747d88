package input

import (
	"math"
	"strconv"
	"strings"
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
