package body_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"mtvg/internal/engine/body"
	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/testtwin"
)

// The law: the index finds the contact that a look at every disc does.
func TestTheIndexFindsTheFirstContact(t *testing.T) {
	contacts := 0
	for seed := range testtwin.Seeds(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		motion := func(lasts ...float64) geom.Motion {
			start := float64(random.IntN(20))
			return geom.Motion{
				During:   geom.Range{Lo: start, Hi: start + lasts[random.IntN(len(lasts))]},
				Position: geom.Vec{X: 10 * random.Float64(), Y: 10 * random.Float64()},
				Velocity: geom.Vec{X: float64(random.IntN(3) - 1), Y: float64(random.IntN(2)) / 2},
			}
		}
		discs := make([]body.Disc, random.IntN(40))
		for i := range discs {
			discs[i] = body.Disc{Motion: motion(0, 1, 8, math.Inf(1)), Radius: random.Float64()}
		}
		index := body.NewIndex(discs)
		for range 20 {
			point, want := motion(0, 2, 10), math.Inf(1)
			for _, d := range discs {
				if contact := d.Contact(point); !contact.Empty() {
					want = min(want, contact.Lo)
				}
			}
			disc, when, _ := index.First(point)
			if when != want || disc != nil && disc.At(when).Dist(point.At(when)) > disc.Radius {
				t.Fatalf("seed %d: the first contact is at %g, want %g", seed, when, want)
			}
			if disc != nil {
				contacts++
			}
		}
	}
	if contacts < 300 {
		t.Errorf("only %d contacts", contacts)
	}
}
