package node

import (
	"context"
	"fmt"
	"time"

	"mtvg/internal/present/markers"
	"mtvg/internal/robot/fleet/peers"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/planner/space"
)

// preparer holds the newest map, and the newest one that has been prepared for planning.
type preparer struct {
	sense.Map
	use      bool // false for the open plane
	shape    sense.Shape
	unmapped unmapped
	robots   []peers.Disc // of the fleet, that stand for good
	standing []sense.Disc // the bodies that a costmap may have marked
	refused  error        // why the last map or patch that was broken is
	received float64
	version  int // counts changes to the map, and to the parameters that shape it

	busy     bool
	ready    int // the version that prepared and err are of
	prepared preparedMap
	err      error
}

type preparedMap struct {
	space   *space.Space
	frame   string
	outline []msg.Vector
	took    time.Duration
	count   int // of the preparations so far
}

func (p *preparer) configure(use bool, shape sense.Shape) {
	if use != p.use || shape != p.shape {
		p.use, p.shape = use, shape
		p.version++
	}
}

func (p *preparer) hasMap() bool { return !p.use || p.Known() }

// check says why there is no prepared map to plan on in a frame, if there is none.
func (p *preparer) check(frame string) error {
	switch {
	case !p.hasMap() && p.refused != nil:
		return msg.Fail(msg.NoMap, "No usable map has arrived: %v.", p.refused)
	case !p.hasMap():
		return msg.Fail(msg.NoMap, "No map has arrived. Start a map server, remap the topic map, or set use_map to false.")
	case p.prepared.space == nil && p.err != nil:
		return msg.Fail(msg.NoMap, "The map cannot be used: %v.", p.err)
	case p.prepared.space == nil || p.prepared.frame != frame:
		return msg.Fail(msg.NoMap, "The map is still being prepared.")
	}
	return nil
}

// prepare returns the newest map prepared. It runs on a copy of the preparer, without the lock.
func (p preparer) prepare(ctx context.Context) (preparedMap, error) {
	began, last := time.Now(), p.prepared
	if !p.use {
		p.Map = sense.Map{}
	}
	world := peers.WithDiscs(sense.WithUnmapped(p.World(p.shape), p.unmapped.adopted), p.robots)
	if p.shape.IsCostmap() {
		world = sense.WithCores(world, p.standing)
	}
	if last.space != nil && world.Equal(last.space.World()) {
		return last, nil
	}
	free, err := space.Prepare(ctx, world)
	if err != nil {
		return last, err
	}
	return preparedMap{space: free, outline: markers.Outline(free), took: time.Since(began), count: last.count + 1}, nil
}

// nextPreparation returns the task of preparing the newest map, if that is due. A preparation is never
// cut short by a newer map, or a map that changes often would never be ready.
func (n *Node) nextPreparation() task {
	if n.maps.busy || n.maps.ready == n.maps.version || !n.maps.hasMap() {
		return nil
	}
	n.maps.busy = true
	snapshot, frame := n.maps, n.frame
	return func() {
		var prepared preparedMap
		err := n.guarded("preparing the map", func() (err error) {
			prepared, err = snapshot.prepare(n.ctx)
			return err
		})
		prepared.frame = frame
		n.update(unknownTime, func() {
			n.maps.busy, n.maps.ready, n.maps.err = false, snapshot.version, err
			if err == nil {
				n.maps.prepared = prepared
			} else if n.ctx.Err() == nil {
				n.faults.note(partMap, "prepare", fmt.Errorf("the map cannot be prepared: %w", err))
			}
		})
	}
}
