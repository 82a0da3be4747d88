package leg

import (
	"slices"

	"mtvg/internal/engine/geom"
)

// SearchesPerField is about how many single searches cost as much as the field of a course.
const SearchesPerField = 120

// Timer times legs for one goroutine. Tight windows leave few legs to time from any one course,
// so it searches for each of the first, and only then turns to the table. The two can differ by
// rounding, but the same questions in the same order get the same answers.
type Timer struct {
	*Table
	search   *Search
	searches []uint8 // by course: how many more legs from it are searched for
}

// NewTimer returns a Timer that searches for so many legs from each course.
func (t *Table) NewTimer(searches uint8) *Timer {
	if len(t.graph.Corners) == 0 {
		searches = 0
	}
	return &Timer{t, NewSearch(t.graph, t.Speed), slices.Repeat([]uint8{searches}, len(t.Courses))}
}

// Meet is Table.Meet.
func (t *Timer) Meet(from int, time float64, to int, within geom.Range, d Direction) float64 {
	if t.searches[from] == 0 {
		return t.Table.Meet(from, time, to, within, d)
	}
	source, goal := t.Courses[from], t.Courses[to]
	straight := goal.Intercept(source.At(time), time, within, t.Speed, d)
	if straight == d.Never() {
		return straight
	}
	t.searches[from]--
	if sees, _ := source.Sees(time, goal.Piece, straight); sees {
		return straight
	}
	return t.search.Meet(source.departBehindCorners(time), goal, within, d)
}
