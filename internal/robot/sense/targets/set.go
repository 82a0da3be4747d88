package targets

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/track"
)

const (
	// A history keeps historySpan seconds, but at least minHistory samples, and none that has two
	// neighbours within minSpacing seconds of each other. That bounds it to about 250 samples.
	historySpan, minHistory, minSpacing = 4.0, 8, 0.035
	// gate is how far, in metres, a report may lie from where a track could be and still belong to it.
	gate = 1.0
	// jumpReports is how many reports in a row must agree that an id has moved to another place.
	jumpReports = 3
)

// Report is one observation of a target, in the frame of planning. All its numbers are finite.
type Report struct {
	ID string // may be empty
	track.Sample
	Velocity *orb.Point
	Future   []track.Sample
	Terms
}

// Set is the live targets. The zero Set is empty and ready. It is not safe for concurrent use.
type Set struct {
	tracks  map[string]*history
	sorted  []Target // nil after a change
	unnamed int      // names made so far
}

// history is the reports of one id.
type history struct {
	last     Report
	since    float64
	samples  []track.Sample
	strays   []track.Sample // the latest reports, if they lie where the target cannot have got to
	unnamed  bool
	estimate *Target // nil after a change
}

// Add takes a report. It returns an error if it refuses it, or to say that its id has jumped,
// that is, moved faster than maxSpeed and stayed there. The track then starts anew.
func (s *Set) Add(r Report, maxSpeed float64) error {
	from := r.Sample
	for _, to := range r.Future {
		if !reachable(from, to, maxSpeed) {
			return fmt.Errorf("target %q is ignored: its future moves faster than max_target_speed", r.ID)
		}
		from = to
	}
	unnamed := r.ID == ""
	if unnamed {
		r.ID = s.associate(r.Sample)
	}
	h := s.tracks[r.ID]
	if h == nil {
		if len(s.tracks) >= planner.MaxTargets {
			return fmt.Errorf("there are more than %d targets, and new ones are ignored", planner.MaxTargets)
		}
		if s.tracks == nil {
			s.tracks = map[string]*history{}
		}
		h = &history{last: r, since: r.Time, unnamed: unnamed}
		s.tracks[r.ID] = h
	}
	s.sorted, h.estimate = nil, nil
	return h.add(r, maxSpeed)
}

func reachable(a, b track.Sample, maxSpeed float64) bool {
	return vec.Dist(a.Position, b.Position) <= gate+maxSpeed*math.Abs(b.Time-a.Time)
}

// associate names a report that has no id: after the nearest such track that has none at this time, or anew.
func (s *Set) associate(at track.Sample) string {
	best, least := "", gate
	for id, h := range s.tracks {
		if !h.unnamed || h.last.Time == at.Time {
			continue
		}
		if d := vec.Dist(h.target().Motion.At(at.Time), at.Position); d < least || d == least && id < best {
			best, least = id, d
		}
	}
	if best == "" {
		s.unnamed++
		best = fmt.Sprint("unnamed-", s.unnamed)
	}
	return best
}

func (h *history) add(r Report, maxSpeed float64) (err error) {
	if !reachable(h.last.Sample, r.Sample, maxSpeed) {
		if len(h.strays) > 0 && !reachable(h.strays[len(h.strays)-1], r.Sample, maxSpeed) {
			h.strays = nil
		}
		if h.strays = append(h.strays, r.Sample); len(h.strays) < jumpReports {
			return nil
		}
		err = fmt.Errorf("target %q has jumped %.1f m, so its track starts anew; if it really is that fast, raise max_target_speed",
			r.ID, vec.Dist(h.last.Position, r.Position))
		h.last, h.since, h.samples = r, r.Time, nil
		for _, stray := range h.strays {
			h.insert(stray)
		}
	}
	h.strays = nil
	h.insert(r.Sample)
	if r.Time >= h.last.Time {
		h.last = r
	}
	return err
}

func (h *history) insert(s track.Sample) {
	n := len(h.samples)
	i := sort.Search(n, func(i int) bool { return h.samples[i].Time >= s.Time })
	switch {
	case i < n && h.samples[i].Time == s.Time:
		h.samples[i] = s
	case i == n && n >= 2 && s.Time-h.samples[n-2].Time < minSpacing:
		h.samples[n-1] = s
	case i == 0 || i == n || h.samples[i].Time-h.samples[i-1].Time >= minSpacing:
		h.samples = slices.Insert(h.samples, i, s)
	}
	for len(h.samples) > minHistory && h.samples[len(h.samples)-1].Time-h.samples[0].Time > historySpan {
		h.samples = h.samples[1:]
	}
}

func (h *history) target() Target {
	if h.estimate != nil {
		return *h.estimate
	}
	r := h.last
	t := Target{ID: r.ID, Terms: r.Terms, Age: r.Time - h.since}
	if r.Velocity != nil {
		t.Motion = track.Motion{Time: r.Time, Position: r.Position, Velocity: *r.Velocity}
	} else {
		t.Motion = track.Estimate(h.samples)
	}
	if len(r.Future) > 0 {
		t.Future = append([]track.Sample{r.Sample}, r.Future...)
	}
	h.estimate = &t
	return t
}

// Expire drops each target that has gone unseen for longer than the timeout, unless its known future
// still runs.
func (s *Set) Expire(now, timeout float64) {
	for id, h := range s.tracks {
		future := h.last.Future
		if now-h.last.Time > timeout && (len(future) == 0 || now > future[len(future)-1].Time) {
			delete(s.tracks, id)
			s.sorted = nil
		}
	}
}

// Clear drops every target.
func (s *Set) Clear() { s.tracks, s.sorted = nil, nil }

// All returns the targets in the order of their ids. The caller must not change the slice.
func (s *Set) All() []Target {
	if s.sorted == nil {
		for _, id := range slices.Sorted(maps.Keys(s.tracks)) {
			s.sorted = append(s.sorted, s.tracks[id].target())
		}
	}
	return s.sorted
}

// Find returns the target with an id.
func (s *Set) Find(id string) (Target, bool) {
	if h := s.tracks[id]; h != nil {
		return h.target(), true
	}
	return Target{}, false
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
