package replication

import (
	"context"
	"errors"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/store"
)

// rebuildPatience is how long Rebuild waits for brokers that have stopped answering.
const rebuildPatience = 30 * time.Second

// Rebuild brings a store that no daemon has open up to the end of a journal topic. It writes nothing to Kafka.
func Rebuild(ctx context.Context, client *wire.Client, topic string, journal *store.Store) error {
	if span, err := client.Spans(ctx, topic); err != nil {
		return err
	} else if span[0].Start == span[0].End {
		return errors.New("it is empty")
	}
	c, err := newCopier(client, topic, journal)
	if err != nil {
		return err
	}
	backoff := wire.Backoff{Log: client.Log, Activity: "read the journal topic"}
	for movedAt, furthest := time.Now(), int64(0); ; {
		err := c.catchUp(ctx)
		if err == nil {
			break
		}
		if c.topic.Cursor.Next > furthest {
			movedAt, furthest = time.Now(), c.topic.Cursor.Next
		}
		if isFinal(err) || errors.Is(err, store.ErrFull) || time.Since(movedAt) > rebuildPatience || ctx.Err() != nil {
			return err
		}
		backoff.Failed(ctx, err)
	}
	if err := c.takeOver(); err != nil {
		return err
	}
	return c.save()
}

// isFinal reports whether trying again is pointless.
func isFinal(err error) bool {
	return errors.Is(err, store.ErrDiverged) || errors.Is(err, store.ErrNewer)
}
