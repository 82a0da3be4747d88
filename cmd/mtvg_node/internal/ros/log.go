package ros

import (
	"sync"
	"time"

	"github.com/tiiuae/rclgo/pkg/rclgo"

	"mtvg/internal/robot/msg"
)

// complaintPeriod is how often a fault that repeats is logged.
const complaintPeriod = 10 * time.Second

// throttle holds when each subject was last complained of.
type throttle struct {
	sync.Mutex
	last map[string]time.Time
}

// Log writes to the node's logger.
func (n *Node) Log(level msg.Level, text string) {
	severities := [...]rclgo.LogSeverity{
		msg.Info: rclgo.LogSeverityInfo, msg.Warn: rclgo.LogSeverityWarn, msg.Error: rclgo.LogSeverityError,
	}
	_ = n.rcl.Logger().Log(severities[level], text) // it never fails
}

// Complain logs an error, unless it is nil or one on the same subject was logged a moment ago.
func (n *Node) Complain(subject string, err error) {
	if err == nil {
		return
	}
	n.log.Lock()
	defer n.log.Unlock()
	if time.Since(n.log.last[subject]) < complaintPeriod {
		return
	}
	if n.log.last == nil {
		n.log.last = map[string]time.Time{}
	}
	n.log.last[subject] = time.Now()
	n.Log(msg.Warn, subject+": "+brief(err).Error())
}
