package node

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/occupancy"
	"mtvg/internal/vec"
)

// rig is an inline Node with a perfect robot and tracker, and all that the node has published.
type rig struct {
	*testing.T
	*Node
	time     float64
	at       orb.Point                          // the robot
	drives   bool                               // whether it follows the tour
	movers   map[string]func(float64) orb.Point // the targets
	tours    []msg.Tour
	leg      msg.Path
	next     msg.NextTarget
	meetings []string
	ends     []msg.MissionEnd
	logged   []string
}

// room returns an empty map of 20 x 10 m, with each box (x0, y0, x1, y1, in metres) set to a value.
func room(value int8, boxes ...[4]float64) occupancy.Map {
	m := occupancy.Map{Frame: "map", Width: 200, Height: 100, Resolution: 0.1, Data: make([]int8, 200*100)}
	for _, b := range boxes {
		for y := math.Round(10 * b[1]); y < math.Round(10*b[3]); y++ {
			for x := math.Round(10 * b[0]); x < math.Round(10*b[2]); x++ {
				m.Data[int(y)*200+int(x)] = value
			}
		}
	}
	return m
}

// bare returns a rig that has been given nothing yet.
func bare(t *testing.T, changes ...func(*Params, *Options)) *rig {
	t.Helper()
	r := &rig{T: t, time: 100, at: orb.Point{2, 5}, movers: map[string]func(float64) orb.Point{}}
	p := DefaultParams()
	p.MaxSpeed, p.Work = 1, 20_000
	o := Options{Inline: true, Outputs: Outputs{
		Tour:       func(tour msg.Tour) { r.tours = append(r.tours, tour) },
		NextLeg:    func(leg msg.Path) { r.leg = leg },
		NextTarget: func(next msg.NextTarget) { r.next = next },
		Meeting:    func(m msg.Meeting) { r.meetings = append(r.meetings, m.Target) },
		MissionEnd: func(e msg.MissionEnd) { r.ends = append(r.ends, e) },
		Log:        func(_ msg.Level, line string) { r.logged = append(r.logged, line) },
	}}
	for _, change := range changes {
		change(&p, &o)
	}
	var err error
	if r.Node, err = New(p, o); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.Close)
	return r
}

// ready returns a rig with an empty room, and a target "a" that stands at (12, 5).
func ready(t *testing.T, changes ...func(*Params, *Options)) *rig {
	t.Helper()
	r := bare(t, changes...)
	r.SetMap(r.time, room(0))
	r.add("a", 12, 5, 0, 0)
	r.run(1)
	return r
}

// add puts a target at (x, y) now, with a velocity.
func (r *rig) add(id string, x, y, vx, vy float64) {
	since := r.time
	r.movers[id] = func(t float64) orb.Point { return orb.Point{x + vx*(t-since), y + vy*(t-since)} }
}

func (r *rig) run(seconds float64) {
	for range int(math.Round(10 * seconds)) {
		r.time += 0.1
		if r.drives && len(r.last().Plan.Trajectory) > 0 {
			r.at = new(r.last().Plan).At(r.time)
		}
		r.SetOdometry(r.time, msg.Pose{Time: r.time, Position: r.at}.Stamped("", ""))
		for id, at := range r.movers {
			r.Observe(r.time, "targets", msg.Observation{ID: id, Time: r.time, Position: msg.Lift(at(r.time))})
		}
		r.Tick(r.time)
	}
}

func (r *rig) last() msg.Tour {
	if len(r.tours) == 0 {
		return msg.Tour{}
	}
	return r.tours[len(r.tours)-1]
}

// plan makes a request, and checks that it gets one reply, with a code and some words.
func (r *rig) plan(request msg.Request, code msg.Code, words string) msg.Tour {
	r.Helper()
	var replies []msg.Tour
	r.Plan(r.time, request, func(t msg.Tour) { replies = append(replies, t) })
	if len(replies) != 1 {
		r.Fatalf("%d replies", len(replies))
	}
	if t := replies[0]; t.Code != code || !strings.Contains(t.Message, words) {
		r.Fatalf("got %s: %s\nwant %s, with %q", t.Code, t.Message, code, words)
	}
	if published := len(r.last().Path.Poses); (code == msg.OK) != (published > 0) || (code == msg.OK) != (len(r.leg.Poses) > 0) {
		r.Fatalf("after %s, the path has %d poses and the leg %d", code, published, len(r.leg.Poses))
	}
	return replies[0]
}

// wantReport checks that a part's diagnostic warns, with some words.
func (r *rig) wantReport(part, words string) {
	r.Helper()
	all := r.Diagnostics(r.time)
	d := all[slices.IndexFunc(all, func(d msg.Diagnostic) bool { return d.Name == part })]
	if text := fmt.Sprint(d.Message, d.Values); d.Level == msg.Info || !strings.Contains(text, words) {
		r.Errorf("got %+v, want a warning with %q", d, words)
	}
}

func (r *rig) wantNear(what string, got, want orb.Point) {
	r.Helper()
	if !(vec.Dist(got, want) < 1e-3) {
		r.Errorf("%s is %v, want %v", what, got, want)
	}
}

// caused reports whether any tour from an index on was planned for this cause.
func (r *rig) caused(from int, cause string) bool {
	return slices.ContainsFunc(r.tours[from:], func(t msg.Tour) bool { return t.Cause == cause })
}
