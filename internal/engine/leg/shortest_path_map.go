package leg

import (
	"math"
	"slices"
	"unsafe"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/visibility"
)

// root is a corner that sees a window node, placed relative to it.
type root struct {
	corner int32
	along  float64 // metres from the window node's beginning to the foot of the corner
	off    float64 // metres from there to the corner
}

// distance returns how far the root is from the point some metres along the window node.
func (r *root) distance(along float64) float64 {
	return math.Sqrt(r.off*r.off + (along-r.along)*(along-r.along))
}

// label is a family of taut paths from a window node to a corner: those that leave a part of the
// window node, run straight to a root, and share the rest.
type label struct {
	part   geom.Range // fractions of the window node
	inner  float64    // length from the root on
	root   int32
	before int32           // the corner before this one, or fromStart
	port   visibility.Port // by which the paths go on
	next   int32           // the next label of the same corner, or −1
	// The part is no nearer to the root than near. No point of the window node is farther than far,
	// going along the window node to the part.
	near, far float32
}

// labelBucket is what a shortest path map knows of one corner.
type labelBucket struct {
	newest  int32   // label, or −1
	nearest float32 // no path is shorter, once a label is settled
	worst   float32 // a length that suffices from every point of the window node
}

// shortestPathMap holds the shortest paths from every point of one window node, by a multi-label
// Dijkstra search. It grows only as far as it is asked to. A corner keeps a label only for the part of
// the window node from which no other is as short.
type shortestPathMap struct {
	graph      *visibility.Graph
	node       *WindowNode
	length     float64 // of the window node
	sideMargin float64
	roots      []root
	labels     []label
	unused     int32            // the first of a list of labels that were dropped, or −1
	buckets    []labelBucket    // by corner
	open       geom.Heap[int32] // labels not yet settled, by their least length
}

// tie is the difference in length, in metres, up to which two paths count as equally short.
const tie = 1e-9

// below and above round a length to a float32, which halves the size of a bound.
func below(length float64) float32 { return float32(length * (1 - 1e-6)) }
func above(length float64) float32 { return float32(length * (1 + 1e-6)) }

func newShortestPathMap(g *visibility.Graph, c *WindowNode) *shortestPathMap {
	intervals, endless := c.intervals(), float32(math.Inf(1))
	f := &shortestPathMap{
		graph: g, node: c, length: c.length(), sideMargin: sideMargin(g), unused: -1,
		roots:   make([]root, len(intervals)),
		labels:  make([]label, 0, min(4*len(g.Corners), 32*len(intervals))),
		open:    make(geom.Heap[int32], 0, 4*len(intervals)),
		buckets: slices.Repeat([]labelBucket{{-1, endless, endless}}, len(g.Corners)),
	}
	begins, heading := c.At(c.During.Lo), geom.Vec{X: 1}
	if !c.Still() {
		heading = c.Velocity.Unit()
	}
	for i, s := range intervals {
		offset := g.Corners[s.Port.Corner()].Sub(begins)
		f.roots[i] = root{s.Port.Corner(), heading.Dot(offset), math.Abs(heading.Left().Dot(offset))}
		l := label{part: c.fractions(s.During), root: int32(i), before: fromStart, port: s.Port.Opposite()}
		f.measure(&l)
		f.offer(&l)
	}
	return f
}

func (f *shortestPathMap) bytes() int {
	if f == nil {
		return 0
	}
	return cap(f.labels)*int(unsafe.Sizeof(label{})) + len(f.buckets)*int(unsafe.Sizeof(labelBucket{})) +
		len(f.roots)*int(unsafe.Sizeof(root{})) + 16*cap(f.open)
}

// measure sets a label's near and far.
func (f *shortestPathMap) measure(l *label) {
	r, low, high := &f.roots[l.root], l.part.Lo*f.length, l.part.Hi*f.length
	atLow, atHigh := r.distance(low), r.distance(high)
	l.far = above(max(atLow+low, atHigh+f.length-high))
	switch {
	case r.along < low:
		l.near = below(atLow)
	case r.along > high:
		l.near = below(atHigh)
	default:
		l.near = below(r.off)
	}
}

// horizon returns the length below which every path is settled.
func (f *shortestPathMap) horizon() float64 {
	if len(f.open) == 0 {
		return math.Inf(1)
	}
	return f.open.Least()
}

// grow settles every path up to a length.
func (f *shortestPathMap) grow(length float64) {
	for len(f.open) > 0 && f.open.Least() <= length {
		least, number := f.open.Pop()
		l := &f.labels[number]
		at := &f.buckets[l.port.Corner()]
		// Dominance is checked again, against only the labels that came later: offer checked the rest.
		if least > float64(at.worst) || !f.trim(l, at.newest, number) {
			f.unlink(at, number)
			continue
		}
		if float64(at.nearest) > least {
			at.nearest = below(least)
		}
		f.spread(*l)
	}
}

func (f *shortestPathMap) unlink(at *labelBucket, number int32) {
	link := &at.newest
	for *link != number {
		link = &f.labels[*link].next
	}
	*link = f.labels[number].next
	f.labels[number].next, f.unused = f.unused, number
}

func (f *shortestPathMap) offer(l *label) {
	at := &f.buckets[l.port.Corner()]
	if l.inner+float64(l.near) > float64(at.worst) || !f.trim(l, at.newest, -1) {
		return
	}
	if worst := above(l.inner + float64(l.far) + f.sideMargin); worst < at.worst {
		at.worst = worst
	}
	if f.unused < 0 {
		if len(f.labels) == cap(f.labels) {
			f.labels = slices.Grow(f.labels, len(f.labels))
		}
		f.unused, f.labels = int32(len(f.labels)), append(f.labels, label{next: -1})
	}
	l.next, at.newest, f.unused = at.newest, f.unused, f.labels[f.unused].next
	f.labels[at.newest] = *l
	f.open.Push(l.inner+float64(l.near), at.newest)
}

// spread offers the label's taut continuations.
func (f *shortestPathMap) spread(l label) {
	corner := l.port.Corner()
	var heading geom.Vec
	if l.before != fromStart {
		heading = headingOf(f.graph, f.graph.Corners[l.before], f.graph.Corners[corner])
	}
	for _, link := range f.graph.Links(l.port) {
		if l.port.Slackness(heading, link.Heading()) > tautSlack {
			return
		}
		next := l
		next.inner, next.before, next.port = l.inner+link.Length, corner, link.To
		if l.before == fromStart {
			taut := f.node.taut(f.graph, l.port.Opposite(), link.Heading().Scale(-1), f.node.times(l.part))
			if taut.Empty() {
				return
			}
			next.part = f.node.fractions(taut)
			f.measure(&next)
		}
		f.offer(&next)
	}
}

// trim cuts from the ends of a label's part what is dominated by the labels in the list from one
// number up to another. It reports whether any is left.
func (f *shortestPathMap) trim(l *label, from, to int32) bool {
	for n := from; n != to; {
		other := &f.labels[n]
		n = other.next
		low, high := other.part.Has(l.part.Lo), other.part.Has(l.part.Hi)
		if !low && !high {
			continue
		}
		shared := other.part.Intersect(l.part)
		if low != high && shared.Lo == shared.Hi || !f.dominates(other, l, shared) {
			continue
		}
		switch {
		case low && high:
			return false
		case low:
			l.part.Lo = shared.Hi
		default:
			l.part.Hi = shared.Lo
		}
		f.measure(l)
		n = from
	}
	return true
}

// dominates reports whether the paths of l are no longer than those of o throughout a part.
func (f *shortestPathMap) dominates(l, o *label, part geom.Range) bool {
	margin := o.inner - l.inner + tie
	if l.port != o.port {
		margin -= f.sideMargin
	}
	if l.root == o.root {
		return margin >= 0
	}
	p, q, low, high := &f.roots[l.root], &f.roots[o.root], part.Lo*f.length, part.Hi*f.length
	holds := func(along float64) bool { return p.distance(along)-q.distance(along) <= margin }
	if !holds(low) || !holds(high) {
		return false
	}
	// Between the ends, the difference peaks only where the roots, mirrored to one side of the
	// window node, are in line with the point.
	peak := (q.along*p.off - p.along*q.off) / (p.off - q.off)
	return !(peak > low && peak < high) || holds(peak)
}
