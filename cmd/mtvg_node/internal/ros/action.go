package ros

// An action is three services and two topics, and this file serves them with rclgo's services and publishers.
// rclgo's own action server drops the result of a goal that is aborted or cancelled, logs a stack trace whenever
// a client leaves, and hangs at exit once a result has expired.

import (
	"slices"
	"sync"
	"time"

	"github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"
	actions "rosmsgs/action_msgs/msg"
	actionsrv "rosmsgs/action_msgs/srv"

	"mtvg/cmd/mtvg_node/internal/convert"
)

// keptGoals is how many goals that have ended keep their results, for clients that ask late.
const keptGoals = 32

type actionServer struct {
	node     *Node
	support  types.ActionTypeSupport
	feedback *rclgo.Publisher
	status   Publisher[*actions.GoalStatusArray]

	mu    sync.Mutex // guards goals, and the fields of each. It is never held while their own code runs.
	goals []*Goal    // oldest first
}

// Goal is a goal that has been accepted. It is safe for concurrent use.
type Goal struct {
	server  *actionServer
	state   actions.GoalStatus
	cancel  func()
	result  types.Message
	asked   bool // a client has asked for the result
	waiting []func(types.Message)
}

// The methods that rclgo generates for the requests.
type (
	namesGoal interface{ GetGoalID() *types.GoalID }
	holdsGoal interface{ GetGoalDescription() types.Message }
)

// ServeAction accepts every goal, and calls start with it. That returns the function that asks the goal to end early.
// Each goal must End once, at the latest in the node's AtExit, which must then call flush.
func ServeAction(n *Node, name string, support types.ActionTypeSupport, start func(types.Message, *Goal) (cancel func())) (flush func()) {
	name += "/_action/"
	s := &actionServer{node: n, support: support, status: Advertise[*actions.GoalStatusArray](n, name+"status", Latched(1))}
	var err error
	s.feedback, err = n.rcl.NewPublisher(name+"feedback", withoutLeak(support.FeedbackMessage()), &rclgo.PublisherOptions{Qos: Reliable(10)})
	n.made(name+"feedback", err)
	Serve(n, name+"send_goal", support.SendGoal(), func(request types.Message, reply func(types.Message)) {
		if g := s.accept(*request.(namesGoal).GetGoalID(), reply); g != nil {
			g.cancel = start(request.(holdsGoal).GetGoalDescription(), g) // only callbacks touch this field
		}
	})
	Serve(n, name+"get_result", support.GetResult(), s.getResult)
	Serve(n, name+"cancel_goal", actionsrv.CancelGoalTypeSupport, s.cancel)
	return s.flush
}

func (s *actionServer) find(id types.GoalID) *Goal {
	if i := slices.IndexFunc(s.goals, func(g *Goal) bool { return g.state.GoalInfo.GoalId.Uuid == id }); i >= 0 {
		return s.goals[i]
	}
	return nil
}

// accept answers a request, and returns its goal, or nil if the id is taken.
func (s *actionServer) accept(id types.GoalID, reply func(types.Message)) *Goal {
	s.mu.Lock()
	defer s.mu.Unlock()
	stamp, taken := convert.TimeMsg(s.node.Now()), s.find(id) != nil
	response := s.support.NewSendGoalResponse(!taken, 0) // which would take nanoseconds for seconds
	setField(response, "Stamp", stamp)
	if reply(response); taken {
		return nil
	}
	g := &Goal{server: s, state: actions.GoalStatus{Status: actions.GoalStatus_STATUS_EXECUTING}}
	g.state.GoalInfo.GoalId.Uuid, g.state.GoalInfo.Stamp = id, stamp
	excess := len(s.goals) - keptGoals
	s.goals = append(slices.DeleteFunc(s.goals, func(g *Goal) bool {
		excess--
		return excess >= 0 && g.result != nil
	}), g)
	s.publishStatus()
	return g
}

func (s *actionServer) publishStatus() {
	var all actions.GoalStatusArray
	for _, g := range s.goals {
		all.StatusList = append(all.StatusList, g.state)
	}
	s.status.Publish(&all)
}

func (s *actionServer) getResult(request types.Message, reply func(types.Message)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch g := s.find(*request.(namesGoal).GetGoalID()); {
	case g == nil:
		reply(s.support.NewGetResultResponse(actions.GoalStatus_STATUS_UNKNOWN, nil))
	case g.result != nil:
		reply(s.support.NewGetResultResponse(g.state.Status, g.result))
	default:
		g.asked, g.waiting = true, append(g.waiting, reply)
	}
}

// cancel follows action_msgs/CancelGoal: the goal with the id, those accepted by the stamp, or all if both are zero.
func (s *actionServer) cancel(request *actionsrv.CancelGoal_Request, reply func(*actionsrv.CancelGoal_Response)) {
	id, by := request.GoalInfo.GoalId.Uuid, convert.Seconds(request.GoalInfo.Stamp)
	var response actionsrv.CancelGoal_Response
	var chosen []*Goal
	s.mu.Lock()
	for _, g := range s.goals {
		info := g.state.GoalInfo
		if g.result == nil && (request.GoalInfo == actions.GoalInfo{} || info.GoalId.Uuid == id || by > 0 && convert.Seconds(info.Stamp) <= by) {
			g.state.Status, chosen, response.GoalsCanceling = actions.GoalStatus_STATUS_CANCELING, append(chosen, g), append(response.GoalsCanceling, info)
		}
	}
	switch {
	case len(chosen) > 0:
		s.publishStatus()
	case id == types.GoalID{} || by > 0:
		response.ReturnCode = actionsrv.CancelGoal_Response_ERROR_REJECTED
	case s.find(id) == nil:
		response.ReturnCode = actionsrv.CancelGoal_Response_ERROR_UNKNOWN_GOAL_ID
	default:
		response.ReturnCode = actionsrv.CancelGoal_Response_ERROR_GOAL_TERMINATED
	}
	s.mu.Unlock()
	reply(&response)
	for _, g := range chosen {
		g.cancel()
	}
}

// flush gives a result that has just been sent a moment to arrive, before the node closes.
func (s *actionServer) flush() {
	const moment = 200 * time.Millisecond
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.goals) > 0 && s.goals[len(s.goals)-1].asked {
		time.Sleep(moment)
	}
}

// Feedback publishes feedback.
func (g *Goal) Feedback(feedback types.Message) {
	s := g.server
	s.mu.Lock()
	defer s.mu.Unlock()
	id := types.GoalID(g.state.GoalInfo.GoalId.Uuid)
	s.node.Complain(s.feedback.TopicName, s.feedback.Publish(s.support.NewFeedbackMessage(&id, feedback)))
}

// End gives the goal its result. One that has not succeeded is cancelled if a client asked for that, and else aborted.
func (g *Goal) End(succeeded bool, result types.Message) {
	s := g.server
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case succeeded:
		g.state.Status = actions.GoalStatus_STATUS_SUCCEEDED
	case g.state.Status == actions.GoalStatus_STATUS_CANCELING:
		g.state.Status = actions.GoalStatus_STATUS_CANCELED
	default:
		g.state.Status = actions.GoalStatus_STATUS_ABORTED
	}
	s.publishStatus()
	for _, reply := range g.waiting {
		reply(s.support.NewGetResultResponse(g.state.Status, result))
	}
	g.result, g.waiting = result, nil
}
