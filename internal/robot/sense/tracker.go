package sense

import (
	"cmp"
	"fmt"
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/robot/sense/tf"
)

// maxWaiting bounds the observations that wait for a transform.
const maxWaiting = 20_000

// Limits say which observations a Tracker believes, and for how long.
type Limits struct {
	TransformTimeout, TargetTimeout, MaxTargetSpeed float64
}

// Tracker turns observations in any frame into live targets in one.
type Tracker struct {
	targets.Set
	Limits
	// Frame is that of the targets, and Tree leads there.
	Frame string
	Tree  *tf.Tree
	// Complain is told of each observation that is refused or doubted, with its source. The error may be nil.
	Complain func(source string, err error)

	frames   []string
	sampled  map[string]float64 // when each of those frames was last taken
	waiting  []pending
	received float64
}

// pending is an observation that has not joined a track yet.
type pending struct {
	msg.Observation
	source  string
	arrived float64
}

// Observe takes observations, and keeps their slices. The source names their topic in messages.
// Each is transformed at its own time, and waits for a transform that is late.
func (t *Tracker) Observe(now float64, source string, seen ...msg.Observation) {
	t.received = now
	for _, s := range seen {
		s.Time = cmp.Or(s.Time, now)
		p := pending{s, source, now}
		if err := t.check(now, s); err != nil {
			t.refuse(p, err)
		} else if !t.place(now, p, len(t.waiting) < maxWaiting) {
			t.waiting = append(t.waiting, p)
		}
	}
}

// TrackFrames makes each of these tf frames a target with the frame's name, in place of any named before.
func (t *Tracker) TrackFrames(frames []string) { t.frames, t.sampled = slices.Clone(frames), nil }

// Update brings the targets up to the present.
func (t *Tracker) Update(now float64) {
	t.sampleFrames(now)
	t.waiting = slices.DeleteFunc(t.waiting, func(p pending) bool { return t.place(now, p, true) })
	t.Expire(now, t.TargetTimeout)
}

// Forget drops all that has been observed.
func (t *Tracker) Forget() {
	t.Clear()
	t.sampled, t.waiting, t.received = nil, nil, 0
}

// Received returns when a report last came, or zero if none has.
func (t *Tracker) Received() float64 { return t.received }

// Waiting returns how many observations wait for a transform.
func (t *Tracker) Waiting() int { return len(t.waiting) }

func (t *Tracker) sampleFrames(now float64) {
	if t.sampled == nil {
		t.sampled = map[string]float64{}
	}
	for _, frame := range t.frames {
		at, err := t.Tree.Latest(t.Frame, frame, now)
		if err != nil {
			t.Complain("frames", fmt.Errorf("target frame %q: %w", frame, err))
		} else if at.Time > t.sampled[frame] {
			t.sampled[frame] = at.Time
			t.Observe(now, "tf", msg.Observation{ID: tf.Name(frame), Time: at.Time, Position: at.Translation})
		}
	}
}

func (t *Tracker) refuse(p pending, err error) {
	t.Complain(p.source, fmt.Errorf("target %.64q on %s is ignored: %w", p.ID, p.source, err))
}

// place adds an observation to its track, or refuses it. It returns false if the observation should wait.
func (t *Tracker) place(now float64, p pending, mayWait bool) bool {
	transform, err := t.Tree.Lookup(t.Frame, cmp.Or(p.Frame, t.Frame), p.Time)
	switch {
	case err == nil:
		t.Complain(p.source, t.Add(report(p.Observation, transform), t.MaxTargetSpeed))
	case mayWait && now-p.arrived < t.TransformTimeout:
		return false
	default:
		t.refuse(p, err)
	}
	return true
}
