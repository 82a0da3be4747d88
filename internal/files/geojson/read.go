package geojson

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/files/geo"
	"mtvg/internal/files/input"
	"mtvg/planner/space"
)

// Limits on a GeoJSON file. The two counts bound what decoding allocates.
const (
	maxBytes   = 64 << 20
	maxValues  = 4 * space.MaxVertices
	maxObjects = space.MaxVertices
	maxDepth   = 8 // of collections in collections
)

// object is any GeoJSON object.
type object struct {
	Type        string          `json:"type"`
	Features    []*object       `json:"features"`
	Geometries  []*object       `json:"geometries"`
	Geometry    *object         `json:"geometry"`
	Coordinates json.RawMessage `json:"coordinates"`
	CRS         json.RawMessage `json:"crs"` // of the standard's first edition, which QGIS and GDAL still write
}

// reader gathers polygons.
type reader struct {
	datum    *geo.Datum
	polygons []orb.Polygon
	points   int
}

// Read returns the polygons of a geometry, a feature or a collection of either.
// Points are left out with a warning; lines, which may be meant as walls, are an error. The datum may be nil.
func Read(file input.File, datum *geo.Datum) ([]orb.Polygon, error) {
	text, err := file.Text(maxBytes)
	if err != nil {
		return nil, err
	}
	if bytes.Count(text, []byte(","))+bytes.Count(text, []byte("[")) > maxValues || bytes.Count(text, []byte("{")) > maxObjects {
		return nil, fmt.Errorf("%s: the file has more than the limit of %d values or %d objects", file.Path, maxValues, maxObjects)
	}
	var root object
	if err := json.Unmarshal(text, &root); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, fmt.Errorf("%s:%d: not valid JSON: %w", file.Path, input.LineAt(text, int(syntax.Offset)), err)
		}
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return nil, fmt.Errorf("%s:%d: not GeoJSON: unexpected %s", file.Path, input.LineAt(text, int(wrong.Offset)), wrong.Value)
		}
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	r, declared := reader{datum: datum}, declaredSystem(root.CRS)
	inDegrees := geographic().MatchString(declared)
	if datum != nil && declared != "" && !inDegrees {
		return nil, fmt.Errorf("%s: the file declares the system %s, but with a datum GeoJSON is in degrees; "+
			"save it in WGS 84 (EPSG:4326), or leave out the datum", file.Path, input.Quote(declared))
	}
	if err := r.add(&root, maxDepth); err != nil {
		return nil, fmt.Errorf("%s: %w", file.Path, err)
	}
	switch {
	case datum != nil || len(r.polygons) == 0:
	case inDegrees:
		return nil, fmt.Errorf("%s: the file declares degrees, with %s; %s. If it holds metres, remove its crs",
			file.Path, input.Quote(declared), geo.AskForDatum(r.polygons[0][0][0]))
	case declared == "" && geo.PolygonsLookLikeDegrees(r.polygons):
		file.Warnf("the coordinates are read as metres, but look like degrees; if they are, %s", geo.AskForDatum(r.polygons[0][0][0]))
	}
	if r.points > 0 {
		file.Warnf("points have no area and are left out: %d", r.points)
	}
	if len(r.polygons) == 0 {
		file.Warnf("the file holds no polygon")
	}
	return r.polygons, nil
}

// geographic matches the names of systems in degrees that lie within about a metre of WGS 84.
var geographic = input.Pattern(`(?i)CRS:?8[34]h?$|WGS ?84$|EPSG\b.*\b(4326|4979|4258|4269|4283|7844|4617|4167|4490|4612|6668|4674)$`)

// declaredSystem returns the name in a crs member, in any of the forms that it has had.
func declaredSystem(crs json.RawMessage) string {
	var name string
	if json.Unmarshal(crs, &name) == nil {
		return name
	}
	var named struct {
		Properties struct {
			Name string      `json:"name"`
			Code json.Number `json:"code"`
		} `json:"properties"`
	}
	_ = json.Unmarshal(crs, &named) // one that cannot be read declares nothing
	if code := named.Properties.Code; code != "" {
		return "EPSG:" + code.String()
	}
	return named.Properties.Name
}

func (r *reader) add(o *object, depth int) error {
	if o == nil { // a feature may have no geometry
		return nil
	}
	if depth == 0 {
		return fmt.Errorf("collections are nested deeper than the limit of %d", maxDepth)
	}
	switch o.Type {
	case "FeatureCollection":
		return r.addAll("feature", o.Features, depth)
	case "GeometryCollection":
		return r.addAll("geometry", o.Geometries, depth)
	case "Feature":
		return r.add(o.Geometry, depth-1)
	case "Polygon":
		return r.addPolygons(fmt.Appendf(nil, "[%s]", o.Coordinates))
	case "MultiPolygon":
		return r.addPolygons(o.Coordinates)
	case "Point", "MultiPoint":
		r.points++
		return nil
	case "LineString", "MultiLineString":
		return fmt.Errorf("a %s has no area; draw a wall as a thin Polygon", o.Type)
	default:
		return fmt.Errorf("expected the type Polygon, MultiPolygon, Feature or a collection, found %s", input.Quote(o.Type))
	}
}

func (r *reader) addAll(what string, objects []*object, depth int) error {
	for i, o := range objects {
		if err := r.add(o, depth-1); err != nil {
			return fmt.Errorf("%s %d: %w", what, i+1, err)
		}
	}
	return nil
}

func (r *reader) addPolygons(coordinates []byte) error {
	var polygons [][][][]float64
	if json.Unmarshal(coordinates, &polygons) != nil || len(polygons) == 0 && len(coordinates) <= len("[]") || bytes.Contains(coordinates, []byte("null")) {
		return errors.New("expected coordinates that are rings of [x, y] numbers")
	}
	for _, rings := range polygons {
		var polygon orb.Polygon
		for i, positions := range rings {
			ring, err := r.newRing(positions)
			if err != nil {
				return fmt.Errorf("ring %d: %w", i+1, err)
			}
			polygon = append(polygon, ring)
		}
		if polygon != nil {
			r.polygons = append(r.polygons, polygon)
		}
	}
	return nil
}

func (r *reader) newRing(positions [][]float64) (orb.Ring, error) {
	if len(positions) < 3 {
		return nil, fmt.Errorf("expected at least 3 positions, found %d", len(positions))
	}
	ring := make(orb.Ring, len(positions))
	for i, p := range positions { // a third number is a height
		if len(p) < 2 || max(math.Abs(p[0]), math.Abs(p[1])) > space.MaxCoordinate {
			return nil, fmt.Errorf("position %d: expected [x, y] within %.0f m of zero", i+1, space.MaxCoordinate)
		}
		ring[i] = orb.Point{p[0], p[1]}
		if r.datum == nil {
			continue
		}
		var err error
		if ring[i], err = r.datum.ToMetres(ring[i]); err != nil {
			return nil, fmt.Errorf("position %d %w", i+1, err)
		}
	}
	return ring, nil
}
