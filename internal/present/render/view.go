package render

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"mtvg/planner/space"
)

// The most pixels that a view takes, and the border that it keeps around what it shows.
const (
	viewWidth  = 960.0
	viewHeight = 720.0
	viewBorder = 16.0
)

// view maps metres to the pixels of a picture, in which y points down. Drawing in pixels
// keeps coordinates of UTM size from the single precision of browsers.
type view struct {
	Width, Height float64
	Top           float64 // the row of the picture at which the view begins
	Scale         float64 // pixels a metre
	centre        orb.Point
}

// newView frames a world's obstacles, without the unknown cells around them, and some points.
func newView(world space.World, points []orb.Point) view {
	shown := orb.MultiPoint(points).Bound()
	if len(points) == 0 {
		shown = orb.Bound{}
	}
	for _, polygon := range world.Obstacles {
		shown = shown.Union(polygon.Bound())
	}
	if world.Grid == nil { // leave room for labels, and for a world that is one point
		shown = shown.Pad(max(0.05*max(shown.Right()-shown.Left(), shown.Top()-shown.Bottom()), world.Radius, 0.5))
	} else {
		for _, corner := range knownCells(world.Grid).ToRing() {
			shown = shown.Extend(world.Grid.ToMetres(corner))
		}
	}
	width, height := shown.Right()-shown.Left(), shown.Top()-shown.Bottom()
	scale := min((viewWidth-2*viewBorder)/width, (viewHeight-2*viewBorder)/height, 1e6)
	return view{Width: viewWidth, Height: math.Round(height*scale + 2*viewBorder), Scale: scale, centre: shown.Center()}
}

// knownCells bounds the cells that are not unknown, in grid coordinates, or all if there are none.
func knownCells(grid *space.Grid) orb.Bound {
	left, bottom, right, top := grid.Width, grid.Height, 0, 0
	for y := range grid.Height {
		for x, cell := range grid.Cells[y*grid.Width:][:grid.Width] {
			if cell != space.Unknown {
				left, bottom, right, top = min(left, x), min(bottom, y), max(right, x+1), y+1
			}
		}
	}
	if top == 0 {
		left, bottom, right, top = 0, 0, grid.Width, grid.Height
	}
	return orb.Bound{Min: orb.Point{float64(left), float64(bottom)}, Max: orb.Point{float64(right), float64(top)}}
}

// pixel returns where a point is drawn.
func (v view) pixel(p orb.Point) orb.Point {
	return orb.Point{v.Width/2 + (p[0]-v.centre[0])*v.Scale, v.Top + v.Height/2 - (p[1]-v.centre[1])*v.Scale}
}

// point is the inverse of pixel.
func (v view) point(pixel orb.Point) orb.Point {
	return orb.Point{v.centre[0] + (pixel[0]-v.Width/2)/v.Scale, v.centre[1] - (pixel[1]-v.Top-v.Height/2)/v.Scale}
}

// bound returns the part of the plane that the view shows.
func (v view) bound() orb.Bound {
	return orb.Bound{Min: v.point(orb.Point{0, v.Top + v.Height}), Max: v.point(orb.Point{v.Width, v.Top})}
}

// rings returns where some rings are drawn.
func (v view) rings(rings []orb.Ring) []orb.Ring {
	return project.Polygon(orb.Polygon(rings).Clone(), v.pixel)
}
