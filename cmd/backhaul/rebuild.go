package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/kafka"
	"github.com/backhaul/backhaul/config"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

func rebuildCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "rebuild",
		Short: "Restore a store from Kafka",
		Long: `Restore a store from the journal topic: the same events, plans and hashes, the Kafka offsets, and
the output not yet published. The folder may be empty or hold an old backup. Stop the daemon first.
If the topic has forked, the branch that was written last is taken, and the log names the other.
Nothing is published, and an interrupted rebuild can be run again.`,
		Example: `  backhaul rebuild --config backhaul.yaml
  BACKHAUL_KAFKA_BROKERS=127.0.0.1:9092 backhaul rebuild --data restored`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			settings, err := loadKafkaConfig(cmd)
			if err != nil {
				return err
			}
			return rebuild(cmd, settings)
		},
	}
	configFlag(cmd)
	dataFlag(cmd)
	return cmd
}

func rebuild(cmd *cobra.Command, settings config.Config) (err error) {
	journal, err := store.Open(settings.Store.Dir, store.Options{MaxBytes: settings.Store.MaxBytes})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, journal.Close()) }()
	log := newLogger(cmd.ErrOrStderr(), settings.Log)
	log.Info("reading the journal topic", "topic", settings.Kafka.JournalTopic)
	if err := kafka.Rebuild(cmd.Context(), kafkaSettings(settings.Kafka), journal, log); err != nil {
		return err
	}
	// Closing the daemon saves a snapshot, so that the next start is quick.
	log.Info("folding the journal")
	d, err := daemon.Open(journal, daemon.Options{Settings: daemon.Settings(settings.Planning)})
	if err != nil {
		return err
	}
	status, err := d.Status()
	if err := errors.Join(err, d.Close()); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "rebuilt %s through record %d (events: %d, plans: %d, waiting to be published: %d)\n",
		settings.Store.Dir, status.Position, status.Accepted, status.Plans, status.Outbox)
	return nil
}
