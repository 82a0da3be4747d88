package planner

import (
	"context"
	"runtime"
	"slices"
	"sort"
	"sync/atomic"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/parallel"
	"mtvg/internal/engine/tour"
)

// dwellSlack, in seconds, lets a dwell fill its window exactly, in spite of rounding.
const dwellSlack = 1e-9

// cutting is one target's windows, cut to free space. Its slots number its own window nodes.
type cutting struct {
	stretches []stretch
	slots     []tour.Slot
	pieces    int // the stretches that are no catch-up
	cutLosses
}

// cutLosses is what a reason needs to know of the parts of a target's windows that are of no use.
type cutLosses struct {
	free     bool    // the target is in free space at some time
	trimmed  bool    // and outside it at some time
	longest  float64 // the longest time for which the robot could stay with it
	tooFast  float64 // the least speed above the robot's that ruled out a dwell, or zero
	jumpsOff bool    // the robot cannot catch up at some join of its track
}

// stretch is one window node of a chain, which the robot can follow from end to end.
type stretch struct {
	node   *leg.WindowNode
	window int     // that it was cut from, or catchingUp
	from   float64 // when a robot that follows the chain gets onto it
}

// catchingUp is the window of a stretch between two windows, on which no visit can begin.
const catchingUp = -1

// cutWindows adds the targets. It reports false if the context ends first.
func (s *setup) cutWindows(ctx context.Context) (bool, error) {
	const targetsPerCore = 8 // fewer do not repay waking a core
	targets := s.problem.Targets
	cuttings := make([]cutting, len(targets))
	var next, pieces atomic.Int64
	parallel.Run(min(runtime.GOMAXPROCS(0), 1+len(targets)/targetsPerCore), func(int) {
		for i := int(next.Add(1)) - 1; i < len(targets) && pieces.Load() <= MaxWindows; i = int(next.Add(1)) - 1 {
			cuttings[i] = s.cut(ctx, targets[i])
			pieces.Add(int64(cuttings[i].pieces))
		}
	})
	if pieces.Load() > MaxWindows {
		return false, invalid("the obstacles cut the windows into more than %d pieces; shorten the windows", MaxWindows)
	}
	for i, c := range cuttings {
		s.addCutting(targets[i], c)
	}
	return ctx.Err() == nil, nil
}

// addCutting adds one target.
func (s *setup) addCutting(target Target, c cutting) {
	for k := range c.slots {
		c.slots[k].Arrival += len(s.WindowNodes)
		c.slots[k].Departure += len(s.WindowNodes)
	}
	for _, part := range c.stretches {
		s.WindowNodes, s.window = append(s.WindowNodes, part.node), append(s.window, part.window)
	}
	s.Targets = append(s.Targets, tour.Target{Slots: c.slots, Dwell: target.Dwell, Priority: target.worth()})
	s.losses = append(s.losses, c.cutLosses)
}

// cut cuts a target's windows to free space, and chains the pieces that a dwell may run across.
func (s *setup) cut(ctx context.Context, target Target) cutting {
	var c cutting
	var chains [][]stretch
	open := -1 // the chain that lasts until the end of the window before, if a dwell may go on from there
	for i, w := range target.Windows {
		m := s.problem.motion(w)
		if ctx.Err() != nil {
			break
		}
		before := open
		open = -1
		if m.During.Empty() {
			continue
		}
		nodes := leg.Cut(s.Graph, m.Position, m.Velocity, m.During)
		c.free = c.free || len(nodes) > 0
		c.trimmed = c.trimmed || len(nodes) != 1 || nodes[0].During != m.During
		for _, node := range nodes {
			if target.Dwell > 0 && s.Outruns(node) {
				c.noteTooFast(target, node)
				continue
			}
			var link []stretch
			if before >= 0 {
				link = s.link(&c, chains[before], target, i, node)
			}
			chain := len(chains)
			if link != nil {
				chain, before = before, -1
				chains[chain] = append(chains[chain], link...)
			} else {
				chains = append(chains, []stretch{{node, i, node.During.Lo}})
			}
			if target.Dwell > 0 && target.continues(i) && node.During.Hi >= m.During.Hi-dwellSlack {
				open = chain
			}
		}
	}
	for _, chain := range chains {
		c.addSlots(chain, target)
	}
	return c
}

// noteTooFast records a piece whose speed alone may be what keeps a dwell from it.
func (c *cutting) noteTooFast(target Target, node *leg.WindowNode) {
	speed := node.Velocity.Len()
	if (target.Continuous || node.During.Hi-node.During.Lo >= target.Dwell) && (c.tooFast == 0 || speed < c.tooFast) {
		c.tooFast = speed
	}
}

// link returns the stretches by which a chain that ends with the window before goes on to a piece
// of a target's window i, or nil if it does not.
func (s *setup) link(c *cutting, chain []stretch, target Target, i int, to *leg.WindowNode) []stretch {
	p := s.problem
	m, ok := p.catchUp(p.motion(target.Windows[i-1]), p.motion(target.Windows[i]))
	if !ok {
		c.jumpsOff = true
		return nil
	}
	if to.During.Lo > m.During.Hi+timeTolerance || to.During.Hi < m.During.Hi {
		return nil
	}
	// Two pieces that meet where obstacles touch may lie on different sides, and then see nothing of each other.
	sees := func(a, b *leg.WindowNode, t float64) bool {
		sees, _ := a.Sees(t, b.Piece, t)
		return sees
	}
	var link []stretch
	last := chain[len(chain)-1].node
	if m.During.Hi > m.During.Lo {
		pieces := leg.Cut(s.Graph, m.Position, m.Velocity, m.During)
		k := slices.IndexFunc(pieces, func(piece *leg.WindowNode) bool {
			return piece.During.Lo <= m.During.Lo+dwellSlack && piece.During.Hi >= m.During.Hi-dwellSlack && sees(last, piece, m.During.Lo)
		})
		if k < 0 {
			return nil
		}
		last = pieces[k]
		link = append(link, stretch{last, catchingUp, last.During.Lo})
	}
	if !sees(last, to, m.During.Hi) {
		return nil
	}
	return append(link, stretch{to, i, max(m.During.Hi, to.During.Lo)})
}

// addSlots adds a slot for each two stretches of a chain on which a visit can begin and end. It
// keeps the chain if there is any.
func (c *cutting) addSlots(chain []stretch, target Target) {
	first, slots, pieces := len(c.stretches), len(c.slots), 0
	c.longest = max(c.longest, chain[len(chain)-1].node.During.Hi-chain[0].from)
	for i, arrival := range chain {
		if arrival.window == catchingUp {
			continue
		}
		pieces++
		during, spare := arrival.node.During, dwellSlack+ulp(target.Windows[arrival.window].Start)
		j := i + sort.Search(len(chain)-i, func(k int) bool { return chain[i+k].node.During.Hi-during.Lo+spare >= target.Dwell })
		for ; j < len(chain); j++ {
			times := geom.Range{Lo: during.Lo, Hi: min(chain[j].node.During.Hi-target.Dwell, during.Hi)}
			if j > i {
				times.Lo = max(times.Lo, chain[j].from-target.Dwell)
			}
			if times.Lo > during.Hi {
				break
			}
			times.Hi = max(times.Hi, times.Lo)
			c.slots = append(c.slots, tour.Slot{Arrival: first + i, Departure: first + j, Times: times})
		}
	}
	if len(c.slots) > slots {
		c.stretches = append(c.stretches, chain...)
		c.pieces += pieces
	}
}
