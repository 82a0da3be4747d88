package ros

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/tiiuae/rclgo/pkg/rclgo"
	diagnostic "rosmsgs/diagnostic_msgs/msg"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/internal/robot/msg"
)

// endpoint is one of the node's own publishers or subscriptions.
type endpoint struct {
	topic, kind string
	qos         rclgo.QosProfile
	reads       bool
}

// Diagnose publishes a report on /diagnostics once a second. It adds a status "topics", which names
// the peers that the middleware silently fails to connect with, and logs each when it appears.
func (n *Node) Diagnose(report func(now float64) []msg.Diagnostic) {
	out := Advertise[*diagnostic.DiagnosticArray](n, "/diagnostics", Reliable(10))
	var known []string
	n.repeat(time.Second, func() {
		topics := msg.Diagnostic{Name: "topics", Message: "no mismatch of type or QoS"}
		faults := n.mismatches()
		if len(faults) > 0 {
			topics.Level, topics.Message = msg.Error, strings.Join(faults, "; ")
		}
		for _, fault := range faults {
			if !slices.Contains(known, fault) {
				n.Log(msg.Warn, fault)
			}
		}
		known = faults
		var statuses []msg.Diagnostic
		n.Do(func() { statuses = report(n.Now()) })
		out.Publish(convert.DiagnosticsMsg(n.Name(), n.Now(), append(statuses, topics))) // which may block, so not in Do
	})
}

// mismatches returns a sentence for each peer that none of the node's endpoints on its topic can talk with.
func (n *Node) mismatches() []string {
	var faults []string
	for _, own := range n.endpoints {
		query := n.rcl.GetSubscriptionsInfoByTopic
		if own.reads {
			query = n.rcl.GetPublishersInfoByTopic
		}
		peers, err := query(own.topic, true)
		n.Complain("the ROS graph", err)
		for _, peer := range peers {
			served := slices.ContainsFunc(n.endpoints, func(e endpoint) bool {
				return e.topic == own.topic && e.reads == own.reads && e.mismatch(peer) == ""
			})
			if !served {
				faults = append(faults, fmt.Sprintf("%s: %s %s", own.topic, path.Join(peer.NodeNamespace, peer.NodeName), own.mismatch(peer)))
			}
		}
	}
	slices.Sort(faults)
	return slices.Compact(faults)
}

// mismatch says why a peer cannot talk with e, and is empty if it can.
func (e endpoint) mismatch(peer rclgo.TopicEndpointInfo) string {
	verb, offered, requested := "subscribes", e.qos, peer.QosProfile
	if e.reads {
		verb, offered, requested = "publishes", peer.QosProfile, e.qos
	}
	var has, needs string
	switch {
	case peer.TopicType != e.kind:
		return fmt.Sprintf("%s with the wrong type, %s instead of %s", verb, peer.TopicType, e.kind)
	case offered.Reliability == rclgo.ReliabilityBestEffort && requested.Reliability == rclgo.ReliabilityReliable:
		has, needs = "best effort", "reliable"
	case offered.Durability == rclgo.DurabilityVolatile && requested.Durability == rclgo.DurabilityTransientLocal:
		has, needs = "volatile", "transient local"
	default:
		return ""
	}
	if !e.reads {
		has, needs = needs, has
	}
	return fmt.Sprintf("%s with an incompatible QoS, %s instead of %s", verb, has, needs)
}
