package reach

import (
	"slices"

	"mtvg/internal/engine/body"
	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
)

// closures is the places on a leg that bodies block for long, as one does that is parked in an aisle.
// No step aside gets past such a body, but another way round the walls may.
type closures struct {
	discs []body.Disc // each standing where it was in the way
	// last is the one that was in the way last, for however long.
	last body.Disc
	// used is how many of the discs the last reroute knew, and reroutes how many there have been.
	used, reroutes int
	// goal is where the path ended that was tried last, at a time, and tail its score less that time.
	goal       *leg.WindowNode
	time, tail float64
}

// close adds the last disc, unless it is much like one that is there.
func (c *closures) close() {
	if c.last.Radius > 0 && !slices.ContainsFunc(c.discs, func(d body.Disc) bool { return d.Position.Dist(c.last.Position) < d.Radius/2 }) {
		c.discs = append(c.discs, c.last)
	}
}

// reroute sets out from a state by the shortest path that crosses no closure, and reports whether there is a new one.
func (d *driver) reroute(from *state) bool {
	c := &d.closures
	if !d.walled || c.goal == nil || len(c.discs) == c.used || c.reroutes >= tuning.mostReroutes*d.width {
		return false
	}
	c.used = len(c.discs)
	c.reroutes++
	d.spend(2 * searchSteps)
	path := d.search.PathAvoiding(from.node, from.time, c.goal, c.time, func(a, b geom.Vec) bool {
		return slices.ContainsFunc(c.discs, func(disc body.Disc) bool { return geom.PointToSegment(disc.Position, a, b) < disc.Radius })
	})
	if len(path) <= 2 {
		return false
	}
	d.setOut(&expansion{from: from}, path, from.time+geom.PathLength(path)*d.pace+c.tail)
	return true
}
