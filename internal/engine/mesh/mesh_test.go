package mesh_test

import (
	"errors"
	"math/rand/v2"
	"testing"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
	"mtvg/internal/engine/testtwin"
)

// winding counts the rings' turns around p, and returns its distance from the nearest.
func winding(rings []mesh.Ring, p geom.Vec) (turns int64, distance float64) {
	distance = 1e300
	for _, ring := range rings {
		for i, a := range ring.Points {
			b := ring.Points[(i+1)%len(ring.Points)]
			distance = min(distance, geom.PointToSegment(p, a, b))
			if side := geom.Orient(a, b, p); a.Y <= p.Y && p.Y < b.Y && side > 0 {
				turns += ring.Weight
			} else if b.Y <= p.Y && p.Y < a.Y && side < 0 {
				turns -= ring.Weight
			}
		}
	}
	return turns, distance
}

// The law: whatever the rings, the mesh is a triangulation, and blocked just where they wind
// positively. Coarse coordinates make overlaps exact, and fine ones make rounding matter.
func TestTangledRings(t *testing.T) {
	for seed := range testtwin.Seeds(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		steps, step := []int{6, 200, 5, 1e9}[seed%4], []float64{1e8, 1, 37, 1e3}[seed%4]
		point := func(n int, unit float64) geom.Vec {
			return geom.Vec{X: float64(random.IntN(n)) * unit, Y: float64(random.IntN(n)) * unit}
		}
		rings := make([]mesh.Ring, 1+random.IntN(6))
		for i := range rings {
			rings[i].Weight = 1
			for range 3 + random.IntN(5) {
				rings[i].Points = append(rings[i].Points, point(steps, step).Add(point(1+int(seed/4%3), 1)))
			}
		}
		m, err := mesh.Build(t.Context(), rings, 0, 100_000)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for e := range mesh.Edge(len(m.Origin)) {
			twin := m.Twin[e]
			if geom.Orient(m.From(e), m.To(e), m.From(e.Prev())) <= 0 || twin != mesh.None && (m.Twin[twin] != e || m.From(twin) != m.To(e)) {
				t.Fatalf("seed %d: edge %d is not part of a triangulation", seed, e)
			}
		}
		for range 100 {
			p := point(steps*int(step), 1)
			at := m.Locate(p)
			if turns, distance := winding(rings, p); !m.Holds(at, p) || distance > 10 && m.Free(at) != (turns <= 0) {
				t.Fatalf("seed %d: %v has winding %d, but free is %v", seed, p, turns, m.Free(at))
			}
		}
	}
}

func TestCrossingsCountTowardsTheLimit(t *testing.T) {
	var rings []mesh.Ring
	for i := range 20 {
		x := 100 * float64(i)
		rings = append(rings,
			mesh.Ring{Points: []geom.Vec{{X: x, Y: -50}, {X: x + 50, Y: -50}, {X: x, Y: 9000}}, Weight: 1},
			mesh.Ring{Points: []geom.Vec{{X: -50, Y: x}, {X: 9000, Y: x}, {X: -50, Y: x + 50}}, Weight: 1})
	}
	if _, err := mesh.Build(t.Context(), rings, 0, 500); !errors.Is(err, mesh.ErrTooManyPoints) {
		t.Errorf("got %v", err)
	}
}
