package leg

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/visibility"
)

// Table times legs between a fixed set of courses without a search. It finds the routes of a pair
// on first use. It is safe for concurrent use, and no answer depends on what was asked before.
type Table struct {
	Courses []*Course
	Speed   float64

	graph  *visibility.Graph
	rows   []atomic.Pointer[row]
	held   atomic.Int64
	memory int64
}

// row is what is known of the legs from one course. The routes of a pair come from the field
// of whichever course is listed first, so the start and the finish are best listed before all.
type row struct {
	pairs []atomic.Pointer[pair]
	mutex sync.Mutex
	field *field
}

// NewTable returns a table for a robot of the given speed. When it holds more bytes than
// memory, it forgets all and finds again what is still asked for.
func NewTable(g *visibility.Graph, courses []*Course, speed float64, memory int64) *Table {
	return &Table{Courses: courses, Speed: speed, graph: g, rows: make([]atomic.Pointer[row], len(courses)), memory: memory}
}

func (t *Table) pair(from, to int) *pair {
	if r := t.rows[from].Load(); r != nil {
		if p := r.pairs[to].Load(); p != nil {
			return p
		}
	}
	return t.learn(from, to)
}

func (t *Table) learn(from, to int) *pair {
	if t.held.Load() > t.memory {
		t.held.Store(0)
		for i := range t.rows {
			t.rows[i].Store(nil)
		}
	}
	added := 0
	r := t.rows[from].Load()
	if r == nil {
		r = &row{pairs: make([]atomic.Pointer[pair], len(t.Courses))}
		if !t.rows[from].CompareAndSwap(nil, r) {
			return t.pair(from, to)
		}
		added = 8 * len(r.pairs)
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if p := r.pairs[to].Load(); p != nil {
		return p
	}
	var p *pair
	if to < from {
		p = t.pair(to, from).reversed()
	} else {
		added -= r.field.bytes()
		p = newPair(t.Courses[from], t.Courses[to], func() *field {
			if r.field == nil {
				r.field = newField(t.graph, t.Courses[from])
			}
			return r.field
		})
		added += r.field.bytes()
	}
	t.held.Add(int64(added + int(unsafe.Sizeof(*p)) + cap(p.routes)*int(unsafe.Sizeof(route{}))))
	r.pairs[to].Store(p)
	return p
}

// Least returns a length, in metres, that no way between two courses is shorter than.
// If both are still, it is the length of the shortest way.
func (t *Table) Least(from, to int) float64 { return t.pair(from, to).least }

// Meet returns the soonest time, within those given, at which a robot that leaves one course at
// a time can be on another. The times given must lie within the second course's.
func (t *Table) Meet(from int, time float64, to int, within geom.Range, d Direction) float64 {
	source, goal := t.Courses[from], t.Courses[to]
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
	sign := float64(d)
	pace := sign / t.Speed
	when := min(max(time, source.During.Lo), source.During.Hi) // adding a dwell can round past the end
	reach := sign * best                                       // the longest way that could still bring a sooner meeting
	for i := range p.routes {
		r := &p.routes[i]
		if r.least >= reach {
			break
		}
		if !r.leaving.Has(when) {
			continue
		}
		length := at.Dist(r.first) + r.inner
		if length+r.tail >= reach {
			continue
		}
		if met := goal.Intercept(r.last, time+length*pace, r.arriving.Meet(within), t.Speed, d); sign*met < sign*best {
			if met == straight {
				return met
			}
			best, reach = met, sign*(met-time)*t.Speed
		}
	}
	if p.sight == sometimes {
		if sees, _ := source.Sees(when, goal.Piece, straight); sees {
			return straight
		}
	}
	return best
}

// after returns the soonest time, within those given, that allows for a way of a fixed length.
func (d Direction) after(time, length, speed float64, within geom.Range) float64 {
	met := time + float64(d)*length/speed
	if within.Has(met) {
		return met
	}
	nearest := min(max(met, within.Lo), within.Hi)
	if within.Empty() || !(float64(d)*(met-nearest)*speed <= reachSlack) {
		return d.Never()
	}
	return nearest
}
