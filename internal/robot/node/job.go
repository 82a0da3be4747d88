package node

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense/targets"
	"mtvg/planner"
)

// job is one piece of planning. Its Snapshot holds copies of all that it reads, so it runs without the lock.
type job struct {
	policy.Snapshot
	request   *request // nil for a replan
	mission   *mission // not to be read without the lock
	cause     string
	refuge    *orb.Point // where it leads, if the robot makes way for another
	params    Params
	abandoned bool // guarded by the lock
	cancel    context.CancelFunc
}

func (n *Node) newJob(m *mission, cause string, timeLimit float64) *job {
	j := &job{mission: m, cause: cause, params: n.params, Snapshot: policy.Snapshot{
		Params: n.params.Params, Solver: n.solve, Frame: n.frame, Velocity: n.robot.Velocity,
		Problem: planner.Problem{
			Space: n.maps.prepared.space, Start: n.robot.Pose.Position, StartTime: n.clock.now, Finish: m.finish,
			MaxSpeed: n.params.MaxSpeed, Escape: n.params.Escape, Deadline: m.deadline,
		},
	}}
	if !n.inline || n.params.Work == 0 {
		j.Limit = max(time.Duration(timeLimit*float64(time.Second)), time.Millisecond)
	}
	for _, t := range n.wanted(m) {
		j.Predictions = append(j.Predictions, n.predict(m, t))
	}
	for _, t := range n.bystanders(m) {
		j.Bystanders = append(j.Bystanders, n.predict(m, t))
	}
	for _, v := range n.out.tour.Plan.Visits {
		if !m.met[v.Target] {
			j.Previous = append(j.Previous, v.Target)
		}
	}
	return j
}

// predict returns what a plan may assume of a target.
func (n *Node) predict(m *mission, t targets.Target) policy.Prediction {
	p := policy.Prediction{Target: t, Exit: math.Inf(1)}
	if n.params.LearnTraffic && !t.Lost {
		p.Exit = n.traffic.Exit(t)
	}
	if since, with := m.with[t.ID]; with {
		p.Attending, p.Served = true, max(policy.Served(t, since, n.clock.now), 0)
	}
	return p
}

func (n *Node) replanJob(m *mission) *job {
	j := n.newJob(m, m.due, n.params.ReplanTimeLimit)
	j.Occasion, m.due, m.tried = policy.UnderWay, "", n.clock.now
	if spot, ok := n.traffic.Post(n.robot.Pose.Position, n.colleagues()); ok && n.params.LearnTraffic && m.finish.Kind == planner.FinishAnywhere {
		j.IdleSpot = &spot
	}
	n.makeWay(j)
	return j
}

// abandon ends a job's search and drops its result.
func (j *job) abandon() {
	j.abandoned = true
	j.cancel()
}

// dropJob abandons the job under way, if there is one, and tells its client why.
func (n *Node) dropJob(why string) {
	if j := n.job; j != nil && !j.abandoned {
		j.abandon()
		if j.request != nil {
			emit(j.request.reply, n.failed(msg.Fail(msg.Cancelled, "%s", why)))
		}
	}
}

// nextJob returns the task of planning for the first request, or else for the mission, if that is due.
// A request that cannot be planned is answered here.
func (n *Node) nextJob() task {
	for n.job == nil && len(n.queue) > 0 {
		r := n.queue[0]
		if n.maps.hasMap() && (n.maps.ready < r.mapVersion || n.maps.busy && n.maps.check(n.frame) != nil) {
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

// begin makes j the job under way, and returns its task.
func (n *Node) begin(j *job) task {
	var ctx context.Context
	ctx, j.cancel = context.WithCancel(n.ctx)
	n.job = j
	tour := msg.Tour{Frame: n.frame, Time: j.Problem.StartTime, Cause: j.cause, PrepareTime: n.maps.prepared.took}
	return func() {
		defer j.cancel()
		began := time.Now()
		err := n.guarded("planning", func() (err error) {
			tour.Plan, tour.Path, err = j.Plan(ctx)
			return err
		})
		tour.Targets, tour.PlanningTime = j.Problem.Targets, time.Since(began)
		n.update(unknownTime, func() {
			n.job = nil
			if !j.abandoned {
				n.finish(j, policy.Conclude(tour, err))
			}
		})
	}
}

// finish publishes a job's result.
func (n *Node) finish(j *job, tour msg.Tour) {
	m := j.mission
	m.basis, m.bystanders, m.params, m.space, m.next = j.Predictions, j.Bystanders, j.params, j.Problem.Space, 0
	m.refuge = j.refuge
	tour.Plan.Skipped = slices.Concat(tour.Plan.Skipped, slices.DeleteFunc(slices.Clone(m.skipped), func(s planner.Skip) bool {
		return slices.ContainsFunc(j.Predictions, func(p policy.Prediction) bool { return p.ID == s.Target })
	}))
	n.faults.note(partPlanning, "save", n.saver.keep(j, tour, n.out.tour.Code))
	switch {
	case j.request != nil:
		n.answer(*j.request, m, tour)
		return
	case tour.Code == msg.OK:
		n.enter(m, msg.MissionDriving)
	default:
		n.enter(m, msg.MissionWaiting)
	}
	n.publishReplan(tour)
}

// publishReplan publishes the outcome of a replan, but a failure only when it is news.
func (n *Node) publishReplan(tour msg.Tour) {
	if tour.Code != msg.OK && tour.Code == n.out.tour.Code {
		return
	}
	if tour.Code != msg.OK {
		n.out.log(msg.Warn, "The robot waits while replanning fails. %s", tour.Message)
	}
	n.publish(tour)
}
