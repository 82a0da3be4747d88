package traffic

import (
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
)

const (
	// step is the distance between the kept points of a route, in metres.
	step = 1.0
	// maxSteps and maxRoutes bound the memory, and let it follow a change in the traffic.
	maxSteps, maxRoutes = 64, 128
	// A route is like a target's if it passed within nearby metres, heading the same way to within
	// the angle whose cosine is sameWay.
	nearby, sameWay = 1.5, 0.8
	// quorum is how many routes it takes to conclude anything.
	quorum = 3
	// threshold is the last stretch of a body's route, in metres, on which it is not to be met. Where people leave
	// the view, others come into it with no warning.
	threshold = 2.0
)

// Memory holds the routes of recent targets. The zero Memory is empty and ready. It is not safe for
// concurrent use.
type Memory struct {
	open map[string]*route
	past []*route
}

type route struct {
	points []orb.Point
	end    orb.Point
}

// Watch takes the live targets, and notes where each is and which have gone.
func (m *Memory) Watch(live []targets.Target) {
	open := make(map[string]*route, len(live))
	for _, t := range live {
		r, p := m.open[t.ID], t.Motion.Position
		if r == nil {
			r = &route{points: []orb.Point{p}}
		} else if vec.Dist(p, r.points[len(r.points)-1]) >= step {
			r.points = append(r.points[max(0, len(r.points)+1-maxSteps):], p)
		}
		r.end, open[t.ID] = p, r
		delete(m.open, t.ID)
	}
	// When many go at once and none stays, it is the tracker that has gone.
	if len(live) > 0 || len(m.open) < quorum {
		for _, id := range slices.Sorted(maps.Keys(m.open)) {
			if r := m.open[id]; len(r.points) > 2 {
				m.past = append(m.past[max(0, len(m.past)+1-maxRoutes):], r)
			}
		}
	}
	m.open = open
}

// Exit returns the time at which a target is expected to leave the view: when it has come as far as
// the median of those that went the same way. It returns +Inf if too few did.
func (m *Memory) Exit(t targets.Target) float64 {
	motion := t.Motion
	p, speed := motion.Position, vec.Len(motion.Velocity)
	if speed == 0 {
		return math.Inf(1)
	}
	ahead := func(a, b orb.Point) float64 {
		return vec.Dot(vec.Sub(b, a), motion.Velocity) / speed
	}
	var distances []float64
	for _, r := range m.past {
		for i := 1; i < len(r.points); i++ {
			if dx, dy := r.points[i][0]-p[0], r.points[i][1]-p[1]; dx*dx+dy*dy > nearby*nearby {
				continue
			}
			if a, b := r.points[i-1], r.points[i]; ahead(a, b) >= sameWay*vec.Dist(a, b) {
				distances = append(distances, ahead(p, r.end))
				break
			}
		}
	}
	if len(distances) < quorum {
		return math.Inf(1)
	}
	slices.Sort(distances)
	left := distances[len(distances)/2]
	if t.Radius > 0 {
		left -= threshold
	}
	return motion.Time + max(left, 0)/speed
}

// IdleSpot returns the place to wait for the next target: the median of the middles of past routes.
func (m *Memory) IdleSpot() (spot orb.Point, ok bool) {
	if len(m.past) < quorum {
		return spot, false
	}
	values := make([]float64, len(m.past))
	for axis := range spot {
		for i, r := range m.past {
			values[i] = r.points[len(r.points)/2][axis]
		}
		slices.Sort(values)
		spot[axis] = values[len(values)/2]
	}
	return spot, true
}
