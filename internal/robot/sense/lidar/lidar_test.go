package lidar

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

// view is from the origin, all round, with a post 2 m away at an angle, if that is not NaN.
func view(time, post, direction float64) View {
	s := msg.Scan{Time: time, AngleMin: -direction * math.Pi, AngleIncrement: direction * math.Pi / 180, RangeMin: 0.1, RangeMax: 8}
	for i := range 360 {
		r := math.Inf(1)
		if math.Abs(vec.Wrap(s.AngleMin+float64(i)*s.AngleIncrement-post)) < 0.05 {
			r = 2
		}
		s.Ranges = append(s.Ranges, float32(r))
	}
	return View{Scan: s}
}

func TestWhatStandsIsRememberedUntilItIsSeenToBeGone(t *testing.T) {
	for _, c := range [][2]float64{{1, 1}, {1, -1}, {math.Pi, 1}} {
		var m Memory
		mapped := false
		see := func(v View) bool { return m.Update(v, v.Points(5), func(orb.Point) bool { return mapped }) }
		if see(view(1, c[0], c[1])) || len(m.Cells()) > 0 {
			t.Fatal("one hit is taken to stand")
		}
		see(view(1.2, c[0], c[1]))
		if !see(view(1.4, c[0], c[1])) || vec.Dist(m.Cells()[0], vec.Rotate(orb.Point{2, 0}, c[0])) > 0.15 {
			t.Fatalf("got %v", m.Cells())
		}
		hidden := view(9, c[0], c[1])
		hidden.Ranges = slices.Repeat([]float32{1}, 360)
		if mapped = true; see(hidden) || len(m.Cells()) == 0 {
			t.Fatal("what is hidden is forgotten, or what is mapped is kept")
		}
		if !see(view(10, math.NaN(), c[1])) || len(m.Cells()) > 0 {
			t.Fatalf("%v stay", m.Cells())
		}
	}
}

func TestWhatMovesIsNotRemembered(t *testing.T) {
	var m Memory
	for i := range 30 {
		v := view(float64(i)/10, float64(i)/20, 1)
		if m.Update(v, v.Points(5), func(orb.Point) bool { return false }) {
			t.Fatalf("got %v", m.Cells())
		}
	}
}

func TestWhatEachRangeMeans(t *testing.T) {
	inf := float32(math.Inf(1))
	v := View{Scan: msg.Scan{AngleIncrement: math.Pi / 2, RangeMin: 0.1, RangeMax: 8, Ranges: []float32{2, -inf, inf - inf, inf, 0, 8, 0.05}}}
	if got := v.Points(9); len(got) != 2 || got[0] != (orb.Point{2, 0}) || vec.Dist(got[1], orb.Point{0, 0.1}) > 1e-9 {
		t.Errorf("got %v", got)
	}
}
