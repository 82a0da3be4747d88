package input

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// Clock is how a user wrote a time, so that times can be shown in the same way. The zero Clock counts seconds.
type Clock struct {
	Dates  bool
	Zoned  bool // the date named its zone
	Offset int  // of that zone, in seconds east of UTC
}

// Format gives a time as seconds or as a date, with so many decimals, or with those that it needs if that is -1.
func (c Clock) Format(seconds float64, decimals int) string {
	if !c.Dates {
		return strconv.FormatFloat(seconds, 'f', decimals, 64)
	}
	layout := "2006-01-02T15:04:05"
	switch {
	case decimals < 0:
		layout, decimals = layout+".999999", 6
	case decimals > 0:
		layout += "." + strings.Repeat("0", decimals)
	}
	if c.Zoned {
		layout += "Z07:00"
	}
	whole, fraction := math.Modf(seconds)
	moment := time.Unix(int64(whole), int64(fraction*1e9)).Round(time.Duration(math.Pow10(9 - decimals)))
	return moment.In(time.FixedZone("", c.Offset)).Format(layout)
}

// Date parses an ISO 8601 date into seconds since 1970. One without a zone is in UTC.
// It may have slashes, as in 2025/01/31: with the year first, nobody puts the day before the month.
func Date(text string) (seconds float64, clock Clock, ok bool) {
	const day = len("2006-01-02")
	if len(text) < day || text[4] != '-' && text[4] != '/' {
		return 0, clock, false
	}
	text = strings.ToUpper(strings.Replace(text, "/", "-", 2))
	if len(text) > day && text[day] == ' ' {
		text = text[:day] + "T" + strings.ReplaceAll(text[day:], " ", "")
	}
	if bare, found := strings.CutSuffix(text, "UTC"); found {
		text = bare + "Z"
	}
	for _, layout := range []string{"2006-01-02T15:04:05", "2006-01-02T15:04", "2006-01-02"} {
		for _, zone := range []string{"Z07:00", "", "Z0700", "Z07"} {
			if t, err := time.Parse(layout+zone, text); err == nil {
				_, offset := t.Zone()
				return float64(t.Unix()) + float64(t.Nanosecond())/1e9, Clock{Dates: true, Zoned: zone != "", Offset: offset}, true
			}
		}
	}
	return 0, clock, false
}
