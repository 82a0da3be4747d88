package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"mtvg/planner"
)

const (
	// progressPeriod is the time between redraws, and before the first, so that a quick search shows none.
	progressPeriod = 200 * time.Millisecond
	clearLine      = "\r\x1b[K"
)

// isTerminal reports whether w is a terminal that can redraw a line.
func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// progressLine keeps one line of a terminal up to date with a running search.
type progressLine struct {
	latest     atomic.Pointer[planner.Progress]
	quit, done chan struct{}
}

func startProgress(w io.Writer, start float64, targets int) *progressLine {
	line := &progressLine{quit: make(chan struct{}), done: make(chan struct{})}
	line.update(planner.Progress{FinishTime: math.Inf(1), LowerBound: start})
	go func() {
		defer close(line.done)
		began, ticker := time.Now(), time.NewTicker(progressPeriod)
		defer ticker.Stop()
		for erase := ""; ; erase = clearLine {
			select {
			case <-line.quit:
				fmt.Fprint(w, erase)
				return
			case <-ticker.C:
				fmt.Fprint(w, clearLine, describeProgress(*line.latest.Load(), start, targets, time.Since(began)))
			}
		}
	}()
	return line
}

func (l *progressLine) update(p planner.Progress) { l.latest.Store(&p) }

// stop erases the line, and returns once nothing more will be written.
func (l *progressLine) stop() {
	close(l.quit)
	<-l.done
}

func describeProgress(p planner.Progress, start float64, targets int, elapsed time.Duration) string {
	best := "no tour yet"
	if !math.IsInf(p.FinishTime, 1) {
		best = fmt.Sprintf("best %.2f s (%d/%d targets)", p.FinishTime-start, p.Met, targets)
	}
	return fmt.Sprintf("%.1f s: %s, bound %.2f s; Ctrl-C stops", elapsed.Seconds(), best, max(0, p.LowerBound-start))
}
