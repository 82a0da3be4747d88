package scenario

import (
	"strings"

	"github.com/paulmach/orb"

	"mtvg/internal/files/geojson"
	"mtvg/internal/files/input"
	"mtvg/internal/files/mapfile"
	"mtvg/internal/files/yamlfile"
	"mtvg/planner/space"
)

// cellLetters holds the letter of each space.Cell in an inline grid.
const cellLetters = ".#?+"

func (s *Scenario) readWorld(keys yamlfile.Fields) {
	s.World.UnknownIsFree = keys.Get("unknown_is_free").Bool()
	s.World.Obstacles = s.readObstacles(keys.Get("obstacles"))
	s.Unmapped = s.readObstacles(keys.Get("unmapped"))
	threshold := float64(mapfile.DefaultThreshold)
	if v := keys.Get("occupied_threshold"); v.Given() {
		threshold = v.Number(1, 100)
	}
	switch path, inline := keys.Get("map"), keys.Get("grid"); {
	case path.Given() && inline.Given():
		inline.Fail("there is a map too, on line %d; give one or the other", path.Line())
	case inline.Given():
		s.World.Grid = readGrid(inline)
	default:
		s.World.Grid = readNamed(path, func(file input.File) (*space.Grid, error) { return mapfile.Read(file, threshold) })
	}
}

// readNamed reads the file that a value names, if it is given.
func readNamed[T any](v yamlfile.Value, read func(input.File) (T, error)) (content T) {
	if !v.Given() {
		return content
	}
	file := v.File()
	if !v.Given() { // the name was at fault
		return content
	}
	content, err := read(file)
	if err != nil {
		v.Fail("%w", err)
	}
	return content
}

func readGrid(v yamlfile.Value) *space.Grid {
	keys := v.Fields("resolution", "origin", "rows")
	grid := &space.Grid{Resolution: keys.Need("resolution").Positive()}
	grid.Origin, grid.Yaw = mapfile.Origin(keys.Get("origin"))
	rows := keys.Need("rows").List()
	if len(rows) == 0 {
		keys.Get("rows").Expect("at least one row")
		return nil
	}
	grid.Width, grid.Height = len(strings.TrimSpace(rows[0].Text())), len(rows)
	if int64(grid.Width)*int64(grid.Height) > space.MaxCells {
		v.Fail("%d × %d cells are more than the limit of %d", grid.Width, grid.Height, space.MaxCells)
		return nil
	}
	grid.Cells = make([]space.Cell, grid.Width*grid.Height)
	for i, row := range rows {
		letters := strings.TrimSpace(row.Text())
		if rest := strings.TrimLeft(letters, cellLetters); rest != "" {
			row.Fail("cell %d of row %d is %q; use . for free, # for blocked, ? for unknown and + for inscribed", len(letters)-len(rest)+1, i+1, []rune(rest)[0])
		} else if letters == "" {
			row.Fail("row %d has no cells", i+1)
		} else if len(letters) != grid.Width {
			row.Fail("row %d has %d cells, and the first has %d", i+1, len(letters), grid.Width)
		}
		if !row.Given() {
			return nil
		}
		cells := grid.Cells[(grid.Height-1-i)*grid.Width:]
		for x := range len(letters) {
			cells[x] = space.Cell(strings.IndexByte(cellLetters, letters[x]))
		}
	}
	return grid
}

// readObstacles reads a GeoJSON file's path, or a list in which each polygon is a ring or a list of rings.
func (s *Scenario) readObstacles(v yamlfile.Value) []orb.Polygon {
	if !v.IsList() {
		return readNamed(v, func(file input.File) ([]orb.Polygon, error) { return geojson.Read(file, s.Datum) })
	}
	var polygons []orb.Polygon
	for _, item := range v.List() {
		rings := []yamlfile.Value{item}
		if item.Nesting() > 2 {
			rings = item.List()
		}
		var polygon orb.Polygon
		for _, ring := range rings {
			polygon = append(polygon, readRing(ring))
		}
		polygons = append(polygons, polygon)
	}
	return polygons
}

func readRing(v yamlfile.Value) (ring orb.Ring) {
	if v.Nesting() > 1 {
		for _, point := range v.List() {
			ring = append(ring, readPoint(point))
		}
	}
	if len(ring) < 3 {
		v.Expect("a polygon of at least three [x, y] points")
	}
	return ring
}
