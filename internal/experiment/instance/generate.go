package instance

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/planner"
	"mtvg/planner/space"
)

// The paper's constants.
const (
	occupiedShare = 0.2
	witnessSpeed  = 0.99 // β, as a share of the top speed
)

// How often a draw is repeated before what it depends on is drawn again. A depot can lie
// in a walled pocket, and a meeting in a nook that no long window passes through.
const (
	mapTries     = 10
	meetingTries = 100
	windowTries  = 200
)

// Instance is a problem with the proof that it has a tour.
type Instance struct {
	World   space.World
	Problem planner.Problem // its Space is nil, so that each user pays for preparing World
	// Witness holds, for each target in turn, the time at which a known tour meets it.
	Witness []float64
}

// Prepare returns the problem with a newly prepared Space.
func (in *Instance) Prepare(ctx context.Context) (planner.Problem, error) {
	p := in.Problem
	var err error
	p.Space, err = space.Prepare(ctx, in.World)
	return p, err
}

// Generate makes the instance of a Spec.
func Generate(ctx context.Context, spec Spec) (*Instance, error) {
	if err := spec.check(); err != nil {
		return nil, err
	}
	// ShortenTo and Split stay out of the seed: they vary one drawn instance.
	g := generator{Spec: spec, random: rand.New(rand.NewPCG(spec.Seed, uint64(spec.Targets)<<32|uint64(spec.Windows)))}
	for range mapTries {
		in, err := g.draw(ctx)
		if errors.Is(err, errNoRoom) {
			continue
		}
		if err != nil {
			return nil, err
		}
		// All are shortened before any is split, or Split would change the shortening's draws.
		for i, target := range in.Problem.Targets {
			if spec.ShortenTo > 0 {
				g.shorten(target.Windows, in.Witness[i])
			}
		}
		for i, target := range in.Problem.Targets {
			in.Problem.Targets[i].Windows = g.split(target.Windows)
		}
		return in, nil
	}
	return nil, fmt.Errorf("%w in windows of %g s; lower --window-sum or --max-speed, or raise --windows or --resolution",
		errNoRoom, spec.WindowSum/float64(spec.Windows))
}

var errNoRoom = errors.New("the targets have no room to move straight")

type generator struct {
	Spec
	random *rand.Rand
	space  *space.Space
}

// draw makes a map, a depot and the targets at their full window length.
func (g *generator) draw(ctx context.Context) (*Instance, error) {
	in := &Instance{World: space.World{Grid: g.grid()}}
	var err error
	if g.space, err = space.Prepare(ctx, in.World); err != nil {
		return nil, err
	}
	in.Problem = planner.Problem{Start: g.freePoint(), MaxSpeed: g.MaxSpeed}
	last := planner.Waypoint{Position: in.Problem.Start}
	for i := range g.Targets {
		var windows []planner.Window
		if last, windows, err = g.nextTarget(ctx, last); err != nil {
			return nil, err
		}
		in.Problem.Targets = append(in.Problem.Targets, planner.Target{ID: fmt.Sprintf("t%d", i+1), Windows: windows})
		in.Witness = append(in.Witness, last.Time)
	}
	return in, nil
}

// nextTarget draws the witness's next meeting, and the windows of a target that is there.
func (g *generator) nextTarget(ctx context.Context, from planner.Waypoint) (planner.Waypoint, []planner.Window, error) {
	for range meetingTries {
		if err := ctx.Err(); err != nil {
			return from, nil, err
		}
		place := g.freePoint()
		path, ok := g.space.Path(from.Position, place)
		if !ok {
			continue
		}
		meeting := planner.Waypoint{Time: from.Time + planar.Length(path)/(witnessSpeed*g.MaxSpeed), Position: place}
		if windows, ok := g.windowsThrough(meeting); ok {
			return meeting, windows, nil
		}
	}
	return from, nil, errNoRoom
}

func (g *generator) grid() *space.Grid {
	cells := make([]space.Cell, g.Cells*g.Cells)
	for _, i := range g.random.Perm(len(cells))[:int(occupiedShare*float64(len(cells)))] {
		cells[i] = space.Blocked
	}
	return &space.Grid{Width: g.Cells, Height: g.Cells, Resolution: g.Resolution, Cells: cells}
}

func (g *generator) freePoint() orb.Point {
	side := float64(g.Cells) * g.Resolution
	for {
		if p := (orb.Point{g.uniform(0, side), g.uniform(0, side)}); g.space.Contains(p) {
			return p
		}
	}
}

func (g *generator) uniform(low, high float64) float64 {
	return low + (high-low)*g.random.Float64()
}
