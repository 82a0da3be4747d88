package mapfile

import (
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"mtvg/internal/files/atomicfile"
	"mtvg/internal/files/input"
	"mtvg/planner/space"
)

// Save writes a grid as a map that loads as exactly the same grid: the YAML file at path, and a PNG
// image of the same name beside it. The map is trinary, or with inscribed cells a raw costmap.
func Save(path string, grid *space.Grid) error {
	mode := "mode: trinary"
	palette := color.Palette{space.Free: color.Gray{greyFree}, space.Blocked: color.Gray{greyBlocked}, space.Unknown: color.Gray{greyUnknown}}
	if slices.Contains(grid.Cells, space.Inscribed) {
		mode = "mode: raw\ninscribed: 99"
		palette = color.Palette{space.Free: color.Gray{0}, space.Blocked: color.Gray{100}, space.Unknown: color.Gray{255}, space.Inscribed: color.Gray{99}}
	}
	imagePath := strings.TrimSuffix(path, filepath.Ext(path)) + ".png"
	err := atomicfile.Write(imagePath, func(w io.Writer) error {
		encoder := png.Encoder{CompressionLevel: png.BestSpeed}
		return encoder.Encode(w, Image(grid, palette))
	})
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "image: %q\n%s\nresolution: %s\norigin: %s\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
			filepath.Base(imagePath), mode, input.FormatNumber(grid.Resolution), FormatOrigin(grid))
		return err
	})
}

// FormatOrigin gives a grid's origin as Origin reads it.
func FormatOrigin(grid *space.Grid) string {
	return fmt.Sprintf("[%s, %s, %s]", input.FormatNumber(grid.Origin[0]), input.FormatNumber(grid.Origin[1]), input.FormatNumber(grid.Yaw))
}

// Image draws a grid with one pixel a cell, top row first. The palette has a colour for each space.Cell.
func Image(grid *space.Grid, palette color.Palette) *image.Paletted {
	m := image.NewPaletted(image.Rect(0, 0, grid.Width, grid.Height), palette)
	for y := range grid.Height {
		pixels := m.Pix[(grid.Height-1-y)*m.Stride:]
		for x, cell := range grid.Cells[y*grid.Width:][:grid.Width] {
			pixels[x] = uint8(cell)
		}
	}
	return m
}
