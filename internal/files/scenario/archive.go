package scenario

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"mtvg/planner"
)

const (
	// folderLayout names a request's folder by the time in UTC, so that names sort by age.
	folderLayout = "request-20060102-150405.000000000"
	// unfinished ends the name of a folder while it is written.
	unfinished = ".partial"
	// abandonedAfter is the age at which an unfinished folder is taken to be left by a crash.
	abandonedAfter = 10 * time.Minute
	archivedName   = "scenario.yaml"
)

// Archive keeps the latest problems on disk, each in a folder of its own with its map.
// It is safe for concurrent use, and removes nothing but folders that are named as its own are.
type Archive struct {
	dir         string
	maxRequests int
	maxBytes    int64
	mu          sync.Mutex
}

// NewArchive returns an archive in dir that holds at most so many problems and bytes,
// counting those of earlier runs. The folder is made on the first Save.
func NewArchive(dir string, maxRequests int, maxBytes int64) *Archive {
	return &Archive{dir: dir, maxRequests: maxRequests, maxBytes: maxBytes}
}

// Save stores a problem, whole or not at all, and returns the path of its scenario file.
// It removes the oldest problems to make room, but only once the new one is written, which till then is on top of the limits.
func (a *Archive) Save(p planner.Problem, comment string) (path string, err error) {
	return a.SaveFleet(fleetOf(p), comment)
}

// SaveFleet is Save for a fleet.
func (a *Archive) SaveFleet(f planner.Fleet, comment string) (path string, err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	folder := filepath.Join(a.dir, time.Now().UTC().Format(folderLayout))
	draft := folder + unfinished
	if err := os.MkdirAll(draft, 0o777); err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(draft) }()
	if err := SaveFleet(filepath.Join(draft, archivedName), f, comment); err != nil {
		return "", err
	}
	size := folderBytes(draft)
	if size > a.maxBytes || a.maxRequests < 1 {
		return "", fmt.Errorf("a request of %d bytes does not fit in %s, which may hold %d requests and %d bytes", size, a.dir, a.maxRequests, a.maxBytes)
	}
	if err := a.prune(a.maxRequests-1, a.maxBytes-size); err != nil {
		return "", err
	}
	if err := os.Rename(draft, folder); err != nil {
		return "", err
	}
	return filepath.Join(folder, archivedName), nil
}

// prune keeps the newest folders that fit in so many requests and bytes.
func (a *Archive) prune(requests int, bytes int64) error {
	entries, err := os.ReadDir(a.dir)
	for _, entry := range slices.Backward(entries) {
		name, isDraft := strings.CutSuffix(entry.Name(), unfinished)
		made, notOurs := time.Parse(folderLayout, name)
		if notOurs != nil || !entry.IsDir() {
			continue
		}
		folder := filepath.Join(a.dir, entry.Name())
		keep := time.Since(made) < abandonedAfter
		if !isDraft {
			requests, bytes = requests-1, bytes-folderBytes(folder)
			keep = requests >= 0 && bytes >= 0
		}
		if !keep {
			err = errors.Join(err, os.RemoveAll(folder))
		}
	}
	return err
}

// folderBytes adds up the files that can be seen in a folder.
func folderBytes(folder string) (total int64) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			total += info.Size()
		}
	}
	return total
}
