package leg

import (
	"math"
	"slices"
	"unsafe"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/visibility"
)

// label is a family of taut ways from a course to a corner: those that leave the course during
// a time, run straight to a first corner, and share the rest.
type label struct {
	during geom.Range
	inner  float64         // length from the first corner on
	near   float32         // the course is no nearer to the first corner than this
	first  int32           // corner
	before int32           // the corner before this one, or fromStart
	port   visibility.Port // by which the ways go on
	next   int32           // the next label of the same corner, or −1
}

// field is the shortest ways from every point of one course, by Dijkstra's method on labels.
// It grows only as far as it is asked to. A corner keeps a label only for the times at which
// no earlier label is as short.
type field struct {
	graph   *visibility.Graph
	course  *Course
	labels  []label
	open    geom.Heap[int32] // labels not yet settled, by their least length
	settled []int32          // by corner: its newest label, or −1
	nearest []float32        // by corner: a length that no way to it is shorter than, once it has a label
	worst   []float32        // by corner: a length that suffices from every point of the course
}

// tie is the difference in length, in metres, up to which two ways count as equally short.
const tie = 1e-9

// below and above round a length to a float32, which halves the size of a bound.
func below(length float64) float32 { return float32(length * (1 - 1e-6)) }
func above(length float64) float32 { return float32(length * (1 + 1e-6)) }

func newField(g *visibility.Graph, c *Course) *field {
	f := &field{
		graph: g, course: c,
		settled: slices.Repeat([]int32{-1}, len(g.Corners)),
		nearest: slices.Repeat([]float32{float32(math.Inf(1))}, len(g.Corners)),
		worst:   slices.Repeat([]float32{float32(math.Inf(1))}, len(g.Corners)),
	}
	for _, s := range c.sightings() {
		f.offer(label{during: s.During, first: s.Port.Corner(), before: fromStart, port: s.Port.Opposite()})
	}
	return f
}

func (f *field) bytes() int {
	if f == nil {
		return 0
	}
	return cap(f.labels)*int(unsafe.Sizeof(label{})) + 16*cap(f.open) + 12*len(f.settled)
}

// horizon returns the length below which every way is settled.
func (f *field) horizon() float64 {
	if len(f.open) == 0 {
		return math.Inf(1)
	}
	return f.open.Least()
}

// grow settles every way up to a length.
func (f *field) grow(length float64) {
	for len(f.open) > 0 && f.open.Least() <= length {
		least, number := f.open.Pop()
		l := &f.labels[number]
		corner := l.port.Corner()
		if least > float64(f.worst[corner]) || !f.trim(l) {
			continue
		}
		f.nearest[corner] = min(f.nearest[corner], below(least))
		l.next, f.settled[corner] = f.settled[corner], number
		f.spread(*l)
	}
}

func (f *field) offer(l label) {
	first, corner := f.graph.Corners[l.first], l.port.Corner()
	worst := float64(f.worst[corner])
	if l.inner > worst {
		return
	}
	near := f.course.nearest(first, l.during)
	least := l.inner + near
	if l.near = below(near); least > worst || !f.trim(&l) {
		return
	}
	f.worst[corner] = min(f.worst[corner], above(l.inner+f.course.farthest(first, l.during)+tie))
	f.labels = append(f.labels, l)
	f.open.Push(least, int32(len(f.labels)-1))
}

// spread offers the label's taut continuations.
func (f *field) spread(l label) {
	corner := l.port.Corner()
	at := f.graph.Corners[corner]
	var heading geom.Vec
	if l.before != fromStart {
		heading = headingOf(f.graph, f.graph.Corners[l.before], at)
	}
	for _, link := range f.graph.Links(l.port) {
		during := l.during
		if l.before == fromStart {
			during = f.course.taut(f.graph, l.port.Opposite(), link.Heading().Scale(-1), during)
		}
		if during.Empty() || l.port.Slackness(heading, link.Heading()) > tautSlack {
			return
		}
		f.offer(label{during: during, inner: l.inner + link.Length, first: l.first, before: corner, port: link.To})
	}
}

// taut returns the times, of those given, at which a way that reaches a corner with the heading
// and leaves by the port for the course is taut.
func (c *Course) taut(g *visibility.Graph, port visibility.Port, heading geom.Vec, during geom.Range) geom.Range {
	at := g.Corners[port.Corner()]
	a, b := c.Ends(during)
	a, b = a.Sub(at), b.Sub(at)
	spare := tautSlack*(math.Abs(a.X)+math.Abs(a.Y)+math.Abs(b.X)+math.Abs(b.Y)) + 2*g.Tolerance()
	return during.NonNegative(spare-port.Slackness(heading, a), spare-port.Slackness(heading, b))
}

// trim cuts from the ends of a label's time what settled labels do as well, and reports whether any is left.
func (f *field) trim(l *label) bool {
	for again := true; again; {
		again = false
		for n := f.settled[l.port.Corner()]; n >= 0; n = f.labels[n].next {
			other := &f.labels[n]
			low, high := other.during.Has(l.during.Lo), other.during.Has(l.during.Hi)
			shared := other.during.Meet(l.during)
			if !low && !high || low != high && shared.Lo == shared.Hi || !f.beats(other, l, shared) {
				continue
			}
			switch {
			case low && high:
				return false
			case low:
				l.during.Lo = shared.Hi
			default:
				l.during.Hi = shared.Lo
			}
			again = true
		}
	}
	return true
}

// beats reports whether the ways of l are no longer than those of o throughout a time.
func (f *field) beats(l, o *label, during geom.Range) bool {
	lead := o.inner - l.inner + tie
	if l.first == o.first {
		return lead >= 0
	}
	a, b := f.course.Ends(during)
	return neverFarther(f.graph.Corners[l.first], f.graph.Corners[o.first], a, b, lead)
}

// neverFarther reports whether no point of the segment ab is more than lead farther from p than from q.
func neverFarther(p, q, a, b geom.Vec, lead float64) bool {
	holds := func(x geom.Vec) bool { return x.Dist(p)-x.Dist(q) <= lead }
	if !holds(a) || !holds(b) {
		return false
	}
	// Between the ends, the difference peaks only where p and q, mirrored to one side of the
	// segment, are in line with the point.
	step := b.Sub(a)
	u, v := p.Sub(a), q.Sub(a)
	offP, offQ := math.Abs(step.Left().Dot(u)), math.Abs(step.Left().Dot(v))
	if offP == offQ {
		return true
	}
	f := (v.Dot(step)*offP - u.Dot(step)*offQ) / ((offP - offQ) * step.Dot(step))
	return !(f > 0 && f < 1) || holds(a.Lerp(b, f))
}
