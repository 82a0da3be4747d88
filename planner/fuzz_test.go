package planner_test

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/testtwin"
	"mtvg/planner"
	"mtvg/planner/space"
)

// dice deals out a fuzzer's bytes, and then zeros.
type dice []byte

func (d *dice) roll(sides int) int {
	if len(*d) == 0 {
		return 0
	}
	b := (*d)[0]
	*d = (*d)[1:]
	return int(b) % sides
}

func (d *dice) pick(values ...float64) float64 { return values[d.roll(len(values))] }

// problem makes a small problem on few distinct values, so that things coincide.
func (d *dice) problem() (planner.Problem, space.World) {
	g := &space.Grid{Width: 8, Height: 8, Resolution: d.pick(1, 0.05, 3.3), Yaw: d.pick(0, 0, 0.7, math.Pi/2), Cells: make([]space.Cell, 64)}
	g.Origin = orb.Point{d.pick(0, -1.3, 512345.6), d.pick(0, 5412345.7)}
	for range d.roll(16) {
		g.Cells[d.roll(64)] = space.Cell(1 + d.roll(3))
	}
	point := func() orb.Point { return g.ToMetres(orb.Point{float64(d.roll(17)) / 2, float64(d.roll(17)) / 2}) }
	w := space.World{Radius: g.Resolution * d.pick(0, 0, 0, 0.2, 0.5, 2), UnknownIsFree: d.roll(2) == 1}
	if d.roll(3) > 0 {
		w.Grid = g
	}
	for range d.roll(4) {
		w.Obstacles = append(w.Obstacles, orb.Polygon{{point(), point(), point()}})
	}
	p := planner.Problem{
		Start: point(), StartTime: d.pick(0, 0, -3, 1.8e9), MaxSpeed: g.Resolution * d.pick(1, 0.5, 3), Escape: g.Resolution * d.pick(0, 1, 1, 4),
		Finish: planner.Finish{Kind: planner.FinishKind(d.roll(3)), Point: point()},
	}
	for i := range d.roll(5) {
		target := planner.Target{ID: fmt.Sprint(i), Dwell: d.pick(0, 0, 0, 1), Priority: d.pick(1, 2, 0.1)}
		target.Continuous = d.roll(4) == 3
		if target.Continuous {
			target.Dwell = d.pick(1, 2, 9)
		}
		for range 1 + d.roll(3) {
			from, to, pace := point(), point(), d.pick(0, 0.01, 0.1, 0.125, 0.5)
			start := p.StartTime + float64(d.roll(24)-2)
			if n := len(target.Windows); target.Continuous && n > 0 && target.Windows[n-1].End < math.Inf(1) {
				start = target.Windows[n-1].End
				from = target.Windows[n-1].At(start)
				from[0] += g.Resolution * d.pick(0, 0, 0.01, 0.5)
			}
			target.Windows = append(target.Windows, planner.Window{
				Start: start, End: start + d.pick(0, 1, 8, 10, 100, math.Inf(1)), Position: from,
				Velocity: orb.Point{(to[0] - from[0]) * pace, (to[1] - from[1]) * pace},
			})
		}
		p.Targets = append(p.Targets, target)
	}
	d.embody(&p, w.Radius, g.Resolution, point)
	return p, w
}

// embody may give a problem a deadline, reach, bodies and moving obstacles, each in units of a cell.
func (d *dice) embody(p *planner.Problem, robot, cell float64, point func() orb.Point) {
	if d.roll(3) == 2 {
		p.Deadline = p.StartTime + d.pick(0, 4, 10, 20, 40)
	}
	kinds := d.roll(4)
	for i := 0; i < len(p.Targets) && kinds&1 != 0; i++ {
		t := &p.Targets[i]
		t.Reach = cell * d.pick(0.5, 1, 0, 0.01, 3)
		if t.Reach > 0 && d.roll(2) == 1 {
			t.Radius = cell * d.pick(0.25, 0.5, 1)
			t.Reach += t.Radius + robot
		}
	}
	for i := range d.roll(4) * (kinds / 2) {
		from, to, pace, start := point(), point(), d.pick(0, 0.01, 0.1, 0.125, 0.5), p.StartTime+float64(d.roll(12)-2)
		p.MovingObstacles = append(p.MovingObstacles, planner.MovingObstacle{ID: fmt.Sprint("o", i), Radius: cell * d.pick(0.5, 1, 0.1, 0), Windows: []planner.Window{{
			Start: start, End: start + d.pick(10, 0, 1, 100, math.Inf(1)), Position: from, Velocity: orb.Point{(to[0] - from[0]) * pace, (to[1] - from[1]) * pace},
		}}})
	}
}

// The laws: whatever Solve returns passes Verify, no escape enters anything solid, and no search contradicts another's claim.
func FuzzSolve(f *testing.F) {
	random := rand.NewChaCha8([32]byte{})
	for range testtwin.Seeds(500) {
		seed := make([]byte, 240)
		_, _ = random.Read(seed)
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, w := (*dice)(&data).problem()
		var err error
		if p.Space, err = space.Prepare(t.Context(), w); errors.Is(err, space.ErrInvalid) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		var plans []planner.Plan
		for _, settings := range []planner.Settings{{}, {Search: planner.DFS}, {Partial: true}, {Partial: true, Work: 1, Previous: []string{"2", "0", "1"}}} {
			settings.Work = cmp.Or(settings.Work, 200_000)
			plan, err := planner.Solve(t.Context(), p, settings)
			if errors.Is(err, planner.ErrStartBlocked) || errors.Is(err, planner.ErrFinishBlocked) ||
				errors.Is(err, planner.ErrStartOffMap) || errors.Is(err, planner.ErrFinishOffMap) {
				return
			}
			if err = errors.Join(err, planner.Verify(p, plan)); err != nil {
				t.Fatalf("%+v: %v\n%+v\n%+v\n%+v", settings, err, w, p, plan)
			}
			checkEscapes(t, w, plan)
			plans = append(plans, plan)
		}
		for _, a := range plans {
			for _, b := range plans {
				if fault := contradiction(p, a, b); fault != "" {
					t.Fatalf("%s\n%+v\n%+v\n%+v\n%+v", fault, w, p, a, b)
				}
			}
		}
	})
}

// contradiction says which claim of a plan a rival's tour disproves, if any.
func contradiction(p planner.Problem, plan, rival planner.Plan) string {
	meets := func(plan planner.Plan, id string) bool {
		return slices.ContainsFunc(plan.Visits, func(v planner.Visit) bool { return v.Target == id })
	}
	lead := 0.0 // the rival's in priority, over the tours of which the bound speaks
	for _, target := range p.Targets {
		if meets(rival, target.ID) {
			lead += target.Priority
		}
		if plan.Status != planner.Partial || meets(plan, target.ID) {
			lead -= target.Priority
		}
	}
	if lead > -1e-9 && plan.LowerBound > rival.FinishTime+1e-5 {
		return fmt.Sprintf("%s with bound %.9g, but another tour ends at %.9g", plan.Status, plan.LowerBound, rival.FinishTime)
	}
	for _, skip := range plan.Skipped {
		if !plan.Status.HasTour() && meets(rival, skip.Target) {
			return fmt.Sprintf("%s %s, but another tour meets it", skip.Target, skip.Reason)
		}
	}
	return ""
}

// checkEscapes samples the first and the last step, since Verify takes its exits from where Solve does.
func checkEscapes(t *testing.T, w space.World, plan planner.Plan) {
	const touch = 1e-5
	for i := 1; i < len(plan.Trajectory); i += max(len(plan.Trajectory)-2, 1) {
		a, b := plan.Trajectory[i-1].Position, plan.Trajectory[i].Position
		for f := 0.0; f <= 1; f += 1.0 / 16 {
			p := orb.Point{a[0] + f*(b[0]-a[0]), a[1] + f*(b[1]-a[1])}
			buried := true
			for k := 0.0; k < 720 && buried; k++ {
				sin, cos := math.Sincos(k * math.Pi / 360)
				near := orb.Point{p[0] + touch*cos, p[1] + touch*sin}
				buried = w.SolidClearance(near, near, touch) == 0
			}
			if buried {
				t.Fatalf("the step from %v to %v is inside an obstacle at %v\n%+v", a, b, p, w)
			}
		}
	}
}
