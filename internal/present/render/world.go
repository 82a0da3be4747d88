package render

import (
	"encoding/hex"
	"image/color"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"mtvg/internal/files/mapfile"
	"mtvg/planner/space"
)

const (
	paperColour    = "#ffffff"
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

// tint returns a lighter shade of a colour.
func tint(colour string) string {
	rgb, _ := hex.DecodeString(colour[1:]) // the colours are this package's own
	for i, channel := range rgb {
		rgb[i] += (0xff - channel) / 2
	}
	return "#" + hex.EncodeToString(rgb)
}

// drawWorld draws a world's grid and polygons.
func drawWorld(c canvas, world space.World, view view) {
	if world.Grid != nil {
		drawGrid(c, world.Grid, view)
	}
	for _, polygon := range world.Obstacles {
		c.area(view.rings(polygon), paint{fill: obstacleColour})
	}
}

// drawGrid draws the grid as an image, which stays small however cluttered the map is, and then its edge.
func drawGrid(c canvas, grid *space.Grid, view view) {
	shown := resample(grid)
	picture := mapfile.Image(shown, color.Palette{
		space.Free: color.RGBA{0xfb, 0xfb, 0xf9, 0xff}, space.Blocked: color.RGBA{0x52, 0x60, 0x6d, 0xff},
		space.Unknown: color.RGBA{0xd5, 0xda, 0xe0, 0xff}, space.Inscribed: color.RGBA{0xb3, 0xbd, 0xc7, 0xff},
	})
	c.image(picture, view.pixel(shown.ToMetres(orb.Point{0, float64(shown.Height)})), shown.Resolution*view.Scale, -shown.Yaw)
	edge := project.Ring(orb.Bound{Max: orb.Point{float64(grid.Width), float64(grid.Height)}}.ToRing(), grid.ToMetres)
	c.area(view.rings([]orb.Ring{edge}), paint{stroke: obstacleColour, width: 1})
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
