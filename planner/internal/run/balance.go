package run

import (
	"cmp"
	"slices"
	"sync/atomic"
)

const (
	// sliceWork is done between two looks at how far all loops have come.
	sliceWork = 16
	// leastLag is the share of its remaining work by which a loop must trail another to get its core,
	// since both then lose their caches.
	leastLag = 0.1
)

// Loop is counted work that can pause, and go on in another thread.
type Loop struct {
	Work  int64
	Begin func()
	// RunUntil works until only so much of the Work is left.
	RunUntil func(left int64)
}

// Balance runs loops of about equal length so that they end together on cores of unequal speed, such as
// those that share a physical core with another program. When half of all work is done, the loops that
// trail change threads with those that lead. No loop can tell, so results do not depend on it.
func (t *Threads) Balance(loops []Loop, threads int) error {
	if len(loops) == 1 || len(loops) > threads {
		return t.Parallel(len(loops), threads, func(i int) {
			loops[i].Begin()
			loops[i].RunUntil(0)
		})
	}
	var untilHalf atomic.Int64
	for _, loop := range loops {
		untilHalf.Add(loop.Work / 2)
	}
	left := make([]int64, len(loops))
	err := t.Parallel(len(loops), threads, func(i int) {
		loops[i].Begin()
		work := loops[i].Work
		for work > 0 && untilHalf.Add(-sliceWork) >= 0 {
			work = max(0, work-sliceWork)
			loops[i].RunUntil(work)
		}
		left[i] = work
	})
	if err != nil {
		return err
	}
	next := handOver(left)
	return t.Parallel(len(loops), threads, func(thread int) { loops[next[thread]].RunUntil(0) })
}

// handOver returns the loop that each thread goes on with. The fastest trades with the slowest, and so on.
func handOver(left []int64) (next []int) {
	for i := range left {
		next = append(next, i)
	}
	ranked := slices.SortedFunc(slices.Values(next), func(a, b int) int { return cmp.Compare(left[a], left[b]) })
	for i, leader := range ranked[:len(ranked)/2] {
		if laggard := ranked[len(ranked)-1-i]; float64(left[laggard]-left[leader]) > leastLag*float64(left[laggard]) {
			next[leader], next[laggard] = laggard, leader
		}
	}
	return next
}
