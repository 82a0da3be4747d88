package body_test

import (
	"math"
	"math/rand/v2"
	"slices"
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

// The law: a cover holds at every sample, and where there is none some sample shows it, but for a few fine gaps.
func TestCoverAgainstSamples(t *testing.T) {
	var covered, tooFine int
	for seed := range testtwin.Seeds(600) {
		random := rand.New(rand.NewPCG(seed, 1))
		motion := func(during geom.Range) geom.Motion {
			return geom.Motion{During: during, Position: geom.Vec{X: random.Float64(), Y: random.Float64()}, Velocity: geom.Vec{X: 0.2}.Turn(7 * random.Float64())}
		}
		discs := make([]body.Disc, random.IntN(20))
		for i := range discs {
			start := float64(random.IntN(6) - 1)
			discs[i] = body.Disc{Motion: motion(geom.Range{Lo: start, Hi: start + float64(random.IntN(4))}), Radius: 0.5 + random.Float64()}
		}
		point, radius, always := motion(geom.Range{Hi: float64(random.IntN(5))}), 0.3*random.Float64(), true
		for k := 0.0; k <= 400 && always; k++ {
			time := point.During.At(k / 400)
			always = slices.ContainsFunc(discs, func(d body.Disc) bool {
				return d.During.Has(time) && d.At(time).Dist(point.At(time))+radius <= d.Radius
			})
		}
		switch first := body.NewIndex(discs).Cover(point, radius); {
		case first != nil && (!always || !first.During.Has(0)):
			t.Fatalf("seed %d: %v does not begin a cover", seed, first)
		case first != nil:
			covered++
		case always:
			tooFine++
		}
	}
	if covered < 100 || tooFine > covered/100 {
		t.Errorf("%d are covered, and %d more at every sample", covered, tooFine)
	}
}
