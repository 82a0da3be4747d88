package node

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/robot/sense/tf"
	"mtvg/planner"
	"mtvg/planner/space"
	"mtvg/planner/track"
)

// Limits on sightings, far above real use.
const (
	maxIDLength = 256
	maxDwell    = 1_000_000 // seconds
	maxFuture   = 10_000    // waypoints of one target
	maxOpen     = 100       // spans of one target
	maxWaiting  = 20_000    // sightings that wait for a transform
)

// These keep a sighting within what the planner takes, so that one target cannot fail a whole request.
const (
	maxTime = 1e10
	minStep = 1e-3 // seconds between waypoints
)

// inbox is where sightings come from, and those that wait for a transform.
type inbox struct {
	frames   []string
	sampled  map[string]float64 // when each of those frames was last taken
	waiting  []waitingSighting
	received float64
}

type waitingSighting struct {
	Sighting
	source  string
	arrived float64
}

// Observe takes sightings of targets, and keeps their slices. The source names their topic in messages.
// Each is transformed at its own time, and waits for a transform that is late.
func (n *Node) Observe(now float64, source string, seen ...Sighting) {
	n.lock(now)
	defer n.unlock()
	if n.now == 0 {
		return
	}
	n.inbox.received = n.now
	for _, s := range seen {
		n.observe(source, s)
	}
}

// TrackFrames makes each of these tf frames a target with the frame's name, in place of any named before.
func (n *Node) TrackFrames(frames []string) {
	n.mu.Lock()
	defer n.unlock()
	n.inbox.frames, n.inbox.sampled = slices.Clone(frames), nil
}

func (n *Node) sampleFrames() {
	if n.inbox.sampled == nil {
		n.inbox.sampled = map[string]float64{}
	}
	for _, frame := range n.inbox.frames {
		at, err := n.tree.Latest(n.frame, frame, n.now)
		if err != nil {
			n.fault(partTargets, "frames", fmt.Errorf("target frame %q: %w", frame, err))
		} else if at.Time > n.inbox.sampled[frame] {
			n.inbox.sampled[frame], n.inbox.received = at.Time, n.now
			n.observe("tf", Sighting{ID: tf.Name(frame), Time: at.Time, Position: at.Translation})
		}
	}
}

func (n *Node) observe(source string, s Sighting) {
	s.Time = cmp.Or(s.Time, n.now)
	w := waitingSighting{s, source, n.now}
	if err := n.checkSighting(s); err != nil {
		n.refuse(w, err)
	} else if !n.place(w, len(n.inbox.waiting) < maxWaiting) {
		n.inbox.waiting = append(n.inbox.waiting, w)
	}
}

func (n *Node) retrySightings() {
	n.inbox.waiting = slices.DeleteFunc(n.inbox.waiting, func(w waitingSighting) bool { return n.place(w, true) })
}

func (n *Node) refuse(w waitingSighting, err error) {
	n.fault(partTargets, w.source, fmt.Errorf("target %.64q on %s is ignored: %w", w.ID, w.source, err))
}

// place adds a sighting to its track, or refuses it. It returns false if the sighting should wait.
func (n *Node) place(w waitingSighting, mayWait bool) bool {
	transform, err := n.tree.Lookup(n.frame, cmp.Or(w.Frame, n.frame), w.Time)
	switch {
	case err == nil:
		n.fault(partTargets, w.source, n.targets.Add(w.report(transform), n.params.MaxTargetSpeed))
	case mayWait && n.now-w.arrived < n.params.TransformTimeout:
		return false
	default:
		n.refuse(w, err)
	}
	return true
}

func (n *Node) checkSighting(s Sighting) error {
	// These comparisons are written so that NaN fails them.
	onEarth := func(v tf.Vector) bool {
		return max(math.Abs(v[0]), math.Abs(v[1]), math.Abs(v[2])) <= 0.9*space.MaxCoordinate
	}
	if err := tf.CheckStamp(n.now, s.Time); err != nil {
		return err
	}
	switch {
	case len(s.ID) > maxIDLength:
		return fmt.Errorf("its id is longer than %d bytes", maxIDLength)
	case len(s.Future) > maxFuture || len(s.Open) > maxOpen:
		return fmt.Errorf("it has more than %d waypoints or %d intervals", maxFuture, maxOpen)
	case n.now-s.Time > n.params.TargetTimeout && len(s.Future) == 0:
		return fmt.Errorf("its stamp is %.1f s old, which is more than target_timeout; synchronise the clocks", n.now-s.Time)
	case !onEarth(s.Position):
		return fmt.Errorf("its position is %v", s.Position)
	case s.Velocity != nil && !(math.Hypot(math.Hypot(s.Velocity[0], s.Velocity[1]), s.Velocity[2]) <= n.params.MaxTargetSpeed):
		return fmt.Errorf("its velocity is %v, and max_target_speed is %g", *s.Velocity, n.params.MaxTargetSpeed)
	case !(s.Dwell >= 0 && s.Dwell <= maxDwell):
		return fmt.Errorf("its dwell is %g, and must be from 0 to %d s", s.Dwell, maxDwell)
	case s.Priority != 0 && !(s.Priority >= planner.MinPriority && s.Priority <= planner.MaxPriority):
		return fmt.Errorf("it has the priority %g, which must be from %g to %g", s.Priority, planner.MinPriority, planner.MaxPriority)
	case slices.ContainsFunc(s.Open, func(o Span) bool { return !(o.Start <= cmp.Or(o.End, maxTime) && o.Start <= maxTime) }):
		return errors.New("one of its intervals ends before it starts")
	case slices.ContainsFunc(s.Future, func(w Waypoint) bool { return !onEarth(w.Position) || !(math.Abs(w.Time) <= maxTime) }):
		return errors.New("its future holds a number that is not finite, or too large")
	case len(s.Future) > 0 && !slices.ContainsFunc(s.Future, func(w Waypoint) bool { return w.Time >= s.Time-n.params.TargetTimeout }):
		return errors.New("its future lies in the past; give times on the clock, not from now")
	}
	return nil
}

// report returns a checked sighting in the frame of planning.
func (s Sighting) report(transform tf.Transform) targets.Report {
	sample := func(time float64, v tf.Vector) track.Sample {
		return track.Sample{Time: time, Position: transform.Apply(v).Point()}
	}
	r := targets.Report{ID: s.ID, Sample: sample(s.Time, s.Position), Terms: targets.Terms{Dwell: s.Dwell, Priority: cmp.Or(s.Priority, 1)}}
	if s.Velocity != nil {
		r.Velocity = new(transform.Rotation.Rotate(*s.Velocity).Point())
	}
	for _, o := range s.Open {
		r.Open = append(r.Open, targets.Span{Start: o.Start, End: cmp.Or(o.End, math.Inf(1))})
	}
	for _, w := range s.Future {
		if w.Time >= s.Time+minStep {
			r.Future = append(r.Future, sample(w.Time, w.Position))
		}
	}
	slices.SortStableFunc(r.Future, func(a, b track.Sample) int { return cmp.Compare(a.Time, b.Time) })
	r.Future = slices.CompactFunc(r.Future, func(a, b track.Sample) bool { return math.Abs(a.Time-b.Time) < minStep })
	return r
}
