package node

import (
	"cmp"
	"fmt"
	"time"

	"mtvg/internal/robot/sense/occupancy"
	"mtvg/internal/robot/sense/tf"
	"mtvg/planner/space"
)

// mapState is the newest map, and the newest one that has been prepared.
type mapState struct {
	raw      *occupancy.Map
	given    *space.World // in place of raw
	received float64
	version  int // counts changes to the map, and to the parameters that shape it

	preparing    bool
	ready        int // the version that space and err are of
	space        *space.Space
	frame        string // of space
	err          error
	took         time.Duration
	preparations int
	outline      []tf.Vector // of space, as a list of lines
}

// SetMap takes a whole map, and keeps its Data. A broken one leaves the last in place. One that has not
// changed costs only a comparison.
func (n *Node) SetMap(now float64, m occupancy.Map) {
	n.lock(now)
	defer n.unlock()
	n.takeMap(&m, m.Check())
}

// PatchMap changes a part of the map.
func (n *Node) PatchMap(now float64, p occupancy.Patch) {
	n.lock(now)
	defer n.unlock()
	n.takeMap(n.maps.raw.Patched(p))
}

// SetWorld takes obstacles that need not be a grid, in place of a map. The parameters give the radius
// and say what unknown cells are.
func (n *Node) SetWorld(now float64, w space.World) {
	n.lock(now)
	defer n.unlock()
	n.maps.raw, n.maps.given, n.maps.received = nil, &w, n.now
	n.maps.version++
	n.chooseFrame()
}

func (n *Node) takeMap(m *occupancy.Map, err error) {
	if err != nil {
		n.fault(partMap, "input", fmt.Errorf("%w; it is ignored", err))
		return
	}
	n.maps.received = n.now
	if m == n.maps.raw || m.Equal(n.maps.raw) {
		return
	}
	n.maps.raw, n.maps.given = m, nil
	n.maps.version++
	n.chooseFrame()
}

// chooseFrame settles the frame of planning. What was known in another frame is dropped.
func (n *Node) chooseFrame() {
	frame := tf.Name(n.params.GlobalFrame)
	if n.params.UseMap && n.maps.raw != nil {
		frame = cmp.Or(tf.Name(n.maps.raw.Frame), frame)
	}
	if frame == n.frame {
		return
	}
	n.frame = frame
	n.maps.version++
	n.forget()
	if n.mission != nil || n.job != nil {
		n.cancel("The map's frame has changed. Ask for a new plan.")
	}
}

func (n *Node) hasMap() bool { return !n.params.UseMap || n.maps.raw != nil || n.maps.given != nil }

// mapError says why there is no prepared map to plan on, if there is none.
func (n *Node) mapError() error {
	switch m := &n.maps; {
	case !n.hasMap():
		return fail(NoMap, "No map has arrived. Start a map server, remap the topic map, or set use_map to false.")
	case m.space == nil && m.err != nil:
		return fail(NoMap, "The map cannot be used: %v.", m.err)
	case m.space == nil || m.frame != n.frame:
		return fail(NoMap, "The map is still being prepared.")
	}
	return nil
}

// nextPreparation returns the work of preparing the newest map, if that is due. A preparation is never
// cut short by a newer map, or a map that changes often would never be ready.
func (n *Node) nextPreparation() func() {
	if n.maps.preparing || n.maps.ready == n.maps.version || !n.hasMap() {
		return nil
	}
	n.maps.preparing = true
	m, p, frame := n.maps, n.params, n.frame
	return func() {
		began := time.Now()
		prepared, outline := m.space, m.outline
		err := n.guarded("preparing the map", func() (err error) {
			if world := m.world(p); m.space == nil || !world.Equal(m.space.World()) {
				if prepared, err = space.Prepare(n.ctx, world); err == nil {
					outline = outlineOf(prepared)
				}
			}
			return err
		})

		n.mu.Lock()
		defer n.unlock()
		n.maps.preparing, n.maps.ready, n.maps.err = false, m.version, err
		if err != nil {
			if n.ctx.Err() == nil {
				n.fault(partMap, "prepare", fmt.Errorf("the map cannot be prepared: %w", err))
			}
			return
		}
		if prepared != m.space {
			n.maps.took = time.Since(began)
			n.maps.preparations++
		}
		n.maps.space, n.maps.outline, n.maps.frame = prepared, outline, frame
	}
}

func (m mapState) world(p Params) space.World {
	var w space.World
	switch {
	case !p.UseMap:
	case m.given != nil:
		w = *m.given
	default:
		w.Grid = m.raw.Grid(int(p.OccupiedThreshold))
	}
	w.Radius, w.UnknownIsFree = p.RobotRadius, p.UnknownIsFree
	return w
}
