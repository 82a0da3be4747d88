//go:build !linux

package cputime

import "time"

var began = time.Now()

// Used returns the wall time so far. Only differences mean anything.
func Used() time.Duration { return time.Since(began) }

func usedBy(int) (time.Duration, bool) { return 0, false }
