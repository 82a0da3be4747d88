package proximity

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner/space"
)

func TestDistanceAgreesWithClearance(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 20 {
		g := &space.Grid{Width: 40, Height: 30, Resolution: 0.03 + rng.Float64()/5, Origin: orb.Point{-3, 7}, Yaw: float64(trial%2) * 7 * rng.Float64()}
		for range g.Width * g.Height {
			g.Cells = append(g.Cells, space.Cell(max(0, rng.IntN(60)-56)))
		}
		anywhere := func() orb.Point { return g.ToMetres(orb.Point{40 * rng.Float64(), 30 * rng.Float64()}) }
		w := space.World{Grid: g, UnknownIsFree: trial%3 == 0, Obstacles: []orb.Polygon{{{anywhere(), anywhere(), anywhere()}}}}
		points := []orb.Point{anywhere(), anywhere(), anywhere()}
		walls, cloud := OfWorld(w, 0.7), OfPoints(points, 0.7)
		for range 300 {
			p := anywhere()
			if want := w.Clearance(p, p, 0.7); want > 0 && math.Abs(walls.Distance(p)-want) > 1e-9 {
				t.Fatalf("trial %d: %v is %g from a wall, not %g", trial, p, want, walls.Distance(p))
			}
			if want := min(0.7, vec.Dist(p, points[0]), vec.Dist(p, points[1]), vec.Dist(p, points[2])); math.Abs(cloud.Distance(p)-want) > 1e-9 {
				t.Fatalf("trial %d: %v is %g from a point, not %g", trial, p, want, cloud.Distance(p))
			}
		}
	}
}
