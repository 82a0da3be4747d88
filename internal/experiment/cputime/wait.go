package cputime

import (
	"os/exec"
	"time"
)

// poll is how often a child's time is read, and so about how far it can overrun.
const poll = 20 * time.Millisecond

// Wait waits for a started command, and kills it once it has used the allowance. The
// kernel's own limit will not do: it counts ticks, and on a busy machine ends a child early.
func Wait(child *exec.Cmd, allowance time.Duration) error {
	began := time.Now()
	ended := make(chan error)
	go func() { ended <- child.Wait() }()
	for ticks := time.Tick(poll); ; {
		select {
		case err := <-ended:
			return err
		case <-ticks:
			used, ok := usedBy(child.Process.Pid)
			if !ok {
				used = time.Since(began)
			}
			if used >= allowance {
				_ = child.Process.Kill() // it fails only if the child has just ended
			}
		}
	}
}
