package traffic

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
)

// Post is IdleSpot for one of several robots. The traffic is cut across its principal axis into equal parts, one for
// each robot in the order in which they stand along that axis, and the post is the median of its part.
func (m *Memory) Post(own orb.Point, others []orb.Point) (post orb.Point, ok bool) {
	if len(others) == 0 || len(m.past) < quorum {
		return m.IdleSpot()
	}
	var points []orb.Point
	for _, r := range m.past {
		points = append(points, r.points...)
	}
	axis, rank := principalAxis(points), 0
	for _, other := range others {
		if vec.Dot(other, axis) < vec.Dot(own, axis) {
			rank++
		}
	}
	slices.SortFunc(points, func(a, b orb.Point) int { return cmp.Compare(vec.Dot(a, axis), vec.Dot(b, axis)) })
	first := rank * len(points) / (len(others) + 1)
	part := points[first:max((rank+1)*len(points)/(len(others)+1), first+1)]
	for i := range post {
		slices.SortFunc(part, func(a, b orb.Point) int { return cmp.Compare(a[i], b[i]) })
		post[i] = part[len(part)/2][i]
	}
	return post, true
}

// principalAxis returns the direction in which points vary most.
func principalAxis(points []orb.Point) orb.Point {
	var mean orb.Point
	for _, p := range points {
		mean = vec.Step(mean, p, 1/float64(len(points)))
	}
	var difference, product float64
	for _, p := range points {
		d := vec.Sub(p, mean)
		difference, product = difference+d[0]*d[0]-d[1]*d[1], product+d[0]*d[1]
	}
	return vec.Rotate(orb.Point{1, 0}, math.Atan2(2*product, difference)/2)
}
