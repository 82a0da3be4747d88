package fleet

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"mtvg/internal/robot/fleet/ledger"
	"mtvg/internal/robot/fleet/peers"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense/targets"
	"mtvg/planner"
)

// mission is what the fleet has been asked to do, and how far it has got.
type mission struct {
	msg.FleetMission
	watcher *msg.Watcher // nil if no client follows it
	told    float64      // when that last heard of the progress
	// listening is until when the robots are only heard, since the mission has been learnt from them. Then it is zero.
	listening float64
	finished  bool

	ledger ledger.Ledger
	open   map[string]*task
	gone   []planner.Skip

	searched float64 // when the last search began
	due      bool    // something has happened since
	finish   float64 // that the last search expects
}

// Run begins a mission in place of any other, for a client that follows it to its end. That end is final. The function
// that it returns cancels this mission, and no other.
func (c *Coordinator) Run(now float64, r msg.Request, w msg.Watcher) (cancel func(now float64)) {
	c.update(now, func() {
		err := c.start(r, &w)
		if f, refused := errors.AsType[*msg.Failure](err); refused {
			c.log(msg.Warn, "%s", f.Message)
			w.End(msg.MissionEnd{State: msg.MissionFailed, Time: c.now, Code: f.Code, Message: f.Message})
		}
	})
	return func(now float64) {
		c.update(now, func() {
			if c.mission != nil && c.mission.watcher == &w {
				c.end(msg.MissionCancelled, "The mission was cancelled.")
			}
		})
	}
}

// Start begins a mission that stays as a standing order, for targets that come later too. It needs no target yet.
func (c *Coordinator) Start(now float64, r msg.Request) (err error) {
	c.update(now, func() { err = c.start(r, nil) })
	return err
}

// Cancel withdraws the mission, which stops the robots.
func (c *Coordinator) Cancel(now float64) {
	c.update(now, func() {
		c.withheld = true
		c.end(msg.MissionCancelled, "The mission was cancelled.")
	})
}

func (c *Coordinator) running() bool { return c.mission != nil && !c.mission.Over }

// start checks a request, and begins its mission. One that is refused leaves the mission before it alone.
func (c *Coordinator) start(r msg.Request, w *msg.Watcher) error {
	switch {
	case c.ctx.Err() != nil:
		return msg.Fail(msg.Cancelled, "The coordinator is shutting down.")
	case c.now == 0:
		return msg.Fail(msg.NoClock, "Simulated time has not begun. Publish /clock, or set use_sim_time to false.")
	case r.Finish != nil && *r.Finish != planner.FinishAtStart && *r.Finish != planner.FinishAnywhere:
		return msg.Fail(msg.InvalidRequest, "Several robots cannot finish at one point. Let them finish at their starts, or anywhere.")
	case !c.atlas.hasMap():
		return msg.Fail(msg.NoMap, "No usable map has arrived. Start a map server, remap the topic map, or set use_map to false.%s", c.hint())
	}
	c.refresh()
	if err := c.checkRobots(); err != nil {
		return err
	}
	m := msg.FleetMission{Began: c.now, Once: w != nil, Finish: r.Finish}
	for _, id := range r.Targets {
		t, live := c.tracker.Named(id)
		if !live || t.Obstacle {
			return msg.Fail(msg.NoTargets, "Target %.64q is not being tracked. Check its id, or leave it out.", id)
		}
		m.Targets = append(m.Targets, t.ID)
	}
	if w != nil && !slices.ContainsFunc(c.tracker.All(), func(t targets.Target) bool { return !t.Obstacle }) {
		return msg.Fail(msg.NoTargets, "No target has been seen in the last %g s. Check that the tracker publishes, and the remapping of its topic.%s",
			c.params.TargetTimeout, c.hint())
	}
	if c.mission != nil {
		const later = 1e-3 // seconds, while simulated time stands still
		m.Began = max(m.Began, c.mission.Began+later)
	}
	c.end(msg.MissionPreempted, "A later mission has taken this one's place.")
	c.mission = &mission{FleetMission: m, watcher: w, open: map[string]*task{}}
	c.account()
	c.log(msg.Info, "The mission has begun.")
	return nil
}

func (c *Coordinator) autostart() {
	if !c.params.Autostart || c.mission != nil || c.withheld || !c.atlas.hasMap() || len(c.robots) == 0 ||
		!slices.ContainsFunc(c.tracker.All(), func(t targets.Target) bool { return t.Age >= policy.Settling && !t.Obstacle }) {
		return
	}
	// A robot that has yet to be heard may be on a mission.
	if len(c.robots) == len(c.params.Robots) || c.now-c.begun >= 2*tuning.listen {
		c.note("autostart", c.start(msg.Request{}, nil))
	}
}

// learn takes from a robot's status what is met, and the mission if it is news, as it is after a restart.
func (c *Coordinator) learn(s msg.RobotStatus) {
	var known msg.FleetMission
	if c.mission != nil {
		known = c.mission.FleetMission
	}
	if s.Mission.Follows(known) {
		c.end(msg.MissionPreempted, "The robots are on a later mission.")
		c.mission = &mission{FleetMission: s.Mission, listening: c.now + tuning.listen, open: map[string]*task{}}
		if !s.Mission.Over {
			c.log(msg.Info, "Resuming the mission that the robots began %.0f s ago.", c.now-s.Mission.Began)
		}
	}
	if m := c.mission; m != nil && s.Mission.Began == m.Began {
		for _, id := range m.ledger.Merge(&c.tracker.Set, s.Time, s.Met) {
			if m.listening == 0 {
				c.log(msg.Info, "%q is met.", id)
			}
			m.gone = slices.DeleteFunc(m.gone, func(s planner.Skip) bool { return s.Target == id })
		}
	}
}

// watchMission does a tick's work for a mission that is running.
func (c *Coordinator) watchMission() {
	m := c.mission
	if c.now < m.listening {
		return
	}
	c.account()
	c.reviewShares()
	m.listening = 0
	switch done := c.done(); {
	case done && m.Once:
		c.end(msg.MissionFinished, "The mission is finished.")
	case done && !m.finished:
		c.log(msg.Info, "%s", c.outcome(msg.MissionFinished, "The mission is finished.").Message)
		m.finished = true
	case !done:
		m.finished = false
		if w := m.watcher; w != nil && w.Progress != nil && c.now-m.told >= msg.ProgressPeriod {
			m.told = c.now
			w.Progress(c.progress())
		}
	}
}

// done reports whether every robot that can is at its finish, and none can meet what is left.
func (c *Coordinator) done() bool {
	m := c.mission
	if c.now-m.Began < peers.SilentAfter { // the robots may not have heard of it
		return false
	}
	for _, r := range c.robots {
		if c.takesPart(r) && (r.State == msg.RobotWorking || r.State == msg.RobotStuck && r.Standing < tuning.patience) {
			return false
		}
	}
	for id, t := range m.open {
		if !slices.ContainsFunc(c.robots, c.takesPart) || len(c.candidates(id, t)) > 0 && (!t.hopeless || !t.declined) {
			return false
		}
	}
	return true
}

func (c *Coordinator) progress() msg.Progress {
	met, forgotten := c.mission.ledger.Met()
	p := msg.Progress{
		Waiting: !slices.ContainsFunc(c.robots, c.available), Met: len(met) + forgotten, Remaining: len(c.mission.open), FinishTime: c.mission.finish,
	}
	for _, r := range c.robots {
		if c.available(r) && len(r.Share) > 0 {
			p.Next = append(p.Next, r.Share[0].ID)
		}
	}
	return p
}

// end withdraws the mission, if one is running.
func (c *Coordinator) end(state msg.MissionState, why string) {
	if !c.running() {
		return
	}
	m, end := c.mission, c.outcome(state, why)
	c.log(msg.Info, "%s", end.Message)
	if m.watcher != nil {
		m.watcher.End(end)
	}
	m.Over, m.watcher, m.listening = true, nil, 0
	clear(m.open)
	c.publish()
}

func (c *Coordinator) outcome(state msg.MissionState, why string) msg.MissionEnd {
	m := c.mission
	met, forgotten := m.ledger.Met()
	end := msg.MissionEnd{State: state, Time: c.now, Met: met, Skipped: slices.Clone(m.gone), Code: msg.Cancelled}
	for _, id := range slices.Sorted(maps.Keys(m.open)) {
		t, reason := m.open[id], "was not met before the mission was "+state.String()
		if only := c.params.MayMeet[id]; state == msg.MissionFinished && t.holder == "" && len(only) > 0 {
			reason = "may be met only by " + strings.Join(only, " or ") + ", which is silent, stuck or away"
		} else if state == msg.MissionFinished {
			reason = cmp.Or(t.reason, "was on no robot's tour")
		}
		if !m.ledger.Has(id) {
			end.Skipped = append(end.Skipped, planner.Skip{Target: id, Reason: reason})
		}
	}
	if state == msg.MissionFinished {
		end.Code = msg.OK
	}
	end.Message = fmt.Sprintf("%s Targets met: %d. Not met: %d.", why, len(met)+forgotten, len(end.Skipped))
	return end
}
