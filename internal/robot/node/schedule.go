package node

import (
	"fmt"
	"runtime/debug"
	"slices"

	"mtvg/internal/robot/msg"
)

// unknownTime is for a caller of update that has not read the clock.
const unknownTime = 0

// task is slow work, done without the lock. It hands its result back through update.
type task func()

// update is the only way to the node's state. It makes a change under the lock, and then starts the work
// that has become due.
func (n *Node) update(now float64, change func()) {
	n.mu.Lock()
	n.clock.advance(now)
	change()
	tasks := n.dueTasks()
	if !n.inline {
		for _, t := range tasks {
			n.workers.Go(t) // under the lock, so that none begins once Close waits
		}
		tasks = nil
	}
	n.mu.Unlock()
	for _, t := range tasks {
		t()
	}
}

// dueTasks claims what can begin now: at most one preparation of the map, one search and one save.
func (n *Node) dueTasks() []task {
	if n.ctx.Err() != nil {
		return nil
	}
	return slices.DeleteFunc([]task{n.nextPreparation(), n.nextJob(), n.nextSave()}, func(t task) bool { return t == nil })
}

// guarded runs a task's work, and turns a panic into a failure. The stack goes to the log.
func (n *Node) guarded(what string, work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = msg.Fail(msg.Internal, "There is a fault in %s: %v. Please report it, with the request that save_requests keeps.", what, cause)
			report := fmt.Errorf("panic in %s: %v\n%s", what, cause, debug.Stack())
			n.update(unknownTime, func() { n.faults.note(partPlanning, "panic", report) })
		}
	}()
	return work()
}
