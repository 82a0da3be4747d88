package main

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/files/scenario"
	"mtvg/internal/vec"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

func TestFilesMatchTheDemo(t *testing.T) {
	w, err := demo()
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range outputs {
		var want bytes.Buffer
		if err := render(&want, name, w); err != nil {
			t.Fatal(err)
		}
		got, err := os.ReadFile(filepath.Join("..", "..", name))
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(got, want.Bytes()) {
			t.Errorf("gazebo/%s differs from the demo's scenario; run go generate ./gazebo", name)
		}
	}
}

// Carts stop to turn, so their timing drifts. Only lanes that never meet keep them from jamming.
func TestEachCartHasALaneOfItsOwn(t *testing.T) {
	const step, spare = 0.05, 0.15 // metres
	w, err := demo()
	if err != nil {
		t.Fatal(err)
	}
	lane := func(c cart) orb.LineString { return append(orb.LineString{{c.X, c.Y}}, c.Waypoints...) }
	for i, c := range w.Carts {
		gap, way := math.Inf(1), lane(c)
		for k, to := range way[1:] {
			for f := 0.0; f < 1; f += step / vec.Dist(way[k], to) {
				p := vec.Lerp(way[k], to, f)
				for _, other := range w.Carts[:i] {
					gap = min(gap, planar.DistanceFrom(lane(other), p)-other.Radius)
				}
				for _, b := range slices.Concat(w.Walls, w.Pallets) {
					gap = min(gap, math.Hypot(max(math.Abs(p[0]-b.X)-b.Width/2, 0), max(math.Abs(p[1]-b.Y)-b.Height/2, 0)))
				}
			}
		}
		if gap -= c.Radius; gap < spare {
			t.Errorf("%s passes %.2f m from an obstacle or another cart's lane", c.Name, gap)
		}
	}
}

// writtenWalls reads the walls' collision shapes back from the text of a world.
func writtenWalls(t *testing.T, w world) []orb.Bound {
	t.Helper()
	var text bytes.Buffer
	if err := render(&text, "warehouse.sdf", w); err != nil {
		t.Fatal(err)
	}
	var sdf struct {
		Collisions []struct {
			Name string `xml:"name,attr"`
			Pose string `xml:"pose"`
			Size string `xml:"geometry>box>size"`
		} `xml:"world>model>link>collision"`
	}
	if err := xml.Unmarshal(text.Bytes(), &sdf); err != nil {
		t.Fatal(err)
	}
	var bounds []orb.Bound
	for _, c := range sdf.Collisions {
		if !strings.HasPrefix(c.Name, "wall") {
			continue
		}
		var x, y, width, height, ignored float64
		if _, err := fmt.Sscan(c.Size+" "+c.Pose, &width, &height, &ignored, &x, &y); err != nil {
			t.Fatal(err)
		}
		bounds = append(bounds, orb.Bound{Min: orb.Point{x - width/2, y - height/2}, Max: orb.Point{x + width/2, y + height/2}})
	}
	return bounds
}

func TestWallsCoverExactlyTheCellsThatAreNotFree(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		grid := &space.Grid{Width: 1 + random.IntN(9), Height: 1 + random.IntN(9), Resolution: 0.05, Origin: orb.Point{-3, 7}}
		for density := random.Float64(); len(grid.Cells) < grid.Width*grid.Height; {
			cell := space.Free
			if random.Float64() < density {
				cell = []space.Cell{space.Blocked, space.Unknown}[random.IntN(2)]
			}
			grid.Cells = append(grid.Cells, cell)
		}
		bounds := writtenWalls(t, world{Walls: walls(grid)})

		// Probe just inside each corner of each cell, and of those around the grid.
		for i := range 4 * (grid.Width + 2) * (grid.Height + 2) {
			x, y := i%(2*grid.Width+4), i/(2*grid.Width+4)
			p := grid.ToMetres(orb.Point{float64(x/2) - 0.99 + 0.98*float64(x%2), float64(y/2) - 0.99 + 0.98*float64(y%2)})
			got, want := 0, 0
			for _, b := range bounds {
				if b.Contains(p) {
					got++
				}
			}
			if cell, onGrid := grid.At(p); onGrid && cell != space.Free {
				want = 1
			}
			if got != want {
				t.Fatalf("%d walls cover %v, want %d, on %+v", got, p, want, grid)
			}
		}
	}
}

func trackThrough(id string, points ...orb.Point) scenario.Track {
	t := scenario.Track{ID: id}
	t.Radius = 0.3
	for i, p := range points {
		t.Samples = append(t.Samples, track.Sample{Time: 10 + 8*float64(i), Position: p})
	}
	return t
}

func TestCartDrivesTheFirstLap(t *testing.T) {
	a, b, c := orb.Point{1, 1}, orb.Point{1, 4}, orb.Point{5, 4}
	got, err := newCart(trackThrough("picker-1", a, b, c, a, b))
	want := cart{Name: "picker_1", X: 1, Y: 1, Yaw: math.Pi / 2, Radius: 0.3, Speed: 0.5, Waypoints: orb.LineString{b, c, a}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
	for _, bad := range []scenario.Track{
		trackThrough("once", a), trackThrough("still", a, a), trackThrough("away", a, b, c), trackThrough("a<b", a, b, a),
		{ID: "point", Samples: trackThrough("", a, b, a).Samples},
	} {
		if _, err := newCart(bad); err == nil {
			t.Errorf("the track %q was accepted", bad.ID)
		}
	}
}
