package mapfile

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"mtvg/internal/files/input"
)

// netpbm scans an image of the PGM family: P1 and P4 are bitmaps, P2 and P5 grey, and P3 and P6
// colour. The first of each pair is written in decimal numbers, and the second in bytes.
type netpbm struct {
	data []byte
	at   int
	err  error
}

func isNetpbm(data []byte) bool {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	return len(data) > 2 && data[0] == 'P' && '1' <= data[1] && data[1] <= '6'
}

func decodeNetpbm(data []byte) (picture, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	kind, s := data[1], &netpbm{data: data, at: 2}
	bitmap, plain := kind == '1' || kind == '4', kind <= '3'
	width, height, maximum, channels := s.number(), s.number(), 1, 1
	if !bitmap {
		maximum = s.number()
	}
	if kind == '3' || kind == '6' {
		channels = 3
	}
	if s.err != nil {
		return picture{}, s.err
	}
	if err := checkSize(width, height); err != nil {
		return picture{}, err
	}
	if maximum < 1 || maximum > 0xffff {
		return picture{}, fmt.Errorf("the image's maximum value is %d, not from 1 to 65535", maximum)
	}

	depth := 1 + min(maximum>>8, 1) // bytes a sample
	count := width * height * channels
	var samples []byte
	switch {
	case plain:
		samples = s.plainSamples(count, depth, maximum, bitmap)
	case bitmap:
		samples = s.bits(width, height)
	default:
		samples = s.raster(count * depth)
	}
	if s.err != nil {
		return picture{}, s.err
	}
	if bitmap { // in which 1 is black
		for i := range samples {
			samples[i] ^= 1
		}
	}
	return samplePicture(samples, width, height, channels, depth, maximum)
}

// samplePicture wraps samples of one byte, or of two with the high one first.
func samplePicture(samples []byte, width, height, channels, depth, maximum int) (picture, error) {
	p := picture{width: width, height: height, white: maximum}
	if p.white == 0xff && channels == 1 {
		p.row = greyRows(samples, width)
		return p, nil
	}
	sample := func(i int) int32 {
		if depth == 1 {
			return int32(samples[i])
		}
		return int32(samples[2*i])<<8 | int32(samples[2*i+1])
	}
	for i := range len(samples) / depth {
		if int(sample(i)) > maximum {
			return picture{}, fmt.Errorf("row %d holds %d, above the image's maximum value, %d", i/channels/width+1, sample(i), maximum)
		}
	}
	scale := int32(max(0xff/maximum, 1)) // so that rounding the luma down loses under a 128th of white
	p.white *= int(scale)
	p.row = func(y int, shades []int32) {
		for x := range shades {
			if i := (y*width + x) * channels; channels == 1 {
				shades[x] = scale * sample(i)
			} else {
				shades[x] = luma(scale*sample(i), scale*sample(i+1), scale*sample(i+2))
			}
		}
	}
	return p, nil
}

// skip passes white space and comments.
func (s *netpbm) skip() {
	for s.at < len(s.data) {
		switch c := s.data[s.at]; {
		case c == '#':
			s.skipComment()
		case c == ' ' || '\t' <= c && c <= '\r':
			s.at++
		default:
			return
		}
	}
}

func (s *netpbm) skipComment() {
	for s.at < len(s.data) && s.data[s.at] != '\n' && s.data[s.at] != '\r' {
		s.at++
	}
}

func (s *netpbm) number() int { return s.digits(len(s.data)) }

// digits reads a number of at most so many digits.
func (s *netpbm) digits(most int) int {
	const ceiling = 2e8 // beyond every limit, and safe from overflow
	s.skip()
	value, first := 0, s.at
	for ; s.at < len(s.data) && s.at-first < most && s.data[s.at]-'0' <= 9; s.at++ {
		value = min(10*value+int(s.data[s.at]-'0'), ceiling)
	}
	if s.at == first && s.err == nil {
		s.err = io.ErrUnexpectedEOF
		if s.at < len(s.data) {
			s.err = fmt.Errorf("line %d: expected a whole number, found %q", input.LineAt(s.data, s.at), s.data[s.at:s.at+1])
		}
	}
	return value
}

func (s *netpbm) plainSamples(count, depth, maximum int, bitmap bool) []byte {
	if count > len(s.data)-s.at {
		s.err = io.ErrUnexpectedEOF
		return nil
	}
	digits := len(s.data)
	if bitmap { // whose digits need no space between them
		digits = 1
	}
	samples := make([]byte, 0, count*depth)
	for range count {
		value := s.digits(digits)
		if value > maximum {
			s.err = fmt.Errorf("line %d holds %d, above the image's maximum value, %d", input.LineAt(s.data, s.at), value, maximum)
		}
		if s.err != nil {
			return nil
		}
		if depth == 2 {
			samples = append(samples, byte(value>>8))
		}
		samples = append(samples, byte(value))
	}
	return samples
}

// raster returns the bytes after the header, which ends with one character of white space.
func (s *netpbm) raster(size int) []byte {
	if s.at < len(s.data) && s.data[s.at] == '#' {
		s.skipComment()
	}
	rest := s.data[s.at:]
	if len(rest) <= size {
		s.err = io.ErrUnexpectedEOF
		return nil
	}
	if len(rest) >= size+2 && slices.Equal(rest[:2], []byte("\r\n")) { // a header written on Windows
		return rest[2:][:size]
	}
	return rest[1:][:size]
}

// bits unpacks rows of eight pixels a byte.
func (s *netpbm) bits(width, height int) []byte {
	stride := (width + 7) / 8
	packed := s.raster(stride * height)
	if s.err != nil {
		return nil
	}
	samples := make([]byte, 0, width*height)
	for row := range slices.Chunk(packed, stride) {
		for x := range width {
			samples = append(samples, row[x/8]>>(7-x%8)&1)
		}
	}
	return samples
}
