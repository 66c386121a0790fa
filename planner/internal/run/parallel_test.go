package run

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestARelayCallsEachIndexOnceAndItsThreadsEnd(t *testing.T) {
	var relay Relay
	for batch := range 200 {
		calls := make([]int, batch%9)
		if err := relay.Parallel(len(calls), 1+batch%4, func(i int) { calls[i]++ }); err != nil {
			t.Fatal(err)
		}
		for i, count := range calls {
			if count != 1 {
				t.Fatalf("batch %d: index %d was called %d times", batch, i, count)
			}
		}
	}
	for deadline := time.Now().Add(time.Minute); slices.ContainsFunc(relay.seated, (*atomic.Bool).Load); time.Sleep(patience) {
		if time.Now().After(deadline) {
			t.Fatal("threads still spin with nothing to do")
		}
	}
}

func TestARelayWaitsForACallThatOutlastsItsPatience(t *testing.T) {
	var bothRunning sync.WaitGroup
	bothRunning.Add(2)
	finished := false
	err := Parallel(2, 2, func(i int) {
		bothRunning.Done()
		if bothRunning.Wait(); i == 1 {
			time.Sleep(4 * patience)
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
