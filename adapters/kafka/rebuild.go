package kafka

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/backhaul/backhaul/adapters/kafka/internal/replication"
	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/store"
)

// Rebuild brings a new store, or an old copy of one, up to the end of the journal topic: the same
// records, the Kafka offsets, and the output not yet published. If the topic has forked, it takes the
// branch that was written last. It can be run again if interrupted.
func Rebuild(ctx context.Context, settings Settings, journal *store.Store, log *slog.Logger) error {
	if settings.JournalTopic == "" {
		return errors.New("there is nothing to rebuild from: kafka.journal_topic is empty")
	}
	client, err := wire.New(settings.Access, log, settings.JournalTopic)
	if err != nil {
		return err
	}
	defer client.Close()
	if err := replication.Rebuild(ctx, client, settings.JournalTopic, journal); err != nil {
		return fmt.Errorf("rebuild from topic %s: %w", settings.JournalTopic, err)
	}
	return nil
}
