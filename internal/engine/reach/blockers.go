package reach

import (
	"mtvg/internal/engine/body"
	"mtvg/internal/engine/geom"
)

// coverDepth is how far, in metres, a place must be inside a body for a proof that the robot cannot
// be there. It is well over what Verify allows.
const coverDepth = 1e-5

// coverOf returns a disc, if bodies cover all within a target's reach whenever a visit could begin.
func (m *model) coverOf(t *target) (first *body.Disc) {
	for i := len(t.slots) - 1; i >= 0; i-- {
		s := &t.slots[i]
		if first = m.Bodies.Cover(s.in.Over(s.Times), t.Reach+coverDepth); first == nil {
			break
		}
	}
	return first
}

// coverOfFinish returns a disc, if bodies cover the finish from a time until the deadline.
func (m *model) coverOfFinish(from float64) *body.Disc {
	if m.Finish == nil || from > m.Deadline {
		return nil
	}
	return m.Bodies.Cover(geom.Motion{Position: m.Finish.At(0), During: geom.Range{Lo: from, Hi: m.Deadline}}, coverDepth)
}

// majority is the vote of Boyer and Moore. Its leader is whoever has over half of the votes, if anyone has.
type majority struct {
	leader, lead int
	begun        bool
}

func (m *majority) add(vote int) {
	switch {
	case m.lead == 0:
		*m = majority{vote, 1, true}
	case vote == m.leader:
		m.lead++
	default:
		m.lead--
	}
}

// blame notes the body that was most in the way of the leg that has just failed, unless that was cut short.
func (d *driver) blame(target int, onward bool) {
	if d.inTheWay.begun && !d.expired() {
		d.blockers[target] = Blocker{d.inTheWay.leader, onward}
	}
}
