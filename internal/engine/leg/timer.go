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
	return &Timer{t, NewSearch(t.graph, t.Speed), slices.Repeat([]uint8{searches}, len(t.WindowNodes)), map[question]float64{}}
}

// Meet is Table.Meet.
func (t *Timer) Meet(from int, time float64, to int, within geom.Range, d Direction) float64 {
	if t.searches[from] == 0 {
		return t.Table.Meet(from, time, to, within, d)
	}
	source, goal := t.WindowNodes[from], t.WindowNodes[to]
	if source.Exits != nil || goal.Exits != nil {
		return t.meetByExits(t.Meet, from, time, to, within, d)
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
	t.searches[from]--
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
	if t.searches[from] == 0 {
		return t.Table.Length(from, leave, to, arrive)
	}
	source, goal := t.WindowNodes[from], t.WindowNodes[to]
	if source.Exits != nil || goal.Exits != nil {
		return t.lengthByExits(t.Length, from, leave, to, arrive)
	}
	q := question{from: int32(from), to: int32(to), time: leave, opens: arrive} // no meeting has its direction
	length, known := t.found[q]
	if !known {
		t.searches[from]--
		length = math.Inf(1)
		if path := t.search.Path(source, source.During.Clamp(leave), goal, goal.During.Clamp(arrive)); path != nil {
			length = geom.PathLength(path)
		}
		t.found[q] = length
	}
	return length
}
