package follow

import (
	"math"
	"strconv"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
)

func TestEntrancesAreWhereBodiesHaveComeIntoView(t *testing.T) {
	var e entrances
	time := 1.0
	see := func(seconds float64, bodies ...msg.Body) {
		for range int(2 * seconds) {
			time += 0.5
			e.watch(msg.Guidance{Frame: "map", Time: time, Bodies: bodies})
		}
	}
	at := func(id string, x float64) msg.Body { return msg.Body{ID: id, Position: orb.Point{x, 0}} }
	see(0.5)
	see(1, at("first", 5))
	see(1)
	see(1, at("a", 1), at("b", 2), at("c", 3)) // the tracker is back
	see(1, at("a", 1), msg.Body{ID: "robot", Braking: 1})
	time += 5 // the planner was silent
	see(1, at("a", 1), at("d", 4))
	if near := e.near(orb.Point{}, 99); len(near) > 0 {
		t.Errorf("nobody has come in, and it knows %v", near)
	}

	for i := range 200 {
		see(5, at(strconv.Itoa(i), 10+0.2*float64(i%2)))
	}
	if near := e.near(orb.Point{8, 0}, 3); len(near) != 1 || math.Abs(near[0].Rate-0.19) > 0.02 || math.Abs(near[0].Position[0]-10.1) > 0.02 {
		t.Errorf("one comes in every 5 s, and it knows %v", near)
	}
	if see(1500); len(e.near(orb.Point{}, 3)) > 0 || e.near(orb.Point{8, 0}, 3)[0].Rate > 0.002 {
		t.Errorf("long after the last, it knows %v", e.places)
	}
	if e.watch(msg.Guidance{Frame: "other", Time: time}); len(e.places) > 0 {
		t.Errorf("in another frame, it knows %v", e.places)
	}
}
