package fleet

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"mtvg/internal/robot/fleet/ledger"
	"mtvg/internal/robot/fleet/peers"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// task is a target that has yet to be met, and who has it.
type task struct {
	targets.Target         // as last seen; Lost once it is not
	holder         string  // empty for nobody
	since          float64 // when it came to that
	// firm is true if a search chose the holder, so that only a clear gain takes the target away.
	firm bool
	// What the holder says of it: that it is in its share, that its tour leaves it out, that its dwell has begun.
	held, declined, attended bool
	barred                   map[string]float64 // until when, for each robot that has declined it
	// hopeless is true if the last search found no robot for it, with a reason.
	hopeless bool
	reason   string
}

func (t *task) give(robot string, now float64, firm bool) {
	if robot != t.holder {
		t.holder, t.since, t.held, t.declined, t.attended = robot, now, false, false, false
	}
	t.firm = firm
}

// account opens the live targets that are wanted, and closes those that are met or gone. One that is lost stays open
// while its holder looks for it.
func (c *Coordinator) account() {
	const maxGone = 1000
	m := c.mission
	for _, live := range c.tracker.All() {
		t := m.open[live.ID]
		switch {
		case t != nil:
			t.Target = live
		case !live.Obstacle && !m.ledger.Has(live.ID) && (len(m.Targets) == 0 || slices.Contains(m.Targets, live.ID)):
			m.open[live.ID] = &task{Target: live, since: c.now}
			m.gone = slices.DeleteFunc(m.gone, func(s planner.Skip) bool { return s.Target == live.ID })
		}
	}
	for _, id := range slices.Sorted(maps.Keys(m.open)) {
		t := m.open[id]
		_, live := c.tracker.Find(id)
		if t.Lost = !live; m.ledger.Has(id) || t.Obstacle {
			delete(m.open, id)
			m.due = true
		} else if t.Lost && !t.held {
			delete(m.open, id)
			m.gone = append(m.gone[max(0, len(m.gone)+1-maxGone):], planner.Skip{Target: id, Reason: fmt.Sprintf("was last seen at %.2f, and not again", t.Motion.Position)})
		}
	}
}

// tasks returns the open ones of the targets that a robot names.
func (c *Coordinator) tasks(r peers.Peer, refs []msg.TargetRef) (tasks []*task) {
	for _, ref := range refs {
		if id, _ := ledger.Resolve(&c.tracker.Set, ref, r.Time); c.mission.open[id] != nil {
			tasks = append(tasks, c.mission.open[id])
		}
	}
	return tasks
}

// reviewShares holds the shares against what the robots say. It frees the targets of those that are not
// available, and finds a robot for each that a search has been slow to.
func (c *Coordinator) reviewShares() {
	m, available := c.mission, map[string]bool{}
	for _, t := range m.open {
		t.held, t.declined, t.attended = false, false, false
	}
	for _, r := range c.robots {
		if available[r.Robot] = c.available(r); available[r.Robot] {
			c.hearShare(r)
		}
	}
	for id, t := range m.open {
		if t.holder != "" && (!available[t.holder] || !c.mayMeet(t.holder, id)) {
			t.give("", c.now, false)
		}
		maps.DeleteFunc(t.barred, func(_ string, until float64) bool { return until < c.now })
		if t.holder == "" && t.settled() {
			m.due = true
			if c.now-t.since >= tuning.orphan {
				t.give(c.nearest(id, t), c.now, false)
			}
		}
	}
}

func (t *task) settled() bool { return !t.Lost && (t.Age >= policy.Settling || len(t.Future) > 0) }

func (c *Coordinator) hearShare(r peers.Peer) {
	m := c.mission
	for _, t := range c.tasks(r, r.Share) {
		if m.listening != 0 && t.holder == "" { // it had the target before this coordinator began
			t.give(r.Robot, c.now, true)
		}
		t.held = t.held || t.holder == r.Robot
	}
	if r.Dwell > 0 {
		for _, t := range c.tasks(r, r.Share[:min(1, len(r.Share))]) {
			if !t.attended {
				t.give(r.Robot, c.now, true)
				t.held, t.attended = true, true
			}
		}
	}
	for _, t := range c.tasks(r, r.Declined) {
		if t.holder != r.Robot {
			continue
		}
		if t.barred == nil {
			t.barred = map[string]float64{}
		}
		m.due = m.due || t.barred[r.Robot] == 0
		t.declined, t.barred[r.Robot] = true, c.now+tuning.bar+tuning.period*float64(len(c.robots))
	}
}

func (c *Coordinator) mayMeet(robot, target string) bool {
	only := c.params.MayMeet[target]
	return len(only) == 0 || slices.Contains(only, robot)
}

// candidates returns the robots that a target could be given to.
func (c *Coordinator) candidates(id string, t *task) (robots []peers.Peer) {
	for _, r := range c.robots {
		if _, barred := t.barred[r.Robot]; !barred && c.available(r) && c.mayMeet(r.Robot, id) {
			robots = append(robots, r)
		}
	}
	return robots
}

// nearest returns the candidate that is nearest to a target as the crow flies, or "".
func (c *Coordinator) nearest(id string, t *task) (robot string) {
	soonest := math.Inf(1)
	for _, r := range c.candidates(id, t) {
		if time := vec.Dist(r.Position, t.At(c.now).Position) / r.MaxSpeed; time < soonest {
			robot, soonest = r.Robot, time
		}
	}
	return robot
}

// trial returns the open target nearest to a stuck robot, or nil. The robot has it beside its holder, since only by
// trying to drive can it find that it is free again.
func (c *Coordinator) trial(r peers.Peer) (nearest *task) {
	if kept := c.tasks(r, r.Share); len(kept) > 0 && len(r.Declined) == 0 && c.mayMeet(r.Robot, kept[0].ID) {
		return kept[0]
	}
	least := math.Inf(1)
	for _, id := range slices.Sorted(maps.Keys(c.mission.open)) {
		t := c.mission.open[id]
		if distance := vec.Dist(r.Position, t.At(c.now).Position); distance < least && !t.Lost && c.mayMeet(r.Robot, id) {
			nearest, least = t, distance
		}
	}
	return nearest
}

// publish sends the shares. They name no mission while the robots know more of it.
func (c *Coordinator) publish() {
	s := msg.Shares{Frame: c.frame, Time: c.now, Coordinator: c.options.Name, Robots: c.params.Robots}
	for _, r := range c.robots {
		if r.Silent {
			r.Last.Route, r.Last.Share, r.Last.Declined, r.Last.Met = nil, nil, nil, nil
			s.Silent = append(s.Silent, r.Last)
		}
	}
	if m := c.mission; m != nil && (m.listening == 0 || m.Over) {
		s.Mission = m.FleetMission
	}
	if c.running() && s.Mission.Began != 0 {
		m := c.mission
		assign := func(t *task, robot string) {
			s.Assignments = append(s.Assignments, msg.Assignment{Target: ledger.Refer(&c.tracker.Set, t.ID, c.now), Robot: robot, Anyone: len(c.params.MayMeet[t.ID]) == 0})
		}
		for _, id := range slices.Sorted(maps.Keys(m.open)) {
			assign(m.open[id], m.open[id].holder)
		}
		for _, r := range c.robots {
			if c.takesPart(r) && !c.available(r) {
				if t := c.trial(r); t != nil {
					assign(t, r.Robot)
				}
			}
		}
		s.Met = m.ledger.Meetings(&c.tracker.Set, c.now)
	}
	c.options.Shares(s)
}
