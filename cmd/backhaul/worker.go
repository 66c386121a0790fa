package main

import (
	"cmp"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/kafka"
	"github.com/backhaul/backhaul/planner"
)

func workerCommand() *cobra.Command {
	var threads int
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Lend this machine to the daemon's search, through Kafka",
		Long: `Take parts of the daemon's search from a Kafka consumer group, and send back what was found. The
daemon needs kafka.remote_workers above 0, and the same build. A worker keeps no state, and can be
started or stopped at any time.`,
		Example: `  backhaul worker --config backhaul.yaml
  BACKHAUL_KAFKA_BROKERS=127.0.0.1:9092 backhaul worker --threads 4`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := checkRange("threads", threads, 0, maxThreads); err != nil {
				return err
			}
			settings, err := loadKafkaConfig(cmd)
			if err != nil {
				return err
			}
			threads = cmp.Or(threads, runtime.GOMAXPROCS(0))
			log := newLogger(cmd.ErrOrStderr(), settings.Log)
			log.Info("working", "topic", settings.Kafka.TasksTopic, "threads", threads)
			return kafka.Work(cmd.Context(), kafkaSettings(settings.Kafka), threads, planner.SearchTask, log)
		},
	}
	configFlag(cmd)
	cmd.Flags().IntVar(&threads, "threads", 0, "tasks to search at once (default: one for each core)")
	return cmd
}
