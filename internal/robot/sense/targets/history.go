package targets

import (
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
	"mtvg/planner/track"
)

const (
	// A history keeps historySpan seconds, but at least minHistory samples, and none that has two
	// neighbours within minSpacing seconds of each other. That bounds it to about 250 samples.
	historySpan, minHistory, minSpacing = 4.0, 8, 0.035
	// A prediction is checked against the report that comes checkAhead seconds later, and the errors are
	// averaged with the time constant errorMemory.
	checkAhead, errorMemory = 0.6, 1.5
	// firstError is the error of the velocity, in m/s, of a track that has not been checked yet. It is twice a walker's
	// usual one, since those who have just come into view were behind most near misses.
	firstError = 0.6
)

// history is the reports of one thing.
type history struct {
	name   string
	source string
	// label is the tracker's id for it now. It took that over from former at the time relabelled.
	label, former string
	relabelled    float64
	barred        string // an id that has turned out to be another thing's
	lost          bool   // unseen for longer than the timeout
	doubted       *doubtedJoin

	last     Report
	since    float64
	samples  []track.Sample
	strays   []track.Sample // the latest reports, if they lie where the thing cannot have got to
	estimate *Target        // nil after a change
	shift    orb.Point

	predictions []track.Motion // those that have not been checked yet
	variance    float64        // of their velocities
}

// restart forgets the motion so far.
func (h *history) restart(r Report) {
	h.last, h.since, h.samples, h.predictions, h.variance = r, r.Time, nil, nil, firstError*firstError
}

func (h *history) add(r Report) {
	h.strays, h.estimate, h.lost = nil, nil, false
	h.insert(r.Sample)
	if r.Time >= h.last.Time {
		h.last = r
	}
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
	t := Target{ID: h.name, Terms: r.Terms, Age: r.Time - h.since, Shift: h.shift}
	doubt := 0.0
	switch {
	case r.Velocity != nil:
		t.Motion = track.Motion{Time: r.Time, Position: r.Position, Velocity: *r.Velocity}
	case r.Radius > 0 && len(h.samples) > 0:
		t.Motion, doubt = bodyMotion(h.samples, track.Estimate(h.samples))
	default:
		t.Motion = track.Estimate(h.samples)
	}
	if len(r.Future) > 0 {
		t.Future = append([]track.Sample{r.Sample}, r.Future...)
	}
	t.VelocityError = math.Hypot(h.check(t.Motion), doubt)
	h.estimate = &t
	return t
}

// check holds earlier estimates against a new one, and returns the root mean square of their errors for
// each second ahead.
func (h *history) check(now track.Motion) float64 {
	const spacing = 0.09 // seconds between the estimates that are kept
	for len(h.predictions) > 0 && now.Time-h.predictions[0].Time >= checkAhead {
		then := h.predictions[0]
		h.predictions = h.predictions[1:]
		next := now.Time
		if len(h.predictions) > 0 {
			next = h.predictions[0].Time
		}
		rate := vec.Dist(then.At(now.Time), now.Position) / (now.Time - then.Time)
		h.variance += (rate*rate - h.variance) * (1 - math.Exp((then.Time-next)/errorMemory))
	}
	if n := len(h.predictions); n == 0 || now.Time-h.predictions[n-1].Time >= spacing {
		h.predictions = append(h.predictions, now)
	}
	return math.Sqrt(h.variance)
}

// move carries the whole history by a transform.
func (h *history) move(by msg.Transform) {
	point := func(p orb.Point) orb.Point { return by.Apply(msg.Lift(p)).Point() }
	turn := func(v orb.Point) orb.Point { return by.Rotation.Rotate(msg.Lift(v)).Point() }
	h.last.Future = slices.Clone(h.last.Future)
	for _, samples := range [][]track.Sample{h.samples, h.strays, h.last.Future} {
		for i := range samples {
			samples[i].Position = point(samples[i].Position)
		}
	}
	for i, m := range h.predictions {
		h.predictions[i].Position, h.predictions[i].Velocity = point(m.Position), turn(m.Velocity)
	}
	if h.doubted != nil {
		h.doubted.velocity = turn(h.doubted.velocity)
	}
	if h.last.Velocity != nil {
		h.last.Velocity = new(turn(*h.last.Velocity))
	}
	was := h.last.Position
	h.last.Position, h.estimate = point(was), nil
	h.shift = vec.Add(h.shift, vec.Sub(h.last.Position, was))
}
