package targets

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/track"
)

const maxSpeed = 10

func report(id string, time, x, y float64) Report {
	return Report{ID: id, Sample: track.Sample{Time: time, Position: orb.Point{x, y}}}
}

func wantMotion(t *testing.T, s *Set, position, velocity orb.Point) {
	t.Helper()
	all := s.All()
	if len(all) != 1 || vec.Dist(all[0].Motion.Position, position) > 1e-6 || vec.Dist(all[0].Motion.Velocity, velocity) > 1e-6 {
		t.Errorf("got %+v, want %v and %v", all, position, velocity)
	}
}

func TestReportsOutOfOrderOrRepeated(t *testing.T) {
	var s Set
	rng := rand.New(rand.NewPCG(1, 2))
	for _, i := range slices.Concat(rng.Perm(21), rng.Perm(21)) {
		if err := s.Add("", maxSpeed, report("a", float64(i)/10, float64(i)/20, 0)); err != nil {
			t.Fatal(err)
		}
	}
	wantMotion(t, &s, orb.Point{1, 0}, orb.Point{0.5, 0})
}

func TestAnIdThatJumps(t *testing.T) {
	var s Set
	var errs []error
	add := func(from, to int, y float64) {
		for i := from; i <= to; i++ {
			if err := s.Add("", maxSpeed, report("a", float64(i)/10, float64(i)/10, y)); err != nil {
				errs = append(errs, err)
			}
		}
	}
	add(0, 10, 0)
	add(11, 12, 30) // two strays are not yet believed
	wantMotion(t, &s, orb.Point{1, 0}, orb.Point{1, 0})
	add(13, 14, 0)
	add(15, 17, 30)
	wantMotion(t, &s, orb.Point{1.7, 30}, orb.Point{1, 0})
	if len(errs) != 1 || !strings.Contains(errs[0].Error(), `"a" has jumped 30.0 m`) {
		t.Errorf("got %v", errs)
	}
}

func TestAReusedIdStartsAnew(t *testing.T) {
	var s Set
	_ = s.Add("", maxSpeed, report("a", 1, 0, 0))
	if s.Expire(2.9, 2); len(s.All()) != 1 {
		t.Error("expired early")
	}
	s.Expire(3.1, 2)
	_ = s.Add("", maxSpeed, report("a", 4, 9, 9))
	wantMotion(t, &s, orb.Point{9, 9}, orb.Point{})
}

func TestMemoryIsBounded(t *testing.T) {
	var s Set
	for i := range 20_000 {
		_ = s.Add("", maxSpeed, report("a", float64(i)/1000, float64(i)/1000, 0))
	}
	wantMotion(t, &s, orb.Point{19.999, 0}, orb.Point{1, 0})
	if n := len(s.tracks["a"].samples); n > 250 {
		t.Errorf("%d samples", n)
	}
	var err error
	for i := range planner.MaxTargets {
		err = s.Add("", maxSpeed, report(fmt.Sprint(i), 20, 0, 0))
	}
	if err == nil || len(s.All()) != planner.MaxTargets {
		t.Errorf("%d targets, and %v", len(s.All()), err)
	}
}

func TestRestrict(t *testing.T) {
	east := orb.Point{1, 0}
	got := Terms{Open: []Span{{-5, -1}, {2, 3}, {10, math.Inf(1)}}}.Restrict([]planner.Window{{End: 10, Velocity: east}})
	want := []planner.Window{{Start: 2, End: 3, Position: orb.Point{2, 0}, Velocity: east}, {Start: 10, End: 10, Position: orb.Point{10, 0}, Velocity: east}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
