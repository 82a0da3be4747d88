package experiment

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"mtvg/internal/experiment/baseline"
	"mtvg/internal/experiment/results"
	"mtvg/internal/experiment/usable"
)

// ResultsFile is the name of the CSV file in Settings.Dir.
const ResultsFile = "results.csv"

const (
	maxSeeds = 1000
	// saveEvery bounds the finished work that is lost if the process is killed.
	saveEvery = time.Second
)

// Settings choose the runs.
type Settings struct {
	Dir     string
	Methods []results.Method
	Targets []int // the numbers of targets
	Seeds   int   // instances for each choice of parameters
	// TimeLimit is for each run: processor time for the baseline, and else wall time.
	TimeLimit time.Duration
	Solver    *baseline.Solver // needed if Methods has the baseline
	// Progress, if set, is called before each run, with the count of those done and of all.
	Progress func(done, total int, next results.Key)
}

// Run makes the runs that the folder's results lack, and returns all of its results. A run
// that timed out is made again if the limit is now longer. Whatever error ends it, the
// runs that were finished are saved.
func Run(ctx context.Context, s Settings) (results.Table, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(s.Dir, 0o777); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(s.Dir, ".lock"))
	if ok, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("locking %s: %w", s.Dir, err)
	} else if !ok {
		return nil, fmt.Errorf("another experiment is running in %s; wait for it, or give another --out", s.Dir)
	}
	defer func() { _ = lock.Close() }() // the lock ends with the process in any case

	path := filepath.Join(s.Dir, ResultsFile)
	table, err := results.Load(path)
	if errors.Is(err, fs.ErrNotExist) {
		table, err = results.Table{}, nil
	}
	if err != nil {
		return nil, err
	}
	err = s.fill(ctx, table, path)
	return table, errors.Join(err, results.Save(path, table))
}

func (s Settings) fill(ctx context.Context, table results.Table, path string) error {
	todo := s.runs()
	total := len(todo)
	todo = slices.DeleteFunc(todo, func(key results.Key) bool { return table.Settled(key, s.TimeLimit.Seconds()) })
	var saved time.Time
	for i, key := range todo {
		// The baseline can run for minutes, so nothing is left unsaved while it does.
		if time.Since(saved) > saveEvery || key.Method == results.Baseline {
			if err := results.Save(path, table); err != nil {
				return err
			}
			saved = time.Now()
		}
		if s.Progress != nil {
			s.Progress(total-len(todo)+i, total, key)
		}
		row, err := s.measure(ctx, key)
		if err != nil {
			return fmt.Errorf("%s on the instance of \"mtvg generate %s\": %w", key.Method, specOf(key.Case).Flags(), err)
		}
		table[key] = row
	}
	return nil
}

// runs lists each chosen run once.
func (s Settings) runs() []results.Key {
	var keys []results.Key
	listed := map[results.Key]bool{}
	for _, c := range cases(s.Targets, s.Seeds) {
		for _, method := range s.Methods {
			if key := c.Run(method); !listed[key] {
				listed[key] = true
				keys = append(keys, key)
			}
		}
	}
	return keys
}

func (s Settings) check() error {
	for _, method := range s.Methods {
		if !slices.Contains(results.Methods(), method) {
			return fmt.Errorf("--methods has %q, but must be among %q", method, results.Methods())
		}
	}
	for _, targets := range s.Targets {
		if targets < 1 || targets > usable.MaxTargets {
			return fmt.Errorf("--targets has %d, but each must be from 1 to %d", targets, usable.MaxTargets)
		}
	}
	switch {
	case s.Dir == "":
		return errors.New("--out must name a folder")
	case s.Seeds < 1 || s.Seeds > maxSeeds:
		return fmt.Errorf("--seeds is %d, but must be from 1 to %d", s.Seeds, maxSeeds)
	case s.TimeLimit <= 0:
		return fmt.Errorf("--time-limit is %v, but must be positive", s.TimeLimit)
	}
	return nil
}
