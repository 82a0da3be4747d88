package figures

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/go-analyze/charts/chartdraw"
	"github.com/go-analyze/charts/chartdraw/drawing"
)

// Sizes in pixels, and of text in points.
const (
	panelWidth, panelHeight = 330, 310
	headingHeight           = 58
	minWidth                = 800 // of the longest legend
	textSize                = 9.5
)

// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
var (
	orange = drawing.Color{R: 213, G: 94, A: 255}
	blue   = drawing.Color{G: 114, B: 178, A: 255}
	green  = drawing.Color{G: 158, B: 115, A: 255}
	black  = drawing.Color{R: 34, G: 34, B: 34, A: 255}
	grey   = drawing.Color{R: 228, G: 228, B: 228, A: 255}
)

// figure is a row of panels that share their axes.
type figure struct {
	title  string // also says what the vertical axis shows
	xName  string
	x, y   scale
	panels []panel
}

type panel struct {
	title  string
	series []series
}

// series is drawn as loose dots, or as a line through the median at each x in a band from the least to the greatest.
type series struct {
	name   string
	colour drawing.Color
	dots   bool
	x, y   []float64
}

func (s *series) add(x, y float64) {
	s.x, s.y = append(s.x, x), append(s.y, y)
}

// scale places values on an axis.
type scale struct {
	log   bool
	ticks []float64            // if nil, round values that span the data
	label func(float64) string // if nil, the number
}

func secondsScale() scale {
	return scale{log: true, label: func(s float64) string {
		switch {
		case s < 1e-3/2:
			return fmt.Sprintf("%.0f µs", s*1e6)
		case s < 1.0/2:
			return fmt.Sprintf("%.0f ms", s*1e3)
		}
		return fmt.Sprintf("%.0f s", s)
	}}
}

// logFloor is where a logarithmic axis shows zero.
const logFloor = 1e-6

func (s scale) place(value float64) float64 {
	if s.log {
		return math.Log10(max(value, logFloor))
	}
	return value
}

// ticksOver returns at least two ticks, of which the outer ones enclose the values.
func (s scale) ticksOver(values []float64) []chartdraw.Tick {
	low, high := slices.Min(values), slices.Max(values)
	at := s.ticks
	if at == nil || low < at[0] || high > at[len(at)-1] {
		at = nil
		low, high = s.place(low), s.place(high)
		step := 1.0
		if !s.log {
			step = roundStep(max(high-low, 1) / 8)
		}
		for i := math.Floor(low / step); len(at) < 2 || (i-1)*step < high; i++ {
			if s.log {
				at = append(at, math.Pow(10, i))
			} else {
				at = append(at, i*step)
			}
		}
	}
	ticks := make([]chartdraw.Tick, len(at))
	for i, value := range at {
		ticks[i] = chartdraw.Tick{Value: s.place(value), Label: strconv.FormatFloat(value, 'g', 6, 64)}
		if s.label != nil {
			ticks[i].Label = s.label(value)
		}
	}
	return ticks
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least the given step.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

// dropEmpty removes the series and panels that have no data.
func (f *figure) dropEmpty() {
	for i := range f.panels {
		f.panels[i].series = slices.DeleteFunc(f.panels[i].series, func(s series) bool { return len(s.x) == 0 })
	}
	f.panels = slices.DeleteFunc(f.panels, func(p panel) bool { return len(p.series) == 0 })
}

// writeSVG draws the figure. The library draws one chart a document, so each is nested in its place.
func (f *figure) writeSVG(w io.Writer) error {
	var xs, ys []float64
	for _, p := range f.panels {
		for _, s := range p.series {
			xs, ys = append(xs, s.x...), append(ys, s.y...)
		}
	}
	xTicks, yTicks := f.x.ticksOver(xs), f.y.ticksOver(ys)
	width := max(minWidth, panelWidth*len(f.panels))
	each := width / len(f.panels)

	var out bytes.Buffer
	const nested = `<svg x="%d" y="%d" width="%d" height="%d">`
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d">`, width, headingHeight+panelHeight)
	fmt.Fprintf(&out, nested, 0, 0, width, headingHeight)
	if err := f.heading(width).Save(&out); err != nil {
		return err
	}
	for i, p := range f.panels {
		fmt.Fprintf(&out, "</svg>\n"+nested, i*each, headingHeight, each, panelHeight)
		if err := f.chart(p, each, xTicks, yTicks).Render(chartdraw.SVG, &out); err != nil {
			return err
		}
	}
	out.WriteString("</svg></svg>\n")
	_, err := out.WriteTo(w)
	return err
}

// heading draws the title and the legend.
func (f *figure) heading(width int) chartdraw.Renderer {
	r := chartdraw.SVG(width, headingHeight)
	r.SetDPI(drawing.DefaultDPI)
	chartdraw.Draw.Box(r, chartdraw.Box{Right: width, Bottom: headingHeight}, chartdraw.Style{FillColor: drawing.ColorWhite})
	x := 12
	chartdraw.Draw.Text(r, f.title, x, 24, text(textSize+2))
	listed := map[string]bool{}
	for _, p := range f.panels {
		for _, s := range p.series {
			if listed[s.name] {
				continue
			}
			listed[s.name] = true
			chartdraw.Draw.Box(r, chartdraw.Box{Left: x, Top: 38, Right: x + 10, Bottom: 48}, chartdraw.Style{FillColor: s.colour})
			chartdraw.Draw.Text(r, s.name, x+15, 48, text(textSize))
			// A viewer's font may be a good deal wider than the one that is measured.
			x += 30 + chartdraw.Draw.MeasureText(r, s.name, text(textSize)).Width()*6/5
		}
	}
	return r
}

func (f *figure) chart(p panel, width int, xTicks, yTicks []chartdraw.Tick) chartdraw.Chart {
	grid := chartdraw.Style{StrokeColor: grey, StrokeWidth: 1}
	chart := chartdraw.Chart{
		Title: p.title, TitleStyle: text(textSize + 1), Width: width, Height: panelHeight,
		Background: chartdraw.Style{Padding: chartdraw.Box{Top: 32, Left: 22, Right: 10, Bottom: 10}},
		XAxis: chartdraw.XAxis{
			Name: f.xName, NameStyle: text(textSize), Style: text(textSize), Ticks: xTicks,
			GridMajorStyle: chartdraw.Hidden(), GridMinorStyle: chartdraw.Hidden(),
		},
		YAxis: chartdraw.YAxis{
			AxisType: chartdraw.YAxisSecondary, // on the left
			Style:    text(textSize), Ticks: yTicks, GridMajorStyle: grid, GridMinorStyle: grid,
		},
		YAxisSecondary: chartdraw.HideYAxis(),
	}
	for _, s := range p.series {
		chart.Series = append(chart.Series, f.layers(s)...)
	}
	return chart
}

// layers converts a series to the library's.
func (f *figure) layers(s series) []chartdraw.Series {
	line := chartdraw.ContinuousSeries{Style: chartdraw.Style{StrokeColor: s.colour, StrokeWidth: 2, DotColor: s.colour, DotWidth: 2}}
	byX := map[float64][]float64{}
	for i := range s.x {
		x := f.x.place(s.x[i])
		byX[x] = append(byX[x], s.y[i])
		line.XValues, line.YValues = append(line.XValues, x), append(line.YValues, f.y.place(s.y[i]))
	}
	if s.dots {
		line.Style.StrokeWidth, line.Style.DotWidth = chartdraw.Disabled, 2.5
		return []chartdraw.Series{line}
	}
	line.XValues, line.YValues = slices.Compact(slices.Sorted(slices.Values(line.XValues))), nil
	spread := band{ContinuousSeries: line}
	for _, x := range line.XValues {
		line.YValues = append(line.YValues, f.y.place(median(byX[x])))
		spread.low = append(spread.low, f.y.place(slices.Min(byX[x])))
		spread.YValues = append(spread.YValues, f.y.place(slices.Max(byX[x])))
	}
	return []chartdraw.Series{spread, line}
}

// band shades the area between low and its series.
type band struct {
	chartdraw.ContinuousSeries
	low []float64
}

func (b band) GetBoundedValues(i int) (x, high, low float64) {
	return b.XValues[i], b.YValues[i], b.low[i]
}

func (b band) Render(r chartdraw.Renderer, box chartdraw.Box, x, y chartdraw.Range, _ chartdraw.Style) {
	chartdraw.Draw.BoundedSeries(r, box, x, y, chartdraw.Style{FillColor: b.Style.StrokeColor.WithAlpha(45)}, b)
}

func text(size float64) chartdraw.Style {
	return chartdraw.Style{FontStyle: chartdraw.FontStyle{Font: chartdraw.GetDefaultFont(), FontSize: size, FontColor: black}}
}
