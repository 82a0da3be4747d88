package follow

import (
	"fmt"
	"math"
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

// clockSlack is how much older than planner_timeout a heartbeat's stamp may be, in seconds, for clocks that differ.
const clockSlack = 0.5

// pathName tells the planner's paths from each other, and from other publishers'.
type pathName struct {
	time  float64
	poses int
}

// heartbeat is the planner's guidance, and the paths that it has lately named. The two come on different
// topics, so either may be first.
type heartbeat struct {
	msg.Guidance
	heard float64 // when it was news
	named []namedPath

	path    pathName // the follower's
	guided  bool     // whether the planner has ever named it
	vouched float64  // when it last did
}

type namedPath struct {
	pathName
	heard float64
}

func checkGuidance(g msg.Guidance) error {
	numbers := []float64{g.Time}
	for _, b := range g.Bodies {
		numbers = append(numbers, vec.Len(b.Position), vec.Len(b.Velocity), b.Radius, b.PositionError, b.VelocityError, b.Age, b.Braking)
	}
	for _, r := range slices.Concat(g.Next, g.Passing) {
		numbers = append(numbers, vec.Len(r.Position), vec.Len(r.Velocity), r.Time, r.Earliest, r.Latest, r.Reach, r.MeetingRadius, r.Dwell, r.Served)
	}
	if i := slices.IndexFunc(numbers, func(x float64) bool { return !(x >= 0 && x < math.Inf(1)) }); i >= 0 {
		return fmt.Errorf("the planner's guidance is ignored: it holds the number %g", numbers[i])
	}
	return nil
}

// take hears guidance. Even one that is broken says whose the path is.
func (h *heartbeat) take(now float64, g msg.Guidance) error {
	const remembered = 16
	name, err := pathName{g.PathTime, g.PathPoses}, checkGuidance(g)
	if err == nil {
		if g.Time != h.Time {
			h.heard = now
		}
		h.Guidance = g
	}
	h.named = slices.DeleteFunc(h.named, func(n namedPath) bool { return n.pathName == name })
	h.named = append(h.named[max(len(h.named)+1-remembered, 0):], namedPath{name, h.heard})
	h.match()
	return err
}

func (h *heartbeat) follow(p msg.Path) {
	h.path, h.guided = pathName{p.Time, len(p.Poses)}, false
	h.match()
}

func (h *heartbeat) match() {
	if i := slices.IndexFunc(h.named, func(n namedPath) bool { return n.pathName == h.path }); i >= 0 {
		h.guided, h.vouched = true, h.named[i].heard
	}
}

// alive reports whether the guidance is fresh.
func (h *heartbeat) alive(now, timeout float64) bool {
	return h.heard != 0 && now-h.heard <= timeout && math.Abs(now-h.Time) <= timeout+clockSlack
}

// orphaned reports whether the path is the planner's, and the planner no longer stands by it.
func (h *heartbeat) orphaned(now, timeout float64) bool {
	return h.guided && (!h.alive(now, timeout) || now-h.vouched > timeout)
}
