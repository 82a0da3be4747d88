package render

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/files/input"
	"mtvg/internal/present/report"
	"mtvg/planner"
	"mtvg/planner/space"
)

const (
	titleHeight = 36.0 // pixels
	longTitle   = 100  // the letters that fit at full size
	// openWindowShown is how many seconds of an endless window are drawn when no tour sets the span.
	openWindowShown = 60.0
)

var marginPaint = paint{stroke: "#9aa5b1", width: 0.7}

// drawing is a plan's picture while it is drawn.
type drawing struct {
	canvas
	view  view
	world space.World
	space *space.Space // the first robot's; nil for the open plane
	report.Answer
	title   string
	colours []string // by target
	labels  labeller
}

// PlanSVG writes a picture of a problem's world, windows and bodies, and of the plan's tour if it has one.
func PlanSVG(w io.Writer, a report.Answer) error {
	var svg svgCanvas
	d := newDrawing(a)
	d.draw(&svg)
	_, err := io.WriteString(w, svg.document(d.view.Width, d.height(), d.title))
	return err
}

// PlanPNG writes the picture of PlanSVG as a PNG.
func PlanPNG(w io.Writer, a report.Answer) error {
	d := newDrawing(a)
	raster, err := newRasterCanvas(d.view.Width, d.height())
	if err != nil {
		return err
	}
	d.draw(raster)
	return raster.context.EncodePNG(w)
}

func newDrawing(a report.Answer) *drawing {
	d := &drawing{Answer: a, space: a.Robots[0].Space, title: report.Summary(a)}
	if d.space != nil {
		d.world = d.space.World()
	}
	d.colours = d.targetColours()
	d.view = newView(d.world, d.pointsToShow())
	d.view.Top = titleHeight
	d.labels = labeller{view: d.view, grid: d.world.Grid}
	return d
}

// robotColour is ink for a robot by itself.
func (d *drawing) robotColour(robot int) string {
	if !d.IsFleet() {
		return inkColour
	}
	return targetColour(robot)
}

func (d *drawing) tourPaint(robot int) paint { return paint{stroke: d.robotColour(robot), width: 2} }

// targetColours gives each target a colour of its own or, in a fleet, that of the robot which meets it.
func (d *drawing) targetColours() (colours []string) {
	met := map[string]string{}
	for robot, tour := range d.Plan.Tours {
		for _, v := range tour.Visits {
			met[v.Target] = d.robotColour(robot)
		}
	}
	for i, t := range d.Targets {
		if d.IsFleet() {
			colours = append(colours, cmp.Or(met[t.ID], faintColour))
		} else {
			colours = append(colours, targetColour(i))
		}
	}
	return colours
}

// showsMargin reports whether the robots have a size, and all the same free space.
func (d *drawing) showsMargin() bool {
	return d.world.Radius > 0 && !slices.ContainsFunc(d.Robots, func(r planner.Robot) bool { return r.Space != d.space })
}

func (d *drawing) height() float64 { return titleHeight + d.view.Height + d.legendHeight() }

func (d *drawing) draw(c canvas) {
	d.canvas = c
	blank := func(from, to float64) {
		d.area([]orb.Ring{orb.Bound{Min: orb.Point{0, from}, Max: orb.Point{d.view.Width, to}}.ToRing()}, paint{fill: paperColour})
	}
	blank(0, d.height())
	drawWorld(c, d.world, d.view)
	if d.showsMargin() {
		d.area(d.view.rings(d.space.Outline()), marginPaint)
	}
	d.movingObstacles()
	for i, target := range d.Targets {
		d.named(target.ID, func() { d.windows(target.Windows, paint{stroke: tint(d.colours[i]), width: 5}) })
	}
	markers := d.listMarkers()
	d.bodies(markers)
	for robot := range d.Plan.Tours {
		d.named(d.Robots[robot].ID, func() { d.tour(robot) })
	}
	d.markers(markers)

	// The title and the legend cover what reaches beyond the view.
	blank(0, titleHeight)
	blank(titleHeight+d.view.Height, d.height())
	title := typeface{colour: inkColour, size: 16, bold: true}
	if len(d.title) > longTitle {
		title.size = 12
	}
	d.text(orb.Point{viewBorder, 30}, input.Shorten(d.title, longTitle*16/12), title)
	d.legend()
}

// pointsToShow frames the tour, and without a map to frame them, the windows too.
func (d *drawing) pointsToShow() []orb.Point {
	var points []orb.Point
	for _, r := range d.Robots {
		points = append(points, r.Start)
	}
	for _, tour := range d.Plan.Tours {
		for _, w := range tour.Trajectory {
			points = append(points, w.Position)
		}
	}
	if d.world.Grid != nil {
		return points
	}
	for _, target := range d.Targets {
		for _, w := range target.Windows {
			around := d.span(w).Bound().Pad(max(target.Reach, target.Radius))
			points = append(points, around.Min, around.Max)
		}
	}
	for _, o := range d.MovingObstacles {
		if pass, found := d.nearestPass(o); found {
			around := pass.at.Bound().Pad(o.Radius)
			points = append(points, around.Min, around.Max)
		}
	}
	return points
}

// span returns where a mover is at the two ends of the part of a window that matters.
func (d *drawing) span(w planner.Window) orb.LineString {
	first := min(max(w.Start, d.StartTime()), w.End)
	last := w.End
	switch {
	case !math.IsInf(last, 1):
	case d.Plan.Status.HasTour():
		last = max(first, d.Plan.FinishTime)
	default:
		last = first + openWindowShown
	}
	return orb.LineString{w.At(first), w.At(last)}
}

// visible returns the pixels at the ends of the part of a window that is in view.
func (d *drawing) visible(w planner.Window) (a, b orb.Point, found bool) {
	parts := clip.LineString(d.view.bound(), d.span(w))
	if len(parts) == 0 {
		return a, b, false
	}
	return d.view.pixel(parts[0][0]), d.view.pixel(parts[0][len(parts[0])-1]), true
}

// windows draws where a mover goes, with an arrowhead at the end of each unbroken run, and a dot where it stands.
func (d *drawing) windows(windows []planner.Window, p paint) {
	var lines []orb.LineString
	for k, w := range windows {
		a, b, found := d.visible(w)
		if !found {
			continue
		}
		d.labels.avoidLine(a, b)
		if planar.Distance(a, b) < 1 {
			d.circle(a, 0.8*p.width, paint{fill: p.stroke})
			continue
		}
		lines = append(lines, orb.LineString{a, b})
		if goesOn := k+1 < len(windows) && windows[k+1].Start == w.End; !goesOn {
			d.arrowhead(a, b, 1, 3+p.width, p.stroke)
		}
	}
	d.lines(lines, p)
}

// arrowhead draws a triangle, a fraction of the way from one pixel to another.
func (d *drawing) arrowhead(a, b orb.Point, fraction, size float64, colour string) {
	sin, cos := math.Sincos(math.Atan2(b[1]-a[1], b[0]-a[0]))
	x, y := a[0]+fraction*(b[0]-a[0]), a[1]+fraction*(b[1]-a[1])
	corner := func(ahead, aside float64) orb.Point {
		return orb.Point{x + size*(ahead*cos-aside*sin), y + size*(ahead*sin+aside*cos)}
	}
	d.area([]orb.Ring{{corner(1, 0), corner(-0.5, 1), corner(-0.5, -1)}}, paint{fill: colour})
}

func (d *drawing) tour(robot int) {
	const shortestWithArrow = 70 // pixels
	var line orb.LineString
	for _, w := range d.Plan.Tours[robot].Trajectory {
		line = append(line, d.view.pixel(w.Position))
	}
	for i := 1; i < len(line); i++ {
		a, b := line[i-1], line[i]
		d.labels.avoidLine(a, b)
		if planar.Distance(a, b) > shortestWithArrow {
			d.arrowhead(a, b, 0.6, 5, d.robotColour(robot)) // off the middle, where that of the way back would cover it
		}
	}
	if len(line) > 1 {
		d.lines([]orb.LineString{line}, d.tourPaint(robot))
	}
}

// caption names a mover at a time of the tour.
func (d *drawing) caption(id string, time float64) string {
	return fmt.Sprintf("%s, %.1f s", input.Shorten(id, maxNameRunes), time-d.StartTime())
}
