package mapfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"io"

	"golang.org/x/image/bmp"
)

// Where a BMP's header keeps the offset of its pixels, their bits, and their compression.
const (
	bmpPixelsAt      = 10
	bmpDepthAt       = 28
	bmpCompressionAt = 30
)

// decodeBMP adds to the library the 8-bit run-length form, which GraphicsMagick writes by default.
func decodeBMP(data []byte) (picture, error) {
	const runLength8 = "\x08\x00\x01\x00\x00\x00" // the depth, then the compression
	header, decode := bmp.DecodeConfig, bmp.Decode
	if len(data) > bmpDepthAt && bytes.HasPrefix(data[bmpDepthAt:], []byte(runLength8)) {
		uncompressed := io.MultiReader(bytes.NewReader(data[:bmpCompressionAt]), bytes.NewReader([]byte{0}), bytes.NewReader(data[bmpCompressionAt+1:]))
		config, err := bmp.DecodeConfig(uncompressed) // which has checked the offset
		header = func(io.Reader) (image.Config, error) { return config, err }
		decode = func(io.Reader) (image.Image, error) {
			return expandRuns(data[binary.LittleEndian.Uint32(data[bmpPixelsAt:]):], config)
		}
	}
	p, err := decodeWith(data, header, decode)
	if errors.Is(err, bmp.ErrUnsupported) {
		err = errors.New("this kind of BMP is not supported; save it as PNG")
	}
	return p, err
}

// expandRuns decodes pairs of a count and a colour, bottom row first. A count of zero
// begins a command. Pixels that are passed over have the palette's first colour.
func expandRuns(runs []byte, config image.Config) (image.Image, error) {
	const endOfRow, endOfImage, move = 0, 1, 2
	m := image.NewPaletted(image.Rect(0, 0, config.Width, config.Height), config.ColorModel.(color.Palette))
	x, y := 0, config.Height-1
	put := func(index byte) {
		m.SetColorIndex(x, y, index) // which ignores the padding beyond a row
		x++
	}
	for y >= 0 {
		if len(runs) < 2 {
			return nil, io.ErrUnexpectedEOF
		}
		count, value := runs[0], runs[1]
		runs = runs[2:]
		operand := (int(value) + 1) &^ 1 // bytes that follow a move or a literal run, padded to a pair
		switch {
		case count > 0:
			for range min(int(count), config.Width-x) {
				put(value)
			}
		case value == endOfRow:
			x, y = 0, y-1
		case value == endOfImage:
			return m, nil
		case len(runs) < operand:
			return nil, io.ErrUnexpectedEOF
		case value == move:
			x, y, runs = x+int(runs[0]), y-int(runs[1]), runs[operand:]
		default:
			for _, index := range runs[:value] {
				put(index)
			}
			runs = runs[operand:]
		}
	}
	return m, nil
}
