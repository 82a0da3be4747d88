package render

import (
	"encoding/base64"
	"fmt"
	"image/color"
	"image/png"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"mtvg/internal/files/mapfile"
	"mtvg/planner/space"
)

const (
	inkColour      = "#1f2933"
	faintColour    = "#616e7c"
	obstacleColour = "#52606d"
	// maxImageSide bounds the pixels of an embedded map. A larger grid is shrunk.
	maxImageSide = 2400
)

// targetColour returns the colour of the target with an index. The colours repeat.
func targetColour(target int) string {
	colours := [...]string{"#0072b2", "#d55e00", "#009e73", "#b5508f", "#b8860b", "#6f4fc8", "#0e98a8", "#c62f4b", "#5f8c1e", "#8c5a3c"}
	return colours[target%len(colours)]
}

// drawWorld returns the SVG elements that draw a world's grid and polygons.
func drawWorld(world space.World, view view) string {
	var out strings.Builder
	if world.Grid != nil {
		drawGrid(&out, world.Grid, view)
		edge := orb.Bound{Max: orb.Point{float64(world.Grid.Width), float64(world.Grid.Height)}}.ToRing()
		for i, corner := range edge {
			edge[i] = world.Grid.ToMetres(corner)
		}
		fmt.Fprintf(&out, `<path d="%s" fill="none" stroke="%s"/>`+"\n", view.path(edge), obstacleColour)
	}
	for _, polygon := range world.Obstacles {
		fmt.Fprintf(&out, `<path d="%s" fill="%s" fill-rule="evenodd"/>`+"\n", view.rings(polygon), obstacleColour)
	}
	return out.String()
}

func (v view) rings(rings []orb.Ring) string {
	var data strings.Builder
	for _, ring := range rings {
		data.WriteString(v.path(ring) + "Z")
	}
	return data.String()
}

// drawGrid embeds the grid as an image, which stays small however cluttered the map is.
func drawGrid(out *strings.Builder, grid *space.Grid, view view) {
	grid = resample(grid)
	corner := view.pixel(grid.ToMetres(orb.Point{0, float64(grid.Height)}))
	cell := grid.Resolution * view.Scale
	smoothing := "auto"
	if cell > 1 {
		smoothing = "pixelated"
	}
	fmt.Fprintf(out, `<image width="%.2f" height="%.2f" transform="translate(%.2f %.2f) rotate(%.4f)" preserveAspectRatio="none" `+
		`style="image-rendering:%s" href="data:image/png;base64,`,
		cell*float64(grid.Width), cell*float64(grid.Height), corner[0], corner[1], -grid.Yaw*180/math.Pi, smoothing)
	encoded := base64.NewEncoder(base64.StdEncoding, out)
	picture := mapfile.Image(grid, color.Palette{
		space.Free: color.RGBA{0xfb, 0xfb, 0xf9, 0xff}, space.Blocked: color.RGBA{0x52, 0x60, 0x6d, 0xff},
		space.Unknown: color.RGBA{0xd5, 0xda, 0xe0, 0xff}, space.Inscribed: color.RGBA{0xb3, 0xbd, 0xc7, 0xff},
	})
	_ = png.Encode(encoded, picture) // a Builder takes every write
	_ = encoded.Close()
	out.WriteString("\"/>\n")
}

// resample shrinks a large grid, keeping every wall, and enlarges a small one, which
// viewers that always smooth images would blur.
func resample(grid *space.Grid) *space.Grid {
	side := max(grid.Width, grid.Height)
	shrink, enlarge := (side+maxImageSide-1)/maxImageSide, max(1, int(viewWidth)/side)
	if shrink == enlarge {
		return grid
	}
	out := *grid
	out.Width, out.Height = (grid.Width*enlarge+shrink-1)/shrink, (grid.Height*enlarge+shrink-1)/shrink
	out.Resolution *= float64(shrink) / float64(enlarge)
	out.Cells = make([]space.Cell, out.Width*out.Height)
	for y := range grid.Height * enlarge {
		from, to := grid.Cells[y/enlarge*grid.Width:], out.Cells[y/shrink*out.Width:]
		for x := range grid.Width * enlarge {
			if cell := from[x/enlarge]; cell != space.Free && to[x/shrink] != space.Blocked {
				to[x/shrink] = cell
			}
		}
	}
	return &out
}
