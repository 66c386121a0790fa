package kafka

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/backhaul/backhaul/store"
)

// checkLimit is how long Connect waits for the brokers before it goes on without them.
const checkLimit = 5 * time.Second

// Connect returns a link to call Run on, and works while the brokers are down. If they are up, it refuses
// a store that lacks part of the journal topic, since that store could publish a second plan for a date.
func Connect(ctx context.Context, settings Settings, journal *store.Store, log *slog.Logger) (*Link, error) {
	link, err := Open(settings, journal, log)
	if err != nil || link.member == nil {
		return link, err
	}
	only := onlyLeads{settings.JournalTopic}
	bounded, cancel := context.WithTimeout(ctx, checkLimit)
	defer cancel()
	if err := errors.Join(link.member.AssumeAlone(), link.member.Check(bounded, only)); err != nil {
		link.Close()
		return nil, err
	}
	link.copying = startTask(context.WithoutCancel(ctx), func(ctx context.Context) error { return link.member.Run(ctx, only) })
	return link, nil
}

// onlyLeads stands for a daemon that writes whatever the journal topic says.
type onlyLeads struct{ topic string }

func (onlyLeads) Lead() error { return nil }
func (onlyLeads) StandBy()    {}

func (onlyLeads) Forward(context.Context, []store.Message) error { return errors.ErrUnsupported }

func (o onlyLeads) Follow(func() error) error {
	return fmt.Errorf("%w: topic %s has records that this store lacks, or another daemon leads. "+
		"If the store is new or an old backup, run `backhaul rebuild`", store.ErrDiverged, o.topic)
}

// Run feeds the sink until ctx ends, through any outage. A batch that the sink refuses is offered
// again. Run fails only if going on would do harm.
func (l *Link) Run(ctx context.Context, sink Sink) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var helpers sync.WaitGroup
	var copyErr error
	if l.copying != nil {
		helpers.Go(func() {
			copyErr = l.copying.wait(ctx)
			cancel()
		})
	}
	helpers.Go(func() { l.watch(ctx) })
	err := l.leadersWork(ctx, sink)
	cancel()
	helpers.Wait()
	return errors.Join(err, copyErr)
}
