package parallel

import (
	"fmt"
	"runtime/debug"
	"sync"
)

// Run calls work(0) to work(n−1) at once and waits for them all. A panic in any of them is raised
// again on the caller's goroutine, where it can be recovered, rather than ending the process.
func Run(n int, work func(i int)) {
	panics := make([]error, n)
	guarded := func(i int) {
		defer func() {
			if cause := recover(); cause != nil {
				panics[i] = fmt.Errorf("%v\n%s", cause, debug.Stack())
			}
		}()
		work(i)
	}
	var others sync.WaitGroup
	for i := 1; i < n; i++ {
		others.Go(func() { guarded(i) })
	}
	if n > 0 {
		guarded(0)
	}
	others.Wait()
	for _, cause := range panics {
		if cause != nil {
			panic(cause)
		}
	}
}
