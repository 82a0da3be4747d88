package testtwin

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/planner/space"
)

// touch is how near counts as touching.
const touch = 1e-9

// Maze is a small grid of unit cells, with the shortest paths between all its cells' corners.
type Maze struct {
	Grid    *space.Grid
	nodes   []orb.Point
	between [][]float64
}

// NewMaze returns a random maze in which about a share of the cells are blocked.
func NewMaze(random *rand.Rand, width, height int, share float64) *Maze {
	m := &Maze{Grid: RandomGrid(random, width, height, share)}
	for y := range height + 1 {
		for x := range width + 1 {
			if p := (orb.Point{float64(x), float64(y)}); m.blockedAround(p) == 1 {
				m.nodes = append(m.nodes, p)
			}
		}
	}
	for _, p := range m.nodes {
		m.between = append(m.between, m.sightLines(p))
	}
	for k := range m.nodes {
		for i := range m.nodes {
			for j := range m.nodes {
				m.between[i][j] = min(m.between[i][j], m.between[i][k]+m.between[k][j])
			}
		}
	}
	return m
}

// RandomGrid returns a grid of unit cells, at least one of them free.
func RandomGrid(random *rand.Rand, width, height int, share float64) *space.Grid {
	g := &space.Grid{Width: width, Height: height, Resolution: 1, Cells: make([]space.Cell, width*height)}
	for i := range g.Cells {
		if random.Float64() < share {
			g.Cells[i] = space.Blocked
		}
	}
	g.Cells[random.IntN(len(g.Cells))] = space.Free
	return g
}

func (m *Maze) blocked(x, y float64) bool {
	g := m.Grid
	return x < 0 || y < 0 || x >= float64(g.Width) || y >= float64(g.Height) || g.Cells[int(y)*g.Width+int(x)] != space.Free
}

func (m *Maze) blockedAround(p orb.Point) int {
	count := 0
	for _, d := range [4][2]float64{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}} {
		if m.blocked(p[0]+d[0]*touch, p[1]+d[1]*touch) {
			count++
		}
	}
	return count
}

// Free reports whether p touches a free cell.
func (m *Maze) Free(p orb.Point) bool { return m.blockedAround(p) < 4 }

// Pinched reports whether two blocked cells touch at p and nowhere else.
func (m *Maze) Pinched(p orb.Point) bool {
	const near = 1e-6
	x, y := math.Round(p[0]), math.Round(p[1])
	return planar.Distance(p, orb.Point{x, y}) < near && m.blockedAround(orb.Point{x, y}) == 2 &&
		m.blocked(x-0.5, y-0.5) == m.blocked(x+0.5, y+0.5)
}

// Sees reports whether the segment is free, by looking at and between its crossings of grid lines.
func (m *Maze) Sees(a, b orb.Point) bool {
	splits := []float64{0, 1}
	for axis := range 2 {
		for line := math.Ceil(min(a[axis], b[axis])); line < max(a[axis], b[axis]); line++ {
			splits = append(splits, (line-a[axis])/(b[axis]-a[axis]))
		}
	}
	slices.Sort(splits)
	at := func(f float64) orb.Point { return orb.Point{a[0] + f*(b[0]-a[0]), a[1] + f*(b[1]-a[1])} }
	for i, f := range splits[1:] {
		p := at(f)
		if !m.Free(at((splits[i]+f)/2)) || m.Pinched(p) && min(planar.Distance(p, a), planar.Distance(p, b)) > touch {
			return false
		}
	}
	return true
}

func (m *Maze) sightLines(p orb.Point) []float64 {
	lengths := make([]float64, len(m.nodes))
	for i, node := range m.nodes {
		lengths[i] = math.Inf(1)
		if m.Sees(p, node) {
			lengths[i] = planar.Distance(p, node)
		}
	}
	return lengths
}

// From returns the function that gives the length of the shortest path from a, or +Inf.
func (m *Maze) From(a orb.Point) func(b orb.Point) float64 {
	first, toNode := m.sightLines(a), slices.Repeat([]float64{math.Inf(1)}, len(m.nodes))
	for i := range m.nodes {
		for j := range m.nodes {
			toNode[j] = min(toNode[j], first[i]+m.between[i][j])
		}
	}
	return func(b orb.Point) float64 {
		if m.Sees(a, b) {
			return planar.Distance(a, b)
		}
		least := math.Inf(1)
		for j, node := range m.nodes {
			if length := toNode[j] + planar.Distance(node, b); length < least && m.Sees(node, b) {
				least = length
			}
		}
		return least
	}
}

// Soonest returns the first time, from opens to closes, at which a robot that leaves p at time t
// can be where the target is, or +Inf. The target must be free and no faster than the robot, so
// that bisection applies. With the direction −1, time runs backwards from opens to closes, and
// the result is the last time, or −Inf.
func (m *Maze) Soonest(p orb.Point, t, speed float64, target func(float64) orb.Point, opens, closes, direction float64) float64 {
	path := m.From(p)
	reaches := func(u float64) bool { return path(target(u)) <= speed*direction*(u-t)+touch }
	if !reaches(closes) {
		return math.Inf(int(direction))
	}
	if reaches(opens) {
		return opens
	}
	for range 45 {
		if middle := (opens + closes) / 2; reaches(middle) {
			closes = middle
		} else {
			opens = middle
		}
	}
	return closes
}

// Point returns a free point: mostly a corner of a cell or the middle of a side, where geometry is hardest.
func (m *Maze) Point(random *rand.Rand) orb.Point {
	for {
		p := orb.Point{random.Float64() * float64(m.Grid.Width), random.Float64() * float64(m.Grid.Height)}
		if steps := float64(random.IntN(3)); steps > 0 {
			p = orb.Point{math.Round(p[0]*steps) / steps, math.Round(p[1]*steps) / steps}
		}
		if m.Free(p) && !m.Pinched(p) {
			return p
		}
	}
}

// Motion returns a free straight motion no faster than top: its start, velocity and duration.
// Some stand still, last an instant or move at exactly that speed.
func (m *Maze) Motion(random *rand.Rand, top float64) (start, velocity orb.Point, duration float64) {
	start = m.Point(random)
	switch random.IntN(6) {
	case 0:
		return start, orb.Point{top / 2, 0}, 0
	case 1:
		return start, velocity, float64(random.IntN(20))
	}
	end := m.Point(random)
	for !m.Sees(start, end) {
		end = m.Point(random)
	}
	if end == start {
		return start, velocity, 3
	}
	duration = planar.Distance(start, end) / top / min(1, 0.1+random.Float64())
	return start, orb.Point{(end[0] - start[0]) / duration, (end[1] - start[1]) / duration}, duration
}

// Polygons returns the maze, with a border, as rectangles that abut, placed by a transform.
func (m *Maze) Polygons(place func(orb.Point) orb.Point) []orb.Polygon {
	var rectangles []orb.Polygon
	for y := -1.0; y <= float64(m.Grid.Height); y++ {
		for x := -1.0; x <= float64(m.Grid.Width); x++ {
			// A run of cells is one rectangle, so that corners also land along other rectangles' sides.
			from := x
			for x <= float64(m.Grid.Width) && m.blocked(x+0.5, y+0.5) {
				x++
			}
			if x > from {
				rectangles = append(rectangles, orb.Polygon{{
					place(orb.Point{from, y}), place(orb.Point{x, y}), place(orb.Point{x, y + 1}), place(orb.Point{from, y + 1}),
				}})
			}
		}
	}
	return rectangles
}
