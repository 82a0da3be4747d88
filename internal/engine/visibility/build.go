package visibility

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
	"mtvg/internal/engine/parallel"
)

// ErrTooManyViews means that the corners see more of the mesh than may be recorded.
var ErrTooManyViews = errors.New("too many lines of sight")

// view says that a port sees the part of a triangle that lies in a cone.
type view struct {
	port Port
	cone
}

// batch is what a run of ports sees.
type batch struct {
	first     Port
	viewCones []viewCone // nil until swept, and while dropped to save memory
	ends      []int32    // by port of the run: where its view cones end
}

const (
	portsPerBatch  = 32
	batchesPerWave = 32
)

// sweep looks out of every port, a wave of batches at a time.
type sweep struct {
	*Graph
	ctx        context.Context
	expansions []expansion  // by core
	room       atomic.Int64 // for more views and links
}

// Build makes the graph of a mesh, on all cores. It records at most maxViews views and links.
//
// Views are filed by triangle, so they must be counted first. Only an eighth of the limit is held
// meanwhile, and the rest is found twice. A mesh that sees too much is thus refused before the
// memory for it is taken.
func Build(ctx context.Context, m *mesh.Mesh, frame Frame, maxViews int64) (*Graph, error) {
	g := &Graph{frame: frame, mesh: m, firstView: make([]int32, len(m.Region)+1)}
	g.findCorners()
	g.links = make([][]Link, 2*len(g.corners))
	batches := make([]batch, (len(g.links)+portsPerBatch-1)/portsPerBatch)
	for i := range batches {
		batches[i].first = Port(i * portsPerBatch)
	}
	s := sweep{Graph: g, ctx: ctx, expansions: slices.Repeat([]expansion{{Graph: g}}, runtime.GOMAXPROCS(0))}
	s.room.Store(maxViews)
	for wave := range slices.Chunk(batches, batchesPerWave) {
		if err := s.run(wave); err != nil {
			return nil, err
		}
		g.count(wave, s.room.Load() >= maxViews-maxViews/8)
	}
	for t := range m.Region {
		g.firstView[t+1] += g.firstView[t]
	}
	g.views = make([]view, g.firstView[len(m.Region)])
	next := slices.Clone(g.firstView)
	s.room.Store(maxViews)
	for wave := range slices.Chunk(batches, batchesPerWave) {
		if wave[0].viewCones == nil {
			if err := s.run(wave); err != nil {
				return nil, err
			}
		}
		g.file(wave, next)
	}
	return g, nil
}

func (g *Graph) findCorners() {
	m := g.mesh
	g.cornerAt = slices.Repeat([]int32{-1}, len(m.Origin))
	g.bounds = [2]geom.Range{geom.Nothing, geom.Nothing}
	for reaching := range mesh.Edge(len(m.Origin)) {
		if !m.IsWall(reaching) {
			continue
		}
		at, leaving := m.To(reaching), m.NextWall(reaching)
		const margin, limit = 1000, mesh.Extent - 1000
		for axis, x := range at.Array() {
			g.bounds[axis] = g.bounds[axis].Hull(geom.Range{Lo: max(x-margin, -limit), Hi: min(x+margin, limit)})
		}
		if geom.Orient(m.From(reaching), at, m.To(leaving)) >= 0 {
			continue
		}
		for e := leaving; e != mesh.None; e = m.Across[e.Prev()] {
			g.cornerAt[e] = int32(len(g.corners))
		}
		g.corners = append(g.corners, corner{at, leaving, reaching})
		g.Corners = append(g.Corners, g.frame.ToMetres(at))
	}
}

// run fills in the batches of a wave.
func (s *sweep) run(wave []batch) error {
	var next atomic.Int64
	parallel.Run(min(len(s.expansions), len(wave)), func(core int) {
		x := s.expansions[core] // a copy, so that no two cores write to one cache line
		for i := int(next.Add(1)) - 1; i < len(wave); i = int(next.Add(1)) - 1 {
			s.look(&x, &wave[i])
		}
		s.expansions[core] = x
	})
	if s.room.Load() < 0 {
		return ErrTooManyViews
	}
	return s.ctx.Err()
}

// look fills in a batch, and its ports' links.
func (s *sweep) look(x *expansion, b *batch) {
	x.viewCones, b.ends = x.viewCones[:0], b.ends[:0]
	var links []Link
	for p := b.first; p < min(b.first+portsPerBatch, Port(len(s.links))); p++ {
		before := len(x.viewCones)
		x.fromPort(p)
		b.ends = append(b.ends, int32(len(x.viewCones)))
		links = x.linksFrom(p, links[:0])
		s.links[p] = slices.Clone(links)
		if s.room.Add(int64(before-len(x.viewCones)-len(s.links[p]))) < 0 || s.ctx.Err() != nil {
			return
		}
	}
	b.viewCones = slices.Clone(x.viewCones)
}

// linksFrom appends the links of the port that was last looked out of.
func (x *expansion) linksFrom(p Port, links []Link) []Link {
	for _, e := range x.points {
		if facing, ok := x.portFacing(e, x.eye); ok {
			length := x.Corners[facing.Corner()].Dist(x.Corners[p.Corner()])
			heading := x.frame.unturn(x.mesh.From(e).Sub(x.eye).Unit())
			links = append(links, Link{facing.Opposite(), float32(heading.X), float32(heading.Y), length})
		}
	}
	if p&1 == 1 {
		slices.Reverse(links)
	}
	return links
}

// count adds a wave's view cones to their triangles' counts, and drops them and its links unless they
// are to be kept.
func (g *Graph) count(wave []batch, keep bool) {
	for i := range wave {
		for _, seen := range wave[i].viewCones {
			g.firstView[seen.triangle+1]++
		}
		if !keep {
			wave[i].viewCones = nil
			clear(g.links[wave[i].first:][:len(wave[i].ends)])
		}
	}
}

// file moves a wave's view cones to the next places of their triangles.
func (g *Graph) file(wave []batch, next []int32) {
	for i := range wave {
		b := &wave[i]
		var begin int32
		for k, end := range b.ends {
			for _, seen := range b.viewCones[begin:end] {
				g.views[next[seen.triangle]] = view{b.first + Port(k), seen.cone}
				next[seen.triangle]++
			}
			begin = end
		}
		b.viewCones = nil
	}
}
