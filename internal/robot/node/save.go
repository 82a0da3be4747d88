package node

import (
	"fmt"
	"os"
	"path/filepath"

	"mtvg/internal/files/scenario"
)

// maxUnsaved is how many requests may wait for the disk, and maxSaved how many are kept there.
const maxUnsaved, maxSaved = 16, 1000

// saver writes requests to disk, one at a time.
type saver struct {
	waiting []unsaved
	busy    bool
}

type unsaved struct {
	job  *job
	tour Tour
}

// keep queues a planned problem for saving, if the parameters ask for it. A replan is kept only when it
// begins to fail.
func (n *Node) keep(j *job, tour Tour) {
	mode := j.params.SaveRequests
	failed := tour.Code != OK && (j.request != nil || tour.Code != n.tour.Code)
	switch wanted := mode != "none" && failed || mode == "all" && j.request != nil; {
	case !wanted:
	case len(n.saver.waiting) < maxUnsaved:
		n.saver.waiting = append(n.saver.waiting, unsaved{j, tour})
	default:
		n.fault(partPlanning, "save", fmt.Errorf("a request is not saved, since %d are waiting for the disk", maxUnsaved))
	}
}

// nextSave returns the work of saving the waiting requests, if there are any.
func (n *Node) nextSave() func() {
	if n.saver.busy || len(n.saver.waiting) == 0 {
		return nil
	}
	batch := n.saver.waiting
	n.saver = saver{busy: true}
	return func() {
		n.saveAll(batch)
		n.mu.Lock()
		defer n.unlock()
		n.saver.busy = false
	}
}

func (n *Node) saveAll(batch []unsaved) {
	for _, u := range batch {
		var path string
		err := n.guarded("saving a request", func() (err error) {
			path, err = u.save()
			return err
		})
		n.mu.Lock()
		if err != nil {
			n.fault(partPlanning, "save", fmt.Errorf("a request is not saved: %w", err))
		} else {
			n.log(Info, "Saved the request as %s.", path)
		}
		n.mu.Unlock()
	}
}

func (u unsaved) save() (string, error) {
	p := u.job.params
	if p.SaveDirectory == "" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("%w; set save_directory", err)
		}
		p.SaveDirectory = filepath.Join(cache, "mtvg", "requests")
	}
	comment := fmt.Sprintf("%s: %s\nSolve it with: mtvg plan FILE --search %s --partial=%t", u.tour.Code, u.tour.Message, p.Search, p.Partial)
	if u.job.limit > 0 {
		comment += fmt.Sprint(" --time-limit ", u.job.limit)
	}
	return scenario.NewArchive(p.SaveDirectory, maxSaved, p.SaveLimitMB<<20).Save(u.job.problem, comment)
}
