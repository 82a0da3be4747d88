package proximity

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner/space"
)

const (
	// side is that of a bucket, in metres: about what a robot drives between two questions.
	side = 0.5
	// maxBuckets bounds the memory. Past it the index starts anew.
	maxBuckets = 4096
)

type segment [2]orb.Point

// Index is the outlines of some obstacles. It is not safe for concurrent use.
type Index struct {
	limit   float64
	within  func(orb.Bound) []segment // at least those that touch the box
	buckets map[[2]int][]segment
}

// OfWorld indexes a world's obstacles, as given and not grown by its radius, up to a distance.
func OfWorld(w space.World, limit float64) *Index {
	return &Index{limit: limit, within: func(box orb.Bound) []segment { return append(gridEdges(w, box), polygonEdges(w, box)...) }}
}

// OfPoints indexes points, up to a distance.
func OfPoints(points []orb.Point, limit float64) *Index {
	return &Index{limit: limit, within: func(box orb.Bound) (near []segment) {
		for _, p := range points {
			if box.Contains(p) {
				near = append(near, segment{p, p})
			}
		}
		return near
	}}
}

// Distance returns how far p is from the nearest outline, from either side, or the limit if that is less.
func (x *Index) Distance(p orb.Point) float64 {
	key := [2]int{int(math.Floor(p[0] / side)), int(math.Floor(p[1] / side))}
	near, known := x.buckets[key]
	if !known {
		if x.buckets == nil || len(x.buckets) >= maxBuckets {
			x.buckets = map[[2]int][]segment{}
		}
		low := orb.Point{float64(key[0]) * side, float64(key[1]) * side}
		near = x.within(orb.Bound{Min: low, Max: vec.Add(low, orb.Point{side, side})}.Pad(x.limit))
		x.buckets[key] = near
	}
	least := x.limit * x.limit
	for _, s := range near {
		offset := vec.Sub(p, s[0])
		if s[0] != s[1] {
			offset = vec.Sub(p, vec.Lerp(s[0], s[1], vec.Project(p, s[0], s[1])))
		}
		if d := vec.Dot(offset, offset); d < least {
			least = d
		}
	}
	return math.Sqrt(least)
}

func polygonEdges(w space.World, box orb.Bound) (edges []segment) {
	for _, polygon := range w.Obstacles {
		for _, ring := range polygon {
			for i, a := range ring {
				if b := ring[(i+1)%len(ring)]; box.Intersects(a.Bound().Extend(b)) {
					edges = append(edges, segment{a, b})
				}
			}
		}
	}
	return edges
}

// gridEdges returns the runs of cell sides that part free cells from the others.
func gridEdges(w space.World, box orb.Bound) (edges []segment) {
	g := w.Grid
	if g == nil {
		return nil
	}
	cells := g.ToCells(box.Min).Bound().Extend(g.ToCells(box.Max)).Extend(g.ToCells(box.LeftTop())).Extend(g.ToCells(box.RightBottom()))
	size := [2]int{g.Width, g.Height}
	var low, high [2]int
	for axis := range 2 {
		low[axis] = int(min(max(math.Floor(cells.Min[axis]), 0), float64(size[axis])))
		high[axis] = int(min(max(math.Ceil(cells.Max[axis]), 0), float64(size[axis])))
	}
	free := func(c [2]int) bool {
		if c[0] < 0 || c[1] < 0 || c[0] >= g.Width || c[1] >= g.Height {
			return false
		}
		cell := g.Cells[c[1]*g.Width+c[0]]
		return cell == space.Free || cell == space.Unknown && w.UnknownIsFree
	}
	corner := func(c [2]int) orb.Point { return g.ToMetres(orb.Point{float64(c[0]), float64(c[1])}) }
	for along := range 2 {
		across := 1 - along
		var c, first [2]int
		for c[across] = low[across]; c[across] <= high[across]; c[across]++ {
			running := false
			for c[along] = low[along]; c[along] <= high[along]; c[along]++ {
				before := c
				before[across]--
				edge := c[along] < high[along] && free(c) != free(before)
				if edge && !running {
					first = c
				} else if running && !edge {
					edges = append(edges, segment{corner(first), corner(c)})
				}
				running = edge
			}
		}
	}
	return edges
}
