package planner

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/visibility"
	"mtvg/planner/space"
)

// The shares of an endpoint's clearance that an escape segment keeps: rule 4 of a valid tour. It may not
// slant along a wall to save time, as the robot overlaps that wall for as long as it lasts.
const (
	// usualShare is short of all, since the margin can put an exit a little off the middle of a door.
	usualShare = 0.9
	// lastResortShare applies, to the nearest exit alone, if no exit keeps the usual share.
	lastResortShare = 0.5
)

// Limits on the exits of an endpoint. Neither is tuned.
const (
	// Each exit is tried on every first or last leg, so beyond mostExits only those are kept that
	// alone go into some part of free space.
	mostExits = 16
	// Once there is an exit, only the nearest mostWalls walls are looked at, however long the escape.
	mostWalls = 256
)

// terrain is the obstacles as given, and their free space.
type terrain struct {
	world space.World
	graph *visibility.Graph
}

// endpoint returns the window node of a start or a finish: one with exits if p is not free. Its
// errors wrap offMap or blocked.
func (t terrain) endpoint(p orb.Point, escape float64, offMap, blocked error) (*leg.WindowNode, error) {
	if node := leg.Stand(t.graph, geom.From(p)); node != nil {
		return node, nil
	}
	if exits := t.exits(p, escape); len(exits) > 0 {
		return leg.NewEndpoint(geom.From(p), exits), nil
	}
	where := t.obstructionAt(p)
	if where.kind == offTheMap {
		return nil, fmt.Errorf("%w, at (%g, %g)", offMap, p[0], p[1])
	}
	advice := ""
	if escape > 0 && where.kind >= inInscribedZone {
		advice = fmt.Sprintf("; no safe line leads from there to free space within the escape of %g m", escape)
	}
	return nil, fmt.Errorf("%w: (%g, %g) is %s%s", blocked, p[0], p[1], t.describe(where), advice)
}

// exits returns, nearest first, the free points that escape segments join to p, which is not free.
func (t terrain) exits(p orb.Point, escape float64) []*leg.WindowNode {
	if g := t.world.Grid; g != nil {
		if _, onMap := g.At(p); !onMap {
			return nil
		}
	}
	e := escapeRule{terrain: t, from: p, length: escape, clearance: t.world.Radius}
	within := escape
	if t.keepsRadius(p, p) {
		within = max(escape, 2*t.margin()) // twice, for the way out of a nook
	} else {
		e.clearance = t.solidClearance(p, t.world.Radius+escape)
	}
	candidates := t.graph.Nearby(geom.From(p), within)
	var exits []*leg.WindowNode
	for i, c := range candidates {
		if i >= mostWalls && len(exits) > 0 {
			break
		}
		node := leg.Stand(t.graph, c.At)
		if node == nil {
			continue
		}
		wanted := c.LocalMinimum && len(exits) < mostExits || !slices.ContainsFunc(exits, node.Connected)
		repeat := slices.ContainsFunc(exits, func(exit *leg.WindowNode) bool { return exit.At(0) == c.At })
		if wanted && !repeat && e.allows(c.At, usualShare) {
			exits = append(exits, node)
		}
	}
	if len(exits) > 0 {
		return exits
	}
	for _, c := range candidates {
		if node := leg.Stand(t.graph, c.At); node != nil && e.allows(c.At, lastResortShare) {
			return []*leg.WindowNode{node}
		}
	}
	return nil
}

// keepsRadius reports whether the robot has a size, and keeps it along the segment ab.
func (t terrain) keepsRadius(a, b orb.Point) bool {
	r := t.world.Radius
	return r > placeTolerance && t.world.Clearance(a, b, r) >= r-placeTolerance
}

// solidClearance is World.SolidClearance at a point. It looks ever farther, as the cost goes with
// the square of the distance, and the limit may be far beyond the answer.
func (t terrain) solidClearance(p orb.Point, limit float64) float64 {
	if g := t.world.Grid; g != nil {
		for near := 8 * g.Resolution; near < limit; near *= 2 {
			if clearance := t.world.SolidClearance(p, p, near); clearance < near {
				return clearance
			}
		}
	}
	return t.world.SolidClearance(p, p, limit)
}

// escapeRule judges the escape segments of one endpoint.
type escapeRule struct {
	terrain
	from      orb.Point
	length    float64 // Problem.Escape
	clearance float64 // of the endpoint from what is solid; no more than the radius if it keeps that
}

// allows reports whether the segment to a free point is safe, and ends where it first is free.
func (e escapeRule) allows(to geom.Vec, share float64) bool {
	from := geom.From(e.from)
	length := from.Dist(to)
	if !e.keepsRadius(e.from, to.Array()) && !(length <= e.length+placeTolerance && e.keepsClear(to, share)) {
		return false
	}
	// A piece that begins this near the end is the end itself, met at a slant and rounded.
	const rounding = 100 * placeTolerance
	pieces := e.graph.Cut(from, to.Sub(from), geom.Range{Lo: 0, Hi: 1})
	return len(pieces) == 0 || (1-pieces[0].During.Lo)*length <= rounding
}

// keepsClear reports whether the segment keeps a share of the clearance of its ends from what is
// solid. An end may touch a wall, so the ends are left out, and the rest must never touch one.
func (e escapeRule) keepsClear(to geom.Vec, share float64) bool {
	const trim, least = 2 * placeTolerance, placeTolerance / 2
	from := geom.From(e.from)
	f := min(trim/from.Dist(to), 0.5)
	need := max(share*e.solidClearance(to.Array(), e.clearance), least)
	return e.world.SolidClearance(from.Lerp(to, f).Array(), to.Lerp(from, f).Array(), need) >= need
}
