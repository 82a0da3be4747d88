package sense

import (
	"fmt"
	"slices"
	"strings"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/tf"
)

// TrackFrames makes each of these tf frames a target with the frame's name, in place of any named before. A name
// may be a pattern, as for path.Match.
func (t *Tracker) TrackFrames(frames []string) { t.frames, t.sampled = slices.Clone(frames), nil }

func (t *Tracker) sampleFrames(now float64) {
	if len(t.frames) == 0 {
		return
	}
	before := t.sampled
	t.sampled = map[string]float64{}
	for _, name := range t.frames {
		frames := []string{tf.Name(name)}
		if strings.ContainsAny(name, `*?[\`) {
			// A tracker's frames come and go, so one that has stopped is no fault.
			frames = t.Robot.Match(tf.Name(name), now-t.TargetTimeout)
		}
		for _, frame := range frames {
			if _, done := t.sampled[frame]; !done {
				t.sampled[frame] = t.sampleFrame(now, frame, before[frame])
			}
		}
	}
}

// sampleFrame observes a frame if it is newer than a time, and returns the later of the two times.
func (t *Tracker) sampleFrame(now float64, frame string, after float64) float64 {
	base := t.baseOf(frame)
	at, err := t.Robot.Latest(base, frame, now)
	if err != nil {
		t.Complain("frames", fmt.Errorf("target frame %q: %w", frame, err))
	}
	if err != nil || at.Time <= after {
		return after
	}
	// Each frame is its own source, since it never takes another's name.
	t.Observe(now, "the frame "+frame, msg.Observation{ID: frame, Frame: base, Time: at.Time, Position: at.Translation})
	return at.Time
}
