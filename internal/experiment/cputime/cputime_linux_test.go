package cputime

import (
	"os/exec"
	"testing"
	"time"
)

func TestOnlyWorkCountsAgainstAChild(t *testing.T) {
	const allowance = 100 * time.Millisecond
	for script, killed := range map[string]bool{"sleep 0.3": false, "while :; do :; done": true} {
		before := Used()
		child := exec.CommandContext(t.Context(), "sh", "-c", script)
		if err := child.Start(); err != nil {
			t.Fatal(err)
		}
		err := Wait(child, allowance)
		if used := Used() - before; (err != nil) != killed || (used >= allowance) != killed {
			t.Errorf("%q used %v and ended with %v", script, used, err)
		}
	}
}
