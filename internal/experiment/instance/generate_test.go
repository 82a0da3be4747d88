package instance

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb/planar"

	"mtvg/planner"
	"mtvg/planner/space"
)

const rounding = 1e-9

func generate(t *testing.T, spec Spec) (*Instance, planner.Problem) {
	t.Helper()
	in, err := Generate(t.Context(), spec)
	if err != nil {
		t.Fatalf("%s: %v", spec.Flags(), err)
	}
	p, err := in.Prepare(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return in, p
}

func TestInstancesAreAsThePaperDescribes(t *testing.T) {
	for seed := range 40 {
		spec := Default()
		spec.Seed, spec.Targets, spec.Windows, spec.Split = uint64(seed), 8, 1+seed%4, 1+seed%3
		spec.ShortenTo = []float64{0, 2, 14, 26, 0.001}[seed%5]
		in, p := generate(t, spec)
		blocked := slices.DeleteFunc(slices.Clone(in.World.Grid.Cells), func(c space.Cell) bool { return c == space.Free })
		if len(blocked) != 180 || len(p.Targets) != 8 {
			t.Errorf("%s: %d cells are blocked, and there are %d targets", spec.Flags(), len(blocked), len(p.Targets))
		}
		for _, target := range p.Targets {
			checkWindows(t, spec, p, target.Windows)
		}
		checkWitness(t, spec, p, in.Witness)
	}
}

func checkWindows(t *testing.T, spec Spec, p planner.Problem, windows []planner.Window) {
	t.Helper()
	sum, end := 0.0, 0.0
	for _, w := range windows {
		if speed := math.Hypot(w.Velocity[0], w.Velocity[1]); speed < 0.5 || speed > 1 || w.Start < end || w.End < w.Start {
			t.Errorf("%s: %+v has a wrong speed, or opens before %g", spec.Flags(), w, end)
		}
		if p.Space.Reach(w.Position, w.At(w.End)) != 1 {
			t.Errorf("%s: %+v leaves free space", spec.Flags(), w)
		}
		sum, end = sum+w.End-w.Start, w.End
	}
	want := spec.WindowSum
	if spec.ShortenTo > 0 {
		want = spec.ShortenTo
	}
	if len(windows) != spec.Windows*spec.Split || math.Abs(sum-want) > rounding {
		t.Errorf("%s: %d windows sum to %g", spec.Flags(), len(windows), sum)
	}
}

func checkWitness(t *testing.T, spec Spec, p planner.Problem, witness []float64) {
	t.Helper()
	at, now := p.Start, 0.0
	for i, time := range witness {
		held := slices.IndexFunc(p.Targets[i].Windows, func(w planner.Window) bool { return w.Start <= time && time <= w.End })
		if held < 0 {
			t.Fatalf("%s: no window of target %d holds %g", spec.Flags(), i, time)
		}
		meeting := p.Targets[i].Windows[held].At(time)
		path, ok := p.Space.Path(at, meeting)
		if !ok || math.Abs(planar.Length(path)-0.99*4*(time-now)) > 1e-6 {
			t.Errorf("%s: leg %d is %g m in %g s", spec.Flags(), i, planar.Length(path), time-now)
		}
		at, now = meeting, time
	}
}

func TestShorterAndSplitWindowsLieInTheLongerOnes(t *testing.T) {
	spec := Default()
	spec.WindowSum = 50
	longer, _ := generate(t, spec)
	for _, step := range []struct {
		sum   float64
		split int
	}{{46, 1}, {22, 1}, {2, 1}, {2, 5}} {
		spec.ShortenTo, spec.Split = step.sum, step.split
		shorter, _ := generate(t, spec)
		for i, target := range shorter.Problem.Targets {
			for j, w := range target.Windows {
				outer := longer.Problem.Targets[i].Windows[j/step.split]
				if w.Start < outer.Start-rounding || w.End > outer.End+rounding || w.Velocity != outer.Velocity ||
					planar.Distance(w.Position, outer.At(w.Start)) > rounding {
					t.Fatalf("%s: %+v is not part of %+v", spec.Flags(), w, outer)
				}
			}
		}
		longer = shorter
	}
}

// Saved results name their instances by seed, so a seed's instance must never change.
func TestASeedKeepsItsInstance(t *testing.T) {
	spec := Default()
	spec.ShortenTo, spec.Split = 10, 2
	first, _ := generate(t, spec)
	again, _ := generate(t, spec)
	if !reflect.DeepEqual(first, again) {
		t.Error("one seed gave two instances")
	}
	last := first.Problem.Targets[19].Windows[3]
	if math.Abs(last.Start-247.542251) > 1e-5 || math.Abs(last.Position[0]-63.083319) > 1e-5 {
		t.Errorf("the last window is now %+v", last)
	}
	spec.Seed++
	if other, _ := generate(t, spec); other.Problem.Start == first.Problem.Start {
		t.Error("two seeds gave one start")
	}
}

func TestRefusals(t *testing.T) {
	for want, change := range map[string]func(*Spec){
		"--targets is 0":        func(s *Spec) { s.Targets = 0 },
		"--windows is -1":       func(s *Spec) { s.Windows = -1 },
		"--window-sum is NaN":   func(s *Spec) { s.WindowSum = math.NaN() },
		"--shorten-to is 27":    func(s *Spec) { s.ShortenTo = 27 },
		"--cells is 501":        func(s *Spec) { s.Cells = 501 },
		"--max-speed is +Inf":   func(s *Spec) { s.MaxSpeed = math.Inf(1) },
		"200000 windows in all": func(s *Spec) { s.Windows, s.Split = 100, 100 },
		"no room":               func(s *Spec) { s.WindowSum, s.Cells = 5000, 4 },
	} {
		spec := Default()
		change(&spec)
		if _, err := Generate(t.Context(), spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Generate(ctx, Default()); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}
