package leg_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/testtwin"
	"mtvg/internal/engine/visibility"
	"mtvg/planner/space"
)

func graphOf(t *testing.T, w space.World) *visibility.Graph {
	t.Helper()
	s, err := space.Prepare(t.Context(), w)
	if err != nil {
		t.Fatal(err)
	}
	_, g := visibility.Unwrap(s)
	return g
}

func agree(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-6 }

// disguise returns a maze as one of several worlds with the same shortest paths, and how to place points in it.
func disguise(maze *testtwin.Maze, kind uint64) (space.World, func(orb.Point) orb.Point) {
	grid := *maze.Grid
	if kind%4 != 0 {
		grid.Origin, grid.Yaw = orb.Point{-3.7, 11.1}, float64(kind)
	}
	if kind%4 == 3 {
		grid.Origin = orb.Point{512345.6, 5412345.7}
	}
	if kind%4 == 2 {
		return space.World{Obstacles: maze.Polygons(grid.ToMetres)}, grid.ToMetres
	}
	return space.World{Grid: &grid}, grid.ToMetres
}

// The law: Algorithm 1 and the table give the soonest meeting, and backwards the latest departure.
func TestLegsMatchBisection(t *testing.T) {
	const speed = 1.5
	for seed := range testtwin.Seeds(240) {
		random := rand.New(rand.NewPCG(seed, 0))
		maze := testtwin.NewMaze(random, 4+random.IntN(6), 4+random.IntN(6), 0.05+0.3*random.Float64())
		world, place := disguise(maze, seed)
		g := graphOf(t, world)
		var nodes []*leg.WindowNode
		var plain []func(float64) orb.Point
		for range 5 {
			p, v, duration := maze.Motion(random, speed)
			opens := float64(random.IntN(8))
			during := geom.Range{Lo: opens, Hi: opens + duration}
			sin, cos := math.Sincos(float64(seed * min(seed%4, 1)))
			cut := leg.Cut(g, geom.From(place(p)), geom.Vec{X: cos*v[0] - sin*v[1], Y: sin*v[0] + cos*v[1]}, during)
			whole := slices.IndexFunc(cut, func(c *leg.WindowNode) bool {
				return agree(c.During.Lo, during.Lo) && agree(c.During.Hi, during.Hi)
			})
			if whole < 0 {
				// Between slanted walls that touch it from both sides, it may come in overlapping pieces.
				reached := during.Lo
				for _, c := range cut {
					if c.During.Lo <= reached+1e-6 {
						reached = max(reached, c.During.Hi)
					}
				}
				if world.Grid != nil || !agree(reached, during.Hi) {
					t.Fatalf("seed %d: the free motion from %v at %v for %g s was cut short", seed, p, v, duration)
				}
				continue
			}
			nodes = append(nodes, cut[whole])
			plain = append(plain, func(t float64) orb.Point { return orb.Point{p[0] + v[0]*(t-opens), p[1] + v[1]*(t-opens)} })
		}
		search, table := leg.NewSearch(g, speed), leg.NewTable(g, nodes, speed, 1<<30)
		for i, from := range nodes {
			for j, to := range nodes {
				time := from.During.At(1.4*random.Float64() - 0.2)
				for d, ends := range map[leg.Direction][2]float64{
					leg.Forward: {to.During.Lo, to.During.Hi}, leg.Backward: {to.During.Hi, to.During.Lo},
				} {
					if i == j {
						continue
					}
					// Near equal speeds a hair's difference moves the meeting far, so bracket the truth.
					const hair = 1e-6
					sign := float64(d)
					early := maze.Soonest(plain[i](time), time-sign*hair, speed, plain[j], ends[0], ends[1], sign)
					late := maze.Soonest(plain[i](time), time+sign*hair, speed, plain[j], ends[0], ends[1], sign)
					for name, got := range map[string]float64{
						"Algorithm 1": search.Meet(from.Depart(time), to, to.During, d),
						"the table":   table.Meet(i, time, j, to.During, d),
						"a timer":     table.NewTimer(20).Meet(i, time, j, to.During, d),
					} {
						if !(sign*early-hair <= sign*got && sign*got <= sign*late+hair) {
							t.Fatalf("seed %d, %d to %d at %g, direction %g: %s gives %.9g, not %.9g to %.9g", seed, i, j, time, d, name, got, early, late)
						}
					}
				}
			}
		}
	}
}

// The law: the table agrees with Algorithm 1 for any radius, on long windows that walls cut and
// for targets of any speed, however little memory it has.
func TestTableMatchesAlgorithm1(t *testing.T) {
	for seed := range testtwin.Seeds(24) {
		random := rand.New(rand.NewPCG(seed, 1))
		radius, share := []float64{0, 0.3, 2.2}[seed%3], []float64{0.1, 0.06, 0.006}[seed%3]
		g := graphOf(t, space.World{Grid: testtwin.RandomGrid(random, 50, 40, share), Radius: radius})
		var nodes []*leg.WindowNode
		for len(nodes) < 16 {
			p := geom.Vec{X: 50 * random.Float64(), Y: 40 * random.Float64()}
			v := geom.Vec{X: random.NormFloat64(), Y: random.NormFloat64()}.Scale(0.1 + 0.6*random.Float64())
			cut := leg.Cut(g, p, v, geom.Range{Lo: 40 * random.Float64(), Hi: 100})
			nodes = append(nodes, cut[:min(len(cut), 3)]...)
		}
		search := leg.NewSearch(g, 1)
		table, forgetful := leg.NewTable(g, nodes, 1, 1<<30), leg.NewTable(g, nodes, 1, 200_000)
		timer := table.NewTimer(20)
		for range 600 {
			i, j, d := random.IntN(len(nodes)), random.IntN(len(nodes)), leg.Direction(1-2*random.IntN(2))
			from, to := nodes[i], nodes[j]
			time := from.During.At(1.2*random.Float64() - 0.1)
			want, got := search.Meet(from.Depart(time), to, to.During, d), table.Meet(i, time, j, to.During, d)
			if !agree(got, want) {
				t.Fatalf("seed %d, %d to %d at %g, direction %g: the table gives %.9g, Algorithm 1 %.9g", seed, i, j, time, d, got, want)
			}
			if timed := timer.Meet(i, time, j, to.During, d); !agree(timed, want) {
				t.Fatalf("seed %d, %d to %d at %g, direction %g: a timer gives %.9g, Algorithm 1 %.9g", seed, i, j, time, d, timed, want)
			}
			if least := table.Least(i, j); math.Abs(got-time) < least-1e-6 {
				t.Fatalf("seed %d: a leg of %g s beats the least length %g", seed, math.Abs(got-time), least)
			}
			if random.IntN(40) == 0 && forgetful.Meet(i, time, j, to.During, d) != got {
				t.Fatalf("seed %d: the answer from %d to %d depends on what was asked before", seed, i, j)
			}
		}
	}
}

func TestInterceptNearEqualSpeeds(t *testing.T) {
	g := graphOf(t, space.World{})
	never := math.Inf(1)
	for name, c := range map[string]struct {
		position, velocity geom.Vec
		opens, want        float64
	}{
		"equal, head on":          {geom.Vec{X: 10}, geom.Vec{X: -1}, 0, 5},
		"a hair slower, head on":  {geom.Vec{X: 10}, geom.Vec{X: -1 + 1e-15}, 0, 5},
		"a hair faster, head on":  {geom.Vec{X: 10}, geom.Vec{X: -1 - 1e-15}, 0, 5},
		"equal, fleeing":          {geom.Vec{X: 10}, geom.Vec{X: 1}, 0, never},
		"equal, crossing":         {geom.Vec{X: 3, Y: 4}, geom.Vec{X: -1}, 0, 25.0 / 6},
		"faster, head on":         {geom.Vec{X: 12}, geom.Vec{X: -3}, 0, 3},
		"faster, between roots":   {geom.Vec{X: 12}, geom.Vec{X: -3}, 5, 5},
		"faster, past both roots": {geom.Vec{X: 12}, geom.Vec{X: -3}, 7, never},
		"faster, just grazing":    {geom.Vec{X: 16.0 / 3, Y: 4}, geom.Vec{X: -5.0 / 3}, 0, 5},
		"faster, out of reach":    {geom.Vec{X: 1, Y: 9}, geom.Vec{X: -3}, 0, never},
	} {
		node := leg.Cut(g, c.position, c.velocity, geom.Range{Lo: 0, Hi: 1000})[0]
		if got := node.Intercept(geom.Vec{}, 0, geom.Range{Lo: c.opens, Hi: 1000}, 1, leg.Forward); !agree(got, c.want) {
			t.Errorf("%s: met at %g, want %g", name, got, c.want)
		}
	}
}

// The law: the three methods agree when legs begin and end on corners and slanted walls, which
// rounding puts a hair to either side.
func TestMethodsAgreeOnCorners(t *testing.T) {
	seeds := []uint64{2993, 9212, 43618, 53183, 63610, 100963, 114334} // those where rounding is at its worst
	for seed := range testtwin.Seeds(400) {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		random := rand.New(rand.NewPCG(seed, 2))
		frame := space.Grid{Resolution: 0.05 + float64(seed%2), Yaw: float64(seed % 3), Origin: orb.Point{0, 5412345.7 * float64(seed%5/4)}}
		point := func() orb.Point { return frame.ToMetres(orb.Point{float64(random.IntN(7)), float64(random.IntN(7))}) }
		var world space.World
		for len(world.Obstacles) < 3 {
			if a, b, c := point(), point(), point(); math.Abs(geom.Orient(geom.From(a), geom.From(b), geom.From(c))) > 1e-4 {
				world.Obstacles = append(world.Obstacles, orb.Polygon{{a, b, c}})
			}
		}
		g := graphOf(t, world)
		var nodes []*leg.WindowNode
		for len(nodes) < 6 {
			p := geom.From(point())
			nodes = append(nodes, leg.Cut(g, p, geom.From(point()).Sub(p).Scale(float64(random.IntN(3))/120), geom.Range{Lo: 0, Hi: 120})...)
		}
		speed := frame.Resolution * math.Pi / 4
		search, table := leg.NewSearch(g, speed), leg.NewTable(g, nodes, speed, 1<<30)
		for range 60 {
			i, j, d := random.IntN(len(nodes)), random.IntN(len(nodes)), leg.Direction(1-2*random.IntN(2))
			from, to := nodes[i], nodes[j]
			time := min(max(10*float64(random.IntN(13)), from.During.Lo), from.During.Hi)
			if math.Abs(time-to.During.Lo) < 1e-3 || math.Abs(time-to.During.Hi) < 1e-3 {
				continue // with no time at all, a hair decides
			}
			want := search.Meet(from.Depart(time), to, to.During, d)
			for name, got := range map[string]float64{"the table": table.Meet(i, time, j, to.During, d), "a timer": table.NewTimer(1).Meet(i, time, j, to.During, d)} {
				if !agree(got*speed, want*speed) {
					t.Fatalf("seed %d, %d to %d at %g, direction %g: %s gives %.9g, Algorithm 1 %.9g", seed, i, j, time, d, name, got, want)
				}
			}
		}
	}
}

// The law: a leg from or to an endpoint is the best of those by each of its exits alone.
func TestEndpointsTakeTheirBestExit(t *testing.T) {
	for seed := range testtwin.Seeds(100) {
		random := rand.New(rand.NewPCG(seed, 3))
		maze := testtwin.NewMaze(random, 7, 7, 0.2)
		g := graphOf(t, space.World{Grid: maze.Grid})
		p, v, duration := maze.Motion(random, 1)
		target := leg.Cut(g, geom.From(p), geom.From(v), geom.Range{Lo: 0, Hi: duration})[0]
		at, time := geom.From(maze.Point(random)), target.During.At(random.Float64())
		var exits []*leg.WindowNode
		length := math.Inf(1)
		for range 3 {
			exit := maze.Point(random)
			exits = append(exits, leg.Stand(g, geom.From(exit)))
			length = min(length, at.Dist(geom.From(exit))+maze.From(exit)(target.At(time).Array()))
		}
		end := leg.NewEndpoint(at, exits)
		search, table := leg.NewSearch(g, 1), leg.NewTable(g, []*leg.WindowNode{end, target}, 1, 1<<30)
		for _, path := range [][]geom.Vec{search.Path(end, 0, target, time), search.Path(target, time, end, 0)} {
			if path == nil != math.IsInf(length, 1) || path != nil && !agree(geom.PathLength(path), length) || table.Least(1, 0) > length+1e-6 {
				t.Fatalf("seed %d: the path is %v and the least length %g, want %g", seed, path, table.Least(1, 0), length)
			}
		}
		for _, d := range []leg.Direction{leg.Forward, leg.Backward} {
			sign, rest := float64(d), geom.Range{Lo: time, Hi: time}
			for name, meet := range map[string]func(from int, time float64, to int, within geom.Range, d leg.Direction) float64{
				"the table": table.Meet, "a timer": table.NewTimer(9).Meet,
				"Algorithm 1": func(from int, time float64, to int, within geom.Range, d leg.Direction) float64 {
					return search.Meet(table.WindowNodes[from].Depart(time), table.WindowNodes[to], within, d)
				},
			} {
				if got := meet(1, time, 0, end.During, d); !agree(got, time+sign*length) {
					t.Fatalf("seed %d: %s is at the endpoint at %g, want %g", seed, name, got, time+sign*length)
				}
				if !math.IsInf(length, 1) && (meet(0, time-sign*(length+1e-5), 1, rest, d) != time || meet(0, time-sign*(length-1e-5), 1, rest, d) != d.Never()) {
					t.Fatalf("seed %d: %s does not need %g s from the endpoint", seed, name, length)
				}
			}
		}
	}
}
