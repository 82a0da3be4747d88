package node

import (
	"context"
	"math"
	"time"

	"github.com/paulmach/orb"

	"mtvg/planner"
)

// job is one piece of planning. It holds copies of all that it reads, so it runs without the lock.
type job struct {
	request   *request // nil for a replan
	mission   *mission // not to be read without the lock
	cause     string
	abandoned bool // guarded by the lock
	cancel    context.CancelFunc

	params      Params
	limit       time.Duration // zero for none
	solver      func(context.Context, planner.Problem, planner.Settings) (planner.Plan, error)
	problem     planner.Problem // its Targets are filled in by the search
	predictions []prediction
	previous    []string   // the order of the tour before
	velocity    orb.Point  // the robot's
	post        *orb.Point // where to wait if there is nobody to meet
}

func (n *Node) newJob(m *mission, cause string, timeLimit float64) *job {
	j := &job{
		mission: m, cause: cause, params: n.params, solver: n.options.Solve, velocity: n.robot.velocity,
		problem: planner.Problem{
			Space: n.maps.space, Start: n.robot.pose.Position, StartTime: n.now, Finish: m.finish,
			MaxSpeed: n.params.MaxSpeed, Escape: n.params.Escape,
		},
	}
	if !n.options.Inline || n.params.Work == 0 {
		j.limit = max(time.Duration(timeLimit*float64(time.Second)), time.Millisecond)
	}
	for _, t := range n.wanted(m) {
		p := prediction{Target: t, exit: math.Inf(1)}
		if n.params.LearnTraffic {
			p.exit = n.traffic.Exit(t.Motion)
		}
		j.predictions = append(j.predictions, p)
	}
	for _, v := range n.tour.Plan.Visits {
		if !m.met[v.Target] {
			j.previous = append(j.previous, v.Target)
		}
	}
	return j
}

func (n *Node) replanJob(m *mission) *job {
	j := n.newJob(m, m.due, n.params.ReplanTimeLimit)
	m.due, m.tried = "", n.now
	if post, ok := n.traffic.Post(); ok && n.params.LearnTraffic && m.finish.Kind == planner.FinishAnywhere {
		j.post = &post
	}
	return j
}

// abandon ends a job's search and drops its result.
func (j *job) abandon() {
	j.abandoned = true
	j.cancel()
}

// begin makes j the job under way, and returns its work.
func (n *Node) begin(j *job) func() {
	var ctx context.Context
	ctx, j.cancel = context.WithCancel(n.ctx)
	n.job = j
	tour := Tour{Frame: n.frame, Time: j.problem.StartTime, Cause: j.cause, PrepareTime: n.maps.took}
	return func() {
		defer j.cancel()
		began := time.Now()
		err := n.guarded("planning", func() (err error) {
			if tour.Plan, err = j.search(ctx); err == nil {
				tour.Path, err = timedPath(tour.Frame, tour.Plan.Trajectory)
			}
			return err
		})
		tour.Targets, tour.PlanningTime = j.problem.Targets, time.Since(began)
		tour.conclude(err)

		n.mu.Lock()
		defer n.unlock()
		n.job = nil
		if !j.abandoned {
			n.finish(j, tour)
		}
	}
}

// finish publishes a job's result.
func (n *Node) finish(j *job, tour Tour) {
	m := j.mission
	m.basis, m.params, m.space, m.next, m.resting = j.predictions, j.params, j.problem.Space, 0, false
	n.keep(j, tour)
	switch {
	case j.request == nil:
		n.publishReplan(tour)
	case tour.Code == OK:
		n.answer(*j.request, m, tour)
	default:
		n.answer(*j.request, nil, tour)
	}
}

// publishReplan publishes the outcome of a replan, but a failure only when it is news.
func (n *Node) publishReplan(tour Tour) {
	if tour.Code != OK && tour.Code == n.tour.Code {
		return
	}
	if tour.Code != OK {
		n.log(Warn, "The robot waits while replanning fails. %s", tour.Message)
	}
	n.publish(tour)
}

func (n *Node) publish(tour Tour) {
	n.tour = tour
	emit(n.options.Tour, tour)
	n.publishLeg()
	n.publishNextTarget()
}
