package leg

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
)

// Timer times legs for one goroutine. Tight windows leave few legs to time from any one window node,
// so it searches for each of the first, and only then turns to the table. The two can differ by
// rounding, but the same questions in the same order get the same answers.
type Timer struct {
	*Table
	search   *Search
	searches []uint8 // by window node: how many more legs from it are searched for
	// found holds the meetings that searches found. Tours that wait for a window to open all
	// leave it at the same time, and so ask the same again.
	found map[question]float64

	// Rough makes it estimate the legs that run forwards, from a sketch whose slices are at least Grain metres long.
	Rough  bool
	Grain  float64
	routes routeCache
	// Steps is where it counts the work of searches and shortest path maps, in about the time that the table
	// takes for a leg. The count is an estimate that does not depend on other timers.
	Steps  *int64
	mapped []bool // by window node: its shortest path map is counted
	maps   int
}

// sightSteps is about what one look along a straight line costs.
const sightSteps = 8

// searchSteps returns about what one run of Algorithm 1 costs. It is a rough fit to profiles on small and large maps.
func (t *Timer) searchSteps() int64 { return 20 + int64(4*math.Sqrt(float64(len(t.graph.Corners)))) }

// mayMap reports whether the table is to time the legs of a window node's row, and books its shortest path map once.
// A timer has only as many rows as the memory is likely to hold maps for. It searches for the other legs, since
// finding maps again and again would take longer, and longer than any count of steps could tell.
func (t *Timer) mayMap(node int) bool {
	return t.mapped[node] || t.addMap(node)
}

func (t *Timer) addMap(node int) bool {
	corners := float64(len(t.graph.Corners))
	if len(t.WindowNodes) > tuning.fewNodes && float64(t.maps+1)*corners*tuning.mapBytesPerCorner > float64(t.memory) {
		t.strained.Store(true)
		return false
	}
	t.mapped[node], t.maps = true, t.maps+1
	*t.Steps += int64(corners * (2 + math.Sqrt(corners)/8)) // a share, fitted as searchSteps is
	return true
}

// Least is Table.Least, or zero if the memory is too small for that.
func (t *Timer) Least(from, to int) float64 {
	if !t.mayMap(min(from, to)) {
		return 0
	}
	return t.Table.Least(from, to)
}

// AlwaysSearch, as a number of searches, makes a timer never turn to the table.
const AlwaysSearch = math.MaxUint8

// searched books a search from a window node.
func (t *Timer) searched(from int) {
	const mostFound = 1 << 16
	if len(t.found) > mostFound {
		clear(t.found)
	}
	t.makeRoom()
	if *t.Steps += t.searchSteps(); t.searches[from] != AlwaysSearch && t.searches[from] > 0 {
		t.searches[from]--
	}
}

// question is a leg, less the time by which it must be over.
type question struct {
	from, to    int32
	time, opens float64
	direction   Direction
}

// NewTimer returns a Timer that searches for so many legs from each window node.
func (t *Table) NewTimer(searches uint8) *Timer {
	if len(t.graph.Corners) == 0 {
		searches = 0
	}
	return &Timer{
		Table: t, search: NewSearch(t.graph, t.Speed), searches: slices.Repeat([]uint8{searches}, len(t.WindowNodes)),
		found: map[question]float64{}, Steps: new(int64), mapped: make([]bool, len(t.WindowNodes)),
	}
}

// Meet is Table.Meet.
func (t *Timer) Meet(from int, time float64, to int, within geom.Range, d Direction) float64 {
	if t.searches[from] == 0 && !t.Rough && t.mayMap(min(from, to)) {
		return t.Table.Meet(from, time, to, within, d)
	}
	source, goal := t.WindowNodes[from], t.WindowNodes[to]
	if source.Exits != nil || goal.Exits != nil {
		return t.meetByExits(t.Meet, from, time, to, within, d)
	}
	if t.Rough {
		return t.roughMeet(from, time, to, within)
	}
	straight := goal.Intercept(source.At(time), time, within, t.Speed, d)
	if straight == d.Never() {
		return straight
	}
	q := question{int32(from), int32(to), time, within.Lo, d}
	if d == Backward {
		q.opens = within.Hi
	}
	met, known := t.found[q]
	if known {
		if !within.Has(met) {
			return d.Never()
		}
		return met
	}
	t.searched(from)
	if sees, _ := source.Sees(time, goal.Piece, straight); sees {
		met = straight
	} else {
		met = t.search.Meet(t.search.departBehindCorners(source, time), goal, within, d)
	}
	if met != d.Never() {
		t.found[q] = met
	}
	return met
}

// Length is Table.Length.
func (t *Timer) Length(from int, leave float64, to int, arrive float64) float64 {
	if t.searches[from] == 0 && !t.Rough && t.mayMap(min(from, to)) {
		return t.Table.Length(from, leave, to, arrive)
	}
	source, goal := t.WindowNodes[from], t.WindowNodes[to]
	if source.Exits != nil || goal.Exits != nil {
		return t.lengthByExits(t.Length, from, leave, to, arrive)
	}
	if t.Rough {
		return t.roughLength(from, leave, to, arrive)
	}
	q := question{from: int32(from), to: int32(to), time: leave, opens: arrive} // no meeting has its direction
	length, known := t.found[q]
	if !known {
		t.searched(from)
		length = math.Inf(1)
		if path := t.search.Path(source, source.During.Clamp(leave), goal, goal.During.Clamp(arrive)); path != nil {
			length = geom.PathLength(path)
		}
		t.found[q] = length
	}
	return length
}
