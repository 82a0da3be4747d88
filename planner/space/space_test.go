package space_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/testtwin"
	"mtvg/planner/space"
)

func prepare(t testing.TB, w space.World) *space.Space {
	t.Helper()
	s, err := space.Prepare(t.Context(), w)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func length(s *space.Space, a, b orb.Point) float64 {
	if path, ok := s.Path(a, b); ok {
		return planar.Length(path)
	}
	return math.Inf(1)
}

func TestPathsMatchAllPairs(t *testing.T) {
	for seed := range testtwin.Seeds(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		maze := testtwin.NewMaze(random, 9, 8, 0.4*random.Float64())
		s := prepare(t, space.World{Grid: maze.Grid})
		for range 30 {
			// Every corner is fair here, even one where two cells touch: a path may begin or end there.
			a, b := orb.Point{float64(random.IntN(10)), float64(random.IntN(9))}, maze.Point(random)
			if s.Contains(a) != maze.Free(a) {
				t.Fatalf("seed %d: Contains(%v) = %v", seed, a, s.Contains(a))
			}
			if !maze.Free(a) {
				continue
			}
			want := maze.From(a)(b)
			for _, got := range []float64{length(s, a, b), length(s, b, a)} {
				if got != want && !(math.Abs(got-want) < 1e-6) {
					t.Fatalf("seed %d: from %v to %v is %g, want %g", seed, a, b, got, want)
				}
			}
			if reach := s.Reach(a, b); (reach == 1) != maze.Sees(a, b) {
				t.Fatalf("seed %d: from %v to %v reaches %g", seed, a, b, reach)
			}
		}
	}
}

// clearance measures against every blocked cell and the border.
func clearance(g *space.Grid, a, b orb.Point) float64 {
	least := math.Inf(1)
	for y := -1; y <= g.Height; y++ {
		for x := -1; x <= g.Width; x++ {
			if cell, _ := g.At(orb.Point{float64(x) + 0.5, float64(y) + 0.5}); cell == space.Free {
				continue
			}
			square := orb.Bound{Min: orb.Point{float64(x), float64(y)}, Max: orb.Point{float64(x + 1), float64(y + 1)}}
			if square.Contains(a) {
				return 0
			}
			ring := square.ToRing()
			for i := range 4 {
				least = min(least, geom.SegmentToSegment(geom.From(a), geom.From(b), geom.From(ring[i]), geom.From(ring[i+1])))
			}
		}
	}
	return least
}

func TestClearanceMatchesEveryCell(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 400 {
		g := testtwin.RandomGrid(random, 20, 15, 0.03)
		a, b := orb.Point{20 * random.Float64(), 15 * random.Float64()}, orb.Point{20 * random.Float64(), 15 * random.Float64()}
		limit := 4 * random.Float64()
		if got, want := (space.World{Grid: g}).Clearance(a, b, limit), min(clearance(g, a, b), limit); math.Abs(got-want) > 1e-12 {
			t.Fatalf("from %v to %v: %g, want %g", a, b, got, want)
		}
	}
}

// The laws of the package's comment: the radius is kept, the margin is small, and no passage
// closes that a chain of whole cells could use.
func TestGridMargin(t *testing.T) {
	const width, height = 44, 36
	for seed := range testtwin.Seeds(120) {
		random := rand.New(rand.NewPCG(seed, 2))
		radius := []float64{0.1 + 1.9*random.Float64(), 2 + 3*random.Float64(), 2, 3, 2.9}[seed%5]
		g := testtwin.RandomGrid(random, width, height, 0.08/(radius+0.5)/(radius+0.5))
		w := space.World{Grid: g, Radius: radius}
		s := prepare(t, w)
		for _, ring := range s.Outline() {
			for i := range ring[1:] {
				if got := w.Clearance(ring[i], ring[i+1], 2*radius); got < radius-1e-7 {
					t.Fatalf("seed %d: the outline at %v is %g from a wall, with radius %g", seed, ring[i], got, radius)
				}
			}
		}
		for range 300 {
			p := orb.Point{width * random.Float64(), height * random.Float64()}
			if room := w.Clearance(p, p, radius+2); room < radius && s.Contains(p) || room > radius+1.25 && !s.Contains(p) {
				t.Fatalf("seed %d: %v has %g of room for radius %g, but Contains is %v", seed, p, room, radius, s.Contains(p))
			}
		}
		for _, chain := range roomyChains(w) {
			chain = slices.DeleteFunc(chain, func(p orb.Point) bool { return !s.Contains(p) })
			for i := 1; i < len(chain); i += 1 + len(chain)/20 {
				if math.IsInf(length(s, chain[0], chain[i]), 1) {
					t.Fatalf("seed %d, radius %g: no way from %v to %v", seed, radius, chain[0], chain[i])
				}
			}
		}
	}
}

// roomyChains returns the centres of the cells that wholly keep the radius, grouped by shared edges.
func roomyChains(w space.World) [][]orb.Point {
	roomy := map[orb.Point]bool{}
	var centres []orb.Point
	for y := 0.0; y < float64(w.Grid.Height); y++ {
		for x := 0.0; x < float64(w.Grid.Width); x++ {
			least := min(w.Clearance(orb.Point{x, y}, orb.Point{x + 1, y}, w.Radius), w.Clearance(orb.Point{x, y + 1}, orb.Point{x + 1, y + 1}, w.Radius))
			centres = append(centres, orb.Point{x + 0.5, y + 0.5})
			roomy[orb.Point{x + 0.5, y + 0.5}] = least >= w.Radius
		}
	}
	var chains [][]orb.Point
	for _, seed := range centres {
		var chain []orb.Point
		for todo := []orb.Point{seed}; len(todo) > 0; todo = todo[1:] {
			if p := todo[0]; roomy[p] {
				roomy[p], chain = false, append(chain, p)
				todo = append(todo, orb.Point{p[0] + 1, p[1]}, orb.Point{p[0] - 1, p[1]}, orb.Point{p[0], p[1] + 1}, orb.Point{p[0], p[1] - 1})
			}
		}
		chains = append(chains, chain)
	}
	return chains
}

// star returns a random polygon that does not cross itself, and need not be convex.
func star(random *rand.Rand) orb.Polygon {
	x, y, n := 20*random.Float64(), 20*random.Float64(), 4+random.IntN(6)
	var ring orb.Ring
	for i := range n {
		sin, cos := math.Sincos((float64(i) + 0.9*random.Float64()) * 2 * math.Pi / float64(n))
		reach := 0.3 + 4*random.Float64()
		ring = append(ring, orb.Point{x + reach*cos, y + reach*sin})
	}
	if random.IntN(2) == 0 {
		ring.Reverse()
	}
	return orb.Polygon{ring}
}

func TestPolygonMargin(t *testing.T) {
	for seed := range testtwin.Seeds(100) {
		random := rand.New(rand.NewPCG(seed, 3))
		w := space.World{Radius: float64(seed%3) * random.Float64()}
		for range 8 {
			w.Obstacles = append(w.Obstacles, star(random))
		}
		spare := 0.02 * w.Radius
		if seed%4 == 0 {
			w.Grid, spare = testtwin.RandomGrid(random, 60, 60, 0.003), max(spare, 1.25*0.4)
			w.Grid.Resolution, w.Grid.Yaw = 0.4, 0.1
		}
		s := prepare(t, w)
		for range 300 {
			p := orb.Point{24*random.Float64() - 2, 24*random.Float64() - 2}
			room := w.Clearance(p, p, 10)
			if room <= w.Radius && s.Contains(p) || room > w.Radius+spare && !s.Contains(p) {
				t.Fatalf("seed %d: %v has %g of room for radius %g, but Contains is %v", seed, p, room, w.Radius, s.Contains(p))
			}
			if q, ok := s.Nearest(p, 1); ok && (!s.Contains(q) || planar.Distance(p, q) > 1 || planar.Distance(p, q) < w.Radius-room-1e-6) {
				t.Fatalf("seed %d: the nearest free point to %v is not %v", seed, p, q)
			}
		}
	}
}

func box(x0, y0, x1, y1 float64) orb.Ring {
	return orb.Bound{Min: orb.Point{x0, y0}, Max: orb.Point{x1, y1}}.ToRing()
}

func TestHolesAndUnknownCells(t *testing.T) {
	yard := prepare(t, space.World{Obstacles: []orb.Polygon{{box(0, 0, 10, 10), box(2, 2, 8, 8)}, {box(4, 4, 6, 6)}}, Radius: 0.5})
	for p, want := range map[orb.Point]bool{{3, 3}: true, {2.5, 5}: true, {2.4, 5}: false, {5, 5}: false, {1, 1}: false, {11, 5}: true} {
		if yard.Contains(p) != want {
			t.Errorf("Contains(%v) = %v", p, !want)
		}
	}
	if _, ok := yard.Path(orb.Point{3, 3}, orb.Point{11, 5}); ok {
		t.Error("a way leads out of a closed yard")
	}
	g := &space.Grid{Width: 3, Height: 1, Resolution: 1, Cells: []space.Cell{space.Free, space.Unknown, space.Free}}
	for free, want := range map[bool]float64{false: math.Inf(1), true: 2} {
		if got := length(prepare(t, space.World{Grid: g, UnknownIsFree: free}), orb.Point{0.5, 0.5}, orb.Point{2.5, 0.5}); got != want {
			t.Errorf("with UnknownIsFree %v the way is %g", free, got)
		}
	}
	if full := prepare(t, space.World{Grid: g, Radius: 5}); full.Contains(orb.Point{0.5, 0.5}) || len(full.Outline()) > 0 {
		t.Error("a robot larger than the map has somewhere to stand")
	}
}

func TestRefusals(t *testing.T) {
	one := []space.Cell{space.Free}
	for want, w := range map[string]space.World{
		"the radius is NaN":           {Radius: math.NaN()},
		"holds 1 cells":               {Grid: &space.Grid{Width: 2, Height: 1, Resolution: 1, Cells: one}},
		"resolution is 0":             {Grid: &space.Grid{Width: 1, Height: 1, Cells: one}},
		"the limit is 100000000":      {Grid: &space.Grid{Width: 1 << 30, Height: 1 << 30, Resolution: 1}},
		"obstacle 2 crosses itself":   {Obstacles: []orb.Polygon{{box(0, 0, 1, 1)}, {{{0, 0}, {2, 2}, {2, 0}, {0, 3}}}}},
		"obstacle 1 has no area":      {Obstacles: []orb.Polygon{{{{0, 0}, {1, 1}, {2, 2}}}}},
		"obstacle 1 needs at least":   {Obstacles: []orb.Polygon{{{}}}},
		"obstacle 1 has the vertex":   {Obstacles: []orb.Polygon{{box(0, 0, math.Inf(1), 1)}}},
		"obstacle 1 has a hole at [5": {Obstacles: []orb.Polygon{{box(0, 0, 1, 1), box(5, 5, 6, 6)}}},
	} {
		_, err := space.Prepare(t.Context(), w)
		if !errors.Is(err, space.ErrInvalid) && !errors.Is(err, space.ErrTooLarge) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := space.Prepare(ctx, space.World{Obstacles: []orb.Polygon{{box(0, 0, 1, 1)}}}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled Prepare gave %v", err)
	}
}

func TestEqualSeesEveryCell(t *testing.T) {
	a := space.World{Grid: testtwin.RandomGrid(rand.New(rand.NewPCG(1, 4)), 100, 90, 0.2)}
	for _, i := range []int{0, 4095, 4096, 8999} {
		g := *a.Grid
		g.Cells = slices.Clone(g.Cells)
		if !a.Equal(space.World{Grid: &g}) {
			t.Fatal("a copy differs")
		}
		g.Cells[i] = space.Unknown
		if a.Equal(space.World{Grid: &g}) {
			t.Errorf("a change to cell %d went unseen", i)
		}
	}
}

func TestAPolygonAsThinAsRoundingKeepsTheRadiusAtItsTips(t *testing.T) {
	for i := range 200 {
		sin, cos := math.Sincos(float64(i))
		along := func(k float64) orb.Point { return orb.Point{0.3 + k*cos, 0.7 + k*sin} }
		s, err := space.Prepare(t.Context(), space.World{Obstacles: []orb.Polygon{{{along(0), along(0.3), along(1)}}}, Radius: 0.1})
		if errors.Is(err, space.ErrInvalid) {
			continue // it happens to have no area at all
		}
		if err != nil || s.Contains(along(-0.09)) || s.Contains(along(1.09)) || !s.Contains(along(1.11)) {
			t.Fatalf("at the angle %d the tips are not rounded: %v", i, err)
		}
	}
}

func TestInscribedCellsBlockPathsButAreNotSolid(t *testing.T) {
	w := space.World{Grid: &space.Grid{Width: 5, Height: 9, Resolution: 1, Cells: slices.Repeat(
		[]space.Cell{space.Free, space.Free, space.Inscribed, space.Blocked, space.Free}, 9)}}
	s, err := space.Prepare(t.Context(), w)
	if err != nil {
		t.Fatal(err)
	}
	free, inscribed := orb.Point{1.75, 4}, orb.Point{2.5, 4}
	if !s.Contains(free) || s.Contains(inscribed) {
		t.Error("free space does not end at the inscribed cells")
	}
	got := [3]float64{w.Clearance(free, free, 9), w.SolidClearance(free, free, 9), w.SolidClearance(free, inscribed, 9)}
	if want := [3]float64{0.25, 1.25, 0.5}; got != want {
		t.Errorf("the clearances are %v, want %v", got, want)
	}
}

// A door in which whole cells keep the radius stays open, however little is to spare.
func TestDoorsStayOpen(t *testing.T) {
	for seed := range testtwin.Seeds(400) {
		random := rand.New(rand.NewPCG(seed, 5))
		half := 2 + random.IntN(12)
		width, height := 6*half+8+random.IntN(20), 3*half+4+random.IntN(30)
		thick, sill := 1+random.IntN(half), random.IntN(2)*random.IntN(half)
		g := &space.Grid{Width: width, Height: height, Resolution: 1, Cells: make([]space.Cell, width*height)}
		for y := range height {
			for x := width / 2; x < width/2+thick && (y < sill || y > sill+2*half); x++ {
				g.Cells[y*width+x] = space.Blocked
			}
		}
		radius := max(float64(half)-0.1*random.Float64()*float64(random.IntN(2)), 2)
		west, east := orb.Point{float64(half + 2), float64(height / 2)}, orb.Point{float64(width - half - 2), float64(height / 2)}
		if s := prepare(t, space.World{Grid: g, Radius: radius}); math.IsInf(length(s, west, east), 1) {
			t.Errorf("seed %d: a door of %d cells is closed to the radius %g", seed, 2*half+1, radius)
		}
	}
}
