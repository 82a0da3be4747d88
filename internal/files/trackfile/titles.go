package trackfile

import (
	"slices"
	"strings"

	"mtvg/internal/files/input"
)

// columnNames holds the names of each quantity, as splitUnit gives them, in ranks. A name wins over those of later ranks.
// The first two ranks are closed, so that a table which loads keeps its meaning.
var columnNames = [columnCount][][]string{
	timeColumn: {
		{"time"}, {"t", "timestamp", "stamp", "datetime"},
		{"basedatetime", "globaltime", "unixtime", "gpstime", "simtime", "timesteptime", "elapsed", "elapsedtime", "epoch", "utc", "seconds"},
		{"date"}, frameNames, {"sec", "secs", "headerstamp", "headerstampsec", "headerstampsecs", "stampsec", "stampsecs"},
	},
	idColumn: {
		{"id"}, {"trackid", "targetid", "objectid", "track", "target", "name"},
		withIDs("person", "ped", "pedestrian", "vehicle", "agent", "ag", "animal", "robot", "vessel", "ship", "car", "obj", "trajectory", "traj", "individual"),
		{"mmsi", "icao24", "individuallocalidentifier"},
		withIDs("device", "tag", "tracker", "user", "object"),
		{"persid"},
	},
	xColumn:         {{"x"}, {"posx", "positionx", "easting"}, axisNames("x", "east")},
	yColumn:         {{"y"}, {"posy", "positiony", "northing"}, axisNames("y", "north")},
	longitudeColumn: {{"longitude"}, {"lon", "long", "lng"}, {"locationlong", "gpslon", "gpslongitude", "fieldlongitude"}},
	latitudeColumn:  {{"latitude"}, {"lat"}, {"locationlat", "gpslat", "gpslatitude", "fieldlatitude"}},
}

var frameNames = []string{"frame", "frames", "frameid", "framenumber", "framenum", "frameno", "frameindex", "frameidx", "fr"}

func withIDs(subjects ...string) (names []string) {
	for _, subject := range subjects {
		names = append(names, subject, subject+"id")
	}
	return names
}

func axisNames(axis, direction string) []string {
	names := []string{direction}
	for _, before := range []string{"t", "p", "center", "centre", "local", "global", "world", "location", "vehicle", "fieldposeposition", "fieldposeposeposition"} {
		names = append(names, before+axis)
	}
	for _, after := range []string{"pos", "position", "center", "centre", "coord", "coordinate", "est"} {
		names = append(names, axis+after)
	}
	return names
}

// bestNamed returns the indices of the names of the best rank that a quantity has among them.
func bestNamed(kind int, names []string) (found []int) {
	for _, rank := range columnNames[kind] {
		for i, name := range names {
			if slices.Contains(rank, name) {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// wholeSeconds ends the title of the first half of a ROS stamp.
var wholeSeconds = input.Pattern(`(?i)secs?$`)

// nanosecondsOf returns the column with the second half of a ROS stamp, as stamp.nanosec is to stamp.sec, if there is one.
func nanosecondsOf(titles []string, seconds int) int {
	title := cell(titles, seconds)
	if !wholeSeconds().MatchString(title) {
		return absent
	}
	stem := wholeSeconds().ReplaceAllString(title, "")
	return slices.IndexFunc(titles, func(t string) bool {
		return strings.EqualFold(t, stem+"nanosec") || strings.EqualFold(t, stem+"nsec") || strings.EqualFold(t, stem+"nsecs")
	})
}

// The spellings of units, and how many of each make a second or a metre.
var (
	perSecond = map[string]float64{
		"s": 1, "sec": 1, "secs": 1, "second": 1, "seconds": 1, "utc": 1, "ms": 1e3, "msec": 1e3, "milliseconds": 1e3,
		"us": 1e6, "µs": 1e6, "μs": 1e6, "microseconds": 1e6, "ns": 1e9, "nanoseconds": 1e9, "days": 1.0 / secondsADay,
	}
	perMetre = map[string]float64{
		"m": 1, "metre": 1, "meter": 1, "metres": 1, "meters": 1, "cm": 100, "mm": 1000, "ft": 1 / 0.3048, "feet": 1 / 0.3048,
	}
	degreeUnit = input.Pattern(`^(°|deg|dd|degrees?|decimal degrees)([ _]?(n|e|north|east))?$`)
)

// splitUnit takes a title such as "Pos X (mm)" or "pos_x_mm" apart into "posx" and "mm".
func splitUnit(title string) (name, unit string) {
	name = strings.ToLower(strings.TrimSpace(title))
	if at := strings.IndexAny(name, "(["); at >= 0 {
		name, unit = name[:at], bareUnit(name[at:])
	} else if at := strings.LastIndexAny(name, "_/ "); at >= 0 && isUnit(name[at+1:]) {
		name, unit = name[:at], name[at+1:]
	}
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" \u00a0_-.", r) }), ""), unit
}

// bareUnit returns the unit in a text such as "[mm]" or "(s) since the start".
func bareUnit(text string) string {
	text = strings.TrimLeft(strings.ToLower(text), "#%([ ")
	if at := strings.IndexAny(text, ")]"); at >= 0 {
		text = text[:at]
	}
	return strings.TrimSpace(text)
}

func isUnit(word string) bool {
	return perSecond[word]+perMetre[word] > 0 || degreeUnit().MatchString(word)
}

// joinUnits mends a header that was split at spaces, by putting each unit in brackets back with its title.
func joinUnits(titles []string) (joined []string) {
	for _, title := range titles {
		if len(joined) > 0 && strings.IndexAny(title, "([") == 0 {
			joined[len(joined)-1] += " " + title
		} else {
			joined = append(joined, title)
		}
	}
	return joined
}
