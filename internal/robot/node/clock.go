package node

import (
	"fmt"
	"math"

	"mtvg/internal/robot/policy/traffic"
	"mtvg/internal/robot/sense/tf"
)

// setClock moves the node's time on. It never moves it back, since callers on several goroutines read
// the clock in one order and get here in another.
func (n *Node) setClock(now float64) {
	if now > n.now && now < math.Inf(1) {
		n.now = now
	}
}

// tickClock compares a tick's time with the last tick's. After a jump back, as when a bag loops, all that
// was learnt from the old time is dropped, and the node is as if it had just started, but for the map.
func (n *Node) tickClock(now float64) {
	if !(now >= 0 && now < math.Inf(1)) {
		return
	}
	last := n.ticked
	n.ticked = now
	if !tf.JumpedBack(last, now) {
		if tf.JumpedBack(n.now, now) {
			n.now = now // a call from before the last jump has come late
		}
		return
	}
	jump := last - now
	n.now, n.faults = now, faultLog{}
	n.maps.received = min(n.maps.received, now)
	n.tree.Rewind()
	n.forget()
	n.cancel("The clock has jumped back. Ask for a new plan.")
	n.asked = false
	n.fault(partClock, "jump", fmt.Errorf("the clock has jumped back %.1f s, so targets, transforms and the tour are dropped", jump))
}

// forget drops all that is known of the robot and the targets.
func (n *Node) forget() {
	n.targets.Clear()
	n.traffic, n.robot = traffic.Memory{}, robotState{}
	n.inbox = inbox{frames: n.inbox.frames}
}
