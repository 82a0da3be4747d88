package peers

import (
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
)

// aisle returns two rooms that only an aisle for one robot joins, from x = 0 to 8 along y = 0.
func aisle(t *testing.T) *space.Space {
	w := space.World{Radius: 0.25}
	for _, b := range [][4]float64{{0, 0.4, 8, 3}, {0, -3, 8, -0.4}, {-5, 3, 13, 4}, {-5, -4, 13, -3}, {-5, -3, -4, 3}, {12, -3, 13, 3}} {
		w.Obstacles = append(w.Obstacles, orb.Bound{Min: orb.Point{b[0], b[1]}, Max: orb.Point{b[2], b[3]}}.ToPolygon())
	}
	free, err := space.Prepare(t.Context(), w)
	if err != nil {
		t.Fatal(err)
	}
	return free
}

// driving returns a robot on a route along y = 0.
func driving(id string, precedence int32, xs ...float64) msg.RobotStatus {
	s := msg.RobotStatus{
		Time: 100, Robot: id, State: msg.RobotWorking, Position: orb.Point{xs[0], 0}, Radius: 0.25, MaxSpeed: 1,
		Precedence: precedence, Finish: planner.Finish{Kind: planner.FinishAnywhere},
	}
	for _, x := range xs {
		s.Route = append(s.Route, orb.Point{x, 0})
	}
	return s
}

// refugeOf updates a Way, and returns its refuge and the status that it would send.
func refugeOf(w *Way, self, other msg.RobotStatus, free *space.Space) (orb.Point, msg.RobotStatus) {
	w.Update(&self, []Peer{{RobotStatus: other}}, free)
	at, _ := w.Refuge()
	return at, self
}

func TestARobotIsNotPushedToWhereAnotherThatParksWouldShutItOut(t *testing.T) {
	free, self := aisle(t), driving("r2", Precedence(Resting, 1), 3)
	other := driving("r1", Precedence(Driving, 0)-2, 1, 6) // which has its precedence from the head of a queue
	other.Finish = planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{6, 0}}
	if at, sent := refugeOf(&Way{}, self, other, free); at[0] < 8 || sent.YieldsTo != "r1" {
		t.Errorf("with no finish it goes to %.2f, for %q", at, sent.YieldsTo)
	}
	self.Finish = planner.Finish{Kind: planner.FinishAtPoint, Point: self.Position}
	if at, sent := refugeOf(&Way{}, self, other, free); at[0] > 0 || sent.YieldsTo != "" || sent.Precedence <= Precedence(Driving, 0)+2 {
		t.Errorf("with one it goes to %.2f, and sends %+v", at, sent)
	}
}

func TestARobotThatRestsInTheOpenMakesWayOnlyForATourThatWaitsForIt(t *testing.T) {
	free, self := aisle(t), driving("r2", Precedence(Resting, 1), 10)
	self.Standing = 2
	for from, want := range map[float64]string{7: "r1", 5: ""} { // from farther off, it will yet plan its way round
		if _, sent := refugeOf(&Way{}, self, driving("r1", Precedence(Driving, 0), from, 10), free); sent.YieldsTo != want {
			t.Errorf("from %g it yields to %q", from, sent.YieldsTo)
		}
	}
}

func TestARefugeThatHasFailedTwiceIsNotTriedAgain(t *testing.T) {
	var w Way
	var refuges []orb.Point
	free, self := aisle(t), driving("r2", Precedence(Resting, 1), 6)
	for range 3 {
		at, _ := refugeOf(&w, self, driving("r1", Precedence(Driving, 0), 3, 7), free)
		refuges = append(refuges, at)
		self.Time += 2
		refugeOf(&w, self, driving("r1", Precedence(Resting, 0), 3), free)
	}
	if refuges[0] != refuges[1] || vec.Dist(refuges[1], refuges[2]) < 1 {
		t.Errorf("the refuges are %.2f", refuges)
	}
}

func TestARobotThatDoesNotGetOnTowardsItsRefugeTriesAnotherWay(t *testing.T) {
	var w Way
	free, self, other := aisle(t), driving("r2", Precedence(Resting, 1), 10), driving("r1", Precedence(Driving, 0), 9, 11.5)
	self.Standing, other.Standing = 60, 2
	first, _ := refugeOf(&w, self, other, free)
	self.Route, self.Time = append(self.Route, first), 102
	soon, _ := refugeOf(&w, self, other, free)
	self.Time = 105
	if later, _ := refugeOf(&w, self, other, free); first == (orb.Point{}) || soon != first || later[1]*first[1] >= 0 {
		t.Errorf("the refuges are %.2f, %.2f and %.2f", first, soon, later)
	}
}

func TestARobotOnTheMapIsAsWideAsAFollowerTakesIt(t *testing.T) {
	dead := Peer{Silent: true, RobotStatus: msg.RobotStatus{Radius: 0.25, PositionError: 0.02, Standing: 1}}
	if discs := Settled([]Peer{dead}, nil, 9); len(discs) != 1 || discs[0].Radius < 0.33 {
		t.Errorf("got %+v", discs)
	}
}
