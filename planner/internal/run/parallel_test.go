package run

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestThreadsCallEachIndexOnceAndEnd(t *testing.T) {
	var pool Threads
	for batch := range 200 {
		calls := make([]int, batch%9)
		if err := pool.Parallel(len(calls), 1+batch%4, func(i int) { calls[i]++ }); err != nil {
			t.Fatal(err)
		}
		for i, count := range calls {
			if count != 1 {
				t.Fatalf("batch %d: index %d was called %d times", batch, i, count)
			}
		}
	}
	for deadline := time.Now().Add(time.Minute); slices.ContainsFunc(pool.running, (*atomic.Bool).Load); time.Sleep(spinTime) {
		if time.Now().After(deadline) {
			t.Fatal("threads still spin with nothing to do")
		}
	}
}

func TestThreadsWaitForACallThatOutlastsTheirSpinning(t *testing.T) {
	var bothRunning sync.WaitGroup
	bothRunning.Add(2)
	finished := false
	err := Parallel(2, 2, func(i int) {
		bothRunning.Done()
		bothRunning.Wait()
		if i == 1 {
			time.Sleep(4 * spinTime)
			finished = true
		}
	})
	if err != nil || !finished {
		t.Fatalf("returned %v with the slow call finished: %t", err, finished)
	}
}

func TestAPanicComesBackAsAnError(t *testing.T) {
	for faulty := range 4 {
		err := Parallel(4, 2, func(i int) {
			if i == faulty {
				panic("no such depot")
			}
		})
		if err == nil || !strings.Contains(err.Error(), "no such depot") {
			t.Errorf("index %d panicked, and the error is %v", faulty, err)
		}
	}
}
