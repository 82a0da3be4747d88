package track

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/planner"
)

// regression gathers weighted samples for a least-squares line. Sums are taken about an origin
// near the samples, so that times since 1970 and UTM coordinates lose nothing.
type regression struct {
	origin   Sample
	w, t, tt float64
	p, tp    orb.Point
}

func (r *regression) add(s Sample, weight float64) {
	t := s.Time - r.origin.Time
	r.w += weight
	r.t += weight * t
	r.tt += weight * t * t
	for axis := range 2 {
		p := weight * (s.Position[axis] - r.origin.Position[axis])
		r.p[axis] += p
		r.tp[axis] += t * p
	}
}

// spread is the weighted sum of squared times about their mean. A sample's error, divided by
// its square root, is the error of the velocity.
func (r *regression) spread() float64 { return r.tt - r.t*r.t/r.w }

// line returns the best line, as a window of one instant at the origin's time.
func (r *regression) line() planner.Window {
	w := planner.Window{Start: r.origin.Time, End: r.origin.Time}
	spread := r.spread()
	for axis := range 2 {
		if spread > 0 {
			w.Velocity[axis] = (r.tp[axis] - r.t*r.p[axis]/r.w) / spread
		}
		w.Position[axis] = r.origin.Position[axis] + (r.p[axis]-w.Velocity[axis]*r.t)/r.w
	}
	return w
}

// miss is the distance between a sample and where a window puts the target at that time.
func miss(w planner.Window, s Sample) float64 { return distance(w.At(s.Time), s.Position) }

func distance(a, b orb.Point) float64 {
	x, y := a[0]-b[0], a[1]-b[1]
	return math.Sqrt(x*x + y*y)
}
