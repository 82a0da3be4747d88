package fleet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"mtvg/internal/robot/policy"
	"mtvg/internal/vec"
	"mtvg/planner"
)

// search is one choice of the shares. It holds copies of all that it reads, so it runs without the lock.
//
// It takes targets for points, and lets the robots pass through each other. That is many times quicker, and the
// order and the way are each robot's own choice anyhow.
type search struct {
	Params
	now      float64
	limit    time.Duration // zero for none
	fleet    planner.Fleet
	firm     map[string]string   // the holders that only a clear gain displaces
	previous map[string][]string // each robot's order
}

// nextSearch returns the task of choosing the shares, if that is due.
func (c *Coordinator) nextSearch() func() {
	if !c.running() || c.searching {
		return nil
	}
	m := c.mission
	if since := c.ticked - m.searched; m.listening != 0 || since < policy.ReplanPeriod || !m.due && since < tuning.period {
		return nil
	}
	s := c.newSearch()
	if m.searched, m.due = c.ticked, false; len(s.fleet.Targets) == 0 {
		return nil
	}
	c.searching = true
	return func() {
		var plan planner.FleetPlan
		err := guarded(func() (err error) {
			plan, err = s.run(c.ctx)
			return err
		})
		c.update(0, func() {
			if c.searching = false; err != nil {
				c.note("search", fmt.Errorf("targets go to the nearest robots, since the search has failed: %w", err))
			} else if c.mission == m && c.running() && plan.Status.HasTour() {
				c.adopt(plan)
				c.publish()
			}
		})
	}
}

func (c *Coordinator) newSearch() *search {
	s := &search{Params: c.params, now: c.now, fleet: planner.Fleet{MayOverlap: true}, firm: map[string]string{}, previous: map[string][]string{}}
	if !c.options.Inline || s.Work == 0 {
		s.limit = time.Duration(s.TimeLimit * float64(time.Second))
	}
	for _, r := range c.robots {
		free := c.atlas.spaces[r.Last.Radius]
		if !c.available(r) || free == nil {
			continue
		}
		// It turns at once in the search, which it can only after coasting for about half the time of braking.
		coast := vec.Len(r.Velocity) / (2 * r.MaxAccel)
		coast *= 0.99 * max(free.Reach(r.Position, vec.Step(r.Position, r.Velocity, coast)), 0)
		s.fleet.Robots = append(s.fleet.Robots, planner.Robot{
			ID: r.Robot, Space: free, Start: vec.Step(r.Position, r.Velocity, coast), StartTime: c.now + max(r.Dwell, coast),
			Finish: r.Finish, MaxSpeed: r.MaxSpeed, Escape: tuning.escape, Deadline: r.Deadline,
		})
		for _, t := range c.tasks(r, r.Share) {
			if t.holder == r.Robot {
				s.previous[r.Robot] = append(s.previous[r.Robot], t.ID)
			}
		}
	}
	for _, id := range slices.Sorted(maps.Keys(c.mission.open)) {
		if t := c.mission.open[id]; t.settled() && !t.attended {
			c.addTarget(s, t)
		}
	}
	return s
}

// addTarget predicts a target for the widest and the fastest of the robots that could have it.
func (c *Coordinator) addTarget(s *search, t *task) {
	target := planner.Target{ID: t.ID, Dwell: t.Dwell, Priority: t.Priority}
	params := policy.Params{Horizon: s.Horizon, CaptureRadius: t.Reach + tuning.standoff, FitTolerance: tuning.margins}
	widest := -1.0
	for _, r := range c.candidates(t.ID, t) {
		if c.atlas.spaces[r.Last.Radius] != nil {
			target.Robots, widest, params.MaxSpeed = append(target.Robots, r.Robot), max(widest, r.Last.Radius), max(params.MaxSpeed, r.MaxSpeed)
		}
	}
	if widest < 0 {
		return
	}
	p := policy.Prediction{Target: t.Target, Exit: math.Inf(1)}
	if p.Reach = 0; s.LearnTraffic {
		p.Exit = c.traffic.Exit(t.Target)
	}
	target.Windows = p.Windows(c.now, params, c.atlas.spaces[widest])
	target.Continuous = len(target.Windows) > 1
	s.fleet.Targets = append(s.fleet.Targets, target)
	if t.firm && slices.Contains(target.Robots, t.holder) {
		s.firm[t.ID] = t.holder
	}
}

// adopt gives out the targets as a plan does. One that it skips stays where it is, or goes to the nearest robot,
// which knows its own reach better.
func (c *Coordinator) adopt(plan planner.FleetPlan) {
	m := c.mission
	m.finish = plan.FinishTime
	for _, tour := range plan.Tours {
		for _, v := range tour.Visits {
			if t := m.open[v.Target]; t != nil && !t.attended {
				t.give(tour.Robot, c.now, true)
				t.hopeless, t.reason = false, ""
			}
		}
	}
	for _, s := range plan.Skipped {
		if t := m.open[s.Target]; t != nil {
			t.give(cmp.Or(t.holder, c.nearest(s.Target, t)), c.now, t.attended)
			t.hopeless, t.reason = true, s.Reason
		}
	}
}

// run returns the best shares if they are clearly better than the best that move no firm target.
func (s *search) run(ctx context.Context) (planner.FleetPlan, error) {
	best, err := s.feasible(ctx)
	moves := slices.ContainsFunc(best.Tours, func(tour planner.Tour) bool {
		return slices.ContainsFunc(tour.Visits, func(v planner.Visit) bool { return cmp.Or(s.firm[v.Target], tour.Robot) != tour.Robot })
	})
	if err != nil || !moves {
		return best, err
	}
	pinned := s.fleet
	pinned.Targets = slices.Clone(pinned.Targets)
	for i, t := range pinned.Targets {
		if holder := s.firm[t.ID]; slices.Contains(t.Robots, holder) {
			pinned.Targets[i].Robots = []string{holder}
		}
	}
	kept, err := s.solve(ctx, pinned)
	if err != nil || !kept.Status.HasTour() {
		return best, nil
	}
	const same = planner.MinPriority / 2
	gain, sooner := s.worth(best)-s.worth(kept), kept.FinishTime-best.FinishTime
	if gain > same || gain > -same && sooner > max(s.MinGain*(kept.FinishTime-s.now), s.MinGainTime) {
		return best, nil
	}
	return kept, nil
}

// feasible solves the fleet. So that one robot's trouble does not hold up the rest, it does without a robot that
// cannot set out, and without finishes and deadlines that cannot be kept.
func (s *search) feasible(ctx context.Context) (planner.FleetPlan, error) {
	for relaxed := false; ; {
		plan, err := s.solve(ctx, s.fleet)
		refused, isRobot := errors.AsType[*planner.RobotError](err)
		switch {
		case isRobot && (errors.Is(err, planner.ErrStartBlocked) || errors.Is(err, planner.ErrStartOffMap)) && len(s.fleet.Robots) > 1:
			s.drop(refused.Robot)
		case !relaxed && (isRobot || err == nil && !plan.Status.HasTour()):
			relaxed = true
			for i := range s.fleet.Robots {
				s.fleet.Robots[i].Finish, s.fleet.Robots[i].Deadline = planner.Finish{Kind: planner.FinishAnywhere}, 0
			}
		default:
			return plan, err
		}
	}
}

func (s *search) drop(robot string) {
	s.fleet.Robots = slices.DeleteFunc(s.fleet.Robots, func(r planner.Robot) bool { return r.ID == robot })
	for i, t := range s.fleet.Targets {
		s.fleet.Targets[i].Robots = slices.DeleteFunc(t.Robots, func(id string) bool { return id == robot })
	}
	s.fleet.Targets = slices.DeleteFunc(s.fleet.Targets, func(t planner.Target) bool { return len(t.Robots) == 0 })
	delete(s.previous, robot)
}

// solve searches with half of the time limit.
func (s *search) solve(ctx context.Context, f planner.Fleet) (planner.FleetPlan, error) {
	if s.limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.limit/2)
		defer cancel()
	}
	return planner.SolveFleet(ctx, f, planner.Settings{Partial: true, Work: s.Work, PreviousTours: s.previous})
}

// worth returns the priority that a plan meets, less that of all targets.
func (s *search) worth(plan planner.FleetPlan) (sum float64) {
	for _, t := range s.fleet.Targets {
		if slices.ContainsFunc(plan.Skipped, func(s planner.Skip) bool { return s.Target == t.ID }) {
			sum -= t.Priority
		}
	}
	return sum
}
