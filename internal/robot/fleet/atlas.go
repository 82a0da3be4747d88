package fleet

import (
	"fmt"
	"slices"

	"mtvg/internal/robot/fleet/peers"
	"mtvg/internal/robot/sense"
	"mtvg/planner/space"
)

// atlas holds the newest map, and the newest that has been prepared, once for each radius of robot.
type atlas struct {
	sense.Map
	use     bool // false for the open plane
	shape   sense.Shape
	radii   []float64    // sorted
	settled []peers.Disc // the robots that stand for good
	version int          // counts changes to all of those

	busy   bool
	ready  int // the version that spaces is of
	spaces map[float64]*space.Space
}

func (a *atlas) configure(use bool, shape sense.Shape) {
	if use != a.use || shape != a.shape {
		a.use, a.shape = use, shape
		a.version++
	}
}

func (a *atlas) hasMap() bool { return !a.use || a.Known() }

// fit notes which radii the robots need, and which robots are obstacles to the others.
func (a *atlas) fit(robots []peers.Peer, settled []peers.Disc) {
	var radii []float64
	for _, r := range robots {
		radii = append(radii, r.Last.Radius)
	}
	slices.Sort(radii)
	if radii = slices.Compact(radii); !slices.Equal(radii, a.radii) || !slices.Equal(settled, a.settled) {
		a.radii, a.settled = radii, settled
		a.version++
	}
}

// nextPreparation returns the task of preparing the newest map, if that is due. Searches use the older meanwhile.
func (c *Coordinator) nextPreparation() func() {
	if a := &c.atlas; a.busy || a.ready == a.version || !a.hasMap() {
		return nil
	}
	c.atlas.busy = true
	a := c.atlas
	if !a.use {
		a.Map = sense.Map{}
	}
	return func() {
		spaces := map[float64]*space.Space{}
		err := guarded(func() (err error) {
			for _, radius := range a.radii {
				a.shape.RobotRadius = radius
				world := peers.WithDiscs(a.World(a.shape), a.settled)
				if spaces[radius] = a.spaces[radius]; spaces[radius] == nil || !world.Equal(spaces[radius].World()) {
					if spaces[radius], err = space.Prepare(c.ctx, world); err != nil {
						return err
					}
				}
			}
			return nil
		})
		c.update(0, func() {
			c.atlas.busy, c.atlas.ready = false, a.version
			if err == nil {
				c.atlas.spaces = spaces
			} else if c.ctx.Err() == nil {
				c.note("map", fmt.Errorf("the map cannot be prepared: %w", err))
			}
		})
	}
}
