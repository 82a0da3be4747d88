package node

import (
	"fmt"
	"os"
	"path/filepath"

	"mtvg/internal/files/scenario"
	"mtvg/internal/robot/msg"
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
	tour msg.Tour
}

// keep queues a planned problem for saving, if the parameters ask for it. A replan is kept only when it
// begins to fail, that is, when its code is not that of the tour before.
func (s *saver) keep(j *job, tour msg.Tour, before msg.Code) error {
	mode := j.params.SaveRequests
	failed := tour.Code != msg.OK && (j.request != nil || tour.Code != before)
	wanted := mode != "none" && failed || mode == "all" && j.request != nil
	if wanted && len(s.waiting) >= maxUnsaved {
		return fmt.Errorf("a request is not saved, since %d are waiting for the disk", maxUnsaved)
	}
	if wanted {
		s.waiting = append(s.waiting, unsaved{j, tour})
	}
	return nil
}

func (s *saver) take() (batch []unsaved) {
	batch, s.waiting = s.waiting, nil
	return batch
}

// nextSave returns the task of saving the waiting requests, if there are any.
func (n *Node) nextSave() task {
	if n.saver.busy || len(n.saver.waiting) == 0 {
		return nil
	}
	n.saver.busy = true
	batch := n.saver.take()
	return func() {
		n.saveAll(batch)
		n.update(unknownTime, func() { n.saver.busy = false })
	}
}

func (n *Node) saveAll(batch []unsaved) {
	for _, u := range batch {
		var path string
		err := n.guarded("saving a request", func() (err error) {
			path, err = u.save()
			return err
		})
		n.update(unknownTime, func() {
			if err != nil {
				n.faults.note(partPlanning, "save", fmt.Errorf("a request is not saved: %w", err))
			} else {
				n.out.log(msg.Info, "Saved the request as %s.", path)
			}
		})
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
	if u.job.Limit > 0 {
		comment += fmt.Sprint(" --time-limit ", u.job.Limit)
	}
	return scenario.NewArchive(p.SaveDirectory, maxSaved, p.SaveLimitMB<<20).Save(u.job.Problem, comment)
}
