package sim

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
)

// crew is a fleet that a test steps. It fails as soon as a robot touches a wall, a body or another robot.
type crew struct {
	*testing.T
	*fleetLoop
	held   map[int]bool // robots whose base does not obey
	mute   map[int]bool // robots whom nobody hears
	last   msg.Shares
	states map[string]msg.RobotStatus
}

func newCrew(t *testing.T, s Scenario) *crew {
	t.Helper()
	f, err := newFleetLoop(s, Settings{Seed: 1, Noise: DefaultNoise})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(f.close)
	return &crew{T: t, fleetLoop: f, held: map[int]bool{}, mute: map[int]bool{}, states: map[string]msg.RobotStatus{}}
}

func (c *crew) tick() {
	c.Helper()
	commands, err := c.decide()
	if err != nil {
		c.Fatal(err)
	}
	for i, w := range c.site {
		if c.held[i] {
			commands[i] = msg.Command{}
		}
		if c.mute[i] {
			c.statuses = slices.DeleteFunc(c.statuses, func(s msg.RobotStatus) bool { return s.Robot == w.ID() })
		}
	}
	c.site.Step(commands, ControlPeriod)
	for _, s := range c.shares {
		c.last = s
	}
	for _, s := range c.statuses {
		c.states[s.Robot] = s
	}
	for _, w := range c.site {
		if at := w.robot.Position; len(w.contacts) > 0 || w.scenario.World.Clearance(at, at, 1) < w.scenario.World.Radius-1e-3 {
			c.Fatalf("%s has touched a wall or %+v; %s", w.ID(), w.contacts, c.describe())
		}
	}
}

func (c *crew) describe() string {
	text := fmt.Sprintf("at %.1f s", c.site[0].elapsed)
	for _, w := range c.site {
		s := c.states[w.ID()]
		text += fmt.Sprintf("; %s is %s at %.2f, has met %d, has %d left and yields to %q", w.ID(), s.State, w.robot.Position, len(w.visits), len(s.Share), s.YieldsTo)
	}
	return text
}

// within steps until a condition holds, which must be within some seconds.
func (c *crew) within(seconds float64, what string, condition func() bool) {
	c.Helper()
	for end := c.site[0].elapsed + seconds; !condition(); c.tick() {
		if c.site[0].elapsed > end {
			c.Fatalf("waited %g s for %s; %s", seconds, what, c.describe())
		}
	}
}

func (c *crew) run(seconds float64) {
	c.Helper()
	for range int(math.Round(seconds / ControlPeriod)) {
		c.tick()
	}
}

func (c *crew) finish(seconds float64) {
	c.Helper()
	c.within(seconds, "the end", func() bool { return !slices.ContainsFunc(c.site, func(w *World) bool { return !w.Done() }) })
}

// has reports whether a robot says that a target is in its share.
func (c *crew) has(robot, target string) bool {
	return slices.ContainsFunc(c.states[robot].Share, func(t msg.TargetRef) bool { return t.ID == target })
}

func (c *crew) metBy(robot int) (ids []string) {
	for _, v := range c.site[robot].visits {
		ids = append(ids, v.Target)
	}
	return slices.Sorted(slices.Values(ids))
}

func (c *crew) wantMet(robot int, ids ...string) {
	c.Helper()
	if got := c.metBy(robot); !slices.Equal(got, ids) {
		c.Errorf("%s has met %q, want %q", c.site[robot].ID(), got, ids)
	}
}

func (c *crew) distance(robot int, p orb.Point) float64 {
	return vec.Dist(c.site[robot].robot.Position, p)
}

// team returns robots r1, r2 and so on that finish anywhere.
func team(starts ...orb.Point) (fleet []Member) {
	for i, start := range starts {
		fleet = append(fleet, Member{ID: fmt.Sprint("r", i+1), Start: start, Radius: 0.22, Finish: planner.Finish{Kind: planner.FinishAnywhere}})
	}
	return fleet
}

// post is a target that stands.
func post(id string, x, y float64, robots ...string) planner.Target {
	return planner.Target{ID: id, Robots: robots, Windows: []planner.Window{{End: math.Inf(1), Position: orb.Point{x, y}}}}
}

// blocks returns a world of boxes: left, bottom, right, top.
func blocks(boxes ...[4]float64) (w space.World) {
	for _, b := range boxes {
		w.Obstacles = append(w.Obstacles, orb.Bound{Min: orb.Point{b[0], b[1]}, Max: orb.Point{b[2], b[3]}}.ToPolygon())
	}
	return w
}

// corridor returns two rooms, from x = -4 to 0 and from 8 to 12, that only an aisle of some width along y = 0 joins.
func corridor(width float64, more ...[4]float64) space.World {
	return blocks(append(more,
		[4]float64{0, width / 2, 8, 3}, [4]float64{0, -3, 8, -width / 2},
		[4]float64{-5, 3, 13, 4}, [4]float64{-5, -4, 13, -3}, [4]float64{-5, -3, -4, 3}, [4]float64{12, -3, 13, 3})...)
}
