package planner

import (
	"fmt"
	"iter"
	"math"
	"sort"

	"mtvg/internal/engine/geom"
)

// steps yields the robot's motions between two times, which count from the start time as theirs do.
func (v *verifier) steps(during geom.Range) iter.Seq[geom.Motion] {
	path, epoch := v.plan.Trajectory, v.problem.StartTime
	return func(yield func(geom.Motion) bool) {
		first := sort.Search(len(path), func(i int) bool { return path[i].Time-epoch >= during.Lo })
		for i := first; i < len(path); i++ {
			a, b := path[max(i-1, 0)], path[i]
			step := geom.Between(geom.From(a.Position), a.Time-epoch, geom.From(b.Position), b.Time-epoch)
			if part := step.During.Intersect(during); part.Empty() || !yield(step.Over(part)) {
				return
			}
		}
	}
}

// reachFault checks rule 8 for a visit to a target that has a reach.
func (v *verifier) reachFault(target Target, visit Visit, motions []geom.Motion) string {
	robot, at := geom.From(visit.RobotPosition), geom.From(visit.Position)
	look := sight{world: v.world, body: target.Radius}
	switch {
	case !near(visit.RobotPosition, v.plan.At(visit.Time), v.jitter*v.problem.MaxSpeed):
		return "does not give the robot's position"
	case !look.clear(robot, at):
		return "reaches through an obstacle"
	}
	begins := visit.Time - v.problem.StartTime
	for _, m := range motions {
		for step := range v.steps(m.During.Intersect(geom.Range{Lo: begins, Hi: begins + target.Dwell})) {
			if step.During.Hi-step.During.Lo > v.jitter && !look.throughout(step, m, 2*v.jitter) {
				return "reaches through an obstacle during its dwell"
			}
		}
	}
	return ""
}

// bodies checks rule 9. Against each step, a body comes nearest at the foot of a perpendicular.
func (v *verifier) bodies() error {
	for m := range v.problem.movers() {
		room := m.Radius + v.world.Radius
		for _, w := range m.Windows {
			motion := v.problem.motion(w)
			for step := range v.steps(motion.During) {
				relative := step.From(motion)
				time := relative.Nearest()
				if apart := relative.At(time).Len(); !(apart >= room-placeTolerance-v.spare(motion)) {
					return fmt.Errorf("the robot touches %s at %g s: their centres are %g m apart, and their radii add up to %g m",
						m, v.problem.StartTime+time, apart, room)
				}
			}
		}
	}
	return nil
}

// deadline checks rule 10.
func (v *verifier) deadline() error {
	if p := v.problem; !math.IsInf(p.timeAllowed(), 1) && !(v.plan.FinishTime <= p.Deadline+v.jitter) {
		return fmt.Errorf("the tour ends at %g s, after the deadline of %g s", v.plan.FinishTime, p.Deadline)
	}
	return nil
}
