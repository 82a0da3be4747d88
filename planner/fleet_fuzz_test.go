package planner_test

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/testtwin"
	"mtvg/planner"
	"mtvg/planner/space"
)

// fleet makes a fleet of a problem's robot and one or two more, on the same few values. It reports false if the world is refused.
func (d *dice) fleet(t *testing.T) (planner.Fleet, bool) {
	p, w := d.problem()
	f := planner.Fleet{Targets: p.Targets, MovingObstacles: p.MovingObstacles, MayOverlap: d.roll(4) == 3}
	var spaces []*space.Space
	for _, radius := range []float64{w.Radius, w.Radius / 2} {
		w.Radius = radius
		s, err := space.Prepare(t.Context(), w)
		if err != nil {
			return f, false
		}
		spaces = append(spaces, s)
	}
	for i := range 2 + d.roll(2) {
		beside := func(at orb.Point) orb.Point {
			return orb.Point{at[0] + float64(i)*p.MaxSpeed*d.pick(1, 0, -1, 0.5), at[1] + float64(i)*p.MaxSpeed*d.pick(0, 1, -1)}
		}
		f.Robots = append(f.Robots, planner.Robot{
			ID: fmt.Sprint("r", i), Space: spaces[d.roll(3)/2], Start: beside(p.Start), StartTime: p.StartTime + d.pick(0, 0, 0, 2.1),
			Finish:   planner.Finish{Kind: planner.FinishKind(d.roll(3)), Point: beside(p.Finish.Point)},
			MaxSpeed: p.MaxSpeed * d.pick(1, 1, 0.3, 2), Escape: p.Escape, Deadline: p.Deadline * d.pick(1, 0),
		})
	}
	for i := range f.Targets {
		if d.roll(5) == 4 {
			f.Targets[i].Robots = []string{f.Robots[d.roll(len(f.Robots))].ID}
		}
	}
	return f, true
}

// The laws: whatever SolveFleet returns passes VerifyFleet, and no search contradicts another's claim.
func FuzzFleet(f *testing.F) {
	random := rand.NewChaCha8([32]byte{14})
	for range testtwin.Seeds(500) {
		seed := make([]byte, 280)
		_, _ = random.Read(seed)
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		fleet, ok := (*dice)(&data).fleet(t)
		if !ok {
			return
		}
		var plans []planner.Plan
		for _, settings := range []planner.Settings{{}, {Partial: true}, {Partial: true, Work: 1, PreviousTours: map[string][]string{"r0": {"2", "0"}, "r1": {"1", "0"}}}} {
			settings.Work = cmp.Or(settings.Work, 100_000)
			plan, err := planner.SolveFleet(t.Context(), fleet, settings)
			if refused := (*planner.RobotError)(nil); errors.As(err, &refused) || errors.Is(err, planner.ErrInvalid) {
				return
			}
			if err = errors.Join(err, planner.VerifyFleet(fleet, plan)); err != nil {
				t.Fatalf("%+v: %v\n%+v\n%+v", settings, err, fleet, plan)
			}
			merged := planner.Plan{Status: plan.Status, FinishTime: plan.FinishTime, LowerBound: plan.LowerBound, Skipped: plan.Skipped}
			for _, tour := range plan.Tours {
				merged.Visits = append(merged.Visits, tour.Visits...)
			}
			plans = append(plans, merged)
		}
		for _, a := range plans {
			for _, b := range plans {
				if fault := contradiction(planner.Problem{Targets: fleet.Targets}, a, b); fault != "" {
					t.Fatalf("%s\n%+v\n%+v\n%+v", fault, fleet, a, b)
				}
			}
		}
	})
}
