package leg

import (
	"math"
	"sync"

	"mtvg/internal/engine/geom"
)

// sketch estimates legs on a large map, where shortest path maps cost too much. It cuts each window node's
// time into slices, and takes the shortest path between the middles of two slices for all their points:
// only its first and last stretch follow the targets. The longer the leg, the longer the slices.
//
// This is the part that a table's timers share. No answer depends on who asked first.
type sketch struct {
	mutex  sync.Mutex
	routes map[uint64]route
}

// route is what is known of the shortest path between two anchors.
type route struct {
	key uint64
	// The path is as long as least or, if it is not found, longer.
	least float64
	// A path that has corners is inner long between its first and its last.
	inner       float32
	first, last int32
}

// The corners of a route that has none.
const (
	inSight  = -1
	notFound = -2
)

// anchor is the middle of a slice.
type anchor struct {
	node  int
	time  float64
	label uint64
}

// anchorAt returns the anchor of a window node for a time, with slices of about some metres.
func (t *Timer) anchorAt(node int, time, metres float64) anchor {
	c := t.WindowNodes[node]
	if c.Still() {
		return anchor{node: node, time: c.During.Clamp(0), label: uint64(node)}
	}
	// A slice lasts a power of two seconds, so those of two window nodes line up.
	const exponent = 0x7ff << 52
	bits := math.Float64bits(metres*c.pace) & exponent
	lasts := math.Float64frombits(bits)
	slice := math.Floor(c.During.Clamp(time) / lasts)
	middle := (max(slice*lasts, c.During.Lo) + min((slice+1)*lasts, c.During.Hi)) / 2
	return anchor{node, middle, uint64(node) ^ bits ^ uint64(int64(slice))<<22}
}

func routeKey(a, b anchor) uint64 {
	const golden = 0x9e3779b97f4a7c15
	key := a.label * golden
	key = (key ^ key>>32 ^ b.label) * golden
	return key ^ key>>29 | 1<<63
}

// routeCache is one timer's routes: a hash table with open addressing.
type routeCache struct {
	slots []route
	used  int
}

func (c *routeCache) slot(key uint64) *route {
	mask := uint64(len(c.slots) - 1)
	i := key & mask
	for c.slots[i].key != key && c.slots[i].key != 0 {
		i = (i + 1) & mask
	}
	return &c.slots[i]
}

// store keeps a route. A cache that holds the most forgets all, and reports that.
func (c *routeCache) store(r route, most int) (forgot bool) {
	if 2*c.used >= len(c.slots) {
		old := c.slots
		if forgot = c.used >= most; forgot {
			old = nil
		}
		c.slots, c.used = make([]route, max(2*len(old), 1024)), 0
		for _, kept := range old {
			if kept.key != 0 {
				*c.slot(kept.key), c.used = kept, c.used+1
			}
		}
	}
	slot := c.slot(r.key)
	if slot.key == 0 {
		c.used++
	}
	*slot = r
	return forgot
}

func (t *Timer) keep(r route) {
	if t.routes.store(r, t.mostRoutes()) {
		t.strained.Store(true)
	}
}

// mostRoutes returns how many routes each cache may hold: a quarter of the memory's worth, for three of them.
func (t *Table) mostRoutes() int {
	const routeBytes = 100 // with the empty slots
	return int(t.memory / 12 / routeBytes)
}

// between returns the route between the anchors of a leg, in the order of their window nodes, and whether that is the leg's.
func (t *Timer) between(from int, leave float64, to int, arrive, straightLength, maxLength float64) (route, bool) {
	metres := max(t.Grain, tuning.slicesPerLeg*straightLength)
	a, b, forward := t.anchorAt(from, leave, metres), t.anchorAt(to, arrive, metres), from < to
	if !forward {
		a, b = b, a
	}
	// A leg is shorter than the path between its anchors by no more than half of each slice.
	return t.routeBetween(a, b, maxLength+metres), forward
}

// routeBetween returns a route, which is found unless it is longer than some length.
func (t *Timer) routeBetween(a, b anchor, length float64) route {
	key := routeKey(a, b)
	if t.routes.used > 0 {
		if r := t.routes.slot(key); r.key != 0 && (r.first != notFound || r.least >= length) {
			return *r
		}
	}
	length *= tuning.searchAhead
	t.sketch.mutex.Lock()
	r, known := t.sketch.routes[key]
	t.sketch.mutex.Unlock()
	if !known || r.first == notFound && r.least < length {
		r = t.findRoute(a, b, length)
		t.sketch.mutex.Lock()
		if t.sketch.routes == nil || len(t.sketch.routes) > t.mostRoutes() {
			t.sketch.routes = map[uint64]route{}
		}
		t.sketch.routes[key] = r
		t.sketch.mutex.Unlock()
	}
	if r.least > length || r.first == notFound { // what another timer knows beyond that must not show
		r = route{key: key, least: length, first: notFound}
	}
	if *t.Steps += sightSteps; r.first != inSight {
		*t.Steps += t.searchSteps() / 2 // since two timers share it
	}
	t.keep(r)
	return r
}

func (t *Timer) findRoute(a, b anchor, length float64) route {
	from, to := t.WindowNodes[a.node], t.WindowNodes[b.node]
	r := route{key: routeKey(a, b), least: from.At(a.time).Dist(to.At(b.time)), first: inSight}
	if sees, _ := from.Sees(a.time, to.Piece, b.time); sees {
		return r
	}
	s := t.search
	departure := s.departBehindCorners(from, a.time)
	departure.time = 0
	took, port := s.run(departure, to.FreezeAt(b.time), geom.Range{Hi: 1.001 * length / s.speed}, Forward)
	if math.IsInf(took, 1) {
		return route{key: r.key, least: length, first: notFound}
	}
	r.last, r.least = port.Corner(), s.marks[port].length
	r.least += t.graph.Corners[r.last].Dist(to.At(b.time))
	inner := s.marks[port].length
	for ; s.marks[port].previous != fromStart; port = s.marks[port].previous {
	}
	r.first, r.inner = port.Corner(), float32(inner-s.marks[port].length)
	return r
}

// ends returns a route's first and last corner, as a leg in one direction meets them.
func (t *Timer) ends(r route, forward bool) (first, last geom.Vec) {
	if !forward {
		r.first, r.last = r.last, r.first
	}
	return t.graph.Corners[r.first], t.graph.Corners[r.last]
}

// roughMeet estimates Meet, forwards in time.
func (t *Timer) roughMeet(from int, time float64, to int, within geom.Range) float64 {
	goal, at := t.WindowNodes[to], t.WindowNodes[from].At(time)
	met := goal.Intercept(at, time, within, t.Speed, Forward)
	if math.IsInf(met, 1) {
		return met
	}
	r, forward := t.between(from, time, to, met, at.Dist(goal.At(met)), (within.Hi-time)*t.Speed)
	switch r.first {
	case inSight:
		return met
	case notFound:
		return math.Inf(1)
	}
	first, last := t.ends(r, forward)
	return goal.Intercept(last, time+(at.Dist(first)+float64(r.inner))/t.Speed, within, t.Speed, Forward)
}

// roughLength estimates Length.
func (t *Timer) roughLength(from int, leave float64, to int, arrive float64) float64 {
	a, b := t.WindowNodes[from].At(leave), t.WindowNodes[to].At(arrive)
	r, forward := t.between(from, leave, to, arrive, a.Dist(b), math.Inf(1))
	switch r.first {
	case inSight:
		return a.Dist(b)
	case notFound:
		return math.Inf(1)
	}
	first, last := t.ends(r, forward)
	return a.Dist(first) + float64(r.inner) + last.Dist(b)
}

// Refine makes this timer's estimates right for one leg, and better for those near it.
func (t *Timer) Refine(from int, leave float64, to int, arrive float64) {
	source, goal := t.WindowNodes[from], t.WindowNodes[to]
	if source.Exits != nil || goal.Exits != nil {
		return
	}
	met := goal.During.Clamp(goal.Intercept(source.At(leave), leave, goal.During, t.Speed, Forward))
	metres := max(t.Grain, tuning.slicesPerLeg*source.At(leave).Dist(goal.At(met)))
	a, b := t.anchorAt(from, leave, metres), t.anchorAt(to, met, metres)
	if a.time, b.time = source.During.Clamp(leave), goal.During.Clamp(arrive); to <= from {
		a, b = b, a
	}
	*t.Steps += t.searchSteps()
	if r := t.findRoute(a, b, math.Inf(1)); r.first != notFound {
		t.keep(r)
	}
}
