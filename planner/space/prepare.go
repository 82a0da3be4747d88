package space

import (
	"context"
	"errors"
	"fmt"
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
	frame := visibility.NewFrame(geom.Vec{}, 0, 1)
	var rings []mesh.Ring
	var outside int64
	if g := w.Grid; g != nil {
		frame, outside = visibility.NewFrame(geom.From(g.Origin), g.Yaw, g.Resolution), 1
		traced, ok := w.mask().Rings(w.Radius/g.Resolution, MaxVertices)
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
			placed := onLattice(outline.Grow(points, w.Radius), frame.FromMetres, polygonWeight)
			if slices.ContainsFunc(placed.Points, func(p geom.Vec) bool { return !mesh.Covers(p) }) {
				return nil, invalid("obstacle %d is more than %g m from the grid", i+1, MaxCoordinate)
			}
			rings = append(rings, placed)
		}
	}
	m, err := mesh.Build(ctx, rings, outside, MaxVertices)
	if err != nil {
		return nil, err
	}
	return visibility.Build(ctx, m, frame, maxViews)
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
