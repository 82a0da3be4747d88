package main

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/files/scenario"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

// world is what the templates are filled from.
type world struct {
	Floor box
	Walls []box
	// Pallets stand in the world, and are not on the map.
	Pallets []box
	Robot   robot
	Carts   []cart
}

// box is a rectangle along the axes, in metres.
type box struct{ X, Y, Width, Height float64 } // X and Y are its centre

type robot struct {
	X, Y, Radius, MaxSpeed, MaxAccel, MaxTurnRate float64
}

// cart drives from (X, Y) through its waypoints, of which the last is (X, Y) again, for ever.
type cart struct {
	Name                     string
	X, Y, Yaw, Radius, Speed float64
	Waypoints                orb.LineString
}

func newWorld(s *scenario.Scenario) (world, error) {
	grid := s.World.Grid
	if grid == nil || grid.Yaw != 0 || len(s.World.Obstacles) > 0 || len(s.Problem.Targets) > 0 {
		return world{}, errors.New("the scenario must have a map that is not turned, and neither polygons nor windows")
	}
	w := world{
		Floor: cellsToBox(grid, 0, 0, grid.Width, grid.Height),
		Walls: walls(grid),
		Robot: robot{
			X: s.Problem.Start[0], Y: s.Problem.Start[1], Radius: s.World.Radius,
			MaxSpeed: s.Problem.MaxSpeed, MaxAccel: s.Robot.MaxAccel, MaxTurnRate: s.Robot.MaxTurnRate,
		},
	}
	for i, polygon := range s.Unmapped {
		b := polygon.Bound()
		pallet := box{b.Center()[0], b.Center()[1], b.Right() - b.Left(), b.Top() - b.Bottom()}
		if math.Abs(planar.Area(polygon)) < (1-1e-9)*pallet.Width*pallet.Height {
			return world{}, fmt.Errorf("unmapped obstacle %d must be a rectangle along the axes", i+1)
		}
		w.Pallets = append(w.Pallets, pallet)
	}
	for _, t := range s.Tracks {
		c, err := newCart(t)
		if err != nil {
			return world{}, fmt.Errorf("track %q: %w", t.ID, err)
		}
		w.Carts = append(w.Carts, c)
	}
	return w, nil
}

// walls covers exactly the cells that are not free, each once. From the first cell left, a box
// grows along its row and then upward, as far as it can.
func walls(grid *space.Grid) []box {
	left := slices.Clone(grid.Cells)
	var boxes []box
	for first := range left {
		x, y := first%grid.Width, first/grid.Width
		row := func(up, width int) []space.Cell { return left[first+up*grid.Width:][:width] }
		width := slices.Index(row(0, grid.Width-x), space.Free)
		if width == 0 {
			continue
		}
		if width < 0 {
			width = grid.Width - x
		}
		height := 0
		for ; y+height < grid.Height && !slices.Contains(row(height, width), space.Free); height++ {
			for i := range width {
				row(height, width)[i] = space.Free
			}
		}
		boxes = append(boxes, cellsToBox(grid, x, y, width, height))
	}
	return boxes
}

func cellsToBox(grid *space.Grid, x, y, width, height int) box {
	centre := grid.ToMetres(orb.Point{float64(x) + float64(width)/2, float64(y) + float64(height)/2})
	return box{centre[0], centre[1], float64(width) * grid.Resolution, float64(height) * grid.Resolution}
}

var topicName = regexp.MustCompile(`^[A-Za-z]\w*$`)

// newCart takes a track's first lap, up to its first return to where it began, at its mean speed.
func newCart(t scenario.Track) (cart, error) {
	name := strings.ReplaceAll(t.ID, "-", "_")
	if !topicName.MatchString(name) {
		return cart{}, errors.New("its id cannot name a ROS topic")
	}
	if t.Radius == 0 {
		return cart{}, errors.New("it needs a radius")
	}
	start := t.Samples[0]
	end := 1 + slices.IndexFunc(t.Samples[1:], func(s track.Sample) bool { return s.Position == start.Position })
	if end < 2 {
		return cart{}, errors.New("it must leave its first position and come back to it")
	}
	var lap orb.LineString
	for _, s := range t.Samples[:end+1] {
		lap = append(lap, s.Position)
	}
	return cart{
		Name: name, X: lap[0][0], Y: lap[0][1], Yaw: math.Atan2(lap[1][1]-lap[0][1], lap[1][0]-lap[0][0]),
		Radius: t.Radius, Speed: planar.Length(lap) / (t.Samples[end].Time - start.Time), Waypoints: lap[1:],
	}, nil
}
