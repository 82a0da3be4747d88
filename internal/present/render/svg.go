package render

import (
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/png"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
)

// escape makes a user's text safe inside an element or an attribute.
func escape(text string) string { return html.EscapeString(input.Printable(text)) }

// svgCanvas gathers SVG elements.
type svgCanvas struct{ strings.Builder }

// document returns the elements as a whole file.
func (c *svgCanvas) document(width, height float64, title string) string {
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g" height="%[2]g" viewBox="0 0 %[1]g %[2]g" role="img" `+
		`font-family="Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">`+"\n<title>%s</title>\n%s</svg>\n",
		width, height, escape(title), c.String())
}

func (c *svgCanvas) lines(lines []orb.LineString, p paint) {
	if len(lines) == 0 {
		return
	}
	c.WriteString(`<path d="`)
	for _, line := range lines {
		c.points(line)
	}
	c.WriteString(`"`)
	c.end(p)
}

func (c *svgCanvas) area(rings []orb.Ring, p paint) {
	c.WriteString(`<path d="`)
	for _, ring := range rings {
		c.points(ring)
		c.WriteString("Z")
	}
	c.WriteString(`" fill-rule="evenodd"`)
	c.end(p)
}

func (c *svgCanvas) points(points []orb.Point) {
	for i, p := range points {
		fmt.Fprintf(c, "%c%.1f %.1f", "ML"[min(i, 1)], p[0], p[1])
	}
}

func (c *svgCanvas) circle(centre orb.Point, radius float64, p paint) {
	fmt.Fprintf(c, `<circle cx="%.1f" cy="%.1f" r="%.1f"`, centre[0], centre[1], radius)
	c.end(p)
}

// end paints and closes the element of a shape.
func (c *svgCanvas) end(p paint) {
	if p.fill == "" {
		p.fill = "none"
	}
	fmt.Fprintf(c, ` fill="%s"`, p.fill)
	if p.stroke != "" {
		fmt.Fprintf(c, ` stroke="%s" stroke-width="%.1f"`, p.stroke, p.width)
	}
	if p.dashed {
		fmt.Fprintf(c, ` stroke-dasharray="%g %g"`, dashLength, dashSpace)
	}
	if p.fade > 0 {
		fmt.Fprintf(c, ` opacity="%.2f"`, 1-p.fade)
	}
	c.WriteString("/>\n")
}

func (c *svgCanvas) text(at orb.Point, text string, t typeface) {
	begin := fmt.Sprintf(`<text x="%.1f" y="%.1f" font-size="%g" text-anchor="%s"`, at[0], at[1], t.size, [...]string{"start", "middle", "end"}[t.anchor])
	if t.bold {
		begin += ` font-weight="bold"`
	}
	if t.halo { // a text of its own, since not every viewer knows paint-order
		fmt.Fprintf(c, `%s stroke="%s" stroke-width="4" opacity="0.9">%s</text>`+"\n", begin, paperColour, escape(text))
	}
	fmt.Fprintf(c, `%s fill="%s">%s</text>`+"\n", begin, t.colour, escape(text))
}

func (c *svgCanvas) image(m image.Image, corner orb.Point, scale, angle float64) {
	smoothing := "auto"
	if scale > 1 {
		smoothing = "pixelated"
	}
	fmt.Fprintf(c, `<image width="%.2f" height="%.2f" transform="translate(%.2f %.2f) rotate(%.4f)" preserveAspectRatio="none" `+
		`style="image-rendering:%s" href="data:image/png;base64,`,
		scale*float64(m.Bounds().Dx()), scale*float64(m.Bounds().Dy()), corner[0], corner[1], angle*180/math.Pi, smoothing)
	encoded := base64.NewEncoder(base64.StdEncoding, c)
	_ = png.Encode(encoded, m) // a Builder takes every write
	_ = encoded.Close()
	c.WriteString("\"/>\n")
}

func (c *svgCanvas) named(name string, draw func()) {
	fmt.Fprintf(c, "<g><title>%s</title>\n", escape(name))
	draw()
	c.WriteString("</g>\n")
}
