package node

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/tf"
	"mtvg/planner"
)

// maxQueue is how many requests may wait.
const maxQueue = 64

// request is a Request that waits for its turn.
type request struct {
	Request
	resume     bool // carry on with the mission, if it has targets left
	mapVersion int  // the oldest map that will do
	reply      func(Tour)
}

// Plan asks for a tour, and starts a new mission, in which targets that were met count again. Requests
// are planned in turn. The reply is called exactly once, under the rules of Outputs.
func (n *Node) Plan(now float64, r Request, reply func(Tour)) {
	n.enqueue(now, request{Request: r, reply: reply})
}

// Replan plans the mission anew from where the robot is. If the mission has no targets left, or there is
// none, it is an empty Plan.
func (n *Node) Replan(now float64, reply func(Tour)) {
	n.enqueue(now, request{resume: true, reply: reply})
}

// Cancel ends the mission, withdraws the tour, and answers every waiting request with Cancelled.
func (n *Node) Cancel(now float64) {
	n.lock(now)
	defer n.unlock()
	n.cancel("The tour was cancelled.")
}

func (n *Node) enqueue(now float64, r request) {
	n.lock(now)
	defer n.unlock()
	switch {
	case n.ctx.Err() != nil:
		emit(r.reply, n.failed(fail(Cancelled, "The node is shutting down.")))
	case len(n.queue) >= maxQueue:
		emit(r.reply, n.failed(fail(Busy, "%d requests are waiting. Ask again later, or with a shorter time limit.", maxQueue)))
	default:
		r.mapVersion = n.maps.version
		n.queue, n.asked = append(n.queue, r), true
		if n.job != nil && n.job.request == nil {
			n.job.abandon()
		}
	}
}

func (n *Node) cancel(why string) {
	tour := n.failed(fail(Cancelled, "%s", why))
	if n.mission != nil || n.tour.Plan.Status != "" {
		n.publish(tour)
	}
	if j := n.job; j != nil && !j.abandoned {
		j.abandon()
		if j.request != nil {
			emit(j.request.reply, tour)
		}
	}
	for _, r := range n.queue {
		emit(r.reply, tour)
	}
	n.queue, n.mission, n.asked = nil, nil, true
}

// nextJob returns the work of planning for the first request, or else for the mission, if that is due.
// A request that cannot be planned is answered here.
func (n *Node) nextJob() func() {
	for n.job == nil && len(n.queue) > 0 {
		r := n.queue[0]
		if n.hasMap() && (n.maps.ready < r.mapVersion || n.maps.preparing && n.mapError() != nil) {
			return nil
		}
		n.queue = slices.Delete(n.queue, 0, 1)
		j, err := n.jobFor(r)
		if err == nil {
			return n.begin(j)
		}
		n.answer(r, nil, n.failed(err))
	}
	if m := n.mission; n.job == nil && m != nil && m.due != "" {
		return n.begin(n.replanJob(m))
	}
	return nil
}

// answer publishes a request's outcome. Its mission, nil if it failed, replaces the one before.
func (n *Node) answer(r request, m *mission, tour Tour) {
	n.mission = m
	n.publish(tour)
	if tour.Code == OK {
		n.log(Info, "%s", tour.Message)
	} else {
		n.log(Warn, "%s", tour.Message)
	}
	emit(r.reply, tour)
}

// jobFor checks a request against what the node knows now.
func (n *Node) jobFor(r request) (*job, error) {
	switch {
	case !(r.TimeLimit >= 0 && r.TimeLimit <= maxTimeLimit):
		return nil, fail(InvalidRequest, "The time limit must be from 0 to %d s, not %g.", maxTimeLimit, r.TimeLimit)
	case n.now == 0:
		return nil, fail(NoClock, "Simulated time has not begun. Publish /clock, or set use_sim_time to false.")
	}
	if err := n.mapError(); err != nil {
		return nil, err
	}
	n.refresh()
	start, startTime, err := n.startOf(r.Request)
	if err != nil {
		return nil, err
	}
	m := n.mission
	if !r.resume || m == nil || m.elsewhere || len(n.wanted(m)) == 0 {
		if m, err = n.newMission(r.Request, start); err != nil {
			return nil, err
		}
	}
	j := n.newJob(m, "request", cmp.Or(r.TimeLimit, n.params.TimeLimit))
	j.request, j.problem.Start, j.problem.StartTime = &r, start, startTime
	if len(j.predictions) == 0 {
		return nil, fail(NoTargets, "No target has been seen in the last %g s. Check that the tracker publishes, and the remapping of its topic.%s",
			n.params.TargetTimeout, n.faults.hint(partTargets, n.now))
	}
	return j, nil
}

func (n *Node) startOf(r Request) (orb.Point, float64, error) {
	if r.Start == nil {
		return n.robot.pose.Position, n.now, n.robot.err
	}
	if !(r.StartTime >= 0 && r.StartTime < math.Inf(1)) {
		return orb.Point{}, 0, fail(InvalidRequest, "The start time is %g. Give zero for now.", r.StartTime)
	}
	start, err := n.resolve("start", *r.Start)
	return start, max(r.StartTime, n.now), err
}

// resolve returns a place in the frame of planning.
func (n *Node) resolve(what string, p Place) (orb.Point, error) {
	if !p.Position.Finite() {
		return orb.Point{}, fail(InvalidRequest, "The %s is %v. Give finite numbers.", what, p.Position)
	}
	transform, err := n.tree.Latest(n.frame, cmp.Or(tf.Name(p.Frame), n.frame), n.now)
	if err != nil {
		return orb.Point{}, fail(NoTransform, "The %s cannot be placed: %v. Give it in the frame %q.", what, err, n.frame)
	}
	return transform.Apply(p.Position).Point(), nil
}

// newMission returns the mission that a request describes.
func (n *Node) newMission(r Request, start orb.Point) (*mission, error) {
	m := &mission{elsewhere: r.Start != nil, met: map[string]bool{}, finish: planner.Finish{Kind: planner.FinishAtPoint, Point: start}}
	kind := planner.FinishAtStart
	if r.Finish != nil {
		kind = *r.Finish
	} else if n.params.Finish == "anywhere" {
		kind = planner.FinishAnywhere
	}
	var err error
	switch kind {
	case planner.FinishAtStart:
	case planner.FinishAnywhere:
		m.finish = planner.Finish{Kind: kind}
	case planner.FinishAtPoint:
		m.finish.Point, err = n.resolve("finish", r.FinishAt)
	default:
		err = fail(InvalidRequest, "There is no kind of finish with the number %d.", kind)
	}
	for _, id := range r.Targets {
		if _, live := n.targets.Find(id); !live {
			return nil, fail(NoTargets, "Target %.64q is not being tracked. Check its id, or leave it out.", id)
		}
	}
	m.only = slices.Sorted(slices.Values(r.Targets))
	return m, err
}
