package follow

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

// guide drives on, with the guidance of a planner whose path has so many poses and whose targets stand.
func (r *rig) guide(until float64, poses int, g msg.Guidance, each func()) {
	r.Helper()
	for r.pose.Time < until {
		g.Frame, g.Time, g.PathPoses = "map", r.pose.Time, poses
		_ = r.SetGuidance(g.Time, g)
		if len(g.Next) > 0 {
			r.SetNextTarget(msg.NextTarget{ID: g.Next[0].Target, Time: g.Time, Position: g.Next[0].Position, MeetTime: g.Next[0].Time})
		}
		r.until(r.pose.Time + period)
		each()
	}
}

func TestTheControllerTakesOverForATargetWithAReachOrOneThatIsLeaving(t *testing.T) {
	at := orb.Point{4, 1}
	for name, c := range map[string]struct {
		next   msg.Rendezvous
		wall   bool
		status string
	}{
		"a point":        {msg.Rendezvous{Position: at}, false, "Following"},
		"a leaving one":  {msg.Rendezvous{Position: at, Latest: 20}, false, "alongside"},
		"a reach":        {msg.Rendezvous{Position: at, Reach: 0.8}, false, "alongside"},
		"behind a wall":  {msg.Rendezvous{Position: at, Reach: 0.8}, true, "Following"},
		"not open yet":   {msg.Rendezvous{Position: at, Reach: 0.8, Earliest: 30}, false, "Following"},
		"far from there": {msg.Rendezvous{Position: orb.Point{9, 1}, Reach: 0.8}, false, "Following"},
	} {
		r, m := newRig(t, Holonomic), hall(false)
		for y := 0; c.wall && y < 30; y++ {
			m.Data[y*100+25] = 100
		}
		_ = r.SetMap(m)
		r.follow([3]float64{10, 1, 1}, [3]float64{14, 1, 4})
		c.next.Target, c.next.Time, c.next.MeetingRadius = "a", 14, c.next.Reach+0.2
		if r.guide(10.2, 2, msg.Guidance{Next: []msg.Rendezvous{c.next}}, func() {}); !strings.Contains(r.status.Message, c.status) {
			t.Errorf("%s: %s", name, r.status.Message)
		}
	}
}

func TestItTurnsAsideForATargetInPassing(t *testing.T) {
	r, nearest := newRig(t, Holonomic), math.Inf(1)
	r.follow([3]float64{10, 1, 1}, [3]float64{14, 5, 1})
	g := msg.Guidance{
		Next:    []msg.Rendezvous{{Target: "a", Position: orb.Point{5.8, 1}, Time: 14, Reach: 0.8, MeetingRadius: 1}},
		Passing: []msg.Rendezvous{{Target: "b", Position: orb.Point{2.5, 2.4}, Reach: 0.8, MeetingRadius: 1}},
	}
	if r.guide(13, 2, g, func() { nearest = min(nearest, vec.Dist(r.pose.Position, g.Passing[0].Position)) }); nearest > 1 {
		t.Errorf("it passes at %.2f m", nearest)
	}
}

func TestWithoutAPathItGivesWayOnlyIfThePlannerLetsIt(t *testing.T) {
	for _, may := range []bool{false, true} {
		r := newRig(t, Holonomic)
		g := msg.Guidance{GiveWay: may, Bodies: []msg.Body{{Position: orb.Point{3, 1}, Velocity: orb.Point{-1, 0}, Radius: 0.25}}}
		r.guide(11.5, 0, g, func() { g.Bodies[0].Position[0] -= period })
		if moved := vec.Dist(r.pose.Position, orb.Point{1, 1}); moved > 0.3 != may {
			t.Errorf("it may: %t, and moves %.2f m", may, moved)
		}
	}
}

func TestItStopsForWhatTheScanShowsUnlessThatIsATrackedBody(t *testing.T) {
	for _, tracked := range []bool{false, true} {
		r, post := newRig(t, Holonomic), orb.Point{3, 1}
		r.params.UseScan = true
		r.follow([3]float64{10, 1, 1}, [3]float64{15, 5, 1})
		var g msg.Guidance
		if tracked {
			g.Bodies = []msg.Body{{Position: post, Radius: 0.25}}
		}
		look := func() {
			offset := vec.Sub(post, r.pose.Position)
			_ = r.SetScan(r.pose.Time, msg.Scan{Time: r.pose.Time, AngleMin: vec.Angle(offset), AngleIncrement: 1e-3, RangeMax: 9, Ranges: []float32{float32(vec.Len(offset)), float32(vec.Len(offset))}})
			if vec.Len(offset) < r.params.RobotRadius {
				t.Fatalf("it runs into the post, at %v", r.pose.Position)
			}
		}
		look()
		r.guide(16, 2, g, look)
		if u, _ := r.Unmapped(); len(u.Centres) == 0 != tracked {
			t.Errorf("tracked %t: it reports %v", tracked, u.Centres)
		}
	}
}

func TestItSlowsForABend(t *testing.T) {
	r := newRig(t, Holonomic)
	r.follow([3]float64{10, 1, 1}, [3]float64{14, 5, 1}, [3]float64{18, 5, 5})
	for r.pose.Position[0] < 4.6 {
		r.until(r.pose.Time + period)
	}
	if speed := math.Hypot(r.command.X, r.command.Y); speed > 0.9 {
		t.Errorf("it comes to the corner at %.2f m/s", speed)
	}
}

func TestOnceATargetIsMetTheRestOfTheWayToItIsDropped(t *testing.T) {
	r := newRig(t, Holonomic)
	r.follow([3]float64{10, 1, 1}, [3]float64{16, 5, 1}, [3]float64{22, 1, 1})
	r.until(14)
	r.SetNextTarget(msg.NextTarget{ID: "a", Time: 14, Position: orb.Point{5, 1}, MeetTime: 16})
	r.SetNextTarget(msg.NextTarget{ID: "b", Time: 14, Position: orb.Point{1, 1}, MeetTime: 22})
	for r.pose.Time < 18 {
		if r.until(r.pose.Time + period); r.pose.Position[0] > 4.7 {
			t.Fatalf("it goes on to %.2f", r.pose.Position)
		}
	}
}

func TestAHolonomicRobotLeadsATargetThatCrosses(t *testing.T) {
	r := newRig(t, Holonomic)
	r.follow([3]float64{10, 1, 1}, [3]float64{12, 2.4, 1})
	target := func() orb.Point { return orb.Point{2, 2 - 1.3*(r.pose.Time-10)/2} }
	for vec.Dist(r.pose.Position, target()) > 0.2 {
		r.SetNextTarget(msg.NextTarget{ID: "a", Time: r.pose.Time, Position: target(), Velocity: orb.Point{0, -0.65}, MeetTime: 12, CaptureRadius: 0.2})
		if r.until(r.pose.Time + period); r.pose.Time > 11.5 {
			t.Fatalf("it is at %.2f, and the target at %.2f", r.pose.Position, target())
		}
	}
}
