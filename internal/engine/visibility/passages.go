package visibility

import (
	"context"
	"math"
	"sync/atomic"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
)

// Passages finds what parts two places that free space does not join. It works on a mesh of the
// obstacles as given, which is built on first use, as only a failure needs it.
type Passages struct {
	frame Frame
	build func(context.Context) (*mesh.Mesh, error)
	mesh  atomic.Pointer[mesh.Mesh]
}

// NewPassages takes the function that builds the mesh. Its walls must be short beside the passages
// of interest: a Delaunay edge then spans each passage where it is narrowest.
func NewPassages(frame Frame, build func(context.Context) (*mesh.Mesh, error)) *Passages {
	return &Passages{frame: frame, build: build}
}

// Bottlenecks holds the widest path from one point to everywhere.
type Bottlenecks struct {
	frame Frame
	mesh  *mesh.Mesh
	edge  map[mesh.Triangle]mesh.Edge // the shortest that the widest path to a triangle crosses
}

// From solves the widest path problem from p, by Dijkstra's algorithm over the triangles.
func (s *Passages) From(ctx context.Context, p geom.Vec) (*Bottlenecks, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	m := s.mesh.Load()
	if m == nil {
		var err error
		if m, err = s.build(ctx); err != nil {
			return nil, err
		}
		s.mesh.Store(m)
	}
	type crossing struct {
		into       mesh.Triangle
		bottleneck mesh.Edge
	}
	b := &Bottlenecks{s.frame, m, map[mesh.Triangle]mesh.Edge{}}
	var open geom.Heap[crossing] // by the width, negated
	open.Push(math.Inf(-1), crossing{m.Locate(s.frame.FromMetres(p)), mesh.None})
	for len(open) > 0 {
		key, c := open.Pop()
		if _, settled := b.edge[c.into]; settled {
			continue
		}
		b.edge[c.into] = c.bottleneck
		for _, e := range c.into.Edges() {
			if m.Across[e] == mesh.None {
				continue
			}
			if width := m.From(e).Dist(m.To(e)); width < -key {
				open.Push(-width, crossing{m.Across[e].Triangle(), e})
			} else {
				open.Push(key, crossing{m.Across[e].Triangle(), c.bottleneck})
			}
		}
	}
	return b, nil
}

// To returns the middle of the narrowest place on the widest path to p, and about its width. The
// width is zero if no path gets there, and infinite if nothing lies between.
func (b *Bottlenecks) To(p geom.Vec) (middle geom.Vec, width float64) {
	e, found := b.edge[b.mesh.Locate(b.frame.FromMetres(p))]
	switch {
	case !found:
		return p, 0
	case e == mesh.None:
		return p, math.Inf(1)
	}
	from, to := b.frame.ToMetres(b.mesh.From(e)), b.frame.ToMetres(b.mesh.To(e))
	return from.Lerp(to, 0.5), from.Dist(to)
}
