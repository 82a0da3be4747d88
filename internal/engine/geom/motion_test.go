package geom_test

import (
	"math/rand/v2"
	"testing"

	"mtvg/internal/engine/geom"
)

// The law: each range of times is those at which its condition holds, but for rounding.
func TestRangesOfTimesMatchSamples(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	point := func() geom.Vec { return geom.Vec{X: float64(random.IntN(9) - 4), Y: float64(random.IntN(9) - 4)} }
	for range 5000 {
		m := geom.Motion{During: geom.Range{Lo: 1, Hi: 9}, Position: point(), Velocity: point().Scale(0.25 * float64(random.IntN(3)))}
		a, b, distance := point(), point(), 0.5*float64(random.IntN(5))
		for name, c := range map[string]struct {
			times geom.Range
			room  func(time float64) float64
		}{
			"Within": {m.Within(distance), func(time float64) float64 { return distance - m.At(time).Len() }},
			"Near":   {m.Near(a, b, distance), func(time float64) float64 { return distance - geom.PointToSegment(m.At(time), a, b) }},
			"Catch":  {m.Catch(a, 1, 1, distance), func(time float64) float64 { return distance + time - 1 - m.At(time).Dist(a) }},
		} {
			for time := 1.0; time <= 9; time += 0.125 {
				if room := c.room(time); room > 1e-9 && !c.times.Has(time) || room < -1e-9 && c.times.Has(time) {
					t.Fatalf("%s of %+v, with %v, %v and %g, is %v, but at %g the room is %g", name, m, a, b, distance, c.times, time, room)
				}
			}
		}
	}
}
