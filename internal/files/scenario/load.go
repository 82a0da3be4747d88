package scenario

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
	"mtvg/internal/files/yamlfile"
	"mtvg/planner"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

// Load reads a scenario file and the files that it names. The path "-" is standard input.
func Load(path string) (*Scenario, error) { return LoadFS(nil, path) }

// LoadFS is Load on a file system.
func LoadFS(fsys fs.FS, path string) (*Scenario, error) {
	s := &Scenario{Tracking: track.Defaults()}
	file := input.File{FS: fsys, Path: path, Warn: func(w string) { s.Warnings = append(s.Warnings, w) }}
	file.Opened = func(path string) { s.Files = append(s.Files, path) }
	doc, err := yamlfile.Read(file)
	if err != nil {
		return nil, fmt.Errorf("%w%s", err, adviseOnKind(path))
	}
	checkKind(doc.Root(), path)
	keys := doc.Root().Fields("datum", "map", "grid", "obstacles", "unknown_is_free", "occupied_threshold", "robot", "robots",
		"targets", "target_defaults", "moving_obstacles", "tracks", "tracking", "sensing", "unmapped")
	s.Datum = readDatum(keys.Get("datum"))
	unsetStarts := s.readRobots(keys)
	s.readTracks(keys.Get("tracks"), keys.Get("tracking"))
	s.readMovers(keys)
	s.readWorld(keys)
	s.readSensing(keys.Get("sensing"))
	if err := doc.Err(); err != nil {
		return nil, err
	}
	s.checkClock(file, unsetStarts)
	s.checkDegrees(file)
	return s, nil
}

// checkKind refuses a file that is valid YAML, as nearly any text is, but of another kind than a scenario.
func checkKind(root yamlfile.Value, path string) {
	if !root.IsMapping() {
		root.Fail("this is not a scenario, which has keys such as robot and targets%s", adviseOnKind(path))
	}
	switch keys := root.SomeFields("image", "type"); {
	case keys.Get("image").Given():
		root.Fail("this is a map, not a scenario; name it under the key map of a scenario")
	case keys.Get("type").Given() && adviseOnKind(path) != "":
		root.Fail("this is not a scenario%s", adviseOnKind(path))
	}
}

// adviseOnKind says where a file belongs whose extension is not that of a scenario, to follow an error's text.
func adviseOnKind(path string) string {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv", ".tsv", ".txt", ".dat", ".gpx":
		return "; if it holds tracks, name it under the key tracks of a scenario"
	case ".geojson", ".json":
		return "; if it is GeoJSON, name it under the key obstacles of a scenario"
	case ".pgm", ".png", ".bmp", ".jpg", ".jpeg":
		return "; if it is a map's image, name the map's YAML file under the key map of a scenario"
	}
	return ""
}

func (s *Scenario) readSensing(v yamlfile.Value) {
	const maxLatency = 60
	keys := v.Fields("latency", "dropout", "id_life", "pose_noise", "range")
	s.Sensing = Sensing{
		Latency:   keys.Get("latency").Number(0, maxLatency),
		Dropout:   keys.Get("dropout").Number(0, 1),
		IDLife:    keys.Get("id_life").NotNegative(),
		PoseNoise: readLength(keys.Get("pose_noise")),
		Range:     keys.Get("range").NotNegative(),
	}
}

// readLength reads a radius, a reach or the like.
func readLength(v yamlfile.Value) float64 {
	v.NotNegative()
	return v.Number(0, planner.MaxReach)
}

func readPoint(v yamlfile.Value) orb.Point {
	if !v.Given() {
		return orb.Point{}
	}
	var items []yamlfile.Value
	if v.IsList() {
		items = v.List()
	}
	if len(items) != 2 {
		v.Expect("[x, y] with decimal points")
		return orb.Point{}
	}
	return orb.Point{items[0].Number(-space.MaxCoordinate, space.MaxCoordinate), items[1].Number(-space.MaxCoordinate, space.MaxCoordinate)}
}

func isInfinite(v yamlfile.Value) bool {
	word := strings.TrimLeft(v.Word(), "+.")
	return word == "inf" || word == "infinity"
}
