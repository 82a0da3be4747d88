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
	glimpses []glimpse
	ends     []int32 // by port of the run: where its glimpses end
}

const portsPerBatch = 128

// Build makes the graph of a mesh, on all cores. It records at most maxViews views and links.
func Build(ctx context.Context, m *mesh.Mesh, frame Frame, maxViews int64) (*Graph, error) {
	g := &Graph{frame: frame, mesh: m}
	g.findCorners()
	g.links = make([][]Link, 2*len(g.corners))
	batches := make([]batch, (len(g.links)+portsPerBatch-1)/portsPerBatch)
	var next, recorded atomic.Int64
	parallel.Run(min(runtime.GOMAXPROCS(0), len(batches)), func(int) {
		x := expansion{Graph: g}
		for ctx.Err() == nil && recorded.Load() <= maxViews {
			i := int(next.Add(1)) - 1
			if i >= len(batches) {
				return
			}
			recorded.Add(x.survey(&batches[i], Port(i*portsPerBatch)))
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if recorded.Load() > maxViews {
		return nil, ErrTooManyViews
	}
	g.file(batches)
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
			g.bounds[axis] = g.bounds[axis].Join(geom.Range{Lo: max(x-margin, -limit), Hi: min(x+margin, limit)})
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

// survey looks out of a run of ports, sets their links, and returns how many things it recorded.
func (x *expansion) survey(b *batch, first Port) int64 {
	x.glimpses = x.glimpses[:0]
	recorded := 0
	var links []Link
	for p := first; p < min(first+portsPerBatch, Port(len(x.links))); p++ {
		x.fromPort(p)
		b.ends = append(b.ends, int32(len(x.glimpses)))
		links = links[:0]
		for _, e := range x.points {
			if facing, ok := x.portFacing(e, x.eye); ok {
				step := x.Corners[facing.Corner()].Sub(x.Corners[p.Corner()])
				heading := x.frame.unturn(x.mesh.From(e).Sub(x.eye).Unit())
				links = append(links, Link{facing.Opposite(), float32(heading.X), float32(heading.Y), step.Len()})
			}
		}
		if p&1 == 1 {
			slices.Reverse(links)
		}
		x.links[p] = slices.Clone(links)
		recorded += len(links)
	}
	b.glimpses = slices.Clone(x.glimpses)
	return int64(recorded + len(b.glimpses))
}

// file sorts the glimpses by triangle. Within one triangle they stay in the order of their ports.
func (g *Graph) file(batches []batch) {
	g.firstView = make([]int32, len(g.mesh.Region)+1)
	for _, b := range batches {
		for _, seen := range b.glimpses {
			g.firstView[seen.triangle+1]++
		}
	}
	for t := range g.mesh.Region {
		g.firstView[t+1] += g.firstView[t]
	}
	g.views = make([]view, g.firstView[len(g.mesh.Region)])
	next := slices.Clone(g.firstView)
	var port Port
	for _, b := range batches {
		var begin int32
		for _, end := range b.ends {
			for _, seen := range b.glimpses[begin:end] {
				g.views[next[seen.triangle]] = view{port, seen.cone}
				next[seen.triangle]++
			}
			begin = end
			port++
		}
	}
}
