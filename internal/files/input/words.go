package input

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// MaxIDBytes bounds the length of a target's id.
const MaxIDBytes = 1024

// quotedRunes is how much of a user's text a message repeats.
const quotedRunes = 60

// Quote returns the start of a user's text in quotes, for a message.
func Quote(text string) string { return strconv.Quote(Shorten(text, quotedRunes)) }

// Shorten cuts text after so many characters, and marks the cut.
func Shorten(text string, runes int) string {
	for at := range text {
		if runes--; runes < 0 {
			return text[:at] + "…"
		}
	}
	return text
}

// Printable spells out the characters that would steer a terminal, reorder a line or break XML.
func Printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp, unicode.Noncharacter_Code_Point) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Nearest returns the known word that a mistyped one most likely stands for. A known word
// that holds the typed one, as max_speed holds speed, comes before all that do not.
func Nearest(word string, known []string) string {
	word = strings.ToLower(Shorten(word, quotedRunes))
	best, least := "", math.MaxInt
	for _, candidate := range known {
		cost := levenshtein.ComputeDistance(word, candidate)
		if len(word) < 3 || !strings.Contains(candidate, word) {
			cost += quotedRunes
		}
		if cost < least {
			best, least = candidate, cost
		}
	}
	return best
}
