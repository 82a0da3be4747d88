package gpx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
)

// Limits that bound what the XML decoder holds. The caller bounds the file's size.
const (
	maxDepth      = 32
	maxTokenBytes = 1 << 20
)

// Track is a trk element that has a point with a time.
type Track struct {
	Name     string // may be empty
	Segments [][]Point
}

// Point is a trkpt element.
type Point struct {
	Time    float64   // seconds since 1970
	Degrees orb.Point // longitude and latitude
	Line    int
}

// Is reports whether a text is XML, which no table is.
func Is(text []byte) bool {
	text = bytes.TrimSpace(text)
	return bytes.HasPrefix(text, []byte("<?xml")) || bytes.HasPrefix(text, []byte("<gpx")) || bytes.HasPrefix(text, []byte("<!--"))
}

// reader gathers tracks from the elements as they open and close.
type reader struct {
	open    []string // the names of the elements, outermost first
	content []byte   // the text of the innermost so far
	tracks  []Track
	track   Track
	segment []Point
	point   Point
	timed   bool // point has its time
	// What is left out: track points without a time, and waypoints and the points of routes.
	untimed, others int
}

// Parse returns the tracks in a file's text. What has no time is left out with a warning.
func Parse(file input.File, text []byte) ([]Track, error) {
	offset := 0
	for token := range bytes.SplitSeq(text, []byte("<")) {
		if len(token) > maxTokenBytes {
			return nil, fmt.Errorf("%s:%d: a tag or a text is longer than the limit of %d MiB", file.Path, input.LineAt(text, offset), maxTokenBytes>>20)
		}
		offset += len(token) + 1
	}
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil } // the text is UTF-8 by now
	var r reader
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		line, _ := decoder.InputPos()
		if err != nil {
			cause := err.Error()
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				cause = syntax.Msg
			}
			return nil, fmt.Errorf("%s:%d: not valid XML: %s", file.Path, line, input.Shorten(cause, 200))
		}
		if err := r.take(token, line); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file.Path, line, err)
		}
	}
	var left []string
	if r.untimed > 0 {
		left = append(left, fmt.Sprintf("track points without a time are left out: %d", r.untimed))
	}
	if r.others > 0 {
		left = append(left, fmt.Sprintf("waypoints and points of routes are left out: %d", r.others))
	}
	if len(r.tracks) == 0 {
		return nil, fmt.Errorf("%s: %s", file.Path, strings.Join(append([]string{"there is no recorded track, whose points have times"}, left...), "; "))
	}
	if left != nil {
		file.Warnf("%s", strings.Join(left, "; "))
	}
	return r.tracks, nil
}

func (r *reader) take(token xml.Token, line int) error {
	switch t := token.(type) {
	case xml.StartElement:
		return r.begin(t, line)
	case xml.CharData:
		r.content = append(r.content, t...)
	case xml.EndElement:
		err := r.end()
		r.open = r.open[:len(r.open)-1] // the decoder has matched it with its start
		return err
	}
	return nil
}

// path names the innermost element, if it is no deeper than those that are read.
func (r *reader) path() string {
	const deepest = 5
	if len(r.open) > deepest {
		return ""
	}
	return strings.Join(r.open, "/")
}

func (r *reader) begin(element xml.StartElement, line int) error {
	const longestName = 16
	r.open, r.content = append(r.open, input.Shorten(element.Name.Local, longestName)), r.content[:0]
	switch {
	case r.open[0] != "gpx":
		return fmt.Errorf("this is XML, but not GPX: it begins with the element %s", input.Quote(r.open[0]))
	case len(r.open) > maxDepth:
		return fmt.Errorf("elements are nested deeper than the limit of %d", maxDepth)
	}
	switch r.path() {
	case "gpx/wpt", "gpx/rte/rtept":
		r.others++
	case "gpx/trk/trkseg/trkpt":
		r.point, r.timed = Point{Line: line}, false
		for axis, name := range [...]string{"lon", "lat"} {
			text := attribute(element, name)
			degrees, ok := input.Number(strings.TrimSpace(text))
			if !ok {
				return fmt.Errorf("%s: expected degrees with a decimal point, found %s", name, input.Quote(text))
			}
			r.point.Degrees[axis] = degrees
		}
	}
	return nil
}

func (r *reader) end() error {
	switch r.path() {
	case "gpx/trk/trkseg/trkpt/time":
		text := strings.TrimSpace(string(r.content))
		r.point.Time, _, r.timed = input.Date(text)
		if !r.timed && text != "" || math.Abs(r.point.Time) > input.MaxTime {
			return fmt.Errorf("time: expected a date such as 2025-01-31T09:30:00Z, found %s", input.Quote(text))
		}
	case "gpx/trk/trkseg/trkpt":
		if r.timed {
			r.segment = append(r.segment, r.point)
		} else {
			r.untimed++
		}
	case "gpx/trk/trkseg":
		if r.segment != nil {
			r.track.Segments = append(r.track.Segments, r.segment)
		}
		r.segment = nil
	case "gpx/trk/name":
		r.track.Name = strings.TrimSpace(string(r.content))
	case "gpx/trk":
		if r.track.Segments != nil {
			r.tracks = append(r.tracks, r.track)
		}
		r.track = Track{}
	}
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
