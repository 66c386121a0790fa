package daemon

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/runner"
	"github.com/backhaul/backhaul/events"
)

// Progress shows a run that is under way.
type Progress struct {
	Date      events.Date `json:"date"`
	Scheduled bool        `json:"scheduled"`
	Started   time.Time   `json:"started"`
	Deadline  time.Time   `json:"deadline"`
	// Routes and Cost are those of the best plan so far.
	Routes int     `json:"routes"`
	Cost   int64   `json:"cost"`
	Curve  []Point `json:"curve"`
}

// Point is the best Cost at some Seconds into a run.
type Point runner.Point

// runSlot admits one run at a time, and lets others watch and stop it.
type runSlot struct {
	// open ends, with runner.ErrAbandoned as its cause, when the daemon closes or becomes a standby.
	open    context.Context
	abandon context.CancelCauseFunc
	running sync.WaitGroup

	mu     sync.Mutex
	active *activeRun
	// refusal says why no run may start, once open has ended.
	refusal error
}

type activeRun struct {
	request record.Run
	tracker *runner.Tracker
	stop    context.CancelFunc
}

func newRunSlot() *runSlot {
	s := &runSlot{}
	s.open, s.abandon = context.WithCancelCause(context.Background())
	return s
}

func (s *runSlot) closed() bool { return s.open.Err() != nil }

func (s *runSlot) whyClosed() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.refusal
}

// start calls work in the background, with a context that ends when the run is stopped or the slot is
// closed. The channel closes once the slot is free again.
func (s *runSlot) start(request record.Run, tracker *runner.Tracker, work func(context.Context)) (<-chan struct{}, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed() {
		return nil, s.refusal
	}
	if s.active != nil {
		return nil, ErrBusy
	}
	ctx, stop := context.WithCancel(s.open)
	s.active = &activeRun{request, tracker, stop}
	done := make(chan struct{})
	s.running.Go(func() {
		defer close(done)
		defer stop()
		work(ctx)
		s.mu.Lock()
		defer s.mu.Unlock()
		s.active = nil
	})
	return done, nil
}

// stop ends the search of the active run, if it is a chosen one, and reports whether it was.
func (s *runSlot) stop(chosen func(record.Run) bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.active == nil || !chosen(s.active.request) {
		return false
	}
	s.active.stop()
	return true
}

// holds reports whether a chosen run is active.
func (s *runSlot) holds(chosen func(record.Run) bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.active != nil && chosen(s.active.request)
}

// ifFree calls a function only if no run is active, and lets none start meanwhile.
func (s *runSlot) ifFree(call func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.active == nil {
		call()
	}
}

// progress returns nil if no run is active.
func (s *runSlot) progress() *Progress {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.active == nil {
		return nil
	}
	run, tracker := s.active.request, s.active.tracker
	progress := &Progress{Date: run.Date, Scheduled: run.Scheduled, Started: tracker.Started, Deadline: run.Deadline}
	curve, best := tracker.Curve()
	for _, point := range curve {
		progress.Routes, progress.Cost, progress.Curve = len(best.Routes), point.Cost, append(progress.Curve, Point(point))
	}
	return progress
}

// close abandons the active run, waits for it, and refuses others with the given error. ErrClosed is final.
func (s *runSlot) close(refusal error) {
	s.mu.Lock()
	if !errors.Is(s.refusal, ErrClosed) {
		s.refusal = refusal
	}
	s.abandon(runner.ErrAbandoned)
	s.mu.Unlock()
	s.running.Wait()
}

// reopen admits runs again after close has returned, unless the daemon is shutting down.
func (s *runSlot) reopen() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if errors.Is(s.refusal, ErrStandby) {
		s.refusal = nil
		s.open, s.abandon = context.WithCancelCause(context.Background())
	}
}
