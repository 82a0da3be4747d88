package geojson

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/files/geo"
	"mtvg/internal/files/input/inputtest"
)

const (
	rings   = `[[[0,0,7],[9,0,7],[9,9,7],[0,0,7]], [[5,1],[8,1],[8,4]]]`
	polygon = `{"type": "Polygon", "coordinates": ` + rings + `}`
	feature = `{"type": "Feature", "properties": {"type": [1]}, "geometry": ` + polygon + `}`
)

// forms maps each way to write the same polygon to its warning.
var forms = map[string]string{
	polygon:            "",
	"\ufeff" + feature: "",
	`{"coordinates": [` + rings + `], "type": "MultiPolygon"}`:                                                  "",
	`{"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": null}, ` + feature + `]}`:       "",
	`{"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [1, 2]}, ` + polygon + `]}`: "points have no area",
}

func TestEveryFormGivesThePolygon(t *testing.T) {
	want := []orb.Polygon{{{{0, 0}, {9, 0}, {9, 9}, {0, 0}}, {{5, 1}, {8, 1}, {8, 4}}}}
	for text, warning := range forms {
		file, warnings := inputtest.Files("a.json", text)
		if got, err := Read(file, nil); !slices.EqualFunc(got, want, orb.Polygon.Equal) {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
		inputtest.WantWarning(t, *warnings, warning)
	}
}

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	for _, c := range [][2]string{
		{"{\n\"type\": ,}", "a.json:2: not valid JSON"},
		{"[1]", "a.json:1: not GeoJSON: unexpected array"},
		{"{}", "expected the type Polygon"},
		{"null", "expected the type Polygon"},
		{`{"type": "Polygon"}`, "expected coordinates"},
		{strings.Replace(polygon, "[8,1]", "[8,null]", 1), "expected coordinates"},
		{strings.Replace(polygon, "[8,1]", "[8]", 1), "ring 2: position 2: expected [x, y]"},
		{strings.Replace(polygon, "[8,1]", "[8,1e9]", 1), "within 15000000 m"},
		{strings.Replace(polygon, "[8,1],", "", 1), "at least 3 positions"},
		{`{"type": "FeatureCollection", "features": [` + feature + `, {"type": "LineString"}]}`, "feature 2: a LineString has no area"},
		{strings.Repeat(`{"type": "Feature", "geometry":`, 9) + polygon + strings.Repeat("}", 9), "nested deeper"},
		{strings.Repeat("[],", maxValues), "more than the limit"},
	} {
		file, _ := inputtest.Files("a.json", c[0])
		_, err := Read(file, nil)
		inputtest.WantError(t, err, c[1])
	}
}

// shed is 0.001° on a side, with its corner at 60° north and 10° east.
func shed(crs string) string {
	return `{"type": "Polygon", "crs": ` + crs + `, "coordinates": [[[10, 60], [10.001, 60], [10, 60.001]]]}`
}

const named = `{"type": "name", "properties": {"name": "urn:ogc:def:crs:%s"}}`

func TestDegrees(t *testing.T) {
	datum := &geo.Datum{Latitude: 60, Longitude: 10}
	for _, c := range []struct {
		crs          string
		datum        *geo.Datum
		err, warning string
	}{
		{crs: "null", datum: datum},
		{crs: fmt.Sprintf(named, "OGC:1.3:CRS84"), datum: datum},
		{crs: fmt.Sprintf(named, "EPSG::32632")},
		{crs: "null", warning: "look like degrees; if they are, add to the scenario the latitude and longitude of x = y = 0, such as datum: [60.00000, 10.00000]"},
		{crs: fmt.Sprintf(named, "OGC:1.3:CRS84"), err: "declares degrees"},
		{crs: `{"type": "EPSG", "properties": {"code": 4326}}`, err: "datum: [60.00000, 10.00000]"},
		{crs: `"EPSG:4258"`, err: "declares degrees"},
		{crs: fmt.Sprintf(named, "EPSG::32632"), datum: datum, err: "save it in WGS 84"},
		{crs: "null", datum: &geo.Datum{Latitude: 10, Longitude: 60}, err: "a.json: ring 1: position 1 at longitude 10 and latitude 60 is"},
	} {
		file, warnings := inputtest.Files("a.json", shed(c.crs))
		got, err := Read(file, c.datum)
		inputtest.WantWarning(t, *warnings, c.warning)
		if c.err != "" {
			inputtest.WantError(t, err, c.err)
		} else if err != nil || c.datum != nil && fmt.Sprintf("%.1f %.1f", got[0][0][1][0], got[0][0][2][1]) != "55.8 111.4" {
			t.Errorf("%s: got %v, %v", c.crs, got, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for text := range forms {
		f.Add(text, false)
	}
	f.Add(shed(fmt.Sprintf(named, "EPSG::4326")), true)
	f.Fuzz(func(t *testing.T, text string, withDatum bool) {
		file, _ := inputtest.Files("a.json", text)
		polygons, err := Read(file, map[bool]*geo.Datum{true: {Latitude: 60, Longitude: 10}}[withDatum])
		inputtest.WantNamed(t, err, "a.json")
		for _, p := range polygons {
			if len(p) == 0 || slices.ContainsFunc(p, func(r orb.Ring) bool { return len(r) < 3 }) {
				t.Errorf("got the polygon %v", p)
			}
		}
	})
}
