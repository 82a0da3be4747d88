package sim

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/follow"
	"mtvg/internal/vec"
	"mtvg/planner"
)

var aisles = flag.Int("aisles", 6, "how many random fleets to send through an aisle")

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
		"to change places in a blind one":             {World: blind, Fleet: changePlaces},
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

// randomAisle returns two to four robots, each with two targets of its own, in and about an aisle.
func randomAisle(seed uint64) Scenario {
	rng := rand.New(rand.NewPCG(seed, 0))
	var taken []orb.Point
	place := func() orb.Point {
		for {
			p := orb.Point{-3 + 14*rng.Float64(), 0}
			if p[0] < -0.5 || p[0] > 8.5 {
				p[1] = 4*rng.Float64() - 2
			}
			if !slices.ContainsFunc(taken, func(q orb.Point) bool { return vec.Dist(p, q) < 0.7 }) {
				taken = append(taken, p)
				return p
			}
		}
	}
	s := Scenario{World: corridor(0.6 + 0.7*rng.Float64()), Fleet: team(place(), place(), place(), place())[:2+rng.IntN(3)]}
	for i := range s.Fleet {
		m := &s.Fleet[i]
		m.Robot = Robot{Drive: []string{follow.Differential, follow.Holonomic}[rng.IntN(2)], MaxSpeed: 0.6 + rng.Float64()}
		for j := range 2 {
			taken = nil
			at := place()
			s.Targets = append(s.Targets, post(fmt.Sprint(m.ID, "-", j), at[0], at[1], m.ID))
			s.Targets[len(s.Targets)-1].Dwell = float64(2 * rng.IntN(2))
		}
	}
	return s
}

func TestRandomFleetsNeverDeadlockInAnAisle(t *testing.T) {
	for seed := range uint64(*aisles) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			newCrew(t, randomAisle(seed)).finish(240)
		})
	}
}

// randomParking returns two to four robots that park in an aisle, blind or not, and each have a target in a room.
func randomParking(seed uint64) Scenario {
	rng := rand.New(rand.NewPCG(seed, 2))
	s, blind := Scenario{World: corridor(0.8)}, seed%2 == 0
	if blind {
		s.World = corridor(0.8, [4]float64{8, -3, 12, 3})
	}
	for i, slot := range rng.Perm(4)[:2+rng.IntN(3)] {
		m := team(make([]orb.Point, i+1)...)[i]
		m.Start, m.Finish = orb.Point{1 + 1.8*float64(slot), 0}, planner.Finish{Kind: planner.FinishAtStart}
		m.Robot = Robot{Drive: []string{follow.Differential, follow.Holonomic}[rng.IntN(2)], MaxSpeed: 0.6 + rng.Float64()}
		x := -1 - 2*rng.Float64()
		if !blind && rng.IntN(2) == 0 {
			x = 8 - x
		}
		s.Fleet, s.Targets = append(s.Fleet, m), append(s.Targets, post(m.ID+"'s", x, 4*rng.Float64()-2, m.ID))
	}
	return s
}
