package mapfile

import (
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"path/filepath"
	"strings"

	"mtvg/internal/files/atomicfile"
	"mtvg/internal/files/input"
	"mtvg/planner/space"
)

// Save writes a grid as a trinary map that loads as exactly the same grid: the YAML file
// at path, and a PNG image of the same name beside it.
func Save(path string, grid *space.Grid) error {
	imagePath := strings.TrimSuffix(path, filepath.Ext(path)) + ".png"
	err := atomicfile.Write(imagePath, func(w io.Writer) error {
		encoder := png.Encoder{CompressionLevel: png.BestSpeed}
		return encoder.Encode(w, Image(grid, color.Gray{greyFree}, color.Gray{greyBlocked}, color.Gray{greyUnknown}))
	})
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "image: %q\nmode: trinary\nresolution: %s\norigin: %s\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
			filepath.Base(imagePath), input.FormatNumber(grid.Resolution), FormatOrigin(grid))
		return err
	})
}

// FormatOrigin gives a grid's origin as Origin reads it.
func FormatOrigin(grid *space.Grid) string {
	return fmt.Sprintf("[%s, %s, %s]", input.FormatNumber(grid.Origin[0]), input.FormatNumber(grid.Origin[1]), input.FormatNumber(grid.Yaw))
}

// Image draws a grid with one pixel a cell, top row first.
func Image(grid *space.Grid, free, blocked, unknown color.Color) *image.Paletted {
	palette := color.Palette{space.Free: free, space.Blocked: blocked, space.Unknown: unknown}
	m := image.NewPaletted(image.Rect(0, 0, grid.Width, grid.Height), palette)
	for y := range grid.Height {
		pixels := m.Pix[(grid.Height-1-y)*m.Stride:]
		for x, cell := range grid.Cells[y*grid.Width:][:grid.Width] {
			pixels[x] = uint8(cell)
		}
	}
	return m
}
