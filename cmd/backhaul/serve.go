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
	var alone bool
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Take events, plan on schedule, and serve the API and the console",
		Long: `Take events from Kafka and over HTTP, plan on schedule, and publish the plans. With no broker in
the settings, events arrive over HTTP alone. SIGTERM or Ctrl-C stops it cleanly; a run that was under
way resumes at the next start.

A second daemon with the same Kafka settings and its own folder becomes a standby. It serves reads,
and takes over when the leader stops.`,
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
			return service{settings, newLogger(cmd.ErrOrStderr(), settings.Log), server, alone}.run(cmd.Context())
		},
	}
	configFlag(cmd)
	dataFlag(cmd)
	cmd.Flags().String("listen", config.Default().HTTP.Listen, "address of the API and the console; beyond loopback it needs tokens")
	cmd.Flags().BoolVar(&alone, "alone", false, "lead even while the brokers are down, because every other daemon has been stopped")
	return cmd
}

// job runs beside the daemon until its context ends. An error stops the whole service.
type job func(context.Context, *daemon.Daemon) error

// service is a daemon with its store, its solver, its link to Kafka and its API.
type service struct {
	settings config.Config
	log      *slog.Logger
	server   *httpapi.Server
	alone    bool
}

func (s service) run(ctx context.Context, jobs ...job) (err error) {
	settings, log, server := s.settings, s.log, s.server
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

	var work job = func(ctx context.Context, d *daemon.Daemon) error { d.Run(ctx); return nil }
	awaitRole := func(context.Context) {}
	if len(settings.Kafka.Brokers) > 0 {
		link, err := kafka.Open(kafkaSettings(settings.Kafka), journal, log)
		if err != nil {
			return err
		}
		defer link.Close()
		if s.alone {
			if err := link.AssumeAlone(); err != nil {
				return err
			}
		}
		attachKafka(link, &options, &backend)
		work, awaitRole = link.Serve, link.AwaitRole
	}

	if backend.Daemon, err = daemon.Open(journal, options); err != nil {
		return err
	}
	log.Info("serving", "url", server.URL(), "data", settings.Store.Dir, "schedule", options.Settings.Schedule, "zone", options.Settings.Zone)
	defer log.Info("stopped")
	return runJobs(ctx, backend.Daemon, append(jobs,
		func(ctx context.Context, _ *daemon.Daemon) error {
			awaitRole(ctx)
			return server.Serve(ctx, backend)
		},
		func(ctx context.Context, d *daemon.Daemon) error { return errors.Join(work(ctx, d), d.Close()) }))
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
