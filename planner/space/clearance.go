package space

import (
	"iter"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/geom"
)

// Clearance returns the distance from the segment ab to the nearest obstacle as given, not grown
// by the radius. It looks no farther than limit, and returns that if nothing is nearer.
// Inscribed cells count as obstacles.
func (w World) Clearance(a, b orb.Point, limit float64) float64 {
	return w.clearance(a, b, limit, true)
}

// SolidClearance is Clearance from what is solid: it takes Inscribed cells as free.
func (w World) SolidClearance(a, b orb.Point, limit float64) float64 {
	return w.clearance(a, b, limit, false)
}

func (w World) clearance(a, b orb.Point, limit float64, inscribed bool) float64 {
	if g := w.Grid; g != nil {
		limit = min(limit, g.Resolution*w.gridClearance(geom.From(g.ToCells(a)), geom.From(g.ToCells(b)), limit/g.Resolution+1, inscribed))
	}
	for _, polygon := range w.polygonsNear(a, b, limit) {
		if planar.PolygonContains(polygon, a) {
			return 0
		}
		for c, d := range sides(polygon) {
			limit = min(limit, geom.SegmentToSegment(geom.From(a), geom.From(b), c, d))
		}
	}
	return limit
}

// gridClearance is Clearance in cells.
func (w World) gridClearance(a, b geom.Vec, limit float64, inscribed bool) float64 {
	for _, p := range []geom.Vec{a, b} {
		limit = min(limit, p.X, p.Y, float64(w.Grid.Width)-p.X, float64(w.Grid.Height)-p.Y)
	}
	if !(limit > 0) || w.blocks(int(a.X), int(a.Y), inscribed) {
		return 0
	}
	for x, y := range cellsNear(a, b, limit) {
		low := geom.Vec{X: float64(x), Y: float64(y)}
		if !w.blocks(x, y, inscribed) || geom.PointToSegment(low.Add(geom.Vec{X: 0.5, Y: 0.5}), a, b) >= limit+math.Sqrt2/2 {
			continue
		}
		square := [4]geom.Vec{low, low.Add(geom.Vec{X: 1}), low.Add(geom.Vec{X: 1, Y: 1}), low.Add(geom.Vec{Y: 1})}
		for i, c := range square {
			limit = min(limit, geom.SegmentToSegment(a, b, c, square[(i+1)%4]))
		}
		if limit == 0 {
			break
		}
	}
	return limit
}

// cellsNear yields every cell within a distance of the segment ab, and a few more.
func cellsNear(a, b geom.Vec, distance float64) iter.Seq2[int, int] {
	return func(yield func(x, y int) bool) {
		whole := geom.Range{Lo: 0, Hi: 1}
		for y := math.Floor(min(a.Y, b.Y) - distance); y <= max(a.Y, b.Y)+distance; y++ {
			low, high := y-distance, y+1+distance
			part := whole.NonNegative(a.Y-low, b.Y-low).Intersect(whole.NonNegative(high-a.Y, high-b.Y))
			if part.Empty() {
				continue
			}
			from, to := a.Lerp(b, part.Lo).X, a.Lerp(b, part.Hi).X
			for x := math.Floor(min(from, to) - distance); x <= max(from, to)+distance; x++ {
				if !yield(int(x), int(y)) {
					return
				}
			}
		}
	}
}

// polygonsNear returns the polygons whose bounding boxes come within a distance of the segment's.
func (w World) polygonsNear(a, b orb.Point, distance float64) []orb.Polygon {
	var near []orb.Polygon
	box := a.Bound().Extend(b).Pad(distance)
	for _, polygon := range w.Obstacles {
		if len(polygon) > 0 && len(polygon[0]) > 0 && box.Intersects(polygon.Bound()) {
			near = append(near, polygon)
		}
	}
	return near
}

// sides yields the ends of each side of each ring.
func sides(polygon orb.Polygon) iter.Seq2[geom.Vec, geom.Vec] {
	return func(yield func(a, b geom.Vec) bool) {
		for _, ring := range polygon {
			for i, p := range ring {
				if !yield(geom.From(p), geom.From(ring[(i+1)%len(ring)])) {
					return
				}
			}
		}
	}
}
