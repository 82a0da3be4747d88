package peers

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
	"mtvg/internal/vec"
	"mtvg/planner/space"
)

// retreat returns the shortest way from a point to a refuge, or nil if it finds none. It is Dijkstra's search on a
// lattice, each of whose cells stands for the free point nearest to its centre, so that no aisle is too narrow for it.
func retreat(free *space.Space, from orb.Point, barred func(orb.Point) bool, isRefuge func(orb.Point) bool) []orb.Point {
	type cell [2]int
	type step struct {
		cell cell
		at   orb.Point
		from *step
	}
	const escape = 0.5 // metres: a robot may be this far inside the inflated zone
	start, ok := free.Nearest(from, escape)
	if !ok {
		return nil
	}
	var open geom.Heap[*step]
	open.Push(0, &step{at: start})
	closed := map[cell]bool{}
	for len(open) > 0 && len(closed) < tuning.cells {
		gone, s := open.Pop()
		if closed[s.cell] {
			continue
		}
		closed[s.cell] = true
		if isRefuge(s.at) {
			var way []orb.Point
			for ; s != nil; s = s.from {
				way = append(way, s.at)
			}
			slices.Reverse(way)
			return way
		}
		for i := range 9 {
			c := cell{s.cell[0] + i%3 - 1, s.cell[1] + i/3 - 1}
			if closed[c] {
				continue
			}
			at, ok := free.Nearest(vec.Step(start, orb.Point{float64(c[0]), float64(c[1])}, tuning.cell), tuning.cell/math.Sqrt2)
			if ok && !barred(at) && adjacent(free, s.at, at) {
				open.Push(gone+vec.Dist(s.at, at), &step{c, at, s})
			}
		}
	}
	return nil
}

// adjacent reports whether no more than a corner lies between two points of neighbouring cells.
func adjacent(free *space.Space, a, b orb.Point) bool {
	if free.Reach(a, b) == 1 {
		return true
	}
	way, ok := free.Path(a, b)
	return ok && length(way) < vec.Dist(a, b)+tuning.cell
}

// plugs reports whether a robot at a point would cut the free space about it in two, for another whose centre
// must keep a distance. It does if the circle at that distance has more than one free arc.
func plugs(free *space.Space, p orb.Point, distance float64) bool {
	const samples = 60
	isFree := func(i int) bool { // anywhere up to halfway to the next sample, so that none steps over a narrow aisle
		_, near := free.Nearest(vec.Add(p, vec.Rotate(orb.Point{distance, 0}, 2*math.Pi*float64(i)/samples)), math.Pi*distance/samples)
		return near
	}
	arcs, was := 0, isFree(-1)
	for i := range samples {
		is := isFree(i)
		if is && !was {
			arcs++
		}
		was = is
	}
	return arcs > 1
}
