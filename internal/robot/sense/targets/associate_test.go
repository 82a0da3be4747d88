package targets

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
)

// scene feeds a Set at 10 Hz with noisy reports.
type scene struct {
	Set
	time float64
	rng  *rand.Rand
}

func newScene() *scene { return &scene{rng: rand.New(rand.NewPCG(1, 2))} }

func (s *scene) run(seconds float64, see func(time float64) []Report) {
	for range int(10 * seconds) {
		s.time += 0.1
		reports := see(s.time)
		for i := range reports {
			reports[i].Position = vec.Step(reports[i].Position, orb.Point{s.rng.NormFloat64(), s.rng.NormFloat64()}, 0.03)
		}
		_ = s.Add("", maxSpeed, reports...)
		s.Expire(s.time, 1)
		s.All()
	}
}

func (s *scene) want(t *testing.T, places map[string]orb.Point) {
	t.Helper()
	for _, target := range s.All() {
		if at, ok := places[target.ID]; !ok || vec.Dist(at, target.Motion.At(s.time)) > 0.1 {
			t.Errorf("%s is at %.2f; want %v", target.ID, target.Motion.At(s.time), places)
		}
	}
	if len(s.All()) != len(places) {
		t.Errorf("%d targets, want %v", len(s.All()), places)
	}
}

func TestANewIdJoinsTheTrackThatItContinues(t *testing.T) {
	s := newScene()
	s.run(10, func(time float64) []Report {
		return []Report{report(fmt.Sprint("a", int(time/2)), time, 1.4*time, 0), report(fmt.Sprint("b", int(time/2)), time, 1.4*time, 0.6)}
	})
	s.want(t, map[string]orb.Point{"a0": {14, 0}, "b0": {14, 0.6}})
	if named, _ := s.Named("b4"); named.ID != "b0" || len(s.Reused()) > 0 {
		t.Errorf("the tracker's b4 is %q", named.ID)
	}
}

func TestSwappedIdsStayWithTheirThings(t *testing.T) {
	for _, apart := range []float64{0.7, 4.9} {
		s, ids := newScene(), [2]string{"a", "b"}
		see := func(time float64) []Report {
			return []Report{report(ids[0], time, 0, 0), report(ids[1], time, apart, 0)}
		}
		s.run(2, see)
		ids = [2]string{"b", "a"}
		for range 10 {
			s.run(0.1, see)
			s.want(t, map[string]orb.Point{"a": {}, "b": {apart, 0}})
		}
	}
}

func TestAnIdThatPassesToAnotherThingIsReportedOnce(t *testing.T) {
	for _, gap := range []float64{0, 1.5} {
		s := newScene()
		s.run(2, func(time float64) []Report { return []Report{report("a", time, 0, 0)} })
		s.run(gap, func(float64) []Report { return nil })
		// A step that max_target_speed allows, and the thing's own speed does not.
		s.run(2, func(time float64) []Report { return []Report{report("a", time, 1.9+3*gap, 0)} })
		s.want(t, map[string]orb.Point{"a": {1.9 + 3*gap, 0}})
		if first, second := s.Reused(), s.Reused(); !slices.Equal(first, []string{"a"}) || second != nil {
			t.Errorf("after %g s: reused %q, then %q", gap, first, second)
		}
	}
}

func TestANewcomerBesideATrackGetsItsOwn(t *testing.T) {
	var s Set
	for i := range 20 {
		time := float64(i) / 10
		if i >= 10 { // in a message of its own, and first
			_ = s.Add("", maxSpeed, report("b", time, 0.2, 0))
		}
		_ = s.Add("", maxSpeed, report("a", time, 0, 0))
	}
	(&scene{Set: s}).want(t, map[string]orb.Point{"a": {}, "b": {0.2, 0}})
}

func TestSourcesDoNotShareTracks(t *testing.T) {
	var s Set
	_ = s.Add("one", maxSpeed, report("a", 1, 0, 0))
	_ = s.Add("two", maxSpeed, report("b", 1.1, 0, 0))
	if len(s.All()) != 2 {
		t.Errorf("got %+v", s.All())
	}
}

func TestAStandingThingIsKnownAgainAfterAWhileOutOfView(t *testing.T) {
	s := newScene()
	s.run(2, func(time float64) []Report { return []Report{report("a", time, 3, 3)} })
	s.run(20, func(float64) []Report { return nil })
	s.want(t, nil)
	s.run(1, func(time float64) []Report { return []Report{report("z", time, 3, 3)} })
	s.want(t, map[string]orb.Point{"a": {3, 3}})
	s.run(20, func(float64) []Report { return nil })
	s.run(1, func(time float64) []Report { return []Report{report("another", time, 3.7, 3)} })
	s.want(t, map[string]orb.Point{"another": {3.7, 3}})
}

func TestTheDoubtFollowsEachTracksOwnErrors(t *testing.T) {
	s := newScene()
	s.run(8, func(time float64) []Report {
		return []Report{report("steady", time, time, 0), report("weaving", time, time, 5+0.4*math.Sin(2*time))}
	})
	if steady, weaving := s.All()[0].VelocityError, s.All()[1].VelocityError; steady > 0.12 || weaving < 0.4 {
		t.Errorf("steady %.2f m/s, weaving %.2f m/s", steady, weaving)
	}
}

func TestLostTracksAreForgotten(t *testing.T) {
	var s Set
	for i := range 3 * maxLost {
		time := float64(i) / 100
		_ = s.Add("", maxSpeed, report(fmt.Sprint(i), time, 5*float64(i), 0))
		s.Expire(time, 0.001)
	}
	if len(s.tracks) > maxLost+1 || len(s.labelled) > maxLost+1 {
		t.Errorf("%d tracks and %d ids", len(s.tracks), len(s.labelled))
	}
	if s.Expire(1000, 1); len(s.tracks)+len(s.labelled) > 0 {
		t.Errorf("%d tracks stay", len(s.tracks))
	}
}

func TestANewcomerWhereALostTrackIsExpectedIsToldFromItByItsMotion(t *testing.T) {
	for _, c := range []struct {
		before, gap, after float64 // speeds, and the time between
		another            bool
	}{{1.4, 1.2, 1.2, false}, {1.4, 1.2, -1.4, true}, {1.4, 1.2, 0, true}, {0, 20, 0, false}, {0, 20, 1, true}} {
		s := newScene()
		s.run(2, func(time float64) []Report { return []Report{report("a", time, c.before*time, 0)} })
		s.run(c.gap, func(float64) []Report { return nil })
		back := s.time + 0.1
		s.run(1, func(time float64) []Report { return []Report{report("b", time, c.before*back+c.after*(time-back), 0)} })
		all, reused := s.All(), s.Reused()
		if len(all) != 1 || slices.Equal(reused, []string{"a"}) != c.another || math.Abs(all[0].Motion.Velocity[0]-c.after) > 0.2 || c.another && all[0].Age > 1 {
			t.Errorf("%+v: got %+v, and reused %q", c, all, reused)
		}
	}
}
