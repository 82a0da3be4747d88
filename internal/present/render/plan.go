package render

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/files/input"
	"mtvg/internal/present/report"
	"mtvg/planner"
	"mtvg/planner/space"
)

// The layout of a plan's picture, in pixels.
const (
	titleHeight  = 36.0
	legendHeight = 34.0
	markerRadius = 10.0
	marginColour = "#9aa5b1"
	// maxLabels is the most targets whose names are printed. Beyond it they show on hovering only.
	maxLabels = 40
	// openWindowShown is how many seconds of an endless window are drawn when no tour sets the span.
	openWindowShown = 60.0
)

// drawing is a plan's picture while it is drawn.
type drawing struct {
	strings.Builder
	view    view
	problem planner.Problem
	plan    planner.Plan
	labels  labeller
}

// Plan writes an SVG picture of a problem's world and windows, and of the plan's tour if it has one.
func Plan(w io.Writer, problem planner.Problem, plan planner.Plan, clock input.Clock) error {
	var world space.World
	if problem.Space != nil {
		world = problem.Space.World()
	}
	d := &drawing{problem: problem, plan: plan}
	d.view = newView(world, d.pointsToShow(world.Grid == nil))
	d.labels = labeller{view: d.view, grid: world.Grid}

	summary := report.Summary(problem, plan, clock)
	fmt.Fprintf(d, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]g" height="%[2]g" viewBox="0 0 %[1]g %[2]g" role="img" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="13" fill="%s" stroke-linecap="round" stroke-linejoin="round">`+"\n",
		d.view.Width, titleHeight+d.view.Height+legendHeight, inkColour)
	fmt.Fprintf(d, "<title>%s</title>\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n", escape(summary))
	fmt.Fprintf(d, `<text x="%g" y="30" font-size="16" font-weight="bold">%s</text>`+"\n", viewBorder, escape(input.Shorten(summary, 110)))
	fmt.Fprintf(d, `<svg y="%g" width="%g" height="%g">`+"\n", titleHeight, d.view.Width, d.view.Height)
	d.WriteString(drawWorld(world, d.view))
	if world.Radius > 0 {
		fmt.Fprintf(d, `<path d="%s" fill="none" stroke="%s" stroke-width="0.7"/>`+"\n", d.view.rings(problem.Space.Outline()), marginColour)
	}
	d.windows()
	d.tour()
	d.markers()
	d.WriteString("</svg>\n")
	d.legend(world.Radius > 0)
	d.WriteString("</svg>\n")
	_, err := io.WriteString(w, d.String())
	return err
}

// pointsToShow frames the tour, and without a map to frame them, the windows too.
func (d *drawing) pointsToShow(withWindows bool) []orb.Point {
	points := []orb.Point{d.problem.Start}
	for _, w := range d.plan.Trajectory {
		points = append(points, w.Position)
	}
	for _, target := range d.problem.Targets {
		for _, w := range target.Windows {
			if withWindows {
				points = append(points, d.span(w)...)
			}
		}
	}
	return points
}

// span returns where a target is at the two ends of the part of a window that matters.
func (d *drawing) span(w planner.Window) orb.LineString {
	first := min(max(w.Start, d.problem.StartTime), w.End)
	last := w.End
	if math.IsInf(last, 1) {
		if last = max(first, d.plan.FinishTime); !d.plan.Status.HasTour() {
			last = first + openWindowShown
		}
	}
	return orb.LineString{w.At(first), w.At(last)}
}

func (d *drawing) windows() {
	for i, target := range d.problem.Targets {
		fmt.Fprintf(d, `<g stroke="%[1]s" fill="%[1]s" opacity="0.6"><title>%s</title>`, targetColour(i), escape(target.ID))
		for k, w := range target.Windows {
			goesOn := k+1 < len(target.Windows) && target.Windows[k+1].Start == w.End
			for _, line := range clip.LineString(d.view.bound(), d.span(w)) {
				a, b := d.view.pixel(line[0]), d.view.pixel(line[len(line)-1])
				d.labels.avoidLine(a, b)
				if planar.Distance(a, b) < 1 {
					fmt.Fprintf(d, `<circle cx="%.1f" cy="%.1f" r="4"/>`, a[0], a[1])
					continue
				}
				fmt.Fprintf(d, `<path d="%s" stroke-width="5"/>`, d.view.path(line))
				if !goesOn {
					d.arrowhead(a, b, 1, 8)
				}
			}
		}
		d.WriteString("</g>\n")
	}
}

// arrowhead draws a triangle, a fraction of the way from one pixel to another.
func (d *drawing) arrowhead(a, b orb.Point, fraction, size float64) {
	fmt.Fprintf(d, `<path d="M%[1]g 0L-%[2]g %[1]g V-%[1]gZ" stroke="none" transform="translate(%.1[3]f %.1[4]f) rotate(%.0[5]f)"/>`,
		size, size/2, a[0]+fraction*(b[0]-a[0]), a[1]+fraction*(b[1]-a[1]), math.Atan2(b[1]-a[1], b[0]-a[0])*180/math.Pi)
}

func (d *drawing) tour() {
	const shortestWithArrow = 70 // pixels
	var points []orb.Point
	for i, w := range d.plan.Trajectory {
		if points = append(points, w.Position); i == 0 {
			continue
		}
		a, b := d.view.pixel(points[i-1]), d.view.pixel(w.Position)
		if d.labels.avoidLine(a, b); planar.Distance(a, b) > shortestWithArrow {
			d.arrowhead(a, b, 0.6, 5) // off the middle, where that of the way back would cover it
		}
	}
	if len(points) > 0 {
		fmt.Fprintf(d, "\n"+`<path d="%s" fill="none" stroke="%s" stroke-width="2"/>`+"\n", d.view.path(points), inkColour)
	}
}

// marker is a named place: the start, the finish, a meeting or a target that is not met.
type marker struct {
	at            orb.Point // in pixels
	colour        string
	symbol, label string
	hollow        bool
}

func (d *drawing) listMarkers() []marker {
	markers := []marker{{at: d.view.pixel(d.problem.Start), colour: inkColour, symbol: "S", label: "start"}}
	if finish := d.problem.Finish; finish.Kind == planner.FinishAtPoint {
		markers = append(markers, marker{at: d.view.pixel(finish.Point), colour: inkColour, symbol: "F", label: "finish"})
	}
	order := map[string]int{}
	for i, visit := range d.plan.Visits {
		order[visit.Target] = i
	}
	for i, target := range d.problem.Targets {
		name := input.Shorten(target.ID, maxNameRunes)
		if k, met := order[target.ID]; met {
			visit := d.plan.Visits[k]
			label := fmt.Sprintf("%s, %.1f s", name, visit.Time-d.problem.StartTime)
			markers = append(markers, marker{at: d.view.pixel(visit.Position), colour: targetColour(i), symbol: fmt.Sprint(k + 1), label: label})
		} else if len(target.Windows) > 0 {
			at := d.view.pixel(d.span(target.Windows[0])[0])
			markers = append(markers, marker{at: at, colour: targetColour(i), symbol: "×", label: name + ", not met", hollow: true})
		}
	}
	return markers
}

func (d *drawing) markers() {
	markers := d.listMarkers()
	for _, m := range markers {
		d.labels.avoidMarker(m.at, markerRadius)
		d.marker(m)
	}
	if len(d.problem.Targets) > maxLabels {
		return
	}
	for _, m := range markers {
		at := d.labels.place(m.at, markerRadius, m.label)
		// The halo is a text of its own, since not every viewer knows paint-order.
		for _, paint := range []string{`stroke="#fff" stroke-width="4" opacity="0.9"`, `fill="` + m.colour + `"`} {
			fmt.Fprintf(d, `<text x="%.1f" y="%.1f" text-anchor="middle" font-weight="bold" %s>%s</text>`+"\n", at[0], at[1]+4.5, paint, escape(m.label))
		}
	}
}

func (d *drawing) marker(m marker) {
	fill, rim := m.colour, "#fff"
	if m.hollow {
		fill, rim = rim, fill
	}
	fmt.Fprintf(d, `<g transform="translate(%.1f %.1f)"><title>%s</title><circle r="%g" fill="%s" stroke="%s" stroke-width="1.5"/>`,
		m.at[0], m.at[1], escape(m.label), markerRadius, fill, rim)
	fmt.Fprintf(d, `<text y="4" text-anchor="middle" font-size="%d" font-weight="bold" fill="%s">%s</text></g>`+"\n", 13-max(1, len([]rune(m.symbol))), rim, m.symbol)
}

func (d *drawing) legend(withMargin bool) {
	fmt.Fprintf(d, `<g transform="translate(%g %g)">`+"\n", viewBorder, titleHeight+d.view.Height+10)
	caption := func(x float64, text string) {
		fmt.Fprintf(d, `<text x="%g" y="4.5" fill="%s">%s</text>`+"\n", x, faintColour, text)
	}
	fmt.Fprintf(d, `<path d="M0 0H30" stroke="%s" stroke-width="2"/>`, inkColour)
	caption(38, "tour")
	fmt.Fprintf(d, `<g stroke="%[1]s" fill="%[1]s" opacity="0.6"><path d="M90 0H116" stroke-width="5"/>`, targetColour(0))
	d.arrowhead(orb.Point{90, 0}, orb.Point{116, 0}, 1, 8)
	d.WriteString("</g>")
	caption(132, "a target while it may be met")
	d.marker(marker{at: orb.Point{330, 0}, colour: targetColour(0), symbol: "1", label: "meeting"})
	caption(346, "meeting")
	if withMargin {
		fmt.Fprintf(d, `<path d="M420 0H450" stroke="%s"/>`, marginColour)
		caption(458, "limit for the robot's centre")
	}

	// The bar is the longest of 1, 2 or 5 times a power of ten that fits.
	const longestBar = 150
	metres := math.Pow(10, math.Floor(math.Log10(longestBar/d.view.Scale)))
	for _, factor := range []float64{5, 2, 1} {
		if metres*factor*d.view.Scale <= longestBar {
			metres *= factor
			break
		}
	}
	right := d.view.Width - 2*viewBorder
	left := right - metres*d.view.Scale
	fmt.Fprintf(d, `<path d="M%.1f -4V2H%g V-4" fill="none" stroke="%[3]s"/><text x="%.1[4]f" y="4.5" text-anchor="end" fill="%[3]s">%.6[5]g m</text>`+"\n</g>\n",
		left, right, faintColour, left-6, metres)
}
