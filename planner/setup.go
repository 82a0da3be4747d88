package planner

import (
	"context"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
	"mtvg/internal/engine/parallel"
	"mtvg/internal/engine/tour"
	"mtvg/internal/engine/visibility"
	"mtvg/planner/space"
)

// setup is a Problem in the engine's terms. Its times count from the start time, so that seconds
// since 1970 cost no precision.
type setup struct {
	tour.Problem
	problem       Problem
	world         space.World
	start, finish endpoint // finish has no window node if the tour may end anywhere
	window        []int    // by window node: which of its target's windows it was cut from
	// hindrance says, by target, why it is left without a window node.
	hindrance []string
}

var openPlane = sync.OnceValue(func() *space.Space {
	plane, _ := space.Prepare(context.Background(), space.World{}) // nothing in it can be refused
	return plane
})

func (p Problem) parts() (space.World, *visibility.Graph) {
	s := p.Space
	if s == nil {
		s = openPlane()
	}
	return visibility.Unwrap(s)
}

// newSetup places the start and the finish.
func newSetup(p Problem) (*setup, error) {
	s := &setup{problem: p}
	if s.world, s.Graph = p.parts(); s.Graph == nil {
		return nil, invalid("the space was not made by space.Prepare")
	}
	var err error
	if s.start, err = s.findEndpoint(p.Start, ErrStartOffMap, ErrStartBlocked); err != nil {
		return nil, err
	}
	s.Speed, s.StartTime, s.WindowNodes = p.MaxSpeed, s.start.escapeLength()/p.MaxSpeed, []*leg.WindowNode{s.start.windowNode}
	switch p.Finish.Kind {
	case FinishAtStart:
		s.finish = s.start
	case FinishAtPoint:
		if s.finish, err = s.findEndpoint(p.Finish.Point, ErrFinishOffMap, ErrFinishBlocked); err != nil {
			return nil, err
		}
		s.Finish, s.WindowNodes = 1, append(s.WindowNodes, s.finish.windowNode)
	case FinishAnywhere:
		s.Finish = tour.Anywhere
	}
	s.window = make([]int, len(s.WindowNodes))
	return s, nil
}

// absolute converts the time at which a tour reaches the finish's window node to the time at which it ends.
func (s *setup) absolute(finish float64) float64 {
	if s.Finish != tour.Anywhere {
		finish += s.finish.escapeLength() / s.Speed
	}
	return s.problem.StartTime + finish
}

// cutting is one target's windows, cut to free space.
type cutting struct {
	windowNodes []*leg.WindowNode
	window      []int
	hindrance   string
}

// cutWindows adds the targets. It reports false if the context ends first.
func (s *setup) cutWindows(ctx context.Context) (bool, error) {
	const targetsPerCore = 8 // fewer do not repay waking a core
	targets := s.problem.Targets
	cuttings := make([]cutting, len(targets))
	var next, windowNodes atomic.Int64
	parallel.Run(min(runtime.GOMAXPROCS(0), 1+len(targets)/targetsPerCore), func(int) {
		for i := int(next.Add(1)) - 1; i < len(targets) && windowNodes.Load() <= MaxWindows; i = int(next.Add(1)) - 1 {
			cuttings[i] = s.cut(ctx, targets[i])
			windowNodes.Add(int64(len(cuttings[i].windowNodes)))
		}
	})
	if windowNodes.Load() > MaxWindows {
		return false, invalid("the obstacles cut the windows into more than %d pieces; shorten the windows", MaxWindows)
	}
	for i, c := range cuttings {
		target := tour.Target{Dwell: targets[i].Dwell, Priority: targets[i].worth()}
		for range c.windowNodes {
			target.WindowNodes = append(target.WindowNodes, len(s.WindowNodes)+len(target.WindowNodes))
		}
		s.WindowNodes, s.window = append(s.WindowNodes, c.windowNodes...), append(s.window, c.window...)
		s.Targets, s.hindrance = append(s.Targets, target), append(s.hindrance, c.hindrance)
	}
	return ctx.Err() == nil, nil
}

// hindrances say why a target has no window node, by how far the best of its windows got.
var hindrances = [...]string{
	"has no window",
	"has no window left at the start time",
	"is never in free space",
	"is never in free space for as long as its dwell",
	"is faster than the robot, which therefore cannot stay with it for its dwell",
}

func (s *setup) cut(ctx context.Context, target Target) cutting {
	const (
		// crawl is the speed below which a target stands still: it takes it 30 years to go a micrometre.
		crawl = 1e-15
		// dwellSlack lets a dwell fill its window exactly, in spite of rounding.
		dwellSlack = 1e-9
	)
	var c cutting
	got := 0
	for i, w := range target.Windows {
		if ctx.Err() != nil {
			break
		}
		got = max(got, 1)
		opens := w.Start - s.problem.StartTime
		during := geom.Range{Lo: max(opens, 0), Hi: w.End - s.problem.StartTime}
		if during.Empty() {
			continue
		}
		got = max(got, 2)
		velocity := geom.From(w.Velocity)
		if velocity.Len() < crawl {
			velocity = geom.Vec{}
		}
		for _, windowNode := range leg.Cut(s.Graph, geom.From(w.Position).Add(velocity.Scale(during.Lo-opens)), velocity, during) {
			switch spare := dwellSlack + ulp(w.Start); {
			case windowNode.During.Hi-windowNode.During.Lo+spare < target.Dwell:
				got = max(got, 3)
			case target.Dwell > 0 && s.Outruns(windowNode):
				got = 4
			default:
				c.windowNodes, c.window = append(c.windowNodes, windowNode), append(c.window, i)
			}
		}
	}
	if len(c.windowNodes) == 0 {
		c.hindrance = hindrances[got]
	}
	return c
}

// ulp returns the step between float64s of about the size of x.
func ulp(x float64) float64 { return math.Abs(x) * 0x1p-52 }
