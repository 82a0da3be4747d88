package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"mtvg/internal/robot/fleet"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/node"
	"mtvg/internal/robot/sim/recording"
	"mtvg/planner"
)

// fleetWork is the work of one search of the coordinator's.
const fleetWork = 5 * simWork

// greeted is the step by which the coordinator has named the robots, and they have answered. They were switched on
// before the run, so even one that fails at its start has been heard.
const greeted = 2

// fleetLoop is a site, with a node and a follower for each robot, and their coordinator. A message takes one
// control period to arrive.
type fleetLoop struct {
	scenario    Scenario
	settings    Settings
	site        Site
	loops       []*loop
	coordinator *fleet.Coordinator // nil while there is none
	steps       int

	shares   []msg.Shares
	statuses []msg.RobotStatus
}

func runFleet(ctx context.Context, s Scenario, settings Settings) (*Result, error) {
	f, err := newFleetLoop(s, settings)
	if err != nil {
		return nil, err
	}
	defer f.close()
	for {
		for _, l := range f.loops {
			l.record()
		}
		if f.steps > 0 && !slices.ContainsFunc(f.site, func(w *World) bool { return !w.Done() }) {
			return f.sumUp(""), nil
		}
		if !slices.ContainsFunc(f.loops, func(l *loop) bool { return l.cutShort(ctx) == "" }) {
			return f.sumUp(f.loops[0].cutShort(ctx)), nil
		}
		if err := f.step(); err != nil {
			return nil, err
		}
	}
}

func newFleetLoop(s Scenario, settings Settings) (f *fleetLoop, err error) {
	f = &fleetLoop{scenario: s, settings: settings}
	if f.site, err = NewSite(s, settings.Seed, settings.Noise); err != nil {
		return nil, err
	}
	for i, m := range s.Fleet {
		l := &loop{world: f.site[i], member: node.Member{ID: m.ID, Finish: &m.Finish}, report: func(s msg.RobotStatus) { f.statuses = append(f.statuses, s) }}
		own := s.alone(m)
		if own.Deadline != 0 {
			own.Deadline -= m.StartTime - s.StartTime // a node counts it from when it begins
		}
		if err := l.wire(own, settings); err != nil {
			return nil, fmt.Errorf("robot %q: %w", m.ID, err)
		}
		l.hope = max(l.hope, m.StartTime-s.StartTime)
		f.loops = append(f.loops, l)
	}
	return f, f.startCoordinator()
}

func (f *fleetLoop) startCoordinator() (err error) {
	s, p := f.scenario, fleet.DefaultParams()
	own, _ := s.params()
	p.Limits, p.UnknownIsFree, p.Work, p.MayMeet = own.Limits, own.UnknownIsFree, fleetWork, map[string][]string{}
	for _, m := range s.Fleet {
		p.Robots = append(p.Robots, m.ID)
	}
	for _, t := range s.Targets {
		p.MayMeet[t.ID] = t.Robots
	}
	options := fleet.Options{Name: "the coordinator", Inline: true, Shares: func(s msg.Shares) { f.shares = append(f.shares, s) }}
	if f.coordinator, err = fleet.New(p, options); err == nil {
		f.coordinator.SetWorld(f.loops[0].now(), s.World)
	}
	return err
}

func (f *fleetLoop) close() {
	for _, l := range f.loops {
		l.node.Close()
	}
	if f.coordinator != nil {
		f.coordinator.Close()
	}
}

// step drives every robot for one control period.
func (f *fleetLoop) step() error {
	commands, err := f.decide()
	f.site.Step(commands, ControlPeriod)
	return err
}

// decide delivers the messages, and returns each robot's command.
func (f *fleetLoop) decide() ([]msg.Command, error) {
	now, reports := f.loops[0].now(), f.loops[0].track(f.steps)
	shares, statuses := f.shares, f.statuses
	f.shares, f.statuses = nil, nil
	errs := []error{f.coordinate(now, reports, statuses)}
	commands := make([]msg.Command, len(f.loops))
	for i, l := range f.loops {
		if l.world.Failed() && f.steps >= greeted {
			continue
		}
		l.sense(f.steps, reports)
		for _, s := range shares {
			if l.world.robot.Time < l.world.member.StartTime {
				s.Mission = msg.FleetMission{}
			}
			l.node.TakeShares(now, s)
		}
		for _, s := range statuses {
			l.node.HearRobot(now, s)
		}
		first := l.result.Replans == 0
		l.node.Tick(now)
		commands[i], _ = l.follower.Step(now)
		if err := l.failure(first); err != nil {
			errs = append(errs, fmt.Errorf("robot %q: %w", l.member.ID, err))
		}
	}
	f.steps++
	return commands, errors.Join(errs...)
}

func (f *fleetLoop) coordinate(now float64, reports [][]msg.Observation, statuses []msg.RobotStatus) error {
	c := f.coordinator
	if c == nil {
		return nil
	}
	for _, seen := range reports {
		c.Observe(now, "the tracker", seen...)
	}
	for _, s := range statuses {
		c.HearRobot(now, s)
	}
	if f.steps == greeted && len(statuses) > 0 {
		if err := c.Start(now, msg.Request{}); err != nil {
			return err
		}
	}
	if isTrackerStep(f.steps) {
		c.Tick(now)
	}
	return nil
}

func (f *fleetLoop) sumUp(unfinished string) *Result {
	r := &Result{Unfinished: unfinished}
	for _, l := range f.loops {
		l.sumUp()
		own, m := l.result, l.world.member
		r.World, r.Unmapped, r.Targets, r.Replans = f.scenario.World, own.Unmapped, own.Targets, r.Replans+own.Replans
		r.Meetings, r.Contacts = append(r.Meetings, own.Meetings...), append(r.Contacts, own.Contacts...)
		failedAt := math.Inf(1)
		if l.world.Failed() {
			failedAt = *m.FailsAt
		}
		r.Fleet = append(r.Fleet, recording.Member{
			ID: m.ID, Radius: m.Radius, CaptureRadius: own.CaptureRadius, FailedAt: failedAt,
			Poses: own.Robot, Plans: own.Plans, Meetings: own.Meetings, Contacts: own.Contacts,
		})
	}
	r.Skipped, r.Warnings = f.loops[0].result.Skipped, f.loops[0].result.Warnings
	for i, t := range f.site[0].things {
		if !t.met && !t.obstacle && len(t.Windows) > 0 && !slices.ContainsFunc(f.site, func(w *World) bool { return w.mayMeet(&w.things[i]) }) {
			r.Unfinished = cmp.Or(r.Unfinished, "a target is left that only robots which have failed may meet")
		}
	}
	slices.SortStableFunc(r.Meetings, func(a, b planner.Visit) int { return cmp.Compare(a.Time, b.Time) })
	slices.SortStableFunc(r.Contacts, func(a, b recording.Contact) int { return cmp.Compare(a.Time, b.Time) })
	return r
}
