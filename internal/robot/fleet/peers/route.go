package peers

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/vec"
	"mtvg/planner/space"
)

// project returns how far along a route the point nearest to p lies, and how far that is from p: +Inf without a route.
func project(route []orb.Point, p orb.Point) (along, aside float64) {
	aside, gone := math.Inf(1), 0.0
	for i, b := range route {
		a := route[max(i-1, 0)]
		q := vec.Lerp(a, b, vec.Project(p, a, b))
		if d := vec.Dist(p, q); d < aside {
			along, aside = gone+vec.Dist(a, q), d
		}
		gone += vec.Dist(a, b)
	}
	return along, aside
}

// head returns the first metres of a route.
func head(route []orb.Point, metres float64) []orb.Point {
	for i := 1; i < len(route); i++ {
		step := vec.Dist(route[i-1], route[i])
		if step > metres {
			return append(route[:i:i], vec.Lerp(route[i-1], route[i], metres/step))
		}
		metres -= step
	}
	return route
}

// pointAt returns the point some metres along a route that is not empty.
func pointAt(route []orb.Point, metres float64) orb.Point {
	part := head(route, metres)
	return part[len(part)-1]
}

func length(route []orb.Point) float64 { return planar.Length(orb.LineString(route)) }

// passes reports whether a route comes within a distance of a point.
func passes(route []orb.Point, p orb.Point, distance float64) bool {
	_, aside := project(route, p)
	return aside < distance
}

// narrow reports whether two robots, whose centres must be so far apart, cannot pass somewhere on a route.
func narrow(free *space.Space, route []orb.Point, apart float64) bool {
	for i := 1; i < len(route); i++ {
		a, b := route[i-1], route[i]
		across := vec.Rotate(vec.Scale(vec.Unit(vec.Sub(b, a)), apart), math.Pi/2)
		for gone, whole := 0.0, vec.Dist(a, b); gone < whole; gone += tuning.cell {
			p := vec.Lerp(a, b, gone/whole)
			if left := free.Reach(p, vec.Add(p, across)); left >= 0 && left+free.Reach(p, vec.Sub(p, across)) < 1 {
				return true
			}
		}
	}
	return false
}
