package policy

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner"
)

// bodyMargin is the most that a replan adds to the radius of a body, in metres. The follower keeps about
// that much from a body that it can predict well, and could not follow a path that grazes one.
const bodyMargin = 0.15

// predict fills in the problem's targets and moving obstacles.
func (s *search) predict(halting bool) {
	now := s.Problem.StartTime
	windows := func(p *Prediction) []planner.Window {
		if halting {
			return p.halting(now, s.Params, s.Problem.Space)
		}
		return p.straight(now, s.Params)
	}
	s.Problem.Targets, s.Problem.MovingObstacles = make([]planner.Target, len(s.Predictions)), nil
	for i := range s.Predictions {
		p := &s.Predictions[i]
		all := windows(p)
		if s.Standing && len(all) > 0 {
			all = []planner.Window{{Start: now, End: math.Inf(1), Position: all[0].Position}}
		}
		t := planner.Target{
			ID: p.ID, Dwell: p.DwellLeft(), Priority: p.Priority, Radius: s.fitted(p), Reach: p.Reach,
			Windows: p.Restrict(all), Continuous: len(all) > 1,
		}
		// A robot that is with its target already loses none of the dwell by coming nearer.
		if distance := vec.Dist(s.Problem.Start, p.At(now).Position); p.Attending && p.Reach > 0 {
			t.Reach = max(t.Reach, distance+wallGap)
		} else if p.Attending {
			t.Dwell = max(t.Dwell-distance/max(s.MaxSpeed-vec.Len(p.At(now).Velocity), s.MaxSpeed/10), 0)
		}
		if p.Radius > 0 && len(p.Open) > 0 { // its body is there at other times too
			s.addObstacle(p.ID+" (closed)", t.Radius, all)
		}
		s.Problem.Targets[i] = t
	}
	for i := range s.Bystanders {
		p := &s.Bystanders[i]
		all := windows(p)
		if len(p.Future) == 0 {
			all = all[:1] // a guess that it waits somewhere must not close a door for good
		}
		s.addObstacle(p.ID, s.fitted(p), all)
	}
}

// fitted returns the radius of a body, or up to half less if that lets the robot set out from beside it. The radii of a
// plan have margins, and a robot that has come inside those would else wait for as long as the body stays.
func (s *search) fitted(p *Prediction) float64 {
	room := vec.Dist(s.Problem.Start, p.At(s.Problem.StartTime).Position) - s.Problem.Space.World().Radius - wallGap
	if s.Occasion == Elsewhere || room < p.Radius/2 {
		return p.Radius
	}
	return min(p.Radius, room)
}

func (s *search) addObstacle(id string, radius float64, windows []planner.Window) {
	s.Problem.MovingObstacles = append(s.Problem.MovingObstacles, planner.MovingObstacle{ID: id, Radius: radius, Windows: windows})
}

func hasBodies(p planner.Problem) bool {
	return len(p.MovingObstacles) > 0 || slices.ContainsFunc(p.Targets, func(t planner.Target) bool { return t.Radius > 0 })
}

// gap returns the least room between the robot and a body along a short trajectory.
func gap(p planner.Problem, trajectory []planner.Waypoint, radius float64, windows []planner.Window) float64 {
	least, plan := math.Inf(1), planner.Plan{Trajectory: trajectory}
	for _, w := range windows {
		from, to := max(w.Start, trajectory[0].Time), min(w.End, trajectory[len(trajectory)-1].Time)
		if from <= to {
			a, b := vec.Sub(plan.At(from), w.At(from)), vec.Sub(plan.At(to), w.At(to))
			least = min(least, vec.Len(vec.Lerp(a, b, vec.Project(orb.Point{}, a, b))))
		}
	}
	return least - radius - p.Space.World().Radius
}

// widened returns a problem with a margin round each body, as far as a straight first stretch and the
// body's reach leave room for one. It reports false if that stretch touches a body.
func widened(p planner.Problem, first []planner.Waypoint) (wide planner.Problem, clear bool) {
	clear = true
	margin := func(radius float64, windows []planner.Window) float64 {
		room := gap(p, first, radius, windows)
		clear = clear && room > 0
		return min(max(room/2, 0), bodyMargin)
	}
	p.Targets, p.MovingObstacles = slices.Clone(p.Targets), slices.Clone(p.MovingObstacles)
	for i, t := range p.Targets {
		if t.Radius > 0 {
			p.Targets[i].Radius += min(margin(t.Radius, t.Windows), max(t.Reach-t.Radius-p.Space.World().Radius, 0)/2)
		}
	}
	for i, o := range p.MovingObstacles {
		p.MovingObstacles[i].Radius += margin(o.Radius, o.Windows)
	}
	return p, clear
}

// Only returns a problem with some of its targets. The bodies of the others stay, as moving obstacles.
func Only(p planner.Problem, keep func(index int) bool) planner.Problem {
	all := p.Targets
	p.Targets, p.MovingObstacles = nil, slices.Clip(p.MovingObstacles)
	for i, t := range all {
		if keep(i) {
			p.Targets = append(p.Targets, t)
		} else if t.Radius > 0 {
			p.MovingObstacles = append(p.MovingObstacles, planner.MovingObstacle{ID: t.ID, Radius: t.Radius, Windows: t.Windows})
		}
	}
	return p
}
