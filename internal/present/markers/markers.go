package markers

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/targets"
	"mtvg/planner/space"
)

const (
	// shownFuture is how many seconds of each prediction are drawn, unless its meeting is later.
	shownFuture = 10.0
	// maxOutline bounds the points of the drawn obstacles, which RViz must be able to take.
	maxOutline = 200_000
	textHeight = 0.45
)

// The colours are told apart without seeing red and green, and show on a white map and on a dark ground.
var (
	orange = [4]float32{0.90, 0.50, 0.00, 1}
	amber  = [4]float32{0.90, 0.62, 0.00, 0.7}
	blue   = [4]float32{0.00, 0.45, 0.80, 1}
	green  = [4]float32{0.00, 0.62, 0.45, 1}
	red    = [4]float32{0.85, 0.10, 0.25, 1}
	grey   = [4]float32{0.35, 0.35, 0.38, 1}
	brown  = [4]float32{0.50, 0.35, 0.15, 1}
	violet = [4]float32{0.55, 0.45, 0.75, 0.8}
)

// Scene is what to draw.
type Scene struct {
	Frame       string
	Time        float64
	Outline     []msg.Vector // from Outline
	Targets     *targets.Set
	Robot       *orb.Point // nil if it is not located
	RobotRadius float64
	Tour        msg.Tour
	Met         map[string]bool
	Next        int        // index of the first visit that is still to come
	Finish      *orb.Point // nil if the tour may end anywhere
	Fleet       []Robot

	// Only a simulator knows these.
	Unmapped []orb.Polygon
	Contacts []orb.Point // where a robot has touched a body
}

// Display remembers what a viewer has been sent. The zero Display has sent nothing.
type Display struct{ shown map[markerName]msg.Marker }

type markerName struct {
	namespace string
	id        int32
}

// Update returns the markers that have changed since the last call, or all of them, and a deletion for
// each that has gone.
func (d *Display) Update(s Scene, all bool) []msg.Marker {
	c := canvas{frame: s.Frame, counts: map[string]int32{}}
	c.shape("inflated obstacles", msg.LineList, 0.02, violet, s.Outline)
	s.drawTargets(&c)
	s.drawBodies(&c)
	s.drawTour(&c)
	s.drawFleet(&c)
	s.drawTruth(&c)

	var out []msg.Marker
	shown := make(map[markerName]msg.Marker, len(c.markers))
	for _, m := range c.markers {
		name := markerName{m.Namespace, m.ID}
		if all || !reflect.DeepEqual(m, d.shown[name]) {
			out = append(out, m)
		}
		shown[name] = m
		delete(d.shown, name)
	}
	for _, name := range slices.SortedFunc(maps.Keys(d.shown), func(a, b markerName) int {
		return cmp.Or(cmp.Compare(a.namespace, b.namespace), cmp.Compare(a.id, b.id))
	}) {
		out = append(out, msg.Marker{Frame: s.Frame, Namespace: name.namespace, ID: name.id, Delete: true})
	}
	d.shown = shown
	return out
}

func (s Scene) drawTargets(c *canvas) {
	skipped := map[string]string{}
	for _, skip := range s.Tour.Plan.Skipped {
		skipped[skip.Target] = skip.Reason
	}
	var open, met, left, trails []msg.Vector
	for _, t := range s.Targets.All() {
		at := t.At(s.Time).Position
		switch reason, isSkipped := skipped[t.ID]; {
		case t.Obstacle:
			c.text("obstacle names", at, 1, grey, t.ID)
			continue
		case s.Met[t.ID]:
			met = append(met, above(at, 0.15))
			c.text("target names", at, 1, green, t.ID)
			continue // without a trail
		case isSkipped:
			left = append(left, above(at, 0.15))
			c.text("skipped", at, 1, red, t.ID+" "+reason)
		default:
			open = append(open, above(at, 0.15))
			c.text("target names", at, 1, orange, t.ID)
		}
		trails = appendLines(trails, s.Targets.Trail(t.ID), 0.02)
	}
	c.shape("targets", msg.SphereList, 0.35, orange, open)
	c.shape("targets met", msg.SphereList, 0.25, green, met)
	c.shape("targets skipped", msg.SphereList, 0.35, red, left)
	c.shape("tracks", msg.LineList, 0.06, orange, trails)
}

func (s Scene) drawTour(c *canvas) {
	plan, until := s.Tour.Plan, map[string]float64{}
	var path, meetings, windows []msg.Vector
	// A list of lines, since RViz tapers a strip to nothing where it doubles back.
	for i, w := range plan.Trajectory {
		if from := plan.Trajectory[max(i-1, 0)].Position; from != w.Position {
			path = append(path, above(from, 0.04), above(w.Position, 0.04))
		}
	}
	c.shape("tour", msg.LineList, 0.07, blue, path)
	if len(path) > 0 && s.Finish != nil {
		c.text("meeting times", *s.Finish, -1, blue, "finish")
	}
	for i, v := range plan.Visits {
		until[v.Target] = v.Time
		if i >= s.Next {
			meetings = append(meetings, above(v.RobotPosition, 0.1))
			c.text("meeting times", v.RobotPosition, -1, blue, fmt.Sprintf("#%d in %.0f s", i+1-s.Next, max(v.Time-s.Time, 0)))
		}
	}
	c.shape("meetings", msg.SphereList, 0.25, blue, meetings)
	for _, t := range s.Tour.Targets {
		if _, live := s.Targets.Find(t.ID); !live {
			continue
		}
		for _, w := range t.Windows {
			if from, to := max(w.Start, s.Time), min(w.End, max(s.Time+shownFuture, until[t.ID])); from < to && w.Velocity != (orb.Point{}) {
				windows = append(windows, above(w.At(from), 0.02), above(w.At(to), 0.02))
			}
		}
	}
	c.shape("predicted windows", msg.LineList, 0.03, amber, windows)
}

// canvas gathers markers, and numbers those of each namespace from zero.
type canvas struct {
	frame   string
	markers []msg.Marker
	counts  map[string]int32
}

func (c *canvas) add(m msg.Marker) {
	m.Frame, m.ID = c.frame, c.counts[m.Namespace]
	c.counts[m.Namespace]++
	c.markers = append(c.markers, m)
}

func (c *canvas) shape(namespace string, shape msg.Shape, size float64, colour [4]float32, points []msg.Vector) {
	if len(points) > 0 {
		c.add(msg.Marker{Namespace: namespace, Shape: shape, Size: size, Colour: colour, Points: points})
	}
}

// text writes a label to one side of a point: 1 for north and -1 for south.
func (c *canvas) text(namespace string, at orb.Point, side float64, colour [4]float32, text string) {
	at[1] += side * 1.3 * textHeight
	c.add(msg.Marker{Namespace: namespace, Shape: msg.Text, Size: textHeight, Colour: colour, Position: above(at, 0.4), Text: text})
}

func above(p orb.Point, height float64) msg.Vector { return msg.Vector{p[0], p[1], height} }

// appendLines adds a polyline to a list of lines.
func appendLines(lines []msg.Vector, points []orb.Point, height float64) []msg.Vector {
	for i := 1; i < len(points); i++ {
		lines = append(lines, above(points[i-1], height), above(points[i], height))
	}
	return lines
}

// Outline returns the inflated obstacles as a list of lines, with fewer corners if there are too many.
func Outline(s *space.Space) []msg.Vector {
	rings, corners := s.Outline(), 0
	for _, ring := range rings {
		corners += len(ring)
	}
	step := 1 + 2*corners/maxOutline
	var lines []msg.Vector
	for _, ring := range rings {
		for i := 0; i+1 < len(ring); i += step {
			lines = append(lines, above(ring[i], 0.01), above(ring[min(i+step, len(ring)-1)], 0.01))
		}
	}
	return lines
}
