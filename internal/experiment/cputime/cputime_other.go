//go:build !linux

package cputime

import (
	"os"
	"time"
)

var began = time.Now()

// Used returns the wall time so far. Only differences mean anything.
func Used() time.Duration { return time.Since(began) }

// Limit has a child killed once the allowance has passed.
func Limit(child *os.Process, allowance time.Duration) error {
	time.AfterFunc(allowance, func() { _ = child.Kill() }) // it fails only if the child has ended
	return nil
}
