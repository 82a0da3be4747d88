package planner

import (
	"context"
	"math"
	"sync"

	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/tour"
	"mtvg/internal/engine/visibility"
	"mtvg/planner/space"
)

// setup is a Problem in the engine's terms. Its times count from the start time, so that seconds
// since 1970 cost no precision.
type setup struct {
	tour.Problem
	terrain
	problem Problem
	window  []int       // by window node: which of its target's windows it was cut from
	losses  []cutLosses // by target
}

var openPlane = sync.OnceValue(func() *space.Space {
	plane, _ := space.Prepare(context.Background(), space.World{}) // nothing in it can be refused
	return plane
})

func (p Problem) terrain() (terrain, error) {
	s := p.Space
	if s == nil {
		s = openPlane()
	}
	world, graph := visibility.Unwrap(s)
	if graph == nil {
		return terrain{}, invalid("the space was not made by space.Prepare")
	}
	return terrain{world, graph}, nil
}

// newSetup places the start and the finish.
func newSetup(p Problem) (*setup, error) {
	t, err := p.terrain()
	if err != nil {
		return nil, err
	}
	if err := p.checkRoom(t.world.Radius); err != nil {
		return nil, err
	}
	s := &setup{Problem: tour.Problem{Graph: t.graph, Speed: p.MaxSpeed, Deadline: p.timeAllowed()}, terrain: t, problem: p}
	start, err := t.endpoint(p.Start, p.Escape, ErrStartOffMap, ErrStartBlocked)
	if err != nil {
		return nil, err
	}
	s.Start = s.addEndpoint(start)
	switch end, fixed := p.end(); {
	case !fixed:
		s.Finish = tour.Anywhere
	case start.Exits != nil && near(end, p.Start, 0), p.Finish.Kind == FinishAtStart:
		s.Finish = s.Start
	default:
		finish, err := t.endpoint(end, p.Escape, ErrFinishOffMap, ErrFinishBlocked)
		if err != nil {
			return nil, err
		}
		s.Finish = s.addEndpoint(finish)
	}
	s.window = make([]int, len(s.WindowNodes))
	return s, nil
}

// addEndpoint lists the start or the finish, with its exits, and returns its number.
func (s *setup) addEndpoint(node *leg.WindowNode) int {
	number := len(s.WindowNodes)
	s.WindowNodes = append(s.WindowNodes, node)
	for _, exit := range node.Exits {
		s.WindowNodes = append(s.WindowNodes, exit.Node)
	}
	return number
}

// absolute converts a time to the problem's clock.
func (s *setup) absolute(t float64) float64 { return s.problem.StartTime + t }

// ulp returns the step between float64s of about the size of x.
func ulp(x float64) float64 { return math.Abs(x) * 0x1p-52 }

// timeAllowed returns the time from the start to the deadline, or +Inf. It is a hair longer, so that
// a tour which is exactly on time survives rounding.
func (p Problem) timeAllowed() float64 {
	if p.Deadline == 0 {
		return math.Inf(1)
	}
	return p.Deadline - p.StartTime + dwellSlack + ulp(p.Deadline)/2
}
