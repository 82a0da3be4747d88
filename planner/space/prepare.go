package space

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
	"mtvg/internal/engine/outline"
	"mtvg/internal/engine/visibility"
)

const (
	// maxViews bounds the lines of sight that a Space records, and so its memory.
	maxViews = 50_000_000
	// polygonWeight is a polygon's depth. It outweighs any count that the grid's rings reach,
	// so that an opening in the grid never cancels a polygon.
	polygonWeight = 1 << 20
)

// Prepare builds the free space, on all cores. The Space keeps w's grid and polygons, so do not
// change them afterwards. An error wraps ErrInvalid, ErrTooLarge or the context's.
func Prepare(ctx context.Context, w World) (*Space, error) {
	if err := w.validate(); err != nil {
		return nil, err
	}
	graph, err := w.build(ctx)
	const advice = "crop the map, clear it of specks, or give the robot a radius"
	switch {
	case errors.Is(err, mesh.ErrTooManyPoints):
		return nil, fmt.Errorf("%w: the obstacles' outline has more than %d corners; %s", ErrTooLarge, MaxVertices, advice)
	case errors.Is(err, visibility.ErrTooManyViews):
		return nil, fmt.Errorf("%w: the obstacles' corners have more than %d lines of sight; %s", ErrTooLarge, maxViews, advice)
	case err != nil:
		return nil, err
	}
	return (*Space)(visibility.Wrap(w, graph)), nil
}

func (w World) build(ctx context.Context) (*visibility.Graph, error) {
	rings, err := w.rings(w.Radius)
	if err != nil {
		return nil, err
	}
	m, err := w.triangulate(ctx, rings)
	if err != nil {
		return nil, err
	}
	graph, err := visibility.Build(ctx, m, w.frame(), maxViews)
	if err == nil && w.Radius > 0 {
		graph.Passages = visibility.NewPassages(w.frame(), w.passageMesh)
	}
	return graph, err
}

// passageMesh triangulates the obstacles as given, with their sides cut short.
func (w World) passageMesh(ctx context.Context) (*mesh.Mesh, error) {
	// With sides of a quarter of the radius, the edge across a passage that is as wide as the robot
	// is at most 0.2% too long. mostCuts bounds the time on a large map, at the cost of longer sides.
	const sidesPerRadius, mostCuts = 4, 50_000
	rings, err := w.rings(0)
	if err != nil {
		return nil, err
	}
	perimeter := 0.0
	for _, ring := range rings {
		perimeter += geom.PathLength(ring.Points)
	}
	side := max(w.Radius/sidesPerRadius/w.frame().Step(), perimeter/mostCuts, 1)
	for i := range rings {
		rings[i].Points = subdivide(rings[i].Points, side)
	}
	return w.triangulate(ctx, rings)
}

// subdivide returns a ring on the lattice with its sides cut into parts no longer than a length.
func subdivide(ring []geom.Vec, length float64) []geom.Vec {
	var points []geom.Vec
	for i, a := range ring {
		b := ring[(i+1)%len(ring)]
		parts := math.Ceil(a.Dist(b) / length)
		for k := range int(parts) {
			points = append(points, a.Lerp(b, float64(k)/parts).Round())
		}
	}
	return points
}

func (w World) frame() visibility.Frame {
	if g := w.Grid; g != nil {
		return visibility.NewFrame(geom.From(g.Origin), g.Yaw, g.Resolution)
	}
	return visibility.NewFrame(geom.Vec{}, 0, 1)
}

// rings returns the outlines of the obstacles, grown by a radius, on the lattice.
func (w World) rings(radius float64) ([]mesh.Ring, error) {
	frame := w.frame()
	var rings []mesh.Ring
	if g := w.Grid; g != nil {
		traced, ok := w.mask().Rings(radius/g.Resolution, MaxVertices)
		if !ok {
			return nil, mesh.ErrTooManyPoints
		}
		for _, ring := range traced {
			rings = append(rings, onLattice(ring, frame.FromCells, 1))
		}
	}
	for i, polygon := range w.Obstacles {
		for j, ring := range polygon {
			points := distinct(ring)
			if isHole := j > 0; isHole == (twiceArea(points) > 0) {
				slices.Reverse(points)
			}
			placed := onLattice(outline.Grow(points, radius), frame.FromMetres, polygonWeight)
			if slices.ContainsFunc(placed.Points, func(p geom.Vec) bool { return !mesh.Covers(p) }) {
				return nil, invalid("obstacle %d is more than %g m from the grid", i+1, MaxCoordinate)
			}
			rings = append(rings, placed)
		}
	}
	return rings, nil
}

func (w World) triangulate(ctx context.Context, rings []mesh.Ring) (*mesh.Mesh, error) {
	var outside int64 // the depth far from all rings
	if w.Grid != nil {
		outside = 1
	}
	return mesh.Build(ctx, rings, outside, MaxVertices)
}

// onLattice converts a ring's points in place.
func onLattice(points []geom.Vec, convert func(geom.Vec) geom.Vec, weight int64) mesh.Ring {
	for i, p := range points {
		points[i] = convert(p)
	}
	return mesh.Ring{Points: points, Weight: weight}
}

func (w World) mask() *outline.Mask {
	g := w.Grid
	var blocked [256]byte
	for cell := range blocked {
		if w.isObstacle(Cell(cell)) {
			blocked[cell] = 1
		}
	}
	mask := outline.NewMask(g.Width, g.Height)
	for y := range g.Height {
		row := mask.Row(y)
		for x, cell := range g.Cells[y*g.Width:][:len(row)] {
			row[x] = blocked[cell]
		}
	}
	return mask
}
