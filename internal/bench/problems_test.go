package bench

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/files/mapfile"
	"mtvg/planner"
	"mtvg/planner/space"
)

const radius = 0.22

// loadMap returns the map that MTVG_MAP names, or else the example warehouse tiled to 50 × 30 m, which has room for hundreds of bodies.
func loadMap(b *testing.B) *space.Grid {
	own := os.Getenv("MTVG_MAP")
	grid, _, err := mapfile.Load(cmp.Or(own, "../../examples/maps/warehouse.yaml"))
	if err != nil {
		b.Fatal(err)
	}
	if own == "" {
		return tiled(grid, 1000, 600)
	}
	return grid
}

// tiled repeats a map, less a rim that holds its outer wall, so that the copies join up.
func tiled(g *space.Grid, width, height int) *space.Grid {
	rim := int(0.6 / g.Resolution)
	big := &space.Grid{Width: width, Height: height, Resolution: g.Resolution, Cells: make([]space.Cell, width*height)}
	for y := range height {
		for x := range width {
			big.Cells[y*width+x] = g.Cells[(rim+y%(g.Height-2*rim))*g.Width+rim+x%(g.Width-2*rim)]
		}
	}
	return big
}

// finer returns the same map with each cell cut into factor² cells.
func finer(g *space.Grid, factor int) *space.Grid {
	fine := *g
	fine.Width, fine.Height, fine.Resolution = g.Width*factor, g.Height*factor, g.Resolution/float64(factor)
	fine.Cells = make([]space.Cell, fine.Width*fine.Height)
	for i := range fine.Cells {
		fine.Cells[i] = g.Cells[i/fine.Width/factor*g.Width+i%fine.Width/factor]
	}
	return &fine
}

func prepare(b *testing.B, g *space.Grid, radius float64) *space.Space {
	s, err := space.Prepare(b.Context(), space.World{Grid: g, Radius: radius})
	if err != nil {
		b.Fatal(err)
	}
	return s
}

// motion makes the windows of a target that has a free lane, from one point to another, for the
// whole of a horizon.
type motion func(from, to orb.Point, horizon float64) []planner.Window

// drift crosses the lane once.
func drift(from, to orb.Point, horizon float64) []planner.Window {
	return []planner.Window{{End: horizon, Position: from, Velocity: orb.Point{(to[0] - from[0]) / horizon, (to[1] - from[1]) / horizon}}}
}

// patrol goes up and down the lane ten times.
func patrol(from, to orb.Point, horizon float64) []planner.Window {
	var windows []planner.Window
	for i := range 10 {
		w := drift(from, to, horizon/10)[0]
		w.Start, w.End = float64(i)*horizon/10, float64(i+1)*horizon/10
		windows, from, to = append(windows, w), to, from
	}
	return windows
}

// errands returns a round trip at 1 m/s among targets on lanes 2 to 10 m long, all open for about twice as long as it takes.
func errands(s *space.Space, targets int, move motion, seed uint64) planner.Problem {
	random, g := rand.New(rand.NewPCG(seed, 0)), s.World().Grid
	point := func() orb.Point {
		return g.ToMetres(orb.Point{random.Float64() * float64(g.Width), random.Float64() * float64(g.Height)})
	}
	p := planner.Problem{Space: s, MaxSpeed: 1}
	for joined := false; !joined; { // to a random point, and so most likely to the main hall
		p.Start = point()
		_, joined = s.Path(p.Start, point())
	}
	horizon := 2.5 * g.Resolution * math.Sqrt(float64(targets*g.Width*g.Height))
	for len(p.Targets) < targets {
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		from, length := point(), 2+8*random.Float64()
		to := orb.Point{from[0] + length*cos, from[1] + length*sin}
		if s.Reach(from, to) < 1 {
			continue
		}
		if _, joined := s.Path(p.Start, from); joined {
			p.Targets = append(p.Targets, planner.Target{ID: fmt.Sprint(len(p.Targets)), Windows: move(from, to, horizon)})
		}
	}
	return p
}
