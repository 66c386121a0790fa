package main

import (
	"context"
	"errors"
	"log/slog"
	"sync"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/adapters/kafka"
	"github.com/backhaul/backhaul/config"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Take events, plan on schedule, and serve the API and the console",
		Long: `Take events from Kafka and over HTTP, plan on schedule, and publish the plans. With no broker in
the settings, events arrive over HTTP alone. SIGTERM or Ctrl-C stops it cleanly; a run that was under
way resumes at the next start.`,
		Example: `  backhaul serve
  backhaul serve --data /var/lib/backhaul --listen 127.0.0.1:9000
  backhaul serve --config backhaul.yaml`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			settings, err := loadConfig(cmd)
			if err != nil {
				return err
			}
			server, err := httpapi.Listen(cmd.Context(), httpSettings(settings.HTTP))
			if err != nil {
				return err
			}
			return serve(cmd.Context(), settings, newLogger(cmd.ErrOrStderr(), settings.Log), server)
		},
	}
	configFlag(cmd)
	dataFlag(cmd)
	cmd.Flags().String("listen", config.Default().HTTP.Listen, "address of the API and the console; beyond loopback it needs tokens")
	return cmd
}

// job runs beside the daemon until its context ends. An error stops the whole service.
type job func(context.Context, *daemon.Daemon) error

func serve(ctx context.Context, settings config.Config, log *slog.Logger, server *httpapi.Server, jobs ...job) (err error) {
	defer server.Close()
	options := daemon.Options{Settings: daemon.Settings(settings.Planning), Logger: log}
	if err := options.Settings.Validate(); err != nil {
		return err
	}
	journal, err := store.Open(settings.Store.Dir, store.Options{MaxBytes: settings.Store.MaxBytes})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, journal.Close()) }()
	backend := httpapi.Backend{Store: journal, Logger: log}

	solver, closeSolver, err := openSolver(settings, func(notice string) { log.Info(notice) }, options.Settings.Algorithm)
	if err != nil {
		return err
	}
	defer closeSolver()
	options.Solver = solver

	if len(settings.Kafka.Brokers) > 0 {
		link, err := kafka.Connect(ctx, kafkaSettings(settings.Kafka), journal, log)
		if err != nil {
			return err
		}
		defer link.Close()
		jobs = append(jobs, attachKafka(link, &options, &backend))
	}

	if backend.Daemon, err = daemon.Open(journal, options); err != nil {
		return err
	}
	log.Info("serving", "url", server.URL(), "data", settings.Store.Dir, "schedule", options.Settings.Schedule, "zone", options.Settings.Zone)
	defer log.Info("stopped")
	return runJobs(ctx, backend.Daemon, append(jobs,
		func(ctx context.Context, _ *daemon.Daemon) error { return server.Serve(ctx, backend) },
		func(ctx context.Context, d *daemon.Daemon) error {
			d.Run(ctx)
			<-ctx.Done()
			return d.Close()
		}))
}

func runJobs(ctx context.Context, d *daemon.Daemon, jobs []job) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var running sync.WaitGroup
	failures := make([]error, len(jobs))
	for i, work := range jobs {
		running.Go(func() {
			if err := work(ctx, d); err != nil && (ctx.Err() == nil || !errors.Is(err, context.Canceled)) {
				failures[i] = err
				stop()
			}
		})
	}
	running.Wait()
	return errors.Join(failures...)
}
