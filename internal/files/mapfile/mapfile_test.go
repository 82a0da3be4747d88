package mapfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"golang.org/x/image/bmp"

	"mtvg/internal/files/input/inputtest"
	"mtvg/planner/space"
)

const (
	place = "image: m.pgm\nresolution: 0.5\norigin: [1, 2, 0]\n"
	usual = place + "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
)

func read(meta, picture string) (*space.Grid, []string, error) {
	file, warnings := inputtest.Files("m.yaml", meta, "m.pgm", picture)
	grid, err := Read(file, DefaultThreshold)
	return grid, *warnings, err
}

// letters spells a map's cells, bottom row first.
func letters(t *testing.T, meta, picture string) string {
	t.Helper()
	grid, _, err := read(meta, picture)
	if err != nil {
		return err.Error()
	}
	var text []byte
	for _, cell := range grid.Cells {
		text = append(text, ".#?"[cell])
	}
	return string(text)
}

func encode(encoder func(io.Writer, image.Image) error, m image.Image) string {
	var out bytes.Buffer
	if err := encoder(&out, m); err != nil {
		panic(err)
	}
	return out.String()
}

func bestJPEG(w io.Writer, m image.Image) error {
	return jpeg.Encode(w, m, &jpeg.Options{Quality: 100})
}

// formats holds one picture in every form: black, grey and white above white, white and black.
func formats() map[string]string {
	grey := &image.Gray{Pix: []byte{0, 205, 254, 254, 254, 0}, Stride: 3, Rect: image.Rect(0, 0, 3, 2)}
	all := map[string]string{
		"P5":              "P5\n3 2\n255\n" + string(grey.Pix),
		"P5 commented":    "P5 # a\n# b\n3\t# c\n2 255# d\n" + string(grey.Pix),
		"P5 from Windows": "P5\r\n3 2\r\n255\r\n" + string(grey.Pix),
		"P5 of 100":       "P5 3 2 100\n\x00\x50\x64\x64\x64\x0a",
		"P5 of 16 bits":   "P5 3 2 65535\n\x00\xff\xcd\xcd\xfe\x00\xfe\x00\xfe\x00\x00\xff",
		"P2":              "\ufeffP2\r\n3 2\r\n255\r\n0 205 254 # top\r\n254 254 0",
		"P2 of 1000":      "P2 3 2 1000 0 800 1000 999 1000 3",
		"P3":              "P3 3 2 9  0 0 0  0 9 9  9 9 9  9 9 8  9 9 9  9 0 0",
		"P6":              "P6 3 2 255\n\x00\x00\x00\x00\xff\xff" + strings.Repeat("\xff", 9) + "\x00\x00\xff",
	}
	palette := color.Palette{color.Gray{254}, color.Gray{0}, color.Gray{205}}
	for _, m := range []draw.Image{
		image.NewGray(grey.Rect), image.NewGray16(grey.Rect), image.NewRGBA(grey.Rect), image.NewRGBA64(grey.Rect), image.NewPaletted(grey.Rect, palette),
	} {
		draw.Draw(m, grey.Rect, grey, image.Point{}, draw.Src)
		all[fmt.Sprintf("PNG %T", m)], all[fmt.Sprintf("BMP %T", m)] = encode(png.Encode, m), encode(bmp.Encode, m)
	}
	all["JPEG"] = encode(bestJPEG, &image.Gray{Pix: []byte{0, 128, 254, 254, 254, 0}, Stride: 3, Rect: grey.Rect})
	runs := []byte(all["BMP *image.Paletted"])
	runs = runs[:binary.LittleEndian.Uint32(runs[bmpPixelsAt:])]
	runs[bmpDepthAt], runs[bmpCompressionAt] = 8, 1
	// A move of one, a run of one, a run into the padding; the row's end; three literal pixels; the image's end.
	all["BMP in runs"] = string(runs) + "\x00\x02\x01\x00\x01\x00\x02\x01" + "\x00\x00" + "\x00\x03\x01\x02\x00\x00" + "\x00\x01"
	return all
}

func TestEveryFormatGivesTheSameCellsWhateverItsName(t *testing.T) {
	for name, picture := range formats() {
		if got := letters(t, usual, picture); got != "..##?." {
			t.Errorf("%s: got %s", name, got)
		}
	}
	for _, bitmap := range []string{"P1 3 2 100001", "P4 3 2\n\x80\x20"} {
		if got := letters(t, usual, bitmap); got != "..##.." {
			t.Errorf("%q: got %s", bitmap, got)
		}
	}
}

func TestModesAndThresholds(t *testing.T) {
	// Occupancies 1, 0.8, 0.75, 0.745, 0.608, 0.604, 0.4, 0.204, 0.2 and 0.
	const ramp = "P2 10 1 255  0 51 64 65 100 101 153 203 204 255"
	for settings, want := range map[string]string{
		"":                         "##??????..",
		"negate: 1":                "..??????##",
		"negate: True":             "..??????##",
		"mode: Scale\nother: 3":    "######....",
		"mode: scale\nnegate: yes": "......####",
		"mode: RAW":                "...##?????",
		"mode: raw\nnegate: 1":     "...##?????",
	} {
		if got := letters(t, place+"occupied_thresh: 0.8\nfree_thresh: 0.2\n"+settings, ramp); got != want {
			t.Errorf("%q: got %s, want %s", settings, got, want)
		}
	}
}

func TestAColoursGreyIsItsLuma(t *testing.T) {
	// By the mean of their channels, green would be blocked and yellow unknown.
	palette := color.Palette{color.RGBA{0, 255, 0, 255}, color.RGBA{0, 0, 255, 255}, color.RGBA{255, 255, 0, 255}}
	row := image.Rect(0, 0, 48, 1)
	for _, m := range []draw.Image{image.NewRGBA(row), image.NewRGBA64(row), image.NewPaletted(row, palette)} {
		for x := range 48 {
			m.Set(x, 0, palette[x/16])
		}
		for _, encoder := range []func(io.Writer, image.Image) error{png.Encode, bestJPEG} {
			if got := letters(t, usual, encode(encoder, m)); got != strings.Repeat("?", 16)+strings.Repeat("#", 16)+strings.Repeat(".", 16) {
				t.Errorf("%T: got %s", m, got)
			}
		}
	}
}

func TestAnImageBesideTheMapStandsInForOneOnAnotherMachine(t *testing.T) {
	for _, elsewhere := range []string{"/home/robot/maps/m.pgm", `C:\maps\m.pgm`, "../maps/m.pgm"} {
		grid, warnings, err := read(strings.Replace(usual, "m.pgm", elsewhere, 1), formats()["P5"])
		if inputtest.WantWarning(t, warnings, "so m.pgm is used"); err != nil || grid.Width != 3 {
			t.Errorf("%s: got %v, %v", elsewhere, grid, err)
		}
	}
	_, _, err := read(strings.Replace(usual, "m.pgm", "maps/other.pgm", 1), "")
	inputtest.WantError(t, err, "maps/other.pgm: file does not exist")
}

func TestAnyTransparencyIsUnknown(t *testing.T) {
	palette := color.Palette{color.NRGBA{255, 255, 255, 254}, color.NRGBA{0, 0, 0, 0}, color.NRGBA{80, 80, 80, 255}}
	row := image.Rect(0, 0, 3, 1)
	for _, m := range []draw.Image{image.NewNRGBA(row), image.NewNRGBA64(row), image.NewPaletted(row, palette)} {
		for x, c := range palette {
			m.Set(x, 0, c)
		}
		for _, mode := range []string{"trinary", "scale", "raw"} {
			if got := letters(t, usual+"mode: "+mode, encode(png.Encode, m)); got != "??#" {
				t.Errorf("%T, %s: got %s", m, mode, got)
			}
		}
	}
}

func TestFastRowsAgreeWithAt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	frame := image.Rect(0, 0, 37, 11)
	palette := color.Palette{color.Black, color.Transparent, color.RGBA{10, 200, 30, 255}, color.White}
	for _, m := range []draw.Image{image.NewGray(frame), image.NewGray16(frame), image.NewRGBA(frame), image.NewNRGBA(frame), image.NewPaletted(frame, palette)} {
		for i := range 37 * 11 {
			bits := random.Uint32()
			m.Set(i%37, i/37, color.NRGBA{uint8(bits), uint8(bits >> 8), uint8(bits >> 16), uint8(bits>>24) | 0xfe})
		}
		p, shades := newPicture(m), make([]int32, 37)
		for y := range 11 {
			p.row(y, shades)
			for x, shade := range shades {
				r, g, b, a := m.At(x, y).RGBA()
				want := int(299*r+587*g+114*b) * p.white / (1000 * 0xffff)
				if a != 0xffff {
					want = p.transparent()
				}
				if int(shade) != want {
					t.Fatalf("%T at %d, %d: got %d, want %d", m, x, y, shade, want)
				}
			}
		}
	}
}

func TestGreyThatLoadsAsFreeIsAWarning(t *testing.T) {
	lax := strings.Replace(usual, "0.196", "0.25", 1)
	for _, c := range []struct{ meta, picture, want string }{
		{lax, formats()["P5"], "m.yaml: grey 205"},
		{lax, formats()["PNG *image.Paletted"], "free_thresh is 0.25"},
		{lax, "P2 2 1 255 0 254", ""},
		{usual, formats()["P5"], ""},
	} {
		_, warnings, _ := read(c.meta, c.picture)
		inputtest.WantWarning(t, warnings, c.want)
	}
}

// claimingSize returns a PNG whose header promises far more pixels than it has.
func claimingSize(m image.Image, side uint32) string {
	data := []byte(encode(png.Encode, m))
	binary.BigEndian.PutUint32(data[16:], side)
	binary.BigEndian.PutUint32(data[20:], side)
	binary.BigEndian.PutUint32(data[29:], crc32.ChecksumIEEE(data[12:29]))
	return string(data)
}

func TestBrokenMapsAreRefusedWithTheCause(t *testing.T) {
	pixel := image.Rect(0, 0, 1, 1)
	for picture, want := range map[string]string{
		"":                          "m.yaml:1:8: image: m.pgm: this is not a PGM, PNG, BMP or JPEG",
		"version https://git-lfs":   "git lfs pull",
		"P5 3 2 255\n\x00\x00":      "cut short",
		"P2 9000 9000 255 1 2":      "cut short",
		"P5 0 2 255\n":              "0 × 2 pixels",
		"P5 99999999999999999999 1": "cut short",
		"P5 20000 20000 255\n":      "beyond the limit",
		"P5 1 1 0\n\x00":            "maximum value is 0",
		"P5 1 1 100\n\xff":          "row 1 holds 255",
		"P2 2 1 9\n1\n10":           "line 3 holds 10",
		"P2 2 1 9\n1 -1":            `line 2: expected a whole number, found "-"`,

		formats()["PNG *image.Gray"][:50]:                                                     "m.pgm: ",
		strings.TrimSuffix(formats()["BMP in runs"], "\x00\x00\x00\x01"):                      "cut short",
		formats()["JPEG"][:200]:                                                               "m.pgm: ",
		"\xff\xd8" + strings.Repeat("\xff\xda", 101):                                          "limit of 100 scans",
		strings.Replace(formats()["JPEG"], "\x08\x00\x02\x00\x03", "\x08\x20\x00\x20\x00", 1): "limit of 16777216 at its colour depth",
		claimingSize(image.NewGray(pixel), 50_000):                                            "beyond the limit",
		claimingSize(image.NewNRGBA64(pixel), 9_000):                                          "at its colour depth",
	} {
		_, _, err := read(usual, picture)
		inputtest.WantError(t, err, want)
	}
	for _, c := range [][3]string{
		{"m.pgm", "gone.pgm", "gone.pgm: file does not exist"},
		{"0.5", "0", "m.yaml:2:13: resolution: expected a positive number"},
		{"[1, 2, 0]", "[1]", "origin: expected [x, y, yaw]"},
		{"negate: 0", "mode: binary", "expected one of trinary, scale, raw"},
		{"negate: 0", "negate: maybe", "expected true, false"},
		{"0.65", "65", "expected a number from 0 to 1"},
		{"0.196", "0.7", "above occupied_thresh"},
		{"free_thresh", "free", "free_thresh is missing"},
	} {
		_, _, err := read(strings.Replace(usual, c[0], c[1], 1), formats()["P5"])
		inputtest.WantError(t, err, c[2])
	}
}

func TestASavedGridLoadsExactly(t *testing.T) {
	want := &space.Grid{
		Width: 3, Height: 2, Resolution: float64(float32(0.05)), Origin: orb.Point{500000.1, -1.0 / 3}, Yaw: -2.1,
		Cells: []space.Cell{space.Free, space.Blocked, space.Unknown, space.Unknown, space.Free, space.Free},
	}
	path := filepath.Join(t.TempDir(), "a: #map.yaml")
	if err := Save(path, want); err != nil {
		t.Fatal(err)
	}
	if got, warnings, err := Load(path); !reflect.DeepEqual(got, want) || len(warnings) != 1 || !strings.Contains(warnings[0], "the origin has a yaw of -2.1") {
		t.Errorf("got %v, %v, %v", got, warnings, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, picture := range formats() {
		f.Add(usual, picture)
	}
	f.Add(usual+"mode: scale", "P1 3 2 100001")
	f.Add(usual+"mode: raw", "P4 3 2\n\x80\x20")
	f.Fuzz(func(t *testing.T, meta, picture string) {
		grid, _, err := read(meta, picture)
		if inputtest.WantNamed(t, err, "m.yaml"); err == nil && (len(grid.Cells) != grid.Width*grid.Height || len(grid.Cells) == 0 || !(grid.Resolution > 0)) {
			t.Errorf("%d cells of %v m in a grid of %d × %d", len(grid.Cells), grid.Resolution, grid.Width, grid.Height)
		}
	})
}

func BenchmarkRead(b *testing.B) {
	const side = 4000
	file, _ := inputtest.Files("m.yaml", usual, "m.pgm", fmt.Sprintf("P5 %d %[1]d 255\n%s", side, strings.Repeat("\xfe", side*side)))
	for b.Loop() {
		if _, err := Read(file, DefaultThreshold); err != nil {
			b.Fatal(err)
		}
	}
}
