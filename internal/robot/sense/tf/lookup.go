package tf

import (
	"fmt"
	"path"
	"slices"

	"mtvg/internal/robot/msg"
)

// chain is the way between two frames: up from the source to a common ancestor, and up from the target.
type chain struct{ source, target []*link }

func (t *Tree) chain(target, source string) (chain, error) {
	target, source = Name(target), Name(source)
	if target == source {
		return chain{}, nil
	}
	sourceFrames, sourceLinks := t.ancestors(source)
	targetFrames, targetLinks := t.ancestors(target)
	for i, frame := range sourceFrames {
		if j := slices.Index(targetFrames, frame); j >= 0 {
			return chain{sourceLinks[:i], targetLinks[:j]}, nil
		}
	}
	return chain{}, fmt.Errorf("no transform joins the frames %q and %q", source, target)
}

// ancestors returns a frame and those above it, and the links between them.
func (t *Tree) ancestors(frame string) (frames []string, links []*link) {
	frames = []string{frame}
	for l := t.links[frame]; l != nil && len(links) < maxDepth; l = t.links[l.parent] {
		frames, links = append(frames, l.parent), append(links, l)
	}
	return frames, links
}

// moving returns the links that are not static, those nearest to the source first.
func (c chain) moving() []*link {
	return slices.DeleteFunc(slices.Concat(c.source, c.target), func(l *link) bool { return l.static })
}

func (c chain) at(time float64) msg.Transform {
	var up, down msg.Transform
	for _, l := range c.source {
		up = l.at(time).After(up)
	}
	for _, l := range c.target {
		down = l.at(time).After(down)
	}
	return down.Inverse().After(up)
}

// Lookup returns the transform from the source frame to the target at a time. It never extrapolates.
func (t *Tree) Lookup(target, source string, time float64) (msg.Transform, error) {
	c, err := t.chain(target, source)
	if err != nil {
		return msg.Transform{}, err
	}
	for _, l := range c.moving() {
		if off := max(l.samples[0].Time-time, time-l.newest()); off > stampRounding {
			return msg.Transform{}, fmt.Errorf("the transforms from %q to %q miss that time by %.2f s", l.parent, l.samples[0].Child, off)
		}
	}
	return c.at(time), nil
}

// Latest returns the source frame's place in the target as last known at the time now. Its time is that
// of the oldest moving link, as in tf2, or now if nothing moves. The links above an odometry frame do
// not count, and may be up to 10 s older.
func (t *Tree) Latest(target, source string, now float64) (msg.Stamped, error) {
	c, err := t.chain(target, source)
	if err != nil {
		return msg.Stamped{}, err
	}
	time, moving := now, c.moving()
	for i, l := range moving {
		if i > 0 && t.isOdom(l.samples[0].Child) {
			break
		}
		time = min(time, l.newest())
	}
	return msg.Stamped{Parent: target, Child: source, Time: time, Transform: c.at(time)}, checkFresh(moving, time)
}

func checkFresh(links []*link, time float64) error {
	for _, l := range links {
		if age := time - l.newest(); age > keep {
			return fmt.Errorf("the transform from %q to %q stopped %.0f s ago", l.parent, l.samples[0].Child, age)
		}
	}
	return nil
}

// Match returns, in order, the frames whose names match a pattern of path.Match, and that are static or have
// been published since a time.
func (t *Tree) Match(pattern string, since float64) (frames []string) {
	for frame, l := range t.links {
		if matches, _ := path.Match(pattern, frame); matches && (l.static || l.newest() >= since) {
			frames = append(frames, frame)
		}
	}
	slices.Sort(frames)
	return frames
}
