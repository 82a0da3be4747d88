package node

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/robot/sense/tf"
	"mtvg/planner"
)

// maxQueue is how many requests may wait.
const maxQueue = 64

// request is a Request that waits for its turn.
type request struct {
	msg.Request
	resume     bool // carry on with the mission, if it has targets left
	mapVersion int  // the oldest map that will do
	reply      func(msg.Tour)
	watch      *watch // may be nil
}

// Plan asks for a tour, and starts a new mission, in which targets that were met count again. Requests
// are planned in turn. The reply is called exactly once, under the rules of Outputs.
func (n *Node) Plan(now float64, r msg.Request, reply func(msg.Tour)) {
	n.enqueue(now, request{Request: r, reply: reply})
}

// Replan plans the mission anew from where the robot is. If the mission has no targets left, or there is
// none, it is an empty Plan.
func (n *Node) Replan(now float64, reply func(msg.Tour)) {
	n.enqueue(now, request{resume: true, reply: reply})
}

// Start begins a mission without waiting for a first plan, which is made and retried as a replan is. It
// needs the robot's pose, but no target yet.
func (n *Node) Start(now float64, r msg.Request) (err error) {
	n.update(now, func() {
		n.cancel(msg.MissionPreempted, "A new mission has begun.")
		n.refresh()
		if err = n.robotErr; err == nil {
			err = n.start(r)
		}
	})
	return err
}

// Cancel ends the mission, withdraws the tour, and answers every waiting request with Cancelled.
func (n *Node) Cancel(now float64) {
	n.update(now, func() { n.cancel(msg.MissionCancelled, "The tour was cancelled.") })
}

func (n *Node) start(r msg.Request) error {
	m, err := n.newMission(r, n.robot.Pose.Position)
	if err == nil {
		n.mission, n.asked = m, true
		n.enter(m, msg.MissionStarting)
	}
	return err
}

func (n *Node) autostart() {
	if n.params.Autostart && !n.asked && n.fleet.coordinator == "" && n.robotErr == nil && n.maps.check(n.frame) == nil &&
		slices.ContainsFunc(n.tracker.All(), func(t targets.Target) bool { return t.Age >= policy.Settling && !t.Obstacle }) {
		n.faults.note(partPlanning, "autostart", n.start(msg.Request{}))
	}
}

func (n *Node) enqueue(now float64, r request) {
	n.update(now, func() {
		switch {
		case n.ctx.Err() != nil:
			emit(r.reply, n.failed(msg.Fail(msg.Cancelled, "The node is shutting down.")))
		case len(n.queue) >= maxQueue:
			emit(r.reply, n.failed(msg.Fail(msg.Busy, "%d requests are waiting. Ask again later, or with a shorter time limit.", maxQueue)))
		default:
			r.mapVersion = n.maps.version
			n.queue, n.asked = append(n.queue, r), true
			if n.job != nil && n.job.request == nil {
				n.job.abandon()
			}
		}
	})
}

// cancel ends the mission in a state, and all planning.
func (n *Node) cancel(end msg.MissionState, why string) {
	n.withdraw(end, why)
	n.dropJob(why)
	for _, r := range n.queue {
		emit(r.reply, n.failed(msg.Fail(msg.Cancelled, "%s", why)))
	}
	n.queue, n.asked = nil, true
}

// withdraw ends the mission in a state, and takes back its tour.
func (n *Node) withdraw(end msg.MissionState, why string) {
	m, tour := n.mission, n.failed(msg.Fail(msg.Cancelled, "%s", why))
	tour.Plan.Skipped = n.unmet(m, end)
	n.end(m, end, tour)
	n.mission = nil
	if m != nil || n.out.tour.Plan.Status != "" {
		n.publish(tour)
	}
}

// answer publishes the outcome of a request, which ends the mission before it unless it resumes that.
// Its own mission m is nil if it was refused before any search.
func (n *Node) answer(r request, m *mission, tour msg.Tour) {
	switch {
	case r.resume && tour.Code != msg.OK:
		n.end(n.mission, msg.MissionFailed, tour)
	case m != n.mission:
		n.end(n.mission, msg.MissionPreempted, msg.Tour{Code: msg.Cancelled, Message: "A later request has taken the mission's place."})
	}
	level := msg.Info
	if tour.Code != msg.OK {
		m, level = nil, msg.Warn
	}
	n.mission = m
	n.enter(m, msg.MissionDriving)
	n.publish(tour)
	n.out.log(level, "%s", tour.Message)
	emit(r.reply, tour)
}

// jobFor checks a request against what the node knows now.
func (n *Node) jobFor(r request) (*job, error) {
	switch {
	case !(r.TimeLimit >= 0 && r.TimeLimit <= maxTimeLimit):
		return nil, msg.Fail(msg.InvalidRequest, "The time limit must be from 0 to %d s, not %g.", maxTimeLimit, r.TimeLimit)
	case n.clock.now == 0:
		return nil, msg.Fail(msg.NoClock, "Simulated time has not begun. Publish /clock, or set use_sim_time to false.")
	}
	if err := n.maps.check(n.frame); err != nil {
		return nil, err
	}
	n.refresh()
	start, startTime, err := n.startOf(r.Request)
	if err != nil {
		return nil, err
	}
	m := n.mission
	if !r.resume || m == nil || m.elsewhere || len(m.open) == 0 {
		if m, err = n.newMission(r.Request, start); err != nil {
			return nil, err
		}
		m.watch = r.watch
	}
	j := n.newJob(m, "request", cmp.Or(r.TimeLimit, n.params.TimeLimit))
	j.request, j.Problem.Start, j.Problem.StartTime = &r, start, startTime
	if r.Start != nil {
		j.Occasion = policy.Elsewhere
	}
	if len(j.Predictions) == 0 {
		return nil, msg.Fail(msg.NoTargets, "No target has been seen in the last %g s. Check that the tracker publishes, and the remapping of its topic.%s",
			n.params.TargetTimeout, n.faults.hint(partTargets))
	}
	return j, nil
}

func (n *Node) startOf(r msg.Request) (orb.Point, float64, error) {
	if r.Start == nil {
		return n.robot.Pose.Position, n.clock.now, n.robotErr
	}
	if !(r.StartTime >= 0 && r.StartTime < math.Inf(1)) {
		return orb.Point{}, 0, msg.Fail(msg.InvalidRequest, "The start time is %g. Give zero for now.", r.StartTime)
	}
	start, err := n.resolve("start", *r.Start)
	return start, max(r.StartTime, n.clock.now), err
}

// resolve returns a place in the frame of planning.
func (n *Node) resolve(what string, p msg.Place) (orb.Point, error) {
	if !p.Position.Finite() {
		return orb.Point{}, msg.Fail(msg.InvalidRequest, "The %s is %v. Give finite numbers.", what, p.Position)
	}
	transform, err := n.robot.Latest(n.frame, cmp.Or(tf.Name(p.Frame), n.frame), n.clock.now)
	if err != nil {
		return orb.Point{}, msg.Fail(msg.NoTransform, "The %s cannot be placed: %v. Give it in the frame %q.", what, err, n.frame)
	}
	return transform.Apply(p.Position).Point(), nil
}

// newMission returns the mission that a request describes.
func (n *Node) newMission(r msg.Request, start orb.Point) (*mission, error) {
	m := &mission{elsewhere: r.Start != nil, finish: planner.Finish{Kind: planner.FinishAtPoint, Point: start}}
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
		err = msg.Fail(msg.InvalidRequest, "There is no kind of finish with the number %d.", kind)
	}
	var only []string
	for _, id := range r.Targets {
		t, live := n.tracker.Named(id)
		if !live || t.Obstacle {
			return nil, msg.Fail(msg.NoTargets, "Target %.64q is not being tracked. Check its id, or leave it out.", id)
		}
		only = append(only, t.ID)
	}
	if n.params.Deadline > 0 {
		m.deadline = max(n.clock.now, r.StartTime) + n.params.Deadline
	}
	m.roster = newRoster(only, n.tracker.All())
	return m, err
}
