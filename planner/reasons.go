package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/tour"
	"mtvg/internal/engine/visibility"
)

// explainer words the reasons of a plan. Each names the cause, and then what to change. Times in
// them are durations, since the problem's clock may be a date.
type explainer struct {
	*setup
	search      func() *leg.Search
	bottlenecks func() *visibility.Bottlenecks // from the start; nil if they could not be found in time
}

func (s *setup) explainer(ctx context.Context) explainer {
	return explainer{
		setup:  s,
		search: sync.OnceValue(func() *leg.Search { return leg.NewSearch(s.Graph, s.Speed) }),
		bottlenecks: sync.OnceValue(func() *visibility.Bottlenecks {
			bottlenecks, _ := s.Graph.Passages.From(ctx, freePoint(s.WindowNodes[s.Start]))
			return bottlenecks
		}),
	}
}

// freePoint returns a point of free space that belongs to a window node.
func freePoint(node *leg.WindowNode) geom.Vec {
	if node.Exits != nil {
		return node.Exits[0].Node.At(0)
	}
	return node.At(node.During.Lo)
}

func (e explainer) whyNoPathToFinish() string {
	return "No way leads from the start to the finish, which is walled off" + e.passage(e.WindowNodes[e.Finish]) + "."
}

func (e explainer) whyNoOrder() string {
	fact, remedy := "Each target can be met alone, but no order meets them all in time", "lengthen the windows"
	if e.problem.hasReach() || e.problem.hasBodies() { // then nothing proves that each can
		fact = "No order meets all the targets in time"
	}
	if !math.IsInf(e.problem.timeAllowed(), 1) {
		fact, remedy = fmt.Sprintf("%s and ends by the deadline, which allows %.6g s", fact, e.allowed()), "move the deadline, "+remedy
	}
	return fact + e.marginNote() + "; raise the speed, " + remedy + " or allow a partial tour."
}

// whyUnreachable says why a target cannot be met even alone, in words that follow its name.
func (e explainer) whyUnreachable(number int) string {
	slots := e.Targets[number].Slots
	if len(slots) == 0 {
		return e.whyNoSlot(e.problem.Targets[number], e.losses[number])
	}
	where := func(keep func(*leg.WindowNode) bool) []tour.Slot {
		return slices.DeleteFunc(slices.Clone(slots), func(slot tour.Slot) bool { return !keep(e.WindowNodes[slot.Arrival]) })
	}
	first := e.WindowNodes[slots[0].Arrival]
	if slots = where(e.WindowNodes[e.Start].Connected); len(slots) == 0 {
		return "is walled off from the start" + e.passage(first)
	}
	if e.Finish != tour.Anywhere {
		if slots = where(e.WindowNodes[e.Finish].Connected); len(slots) == 0 {
			return "is walled off from the finish"
		}
	}
	if !math.IsInf(e.problem.timeAllowed(), 1) {
		from := e.WindowNodes[e.Start].Depart(0)
		if slices.ContainsFunc(slots, func(slot tour.Slot) bool {
			return !math.IsInf(e.search().Meet(from, e.WindowNodes[slot.Arrival], slot.Times, leg.Forward), 1)
		}) {
			return e.afterDeadline()
		}
	}
	first = e.WindowNodes[slots[0].Arrival]
	if slots = where(func(node *leg.WindowNode) bool { return !e.Outruns(node) }); len(slots) == 0 {
		return fmt.Sprintf("is faster than the robot, at %.3g m/s against %g, and cannot be cut off; raise the speed", first.Velocity.Len(), e.Speed)
	}
	return e.whyLate(slots, e.losses[number])
}

// whyNoSlot says why there is no time and place at which a target could be visited.
func (e explainer) whyNoSlot(target Target, lost cutLosses) string {
	longest, left := e.longestWindow(target)
	switch {
	case len(target.Windows) == 0:
		return "has no window"
	case !left:
		last := slices.MaxFunc(target.Windows, func(a, b Window) int { return cmp.Compare(a.End, b.End) })
		return fmt.Sprintf("has no window left at the start time: the last ended %.6g s before", e.problem.StartTime-last.End)
	case longest < target.Dwell-timeTolerance && target.Continuous:
		return fmt.Sprintf("has a track that is shorter than its dwell: %.6g s without a break against %g s; shorten the dwell", longest, target.Dwell)
	case longest < target.Dwell-timeTolerance:
		return fmt.Sprintf("has no window as long as its dwell: the longest has %.6g s, shorter than the dwell of %g s; shorten the dwell or lengthen a window",
			longest, target.Dwell)
	case !lost.free:
		o := e.leastObstruction(target)
		return fmt.Sprintf("is %s%s", e.describe(o), obstructionAdvice[o.kind])
	case lost.tooFast > 0:
		return fmt.Sprintf("is faster than the robot, at %.3g m/s against %g, which therefore cannot stay with it for its dwell; raise the speed or shorten the dwell",
			lost.tooFast, e.Speed)
	case lost.jumpsOff:
		return "jumps between the windows of its track by more than the robot can make up in its dwell; raise the speed or fit the track more closely"
	}
	return fmt.Sprintf("is never in free space for as long as its dwell: %.6g s against %g s%s; shorten the dwell, or give it a reach",
		lost.longest, target.Dwell, e.marginNote())
}

// obstructionAdvice follows the description of where a target is, at its best.
var obstructionAdvice = [...]string{
	offTheMap:       "; check its coordinates and their frame, or extend the map",
	inUnknownSpace:  "; map that place, or let unknown space count as free",
	insideObstacle:  ", and so never in free space; give it a reach, to meet it from beside it",
	inInscribedZone: "; give it a reach, to meet it from beside it",
	withinRadius:    "; give it a reach, to meet it from beside it",
	withinMargin:    "; only that margin decides, so give it a reach or move it a little",
}

// longestWindow returns the most time that a target has left without a break, and whether it has any window left.
func (e explainer) longestWindow(target Target) (longest float64, left bool) {
	running := 0.0
	for i, w := range target.Windows {
		if during := e.problem.motion(w).During; !during.Empty() {
			running += during.Hi - during.Lo
			longest, left = max(longest, running), true
		}
		if !target.continues(i) {
			running = 0
		}
	}
	return longest, left
}

// leastObstruction samples a target that is never in free space, for where it comes nearest to it.
func (e explainer) leastObstruction(target Target) obstruction {
	const samples = 64 // for all windows together, though each has its two ends at least
	var best obstruction
	steps := max(samples/len(target.Windows), 1)
	for _, w := range target.Windows {
		m := e.problem.motion(w)
		during := e.onGrid(m)
		for k := 0; k <= steps && !during.Empty(); k++ {
			o := e.obstructionAt(m.At(during.At(float64(k) / float64(steps))).Array())
			if o.kind > best.kind || o.kind == best.kind && o.clearance > best.clearance {
				best = o
			}
			if during.Lo == during.Hi {
				break
			}
		}
	}
	return best
}

// onGrid returns a finite time in which a motion passes all the places that it has on the grid, if there is one.
func (t terrain) onGrid(m geom.Motion) geom.Range {
	during, g := m.During, t.world.Grid
	if m.Velocity == (geom.Vec{}) || g == nil && math.IsInf(during.Hi, 1) {
		during.Hi = min(during.Hi, during.Lo)
		return during
	}
	if g == nil {
		return during
	}
	from, next := g.ToCells(m.Position.Array()), g.ToCells(m.Position.Add(m.Velocity.Unit()).Array())
	for axis, size := range [2]int{g.Width, g.Height} {
		if rate := (next[axis] - from[axis]) * m.Velocity.Len(); rate != 0 {
			s, t := m.During.Lo-from[axis]/rate, m.During.Lo+(float64(size)-from[axis])/rate
			during = during.Intersect(geom.Range{Lo: min(s, t), Hi: max(s, t)})
		}
	}
	return during
}

// whyLate gives the distance and the time of the slot that a straight line misses least.
func (e explainer) whyLate(slots []tour.Slot, lost cutLosses) string {
	start := e.WindowNodes[e.Start]
	straight := func(slot tour.Slot) float64 { return start.At(0).Dist(e.WindowNodes[slot.Arrival].At(slot.Times.Hi)) }
	slot := slices.MinFunc(slots, func(a, b tour.Slot) int {
		return cmp.Compare(straight(a)-e.Speed*a.Times.Hi, straight(b)-e.Speed*b.Times.Hi)
	})
	length := geom.PathLength(e.search().Path(start, 0, e.WindowNodes[slot.Arrival], slot.Times.Hi))
	note := ""
	if lost.trimmed || straight(slot) <= e.Speed*slot.Times.Hi { // the obstacles have a part in it
		note = e.marginNote()
	}
	return fmt.Sprintf("cannot be reached before its windows end: the path to it is %.6g m long, and in the %.6g s that it has the robot goes %.6g m%s; raise the speed or lengthen a window",
		length, slot.Times.Hi, e.Speed*slot.Times.Hi, note)
}

// marginNote qualifies a verdict on which the margin may bear.
func (e explainer) marginNote() string {
	if e.margin() == 0 {
		return ""
	}
	return fmt.Sprintf(" (keeping the radius of %g m from obstacles, and a margin of up to %.3g m more)", e.world.Radius, e.margin())
}

// passage says what parts a window node from the start, if that is anything but solid wall.
func (e explainer) passage(to *leg.WindowNode) string {
	if e.margin() == 0 {
		return ""
	}
	bottlenecks := e.bottlenecks()
	if bottlenecks == nil {
		return e.marginNote()
	}
	middle, width := bottlenecks.To(freePoint(to))
	robot, at := 2*e.world.Radius, middle.Array()
	if width > robot+2*e.margin() { // the walls were cut too coarsely to tell
		return e.marginNote()
	}
	width = 2 * e.world.Clearance(at, at, width/2)
	switch {
	case width <= 2*placeTolerance:
		return ""
	case width < robot-2*placeTolerance:
		return fmt.Sprintf(": the widest passage, at (%.2f, %.2f), is %.3g m wide, and the robot %g m; widen it or lower the radius", at[0], at[1], width, robot)
	}
	return fmt.Sprintf(" only by the planner's margin: the passage at (%.2f, %.2f) is %.3g m wide and the robot %g m, but paths keep up to %.3g m more "+
		"than the radius from each side; lower the radius a little, or use a finer map", at[0], at[1], width, robot, e.margin())
}
