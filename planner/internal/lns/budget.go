package lns

import (
	"time"

	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	// longestRound is how long a stop can go unnoticed. Shorter rounds would lengthen the trace.
	longestRound = 400 * time.Millisecond
	// nominalRate is the work per second and searcher that is assumed before any is measured.
	nominalRate = 200_000
)

// budget turns the clock's readings into shares of the run, and shares into amounts of work.
type budget struct {
	clock   *run.Clock
	elapsed time.Duration
	done    int64
	// used is the share of the time or of the work that is gone, whichever is larger.
	used float64
	// rate is the work per second of the last few rounds.
	rate   float64
	unread int64
}

func newBudget(job *run.Job) *budget {
	return &budget{clock: job.Clock, rate: nominalRate * float64(searchersOf(job))}
}

// read reads the clock, and reports whether the run may go on and is short of the given share.
func (b *budget) read(until float64) bool {
	elapsed, running := b.clock.Read()
	if limit := b.clock.Limit(); limit > 0 {
		if took := (elapsed - b.elapsed).Seconds(); b.unread > 0 && took > 0 {
			// A fall in speed counts at once, so that the next round is not too long as well.
			measured := float64(b.unread) / took
			b.rate = min(2*measured, 0.8*b.rate+0.2*measured)
		}
		b.elapsed, b.used = elapsed, float64(elapsed)/float64(limit)
	}
	if work := b.clock.Work(); work > 0 {
		b.used = max(b.used, float64(b.done)/float64(work))
	}
	b.unread = 0
	if !running {
		b.used = 1
	}
	// A share that is a sum can exceed 1 by rounding.
	return b.used < min(until, 1)
}

func (b *budget) spend(work int64) { b.done, b.unread = b.done+work, b.unread+work }

// work returns about how much work a share of the run holds.
func (b *budget) work(share float64) int64 {
	total := float64(b.clock.Work())
	if timed := b.rate * b.clock.Limit().Seconds(); timed > 0 && (total == 0 || timed < total) {
		total = timed
	}
	return int64(share * total)
}

// workIn returns about how much work fits in some time.
func (b *budget) workIn(duration time.Duration) int64 { return int64(b.rate * duration.Seconds()) }
