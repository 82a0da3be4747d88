package input

import (
	"math"
	"slices"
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

// synonyms holds what users call some keys that are named otherwise.
var synonyms = map[string]string{
	"end_time": "deadline", "finish_time": "deadline", "due": "deadline", "goal": "finish", "end": "finish", "destination": "finish",
	"name": "id", "velocity": "max_speed", "speed": "velocity", "service_time": "dwell", "duration": "dwell", "wait": "dwell",
	"weight": "priority", "fps": "rate", "frame_rate": "rate", "lat": "latitude", "lon": "longitude", "lng": "longitude",
	"position": "start", "timeout": "time-limit",
}

// Nearest returns the known word that a mistaken one stands for, if any is a likely one. That is, in this order: its synonym;
// a word that a slip or two of the keys would turn into it; and a word that holds it, as max_speed holds speed, or that is part of it.
func Nearest(word string, known []string) (nearest string, found bool) {
	word = strings.ToLower(Shorten(word, quotedRunes))
	if slices.Contains(known, synonyms[word]) {
		return synonyms[word], true
	}
	least := math.MaxInt
	for _, candidate := range known {
		cost := levenshtein.ComputeDistance(word, candidate)
		swapped := cost == 2 && slices.Equal(slices.Sorted(slices.Values([]byte(word))), slices.Sorted(slices.Values([]byte(candidate))))
		switch {
		case cost <= min(len(word)/3, 2) || swapped:
		case len(word) >= 3 && strings.Contains(candidate, word) || slices.Contains(strings.Split(word, "_"), candidate):
			cost += quotedRunes
		default:
			continue
		}
		if cost < least {
			nearest, least = candidate, cost
		}
	}
	return nearest, nearest != ""
}
