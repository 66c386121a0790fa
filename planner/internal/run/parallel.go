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
	return new(Threads).Parallel(count, threads, do)
}

// spinTime is how long a thread spins before it gives up its core.
const spinTime = 5 * time.Millisecond

// Threads is Parallel for many short batches in a row. Its threads spin between batches, because a virtual
// machine's host gives an idle core away, and can take milliseconds to give it back. They end by
// themselves when no batch comes. The zero value is ready, for one caller at a time.
type Threads struct {
	current atomic.Pointer[batch]
	// running says which of the threads from 1 on are running.
	running []*atomic.Bool
}

type batch struct {
	do            func(index int)
	taken         []atomic.Bool
	next, pending atomic.Int64
	done          chan struct{}
	failure       atomic.Pointer[error]
}

// Parallel is like the function. Each thread begins with the index of its own number, the caller with 0,
// so that an index mostly keeps its core from batch to batch.
func (t *Threads) Parallel(count, threads int, do func(index int)) error {
	if count == 0 {
		return nil
	}
	b := &batch{do: do, taken: make([]atomic.Bool, count), done: make(chan struct{})}
	b.taken[0].Store(true)
	b.pending.Store(int64(count))
	t.current.Store(b)
	for thread := 1; thread < min(count, threads); thread++ {
		if len(t.running) < thread {
			t.running = append(t.running, new(atomic.Bool))
		}
		idle := t.running[thread-1].CompareAndSwap(false, true)
		if idle {
			go t.help(thread, t.running[thread-1])
		}
	}
	b.call(0)
	b.work(0)
	if !spinUntil(func() bool { return b.pending.Load() == 0 }) {
		<-b.done
	}
	if failure := b.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// help may end just as a batch counts on it. The other threads then do its part.
func (t *Threads) help(thread int, running *atomic.Bool) {
	defer running.Store(false)
	var last *batch
	for spinUntil(func() bool { return t.current.Load() != last }) {
		last = t.current.Load()
		last.work(thread)
	}
}

// work does the thread's own index, and then any that no other has taken.
func (b *batch) work(thread int) {
	for index := thread; index < len(b.taken); index = int(b.next.Add(1)) {
		free := b.taken[index].CompareAndSwap(false, true)
		if free {
			b.call(index)
		}
	}
}

func (b *batch) call(index int) {
	defer func() {
		if cause := recover(); cause != nil {
			b.failure.CompareAndSwap(nil, new(fmt.Errorf("panic: %v\n%s", cause, debug.Stack())))
		}
		pending := b.pending.Add(-1)
		if pending == 0 {
			close(b.done)
		}
	}()
	b.do(index)
}

func spinUntil(ready func() bool) bool {
	for began := time.Now(); !ready(); runtime.Gosched() {
		if time.Since(began) > spinTime {
			return false
		}
	}
	return true
}
