package mapfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
	"mtvg/internal/files/yamlfile"
	"mtvg/planner/space"
)

// DefaultThreshold is the least occupancy, of 100, that blocks a cell of a scale or raw map.
const DefaultThreshold = 65

// The greys with which Nav2 saves a trinary map.
const (
	greyBlocked = 0
	greyUnknown = 205
	greyFree    = 254
)

// Load reads a map from disk, with the default threshold.
func Load(path string) (grid *space.Grid, warnings []string, err error) {
	grid, err = Read(input.File{Path: path, Warn: func(w string) { warnings = append(warnings, w) }}, DefaultThreshold)
	return grid, warnings, err
}

// Read reads a map. Cells whose occupancy, from 0 to 100, reaches the threshold are blocked.
func Read(file input.File, threshold float64) (*space.Grid, error) {
	doc, err := yamlfile.Read(file)
	isImage := slices.Contains([]string{".pgm", ".png", ".bmp", ".jpg", ".jpeg"}, strings.ToLower(path.Ext(file.Path)))
	if err == nil && !doc.Root().IsMapping() || err != nil && isImage && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: expected the map's YAML file, which names the image and gives its resolution", file.Path)
	}
	if err != nil {
		return nil, err
	}
	keys := doc.Root().SomeFields("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh", "mode", "inscribed")
	imageFile := keys.Need("image").File()
	grid := &space.Grid{Resolution: keys.Need("resolution").Positive()}
	grid.Origin, grid.Yaw = Origin(keys.Need("origin"))
	rule := shading{
		mode:      keys.Get("mode").Choice("trinary", "scale", "raw"),
		negate:    keys.Get("negate").Bool(),
		occupied:  keys.Need("occupied_thresh").Number(0, 1),
		free:      keys.Need("free_thresh").Number(0, 1),
		threshold: threshold,
	}
	if rule.mode == "raw" {
		rule.inscribed = keys.Get("inscribed").Number(1, 100)
	}
	if rule.free > rule.occupied && rule.mode != "raw" {
		keys.Get("free_thresh").Fail("%v is above occupied_thresh, %v", rule.free, rule.occupied)
	}
	if doc.Err() != nil {
		return nil, doc.Err()
	}

	picture, err := readPicture(imageFile)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
		// A map saver writes the path that it was given, which is often a full one on the robot.
		beside := file.Sibling(path.Base(imageFile.Path))
		if other, otherErr := readPicture(beside); beside.Path != imageFile.Path && !errors.Is(otherErr, fs.ErrNotExist) {
			file.Warnf("the image %s cannot be opened, so %s is used; nav2_map_server needs the line image: %q",
				input.Quote(keys.Get("image").Text()), beside.Path, path.Base(beside.Path))
			picture, err = other, otherErr
		}
	}
	if err != nil {
		keys.Get("image").Fail("%w", err)
		return nil, doc.Err()
	}
	if rule.fill(grid, picture) {
		file.Warnf("grey 205, which Nav2 saves for unknown cells, loads as free because free_thresh is %v; "+
			"set it to 0.196 to keep the robot out of them", rule.free)
	}
	if grid.Yaw != 0 {
		file.Warnf("the origin has a yaw of %v, by which the map is turned here; AMCL and Nav2's static layer ignore it, "+
			"so their positions will not fit this map unless it is 0", grid.Yaw)
	}
	return grid, nil
}

// Origin reads a grid's origin: [x, y] or [x, y, yaw].
func Origin(v yamlfile.Value) (corner orb.Point, yaw float64) {
	if !v.Given() {
		return corner, 0
	}
	items := v.List()
	if len(items) != 2 && len(items) != 3 {
		v.Expect("[x, y, yaw]")
		return corner, 0
	}
	var pose [3]float64
	for i, item := range items {
		pose[i] = item.Number(-space.MaxCoordinate, space.MaxCoordinate)
	}
	return orb.Point{pose[0], pose[1]}, pose[2]
}

// shading is how a map turns shades into cells.
type shading struct {
	mode           string
	negate         bool
	occupied, free float64
	threshold      float64
	inscribed      float64 // the occupancy of a raw map's inscribed cells, or zero if it has none
}

// cell classifies a shade from 0, black, to white.
func (s shading) cell(shade, white int) space.Cell {
	// One division of integers, so that a shade exactly at a threshold compares equal to it.
	occupancy := float64(white-shade) / float64(white)
	if s.negate {
		occupancy = float64(shade) / float64(white)
	}
	var percent float64
	switch {
	case s.mode == "raw":
		if percent = math.Round(255 * float64(shade) / float64(white)); percent > 100 {
			return space.Unknown
		}
	case occupancy >= s.occupied:
		return space.Blocked
	case occupancy <= s.free:
		return space.Free
	case s.mode == "scale":
		percent = math.RoundToEven(100 * (occupancy - s.free) / (s.occupied - s.free))
	default:
		return space.Unknown
	}
	if s.inscribed > 0 && percent == s.inscribed {
		return space.Inscribed
	}
	if percent >= s.threshold {
		return space.Blocked
	}
	return space.Free
}

// fill gives the grid the picture's size and cells. It reports whether Nav2's grey
// for unknown cells occurs and was taken for free.
func (s shading) fill(grid *space.Grid, p picture) (unknownAsFree bool) {
	cellOf := make([]space.Cell, p.transparent()+1)
	for shade := range p.white + 1 {
		cellOf[shade] = s.cell(shade, p.white)
	}
	cellOf[p.transparent()] = space.Unknown
	grey := greyUnknown * p.white / 255
	suspect := (s.mode == "" || s.mode == "trinary") && !s.negate && p.white%255 == 0 && cellOf[grey] == space.Free

	grid.Width, grid.Height = p.width, p.height
	grid.Cells = make([]space.Cell, p.width*p.height)
	shades := make([]int32, p.width)
	for y := range p.height {
		p.row(y, shades)
		cells := grid.Cells[(p.height-1-y)*p.width:][:len(shades)]
		for x, shade := range shades {
			cells[x] = cellOf[shade]
		}
		unknownAsFree = unknownAsFree || suspect && slices.Contains(shades, int32(grey))
	}
	return unknownAsFree
}
