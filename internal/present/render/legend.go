package render

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
	"mtvg/planner"
)

// The layout of the legend, in pixels.
const (
	legendRow   = 26.0
	sampleWidth = 30.0
	longestBar  = 150.0 // of the scale
)

// The legend names so many robots. Beyond that, a tour's name shows on hovering only.
const mostRobotsNamed, robotsInARow = 12, 4

// legendEntry is a sample, which is drawn about its centre, and what it means.
type legendEntry struct {
	sample  func(centre orb.Point)
	caption string
}

// legendRows lists the entries for what the picture shows. Bodies and a fleet's robots have rows of their own.
func (d *drawing) legendRows() [][]legendEntry {
	colour := targetColour(0)
	line := func(p paint, arrow bool) func(orb.Point) {
		return func(c orb.Point) {
			a, b := orb.Point{c[0] - sampleWidth/2, c[1]}, orb.Point{c[0] + sampleWidth/2, c[1]}
			if arrow {
				b[0] -= p.width
				d.arrowhead(a, b, 1, 3+p.width, p.stroke)
			}
			d.lines([]orb.LineString{{a, b}}, p)
		}
	}
	disc := func(radius float64, p paint) func(orb.Point) { return func(c orb.Point) { d.circle(c, radius, p) } }

	paths := []legendEntry{
		{line(d.tourPaint(0), false), "tour"},
		{line(paint{stroke: tint(colour), width: 5}, true), "a target while it may be met"},
		{func(c orb.Point) { d.marker(marker{at: c, colour: colour, symbol: "1", label: "meeting"}) }, "the robot at a meeting"},
	}
	if d.showsMargin() {
		paths = append(paths, legendEntry{line(marginPaint, false), "limit for its centre"})
	}
	var bodies []legendEntry
	if slices.ContainsFunc(d.Targets, func(t planner.Target) bool { return t.Reach > 0 || t.Radius > 0 }) {
		bodies = append(bodies, legendEntry{disc(7, bodyPaint(colour)), "the target then"}, legendEntry{disc(11, reachPaint(colour)), "its reach"})
	}
	if len(d.MovingObstacles) > 0 {
		bodies = append(bodies,
			legendEntry{line(wayPaint, true), "a moving obstacle"},
			legendEntry{disc(8, bodyPaint(faintColour)), "at its nearest"},
			legendEntry{disc(6, ghostPaint), "the robot then"})
	}
	rows := [][]legendEntry{paths}
	if bodies != nil {
		rows = append(rows, bodies)
	}
	if d.IsFleet() {
		var robots []legendEntry
		for i, r := range d.Robots[:min(len(d.Robots), mostRobotsNamed)] {
			robots = append(robots, legendEntry{line(d.tourPaint(i), false), input.Shorten(r.ID, maxNameRunes)})
		}
		rows = slices.AppendSeq(rows, slices.Chunk(robots, robotsInARow))
	}
	return rows
}

func (d *drawing) legendHeight() float64 { return legendRow*float64(len(d.legendRows())) + 8 }

func (d *drawing) legend() {
	const captionLetter = 6.5 // the mean width of a light letter
	top := titleHeight + d.view.Height + legendRow/2
	for i, row := range d.legendRows() {
		x, y := viewBorder, top+legendRow*float64(i)
		for _, entry := range row {
			entry.sample(orb.Point{x + sampleWidth/2, y})
			x += sampleWidth + 8
			d.text(orb.Point{x, y + 4.5}, entry.caption, typeface{colour: faintColour, size: 13})
			x += captionLetter*float64(len(entry.caption)) + 14
		}
	}
	d.scaleBar(top)
}

// scaleBar draws the longest of 1, 2 or 5 times a power of ten metres that fits.
func (d *drawing) scaleBar(y float64) {
	metres := math.Pow(10, math.Floor(math.Log10(longestBar/d.view.Scale)))
	for _, factor := range []float64{5, 2, 1} {
		if metres*factor*d.view.Scale <= longestBar {
			metres *= factor
			break
		}
	}
	right := d.view.Width - viewBorder
	left := right - metres*d.view.Scale
	d.lines([]orb.LineString{{{left, y - 4}, {left, y + 2}, {right, y + 2}, {right, y - 4}}}, paint{stroke: faintColour, width: 1})
	d.text(orb.Point{left - 6, y + 4.5}, fmt.Sprintf("%.6g m", metres), typeface{colour: faintColour, size: 13, anchor: anchorEnd})
}
