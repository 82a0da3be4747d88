package targets

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/planner"
	"mtvg/planner/track"
)

// A lost track is remembered for memory seconds, in case it comes back, but no more than maxLost are.
const memory, maxLost = 300.0, 500

// Report is one observation of a target, in the frame of planning. All its numbers are finite.
type Report struct {
	ID string // may be empty
	track.Sample
	Velocity *orb.Point
	Future   []track.Sample
	Terms
	// Carried is true if it was measured from the robot, so that it moves with the robot's localisation.
	Carried bool
}

// Set is the live targets. Each keeps the id with which it was first seen, whatever its tracker calls it
// later. The zero Set is empty and ready. It is not safe for concurrent use.
type Set struct {
	tracks   map[string]*history // by name
	labelled map[string]*history // by the tracker's present id, and the one before
	lost     []*history          // oldest first; some may be live again
	sorted   []Target            // nil after a change
	made     int                 // names made so far
	reused   []string
}

// Add takes the reports of one message. It returns an error for each that it refuses, and to say that an
// id has jumped, that is, moved faster than its target can and stayed there. The track then starts anew.
func (s *Set) Add(source string, maxSpeed float64, reports ...Report) error {
	if s.tracks == nil {
		s.tracks, s.labelled = map[string]*history{}, map[string]*history{}
	}
	s.sorted = nil
	var errs []error
	var doubtful []Report
	for _, r := range reports {
		switch h := s.labelled[r.ID]; {
		case !r.plausible(maxSpeed):
			errs = append(errs, fmt.Errorf("target %q is ignored: its future moves faster than max_target_speed", r.ID))
		case h != nil && h.label == r.ID && h.expects(r):
			s.resume(h, r)
		case h != nil && h.label != r.ID && r.Time-h.relabelled < probation && h.expectedBefore(r):
			s.reclaim(h, r)
			h.add(r)
		default:
			doubtful = append(doubtful, r)
		}
	}
	for _, r := range doubtful {
		errs = append(errs, s.place(source, r, maxSpeed))
	}
	return errors.Join(errs...)
}

func (r Report) plausible(maxSpeed float64) bool {
	from := r.Sample
	for _, to := range r.Future {
		if !reachable(from, to, maxSpeed) {
			return false
		}
		from = to
	}
	return true
}

// begin starts a track.
func (s *Set) begin(source string, r Report) error {
	if len(s.tracks)-len(s.lost) >= planner.MaxTargets {
		return fmt.Errorf("there are more than %d targets, and new ones are ignored", planner.MaxTargets)
	}
	h := &history{name: r.ID, source: source}
	for h.name == "" || s.tracks[h.name] != nil {
		s.made++
		h.name = fmt.Sprint(cmp.Or(r.ID, "unnamed"), "-", s.made)
	}
	s.tracks[h.name] = h
	s.relabel(h, r)
	h.restart(r)
	h.add(r)
	return nil
}

// Reused returns, once each, the names that have passed to another thing.
func (s *Set) Reused() (names []string) {
	names, s.reused = s.reused, nil
	return names
}

// Move carries the tracks that were measured from the robot along with a jump of its localisation.
func (s *Set) Move(by msg.Transform) {
	for _, h := range s.tracks {
		if h.last.Carried {
			h.move(by)
			s.sorted = nil
		}
	}
}

// Expire loses each target that has gone unseen for longer than the timeout, unless its known future
// still runs.
func (s *Set) Expire(now, timeout float64) {
	s.lost = slices.DeleteFunc(s.lost, func(h *history) bool { return !h.lost })
	before := len(s.lost)
	for _, h := range s.tracks {
		future := h.last.Future
		if !h.lost && now-h.last.Time > timeout && (len(future) == 0 || now > future[len(future)-1].Time) {
			h.lost, s.lost, s.sorted = true, append(s.lost, h), nil
		}
	}
	slices.SortFunc(s.lost[before:], func(a, b *history) int { return cmp.Compare(a.name, b.name) })
	for len(s.lost) > maxLost || len(s.lost) > 0 && now-s.lost[0].last.Time > timeout+memory {
		h := s.lost[0]
		s.lost = s.lost[1:]
		s.unlabel(h, h.label)
		s.unlabel(h, h.former)
		delete(s.tracks, h.name)
	}
}

// Clear drops every target.
func (s *Set) Clear() { *s = Set{made: s.made} }

// All returns the live targets in the order of their ids. The caller must not change the slice.
func (s *Set) All() []Target {
	if s.sorted == nil {
		for _, h := range s.tracks {
			if !h.lost {
				s.sorted = append(s.sorted, h.target())
			}
		}
		slices.SortFunc(s.sorted, func(a, b Target) int { return cmp.Compare(a.ID, b.ID) })
	}
	return s.sorted
}

// Find returns the live target with an id.
func (s *Set) Find(id string) (Target, bool) {
	if h := s.tracks[id]; h != nil && !h.lost {
		return h.target(), true
	}
	return Target{}, false
}

// Named returns the live target that a client means by an id: the one that has it, or else the one
// that its tracker now calls so.
func (s *Set) Named(id string) (Target, bool) {
	if t, ok := s.Find(id); ok || s.labelled[id] == nil {
		return t, ok
	}
	return s.Find(s.labelled[id].name)
}

// Trail returns a few of the places where a target has lately been seen, oldest first.
func (s *Set) Trail(id string) []orb.Point {
	const points = 9
	h := s.tracks[id]
	if h == nil {
		return nil
	}
	trail := make([]orb.Point, min(points, len(h.samples)))
	for i := range trail {
		trail[i] = h.samples[i*(len(h.samples)-1)/max(len(trail)-1, 1)].Position
	}
	return trail
}
