package main

import (
	"fmt"
	"io"
	"strings"
	"time"

	"mtvg/internal/experiment/results"
)

// progressBar shows how far an experiment is. It is not a library's, because those add 0.1
// to 0.3 ms to the start of every command, and would redraw while a run is being timed.
type progressBar struct {
	w        io.Writer
	terminal bool // else it prints a line for each twentieth
	began    time.Time
	filled   int
}

const barCells = 20

func newProgressBar(w io.Writer, terminal bool) *progressBar {
	return &progressBar{w: w, terminal: terminal, began: time.Now(), filled: -1}
}

func (b *progressBar) show(done, total int, next results.Key) {
	filled := barCells * done / total
	line := fmt.Sprintf("[%-*s] %d/%d %v %s, %d targets, seed %d", barCells, strings.Repeat("#", filled),
		done, total, time.Since(b.began).Round(time.Second), next.Method, next.Targets, next.Seed)
	if b.terminal {
		fmt.Fprint(b.w, clearLine, line)
	} else if filled != b.filled {
		fmt.Fprintln(b.w, line)
	}
	b.filled = filled
}

func (b *progressBar) clear() {
	if b.terminal {
		fmt.Fprint(b.w, clearLine)
	}
}
