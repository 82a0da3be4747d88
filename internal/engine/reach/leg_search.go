package reach

import (
	"cmp"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/tour"
)

// legSearch is the search for one leg: A* in space and time, on a graph that grows where it is
// needed. A state first tries the shortest path to each goal. Only where a body is in the way does it
// get successors: beside the body, out of its way, or later in the same place.
type legSearch struct {
	appointment *appointment // nil for the leg to the finish
	target      *target
	onward      *geom.Vec // where the robot makes for afterwards, if anywhere
	// The goals that have been asked for, by slot: at the appointment's offset, and on every side.
	planned, others map[*slot][]goal

	queues   [3]geom.Heap[*state]
	seen     map[[3]int64]bool
	arrivals []*state // the best first
	settled  bool     // the planned goal was met with nobody in the way
	closures closures
	inTheWay majority // of the owners of the discs that moves have touched
	sorted   []goal   // scratch
}

// The orders in which states wait. Until there is an arrival, the search takes from each in turn.
const (
	byScore = iota
	// byHeadway counts the way that is left twice, as weighted A* does, and so gets past many bodies in a row.
	byHeadway
	// byLateness finds a way that needs a long wait, before every short one has been tried.
	byLateness
)

var queueTurns = [...]int{byHeadway, byHeadway, byScore, byHeadway, byLateness}

// leg returns the best few states in which an appointment has been kept, or the finish reached if that is nil.
func (d *driver) leg(starts []*state, a *appointment, onward *geom.Vec) []*state {
	d.reset(a, onward)
	for _, s := range starts {
		s.waited = 0
		d.expand(s)
	}
	// These count expansions. The effort to find a way begins anew whenever the search comes nearer.
	var spent, stuck, improving float64
	nearest := math.Inf(1)
	for turn := 0; !d.settled && !d.expired() && stuck < d.toFind && spent < tuning.mostEfforts*d.toFind; turn++ {
		var s *state
		if improving < d.toImprove {
			s = d.next(queueTurns[turn%len(queueTurns)])
		}
		if len(d.arrivals) == 0 && (s == nil || stuck > tuning.stuckAfter) {
			d.closures.close()
		}
		rerouted := (s == nil || stuck > tuning.stuckAfter) && d.reroute(starts[0])
		if rerouted {
			stuck, improving = 0, 0
		} else if s == nil {
			break
		}
		if s == nil {
			continue
		}
		cost := 0.25 // of checking a move alone
		if d.admit(s) {
			d.expand(s)
			cost = 1
			if s.toGo < nearest-s.room {
				nearest, stuck = s.toGo, 0
			}
		}
		spent, stuck = spent+cost, stuck+cost
		if len(d.arrivals) > 0 {
			improving += cost
		}
	}
	return d.arrivals
}

func (d *driver) reset(a *appointment, onward *geom.Vec) {
	if d.seen == nil {
		d.planned, d.others, d.seen = map[*slot][]goal{}, map[*slot][]goal{}, map[[3]int64]bool{}
	}
	clear(d.planned)
	clear(d.others)
	clear(d.seen)
	for i := range d.queues {
		d.queues[i] = d.queues[i][:0]
	}
	d.appointment, d.target, d.onward, d.arrivals, d.settled = a, nil, onward, nil, false
	d.closures, d.inTheWay = closures{discs: d.closures.discs[:0]}, majority{}
	if a != nil {
		d.target = &d.targets[a.target]
	}
}

// push adds a state that has its score and its way to go.
func (d *driver) push(s *state) {
	d.queues[byScore].Push(s.score, s)
	d.queues[byHeadway].Push(s.score+s.toGo*d.pace, s)
	d.steps += 2
}

// next returns the state to expand, or nil if none can improve on the arrivals.
func (d *driver) next(order int) *state {
	for best := &d.queues[byScore]; len(*best) > 0 && best.Least() < d.cutoff(); {
		queue := &d.queues[order]
		if len(*queue) == 0 || len(d.arrivals) > 0 && order == byLateness {
			queue = best
		}
		if _, s := queue.Pop(); !s.expanded && s.score < d.cutoff() {
			s.expanded = true
			return s
		}
	}
	return nil
}

// cutoff returns the score that a new arrival must beat.
func (d *driver) cutoff() float64 {
	if len(d.arrivals) < d.width && d.target != nil || len(d.arrivals) == 0 {
		return math.Inf(1)
	}
	return d.arrivals[len(d.arrivals)-1].score - tour.TimeEpsilon
}

// admit reports whether a state can be reached, and is not much like one that was expanded before.
func (d *driver) admit(s *state) bool {
	var key [3]int64
	if s.room > 0 {
		size := s.room * d.alike
		key = [3]int64{int64(math.Floor(s.at.X / size)), int64(math.Floor(s.at.Y / size)), int64(s.time * d.Speed / size)}
		if d.seen[key] && s.at != s.parent.at {
			return false
		}
	}
	if s.unchecked {
		if c := d.firstContact(geom.Between(s.parent.at, s.parent.time, s.at, s.time)); c.disc != nil {
			if s.swerves > 0 && s.swerves < tuning.mostSwerves {
				d.swerve(course{base: s.parent, aim: s.at, score: s.score, beyond: s.toGo, guide: s.guide}, c.disc, s.swerves+1)
			}
			return false
		}
	}
	if !d.settle(s) {
		return false
	}
	d.seen[key] = true
	return true
}

// settle gives a state its window node, and reports whether it has one. A corner of a path at which
// obstacles touch gets none, since its side is not known.
func (d *driver) settle(s *state) bool {
	if s.node != nil {
		return true
	}
	if s.unchecked || s.at == s.parent.at {
		return d.settle(s.parent) && d.place(s)
	}
	s.node = d.standAt(s.at)
	return s.node != nil
}

// arrive keeps a state if it is among the best, unless a better one is much like it.
func (d *driver) arrive(s *state) {
	alike := func(o *state) bool {
		return d.target == nil || o.at.Dist(s.at)+math.Abs(o.time-s.time)*d.Speed <= d.alike*d.target.Reach+reachSlack
	}
	if slices.ContainsFunc(d.arrivals, func(o *state) bool { return alike(o) && o.score <= s.score }) {
		return
	}
	d.arrivals = append(slices.DeleteFunc(d.arrivals, alike), s)
	slices.SortStableFunc(d.arrivals, func(a, b *state) int { return cmp.Compare(a.score, b.score) })
	d.arrivals = d.arrivals[:min(len(d.arrivals), d.width)]
}
