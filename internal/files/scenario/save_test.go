package scenario

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input/inputtest"
	"mtvg/planner"
)

// awkwardProblem has numbers that need every digit, and ids that YAML would take for something else.
func awkwardProblem(t *testing.T) planner.Problem {
	t.Helper()
	p, err := mustLoad(t, everyKey).Prepare(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	p.StartTime, p.MaxSpeed, p.Start = 1738315800.1234567, math.Pi, orb.Point{500000.0 / 3, 1e-9}
	for _, id := range []string{"null", " a: #b ", "\"\\\n\x00\u2028\ufeff", "台车🛒", "<<"} {
		p.Targets = append(p.Targets, planner.Target{ID: id, Priority: 1})
	}
	return p
}

func TestASavedProblemLoadsExactly(t *testing.T) {
	want := awkwardProblem(t)
	path, err := NewArchive(filepath.Join(t.TempDir(), "new", "folder"), 1, 1<<20).Save(want, "two lines\nrobot: \r\x00 none")
	if err != nil {
		t.Fatal(err)
	}
	got, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	if !got.World.Equal(want.Space.World()) {
		t.Errorf("got the world %+v", got.World)
	}
	if want.Space = nil; !reflect.DeepEqual(got.Problem, want) {
		t.Errorf("got  %+v\nwant %+v", got.Problem, want)
	}
}

func list(t *testing.T, dir, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, pattern))
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func TestAnArchiveKeepsTheNewestWithinItsLimits(t *testing.T) {
	dir, p := t.TempDir(), planner.Problem{MaxSpeed: 1}
	others := []string{filepath.Join(dir, "notes"), filepath.Join(dir, "request-to-keep")}
	crashed := filepath.Join(dir, "request-20200101-000000.000000000.partial")
	if err := errors.Join(os.Mkdir(others[0], 0o755), os.Mkdir(others[1], 0o755), os.Mkdir(crashed, 0o755)); err != nil {
		t.Fatal(err)
	}
	var saved []string
	save := func(a *Archive, kept int) {
		t.Helper()
		path, err := a.Save(p, "")
		if err != nil {
			t.Fatal(err)
		}
		saved = append(saved, filepath.Dir(path))
		want := slices.Concat(others[:1], saved[len(saved)-kept:], others[1:])
		if got := list(t, dir, "*"); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	for _, kept := range []int{1, 2, 3, 3} {
		save(NewArchive(dir, 3, 1<<20), kept)
	}
	size := folderBytes(saved[3])
	save(NewArchive(dir, 3, 2*size), 2)

	_, err := NewArchive(dir, 3, size-1).Save(p, "")
	if inputtest.WantError(t, err, "does not fit"); len(list(t, dir, "request-2*")) != 2 {
		t.Errorf("a refused request changed the archive to %v", list(t, dir, "*"))
	}
}

func TestAnArchiveKeepsTheNewestAfterTheClockIsSetBack(t *testing.T) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "request-29990101-000000.000000000"), 0o755); err != nil {
		t.Fatal(err)
	}
	path, err := NewArchive(dir, 1, 1<<20).Save(planner.Problem{MaxSpeed: 1}, "")
	if got := list(t, dir, "*"); err != nil || !slices.Equal(got, []string{filepath.Dir(path)}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAnArchiveTakesRequestsAtOnce(t *testing.T) {
	dir, p := t.TempDir(), awkwardProblem(t)
	archive := NewArchive(dir, 5, 1<<20)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			if _, err := archive.Save(p, ""); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if files := list(t, dir, "*/*"); len(files) != 5*3 {
		t.Errorf("got %v", files)
	}
}
