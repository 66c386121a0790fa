package wire

import (
	"context"
	"fmt"
	"log/slog"
	"time"
)

// Sleep waits, and reports whether ctx is still live.
func Sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err() == nil
}

// Backoff paces the retries of one activity, and keeps a long outage from flooding the log.
type Backoff struct {
	Log      *slog.Logger
	Activity string

	delay  time.Duration
	logged time.Time
}

// Failed waits before the next attempt, and reports whether ctx is still live.
func (b *Backoff) Failed(ctx context.Context, err error) bool {
	const shortest, longest, worthLogging = 50 * time.Millisecond, 3 * time.Second, time.Second
	b.delay = min(max(2*b.delay, shortest), longest)
	if ctx.Err() == nil && b.delay >= worthLogging && time.Since(b.logged) > time.Minute {
		b.Log.Warn("cannot "+b.Activity+"; retrying", "error", err)
		b.logged = time.Now()
	}
	return Sleep(ctx, b.delay)
}

// Succeeded ends a run of failures.
func (b *Backoff) Succeeded() {
	if !b.logged.IsZero() {
		b.Log.Info("can " + b.Activity + " again")
	}
	b.delay, b.logged = 0, time.Time{}
}

// Retry repeats attempt until it succeeds, is Refused, or ctx ends. It returns the last real failure.
func (c *Client) Retry(ctx context.Context, activity string, attempt func() error) error {
	backoff := Backoff{Log: c.Log, Activity: activity}
	var last error
	for {
		err := attempt()
		if err == nil {
			backoff.Succeeded()
			return nil
		}
		if Refused(err) {
			return err
		}
		if last == nil || ctx.Err() == nil {
			last = err
		}
		if !backoff.Failed(ctx, err) {
			return fmt.Errorf("cannot %s: %w", activity, last)
		}
	}
}
