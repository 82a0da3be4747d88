package node

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/tf"
	"mtvg/planner"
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
	violet = [4]float32{0.55, 0.45, 0.75, 0.8}
)

type markerName struct {
	namespace string
	id        int32
}

// Markers returns the markers that have changed since the last call, or all of them, and a deletion for
// each that has gone.
func (n *Node) Markers(now float64, all bool) []Marker {
	n.lock(now)
	defer n.unlock()
	c := canvas{frame: n.frame, counts: map[string]int32{}}
	if n.maps.frame == n.frame {
		c.shape("inflated obstacles", LineList, 0.02, violet, n.maps.outline)
	}
	n.drawTargets(&c)
	n.drawTour(&c)

	var out []Marker
	shown := make(map[markerName]Marker, len(c.markers))
	for _, m := range c.markers {
		name := markerName{m.Namespace, m.ID}
		if all || !reflect.DeepEqual(m, n.shown[name]) {
			out = append(out, m)
		}
		shown[name] = m
		delete(n.shown, name)
	}
	for _, name := range slices.SortedFunc(maps.Keys(n.shown), func(a, b markerName) int {
		return cmp.Or(cmp.Compare(a.namespace, b.namespace), cmp.Compare(a.id, b.id))
	}) {
		out = append(out, Marker{Frame: n.frame, Namespace: name.namespace, ID: name.id, Delete: true})
	}
	n.shown = shown
	return out
}

func (n *Node) drawTargets(c *canvas) {
	skipped := map[string]string{}
	for _, s := range n.tour.Plan.Skipped {
		skipped[s.Target] = s.Reason
	}
	var open, met, left, trails []tf.Vector
	for _, t := range n.targets.All() {
		at := t.At(n.now).Position
		switch reason, isSkipped := skipped[t.ID]; {
		case n.mission != nil && n.mission.met[t.ID]:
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
		trails = appendLines(trails, n.targets.Trail(t.ID), 0.02)
	}
	c.shape("targets", SphereList, 0.35, orange, open)
	c.shape("targets met", SphereList, 0.25, green, met)
	c.shape("targets skipped", SphereList, 0.35, red, left)
	c.shape("tracks", LineList, 0.06, orange, trails)
}

func (n *Node) drawTour(c *canvas) {
	plan, until := n.tour.Plan, map[string]float64{}
	var way, meetings, windows []tf.Vector
	// A list of lines, since RViz tapers a strip to nothing where it doubles back.
	for i, w := range plan.Trajectory {
		if from := plan.Trajectory[max(i-1, 0)].Position; from != w.Position {
			way = append(way, above(from, 0.04), above(w.Position, 0.04))
		}
	}
	c.shape("tour", LineList, 0.07, blue, way)
	if len(way) > 0 && n.mission != nil && n.mission.finish.Kind != planner.FinishAnywhere {
		c.text("meeting times", n.mission.finish.Point, -1, blue, "finish")
	}
	for i, v := range plan.Visits {
		if until[v.Target] = v.Time; n.mission != nil && i >= n.mission.next {
			meetings = append(meetings, above(v.Position, 0.1))
			c.text("meeting times", v.Position, -1, blue, fmt.Sprintf("#%d in %.0f s", i+1-n.mission.next, max(v.Time-n.now, 0)))
		}
	}
	c.shape("meetings", SphereList, 0.25, blue, meetings)
	for _, t := range n.tour.Targets {
		if _, live := n.targets.Find(t.ID); !live {
			continue
		}
		for _, w := range t.Windows {
			if from, to := max(w.Start, n.now), min(w.End, max(n.now+shownFuture, until[t.ID])); from < to && w.Velocity != (orb.Point{}) {
				windows = append(windows, above(w.At(from), 0.02), above(w.At(to), 0.02))
			}
		}
	}
	c.shape("predicted windows", LineList, 0.03, amber, windows)
}

// canvas gathers markers, and numbers those of each namespace from zero.
type canvas struct {
	frame   string
	markers []Marker
	counts  map[string]int32
}

func (c *canvas) add(m Marker) {
	m.Frame, m.ID = c.frame, c.counts[m.Namespace]
	c.counts[m.Namespace]++
	c.markers = append(c.markers, m)
}

func (c *canvas) shape(namespace string, shape Shape, size float64, colour [4]float32, points []tf.Vector) {
	if len(points) > 0 {
		c.add(Marker{Namespace: namespace, Shape: shape, Size: size, Colour: colour, Points: points})
	}
}

// text writes a label to one side of a point: 1 for north and -1 for south.
func (c *canvas) text(namespace string, at orb.Point, side float64, colour [4]float32, text string) {
	at[1] += side * 1.3 * textHeight
	c.add(Marker{Namespace: namespace, Shape: Text, Size: textHeight, Colour: colour, Position: above(at, 0.4), Text: text})
}

func above(p orb.Point, height float64) tf.Vector { return tf.Vector{p[0], p[1], height} }

// appendLines adds a polyline to a list of lines.
func appendLines(lines []tf.Vector, points []orb.Point, height float64) []tf.Vector {
	for i := 1; i < len(points); i++ {
		lines = append(lines, above(points[i-1], height), above(points[i], height))
	}
	return lines
}

// outlineOf returns the inflated obstacles as a list of lines, with fewer corners if there are too many.
func outlineOf(s *space.Space) []tf.Vector {
	rings, corners := s.Outline(), 0
	for _, ring := range rings {
		corners += len(ring)
	}
	stride := 1 + 2*corners/maxOutline
	var lines []tf.Vector
	for _, ring := range rings {
		for i := 0; i+1 < len(ring); i += stride {
			lines = append(lines, above(ring[i], 0.01), above(ring[min(i+stride, len(ring)-1)], 0.01))
		}
	}
	return lines
}
