package leg

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"unsafe"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/visibility"
)

// pathFamily is a family of taut paths between two window nodes that share their corners.
type pathFamily struct {
	least float64 // the whole is no shorter
	inner float64 // length between its end corners
	ends  [2]end
}

// end is where a path family joins one of its window nodes.
type end struct {
	during geom.Range // when the corner sees the window node
	corner int32
	near   float32 // the window node is no nearer to the corner than this
}

// sight says whether the points of one window node see those of another.
type sight uint8

const (
	never sight = iota
	sometimes
	always
)

// pair holds the path families between two window nodes: all, up to a length, that are ever the shortest from
// a point of one to a point of the other. It does not change once made.
type pair struct {
	families []pathFamily // by least length
	covered  float64      // no path family that is left out is this short
	least    float64      // no path is shorter
	sight    sight
}

func (p *pair) bytes() int {
	if p == nil {
		return 0
	}
	return int(unsafe.Sizeof(*p)) + cap(p.families)*int(unsafe.Sizeof(pathFamily{}))
}

// sightBetween classifies two window nodes. Sight begins or ends only on a line that grazes a corner,
// which then sees the two through opposite ports. Without such a corner, one look tells all.
func sightBetween(from, to *WindowNode) sight {
	s, t := middle(from), middle(to)
	if !from.Still() || !to.Still() {
		others := to.intervals()
		for _, seen := range from.intervals() {
			for len(others) > 0 && others[0].Port.Corner() < seen.Port.Corner() {
				others = others[1:]
			}
			for _, other := range others {
				if other.Port.Corner() != seen.Port.Corner() {
					break
				}
				if other.Port != seen.Port {
					return sometimes
				}
			}
		}
	}
	switch sees, plain := from.Sees(s, to.Piece, t); {
	case !plain && (!from.Still() || !to.Still()):
		return sometimes
	case sees:
		return always
	}
	return never
}

func middle(c *WindowNode) float64 {
	if c.Still() {
		return 0
	}
	return c.During.At(0.5)
}

// newPair returns a pair with no more path families than it takes to know its least length. It calls
// source only if it needs the first window node's shortest path map.
func newPair(from, to *WindowNode, source func() *shortestPathMap) *pair {
	if !from.Joins(to.Piece) {
		return &pair{least: math.Inf(1), covered: math.Inf(1)}
	}
	a, b := from.Ends(from.During)
	c, d := to.Ends(to.During)
	p := &pair{sight: sightBetween(from, to), least: geom.SegmentToSegment(a, b, c, d)}
	p.covered = p.least
	if p.sight == never {
		p = p.widened(source(), to, math.Inf(1))
		if len(p.families) > 0 {
			p.least = max(p.least, p.shortest(source().graph, from, to))
		}
	}
	return p
}

// shortest returns the least length of any path family, without the rounding of their bounds.
func (p *pair) shortest(g *visibility.Graph, from, to *WindowNode) float64 {
	least := math.Inf(1)
	for _, r := range p.families {
		if r.least > least {
			break
		}
		first, last := r.ends[0], r.ends[1]
		least = min(least, from.nearest(g.Corners[first.corner], first.during)+r.inner+to.nearest(g.Corners[last.corner], last.during))
	}
	return least
}

// widened returns the pair with the path families up to a length or, if that is infinite, with at
// least one more.
func (p *pair) widened(f *shortestPathMap, to *WindowNode, length float64) *pair {
	// Other points of the window nodes will want somewhat longer paths, so look that far at once.
	ahead := (f.length+to.length())*tuning.lookAhead + tie
	if math.IsInf(length, 1) {
		length = f.nextFamily(to, p.covered)
	}
	wide := *p
	wide.covered = length + ahead
	f.grow(wide.covered)
	found := scratch.Get().(*[]pathFamily)
	families, enough := f.familiesTo(to, wide.covered, (*found)[:0])
	if enough <= wide.covered || math.IsInf(length, 1) {
		families, wide.covered = slices.DeleteFunc(families, func(r pathFamily) bool { return r.least > enough }), math.Inf(1)
	}
	wide.families = slices.Clone(families)
	slices.SortFunc(wide.families, func(r, s pathFamily) int { return cmp.Compare(r.least, s.least) })
	*found = families
	scratch.Put(found)
	return &wide
}

var scratch = sync.Pool{New: func() any { return new([]pathFamily) }}

// nextFamily grows the shortest path map until some path reaches a window node, and returns a length,
// at least a little beyond the one given, that some path to the window node is within. It is +Inf if
// there is none.
func (f *shortestPathMap) nextFamily(to *WindowNode, beyond float64) float64 {
	growth := tuning.growth
	for maxLength := beyond; ; maxLength = growth * f.horizon() {
		f.grow(maxLength)
		least := math.Inf(1)
		for _, seen := range to.intervals() {
			if corner := seen.Port.Corner(); float64(f.buckets[corner].nearest) < least {
				least = min(least, float64(f.buckets[corner].nearest)+to.nearest(f.graph.Corners[corner], seen.During))
			}
		}
		if least <= growth*f.horizon() {
			return max(least*(1+1e-5), growth*beyond) // the factor undoes the rounding down of nearest
		}
	}
}

// familiesTo appends the taut path families, up to a length, that the settled labels give. It also returns
// a length that suffices between any two points of the window nodes.
func (f *shortestPathMap) familiesTo(to *WindowNode, length float64, families []pathFamily) ([]pathFamily, float64) {
	enough := math.Inf(1)
	for _, seen := range to.intervals() {
		corner := seen.Port.Corner()
		if float64(f.buckets[corner].nearest) > length {
			continue
		}
		last := f.graph.Corners[corner]
		spare := length - to.nearest(last, seen.During)
		for n := f.buckets[corner].newest; n >= 0; n = f.labels[n].next {
			l := &f.labels[n]
			if l.port != seen.Port || l.inner+float64(l.near) > spare {
				continue
			}
			arriving := seen.During
			if l.before != fromStart {
				if arriving = to.taut(f.graph, l.port, headingOf(f.graph, f.graph.Corners[l.before], last), arriving); arriving.Empty() {
					continue
				}
			}
			tail := to.nearest(last, arriving)
			if least := float64(l.near) + l.inner + tail; least <= length {
				enough = min(enough, float64(l.far)+l.inner+to.farthest(last, arriving)+tie)
				leaving := end{f.node.times(l.part), f.roots[l.root].corner, l.near}
				families = append(families, pathFamily{least, l.inner, [2]end{leaving, {arriving, corner, below(tail)}}})
			}
		}
	}
	return families, enough
}
