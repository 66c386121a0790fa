package run

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Parallel calls do for each index below count, on up to threads goroutines. A panic comes back as
// an error, because a caller cannot recover one from another goroutine.
func Parallel(count, threads int, do func(index int)) error {
	var next atomic.Int64
	failures := make([]error, max(1, min(count, threads)))
	work := func(thread int) {
		defer func() {
			if cause := recover(); cause != nil {
				failures[thread] = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
			}
		}()
		for index := int(next.Add(1)) - 1; index < count; index = int(next.Add(1)) - 1 {
			do(index)
		}
	}
	var group sync.WaitGroup
	for thread := 1; thread < len(failures); thread++ {
		group.Go(func() { work(thread) })
	}
	work(0)
	group.Wait()
	return errors.Join(failures...)
}
