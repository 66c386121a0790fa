package run

import (
	"context"
	"time"
)

// Trace holds everything that chance and load decided in a run, so that the run can be repeated.
type Trace struct {
	// Limit is the time that the run was allowed.
	Limit time.Duration `json:"limit_ns,omitempty"`
	// Readings are the clock's answers and the other observations of the outside, in order.
	Readings []int64 `json:"readings"`
	// Solves are the outcomes of the MILPs that were cut short or failed.
	Solves []Solve `json:"solves,omitempty"`
}

// expired is the reading of a clock whose run must end.
const expired = -1

// Clock is an algorithm's only view of time. Only the algorithm's main goroutine reads it, at most a
// few hundred times a second, because each reading is kept.
type Clock struct {
	stopped func() bool
	began   time.Time
	limit   time.Duration
	work    int64
	trace   *Trace
	replay  *Trace
	ended   bool
}

// NewClock starts a clock that expires after limit (if positive) or with ctx, and writes its readings to
// trace. With a trace to replay, it gives that trace's readings instead.
func NewClock(ctx context.Context, limit time.Duration, work int64, trace, replay *Trace) *Clock {
	if replay != nil {
		limit = replay.Limit
	}
	trace.Limit = limit
	stopped := func() bool { return ctx.Err() != nil }
	return &Clock{stopped: stopped, began: time.Now(), limit: limit, work: work, trace: trace, replay: replay}
}

// Limit returns the time allowed, or 0 if only work is counted.
func (c *Clock) Limit() time.Duration { return c.limit }

// Work returns the work allowed, in the algorithm's own unit, or 0 if only time counts.
func (c *Clock) Work() int64 { return c.work }

// Replaying reports whether the run follows a trace.
func (c *Clock) Replaying() bool { return c.replay != nil }

// Read returns the time used so far, and false once the run must end.
func (c *Clock) Read() (time.Duration, bool) {
	if c.ended {
		return c.limit, false
	}
	reading := c.Observe(func() int64 {
		elapsed := time.Since(c.began)
		if c.stopped() || c.limit > 0 && elapsed >= c.limit {
			return expired
		}
		return elapsed.Microseconds()
	})
	c.ended = reading == expired || c.Replaying() && c.stopped()
	if c.ended {
		return c.limit, false
	}
	return time.Duration(reading) * time.Microsecond, true
}

// Expired reads the clock and reports whether the run must end.
func (c *Clock) Expired() bool {
	_, running := c.Read()
	return !running
}

// Observe records a fact about the outside, or recalls it in a replay. Past the end of a trace it gives -1.
func (c *Clock) Observe(look func() int64) int64 {
	value := int64(expired)
	if c.replay == nil {
		value = look()
	} else if next := len(c.trace.Readings); next < len(c.replay.Readings) {
		value = c.replay.Readings[next]
	}
	c.trace.Readings = append(c.trace.Readings, value)
	return value
}
