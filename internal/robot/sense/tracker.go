package sense

import (
	"cmp"
	"fmt"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/targets"
)

// maxWaiting bounds the observations that wait for a transform.
const maxWaiting = 20_000

// Limits say which observations a Tracker believes, for how long, and what it adds to them.
type Limits struct {
	TransformTimeout, TargetTimeout, MaxTargetSpeed float64
	TargetRadius, Reach                             float64
}

// Tracker turns observations in any frame into live targets in one.
type Tracker struct {
	targets.Set
	Limits
	// Frame is that of the targets, and Robot has the tree that leads there.
	Frame string
	Robot *Localiser
	// Complain is told of each observation that is refused or doubted, with its source. The error may be nil.
	Complain func(source string, err error)

	frames   []string
	sampled  map[string]float64 // when each of those frames was last taken
	waiting  []pending
	received float64
	newest   map[string]float64 // the latest stamp from each source
	heard    float64
	bodies   bool
	// correction is the localiser's, as the tracks have been moved to it.
	correction msg.Transform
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
	if len(seen) == 0 {
		t.heard = now
	}
	var batch []pending
	for _, s := range seen {
		s.Time = cmp.Or(s.Time, now)
		p := pending{s, source, now}
		if err := t.check(now, s); err != nil {
			t.refuse(p, err)
		} else {
			batch = append(batch, p)
		}
	}
	t.place(now, batch)
}

// Update brings the targets up to the present. Call it after the robot's Update.
func (t *Tracker) Update(now float64) {
	if c := t.Robot.Correction; c != t.correction {
		t.Move(c.After(t.correction.Inverse()))
		t.correction = c
	}
	t.sampleFrames(now)
	waiting := t.waiting
	t.waiting = nil
	for len(waiting) > 0 {
		n := 1
		for n < len(waiting) && waiting[n].source == waiting[0].source && waiting[n].arrived == waiting[0].arrived {
			n++
		}
		t.place(now, waiting[:n])
		waiting = waiting[n:]
	}
	t.Expire(now, t.TargetTimeout)
}

// Forget drops all that has been observed.
func (t *Tracker) Forget() {
	t.Clear()
	t.sampled, t.waiting, t.received, t.newest, t.heard, t.correction = nil, nil, 0, nil, 0, msg.Transform{}
}

// HasBodies reports whether the tracked things have bodies.
func (t *Tracker) HasBodies() bool { return t.bodies || t.TargetRadius > 0 }

// Heard returns when a tracker last had news: a usable observation with a new stamp, or that it sees nothing.
func (t *Tracker) Heard() float64 { return t.heard }

// Received returns when a report last came, or zero if none has.
func (t *Tracker) Received() float64 { return t.received }

// Waiting returns how many observations wait for a transform.
func (t *Tracker) Waiting() int { return len(t.waiting) }

// baseOf returns the frame in which what is measured in another does not jump: the robot's odometry
// frame for the robot's own sensors, and else that of the targets.
func (t *Tracker) baseOf(frame string) string {
	if odom := t.Robot.Odom; odom != "" && t.Robot.Below(odom, frame) && t.Robot.Below(t.Frame, odom) {
		return odom
	}
	return t.Frame
}

func (t *Tracker) refuse(p pending, err error) {
	t.Complain(p.source, fmt.Errorf("target %.64q on %s is ignored: %w", p.ID, p.source, err))
}

// place adds the observations of one message to their tracks, lets them wait, or refuses them.
func (t *Tracker) place(now float64, batch []pending) {
	var reports []targets.Report
	for _, p := range batch {
		frame := cmp.Or(p.Frame, t.Frame)
		base := t.baseOf(frame)
		transform, err := t.Robot.Lookup(base, frame, p.Time)
		switch {
		case err == nil:
			if base != t.Frame {
				transform = t.correction.After(transform)
			}
			r := t.report(p.Observation, transform)
			r.Carried, t.bodies = base != t.Frame, t.bodies || p.Radius > 0
			reports = append(reports, r)
			t.hear(now, p)
		case len(t.waiting) < maxWaiting && now-p.arrived < t.TransformTimeout:
			t.waiting = append(t.waiting, p)
		default:
			t.refuse(p, err)
		}
	}
	if len(reports) > 0 {
		t.Complain(batch[0].source, t.Add(batch[0].source, t.MaxTargetSpeed, reports...))
	}
}

func (t *Tracker) hear(now float64, p pending) {
	if t.newest == nil {
		t.newest = map[string]float64{}
	}
	if p.Time != t.newest[p.source] {
		t.newest[p.source], t.heard = p.Time, now
	}
}
