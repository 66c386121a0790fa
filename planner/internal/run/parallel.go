package run

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"
)

// Parallel calls do for each index below count, on up to threads goroutines. A panic comes back as
// an error, because a caller cannot recover one from another goroutine.
func Parallel(count, threads int, do func(index int)) error {
	return new(Relay).Parallel(count, threads, do)
}

// patience is how long a thread spins before it gives up its core.
const patience = 5 * time.Millisecond

// Relay is Parallel for many short batches in a row. Its threads spin between batches, because a virtual
// machine's host gives an idle core away, and can take milliseconds to give it back. They end by
// themselves when no batch comes. The zero value is ready, for one caller at a time.
type Relay struct {
	current atomic.Pointer[batch]
	helpers atomic.Int64
}

type batch struct {
	count         int
	do            func(index int)
	next, pending atomic.Int64
	done          chan struct{}
	failure       atomic.Pointer[error]
}

// Parallel is like the function. Index 0 stays with the caller, and so with its core's cache.
func (r *Relay) Parallel(count, threads int, do func(index int)) error {
	if count == 0 {
		return nil
	}
	b := &batch{count: count, do: do, done: make(chan struct{})}
	b.next.Store(1)
	b.pending.Store(int64(count))
	r.current.Store(b)
	for range min(count, threads) - 1 - int(r.helpers.Load()) {
		r.helpers.Add(1)
		go r.help()
	}
	b.call(0)
	b.work()
	if !spinUntil(func() bool { return b.pending.Load() == 0 }) {
		<-b.done
	}
	if failure := b.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// help may end just as a batch counts on it. The other threads then do its part.
func (r *Relay) help() {
	defer r.helpers.Add(-1)
	var last *batch
	for spinUntil(func() bool { return r.current.Load() != last }) {
		last = r.current.Load()
		last.work()
	}
}

func (b *batch) work() {
	for index := int(b.next.Add(1)) - 1; index < b.count; index = int(b.next.Add(1)) - 1 {
		b.call(index)
	}
}

func (b *batch) call(index int) {
	defer func() {
		if cause := recover(); cause != nil {
			b.failure.CompareAndSwap(nil, new(fmt.Errorf("panic: %v\n%s", cause, debug.Stack())))
		}
		if b.pending.Add(-1) == 0 {
			close(b.done)
		}
	}()
	b.do(index)
}

func spinUntil(ready func() bool) bool {
	for began := time.Now(); !ready(); runtime.Gosched() {
		if time.Since(began) > patience {
			return false
		}
	}
	return true
}
