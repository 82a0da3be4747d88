package node

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"

	"mtvg/internal/robot/policy/traffic"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/robot/sense/tf"
	"mtvg/planner"
)

// Options are what a Node is made with, besides its parameters.
type Options struct {
	Outputs
	// Inline does all work on the caller's goroutine, and ignores time limits if Params.Work is set.
	Inline bool
	// Solve replaces planner.Solve, to compare other ways of choosing targets.
	Solve func(context.Context, planner.Problem, planner.Settings) (planner.Plan, error)
}

// Node plans tours and carries missions through.
type Node struct {
	options Options
	ctx     context.Context // ends with Close
	stop    context.CancelFunc
	workers sync.WaitGroup

	mu       sync.Mutex // guards all below
	params   Params
	now      float64
	ticked   float64 // the time of the last Tick
	reported float64 // the time of the last diagnostics
	faults   faultLog

	frame   string // of planning
	maps    mapState
	tree    tf.Tree
	robot   robotState
	inbox   inbox
	targets targets.Set
	traffic traffic.Memory

	queue   []request
	job     *job // the planning under way
	saver   saver
	mission *mission
	asked   bool // whether any mission has been asked for, or cancelled
	tour    Tour // the last one published
	chasing bool // whether the last NextTarget had an ID
	shown   map[markerName]Marker
}

// New returns a Node, or an error that gives the range of a parameter that is outside it.
func New(p Params, o Options) (*Node, error) {
	if o.Solve == nil {
		o.Solve = planner.Solve
	}
	n := &Node{options: o}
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
	n.mu.Lock()
	defer n.unlock()
	old := n.params
	n.params = p
	if p.UseMap != old.UseMap || p.RobotRadius != old.RobotRadius ||
		p.OccupiedThreshold != old.OccupiedThreshold || p.UnknownIsFree != old.UnknownIsFree {
		n.maps.version++
	}
	n.chooseFrame()
	return nil
}

// Close answers every waiting request, withdraws the tour, and returns once no work is under way.
func (n *Node) Close() {
	n.mu.Lock()
	n.cancel("The node is shutting down.")
	n.stop()
	n.mu.Unlock()
	n.workers.Wait()

	n.mu.Lock()
	unsaved := n.saver.waiting
	n.saver.waiting = nil
	n.mu.Unlock()
	n.saveAll(unsaved)
}

// Tick lets time pass: it drops old targets, notices meetings and replans. Call it about 20 times a
// second, from one goroutine.
func (n *Node) Tick(now float64) {
	n.lock(now)
	defer n.unlock()
	if n.tickClock(now); n.now == 0 || n.ctx.Err() != nil {
		return
	}
	n.refresh()
	if n.params.LearnTraffic {
		n.traffic.Watch(n.targets.All())
	}
	n.autostart()
	n.watchMission()
}

// refresh brings the robot and the targets up to the present.
func (n *Node) refresh() {
	n.locateRobot()
	n.sampleFrames()
	n.retrySightings()
	n.targets.Expire(n.now, n.params.TargetTimeout)
}

// lock takes the lock and moves the clock on.
func (n *Node) lock(now float64) {
	n.mu.Lock()
	n.setClock(now)
}

// unlock releases the lock, and starts whatever work has become possible.
func (n *Node) unlock() {
	var tasks []func()
	for _, next := range []func() func(){n.nextPreparation, n.nextJob, n.nextSave} {
		if n.ctx.Err() != nil {
			break
		}
		if task := next(); task != nil {
			tasks = append(tasks, task)
		}
	}
	if !n.options.Inline {
		for _, task := range tasks {
			n.workers.Go(task)
		}
		tasks = nil
	}
	n.mu.Unlock()
	for _, task := range tasks {
		task()
	}
}

// guarded runs work, and turns a panic into a failure. The stack goes to the log.
func (n *Node) guarded(what string, work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fail(Internal, "There is a fault in %s: %v. Please report it, with the request that save_requests keeps.", what, cause)
			n.mu.Lock()
			defer n.mu.Unlock()
			n.fault(partPlanning, "panic", fmt.Errorf("panic in %s: %v\n%s", what, cause, debug.Stack()))
		}
	}()
	return work()
}

// emit calls an output, if it is set.
func emit[T any](output func(T), value T) {
	if output != nil {
		output(value)
	}
}

func (n *Node) log(level Level, format string, args ...any) {
	if n.options.Log != nil {
		n.options.Log(level, fmt.Sprintf(format, args...))
	}
}
