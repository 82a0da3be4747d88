package input_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"mtvg/internal/files/input"
	"mtvg/internal/files/input/inputtest"
)

func TestEveryEncodingAndLineEndGivesTheSameText(t *testing.T) {
	const clean = "id: Müller €\nx: 🛒\n"
	for name, e := range map[string]encoding.Encoding{
		"UTF-8":            unicode.UTF8,
		"UTF-8 marked":     unicode.UTF8BOM,
		"UTF-16LE marked":  unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE marked":  unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE without": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE without": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE":         utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE":         utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			saved, err := e.NewEncoder().String(strings.ReplaceAll(clean, "\n", end) + "\x1a")
			if err != nil {
				t.Fatal(err)
			}
			file, warnings := inputtest.Files("a", saved)
			if text, err := file.Text(1 << 20); err != nil || string(text) != clean {
				t.Errorf("%s with %q: got %q, %v", name, end, text, err)
			}
			inputtest.WantWarning(t, *warnings, "")
		}
	}
}

func TestACodePageIsReadWithAWarning(t *testing.T) {
	file, warnings := inputtest.Files("a", "one\nM\xfcller \x80\n")
	if text, err := file.Text(1 << 20); err != nil || string(text) != "one\nMüller €\n" {
		t.Errorf("got %q, %v", text, err)
	}
	inputtest.WantWarning(t, *warnings, `line 2 is "Müller €"`)
}

func TestTextRefusesWhatIsNotText(t *testing.T) {
	for content, want := range map[string]string{
		"one\ntwo \x81\n":              "a:2: the encoding is neither",
		"\x89PNG\r\n\x00\x00IHDR":      "a:2: there is a zero byte",
		"Müller, Jörg, Zoë\nRen\xe9\n": "a:2: the file is UTF-8, but for a byte",
		strings.Repeat("x", 2<<20):     "a: the file is larger than the limit of 1 MiB",
	} {
		file, _ := inputtest.Files("a", content)
		_, err := file.Text(1 << 20)
		inputtest.WantError(t, err, want)
	}
}

func TestSiblingLeavesALinkedFolderAsTheSystemDoes(t *testing.T) {
	root := t.TempDir()
	for _, err := range []error{
		os.MkdirAll(filepath.Join(root, "site", "runs"), 0o755),
		os.WriteFile(filepath.Join(root, "site", "map"), []byte("found"), 0o644),
		os.Symlink(filepath.Join(root, "site", "runs"), filepath.Join(root, "link")),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("HOME", root)
	file := input.File{Path: filepath.Join(root, "link", "scenario")}
	for _, name := range []string{"../map", `..\map`, "~/site/map", filepath.Join(root, "site", "map")} {
		if data, err := file.Sibling(name).Bytes(100); string(data) != "found" {
			t.Errorf("%s: got %q, %v", name, data, err)
		}
	}
}

func TestADateIsTheSameInstantInEverySpelling(t *testing.T) {
	for _, text := range []string{
		"2025-01-31T09:30:00.123456Z", "2025-01-31 09:30:00.123456", "2025-01-31t09:30:00,123456z", "2025-01-31 09:30:00.123456 UTC",
		"2025-01-31T10:30:00.123456+01:00", "2025-01-31 04:00:00.123456 -0530", "2025-01-31 11:30:00.123456000+02",
	} {
		if got, _, ok := input.Date(text); !ok || got != 1738315800.123456 {
			t.Errorf("%s: got %f, %v", text, got, ok)
		}
	}
	for _, text := range []string{"01/02/2025 09:30", "2025-02-30", "1738315800", "1.5e-10000"} {
		if _, _, ok := input.Date(text); ok {
			t.Errorf("%s was read as a date", text)
		}
	}
}

func TestNearest(t *testing.T) {
	known := []string{"start", "start_time", "finish", "max_speed", "radius", "capture_radius", "deadline"}
	for typed, want := range map[string]string{
		"speed": "max_speed", "Radius": "radius", "finnish": "finish", "startTime": "start_time",
		"end_time": "deadline", "satrt": "start", "robot_radius": "radius", "position": "start", "colour": "", "stop_time": "", "x": "",
	} {
		if got, found := input.Nearest(typed, known); got != want || found != (want != "") {
			t.Errorf("%s: got %s, want %s", typed, got, want)
		}
	}
}

func TestPrintableKeepsLettersAndSpellsOutControls(t *testing.T) {
	if got, want := input.Printable("台车 é\x1b[2J\n\u202e\uffff"), `台车 é\x1b[2J\n\u202e\uffff`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestADateIsShownAsItWasWritten(t *testing.T) {
	for _, text := range []string{"2025-01-31T09:30:00", "2025-01-31T09:30:00.25Z", "2025-01-31T23:59:59.999999-05:30", "1969-12-31T23:59:58.5+01:00"} {
		if seconds, clock, _ := input.Date(text); clock.Format(seconds, -1) != text {
			t.Errorf("%s: got %s", text, clock.Format(seconds, -1))
		}
	}
	if got := (input.Clock{Dates: true}).Format(59.996, 2) + " " + (input.Clock{}).Format(59.996, 2); got != "1970-01-01T00:01:00.00 60.00" {
		t.Errorf("got %s", got)
	}
}

func TestXMLIsReadInTheEncodingThatItDeclares(t *testing.T) {
	const declaration = `<?xml version="1.0" encoding="windows-1251"?>`
	file, warnings := inputtest.Files("a.gpx", declaration+"\xdf\xf5\xf2\xe0")
	if got, err := file.Text(100); string(got) != declaration+"Яхта" || len(*warnings) > 0 {
		t.Errorf("got %s, %v, %v", got, err, *warnings)
	}
}
