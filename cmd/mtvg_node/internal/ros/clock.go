package ros

import (
	"context"
	"sync"
	"time"

	rosgraph "rosmsgs/rosgraph_msgs/msg"

	"mtvg/cmd/mtvg_node/internal/convert"
)

// pausedPeriod is how often, at least, a timer fires while simulated time stands still.
const pausedPeriod = 250 * time.Millisecond

// clock is the wall clock, or the last message on /clock.
type clock struct {
	sync.Mutex
	simulated bool
	latest    float64
	timers    []chan struct{} // each told of a new simulated time
}

// listenToClock subscribes whether or not time is simulated, since that can change while the node
// runs and subscriptions cannot.
func (n *Node) listenToClock() {
	Subscribe(n, "/clock", BestEffort(1), func(m *rosgraph.Clock) {
		c := &n.clock
		c.Lock()
		defer c.Unlock()
		c.latest = convert.Seconds(m.Clock)
		for _, timer := range c.timers {
			select {
			case timer <- struct{}{}:
			default:
			}
		}
	})
}

func (c *clock) simulate(on bool) {
	c.Lock()
	defer c.Unlock()
	c.simulated = on
}

func (c *clock) read() (now float64, simulated bool) {
	c.Lock()
	defer c.Unlock()
	if c.simulated {
		return c.latest, true
	}
	return float64(time.Now().UnixMicro()) / 1e6, false
}

// Now returns the node's time in seconds. Simulated time is 0 until it begins, and may pause or jump back.
func (n *Node) Now() float64 {
	now, _ := n.clock.read()
	return now
}

// Every calls f once a period of the node's time, so it keeps up with a fast simulation. It goes
// on, slowly, while simulated time stands still.
func (n *Node) Every(period time.Duration, f func(now float64)) {
	advanced := make(chan struct{}, 1)
	n.clock.timers = append(n.clock.timers, advanced)
	n.Go(func(ctx context.Context) {
		wall := time.NewTicker(period)
		defer wall.Stop()
		last, lastWall := 0.0, time.Now()
		for {
			byWall := false
			select {
			case <-ctx.Done():
				return
			case <-advanced:
			case <-wall.C:
				byWall = true
			}
			now, simulated := n.clock.read()
			due := byWall
			if simulated {
				const rounding = 1e-6 // of times as large as seconds since 1970
				due = now-last >= period.Seconds()-rounding || now < last || time.Since(lastWall) >= max(period, pausedPeriod)
			}
			if due {
				last, lastWall = now, time.Now()
				n.Do(func() { f(n.Now()) })
			}
		}
	})
}

// EveryWall calls f once a period of real time, for what people watch.
func (n *Node) EveryWall(period time.Duration, f func(now float64)) {
	n.repeat(period, func() { n.Do(func() { f(n.Now()) }) })
}

// repeat calls f once a period of real time, beside the callbacks.
func (n *Node) repeat(period time.Duration, f func()) {
	n.Go(func(ctx context.Context) {
		ticker := time.NewTicker(period)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
				f()
			}
		}
	})
}
