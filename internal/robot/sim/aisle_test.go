package sim

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/follow"
	"mtvg/internal/robot/msg"
	"mtvg/planner"
)

func TestRobotsPassEachOtherInAnAisle(t *testing.T) {
	swap := []planner.Target{post("east", 11, 0, "r1"), post("west", -3, 0, "r2")}
	blind := corridor(0.8, [4]float64{8, -3, 12, 3})
	changePlaces := team(orb.Point{7.4, 0}, orb.Point{4, 0})
	for i := range changePlaces {
		changePlaces[i].Finish = planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{5 + float64(i), 0}}
	}
	for name, s := range map[string]Scenario{
		"from the rooms":      {World: corridor(0.8), Fleet: team(orb.Point{-2, 1}, orb.Point{10, -1}), Targets: swap},
		"from inside":         {World: corridor(0.6), Fleet: team(orb.Point{3, 0}, orb.Point{4, 0}), Targets: swap},
		"just wide enough":    {World: corridor(1.05), Fleet: team(orb.Point{1, 0}, orb.Point{7, 0}), Targets: swap},
		"past one that rests": {World: corridor(0.8), Fleet: team(orb.Point{4, 0}, orb.Point{10, 0}), Targets: swap[1:]},
		"against two": {
			World: corridor(0.8), Fleet: team(orb.Point{1, 0}, orb.Point{6, 0}, orb.Point{4, 0}), Targets: append(swap[:2:2], post("also west", -3, 2, "r3")),
		},
		"into a blind one, past one that is cornered": {World: blind, Fleet: team(orb.Point{2, 0}, orb.Point{7.3, 0}), Targets: []planner.Target{post("end", 7.5, 0, "r1"), swap[1]}},
		"into a blind one, past two of which one is cornered": {
			World: blind, Fleet: team(orb.Point{2, 0}, orb.Point{6, 0}, orb.Point{7.3, 0}), Targets: []planner.Target{post("end", 7.5, 0, "r1")},
		},
		"to change places in a blind one": {World: blind, Fleet: changePlaces},
	} {
		for _, drive := range []string{follow.Differential, follow.Holonomic} {
			t.Run(name+", "+drive, func(t *testing.T) {
				s.Fleet = slices.Clone(s.Fleet)
				for i := range s.Fleet {
					s.Fleet[i].Robot.Drive = drive
				}
				c := newCrew(t, s)
				c.run(1)
				c.coordinator = nil // which has no part in it
				c.finish(90)
			})
		}
	}
}

// homeward returns robots that have nothing to do but go from their starts to finishes along the aisle.
func homeward(finishes []float64, starts ...orb.Point) []Member {
	fleet := team(starts...)
	for i, x := range finishes {
		fleet[i].Finish = planner.Finish{Kind: planner.FinishAtPoint, Point: orb.Point{x, 0}}
	}
	return fleet
}

func TestRobotsParkInAnAisleWithoutPushingEachOtherToAndFro(t *testing.T) {
	for name, c := range map[string]struct {
		fleet   []Member
		targets []planner.Target
		seconds float64
	}{
		"the deepest first":          {homeward([]float64{2, 4, 6}, orb.Point{-1, 0}, orb.Point{-2, 1}, orb.Point{-3, -1}), nil, 22},
		"two that must change ends":  {homeward([]float64{6, 2}, orb.Point{3, 0}, orb.Point{5, 0}), nil, 32},
		"after one that has to work": {homeward([]float64{2}, orb.Point{9, 1}, orb.Point{-1, 0}), []planner.Target{post("a", 11, -1, "r2")}, 24},
	} {
		t.Run(name, func(t *testing.T) {
			newCrew(t, Scenario{World: corridor(0.8), Fleet: c.fleet, Targets: c.targets}).finish(c.seconds)
		})
	}
}

func TestARobotThatWasStuckInTheOnlyAisleFindsThatItIsFreeWithoutATarget(t *testing.T) {
	c := newCrew(t, Scenario{World: corridor(0.8), Fleet: team(orb.Point{-1, 0}, orb.Point{4, 0}), Targets: []planner.Target{post("a", 11, 0, "r1")}})
	c.held[1] = true
	c.within(30, "r1 to find its way closed", func() bool { return len(c.states["r1"].Declined) > 0 })
	c.run(3)
	c.held[1] = false
	c.finish(30)
}

func TestARobotWaitsForOneThatDwellsInAnAisleWhichThenLeavesByTheFarEnd(t *testing.T) {
	s := Scenario{World: corridor(0.8), Fleet: team(orb.Point{4, 0}, orb.Point{0.5, 0}), Targets: []planner.Target{post("a", 4, 0, "r1"), post("b", 11, 0, "r2")}}
	s.Targets[0].Dwell = 8
	c := newCrew(t, s)
	c.within(9, "the dwell, unbroken", func() bool {
		if c.distance(0, s.Fleet[0].Start) > 0.15 {
			t.Fatal(c.describe())
		}
		return len(c.metBy(0)) > 0
	})
	c.finish(12)
}

func TestARobotWhoseTourKeepsWaitingForAnotherIsNotStuck(t *testing.T) {
	for _, x := range []float64{0.8, 1.15, 1.5} {
		s := Scenario{World: corridor(0.8), Fleet: team(orb.Point{x, 0}, orb.Point{-2.2, 0.15}), Targets: []planner.Target{post("a", x, 0, "r1"), post("b", 11, 0, "r2")}}
		s.Targets[0].Dwell, s.Fleet[1].Robot.MaxSpeed = 8, 0.8
		for c := newCrew(t, s); len(c.metBy(0)) == 0 && c.site[0].elapsed < 10; c.tick() {
			if c.states["r2"].State == msg.RobotStuck {
				t.Fatal(c.describe())
			}
		}
	}
}

func TestARobotMakesWayForOneThatParksThoughTheBlindEndOfTheAisleIsTaken(t *testing.T) {
	fleet := homeward([]float64{1.4, 3.3}, orb.Point{5.5, 0}, orb.Point{3.3, 0}, orb.Point{7.3, 0})
	newCrew(t, Scenario{World: corridor(0.8, [4]float64{8, -3, 12, 3}), Fleet: fleet}).finish(60)
}
