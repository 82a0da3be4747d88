package tf

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"mtvg/internal/robot/msg"
)

const (
	// keep is how long transforms are kept, in seconds, as in tf2. It is also how far ahead of the
	// clock a stamp may be, and how old a localiser's correction may grow.
	keep = 10
	// maxFrames and maxSamples bound the memory: frames in all, and transforms for each.
	maxFrames, maxSamples = 10_000, 4096
	// maxDepth bounds a chain of frames, and so ends a loop.
	maxDepth = 100
	// stampRounding is how far apart two float64 forms of one stamp may be, in seconds.
	stampRounding = 1e-6
	// wallEpoch parts wall-clock times (since 2001) from simulated ones, which start at zero.
	wallEpoch = 1e9
)

// Tree holds the recent transforms and the robot's odometry. The zero Tree is empty and ready.
// It is not safe for concurrent use.
type Tree struct {
	links    map[string]*link // by child
	odometry *odometry
}

// link is the history of one frame in its parent.
type link struct {
	parent  string
	static  bool
	samples []msg.Stamped // in rising time; never empty
	arrived float64       // when the newest came
}

// Name returns a frame's name without the leading slash of ROS 1.
func Name(frame string) string { return strings.TrimPrefix(frame, "/") }

// CheckClock returns an error if a stamp is not from the same clock as now.
func CheckClock(now, stamp float64) error {
	switch {
	case stamp >= wallEpoch && now < wallEpoch:
		return errors.New("it has a wall-clock stamp, but this node runs on simulated time; set use_sim_time on its publisher too")
	case stamp < wallEpoch && now >= wallEpoch:
		return errors.New("it has a stamp of simulated time, but this node runs on the wall clock; set use_sim_time here too")
	}
	return nil
}

// CheckStamp is CheckClock for a measurement, which cannot come from the future either.
func CheckStamp(now, stamp float64) error {
	err := CheckClock(now, stamp)
	if err == nil && !(stamp <= now+keep) {
		err = fmt.Errorf("its stamp is %.1f s in the future; synchronise the clocks", stamp-now)
	}
	return err
}

// JumpedBack reports whether a clock has gone back by more than callers on several threads explain.
func JumpedBack(from, to float64) bool { return to < from-0.5 }

// checked returns s with clean names, a unit quaternion, and now in place of a zero stamp.
func checked(now float64, s msg.Stamped) (msg.Stamped, error) {
	s.Parent, s.Child = Name(s.Parent), Name(s.Child)
	if s.Time == 0 {
		s.Time = now
	}
	if !s.Translation.Finite() {
		return s, fmt.Errorf("its position is %v", s.Translation)
	}
	var err error
	if s.Rotation, err = s.Rotation.Unit(); err != nil {
		return s, err
	}
	return s, CheckStamp(now, s.Time)
}

// Add stores transforms, in any order of time, and returns an error for each that it refuses.
// While now is zero, as simulated time is before it begins, it keeps only static ones.
func (t *Tree) Add(now float64, static bool, transforms ...msg.Stamped) error {
	if now == 0 && !static {
		return nil
	}
	var errs []error
	for _, s := range transforms {
		if err := t.add(now, static, s); err != nil {
			errs = append(errs, fmt.Errorf("the transform from %q to %q is ignored: %w", s.Parent, s.Child, err))
		}
	}
	return errors.Join(errs...)
}

func (t *Tree) add(now float64, static bool, s msg.Stamped) error {
	if static {
		s.Time = now
	}
	s, err := checked(now, s)
	switch {
	case err != nil:
		return err
	case s.Parent == "" || s.Child == "" || s.Parent == s.Child:
		return errors.New("it needs two frames with different names")
	}
	l := t.links[s.Child]
	if l == nil && !t.makeRoom(now) {
		return fmt.Errorf("there are more than %d frames", maxFrames)
	}
	if l == nil || static || l.static || l.parent != s.Parent {
		t.links[s.Child] = &link{s.Parent, static, []msg.Stamped{s}, now}
		return nil
	}
	if s.Time > l.newest() {
		l.arrived = now
	}
	if i := l.search(s.Time); i < len(l.samples) && l.samples[i].Time == s.Time {
		l.samples[i] = s
	} else {
		l.samples = slices.Insert(l.samples, i, s)
	}
	for len(l.samples) > maxSamples || len(l.samples) > 1 && l.samples[1].Time < now-keep {
		l.samples = l.samples[1:]
	}
	return nil
}

// makeRoom reports whether another frame fits, if need be after dropping those long silent.
func (t *Tree) makeRoom(now float64) bool {
	if t.links == nil {
		t.links = map[string]*link{}
	}
	if len(t.links) >= maxFrames {
		t.dropBefore(now - keep)
	}
	return len(t.links) < maxFrames
}

func (t *Tree) dropBefore(time float64) {
	for child, l := range t.links {
		if !l.static && l.newest() < time {
			delete(t.links, child)
		}
	}
}

// Rewind forgets all but the static transforms, for when the clock has jumped back.
func (t *Tree) Rewind() {
	t.dropBefore(math.Inf(1))
	t.odometry = nil
}

// search returns the index of the first sample at or after a time.
func (l *link) search(time float64) int {
	return sort.Search(len(l.samples), func(i int) bool { return l.samples[i].Time >= time })
}

func (l *link) newest() float64 { return l.samples[len(l.samples)-1].Time }

// at returns the link's transform at a time, or at the nearest time that it has.
func (l *link) at(time float64) msg.Transform {
	i := l.search(time)
	if i == 0 || i == len(l.samples) {
		return l.samples[min(i, len(l.samples)-1)].Transform
	}
	a, b := l.samples[i-1], l.samples[i]
	return a.Blend(b.Transform, (time-a.Time)/(b.Time-a.Time))
}
