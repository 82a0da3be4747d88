package reach

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
)

// stand is a free point that speaks for the meetings near it, as far as paths round the walls go.
type stand struct {
	node *leg.WindowNode
	at   geom.Vec
	// beside is set if the target is not in free space there, so that it must be met from this side.
	beside bool
}

// bend is the part of a leg between its first corner and its last.
type bend struct {
	first, last geom.Vec
	took        float64 // +Inf if no path leads that way
}

// square is a cell of the plane, for one target.
type square struct {
	target, x, y int32
	fine         bool
}

// atlas estimates legs among walls: each takes the corners of the shortest path between the stands
// nearest to its ends. It finds stands and paths on first use.
type atlas struct {
	*meter
	stands map[square][]*stand
	bends  map[[2]*stand]*bend
	// sought and seen say, by target, whether any stand was looked for, and found.
	sought, seen []bool
	most         int // entries that it may hold
}

func newAtlas(m *meter, memory int64) *atlas {
	const entryBytes, standBytes = 96, 4096 // the second is mostly the corners that see it
	return &atlas{
		meter: m, stands: map[square][]*stand{}, bends: map[[2]*stand]*bend{},
		sought: make([]bool, len(m.targets)), seen: make([]bool, len(m.targets)),
		most: int(memory / (entryBytes + standBytes/standsPerEntry)),
	}
}

// standsPerEntry is how many paths the atlas has room for with each stand.
const standsPerEntry = 32

// makeRoom forgets all if the atlas is full.
func (a *atlas) makeRoom() {
	if len(a.bends) > a.most || len(a.stands)*standsPerEntry > a.most {
		clear(a.bends)
		clear(a.stands)
	}
}

// standsAt returns the stands of a target that is at a point: none if it is out of reach or of sight.
func (a *atlas) standsAt(number int, s *slot, centre geom.Vec) []*stand {
	const finer = 8 // a failure speaks for a smaller square
	key := func(size float64, fine bool) square {
		p := centre.Sub(a.Start.At(0)).Scale(1 / size)
		return square{int32(number), int32(int64(math.Floor(p.X))), int32(int64(math.Floor(p.Y))), fine}
	}
	coarse := key(a.cell, false)
	if stands := a.stands[coarse]; stands != nil {
		return stands
	}
	fine := key(a.cell/finer, true)
	if _, failed := a.stands[fine]; failed {
		return nil
	}
	a.makeRoom()
	a.sought[number] = true
	stands := a.findStands(&a.targets[number], s, centre)
	if stands == nil {
		a.stands[fine] = nil
	} else {
		a.stands[coarse], a.seen[number] = stands, true
	}
	return stands
}

// findStands returns the target's own place if the robot can get there, and otherwise the nearest
// on each side of it.
func (a *atlas) findStands(t *target, s *slot, centre geom.Vec) []*stand {
	a.spend(placeSteps)
	if node := leg.Stand(a.Graph, centre); node != nil && a.Start.Connected(node) {
		return []*stand{{node: node, at: centre}}
	}
	var stands []*stand
	spots := a.wallSpots(t, centre)
	for i := 0; i < len(spots) && len(stands) < tuning.mostSides; i += 1 + i/tuning.spotsTried {
		spot := spots[i]
		sameSide := func(o *stand) bool { return o.at.Sub(centre).Dot(spot.Sub(centre)) >= 0 }
		if slices.ContainsFunc(stands, sameSide) || !a.seesAt(t, s, spot, centre) {
			continue
		}
		if node := a.standAt(spot); node != nil {
			stands = append(stands, &stand{node, spot, true})
		}
	}
	return stands
}

// between returns the bend of the shortest path between two stands, or nil if that is straight.
func (a *atlas) between(from, to *stand) *bend {
	if from == to {
		return nil
	}
	if b, known := a.bends[[2]*stand{from, to}]; known {
		return b
	}
	_, path, searched := a.search.Quickest(from.node, 0, to.node, geom.Always)
	a.spend(placeSteps / 2)
	if searched {
		a.spend(searchSteps)
	}
	var there, back *bend
	switch {
	case path == nil:
		there = &bend{from.at, to.at, math.Inf(1)}
	case len(path) > 2:
		inner := path[1 : len(path)-1]
		there = &bend{inner[0], inner[len(inner)-1], geom.PathLength(inner) * a.pace}
	}
	if there != nil {
		back = &bend{there.last, there.first, there.took}
	}
	a.makeRoom()
	a.bends[[2]*stand{from, to}], a.bends[[2]*stand{to, from}] = there, back
	return there
}
