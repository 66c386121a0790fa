package run

import (
	"cmp"
	"slices"
	"sync/atomic"
)

const (
	// sliceWork is done between two looks at how far all legs have come.
	sliceWork = 16
	// leastLag is the share of its remaining work by which a leg must trail another to get its core,
	// since both then lose their caches.
	leastLag = 0.1
)

// Leg is counted work that can pause, and go on in another thread.
type Leg struct {
	Work  int64
	Begin func()
	// RunUntil works until only so much of the Work is left.
	RunUntil func(left int64)
}

// Balance runs legs of about equal length so that they end together on cores of unequal speed, such as
// those that share a physical core with another program. When half of all work is done, the legs that
// trail change threads with those that lead. No leg can tell, so results do not depend on it.
func (r *Relay) Balance(legs []Leg, threads int) error {
	if len(legs) == 1 || len(legs) > threads {
		return r.Parallel(len(legs), threads, func(i int) {
			legs[i].Begin()
			legs[i].RunUntil(0)
		})
	}
	var untilHalf atomic.Int64
	for _, leg := range legs {
		untilHalf.Add(leg.Work / 2)
	}
	left := make([]int64, len(legs))
	err := r.Parallel(len(legs), threads, func(i int) {
		legs[i].Begin()
		work := legs[i].Work
		for work > 0 && untilHalf.Add(-sliceWork) >= 0 {
			work = max(0, work-sliceWork)
			legs[i].RunUntil(work)
		}
		left[i] = work
	})
	if err != nil {
		return err
	}
	next := handOver(left)
	return r.Parallel(len(legs), threads, func(thread int) { legs[next[thread]].RunUntil(0) })
}

// handOver returns the leg that each thread goes on with. The fastest trades with the slowest, and so on.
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
