package node

import (
	"context"
	"sync"

	"mtvg/internal/present/markers"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/policy/traffic"
	"mtvg/internal/robot/sense"
	"mtvg/internal/robot/sense/targets"
	"mtvg/planner"
)

// Options are what a Node is made with, besides its parameters.
type Options struct {
	Outputs
	// Inline does all work on the caller's goroutine, and ignores time limits if Params.Work is set.
	Inline bool
	// Solve replaces planner.Solve, to compare other ways of choosing targets.
	Solve  policy.Solver
	Member Member
}

// Node plans tours and carries missions through.
type Node struct {
	inline  bool
	solve   policy.Solver
	ctx     context.Context // ends with Close
	stop    context.CancelFunc
	workers sync.WaitGroup

	mu     sync.Mutex // guards all below
	params Params
	clock  clock
	faults faultLog
	out    publisher

	frame    string // of planning
	maps     preparer
	robot    sense.Localiser
	robotErr error // why the robot's pose is not valid now
	tracker  sense.Tracker
	traffic  traffic.Memory
	fleet    membership
	company  company

	queue    []request
	job      *job // the planning under way
	saver    saver
	mission  *mission
	missions uint64 // ids given out so far
	asked    bool   // whether any mission has been asked for, or cancelled
	display  markers.Display
}

// New returns a Node, or an error that gives the range of a parameter that is outside it.
func New(p Params, o Options) (*Node, error) {
	n := &Node{inline: o.Inline, solve: o.Solve, out: publisher{Outputs: o.Outputs}, fleet: membership{Member: o.Member}}
	if n.solve == nil {
		n.solve = planner.Solve
	}
	n.faults = faultLog{clock: &n.clock, out: &n.out}
	n.tracker.Robot = &n.robot
	n.tracker.Complain = func(source string, err error) { n.faults.note(partTargets, source, err) }
	n.ctx, n.stop = context.WithCancel(context.Background())
	if err := n.SetParams(p); err != nil {
		n.stop()
		return nil, err
	}
	return n, nil
}

// SetParams replaces the parameters, unless one is out of its range.
func (n *Node) SetParams(p Params) error {
	if err := p.Table().Check(); err != nil {
		return err
	}
	n.update(unknownTime, func() {
		n.params, n.tracker.Limits = p, p.Limits
		n.maps.configure(p.UseMap, p.Shape)
		n.chooseFrame()
	})
	return nil
}

// Close answers every waiting request, withdraws the tour, and returns once no work is under way.
func (n *Node) Close() {
	n.update(unknownTime, func() {
		n.cancel(msg.MissionCancelled, "The node is shutting down.")
		n.stop()
	})
	n.workers.Wait()

	var unsaved []unsaved
	n.update(unknownTime, func() { unsaved = n.saver.take() })
	n.saveAll(unsaved)
}

// Tick lets time pass: it drops old targets, notices meetings and replans. Call it about 20 times a
// second, from one goroutine.
func (n *Node) Tick(now float64) {
	n.update(now, func() {
		if jump := n.clock.tick(now); jump > 0 {
			n.restart(jump)
		}
		if n.clock.now == 0 || n.ctx.Err() != nil {
			return
		}
		n.refresh()
		if n.params.LearnTraffic {
			n.traffic.Watch(n.tracker.All())
		}
		n.autostart()
		n.adoptUnmapped()
		n.keepCompany()
		n.adoptStanding()
		n.watchMission()
		n.guide()
	})
}

// Markers returns the markers that have changed since the last call, or all of them, and a deletion for
// each that has gone.
func (n *Node) Markers(now float64, all bool) (changed []msg.Marker) {
	n.update(now, func() {
		s := markers.Scene{Frame: n.frame, Time: n.clock.now, Targets: &n.tracker.Set, Tour: n.out.tour}
		if n.robotErr == nil {
			s.Robot, s.RobotRadius = &n.robot.Pose.Position, n.params.RobotRadius
		}
		if n.maps.prepared.frame == n.frame {
			s.Outline = n.maps.prepared.outline
		}
		if m := n.mission; m != nil {
			s.Met, s.Next = m.met, m.next
			if m.finish.Kind != planner.FinishAnywhere {
				s.Finish = &m.finish.Point
			}
		}
		changed = n.display.Update(s, all)
	})
	return changed
}

// HideMarkers returns a deletion for each marker that is shown.
func (n *Node) HideMarkers() (deletions []msg.Marker) {
	n.update(unknownTime, func() { deletions = n.display.Update(markers.Scene{Frame: n.frame, Targets: &targets.Set{}}, false) })
	return deletions
}
