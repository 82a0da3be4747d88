package node

import (
	"slices"

	"mtvg/internal/robot/msg"
)

// watch is a client that follows one mission.
type watch struct {
	msg.Watcher
	told float64 // when it last heard of the progress
}

// Run is Plan for a client that follows the mission to its end. That end is final: the robot does not set out
// again for a target that comes later. The function that it returns cancels this mission, and no other.
func (n *Node) Run(now float64, r msg.Request, watcher msg.Watcher) (cancel func(now float64)) {
	w := &watch{Watcher: watcher}
	n.enqueue(now, request{Request: r, watch: w, reply: func(t msg.Tour) {
		end := msg.MissionEnd{State: msg.MissionFailed, Time: t.Time, Skipped: t.Plan.Skipped, Code: t.Code, Message: t.Message}
		if t.Code == msg.Cancelled {
			end.State, end.Skipped = msg.MissionCancelled, nil
		}
		if t.Code != msg.OK {
			w.End(end)
		}
	}})
	return func(now float64) { n.update(now, func() { n.cancelWatched(w) }) }
}

func (n *Node) cancelWatched(w *watch) {
	const why = "The mission was cancelled."
	if i := slices.IndexFunc(n.queue, func(r request) bool { return r.watch == w }); i >= 0 {
		n.queue[i].reply(n.failed(msg.Fail(msg.Cancelled, why)))
		n.queue = slices.Delete(n.queue, i, i+1)
	}
	if n.job != nil && n.job.mission.watch == w {
		n.dropJob(why)
	}
	if n.mission != nil && n.mission.watch == w {
		n.withdraw(msg.MissionCancelled, why)
	}
}

// reportProgress tells a mission's watcher how far it has got, if that is due.
func (n *Node) reportProgress(m *mission) {
	w, plan := m.watch, n.out.tour.Plan
	if w == nil || n.clock.now-w.told < msg.ProgressPeriod {
		return
	}
	w.told = n.clock.now
	p := msg.Progress{Waiting: m.state != msg.MissionDriving, Met: len(m.order), Remaining: len(m.open)}
	if v, ok := m.nextVisit(plan); ok {
		p.Next = []string{v.Target}
	}
	if plan.Status.HasTour() {
		p.FinishTime = plan.FinishTime
	}
	emit(w.Progress, p)
}
