package render

import (
	"image"

	"github.com/paulmach/orb"
)

// canvas is what a picture is drawn on. Its places and lengths are pixels, and y points down.
type canvas interface {
	// lines strokes some lines as one shape, with round ends and corners.
	lines(lines []orb.LineString, p paint)
	// area fills what an odd number of rings enclose, and strokes them.
	area(rings []orb.Ring, p paint)
	circle(centre orb.Point, radius float64, p paint)
	// text writes one line, whose baseline passes through a point.
	text(at orb.Point, text string, t typeface)
	// image puts an image's top left corner at a point, scales it, and turns it clockwise by an angle in radians.
	image(m image.Image, corner orb.Point, scale, angle float64)
	// named gives what draw draws a name, for a format that shows one under the pointer.
	named(name string, draw func())
}

// paint is how a shape is drawn. A colour is "#rrggbb", or empty for none.
type paint struct {
	fill, stroke string
	width        float64 // of the stroke
	fade         float64 // from 0, opaque, to 1
	dashed       bool
}

// The length of a dash and of the space after it, in pixels.
const dashLength, dashSpace = 4.0, 4.0

// typeface is how a text is written.
type typeface struct {
	colour string
	size   float64
	anchor anchor
	bold   bool
	halo   bool // of white, to be read on top of lines
}

// anchor is the part of a text that stands at its point.
type anchor int

const (
	anchorStart anchor = iota
	anchorMiddle
	anchorEnd
)
