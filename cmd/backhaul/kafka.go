package main

import (
	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/adapters/kafka"
	"github.com/backhaul/backhaul/config"
	"github.com/backhaul/backhaul/daemon"
)

// attachKafka gives the daemon and the API their hooks.
func attachKafka(link *kafka.Link, options *daemon.Options, backend *httpapi.Backend) {
	options.Publish, options.CatchUp, options.Remote = link.Publish, link.CatchUp, link.Remote()
	backend.KafkaLag, backend.KafkaUp, backend.KafkaRefused = link.Lag, link.Reachable, link.Refused
	backend.KafkaHeldBack, backend.KafkaForeignPlans, backend.Replica = link.HeldBack, link.ForeignPlans, link
}

func kafkaSettings(settings config.Kafka) kafka.Settings {
	tls, sasl, registry := settings.TLS, settings.SASL, settings.SchemaRegistry
	return kafka.Settings{
		Access: kafka.Access{
			Brokers: settings.Brokers,
			TLS:     tls.Enabled, CAFile: tls.CAFile, CertFile: tls.CertFile, KeyFile: tls.KeyFile,
			Mechanism: sasl.Mechanism, Username: sasl.Username, Password: string(sasl.Password),
			TokenURL: sasl.TokenURL, Scope: sasl.Scope, Extensions: sasl.Extensions, Compression: settings.Compression,
		},
		Topics: settings.Topics, PlansTopic: settings.PlansTopic, JournalTopic: settings.JournalTopic,
		TasksTopic: settings.TasksTopic, AnswersTopic: settings.AnswersTopic,
		Group: settings.Group, CreateTopics: settings.CreateTopics, RemoteWorkers: settings.RemoteWorkers,
		RegistryURL: registry.URL, RegistryUsername: registry.Username, RegistryPassword: string(registry.Password),
	}
}

// loadKafkaConfig is loadConfig for a command that is of no use without a broker.
func loadKafkaConfig(cmd *cobra.Command) (config.Config, error) {
	settings, err := loadConfig(cmd)
	if err == nil && len(settings.Kafka.Brokers) == 0 {
		err = usageErrorf("%s needs Kafka: set kafka.brokers or BACKHAUL_KAFKA_BROKERS", cmd.Name())
	}
	return settings, err
}
