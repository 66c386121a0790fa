package replication

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/backhaul/backhaul/daemon"
)

const (
	// A write waits this long for the topic. A daemon without a standby then relies on its own disk.
	aloneWait  = 5 * time.Second
	pairedWait = 20 * time.Second
	fenceWait  = 10 * time.Second
)

var (
	// ErrAlone says that the topic fails, and that the leader knows of no standby that could have taken over.
	ErrAlone = errors.New("the journal topic fails")

	errIsolated = errors.New("this daemon has a standby and cannot reach the journal topic, so it cannot tell whether it still leads")
	errTimeout  = errors.New("the journal topic has not confirmed it")
)

// status is what a Member's own goroutine tells the others.
type status struct {
	// started is set once the daemon has its first role.
	started bool
	// leadership numbers this process's times as the leader, and is zero between them.
	leadership, leaderships int
	paired                  bool
	standbys                int
	// confirmed is the last record that the topic is known to have.
	confirmed uint64
	// At confirmedAt this daemon led, and the topic has all that its store had then. Before leaseEnd,
	// no other daemon takes over.
	confirmedAt, leaseEnd time.Time
	// failure is that of the last round, which began at failedAt. All rounds have failed since failingSince.
	failure                error
	failedAt, failingSince time.Time
	// overdue is set from a wait that timed out until the next good round, so that only one write waits for brokers that hang.
	overdue bool
}

func (s status) isolated() bool { return s.leadership != 0 && s.paired && time.Now().After(s.leaseEnd) }

// down takes more than one failure, since the first request after a freeze times out whatever the brokers do.
func (s status) down() bool { return s.failure != nil && s.failedAt.Sub(s.failingSince) >= downAfter }

// sharedStatus lets other goroutines read the status, ask for a round, and wait for its outcome.
type sharedStatus struct {
	requests chan struct{}

	mutex  sync.Mutex
	status status
	// changed is closed and replaced when the status changes.
	changed chan struct{}
}

func newSharedStatus(confirmed uint64) sharedStatus {
	return sharedStatus{requests: make(chan struct{}, 1), status: status{confirmed: confirmed}, changed: make(chan struct{})}
}

func (shared *sharedStatus) post(change func(*status)) status {
	shared.mutex.Lock()
	defer shared.mutex.Unlock()
	change(&shared.status)
	close(shared.changed)
	shared.changed = make(chan struct{})
	return shared.status
}

func (shared *sharedStatus) succeeded() {
	shared.post(func(s *status) { s.failure, s.overdue, s.started = nil, false, true })
}

func (shared *sharedStatus) failed(began time.Time, cause error) status {
	return shared.post(func(s *status) {
		if s.failure == nil {
			s.failingSince = time.Now()
		}
		s.failure, s.failedAt = cause, began
	})
}

func (shared *sharedStatus) current() status {
	shared.mutex.Lock()
	defer shared.mutex.Unlock()
	return shared.status
}

func (shared *sharedStatus) awaitRequest(ctx context.Context, longest time.Duration) {
	select {
	case <-shared.requests:
	case <-time.After(longest):
	case <-ctx.Done():
	}
}

// await asks for a round, and returns the first status that is done, or the last one with an error.
func (shared *sharedStatus) await(ctx context.Context, limit time.Duration, done func(status) bool) (status, error) {
	timeout := time.After(limit)
	for asked := false; ; asked = true {
		shared.mutex.Lock()
		s, changed := shared.status, shared.changed
		shared.mutex.Unlock()
		if done(s) {
			return s, nil
		}
		if !asked {
			select {
			case shared.requests <- struct{}{}:
			default:
			}
		}
		select {
		case <-changed:
		case <-timeout:
			return s, unconfirmed(s)
		case <-ctx.Done():
			return s, ctx.Err()
		}
	}
}

func unconfirmed(s status) error {
	if s.failure == nil {
		return errTimeout
	}
	return fmt.Errorf("%w: %w", errTimeout, s.failure)
}

// AwaitStart returns once the daemon has a role, or ctx has ended.
func (shared *sharedStatus) AwaitStart(ctx context.Context) {
	for ctx.Err() == nil && !shared.current().started {
		_, _ = shared.await(ctx, time.Minute, func(s status) bool { return s.started })
	}
}

// Role is "leader", "standby" or "isolated". A leader also counts its standbys.
func (shared *sharedStatus) Role() (role string, standbys int) {
	switch s := shared.current(); {
	case s.leadership == 0:
		return "standby", 0
	case s.isolated():
		return "isolated", s.standbys
	default:
		return "leader", s.standbys
	}
}

// BeginWrite fails unless this daemon leads. After the write, confirm returns once the topic has it.
// Without a standby, confirm also succeeds if the topic is out of reach.
func (shared *sharedStatus) BeginWrite() (confirm func(context.Context) error, err error) {
	before := shared.current()
	if before.leadership == 0 {
		return nil, daemon.ErrStandby
	} else if before.isolated() {
		return nil, errIsolated
	}
	return func(ctx context.Context) error {
		asked := time.Now()
		decided := func(s status) bool {
			return s.leadership != before.leadership || s.confirmedAt.After(asked) || !s.paired && (s.down() || s.overdue)
		}
		s, err := shared.await(ctx, aloneWait, decided)
		if err != nil && s.paired {
			s, err = shared.await(ctx, pairedWait-aloneWait, decided)
		} else if errors.Is(err, errTimeout) {
			shared.post(func(s *status) { s.overdue = true })
		}
		switch {
		case s.leadership != before.leadership:
			return daemon.ErrStandby
		case !s.paired:
			return nil
		}
		return err
	}, nil
}

// AwaitConfirmed returns once no other daemon can replace the record at a position.
func (shared *sharedStatus) AwaitConfirmed(ctx context.Context, position uint64) error {
	safe := func(s status) bool { return position <= s.confirmed || s.leadership != 0 && !s.paired }
	s, err := shared.await(ctx, aloneWait, func(s status) bool { return safe(s) || s.down() })
	if err == nil && !safe(s) {
		return unconfirmed(s)
	}
	return err
}

// Fence returns once the topic has confirmed that this daemon leads, and has all that is in its store.
// The daemon may then publish until the deadline.
func (shared *sharedStatus) Fence(ctx context.Context) (deadline time.Time, err error) {
	asked := time.Now()
	s, err := shared.await(ctx, fenceWait, func(s status) bool { return s.leadership != 0 && s.confirmedAt.After(asked) })
	if errors.Is(err, errTimeout) && s.leadership != 0 && !s.paired && s.failure != nil && s.failedAt.After(asked) {
		err = fmt.Errorf("%w: %w", ErrAlone, s.failure)
	}
	return s.leaseEnd, err
}
