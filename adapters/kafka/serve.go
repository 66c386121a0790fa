package kafka

import (
	"context"
	"errors"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

// Serve runs a daemon until ctx ends, as the leader or as a standby, whichever the journal topic decides.
// It takes the place of the daemon's own Run. It fails only if going on would do harm.
func (l *Link) Serve(ctx context.Context, d *daemon.Daemon) error {
	serving, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	watching := startTask(serving, func(ctx context.Context) error { l.watch(ctx); return nil })
	defer watching.stop()
	served := &servedDaemon{link: l, daemon: d, fail: fail}
	var err error
	if l.member != nil {
		d.StandBy()
		err = l.member.Run(serving, served)
	} else {
		err = served.leadUntil(serving)
	}
	if ctx.Err() == nil {
		err = errors.Join(err, context.Cause(serving))
	}
	return err
}

// servedDaemon starts and stops a leader's work when the daemon's role changes.
type servedDaemon struct {
	link   *Link
	daemon *daemon.Daemon
	fail   context.CancelCauseFunc
	tasks  []*task
}

func (s *servedDaemon) Lead() error {
	// A standby that could not fold some record, such as one of a newer release, must not plan without it.
	if err := s.daemon.Follow(func() error { return nil }); err != nil {
		return err
	}
	s.daemon.Lead()
	s.tasks = []*task{
		startTask(context.Background(), func(ctx context.Context) error { s.daemon.Run(ctx); return nil }),
		startTask(context.Background(), func(ctx context.Context) error {
			if err := s.link.leadersWork(ctx, s.daemon.Ingest); err != nil {
				s.fail(err)
			}
			return nil
		}),
	}
	return nil
}

func (s *servedDaemon) StandBy() {
	for _, work := range s.tasks {
		work.stop()
	}
	s.daemon.StandBy()
}

// leadUntil is for a daemon without a journal topic, which can have no standby.
func (s *servedDaemon) leadUntil(ctx context.Context) error {
	if err := s.Lead(); err != nil {
		return err
	}
	<-ctx.Done()
	s.StandBy()
	return nil
}

func (s *servedDaemon) Follow(change func() error) error { return s.daemon.Follow(change) }

func (s *servedDaemon) Forward(ctx context.Context, events []store.Message) error {
	return s.link.sendToInput(ctx, events)
}

// AssumeAlone is called before Serve when every other daemon is known to be stopped. This one then leads
// even while the brokers are down, although it has had a standby or has been one.
func (l *Link) AssumeAlone() error {
	if l.member == nil {
		return nil
	}
	return l.member.AssumeAlone()
}

// AwaitRole returns once Serve has given the daemon its first role, or ctx has ended.
func (l *Link) AwaitRole(ctx context.Context) {
	if l.member != nil {
		l.member.AwaitStart(ctx)
	}
}

// Role is "leader", "standby", or "isolated" for a leader that has a standby and cannot reach the journal
// topic. A leader also counts its standbys.
func (l *Link) Role() (role string, standbys int) {
	if l.member == nil {
		return "leader", 0
	}
	return l.member.Role()
}

// BeginWrite fails unless this daemon leads. After the write, confirm returns once the journal topic has
// it. For a daemon without a standby, confirm also succeeds while the topic is out of reach.
func (l *Link) BeginWrite() (confirm func(context.Context) error, err error) {
	if l.member == nil {
		return func(context.Context) error { return nil }, nil
	}
	return l.member.BeginWrite()
}

// AwaitConfirmed returns once no other daemon can replace the record at a position.
func (l *Link) AwaitConfirmed(ctx context.Context, position uint64) error {
	if l.member == nil {
		return nil
	}
	return l.member.AwaitConfirmed(ctx, position)
}
