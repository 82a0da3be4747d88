package cputime

import (
	"math"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// Used returns the time used so far by all threads of this process, and by the children
// that it has waited for. Only differences mean anything.
func Used() time.Duration {
	// Neither call can fail with these arguments.
	var self unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &self)
	var children unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_CHILDREN, &children)
	return time.Duration(self.Nano() + children.Utime.Nano() + children.Stime.Nano())
}

// Limit has a child killed once it has used the allowance, rounded up to whole seconds.
func Limit(child *os.Process, allowance time.Duration) error {
	seconds := uint64(max(1, math.Ceil(allowance.Seconds())))
	return unix.Prlimit(child.Pid, unix.RLIMIT_CPU, &unix.Rlimit{Cur: seconds, Max: seconds}, nil)
}
