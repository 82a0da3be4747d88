package mapfile

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"

	"mtvg/internal/files/input"
	"mtvg/planner/space"
)

// Limits on an image.
const (
	maxFileBytes  = 128 << 20
	maxPixelBytes = 256 << 20 // once decoded
	maxSide       = 1 << 20   // decoders hold whole rows
)

// picture is a decoded image, as shades from 0 for black to white. A colour's shade is its luma.
type picture struct {
	width, height int
	white         int
	row           func(y int, shades []int32) // y counts from the top
}

// transparent is the shade of a pixel that is not wholly opaque.
func (p picture) transparent() int { return p.white + 1 }

func readPicture(file input.File) (picture, error) {
	data, err := file.Bytes(maxFileBytes)
	if err != nil {
		return picture{}, err
	}
	p, err := decodePicture(data)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("the image is cut short")
	}
	if err != nil {
		return picture{}, fmt.Errorf("%s: %w", file.Path, err)
	}
	return p, nil
}

// decodePicture tells the format by the content, since maps are often renamed.
func decodePicture(data []byte) (picture, error) {
	switch {
	case bytes.HasPrefix(data, []byte("\x89PNG")):
		return decodeWith(data, png.DecodeConfig, png.Decode)
	case bytes.HasPrefix(data, []byte("BM")):
		return decodeBMP(data)
	case bytes.HasPrefix(data, []byte("\xff\xd8\xff")):
		return decodeJPEG(data)
	case isNetpbm(data):
		return decodeNetpbm(data)
	case bytes.HasPrefix(data, []byte("version https://git-lfs")):
		return picture{}, errors.New(`this is a Git LFS pointer, not the image; run "git lfs pull"`)
	default:
		return picture{}, errors.New("this is not a PGM, PNG, BMP or JPEG image")
	}
}

func decodeJPEG(data []byte) (picture, error) {
	// Each scan of a progressive JPEG is a pass over all pixels, however short it is. Encoders write about ten.
	const startOfScan, maxScans = "\xff\xda", 100
	if bytes.Count(data, []byte(startOfScan)) > maxScans {
		return picture{}, fmt.Errorf("the JPEG has more than the limit of %d scans; save it as PNG", maxScans)
	}
	return decodeWith(data, jpeg.DecodeConfig, jpeg.Decode)
}

// luma returns a colour's grey by Rec. 601, rounded down as by GraphicsMagick, with which Nav2 reads a map.
func luma(red, green, blue int32) int32 { return (299*red + 587*green + 114*blue) / 1000 }

func checkSize(width, height int) error {
	if width < 1 || height < 1 {
		return fmt.Errorf("the image has %d × %d pixels", width, height)
	}
	if width > maxSide || height > maxSide || int64(width)*int64(height) > space.MaxCells {
		return fmt.Errorf("the image has %d × %d pixels, beyond the limit of %d in all and %d a side",
			width, height, space.MaxCells, maxSide)
	}
	return nil
}

// decodeWith checks an image's size before its pixels are allocated.
func decodeWith(data []byte, header func(io.Reader) (image.Config, error), decode func(io.Reader) (image.Image, error)) (picture, error) {
	config, err := header(bytes.NewReader(data))
	if err != nil {
		return picture{}, err
	}
	if err := checkSize(config.Width, config.Height); err != nil {
		return picture{}, err
	}
	if limit := maxPixelBytes / bytesPerPixel(config.ColorModel, data); config.Width*config.Height > limit {
		return picture{}, fmt.Errorf("the image has %d × %d pixels, beyond the limit of %d at its colour depth; save it as an 8-bit grey PNG",
			config.Width, config.Height, limit)
	}
	decoded, err := decode(bytes.NewReader(data))
	if err != nil {
		return picture{}, err
	}
	return newPicture(decoded), nil
}

func bytesPerPixel(model color.Model, data []byte) int {
	if _, paletted := model.(color.Palette); paletted {
		return 1
	}
	if isJPEG := data[0] == 0xff; isJPEG { // a progressive one is held as coefficients too
		return 16
	}
	switch model {
	case color.GrayModel:
		if bytes.Contains(data, []byte("tRNS")) { // a PNG with a transparent grey is decoded as colour
			return 4
		}
		return 1
	case color.RGBAModel, color.NRGBAModel:
		return 4
	default:
		return 8
	}
}

// newPicture reads the common kinds of image straight from their bytes, which is ten times as fast as At.
func newPicture(decoded image.Image) picture {
	p := picture{width: decoded.Bounds().Dx(), height: decoded.Bounds().Dy()}
	switch m := decoded.(type) {
	case *image.Gray:
		p.white, p.row = 0xff, greyRows(m.Pix, m.Stride)
	case *image.RGBA:
		p.white, p.row = 0xff, colourRows(m.Pix, m.Stride)
	case *image.NRGBA:
		p.white, p.row = 0xff, colourRows(m.Pix, m.Stride)
	case *image.Paletted:
		var shadeOf [256]int32
		for i, c := range m.Palette {
			rgba := color.NRGBAModel.Convert(c).(color.NRGBA)
			shadeOf[i] = shade([]byte{rgba.R, rgba.G, rgba.B, rgba.A})
		}
		p.white, p.row = 0xff, func(y int, shades []int32) {
			for x, index := range m.Pix[y*m.Stride:][:len(shades)] {
				shades[x] = shadeOf[index]
			}
		}
	case *image.YCbCr:
		p.white, p.row = 0xff, greyRows(m.Y, m.YStride)
	default:
		deep := decoded.(image.RGBA64Image) // as every image of the standard library is
		p.white, p.row = 0xffff, func(y int, shades []int32) {
			for x := range shades {
				shades[x] = deepShade(deep.RGBA64At(x, y))
			}
		}
	}
	return p
}

func greyRows(pixels []byte, stride int) func(int, []int32) {
	return func(y int, shades []int32) {
		for x, grey := range pixels[y*stride:][:len(shades)] {
			shades[x] = int32(grey)
		}
	}
}

func colourRows(pixels []byte, stride int) func(int, []int32) {
	return func(y int, shades []int32) {
		row := pixels[y*stride:]
		for x := range shades {
			shades[x] = shade(row[4*x:][:4])
		}
	}
}

func shade(rgba []byte) int32 {
	if rgba[3] != 0xff {
		return 0xff + 1
	}
	return luma(int32(rgba[0]), int32(rgba[1]), int32(rgba[2]))
}

func deepShade(c color.RGBA64) int32 {
	if c.A != 0xffff {
		return 0xffff + 1
	}
	return luma(int32(c.R), int32(c.G), int32(c.B))
}
