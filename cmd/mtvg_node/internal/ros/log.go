package ros

import (
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tiiuae/rclgo/pkg/rclgo"

	"mtvg/internal/robot/msg"
)

const (
	// complaintPeriod is how often a fault that repeats is logged.
	complaintPeriod = 10 * time.Second
	// logBacklog is how many lines can wait to be written. It is the depth of /rosout.
	logBacklog = 1000
)

// logQueue writes lines on a goroutine of its own. A write blocks on a paused terminal, a full pipe, a slow disk or
// /rosout, and the follower logs why it stops just as it begins to brake.
type logQueue struct {
	lines   chan logLine
	dropped atomic.Int64
	closing chan struct{}
	writer  sync.WaitGroup
}

type logLine struct {
	level msg.Level
	text  string
}

func newLogQueue(write func(logLine)) *logQueue {
	q := &logQueue{lines: make(chan logLine, logBacklog), closing: make(chan struct{})}
	q.writer.Go(func() {
		for {
			select {
			case line := <-q.lines:
				write(line)
			case <-q.closing:
				if len(q.lines) == 0 {
					return
				}
			}
			if len(q.lines) == 0 && q.dropped.Load() > 0 {
				write(logLine{msg.Warn, fmt.Sprintf("The log was blocked, and has lost %d lines.", q.dropped.Swap(0))})
			}
		}
	})
	return q
}

func (q *logQueue) add(line logLine) {
	select {
	case q.lines <- line:
	default:
		q.dropped.Add(1)
	}
}

// close returns once the waiting lines are written. Later ones never are.
func (q *logQueue) close() {
	close(q.closing)
	q.writer.Wait()
}

func (n *Node) writeLog(line logLine) {
	severities := [...]rclgo.LogSeverity{
		msg.Info: rclgo.LogSeverityInfo, msg.Warn: rclgo.LogSeverityWarn, msg.Error: rclgo.LogSeverityError,
	}
	_ = n.rcl.Logger().Log(severities[line.level], line.text) // it never fails
}

// Log writes to the node's logger, without waiting for it.
func (n *Node) Log(level msg.Level, text string) { n.log.add(logLine{level, text}) }

// throttle holds when each subject was last complained of.
type throttle struct {
	sync.Mutex
	last map[string]time.Time
}

// Complain logs an error, unless it is nil or one on the same subject was logged a moment ago.
func (n *Node) Complain(subject string, err error) {
	if err == nil {
		return
	}
	c := &n.complaints
	c.Lock()
	defer c.Unlock()
	if time.Since(c.last[subject]) < complaintPeriod {
		return
	}
	if c.last == nil {
		c.last = map[string]time.Time{}
	}
	c.last[subject] = time.Now()
	n.Log(msg.Warn, subject+": "+brief(err).Error())
}
