package leg

import (
	"math"
	"sync"
	"sync/atomic"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/visibility"
)

// Table times legs between a fixed set of window nodes without a search. It finds the path families of a pair
// on first use. It is safe for concurrent use, and no answer depends on what was asked before.
type Table struct {
	*paths
	Speed float64
}

// paths is what a table stores, none of which depends on the speed.
type paths struct {
	WindowNodes []*WindowNode

	graph    *visibility.Graph
	exits    map[int][]int // by endpoint: the numbers of its exits
	rows     []atomic.Pointer[row]
	held     *atomic.Int64
	memory   int64
	sketch   sketch
	sweeping sync.Mutex
	strained atomic.Bool
}

// row holds the pairs of one window node with those listed after it, and the shortest path map from which their
// path families come. The start, the finish and their exits are therefore best listed first.
type row struct {
	pairs           []atomic.Pointer[pair] // by how much later the other is listed
	mutex           sync.Mutex
	shortestPathMap *shortestPathMap
}

// NewTable returns a table for a robot of the given speed. It holds about as many bytes as
// memory, counting what the window nodes see, and finds again what it had to drop.
func NewTable(g *visibility.Graph, nodes []*WindowNode, speed float64, memory int64) *Table {
	t := &Table{&paths{WindowNodes: nodes, graph: g, held: new(atomic.Int64), memory: memory}, speed}
	t.listExits()
	for _, c := range t.WindowNodes {
		c.held.Store(t.held)
		if seen := c.seen.Load(); seen != nil {
			t.held.Add(intervalBytes(*seen))
		}
	}
	t.rows = make([]atomic.Pointer[row], len(t.WindowNodes))
	return t
}

// AtSpeed returns the table of another robot, which shares what this one stores.
func (t *Table) AtSpeed(speed float64) *Table { return &Table{t.paths, speed} }

func (t *Table) pair(a, b int) *pair {
	a, b = min(a, b), max(a, b)
	if r := t.rows[a].Load(); r != nil {
		if p := r.pairs[b-a].Load(); p != nil {
			return p
		}
	}
	return t.learn(a, b, nil, 0)
}

// learn makes and stores a pair: afresh, or by widening one to a length.
func (t *Table) learn(a, b int, narrow *pair, length float64) *pair {
	a, b = min(a, b), max(a, b)
	r := t.row(a)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	p := r.pairs[b-a].Load()
	if p != nil && (narrow == nil || p.covered > narrow.covered) {
		return p
	}
	added := -r.shortestPathMap.bytes() - p.bytes()
	source := func() *shortestPathMap {
		if r.shortestPathMap == nil {
			r.shortestPathMap = newShortestPathMap(t.graph, t.WindowNodes[a])
		}
		return r.shortestPathMap
	}
	if narrow == nil {
		p = newPair(t.WindowNodes[a], t.WindowNodes[b], source)
	} else {
		p = narrow.widened(source(), t.WindowNodes[b], length)
	}
	t.held.Add(int64(added + r.shortestPathMap.bytes() + p.bytes()))
	r.pairs[b-a].Store(p)
	if r.shortestPathMap != nil && t.held.Load() > t.memory && len(t.WindowNodes) <= tuning.fewNodes {
		t.complete(a, r)
	}
	return p
}

// row returns a window node's row, after making room.
func (t *Table) row(node int) *row {
	t.makeRoom()
	r := t.rows[node].Load()
	if r == nil {
		r = &row{pairs: make([]atomic.Pointer[pair], len(t.WindowNodes)-node)}
		t.rows[node].Store(r) // two at once each keep their own for a moment, which does no harm
		t.held.Add(8 * int64(len(r.pairs)))
	}
	return r
}

// Least returns a length, in metres, that no path between two window nodes is shorter than.
// If both are still, it is the length of the shortest path.
func (t *Table) Least(from, to int) float64 {
	switch {
	case t.WindowNodes[from].Exits != nil:
		return t.leastByExits(from, to)
	case t.WindowNodes[to].Exits != nil:
		return t.leastByExits(to, from)
	}
	return t.pair(from, to).least
}

// Meet returns the soonest time, within those given, at which a robot that leaves one window node at
// a time can be on another. The times given must lie within the second window node's.
func (t *Table) Meet(from int, time float64, to int, within geom.Range, d Direction) float64 {
	source, goal := t.WindowNodes[from], t.WindowNodes[to]
	if source.Exits != nil || goal.Exits != nil {
		return t.meetByExits(t.Meet, from, time, to, within, d)
	}
	if source.Still() && goal.Still() {
		return d.after(time, t.pair(from, to).least, t.Speed, within)
	}
	at := source.At(time)
	straight := goal.Intercept(at, time, within, t.Speed, d)
	best := d.Never()
	if straight == best {
		return best
	}
	p := t.pair(from, to)
	if p.sight == always {
		return straight
	}
	here, there := 0, 1
	if to < from {
		here, there = 1, 0
	}
	sign, corners := float64(d), t.graph.Corners
	pace := sign / t.Speed
	when := min(max(time, source.During.Lo), source.During.Hi) // adding a dwell can round past the end
	// maxLength is the longest path that could still bring a sooner meeting.
	maxLength := max(sign*(within.Lo-time), sign*(within.Hi-time))*t.Speed + 2*interceptSlack
	for look := p.sight == sometimes; ; look = false {
		for i := range p.families {
			r := &p.families[i]
			if r.least >= maxLength {
				break
			}
			first, last := &r.ends[here], &r.ends[there]
			if !first.during.Has(when) {
				continue
			}
			length := at.Dist(corners[first.corner]) + r.inner
			if length+float64(last.near) >= maxLength {
				continue
			}
			if met := goal.Intercept(corners[last.corner], time+length*pace, last.during.Intersect(within), t.Speed, d); sign*met < sign*best {
				if sign*met <= sign*straight {
					return straight
				}
				best, maxLength = met, sign*(met-time)*t.Speed+2*interceptSlack
			}
		}
		if look {
			if sees, _ := source.Sees(when, goal.Piece, straight); sees {
				return straight
			}
		}
		switch {
		case maxLength <= p.covered:
			return best
		case best == d.Never():
			p = t.learn(from, to, p, math.Inf(1))
		default:
			p = t.learn(from, to, p, maxLength)
		}
	}
}

// Length returns that of the shortest path from one window node at a time to another at a time. Rounding
// may make it +Inf for a point on the edge of a shadow.
func (t *Table) Length(from int, leave float64, to int, arrive float64) float64 {
	source, goal := t.WindowNodes[from], t.WindowNodes[to]
	if source.Exits != nil || goal.Exits != nil {
		return t.lengthByExits(t.Length, from, leave, to, arrive)
	}
	p := t.pair(from, to)
	if source.Still() && goal.Still() {
		return p.least
	}
	leave, arrive = source.During.Clamp(leave), goal.During.Clamp(arrive)
	a, b := source.At(leave), goal.At(arrive)
	if p.sight == always {
		return a.Dist(b)
	}
	if p.sight == sometimes {
		if sees, _ := source.Sees(leave, goal.Piece, arrive); sees {
			return a.Dist(b)
		}
	}
	here, there := 0, 1
	if to < from {
		here, there = 1, 0
	}
	for best, corners := math.Inf(1), t.graph.Corners; ; p = t.learn(from, to, p, best) {
		for i := 0; i < len(p.families) && p.families[i].least < best; i++ {
			r := &p.families[i]
			if first, last := &r.ends[here], &r.ends[there]; first.during.Has(leave) && last.during.Has(arrive) {
				best = min(best, a.Dist(corners[first.corner])+r.inner+b.Dist(corners[last.corner]))
			}
		}
		if best <= p.covered {
			return best
		}
	}
}

// after returns the soonest time, within those given, that allows for a path of a fixed length.
func (d Direction) after(time, length, speed float64, within geom.Range) float64 {
	met := time + float64(d)*length/speed
	if within.Has(met) {
		return met
	}
	nearest := min(max(met, within.Lo), within.Hi)
	if within.Empty() || !(float64(d)*(met-nearest)*speed <= interceptSlack) {
		return d.Never()
	}
	return nearest
}
