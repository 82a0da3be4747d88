package gpx

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input/inputtest"
)

const recorded = `<?xml version="1.0" encoding="ISO-8859-1"?>
<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="urn:x">
<metadata><name>Outing</name><time>2000-01-01T00:00:00Z</time></metadata>
<wpt lat="1" lon="1"><name>Pier</name></wpt>
<trk><name><![CDATA[Tom ]]>&amp; Ann</name><trkseg>
<trkpt lat="47.5" lon="-8.25"><ele>400</ele><time>1970-01-01T00:00:01.5Z</time><name>first</name></trkpt>
<trkpt lat="47.6" lon="-8.25"/>
</trkseg><trkseg/><trkseg>
<trkpt lon=' 9 ' lat='48'><time> 1970-01-01T01:00:02+01:00 </time><extensions><x:time>3</x:time></extensions></trkpt>
</trkseg></trk>
<trk><name>empty</name></trk>
<trk><trkseg><trkpt lat="0" lon="0"><time>1970-01-01T00:00:00</time></trkpt></trkseg></trk>
</gpx>`

func parse(text string) ([]Track, []string, error) {
	file, warnings := inputtest.Files("a.gpx", "")
	tracks, err := Parse(file, []byte(text))
	return tracks, *warnings, err
}

func TestOnlyTrackPointsWithATimeAreRead(t *testing.T) {
	want := []Track{
		{"Tom & Ann", [][]Point{{{1.5, orb.Point{-8.25, 47.5}, 6}}, {{2, orb.Point{9, 48}, 9}}}},
		{"", [][]Point{{{Line: 12}}}},
	}
	got, warnings, err := parse(recorded)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	inputtest.WantWarning(t, warnings, "without a time are left out: 1; waypoints and points of routes are left out: 1")
}

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	for _, c := range [][2]string{
		{recorded[:len(recorded)-20], "a.gpx:12: not valid XML"},
		{strings.Replace(recorded, "47.5", "47,5", 1), `a.gpx:6: lat: expected degrees with a decimal point, found "47,5"`},
		{strings.Replace(recorded, `lon="-8.25"`, "", 1), "a.gpx:6: lon: expected degrees"},
		{strings.Replace(recorded, "1970-01-01T00:00:01.5Z", "noon", 1), "a.gpx:6: time: expected a date"},
		{`<gpx><rte><rtept lat="1" lon="2"/></rte></gpx>`, "no recorded track, whose points have times; waypoints"},
		{`<?xml version="1.0"?><kml/>`, `not GPX: it begins with the element "kml"`},
		{`<!DOCTYPE gpx [<!ENTITY a "aaaa">]><gpx>&a;</gpx>`, "not valid XML"},
		{"<gpx>" + strings.Repeat("<a>", maxDepth), "nested deeper than the limit"},
		{"<gpx " + strings.Repeat(`a="" `, maxTokenBytes/4), "longer than the limit"},
	} {
		_, _, err := parse(c[0])
		inputtest.WantError(t, err, c[1])
	}
}

func FuzzParse(f *testing.F) {
	f.Add(recorded)
	f.Fuzz(func(t *testing.T, text string) {
		tracks, _, err := parse(text)
		inputtest.WantNamed(t, err, "a.gpx")
		for _, track := range tracks {
			for _, segment := range track.Segments {
				if p := segment[0]; math.IsNaN(p.Time+p.Degrees[0]+p.Degrees[1]) || p.Line < 1 {
					t.Errorf("got %v", p)
				}
			}
		}
	})
}
