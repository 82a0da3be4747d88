package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/tour"
	"mtvg/planner/space"
)

// maxRobotWindows bounds the robots times the windows, since each robot has its own times for each.
const maxRobotWindows = 2_000_000

// fleetSetup is a Fleet in the engine's terms.
type fleetSetup struct {
	Fleet
	// own is each robot alone, on its own clock and with no window cut.
	own []*setup
	// points is each robot among targets that are points, on the clock of the first to start.
	points []*setup
}

// newFleetSetup places the starts and the finishes.
func newFleetSetup(f Fleet) (*fleetSetup, error) {
	s, windows := &fleetSetup{Fleet: f}, 0
	for _, t := range f.Targets {
		windows += len(t.Windows)
	}
	if windows*len(f.Robots) > maxRobotWindows {
		return nil, invalid("there are %d robots and %d windows, and the limit on their product is %d", len(f.Robots), windows, maxRobotWindows)
	}
	for i, robot := range f.Robots {
		own, err := newSetup(f.Problem(i))
		if err != nil {
			return nil, &RobotError{robot.ID, err}
		}
		s.own = append(s.own, own)
	}
	return s, nil
}

func (s *fleetSetup) problems() (problems []*tour.Problem) {
	for _, p := range s.points {
		problems = append(problems, &p.Problem)
	}
	return problems
}

// cutWindows states each robot's problem among points. It reports false if the context ends first.
func (s *fleetSetup) cutWindows(ctx context.Context) (bool, error) {
	epoch := slices.MinFunc(s.Robots, func(a, b Robot) int { return cmp.Compare(a.StartTime, b.StartTime) }).StartTime
	groups := map[*space.Space][]int{}
	for r, own := range s.own {
		p := &setup{Problem: own.Problem, terrain: own.terrain, problem: own.problem}
		p.problem.StartTime, p.problem.Targets = epoch, s.Targets
		p.StartTime, p.Deadline = own.problem.StartTime-epoch, p.problem.timeAllowed()
		s.points = append(s.points, p)
		key := cmp.Or(own.problem.Space, openPlane())
		groups[key] = append(groups[key], r)
	}
	for _, own := range s.own {
		key := cmp.Or(own.problem.Space, openPlane())
		if group := groups[key]; group != nil {
			if inTime, err := s.cutFor(ctx, key, group); !inTime || err != nil {
				return false, err
			}
			delete(groups, key)
		}
	}
	return true, nil
}

// cutFor gives the robots of one space the same window nodes, so that they share the paths between them.
func (s *fleetSetup) cutFor(ctx context.Context, in *space.Space, robots []int) (bool, error) {
	shared := *s.points[robots[0]]
	shared.WindowNodes = nil
	slowest := math.Inf(1)
	for _, r := range robots {
		p := s.points[r]
		p.Start, slowest = shared.shareEndpoint(p.WindowNodes[p.Start]), min(slowest, p.Speed)
		if p.Finish != tour.Anywhere {
			p.Finish = shared.shareEndpoint(p.WindowNodes[p.Finish])
		}
	}
	shared.window = make([]int, len(shared.WindowNodes))
	standIns := make([]Target, len(s.Targets))
	for i, t := range s.Targets {
		standIns[i] = shared.problem.standIn(t, in)
	}
	var first []tour.Target
	bySpeed := map[float64][]tour.Target{}
	for _, r := range robots {
		p := s.points[r]
		if bySpeed[p.Speed] == nil {
			// For another speed, only those targets are cut again whose dwell may depend on it.
			var numbers []int
			shared.Speed, shared.problem.MaxSpeed, shared.problem.Targets, shared.Targets = p.Speed, p.Speed, nil, nil
			for i, t := range standIns {
				if first == nil || t.Dwell > 0 && (t.Continuous || slices.ContainsFunc(t.Windows, func(w Window) bool { return geom.From(w.Velocity).Len() > slowest })) {
					numbers, shared.problem.Targets = append(numbers, i), append(shared.problem.Targets, t)
				}
			}
			if inTime, err := shared.cutWindows(ctx); !inTime || err != nil {
				return false, err
			}
			if first == nil {
				first = shared.Targets
			}
			bySpeed[p.Speed] = slices.Clone(first)
			for k, i := range numbers {
				bySpeed[p.Speed][i] = shared.Targets[k]
			}
		}
		p.Targets = slices.Clone(bySpeed[p.Speed])
		for i, t := range s.Targets {
			if !t.allows(s.Robots[r].ID) {
				p.Targets[i].Slots = nil
			}
		}
	}
	for _, r := range robots {
		s.points[r].WindowNodes, s.points[r].window = shared.WindowNodes, shared.window
	}
	return true, nil
}

// shareEndpoint is addEndpoint, unless one just like it is listed.
func (s *setup) shareEndpoint(node *leg.WindowNode) int {
	if i := slices.IndexFunc(s.WindowNodes, func(o *leg.WindowNode) bool {
		return o == node || o.Exits == nil && node.Exits == nil && o.At(0) == node.At(0)
	}); i >= 0 {
		return i
	}
	return s.addEndpoint(node)
}

// standIn returns a point that tells roughly where a target is met. That is the target itself, unless it has a
// reach and is not in free space: then each window is moved to the nearest place that is.
func (p Problem) standIn(t Target, in *space.Space) Target {
	if t.Reach == 0 {
		return t
	}
	t.Windows = slices.Clone(t.Windows)
	for i, w := range t.Windows {
		const inwards = 0.1 // of the reach that is left, so that a target which follows a wall does not graze it
		time := max(w.Start, p.StartTime)
		if !math.IsInf(w.End, 1) {
			time = (time + w.End) / 2
		}
		if time > w.End || in.Contains(w.At(time)) {
			continue
		}
		if free, found := in.Nearest(w.At(time), t.Reach); found {
			offset := geom.From(free).Sub(geom.From(w.At(time)))
			if deeper := offset.Add(offset.Unit().Scale(inwards * (t.Reach - offset.Len()))); in.Contains(geom.From(w.At(time)).Add(deeper).Array()) {
				offset = deeper
			}
			t.Windows[i].Position = geom.From(w.Position).Add(offset).Array()
		}
	}
	return t
}
