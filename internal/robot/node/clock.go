package node

import (
	"math"

	"mtvg/internal/robot/sense/tf"
)

// clock is the node's time, as its callers tell it.
type clock struct {
	now      float64
	ticked   float64 // the time of the last Tick
	reported float64 // the time of the last diagnostics
}

// advance moves the time on. It never moves it back, since callers on several goroutines read the clock
// in one order and get here in another.
func (c *clock) advance(now float64) {
	if now > c.now && now < math.Inf(1) {
		c.now = now
	}
}

// tick compares a tick's time with the last tick's. If the clock has jumped back, as when a bag loops,
// it goes back too and returns by how much.
func (c *clock) tick(now float64) (jump float64) {
	if !(now >= 0 && now < math.Inf(1)) {
		return 0
	}
	if tf.JumpedBack(c.ticked, now) {
		jump = c.ticked - now
	}
	if jump > 0 || tf.JumpedBack(c.now, now) { // or a call from before the last jump has come late
		c.now = now
	}
	c.ticked = now
	return jump
}
