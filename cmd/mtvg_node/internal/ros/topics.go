package ros

import (
	"context"
	"errors"
	"path"
	"time"

	"github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"
)

// Reliable is the quality of service of most topics.
func Reliable(depth int) rclgo.QosProfile {
	qos := rclgo.NewDefaultQosProfile()
	qos.Depth = depth
	return qos
}

// Latched also hands the last messages to a subscriber that comes later.
func Latched(depth int) rclgo.QosProfile {
	qos := Reliable(depth)
	qos.Durability = rclgo.DurabilityTransientLocal
	return qos
}

// BestEffort, for a subscriber, matches every publisher.
func BestEffort(depth int) rclgo.QosProfile {
	qos := Reliable(depth)
	qos.Reliability = rclgo.ReliabilityBestEffort
	return qos
}

// Publisher sends messages of type M. It is safe for concurrent use.
type Publisher[M types.Message] struct {
	node *Node
	rcl  *rclgo.Publisher
}

// Advertise makes a Publisher.
func Advertise[M types.Message](n *Node, topic string, qos rclgo.QosProfile) Publisher[M] {
	p, err := n.rcl.NewPublisher(topic, withoutLeak(typeSupport[M]()), &rclgo.PublisherOptions{Qos: qos})
	if n.made(topic, err) {
		n.endpoints = append(n.endpoints, endpoint{publisherTopic(p), typeName[M](), qos, false})
	}
	return Publisher[M]{n, p}
}

// Publish sends a message, and logs a failure.
func (p Publisher[M]) Publish(message M) {
	if p.rcl != nil {
		p.node.Complain(p.rcl.TopicName, p.rcl.Publish(message))
	}
}

// Aside returns a function that publishes without waiting for the middleware, which can block for a second. Of
// the messages that come meanwhile, it sends the last. Call the function only from callbacks.
func (p Publisher[M]) Aside() func(M) {
	latest := make(chan M, 1)
	p.node.Go(func(ctx context.Context) {
		for {
			select {
			case <-ctx.Done():
				return
			case message := <-latest:
				p.Publish(message)
			}
		}
	})
	return func(message M) {
		select {
		case <-latest:
		default:
		}
		latest <- message
	}
}

// Subscribers returns how many listen.
func (p Publisher[M]) Subscribers() int {
	count, err := p.rcl.GetSubscriptionCount()
	p.node.Complain(p.rcl.TopicName, err)
	return count
}

// Subscription is a topic that a node reads.
type Subscription struct {
	node *Node
	rcl  *rclgo.Subscription
}

// Subscribe calls back with each message, which the callback may keep.
func Subscribe[M types.Message](n *Node, topic string, qos rclgo.QosProfile, callback func(M)) Subscription {
	return subscribe(n, n.quick, topic, qos, func(m M, _ time.Time) { callback(m) })
}

// SubscribeBulky is Subscribe for messages that may be large. The callback also gets the
// time at which the message was sent, by its sender's wall clock.
func SubscribeBulky[M types.Message](n *Node, topic string, qos rclgo.QosProfile, callback func(M, time.Time)) {
	subscribe(n, n.bulky, topic, qos, callback)
}

func subscribe[M types.Message](n *Node, set *rclgo.WaitSet, topic string, qos rclgo.QosProfile, callback func(M, time.Time)) Subscription {
	support := typeSupport[M]()
	s, err := n.rcl.NewSubscription(topic, support, &rclgo.SubscriptionOptions{Qos: qos}, func(s *rclgo.Subscription) {
		message := support.New()
		info, err := s.TakeMessage(message)
		if err == nil {
			n.Do(func() { callback(message.(M), info.SourceTimestamp) })
		} else if _, left := errors.AsType[*rclgo.SubscriptionTakeFailed](err); !left { // a publisher that leaves wakes us for nothing
			n.Complain(topic, err)
		}
	})
	if n.made(topic, err) {
		set.AddSubscriptions(s)
		n.endpoints = append(n.endpoints, endpoint{subscriptionTopic(s), typeName[M](), qos, true})
	}
	return Subscription{n, s}
}

// Sibling returns the name of a topic beside this one, if this one still has its own name after remapping.
// Otherwise it returns the name as given.
func (s Subscription) Sibling(own, other string) string {
	if s.rcl != nil {
		if dir, base := path.Split(subscriptionTopic(s.rcl)); base == path.Base(own) {
			return dir + path.Base(other)
		}
	}
	return other
}

// Publishers returns how many publishers the subscription is matched with.
func (s Subscription) Publishers() int {
	count, err := s.rcl.GetPublisherCount()
	s.node.Complain(s.rcl.TopicName, err)
	return count
}

// requestBacklog is how many requests can wait to be taken before the middleware drops the oldest.
const requestBacklog = 1000

// Serve answers a service. The handler must call reply once, which it may do later and from any
// goroutine, until the node's AtExit returns.
func Serve[Request, Response types.Message](n *Node, name string, service types.ServiceTypeSupport, handle func(request Request, reply func(Response))) {
	service = leakFreeService{service, withoutLeak(service.Response())}
	s, err := n.rcl.NewService(name, service, &rclgo.ServiceOptions{Qos: Reliable(requestBacklog)},
		func(_ *rclgo.ServiceInfo, request types.Message, sender rclgo.ServiceResponseSender) {
			reply := func(response Response) { n.Complain(name, sender.SendResponse(response)) }
			n.Do(func() { handle(request.(Request), reply) })
		})
	if n.made(name, err) {
		n.quick.AddServices(s)
	}
}

func typeSupport[M types.Message]() types.MessageTypeSupport {
	var message M
	return message.GetTypeSupport()
}
