package targets

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner/track"
)

// Data association, by gated nearest neighbour. A tracker's id is a hint: it is believed while its report
// lies where its track is expected, and else the report goes to the track that it continues.

const (
	// gate is how far, in metres, a report may lie from where a track could be and still belong to it.
	gate = 1.0
	// tightGate is how far, in metres, it may lie from where a track is expected and plainly be that track's.
	// People walk no closer than twice this.
	tightGate = 0.25
	// jumpReports is how many reports in a row must agree that an id has moved to another place.
	jumpReports = 3
	// Times, in seconds. Reports within sameMoment are of different things. A track has a velocity after
	// established, and is followed unseen for coasting. A change of id can be undone for probation.
	sameMoment, established, coasting, probation = 0.005, 0.25, 3.0, 1.0
)

func reachable(a, b track.Sample, speed float64) bool {
	return vec.Dist(a.Position, b.Position) <= gate+speed*math.Abs(b.Time-a.Time)
}

// miss returns how far a report lies from where the track is expected, and whether that is plainly near.
func (h *history) miss(r Report) (distance float64, near bool) {
	const walking, sigmas = 2.0, 4.0 // m/s; deviations of the noise
	t := h.target()
	gap, speed := math.Abs(r.Time-h.last.Time), vec.Len(t.Motion.Velocity)
	drift := 0.2 + 0.3*speed // m/s: what a turn or a change of pace adds
	if t.Age < established {
		drift = walking
	}
	distance = vec.Dist(t.At(r.Time).Position, r.Position)
	plainly := tightGate + sigmas*t.Motion.Noise
	if gap > coasting { // only what stood is known again, and only in its very place
		return distance, speed == 0 && t.Age >= established && distance <= min(plainly, gate)
	}
	return distance, distance <= min(plainly+drift*gap, gate)
}

// expects reports whether a report is plainly this track's.
func (h *history) expects(r Report) bool {
	if !h.lost && vec.Dist(h.last.Position, r.Position) <= tightGate { // spares the estimate
		return true
	}
	_, near := h.miss(r)
	return near
}

// couldReach reports whether the thing could have got to a report, judged by its own speed once it has one.
func (h *history) couldReach(r Report, maxSpeed float64) bool {
	if t := h.target(); t.Age >= established && len(r.Future) == 0 {
		maxSpeed = min(maxSpeed, 2+3*vec.Len(t.Motion.Velocity))
	}
	if n := len(h.strays); n > 0 && vec.Dist(h.strays[n-1].Position, r.Position) < vec.Dist(h.last.Position, r.Position) {
		return false // time alone does not make a stray plausible
	}
	return reachable(h.last.Sample, r.Sample, maxSpeed)
}

// continued returns the track, other than own, that a report plainly continues and that is nearer than a limit.
func (s *Set) continued(source string, r Report, own *history, limit float64) (best *history) {
	if len(r.Future) > 0 {
		return nil // a timetable knows its own names
	}
	for _, h := range s.tracks {
		if h == own || h.source != source || r.Time-h.last.Time < sameMoment || len(h.last.Future) > 0 ||
			(h.last.ID == "") != (r.ID == "") || r.ID != "" && h.barred == r.ID {
			continue
		}
		d, near := h.miss(r)
		if r.ID == "" {
			near = near || !h.lost && d < gate // there is no id to tell them apart by
		}
		if near && (d < limit || d == limit && best != nil && h.name < best.name) {
			best, limit = h, d
		}
	}
	return best
}

// place finds the track of a report whose id does not plainly say.
func (s *Set) place(source string, r Report, maxSpeed float64) error {
	own, limit := s.labelled[r.ID], math.Inf(1)
	if own != nil && own.label != r.ID {
		own = nil
	}
	if own != nil {
		limit, _ = own.miss(r)
	}
	if h := s.continued(source, r, own, limit/2); h != nil {
		if h.lost {
			h.doubted = &doubtedJoin{time: r.Time, velocity: h.target().Motion.Velocity}
		}
		s.relabel(h, r)
		s.resume(h, r)
		return nil
	}
	switch {
	case own == nil:
		return s.begin(source, r)
	case own.couldReach(r, maxSpeed):
		s.resume(own, r)
		return nil
	case own.lost:
		own.restart(r)
		own.add(r)
		s.reused = append(s.reused, own.name)
		return nil
	}
	return s.stray(own, r, maxSpeed)
}

// resume adds a report. What a lost track did before says nothing of its motion now.
func (s *Set) resume(h *history, r Report) {
	if h.lost && r.Time-h.last.Time > probation {
		h.restart(r)
	}
	if h.add(r); h.doubted != nil && r.Time-h.doubted.time >= 2*established {
		s.judgeJoin(h)
	}
}

// doubtedJoin is a new id that was joined to a lost track, for its place alone, and the velocity that the track had.
type doubtedJoin struct {
	time     float64
	velocity orb.Point
}

// judgeJoin takes a track for another thing's if it has not moved as it did before it was lost. People come in
// by the door where others have just gone out.
func (s *Set) judgeJoin(h *history) {
	const least, share = 0.5, 0.6 // a change of velocity that tells two things apart: in m/s, and of the speed
	join := *h.doubted
	since := slices.DeleteFunc(slices.Clone(h.samples), func(s track.Sample) bool { return s.Time < join.time })
	if len(since) < 2 { // it has been lost again meanwhile
		return
	}
	h.doubted = nil
	if vec.Dist(track.Estimate(since).Velocity, join.velocity) > max(least, share*vec.Len(join.velocity)) {
		h.restart(h.last)
		h.since, h.samples = join.time, since
		s.reused = append(s.reused, h.name)
	}
}

// relabel gives a track the id of a report, which any other track loses.
func (s *Set) relabel(h *history, r Report) {
	if r.ID == "" {
		return
	}
	if other := s.labelled[r.ID]; other != nil && other.label == r.ID {
		other.label = ""
	}
	s.unlabel(h, h.former)
	h.former, h.label, h.relabelled = h.label, r.ID, r.Time
	s.labelled[r.ID] = h
}

func (s *Set) unlabel(h *history, label string) {
	if s.labelled[label] == h {
		delete(s.labelled, label)
	}
}

// reclaim undoes a change of id, since the former one is still in use: they are two things side by side.
func (s *Set) reclaim(h *history, r Report) {
	s.unlabel(h, h.label)
	h.barred, h.label, h.former, h.doubted = h.label, h.former, "", nil
	h.samples = slices.DeleteFunc(h.samples, func(s track.Sample) bool { return s.Time >= h.relabelled })
	h.last = r
}

// stray sets a report aside, until enough agree that the id now names a thing in another place.
func (s *Set) stray(h *history, r Report, maxSpeed float64) error {
	if len(h.strays) > 0 && !reachable(h.strays[len(h.strays)-1], r.Sample, maxSpeed) {
		h.strays = nil
	}
	h.strays = append(h.strays, r.Sample)
	if len(h.strays) < jumpReports {
		return nil
	}
	err := fmt.Errorf("target %q has jumped %.1f m, so it is taken for another and its track starts anew; if it really is that fast, raise max_target_speed",
		r.ID, vec.Dist(h.last.Position, r.Position))
	h.restart(r)
	for _, stray := range h.strays {
		h.insert(stray)
	}
	h.add(r)
	s.reused = append(s.reused, h.name)
	return err
}

// expectedBefore reports whether a report lies by the last one that the track had under its former id.
func (h *history) expectedBefore(r Report) bool {
	i := sort.Search(len(h.samples), func(i int) bool { return h.samples[i].Time >= h.relabelled })
	if i == 0 {
		return false
	}
	before := track.Estimate(h.samples[:i])
	return vec.Dist(before.At(r.Time), r.Position) <= tightGate
}
