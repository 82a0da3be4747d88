package geojson

import (
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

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
		if got, err := Read(file); !slices.EqualFunc(got, want, orb.Polygon.Equal) {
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
		_, err := Read(file)
		inputtest.WantError(t, err, c[1])
	}
}

func FuzzRead(f *testing.F) {
	for text := range forms {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, _ := inputtest.Files("a.json", text)
		polygons, err := Read(file)
		inputtest.WantNamed(t, err, "a.json")
		for _, p := range polygons {
			if len(p) == 0 || slices.ContainsFunc(p, func(r orb.Ring) bool { return len(r) < 3 }) {
				t.Errorf("got the polygon %v", p)
			}
		}
	})
}
