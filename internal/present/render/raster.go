package render

import (
	"fmt"
	"image"
	"math"
	"strings"

	"github.com/fogleman/gg"
	"github.com/golang/freetype/truetype"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"

	"mtvg/internal/files/input"
)

const (
	// density is a PNG's dots for each pixel of the picture, so that it is sharp on a dense screen and in print.
	density = 2
	// widest bounds a stroke and a radius, in pixels. It is more than any picture, and within the rasteriser's fixed point.
	widest = 20_000
)

// rasterCanvas draws on an image.
type rasterCanvas struct {
	context *gg.Context
	near    orb.Bound               // what lies outside is clipped, since it would overflow the fixed point
	fonts   map[bool]*truetype.Font // by boldness
	faces   map[typeface]font.Face
}

func newRasterCanvas(width, height float64) (*rasterCanvas, error) {
	c := &rasterCanvas{
		context: gg.NewContext(int(density*width), int(density*height)),
		near:    orb.Bound{Max: orb.Point{width, height}}.Pad(viewBorder),
		fonts:   map[bool]*truetype.Font{},
		faces:   map[typeface]font.Face{},
	}
	c.context.Scale(density, density)
	c.context.SetFillRuleEvenOdd()
	for bold, data := range map[bool][]byte{false: goregular.TTF, true: gobold.TTF} {
		parsed, err := truetype.Parse(data)
		if err != nil {
			return nil, err
		}
		c.fonts[bold] = parsed
	}
	return c, nil
}

func (c *rasterCanvas) lines(lines []orb.LineString, p paint) {
	for _, line := range lines {
		for _, part := range clip.LineString(c.near, line.Clone()) {
			c.trace(part)
		}
	}
	c.paint(p)
}

func (c *rasterCanvas) area(rings []orb.Ring, p paint) {
	for _, ring := range rings {
		if len(ring) > 0 {
			c.trace(clip.Ring(c.near, append(ring.Clone(), ring[0])))
		}
	}
	c.paint(p)
}

func (c *rasterCanvas) trace(points []orb.Point) {
	c.context.NewSubPath()
	for _, p := range points {
		c.context.LineTo(p[0], p[1])
	}
}

func (c *rasterCanvas) circle(centre orb.Point, radius float64, p paint) {
	if radius < widest && c.near.Pad(radius).Contains(centre) {
		c.context.DrawCircle(centre[0], centre[1], radius)
		c.paint(p)
	}
}

// paint fills and strokes what has been traced.
func (c *rasterCanvas) paint(p paint) {
	alpha := fmt.Sprintf("%02x", int(math.Round(255*(1-p.fade))))
	if p.fill != "" {
		c.context.SetHexColor(p.fill + alpha)
		c.context.FillPreserve()
	}
	if p.stroke != "" {
		c.context.SetHexColor(p.stroke + alpha)
		c.context.SetLineWidth(density * min(p.width, widest))
		c.context.SetDash()
		if p.dashed {
			c.context.SetDash(density*dashLength, density*dashSpace)
		}
		c.context.StrokePreserve()
	}
	c.context.ClearPath()
}

func (c *rasterCanvas) text(at orb.Point, text string, t typeface) {
	if !c.near.Contains(at) {
		return
	}
	kind := typeface{size: t.size, bold: t.bold}
	if c.faces[kind] == nil {
		c.faces[kind] = truetype.NewFace(c.fonts[t.bold], &truetype.Options{Size: density * t.size})
	}
	text = spellOut(input.Printable(text), c.fonts[t.bold])
	c.context.Push()
	defer c.context.Pop()
	c.context.Identity() // letters are made at their final size
	c.context.SetFontFace(c.faces[kind])
	write := func(colour string, dx, dy float64) {
		c.context.SetHexColor(colour)
		c.context.DrawStringAnchored(text, math.Round(density*at[0]+dx), math.Round(density*at[1]+dy), float64(t.anchor)/2, 0)
	}
	const haloCopies, haloWidth = 12, 1.5 * density
	for i := 0; t.halo && i < haloCopies; i++ {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / haloCopies)
		write(paperColour, haloWidth*cos, haloWidth*sin)
	}
	write(t.colour, 0, 0)
}

// spellOut replaces the letters that a font lacks by their numbers, so that two names never look the same.
func spellOut(text string, f *truetype.Font) string {
	var out strings.Builder
	for _, r := range text {
		if f.Index(r) == 0 {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func (c *rasterCanvas) image(m image.Image, corner orb.Point, scale, angle float64) {
	c.context.Push()
	defer c.context.Pop()
	c.context.Translate(corner[0], corner[1])
	c.context.Rotate(angle)
	c.context.Scale(scale, scale)
	c.context.DrawImage(m, 0, 0)
}

func (c *rasterCanvas) named(_ string, draw func()) { draw() }
