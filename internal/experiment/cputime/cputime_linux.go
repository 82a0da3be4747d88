package cputime

import (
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

// usedBy returns the time used so far by a running child, and false if that cannot be read.
func usedBy(pid int) (time.Duration, bool) {
	const scheduledTime = 2 // the id below is what clock_getcpuclockid(3) makes
	var used unix.Timespec
	err := unix.ClockGettime(int32(^pid<<3|scheduledTime), &used)
	return time.Duration(used.Nano()), err == nil
}
