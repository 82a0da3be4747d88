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

var aisles = flag.Int("aisles", 4, "how many random fleets of each kind to send through an aisle")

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
		m.Robot = Robot{Drive: anyDrive(rng), MaxSpeed: 0.6 + rng.Float64()}
		s.Targets = append(s.Targets, ownPosts(m.ID, rng, func() orb.Point {
			taken = nil
			return place()
		})...)
	}
	return s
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
		m.Robot = Robot{Drive: anyDrive(rng), MaxSpeed: 0.6 + rng.Float64()}
		x := -1 - 2*rng.Float64()
		if !blind && rng.IntN(2) == 0 {
			x = 8 - x
		}
		s.Fleet, s.Targets = append(s.Fleet, m), append(s.Targets, post(m.ID+"'s", x, 4*rng.Float64()-2, m.ID))
	}
	return s
}

// randomSite returns two to five unlike robots, some of which return to their starts, and a third of the time with noisy poses.
// Their aisle is plain, or blind, or has a blind branch, or has another beside it.
func randomSite(seed uint64) Scenario {
	const plain, blind, branched, doubled = 0, 1, 2, 3
	rng, s, kind := rand.New(rand.NewPCG(seed, 1)), Scenario{}, seed%4
	half := 0.35 + rng.Float64()/2
	if rng.IntN(3) == 0 {
		s.Sensing.PoseNoise, half = 0.02, half+0.1
	}
	s.World = corridor(2 * half)
	switch rest := s.World.Obstacles[1:]; kind { // all but the block to the north
	case plain:
	case blind:
		s.World = corridor(2*half, [4]float64{8, -3, 12, 3})
	case branched:
		s.World.Obstacles = append(rest, blocks([4]float64{0, half, 4 - half, 3}, [4]float64{4 + half, half, 8, 3}).Obstacles...)
	case doubled:
		s.World.Obstacles = append(rest, blocks([4]float64{0, half, 8, 2 - half}, [4]float64{0, 2 + half, 8, 3}).Obstacles...)
	}
	place := func() orb.Point {
		for {
			p := orb.Point{-3 + 14*rng.Float64(), float64(rng.IntN(2)) * (4*rng.Float64() - 2)}
			if s.World.Clearance(p, p, 1) >= half-0.01 {
				return p
			}
		}
	}
	var starts []orb.Point
	for robots := 2 + rng.IntN(4); len(starts) < robots; {
		if p := place(); !slices.ContainsFunc(starts, func(q orb.Point) bool { return vec.Dist(p, q) < 0.9 }) {
			starts = append(starts, p)
		}
	}
	s.Fleet = team(starts...)
	for i := range s.Fleet {
		m := &s.Fleet[i]
		m.Radius = 0.15 + 0.15*rng.Float64()
		m.Robot = Robot{Drive: anyDrive(rng), MaxSpeed: 0.5 + 1.2*rng.Float64(), MaxAccel: 0.5 + 1.5*rng.Float64()}
		if rng.IntN(2) == 0 {
			m.Finish.Kind = planner.FinishAtStart
		}
		s.Targets = append(s.Targets, ownPosts(m.ID, rng, place)...)
	}
	return s
}

func anyDrive(rng *rand.Rand) string {
	return []string{follow.Differential, follow.Holonomic}[rng.IntN(2)]
}

// ownPosts returns two targets that only one robot may meet, with or without a dwell.
func ownPosts(robot string, rng *rand.Rand, place func() orb.Point) (posts []planner.Target) {
	for i := range 2 {
		at := place()
		posts = append(posts, post(fmt.Sprint(robot, "-", i), at[0], at[1], robot))
		posts[i].Dwell = float64(2 * rng.IntN(2))
	}
	return posts
}

func TestRandomFleetsNeverDeadlockInAnAisle(t *testing.T) {
	for name, scene := range map[string]func(uint64) Scenario{"alike": randomAisle, "parking": randomParking, "unlike": randomSite} {
		for seed := range uint64(*aisles) {
			t.Run(fmt.Sprint(name, "-", seed), func(t *testing.T) {
				t.Parallel()
				newCrew(t, scene(seed)).finish(400)
			})
		}
	}
}
